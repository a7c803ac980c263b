"""Give every row its species, from names, codes and code tables."""

import difflib
import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from yearclass.biology.species import (
    canonical_name,
    is_code,
    near_matches,
    possible_species,
    split_variant,
)
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, counted, label_key, listed, name_key
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import OTHER_SPECIES, SurveyTable
from yearclass.survey.table import Table

UNNAMED = "Unnamed species"
NO_FISH = "(no fish)"
_TYPO_LIKENESS = 0.85  # about one letter in seven
_TYPO_RARITY = 5  # A slip is rarer than the name that was meant, by this factor or more.
_MOST_CHOICES = 4
_NO_FISH = re.compile(
    "none|nil|empty(net)?|nfc|nofsh|nofi|(no|zero)(fish|catch)(caught|captured|collected|taken)?"
    "|nothing(caught)?|nonecaught"
)
_ABBREVIATED = re.compile(r"(?i)\w\.|\b([a-z]{1,2}|[b-df-hj-np-tv-xz]+) ")
_STAGE = re.compile(
    r"(?i)[(\[]?(?<![a-z])(yoy|y-o-y|young[ -]of[ -](the[ -])?year|age[ -]?0|juv(enile)?s?|fry"
    r"|fingerlings?|yearlings?|(sub-?)?adults?)(?![a-z])\.?[)\]]?"
)


def standard_name(text: str) -> str | None:
    """Return the usual name of a species, with any variant, or None if it is not known."""
    base, variant = split_variant(text)
    name = canonical_name(base)
    if not name:
        return canonical_name(text) or (canonical_name(variant) if variant else None)
    return f"{name} ({variant.lower()})" if variant and canonical_name(variant) != name else name


def code_table(table: Table, strict: bool = False) -> dict[str, str]:
    """Return a table's codes and names. With `strict`, only if it plainly is such a table."""
    columns = {h: c.head(20_000) for h, c in table.columns.items() if c.filled.any()}
    if len(columns) < 2:
        return {}

    def likeness_to_names(header: str) -> tuple[int, bool, int]:
        texts = columns[header]
        known = sum(len(text) > 4 and bool(standard_name(text)) for text in texts)
        is_common = "common" in header.casefold()
        return (
            known + is_common * len(texts),
            "name" in header.casefold(),
            sum(map(len, texts)),
        )

    name = max(columns, key=likeness_to_names)
    others = [header for header in columns if header != name]
    coded = [h for h in others if re.search("code|abbr|id$|^spp?$|^species$", name_key(h))]
    if strict and not (likeness_to_names(name)[0] and coded):
        return {}
    pairs = [
        pair
        for code in coded or others[:1]
        for pair in zip(columns[code], columns[name], strict=True)
    ]
    if not strict and not coded and standard_name(name):
        pairs.append((others[0], name))  # The table has no header.
    codes: dict[str, str] = {}
    for code, text in pairs:
        if label_key(code) and label_key(text):
            known = codes.setdefault(label_key(code), text)
            if (standard_name(known) or label_key(known)) != (
                standard_name(text) or label_key(text)
            ):
                if strict:
                    return {}
                raise InputError(
                    f"{table.name} gives '{code}' as both '{known}' and '{text}'. Keep one."
                )
    return codes


def name_species(
    parts: list[SurveyTable], codes: Mapping[str, str], options: ReadOptions, journal: Journal
) -> None:
    """Set each part's ``species`` label: a name, `NO_FISH`, or empty where the cell is blank."""
    codes = {label_key(code): name for code, name in {**codes, **options.species_codes}.items()}
    parts = [part for part in parts if part.purpose != "effort"]
    for part in parts:
        _fill_from_codes(part)
    written = [part.cells("species") for part in parts]
    tally = Cells.joined(written).tally()
    names, spellings = {}, {"": ""}
    for text in sorted(tally, key=lambda text: -tally[text]):
        name = _decode(text, codes)
        names[text] = (
            spellings.setdefault(name_key(name) or name, name) if name != NO_FISH else name
        )
    staged = [t for t, name in names.items() if _STAGE.search(t) and not _STAGE.search(name)]
    if staged:
        journal.notes.append(
            Note.remark(
                "life_stages",
                "Fish labelled {staged} count with their species.",
                staged=listed(staged),
            )
        )
    catch_names: set[str] = set()
    for part, cells in zip(parts, written, strict=True):
        if "species" in part.roles:
            part.labels["species"] = cells.renamed(lambda text: names.get(text, ""))
        else:
            name = _only_species(part, parts, catch_names, codes, options, journal)
            part.labels["species"] = Cells.constant(name, len(part))
        found = set(part.labels["species"].tally()) - {"", NO_FISH}
        if part.purpose == "catch":
            catch_names |= found
        elif found and not found & catch_names:
            raise InputError(
                Note.problem(
                    "species_differ",
                    "{file} has species {found}, but the catch has {catch_names}. Say what each "
                    "code means with {--species-code:CODE=NAME} or {--species-table}.",
                    file=part.name,
                    found=listed(sorted(found)),
                    catch_names=listed(sorted(catch_names)),
                )
            )
        elif extra := found - catch_names:
            journal.warnings.append(
                Note.caution(
                    "extra_species",
                    "{file} has species that the catch lacks ({extra}). If the files use "
                    "different codes, give {--species-code}.",
                    file=part.name,
                    extra=listed(sorted(extra)),
                )
            )
    _list_typos(parts, journal)
    _keep_wanted(parts, [_decode(text, codes) for text in options.species], journal)


def _fill_from_codes(part: SurveyTable) -> None:
    """Where the name is blank, take the one that the row's code has elsewhere, or else the code."""
    if len(part.roles.get("species", [])) < 2:
        return
    names, codes = (part.table.columns[header].unified() for header in part.roles["species"][:2])
    both = names.filled & codes.filled
    name_of = dict(zip(codes.codes[both].tolist(), names.codes[both].tolist(), strict=True))
    texts = [
        names.texts[name_of[i]] if i in name_of else text for i, text in enumerate(codes.texts)
    ]
    filled = names.where(~names.filled, Cells(codes.codes, texts))
    part.table = replace(part.table, columns=part.table.columns | {part.header("species"): filled})


def _decode(text: str, codes: Mapping[str, str]) -> str:
    text = codes.get(label_key(text), text)
    if _NO_FISH.fullmatch(name_key(text)):
        return NO_FISH
    key = label_key(text)
    if not key:
        return ""
    bare = _STAGE.sub(" ", text).strip(" -_,/")
    if bare != text.strip():
        text = standard_name(codes.get(label_key(bare), bare)) or text
    return standard_name(text) or (key if key.isdigit() else " ".join(text.split()))


def _only_species(
    part: SurveyTable,
    parts: list[SurveyTable],
    catch_names: set[str],
    codes: Mapping[str, str],
    options: ReadOptions,
    journal: Journal,
) -> str:
    """Name the species of a table that has no species column."""
    sheet = part.table.sheet
    sheets = {p.table.sheet for p in parts if p.purpose == part.purpose}
    titles = [re.sub(r"(?i)^species\W+", "", cell) for row in part.table.titles for cell in row]
    stated = [name for text in [sheet, *titles] if (name := standard_name(_decode(text, codes)))]
    if not stated and any(standard_name(_decode(other, codes)) for other in sheets):
        stated = [_decode(sheet, codes)]
    if len(set(stated)) == 1 and (len(parts) > 1 or not options.species):
        journal.notes.append(
            Note.remark(
                "species_from_title",
                "{file}: its sheet name or title gives the species, {stated}.",
                file=part.name,
                stated=stated[0],
            )
        )
        return stated[0]
    if len(options.species) == 1:
        return _decode(options.species[0], codes)
    if part.purpose == "ages" and len(catch_names) == 1:
        return next(iter(catch_names))
    if part.purpose == "ages" and "fish_id" in part.roles:
        return ""
    if options.species or (part.purpose == "ages" and catch_names):
        raise InputError(
            Note.problem(
                "no_species_column",
                "{file} has no species column. Name its one species with {--species}, or its "
                "column with {--column:species=NAME}.",
                file=part.name,
            )
        )
    return UNNAMED


def _list_typos(parts: list[SurveyTable], journal: Journal) -> None:
    tally = Cells.joined([part.labels["species"] for part in parts]).tally()
    common = sorted((name for name in tally if name not in ("", NO_FISH)), key=lambda n: -tally[n])
    spelt = {name_key(name): name for name in common[:100]}
    for part in parts:
        pairs = zip(part.cells("species").texts, part.labels["species"].texts, strict=False)
        spelt |= {name_key(text): name for text, name in pairs if name in common[:100]}
    unknown = [
        n for n in common[:1000] if not standard_name(n) and n != UNNAMED and not n.isdigit()
    ]
    for name in unknown[:200]:
        key = name_key(name)
        likelier = [
            other for other, full in spelt.items() if tally[full] >= _TYPO_RARITY * tally[name]
        ]
        near = [
            spelt[k] for k in difflib.get_close_matches(key, likelier, n=1, cutoff=_TYPO_LIKENESS)
        ]
        near += [spelt[k] for k in likelier if len(k) == len(key) > 2 and _differences(k, key) == 1]
        near += [other for other in common[:100] if _abbreviates(name, other)]
        if near and standard_name(near[0]) and not is_code(name):  # Codes have their own caution.
            journal.add(
                Note.caution(
                    "species_in_two_spellings",
                    "'{name}' is counted apart from {other}. If they are one species, its catch "
                    "is too low: give {--species-code:{name}={other}}.",
                    name=name,
                    other=near[0],
                )
            )
        if not near and len(key) > 6:
            known = {name_key(match): match for match in near_matches(name)}
            near = [known[k] for k in difflib.get_close_matches(key, known, n=1, cutoff=0.9)]
        for part in parts if near else []:
            rows = part.labels["species"].each(name.__eq__)
            problem = f"may be a misspelling of {near[0]}"
            action = Note.remark(
                "typo_kept", "kept as its own species; {--species-code} joins them"
            )
            journal.suspect(part.table, part.header("species"), rows, problem, action)


def _abbreviates(short: str, name: str) -> bool:
    """Tell "LM Bass" or "N. Pike" for the name; "Red Shiner" is a name of its own."""
    if not standard_name(name) or not _ABBREVIATED.search(short) or len(short) >= len(name):
        return False
    letters = iter(name_key(name))
    return short[0].lower() == name[0].lower() and all(one in letters for one in name_key(short))


def _differences(one: str, other: str) -> int:
    return 1 if sorted(one) == sorted(other) else sum(map(str.__ne__, one, other))


def _may_be(name: str, wanted: set[str]) -> bool:
    """Tell whether a label is a wanted species with a remark, or with a slip of the pen."""
    known = standard_name(name)
    if known:
        return split_variant(known)[0] in wanted
    words = re.findall(r"[^\W_]+", name)
    return any(standard_name(word) in wanted or word in wanted for word in words) or any(
        name_key(other) in name_key(name)
        or difflib.get_close_matches(name_key(name), [name_key(other)], cutoff=_TYPO_LIKENESS)
        for other in wanted
        if len(other) > 3
    )


def _keep_wanted(parts: list[SurveyTable], wanted: list[str], journal: Journal) -> None:
    if not wanted:
        return
    present = set(Cells.joined([part.labels["species"] for part in parts]).tally()) - {"", NO_FISH}
    renames = {"": "", NO_FISH: NO_FISH}
    for name in wanted:
        base, variant = split_variant(name)
        matches = [p for p in present if name_key(p) == name_key(name)] or [
            p for p in present if name_key(split_variant(p)[0]) == name_key(base)
        ]
        if not matches:
            raise InputError(
                Note.problem(
                    "no_such_species",
                    "{--species}: there is no '{species}' in {file}, which has {present}. If "
                    "one is its code, give {--species-code:CODE=NAME}.",
                    species=name,
                    file=parts[0].name,
                    present=listed(sorted(present), 20),
                )
            )
        renames |= {match: name if variant else match for match in matches}
    kept = {split_variant(name)[0] for name in renames} - {"", NO_FISH}
    alike = {name for name in sorted(present - set(renames))[:1000] if _may_be(name, kept)}
    for part in parts:
        species = part.labels["species"]
        rows = species.each(alike.__contains__)
        if rows.any():
            labels = list(part.cells("species").take(rows).tally())
            problem = "may be the species asked for"
            journal.suspect(part.table, part.header("species"), rows, problem, "row left out")
            journal.warnings.append(
                Note.caution(
                    "like_wanted_species",
                    "{file}: {rows} labelled {labels} left out as another species. To include "
                    "them, give {--species-code:{label}=NAME}.",
                    file=part.name,
                    rows=counted(rows.sum(), "row"),
                    labels=listed(labels),
                    label=labels[0],
                )
            )
        part.set_aside(OTHER_SPECIES, species.each(lambda name: name not in renames))
        part.labels["species"] = species.renamed(lambda name: renames.get(name, name))


def log_species(records: Records, journal: Journal) -> None:
    """List the names as written, and ask about those that tell no one species."""
    unnamed: dict[str, None] = {}
    for part, rows in records.spans():
        if part.purpose != "catch":
            continue
        written, species = part.cells("species"), part.labels["species"]
        is_kept = part.is_open()
        fish = np.bincount(written.codes, np.where(is_kept, records.values["count"][rows], 0))
        for code in np.unique(written.codes[is_kept | species.each(NO_FISH.__eq__)]).tolist():
            name = species.texts[code]
            journal.species.append((written.texts[code], name, fish[code]))
            if possible_species(name):
                journal.add(
                    Note.caution(
                        "which_species",
                        "Which species is '{name}'? It fits several, such as {choices}, so no "
                        "standards were used. Give {--species-code:{name}=NAME}.",
                        name=name,
                        choices=possible_species(name)[:_MOST_CHOICES],
                    )
                )
            elif name != NO_FISH and is_code(name) and not standard_name(name):
                unnamed[name] = None
            elif name == UNNAMED and "length" in part.roles:
                journal.notes.append(
                    Note.remark(
                        "species_unnamed",
                        "{file} does not name its species. Give {--species} for its standards.",
                        file=part.name,
                    )
                )
    if unnamed:
        journal.warnings.append(
            Note.caution(
                "codes_without_names",
                "Species codes without a name ({unnamed}) have no size categories or standard "
                "weights. Name each with {--species-code:CODE=NAME}, or CODE=none if it marks an "
                "empty sample.",
                unnamed=listed(sorted(unnamed)),
            )
        )
