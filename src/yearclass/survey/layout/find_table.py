"""Find the table in a grid: its header, and the rows and columns that are not data."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from yearclass.arrays import Bools
from yearclass.biology.species import canonical_name
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import Cells, Grid, counted, listed, name_key
from yearclass.survey.layout.footers import labels_totals, looks_numeric, split_body
from yearclass.survey.layout.header_rows import find_header, whole_header
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import meaning_of, role_of

HEADER_SEARCH_ROWS = 200
"""The longest titles and notes above a header are far shorter."""
_MOST_STACKED_TABLES = 500  # Each costs a search of the rest of the sheet.
_ROWS_TO_JUDGE = 50  # enough to see whether a column is blank, or repeats its first cell
_ROW_NAMES_TO_JUDGE = 20  # So many distinct whole numbers at the start of the lines are no chance.


def find_tables(
    grid: Grid, name: str, named: Collection[str] = (), header_row: int | None = None
) -> list[Table]:
    """Return a grid's table, and any more of the same kind below it; none if it is blank.

    `named` are headers that the user gave, which help to find the header row.
    """
    tables: list[Table] = []
    start = 0
    while grid.columns and len(tables) < _MOST_STACKED_TABLES:
        depth = (header_row or 0) + HEADER_SEARCH_ROWS
        heads = (cells.take(slice(start, None)).head(depth) for cells in grid.columns)
        top = [list(row) for row in zip(*heads, strict=True)]
        if header_row and not tables and not grid.header_known:
            first = header_row - 1
            top[:first] = [[""] * len(grid.columns)] * len(top[:first])
            if len(top) < header_row:
                raise InputError(
                    Note.problem(
                        "no_such_header_row",
                        "{file} has no row {header_row}. Check {--header-row}.",
                        file=name,
                        header_row=header_row,
                    )
                )
        elif not any(map(any, top)):
            filled = np.flatnonzero(_written(grid.columns)[start:])
            if not len(filled):
                break
            start += int(filled[0])
            continue
        else:
            first = 0 if grid.header_known or tables else find_header(top, named)
        blocks = _blocks(top, first)
        if blocks:
            return tables + _side_by_side(grid, name, top, first, start, blocks)
        headers, first, last = whole_header(top, first)
        if _has_row_names(grid, start + last):
            headers = ["row", *headers[:-1]]
            grid = replace(grid, fields=[])
        table, rest = _table(grid, name, headers, start + first, start + last + 1)
        titles = [[cell for cell in row if cell] for row in top[:first] if any(row)]
        if titles:
            table.notes.append(
                Note.remark(
                    "titles",
                    "{file}: the header is in row {start}; above it stands '{title}'.",
                    file=name,
                    start=start + first + 1,
                    title=listed((" ".join(title) for title in titles), 3),
                )
            )
        tables.append(replace(table, titles=titles))
        if rest is None:
            break
        start = rest
    return tables


def _has_row_names(grid: Grid, header: int) -> bool:
    """R writes a row number at the start of each line, and no header for it."""
    widths = grid.fields[header : header + 2]
    numbers = grid.columns[0].take(slice(header + 1, None)).head(_ROW_NAMES_TO_JUDGE)
    is_short = widths == [len(grid.columns) - 1, len(grid.columns)]
    is_serial = all(map(str.isdigit, numbers)) and len(set(numbers)) == len(numbers)
    return is_short and is_serial and set(grid.columns[-1].head(_ROWS_TO_JUDGE)) != {""}


def _blocks(top: list[list[str]], row: int) -> list[range]:
    """Return the columns of each copy, where the same headers stand several times side by side."""
    keys = [name_key(cell) for cell in top[row]]
    lengths = [i for i, cell in enumerate(top[row]) if role_of(cell) == "length"]
    copies = [i for i in lengths if keys[i] == keys[lengths[0]]]
    if len(copies) < 2:
        return []
    period = copies[1] - copies[0]
    before = after = 0

    def repeats(offset: int) -> bool:
        places = [i + offset for i in copies]
        return (
            places[0] >= 0
            and places[-1] < len(keys)
            and {keys[i] for i in places} == {keys[places[0]]} - {""}
        )

    while before + 1 < period and repeats(-before - 1):
        before += 1
    while before + after + 1 < period and repeats(after + 1):
        after += 1
    is_labelled = row > 0 and all(top[row - 1][i - before] for i in copies)
    if not (
        before or after or (is_labelled and all(canonical_name(top[row - 1][i]) for i in copies))
    ):
        return []
    return [range(i - before, i + after + 1) for i in copies]


def _side_by_side(
    grid: Grid, name: str, top: list[list[str]], row: int, start: int, blocks: list[range]
) -> list[Table]:
    """Make a table of each block, with the columns to the left of them all."""
    tables = []
    for block in blocks:
        chosen = [*range(blocks[0].start), *block]
        own = [[line[i] for i in chosen] for line in top[row:]]
        headers, _, last = whole_header(own, 0)
        is_blank = ~_written([grid.columns[i] for i in block])
        blank = Cells.constant("", len(is_blank))
        columns = [grid.columns[i].where(is_blank, blank) for i in chosen]
        label = next(filter(None, (top[row - 1][i] for i in block)), "") if row else ""
        merged = [(chosen.index(i), a, b) for i, a, b in grid.merged if i in chosen]
        table, _ = _table(
            replace(grid, columns=columns, fields=[], merged=merged),
            f"{name}, columns {_letters(block[0])} to {_letters(block[-1])}",
            headers,
            start + row,
            start + row + last + 1,
        )
        heading = {"heading": Cells.constant(label, len(table))} if label else {}
        text = "{file} has {sets} sets of the same columns side by side, read as different fish."
        if canonical_name(label):
            table.notes.append(Note.remark("side_by_side", text, file=name, sets=len(blocks)))
        else:
            text += " {--by:heading} keeps them apart." if label else ""
            table.warnings.append(Note.caution("side_by_side", text, file=name, sets=len(blocks)))
        tables.append(replace(table, columns=table.columns | heading, titles=[[label]]))
    return tables


def _written(columns: list[Cells]) -> Bools:
    written = np.zeros(len(columns[0]), bool)
    for cells in columns:
        written |= cells.each(bool)
    return written


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _table(
    grid: Grid, name: str, headers: list[str], header: int, start: int
) -> tuple[Table, int | None]:
    body = [cells.take(slice(start, None)) for cells in grid.columns]
    if not grid.header_known and _is_like_data(headers, body):
        grid.notes.append(
            Note.remark(
                "no_headers",
                "{file} has no row of headers.",
                file=name,
            )
        )
        headers, start = [""] * len(headers), header
        body = [cells.take(slice(start, None)) for cells in grid.columns]
    _check_overflow(grid, name, headers, body, header, start)
    side = _side_table_start(headers, body)
    columns: dict[str, Cells] = {}
    ignored, merged = [], {}
    for i, (text, cells) in enumerate(zip(headers, body, strict=True)):
        if re.fullmatch(r"Unnamed: \d+", text):
            text = ""
        is_alone = not any(c.filled.any() for c in body[i + 1 : i + 2]) or any(
            headers[i + 1 : i + 2]
        )
        is_kept = text or cells.filled.sum() > len(cells) / 2 or (is_alone and labels_totals(cells))
        if i >= side or not is_kept:
            ignored += [_letters(i)] if text or cells.filled.any() else []
            continue
        text = text or f"column {_letters(i)}"
        text = f"{text} (column {_letters(i)})" if text in columns else text
        columns[text] = cells
        spans = [(a + 1, b + 1) for column, a, b in grid.merged if column == i and a >= start]
        if spans:
            merged[text] = spans
    rows = np.arange(start, len(grid.columns[0])) + 1
    table = Table(
        name,
        grid.file,
        grid.sheet,
        columns,
        rows,
        grid.delimiter,
        merged=merged,
        notes=[*grid.notes],
    )
    if ignored:
        table.notes.append(
            Note.remark(
                "columns_beside",
                "{file}: {columns} beside the table ({ignored}) not read.",
                file=name,
                columns=counted(len(ignored), "column"),
                ignored=listed(ignored),
            )
        )
    return split_body(table)


def _is_like_data(headers: list[str], body: list[Cells]) -> bool:
    """Tell whether the best row for a header is only the first fish."""
    pairs = [(h, cells.head(_ROWS_TO_JUDGE)) for h, cells in zip(headers, body, strict=True) if h]
    return any(map(looks_numeric, headers)) and all(
        not meaning_of(header) and (looks_numeric(header) or header in below)
        for header, below in pairs
    )


def _side_table_start(headers: list[str], body: list[Cells]) -> int:
    """A side table follows a blank column and ends well before the data do."""
    ends = [len(c) - int(np.argmax(c.filled[::-1])) if c.filled.any() else 0 for c in body]
    for i in range(1, len(headers) - 1):
        if headers[i] or ends[i] or not any(headers[:i]):
            continue
        left = set(map(role_of, headers[:i]))
        right = [meaning_of(h) for h in headers[i:] if h]
        adds_measures = any(
            m and m.role not in left and m.role not in ("count", "species", "sample") for m in right
        )
        is_summary = any(re.match(r"(?i)mean|av|total$|summ|code", h) for h in headers[i:])
        if max(ends[i:]) < max(ends[:i]) and (is_summary or not adds_measures):
            return i
    return len(headers)


def _check_overflow(
    grid: Grid, name: str, headers: list[str], body: list[Cells], header: int, start: int
) -> None:
    """A line longer than the header has a delimiter inside a cell, which shifts the rest."""
    width = max(grid.fields[header:start], default=len(body))
    if width >= len(body) or not len(body[0]):
        return
    is_long = _written(body[width:])
    last = meaning_of(headers[width - 1])
    shifted = np.zeros(len(is_long), bool)
    for text, cells in zip(headers[:width], body, strict=False):
        is_number = cells.each(looks_numeric)
        others = cells.filled & ~is_long
        if meaning_of(text) and others.any():
            shifted |= cells.filled & (is_number != (is_number[others].mean() > 0.5))
    if last:
        shifted |= body[width].each(looks_numeric) | ~body[width - 1].each(looks_numeric)
    if (is_long & shifted).any():
        raise InputError(
            f"{name}, row {start + 1 + int(np.argmax(is_long & shifted))} has more cells than the "
            f"header's {width}, so its values are under the wrong headers. Remove the extra "
            f"{grid.delimiter!r} or put that cell in quotation marks."
        )
