"""Bring other layouts to one row a fish or batch."""

import re
from dataclasses import replace

import numpy as np

from yearclass.arrays import Ints
from yearclass.biology.species import canonical_name
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import Kind
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import (
    MISSING,
    Cells,
    combine,
    counted,
    first_rows,
    label_key,
    listed,
    name_key,
)
from yearclass.survey.columns.roles import SAMPLE_ROLES, kind_of
from yearclass.survey.limits import check_shape
from yearclass.survey.parsing.numbers import first_numbers, read_numbers
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import role_of

MOST_ANNULI = 200
CELL_COUNTS = "count (cells)"
"""The header given to counts gathered from a column for each age, length, year or species."""
_LENGTHS_BY_SPECIES = "lengths_by_species"  # a column for each species, of lengths and not counts
_NONE_CAUGHT = ("", ".", "-", "--", "---", "–", "—")
_BIN = r"(?:x|tl|l|len|length|inch|inches|in|mm|cm|size|bin|group|class|[ _.()])*"
_TALLY_HEADERS = {
    "age": r"(?:(?:catch|n|no|at|ages?|class|a|x)[ _.-]*)*(>?[0-9]{1,2}\+?)",
    "length": _BIN + r'(<?[0-9.]+(?: ?(?:-|–|to) ?[0-9.]+)?\+? ?(?:mm|cm|in|")?)',
    "year": r"(?:x|y|year|catch)?[ _.]*((?:19|20)[0-9]{2})",
}
_OR_MORE = re.compile(
    r"(?:>=|=>|≥) ?([0-9.]+)|([0-9.]+) ?(?:plus|(?:and|or|&) (?:older|over|up|more|above|longer))"
)
_BIN_START = re.compile(r"[0-9]+(?:\.[0-9]+)?").match
_MANY = re.compile(r"(?i)tntc|tmtc|too many.*|many|lots|present|abundant|> ?[0-9,]+")
STRAY_WORDS = 0.1
"""A column of counts has at most this many words for each number; more, and it is of labels."""


def reshape(part: SurveyTable, options: ReadOptions) -> SurveyTable:
    """Turn a table of tallies, or one with several rows a fish, into plain rows."""
    for key, value, role in (
        ("annulus", "radii", "radii"),
        ("annulus", "increments", "increments"),
        ("reader", "age", "readers"),
    ):
        if key in part.roles and len(part.roles.get(value, [])) == 1:
            return _widen(part, key, value, role)
    tally = _tally_columns(part, options)
    if tally:
        if tally[0] in _TALLY_HEADERS:
            _warn_of_columns_left(part, tally[1], tally[0])
        return _lengthen(part, *tally)
    return part


def _tally_columns(part: SurveyTable, options: ReadOptions) -> tuple[str, dict[str, str]] | None:
    """Find columns of counts, one for each age, length bin, year or species."""
    table, roles = part.table, part.roles
    is_of_single_fish = "weight" in roles and {"length", "age", "fish_id"} & set(roles)
    if "radii" in roles or "increments" in roles or (is_of_single_fish and not options.tally_by):
        return None
    if "count" in roles and not name_key(part.header("count")).startswith(("total", "n")):
        return None
    used = {header for headers in roles.values() for header in headers}
    if options.tally_by:
        used -= set(roles.get("readers", []))
    free = [h for h in table.columns if h not in used and _holds_counts(h, table.columns[h])]
    found = {role: _tally_labels(free, role) for role in _TALLY_HEADERS}
    codes = {label_key(code) for code in options.species_codes}
    named = [header for header in free if canonical_name(header) or label_key(header) in codes]
    is_total = re.compile(r"(?i)total|sum$|all$|temp|depth|cond|secchi|lat|lon|utm|ph$|do$")
    first = min(map(free.index, named), default=0)
    found["species"] = {h: h for h in free[first:] if not is_total.match(h)}
    role = options.tally_by
    if role:
        return (role, found[role]) if found[role] and role not in roles else None
    is_tallied = "length" not in roles or kind_of(part.header("length")) is Kind.BIN
    if len(named) >= 2 and "species" not in roles:
        values = np.concatenate([first_numbers(table.columns[header])[0] for header in named])
        if not roles and len(table) > 2 and values.all():
            return _LENGTHS_BY_SPECIES, found["species"]
        return "species", found["species"]
    if len(found["year"]) >= 2 and "year" not in roles and ("age" in roles or "length" in roles):
        return "year", found["year"]
    says_age = len(found["age"]) >= 3 and not any(h[0].isdigit() for h in found["age"])
    says_age &= "weight" not in roles and all(re.search("(?i)a", header) for header in found["age"])
    if says_age and "age" not in roles and (is_tallied or _are_small(table, found["age"])):
        return "age", found["age"]
    if "length" in roles or len(found["length"]) < 3:
        return None
    if len(found["length"]) > len(found["age"]) or "age" in roles:
        return "length", found["length"]
    if "0" in found["age"].values():
        return "age", found["age"]
    raise InputError(
        Note.problem(
            "tally_of_what",
            "{file}: the columns {found} hold counts, but of ages or of lengths? Give "
            "{--tally-by:age} or {--tally-by:length}.",
            file=table.name,
            found=listed(found["length"]),
        )
    )


def _holds_counts(header: str, cells: Cells) -> bool:
    numbers, others = first_numbers(cells)
    if others:  # "Too many to count" is a count, though an unknown one.
        others -= sum(bool(_MANY.fullmatch(text)) for text in cells.take(cells.filled).head(1000))
    if others <= STRAY_WORDS * len(numbers):
        return True
    # In a short table, one "not counted" is already more than that share.
    if len(numbers) and canonical_name(header):
        return True
    return others == 1 and len(numbers) > 1 and not (numbers % 1).any()


def _tally_labels(headers: list[str], role: str) -> dict[str, str]:
    """Return the age, length bin or year that each header names, open ends included."""
    labels = {}
    for header in headers:
        text = _OR_MORE.sub(lambda found: f"{found[1] or found[2]}+", header.casefold())
        text = re.sub(r"(?:<=?|≤|under|less than) ?", "<", re.sub("(?:>|over) ?", ">", text))
        if role == "length":
            text = re.sub(">([0-9.]+)", r"\1+", text)
        match = re.fullmatch(_TALLY_HEADERS[role], text)
        if match:
            labels[header] = match[1]
    return _with_lowest_bin_closed(labels)


def _with_lowest_bin_closed(labels: dict[str, str]) -> dict[str, str]:
    """Make "<6" a bin as wide as the next, which keeps its fish below every limit from 6 up."""
    starts = sorted({float(found[0]) for found in map(_BIN_START, labels.values()) if found})
    closed = {header: label for header, label in labels.items() if not label.startswith("<")}
    for header, label in labels.items():
        limit = _BIN_START(label[1:])
        if header not in closed and limit and len(starts) > 1:
            lowest = max(float(limit[0]) - (starts[1] - starts[0]), 0)
            closed[header] = f"{lowest:g}-{label[1:]}"
    return {header: closed[header] for header in labels if header in closed}


def _warn_of_columns_left(part: SurveyTable, labels: dict[str, str], role: str) -> None:
    """A column of counts among or just after the tally's, headed by a number, is surely of it."""
    headers = list(part.table.columns)
    used = {header for own in part.roles.values() for header in own}
    places = [headers.index(header) for header in labels]
    for header in headers[max(min(places) - 1, 0) : max(places) + 2]:
        is_like = re.search("[0-9]|(?i:yoy|older|unaged|unk)", header)
        if is_like and header not in (*labels, *used):
            numbers, others = first_numbers(part.table.columns[header])
            if len(numbers) > others and numbers.any() and not (numbers % 1).any():
                part.table.warnings.append(
                    Note.caution(
                        "tally_column_left",
                        "{file}: '{header}' was not read as a count by {role}. If it is one, its "
                        "fish are missing: head it like '{example}'.",
                        file=part.name,
                        header=header,
                        role=role,
                        example=list(labels)[len(labels) // 2],
                    )
                )


def _are_small(table: Table, headers: dict[str, str]) -> bool:
    """Tell an age-length key from back-calculated lengths, which never fall with age."""
    values = np.column_stack([read_numbers(table, header).values for header in headers])
    rising = np.diff(values, axis=1) > 0
    return bool(rising.sum() < 0.7 * np.isfinite(np.diff(values, axis=1)).sum()) or bool(
        np.isnan(values[:, 0]).mean() > 0.3
    )


def _lengthen(part: SurveyTable, role: str, labels: dict[str, str]) -> SurveyTable:
    table = part.table
    value, role = ("length", "species") if role == _LENGTHS_BY_SPECIES else ("count", role)
    # A total or a weight is that of the whole row, and would be repeated for each of its cells.
    dropped = {*labels, *part.roles.get("count", []), *part.roles.get("weight", [])}
    check_shape(table.name, len(table) * len(labels), len(table.columns) - len(dropped) + 2)
    rows = np.repeat(np.arange(len(table)), len(labels))
    which = np.tile(np.arange(len(labels), dtype=np.int32), len(table))
    counts = Cells.joined([table.columns[header] for header in labels])
    counts = counts.take(which.astype(np.intp) * len(table) + rows)
    unit = re.search(r"(?i)inch|mm|cm", " ".join(labels)) if role == "length" else None
    header = f"{'length group' if role == 'length' else role} ({unit[0] if unit else 'headers'})"
    columns = {h: cells.take(rows) for h, cells in table.columns.items() if h not in dropped}
    columns[header] = Cells(which, list(labels.values()))
    gathered = CELL_COUNTS if value == "count" else "length (cells)"
    columns[gathered] = _with_zeros(table, counts, role) if value == "count" else counts
    table.notes.append(
        Note.remark(
            "tally_read",
            "{file}: the columns {labels} were read as {value}s by {role}.",
            file=table.name,
            labels=listed(labels),
            value=value,
            role=role,
        )
    )
    roles = {r: headers for r, headers in part.roles.items() if not dropped & set(headers)}
    roles |= {role: [header], value: [gathered]}
    table = replace(table, columns=columns, rows=table.rows[rows])
    return replace(
        part, table=table if value == "count" else table.take(counts.filled), roles=roles
    )


def _with_zeros(table: Table, counts: Cells, role: str) -> Cells:
    """Write 0 in the cells of a tally that mean no fish, and leave those that mean unknown."""
    written = {text.casefold() for text in counts.tally()}
    zeros = set(_NONE_CAUGHT)
    if role in ("age", "year"):
        # A crew that writes its zeros leaves a gap only where it does not know.
        zeros = set() if "0" in written else zeros
    elif not written & {"0", *zeros} and written & MISSING:
        zeros |= MISSING  # R writes NA in every empty cell.
        table.warnings.append(
            Note.caution(
                "missing_as_zero",
                "{file} has no zeros or blanks among its counts, so {marks} was read as no "
                "fish. If it means unknown, write 0 where none were caught.",
                file=table.name,
                marks=listed(sorted(set(counts.take(~counts.filled).tally()))),
            )
        )
    return counts.renamed(lambda text: "0" if text.casefold() in zeros else text)


def _widen(part: SurveyTable, key: str, value: str, role: str) -> SurveyTable:
    """Join the rows of one fish, each of which holds one annulus or one reader's age."""
    table = part.table
    if "fish_id" not in part.roles:
        raise InputError(
            Note.problem(
                "annuli_without_fish",
                "{file} has a row for each annulus, but no column that tells which fish it is. "
                "Name it with {--column:fish_id=NAME}.",
                file=table.name,
            )
        )
    identity = [h for r in ("fish_id", "species", *SAMPLE_ROLES) for h in part.roles.get(r, [])]
    if role == "readers":
        identity = [h for h in identity if h not in part.roles.get("date", [])]
        identity += part.roles.get("length", [])
    loose = np.where(part.cells("fish_id").filled, -1, np.arange(len(table)))
    fish = combine([loose, *(table.columns[h].unified().codes for h in identity)], len(table))
    first = first_rows(fish)
    slots, names = _slots(part, key)
    if role == "readers" and (
        len(first) > 0.8 * (slots >= 0).sum() + (slots < 0).sum() or len(names) < 2
    ):
        return part
    check_shape(table.name, len(first), len(names))
    rows = np.flatnonzero(slots >= 0)
    cell = combine([fish[rows], slots[rows]], len(rows))
    again = rows[first_rows(cell)[cell] != np.arange(len(rows))]
    if len(again):
        raise InputError(
            Note.problem(
                "annulus_twice",
                "{place}: fish '{cell}' has {key} '{value}' twice. Name the columns that "
                "tell fish apart with {--column:fish_id=A+B}.",
                place=table.place(again[0], part.header(key)),
                cell=part.cells("fish_id")[again[0]],
                key=key,
                value=part.cells(key)[again[0]],
            )
        )
    dropped = (part.header(key), part.header(value))
    columns = {h: c.take(first) for h, c in table.columns.items() if h not in dropped}
    source = part.cells(value)
    codes = np.full((len(names), len(first)), len(source.texts), np.int32)
    codes[slots[rows], fish[rows]] = source.codes[rows]
    headers = [f"{part.header(value)} {name}" for name in names]
    texts = [*source.texts, ""]
    columns |= {header: Cells(codes[i], texts) for i, header in enumerate(headers)}
    table.notes.append(
        Note.remark(
            "rows_joined",
            "{file}: {rows}, one for each {key}, describe {fish:,} fish.",
            file=table.name,
            rows=counted(len(table), "row"),
            key=key,
            fish=len(first),
        )
    )
    roles = {r: h for r, h in part.roles.items() if r not in (key, value)} | {role: headers}
    return replace(part, table=replace(table, columns=columns, rows=table.rows[first]), roles=roles)


def _slots(part: SurveyTable, key: str) -> tuple[Ints, list[str]]:
    """Return each row's annulus or reader, from 0, and their names."""
    if key == "reader":
        cells = [part.cells(key).unified()]
        cells += [c.unified() for h, c in part.table.columns.items() if "struc" in name_key(h)]
        groups = combine([c.codes for c in cells], len(part))
        named = np.flatnonzero(cells[0].filled)
        kept, slot = np.unique(groups[named], return_inverse=True)
        slots = np.full(len(part), -1)
        slots[named] = slot
        return slots, [" ".join(c[row] for c in cells).strip() for row in first_rows(groups)[kept]]
    annulus = read_numbers(part.table, part.header(key)).values
    bad = (annulus > MOST_ANNULI) | (annulus % 1 > 0)
    if bad.any():
        row = int(np.argmax(bad))
        place = part.table.place(row, part.header(key))
        raise InputError(f"{place}: '{part.cells(key)[row]}' is not the number of an annulus.")
    slots = np.where(annulus >= 1, annulus - 1, -1).astype(np.intp)
    names = [str(number) for number in range(1, max(slots.max(), 0) + 2)]
    is_edge = part.cells(key).each(lambda text: role_of(text) == "edge")
    if is_edge.any():
        return np.where(is_edge, len(names), slots), [*names, "edge"]
    return slots, names
