"""Decide which column plays which role, from the user's word, the headers and the values."""

import difflib
import re
from collections.abc import Mapping

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import Kind, unit_named
from yearclass.options.reading import ReadOptions
from yearclass.options.roles import ROLES, STRUCTURE, Parser
from yearclass.survey.cells import label_key, listed, name_key
from yearclass.survey.columns.contents import OLDEST_USUAL_AGE, Found, holds_dates, mostly
from yearclass.survey.columns.readers import settle_readers
from yearclass.survey.columns.serials import is_serial
from yearclass.survey.columns.species_column import species_columns
from yearclass.survey.parsing.numbers import first_numbers
from yearclass.survey.survey_table import Roles
from yearclass.survey.table import Table, option
from yearclass.survey.vocabulary import NUMBERED, Meaning, meaning_of, parts_of_an_inch, role_of

SAMPLE_ROLES = tuple(role.name for role in ROLES.values() if role.of_sample)
_MOST_NUMBERED_READERS = 4  # More columns of Age1, Age2... are a tally or radii.
_MOST_READER_SPREAD = 0.3  # of the age; lengths or catches at successive ages differ by more
_MOSTLY_RISING = 0.7  # Numbers start again with each sample, and some are skipped.
_AGEING_METHOD = re.compile(
    f"(?i)(?<![a-z])(?:{STRUCTURE}|section|whole|crack|burn|dorsal|pectoral)|^(?:ot|sc|sp)$"
)
_COUNTED_EFFORT = re.compile(r"(?i)(?:(?:net|trap)\W?)?(?:nights?|lifts?|hauls?|tows?)|nn")


def kind_of(header: str) -> Kind:
    """Return what sets a header apart within its role."""
    meaning = meaning_of(header)
    return meaning.kind if meaning else Kind.USUAL


def is_ignored(name: str) -> bool:
    """Tell whether a role was switched off with ROLE=none."""
    return name.casefold() == "none"


def named_headers(table: Table, name: str) -> list[str]:
    """Return the table's headers among those in ``A``, ``A+B`` or ``FIRST..LAST``."""
    header = table.find(name)
    if header:
        return [header]
    first, dots, last = name.partition("..")
    start, end = table.find(first), table.find(last)
    if dots and start and end:
        headers = list(table.columns)
        return headers[headers.index(start) : headers.index(end) + 1]
    return [header for piece in name.split("+") if (header := table.find(piece.strip()))]


def check_named(tables: list[Table], columns: Mapping[str, str]) -> None:
    """Refuse a --column whose header is in none of the tables."""
    for role, name in columns.items():
        if is_ignored(name) or any(table.find(name) for table in tables):
            continue
        if "+" in name and not ROLES[role].joins:
            raise InputError(
                Note.problem(
                    "role_takes_one_column",
                    "{--column:{role}={name}}: {role} takes one column.",
                    role=role,
                    name=name,
                )
            )
        for piece in name.split("+"):
            if not any(named_headers(table, piece.strip()) for table in tables):
                headers = [header for table in tables for header in table.columns]
                raise no_such_column(
                    option("--column", f"{role}={name}"), piece.strip(), tables[0], headers
                )


def no_such_column(flag: str, name: str, table: Table, headers: list[str]) -> InputError:
    """Return the error for a header that the user gave and the files lack."""
    keys = {name_key(header): header for header in headers}
    near = difflib.get_close_matches(name_key(name), keys, n=1)
    hint = f" Did you mean '{keys[near[0]]}'?" if near else ""
    return InputError(
        Note.problem(
            "no_such_column",
            "{option}: {file} has no column '{name}'.{hint} The columns are {headers}.",
            option=flag,
            file=table.name,
            name=name,
            hint=hint,
            headers=listed(dict.fromkeys(headers), 40),
        )
    )


def assign_roles(table: Table, options: ReadOptions) -> Roles:
    """Return the headers that play each role."""
    given = {
        role: headers
        for role, name in options.columns.items()
        if not is_ignored(name) and (headers := named_headers(table, name))
    }
    taken = {h for role, headers in given.items() if role != "sample" for h in headers}
    found: Found = {}
    for header in table.columns:
        meaning = meaning_of(header)
        if meaning is None or header in taken:
            continue
        is_also_sample = header in given.get("sample", [])
        if is_also_sample and (meaning.role not in SAMPLE_ROLES or meaning.kind is Kind.WEAK):
            continue
        meaning = _checked(table, header, meaning)
        if meaning is not None:
            found.setdefault(meaning.role, []).append((header, meaning))
    _settle_numbered(table, found, given)
    _settle_radius(found)
    free = [h for h in table.columns if h not in taken and h not in given.get("sample", [])]
    settle_readers(table, free, found)
    species = found.pop("species", [])
    roles = dict(given)
    for role, candidates in found.items():
        if role not in given and not is_ignored(options.columns.get(role, "")):
            roles[role] = _choose(table, role, candidates, options)
    if "species" not in roles and not is_ignored(options.columns.get("species", "")):
        roles |= species_columns(table, free, species, options)
    if "effort" in roles and "effort_unit" not in {*roles, *options.columns}:
        roles |= _effort_unit_by_values(table, free)
    _drop_unsupported(table, roles, given, options)
    return roles


def _checked(table: Table, header: str, meaning: Meaning) -> Meaning | None:
    """Let the values overrule a header that could be something else."""
    cells, role = table.columns[header], meaning.role
    if role == "sample" and _numbers_the_fish(table, header):
        return Meaning("fish_id", 2)
    if role == "species" and not cells.filled.any():
        return None
    if role == "gear" and _is_ageing_method(table, header):
        return None
    if role in ("day", "time") and holds_dates(cells):
        return Meaning("date", rank=9)
    if role == "date" and meaning.kind is Kind.WEAK:
        return meaning if holds_dates(cells, as_numbers=True) else None
    is_text = role in ROLES and ROLES[role].parser in (Parser.LABEL, Parser.OWN_TEXT)
    if is_text and not role.endswith("_unit"):
        return meaning
    numbers, others = first_numbers(cells, "age" if role in ("readers", "age") else role)
    is_numeric = len(numbers) > others
    if name_key(header) == "mm" and table.find("dd", "yyyy", "yy") and (numbers <= 12).all():
        return Meaning("month")
    is_short_count = role == "count" and meaning.kind is Kind.WEAK and len(name_key(header)) < 7
    if is_short_count and {"length", "age"} & _suggested_roles(table):
        is_rising = len(numbers) > 2 and np.mean(np.diff(numbers) == 1) > _MOSTLY_RISING
        is_binned = Kind.BIN in map(kind_of, table.columns)
        if is_rising or (not is_binned and is_serial(table, header)):
            return Meaning("fish_id", 2)
    if role == "readers" and not (is_numeric and np.median(numbers) < OLDEST_USUAL_AGE):
        return None
    needs_numbers = (
        meaning.kind in (Kind.WEAK, Kind.UNIT, Kind.RATE, Kind.BIN, Kind.LONG)
        and role != "effort_unit"
    )
    if (needs_numbers or role in ("edge", "annulus", "nets")) and not is_numeric:
        return None
    return None if role == "effort_unit" and meaning.kind is Kind.WEAK and is_numeric else meaning


def _is_ageing_method(table: Table, header: str) -> bool:
    """A "Method" that names structures, or is given only for the aged fish, is not the gear."""
    cells = table.columns[header]
    if "gear" in name_key(header):
        return False
    if mostly(cells, _AGEING_METHOD.search):
        return True
    ages = [c for h, c in table.columns.items() if role_of(h) == "age"]
    return any(not age.filled.all() and np.array_equal(age.filled, cells.filled) for age in ages)


def _suggested_roles(table: Table) -> set[str]:
    return set(map(role_of, table.columns))


def _numbers_the_fish(table: Table, header: str) -> bool:
    """Ageing labs call each fish a sample."""
    texts = table.columns[header].head(200)
    is_unique = len(texts) >= 20 and len(set(texts)) == len(texts)
    roles = _suggested_roles(table)
    is_fish_table = bool({"age", "weight"} & roles) or {"species", "length"} <= roles
    return is_unique and is_fish_table and name_key(header).startswith("samp")


def _settle_numbered(table: Table, found: Found, given: Roles) -> None:
    """Age1, Age2 and R1, R2 are radii beside an edge, or readers where they nearly agree."""
    numbered = found.pop(NUMBERED, [])
    if not numbered:
        return
    radius = [pair for pair in found.get("radii", []) if pair[1].kind is Kind.LONG]
    others = [pair for role in ("radii", "increments") for pair in found.get(role, [])]
    has_edge = "edge" in {*found, *given} or radius
    if has_edge and others == radius and not {"radii", "increments"} & set(given):
        found["radii"] = [*numbered, *radius]
    elif are_readers(table, [header for header, _ in numbered]):
        found.setdefault("readers", []).extend(numbered)


def _settle_radius(found: Found) -> None:
    """Beside a column for each annulus, one radius with no number is the radius at capture."""
    radii = found.get("radii", [])
    plain = [pair for pair in radii if pair[1].kind is Kind.LONG]
    has_series = any(meaning.number for _, meaning in (*radii, *found.get("increments", [])))
    if plain and has_series and "edge" not in found and "rad" in name_key(plain[0][0]):
        found["edge"] = plain[:1]
        found["radii"] = [pair for pair in radii if pair not in plain]
        if not found["radii"]:
            del found["radii"]


def _effort_unit_by_values(table: Table, free: list[str]) -> Roles:
    """A column of words such as "minutes" and "lifts" gives the unit, whatever its header."""

    def is_unit(text: str) -> bool:
        return bool(unit_named(text, "effort") or _COUNTED_EFFORT.fullmatch(text))

    for header in free:
        cells = table.columns[header]
        # Codes as short as "S" or "HR" could be anything, unless the header speaks of effort.
        is_plain = "eff" in name_key(header) or mostly(cells, lambda text: len(text) > 2)
        if not meaning_of(header) and is_plain and mostly(cells, is_unit):
            return {"effort_unit": [header]}
    return {}


def are_readers(table: Table, headers: list[str]) -> bool:
    """Tell ages by several readers from catches or lengths at each age."""
    numbers = [meaning.number for meaning in map(meaning_of, headers) if meaning]
    if len(headers) > _MOST_NUMBERED_READERS or min(numbers, default=1) != 1:
        return False
    is_complete = np.all([table.columns[header].filled for header in headers], axis=0)
    ages = [first_numbers(table.columns[h].take(is_complete), "age")[0] for h in headers]
    if not len(ages[0]) or len({len(column) for column in ages}) > 1:
        return False
    spread = np.ptp(ages, axis=0) / np.maximum(np.mean(ages, axis=0), 4)
    return bool(
        np.median(ages) < OLDEST_USUAL_AGE
        and np.median(spread) <= _MOST_READER_SPREAD
        and np.mean(np.mod(ages, 1)) < 0.1
    )


def _choose(
    table: Table, role: str, candidates: list[tuple[str, Meaning]], options: ReadOptions
) -> list[str]:
    if role in ("radii", "increments"):
        series = [pair for pair in candidates if pair[1].kind is not Kind.LONG] or candidates[:1]
        return [header for header, _ in sorted(series, key=lambda pair: pair[1].number)]
    candidates = [c for c in candidates if table.columns[c[0]].filled.any()] or candidates[:1]
    if role in ("sample", "readers"):
        return [header for header, _ in candidates]
    if role == "length":  # Tenths beside whole inches are only a part of the length.
        candidates = [c for c in candidates if not parts_of_an_inch(c[0])] or candidates
    is_imperial = ("in", "lb", "oz")
    candidates.sort(key=lambda c: (c[1].rank, c[1].unit in is_imperial, c[1].unit == "oz"))
    if role == "length":
        metric = candidates[0]
        candidates.sort(key=lambda other: not _was_converted(table, other, metric))
    (header, best), *others = candidates
    if role == "water":
        return [header for header, _ in candidates]
    if role == "effort":
        return [header, *(other for other, meaning in others if meaning.unit != best.unit)]
    if role in ("length", "weight", "age", "count"):
        for other, meaning in others:
            is_rival = (meaning.rank, meaning.unit) == (best.rank, best.unit)
            if is_rival and (table.columns[other].array() != table.columns[header].array()).any():
                raise InputError(
                    Note.problem(
                        "rival_columns",
                        "{file}: both '{header}' and '{other}' could be the {role}. Choose with "
                        "{--column:{role}=NAME}.",
                        file=table.name,
                        header=header,
                        other=other,
                        role=role,
                    )
                )
    twins = [
        other
        for other, meaning in others
        if meaning.unit not in ("", best.unit)
        and meaning.kind in (Kind.USUAL, Kind.UNIT, best.kind)
    ]
    return [header, *twins]


def _was_converted(table: Table, inches: tuple[str, Meaning], mm: tuple[str, Meaning]) -> bool:
    """Tell whether the mm were worked out from inches, which then decide the size categories."""
    if (inches[1].unit, mm[1].unit) != ("in", "mm") or inches[1].rank != mm[1].rank:
        return False
    pair = [table.columns[header] for header, _ in (inches, mm)]
    both = pair[0].filled & pair[1].filled
    measured, converted = (first_numbers(cells.take(both))[0] for cells in pair)
    if len(measured) != len(converted) or len(np.unique(measured)) < 10:
        return False
    on_a_ruler = np.isclose(measured * 40, np.rint(measured * 40))  # tenths or eighths
    return bool(np.mean(on_a_ruler & (np.abs(converted - 25.4 * measured) < 0.51)) > 0.95)


def _drop_unsupported(table: Table, roles: Roles, given: Roles, options: ReadOptions) -> None:
    """Remove roles that mean nothing without another."""

    def drop(*names: str) -> None:
        for name in names:
            if name not in given:
                roles.pop(name, None)

    readers = roles.get("readers", [])
    if len(readers) == 1 and "readers" not in given:
        drop("readers")
        if "age" not in options.columns and "age" in name_key(readers[0]):
            roles.setdefault("age", readers)
    for series in ("radii", "increments"):
        if kind_of(roles.get(series, [""])[0]) is Kind.LONG and "annulus" not in roles:
            drop(series)
    if "radii" in given or ("radii" in roles and "increments" not in given):
        drop("increments")
    elif "increments" in given:
        drop("radii")
    if not {"radii", "increments"} & set(roles):
        drop("edge", "annulus")
    if "length" in roles and kind_of(roles.get("count", [""])[0]) is Kind.RATE:
        drop("count")
    if "count" in roles and kind_of(roles.get("length", [""])[0]) is Kind.WEAK:
        drop("length")
    if "effort" not in roles:
        drop("effort_unit", "nets")
    elif kind_of(roles.get("effort_unit", [""])[0]) is Kind.WEAK:
        units = {label_key(text) for text in table.columns[roles["effort_unit"][0]].tally()}
        if units & {"mm", "cm", "in", "g", "metric", "english"}:
            drop("effort_unit")
    if "age" not in roles or "fish_id" not in roles:
        drop("reader")
