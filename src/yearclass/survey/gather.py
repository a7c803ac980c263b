"""Open every source, and decide what each of its tables is for."""

import re
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, listed, name_key
from yearclass.survey.checks.copies import refuse_copies
from yearclass.survey.checks.summary_rows import drop_summary_rows
from yearclass.survey.columns.extra_counts import add_extra_counts
from yearclass.survey.columns.ltrm import is_ltrm, ltrm_part, ltrm_species
from yearclass.survey.columns.merged import spread_merged
from yearclass.survey.columns.reshape import reshape
from yearclass.survey.columns.roles import SAMPLE_ROLES, assign_roles, check_named
from yearclass.survey.files.sources import Source, open_grids
from yearclass.survey.layout.find_table import find_tables
from yearclass.survey.limits import check_limit
from yearclass.survey.linking.fill_down import fill_down
from yearclass.survey.log import Journal
from yearclass.survey.parsing.numbers import first_numbers
from yearclass.survey.survey_table import Purpose, SurveyTable
from yearclass.survey.table import Table
from yearclass.survey.values.species import code_table

_AGE_WORDS = {"age", "ages", "aged", "aging", "ageing", "otolith", "otoliths", "scales"}
_FISH_ROLES = ("length", "age", "readers", "count")
MOSTLY_AGED = 0.7
"""The share of rows with an age in a list of aged fish; a catch's subsample is much less."""
FEWEST_ROLES, FEWEST_ROWS = 3, 20
"""An unread sheet with this many known columns, and more rows, is more than a sheet of notes."""


@dataclass
class Gathered:
    """The tables of a survey, catch first, and the species codes found beside them."""

    parts: list[SurveyTable] = field(default_factory=list)
    codes: dict[str, str] = field(default_factory=dict)


def gather(
    sources: list[Source],
    ages: Source | None,
    effort: Source | None,
    options: ReadOptions,
    journal: Journal,
) -> Gathered:
    """Return the tables that hold the catch, the aged fish and the effort."""
    names = _names(sources)
    main = [
        _tables(source, name, options.sheet, options, options.header_row)
        for source, name in zip(sources, names, strict=True)
    ]
    extras: dict[Purpose, list[Table]] = {}
    wanted: list[tuple[Purpose, Source | None, str | None]] = [
        ("ages", ages, options.ages_sheet),
        ("effort", effort, options.effort_sheet),
    ]
    for purpose, source, sheet in wanted:
        if sheet or (source is not None and not any(_is_same(source, s) for s in sources)):
            source = sources[0] if source is None else source
            is_frame = isinstance(source, pd.DataFrame)
            name = f"{purpose} DataFrame" if is_frame else Path(source).name
            name += f" ({purpose})" if name in names and not sheet else ""
            extras[purpose] = _tables(source, name, (sheet,) if sheet else (), options)
            if sheet and not is_frame:
                claimed = extras[purpose][0]
                extras[purpose] = [
                    replace(t, name=f"{name} [{t.sheet or sheet}]") for t in extras[purpose]
                ]
                main = [
                    [t for t in tables if (t.file, t.sheet) != (claimed.file, claimed.sheet)]
                    or tables
                    for tables in main
                ]
    everything = [table for tables in (*main, *extras.values()) for table in tables]
    check_limit("The survey", "rows", sum(map(len, everything)))
    check_named(everything, options.columns)

    gathered = Gathered()
    _sort_main(main, options, journal, gathered, set(extras))
    for purpose, tables in extras.items():
        gathered.parts += _parts_for(purpose, tables, options, journal)
    gathered.parts.sort(key=lambda part: ("catch", "ages", "effort").index(part.purpose))
    refuse_copies([part for part in gathered.parts if part.purpose == "catch"])
    for part in gathered.parts:
        if part.purpose == "effort":
            kept = (*SAMPLE_ROLES, "effort", "effort_unit", "nets")
            part.roles = {role: part.roles[role] for role in kept if role in part.roles}
        journal.notes += part.table.notes
        journal.warnings += part.table.warnings
        if part.is_known_layout:
            gathered.codes = ltrm_species() | gathered.codes
        else:
            drop_summary_rows(part, journal)
            fill_down(part, journal)
    return gathered


def _is_same(one: Source, other: Source) -> bool:
    if isinstance(one, pd.DataFrame) or isinstance(other, pd.DataFrame):
        return one is other
    return Path(one).resolve() == Path(other).resolve()


def _names(sources: list[Source]) -> list[str]:
    paths = [None if isinstance(s, pd.DataFrame) else Path(s) for s in sources]
    names = [path.name if path else "DataFrame" for path in paths]
    longer = [
        f"{path.parent.name}/{name}" if path and names.count(name) > 1 else name
        for path, name in zip(paths, names, strict=True)
    ]
    return [f"{name} {i}" if longer.count(name) > 1 else name for i, name in enumerate(longer, 1)]


def _tables(
    source: Source,
    name: str,
    sheets: tuple[str, ...],
    options: ReadOptions,
    header_row: int | None = None,
) -> list[Table]:
    grids = open_grids(source, name, sheets, options.encoding)
    grids = [grid for grid in grids if grid.columns]
    named = [*options.columns.values(), *options.by, *options.where, *options.exclude]
    tables = [
        replace(table, decimal_mark=options.decimal_mark)
        for grid in grids
        for table in find_tables(
            grid, f"{name} [{grid.sheet}]" if len(grids) > 1 else name, named, header_row
        )
    ]
    if not any(map(len, tables)):
        raise InputError(f"{name} is empty, or has no rows under its header.")
    return [table for table in tables if len(table)]


def _part(table: Table, options: ReadOptions, journal: Journal) -> SurveyTable:
    journal.headers.setdefault(table.name, list(table.columns))
    roles = assign_roles(table, options)
    if is_ltrm(table):
        return ltrm_part(table, options, roles)
    part = SurveyTable(spread_merged(table, roles, options.by), roles, rows_read=len(table))
    return reshape(add_extra_counts(part, options), options)


def _holds_fish(part: SurveyTable) -> bool:
    return any(part.cells(role).filled.any() for role in _FISH_ROLES)


def _has_numbers(part: SurveyTable) -> bool:
    return any(
        len(first_numbers(part.cells(role), role)[0]) for role in _FISH_ROLES if role in part.roles
    )


def _sort_main(
    files: list[list[Table]],
    options: ReadOptions,
    journal: Journal,
    gathered: Gathered,
    given: set[Purpose],
) -> None:
    """Among sheets and files named together, tell the catch from ages, effort, codes and notes."""
    parts = [_part(table, options, journal) for tables in files for table in tables]
    fish = [part for part in parts if _holds_fish(part)]
    # A sheet that explains the headers has them among its words, but has no numbers under them.
    fish = [part for part in fish if _has_numbers(part)] or fish
    if not fish:
        raise _no_fish(max(parts, key=lambda part: (len(part.roles), len(part))).table)
    measured = [part for part in fish if "length" in part.roles]
    has_species = any("species" in part.roles for part in fish)
    needs_effort = "effort" not in given and any("effort" not in part.roles for part in fish)
    for part in parts:
        title = part.table.sheet if part.name != part.table.file else part.table.file
        is_named = all(len({t.sheet for t in tables}) == 1 for tables in files) or options.sheet
        is_samples = "effort" in part.roles and not {"species", "age", "weight"} & set(part.roles)
        if is_samples and needs_effort and (part not in fish or (has_species and len(fish) > 1)):
            part.purpose = "effort"
        elif part not in fish and (codes := code_table(part.table, strict=True)):
            gathered.codes |= codes
            journal.notes.append(
                Note.remark(
                    "species_codes_sheet",
                    "{file} was used as a table of species codes.",
                    file=part.name,
                )
            )
            continue
        elif _is_age_table(part, title, measured):
            part.purpose = "ages"
        elif not is_named and (part not in fish or _is_summary(part, title, measured)):
            _mention_unread(part, journal)
            continue
        elif part not in fish and not {"species", "sample"} <= set(part.roles):
            raise _no_fish(part.table)
        if part.purpose != "catch":
            what = "aged fish that are not extra catch" if part.purpose == "ages" else "the effort"
            journal.notes.append(
                Note.remark(
                    "table_purpose", "{file} was read as {what}.", file=part.name, what=what
                )
            )
        gathered.parts.append(part)
    catch = [part for part in gathered.parts if part.purpose == "catch"]
    if not catch:
        raise _no_fish(parts[0].table)
    aged = [p for p in catch if _is_all_aged(p) and not {"sample", "effort"} & set(p.roles)]
    if aged and any(not {"age", "readers"} & set(part.roles) for part in catch):
        journal.warnings.append(
            Note.caution(
                "aged_fish_as_catch",
                "The aged fish of {file} were counted as extra catch. If they are a "
                "subsample of the rest, give them as {--ages:FILE} or {--ages-sheet:NAME}.",
                file=aged[0].name,
            )
        )
    for part in gathered.parts:
        _add_origin(part, catch, gathered.parts)


def _mention_unread(part: SurveyTable, journal: Journal) -> None:
    is_odd = (
        len(part.roles) >= FEWEST_ROLES and len(part) > FEWEST_ROWS and "effort" not in part.roles
    )
    say, notes = (Note.caution, journal.warnings) if is_odd else (Note.remark, journal.notes)
    notes.append(
        say(
            "sheet_not_read",
            "{file} was not read: it does not look like a list of fish. If it is one, "
            "name it with {--sheet} and its columns with {--column}.",
            file=part.name,
        )
    )


def _is_all_aged(part: SurveyTable) -> bool:
    return bool(part.cells("age" if "age" in part.roles else "readers").filled.mean() > MOSTLY_AGED)


def _is_age_table(part: SurveyTable, title: str, measured: list[SurveyTable]) -> bool:
    if not {"age", "readers"} & set(part.roles):
        return False
    others = [other for other in measured if other is not part]
    words = {word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", title)}
    if words & _AGE_WORDS and _is_all_aged(part):
        return any(not _is_all_aged(other) for other in others)
    return bool(others) and "length" not in part.roles and "fish_id" in part.roles


def _is_summary(part: SurveyTable, title: str, measured: list[SurveyTable]) -> bool:
    if not any(other is not part for other in measured):
        return False
    if re.search("summary|pivot|chart|graph|results|analysis|lengthfreq", name_key(title)):
        return len(part) < max(map(len, measured))
    has_means = any(re.match(r"(?i)mean|average|avg|psd|cpue", h) for h in part.table.columns)
    return "length" not in part.roles and (has_means or not set(SAMPLE_ROLES) & set(part.roles))


def _add_origin(part: SurveyTable, catch: list[SurveyTable], parts: list[SurveyTable]) -> None:
    """Make columns of the sheet and file, where there are several."""
    alike = catch if part.purpose == "catch" else [p for p in parts if p.purpose == part.purpose]
    columns = dict(part.table.columns)
    if len({p.table.file for p in alike}) > 1 and part.purpose == "catch":
        stems = {p.table.file: re.sub(r"\.\w{2,4}$", "", p.table.file) for p in alike}
        is_distinct = len(set(stems.values())) == len(stems)
        label = stems[part.table.file] if is_distinct else part.table.file
        columns.setdefault("file", Cells.constant(label, len(part)))
    if len({p.table.sheet for p in alike}) > 1 and part.purpose == "catch":
        columns.setdefault("sheet", Cells.constant(part.table.sheet, len(part)))
    part.table = replace(part.table, columns=columns)


def _parts_for(
    purpose: Purpose, tables: list[Table], options: ReadOptions, journal: Journal
) -> list[SurveyTable]:
    parts = [_part(table, options, journal) for table in tables]
    needed = {"age", "readers", "radii", "increments"} if purpose == "ages" else {"effort"}
    role = "age" if purpose == "ages" else "effort"
    useful = [part for part in parts if needed & set(part.roles)]
    if not useful:
        raise InputError(
            Note.problem(
                "side_table_lacks_column",
                "{file}, given as {option}, has no {role} column among "
                "{headers}. Name it with {--column:{role}=NAME}.",
                file=tables[0].name,
                option=Note.remark("option", "{--ages}" if purpose == "ages" else "{--effort}"),
                role=role,
                headers=listed(tables[0].columns, 40),
            )
        )
    for part in useful:
        part.purpose = purpose
        if len({p.table.sheet for p in useful}) > 1:
            sheet = {"sheet": Cells.constant(part.table.sheet, len(part))}
            part.table = replace(part.table, columns=sheet | part.table.columns)
    return useful


def _no_fish(table: Table) -> InputError:
    return InputError(
        Note.problem(
            "no_fish_columns",
            "{file} has no lengths, ages or counts under a header that is recognised. "
            "Its columns are {headers}. Name one with {--column:length=NAME} (or age=, "
            "count=), or give {--header-row} if those are not the headers.",
            file=table.name,
            headers=listed(table.columns, 40),
        )
    )
