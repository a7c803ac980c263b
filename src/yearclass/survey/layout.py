"""Find the table in a grid: its header, and the rows and columns that are not data."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from yearclass.arrays import Bools
from yearclass.errors import InputError
from yearclass.options.reading import UNIT_SPELLINGS, unit_named
from yearclass.survey.cells import MISSING, Cells, Grid, counted, listed, name_key
from yearclass.survey.footers import looks_numeric, split_body
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import meaning_of

HEADER_SEARCH_ROWS = 200
_OTHER_UNITS = re.compile(r"y|yrs?|years?|mm?dd?y+|dd?mm?y+|y+mmdd|mf|code|text|n|no|count|c|m")
_QUALIFIERS = {"target", "gear", "net", "mesh", "mean", "average", "gonad", "stomach", "relative"}


def find_tables(
    grid: Grid, name: str, named: Collection[str] = (), header_row: int | None = None
) -> list[Table]:
    """Return a grid's table, and any more of the same kind below it; none if it is blank.

    `named` are headers that the user gave, which help to find the header row.
    """
    tables: list[Table] = []
    start = 0
    while grid.columns and len(tables) < 500:
        top = [
            list(row)
            for row in zip(
                *(
                    c.take(slice(start, None)).head(header_row or HEADER_SEARCH_ROWS)
                    for c in grid.columns
                ),
                strict=True,
            )
        ]
        if header_row and not tables and not grid.header_known:
            first = last = header_row - 1
            if len(top) < header_row:
                raise InputError(f"{name} has no row {header_row}. Check --header-row.")
            top += [
                list(r)
                for r in zip(
                    *(c.take(slice(header_row, None)).head(30) for c in grid.columns), strict=True
                )
            ]
        elif not any(map(any, top)):
            filled = np.flatnonzero(_written(grid.columns)[start:])
            if not len(filled):
                break
            start += int(filled[0])
            continue
        else:
            first = last = 0 if grid.header_known or tables else _header_row(top, named)
        headers, first, last = _whole_header(top, first)
        table, rest = _table(grid, name, headers, start + first, start + last + 1)
        titles = [[cell for cell in row if cell] for row in top[:first] if any(row)]
        if titles:
            table.notes.append(
                f"{name}: the header is in row {start + first + 1}; above it stands "
                f"'{listed((' '.join(title) for title in titles), 3)}'."
            )
        tables.append(replace(table, titles=titles))
        if rest is None:
            break
        start = rest
    return tables


def _written(columns: list[Cells]) -> Bools:
    written = np.zeros(len(columns[0]), bool)
    for cells in columns:
        written |= cells.each(bool)
    return written


def _is_word(text: str) -> bool:
    return text.lower() not in MISSING and not looks_numeric(text)


def _header_row(top: list[list[str]], named: Collection[str]) -> int:
    keys = {name_key(part) for name in named for part in (name, *re.split(r"\+|\.\.", name))}
    rows = [i for i, row in enumerate(top) if any(row)]
    scores, data_rows = {}, 0
    for i, below in zip(rows, [*rows[1:], None], strict=True):
        words = {cell for cell in top[i] if _is_word(cell) and not cell.endswith(":")}
        known = sum(bool(meaning_of(cell)) or name_key(cell) in keys for cell in words)
        heads = below is not None and any(
            cell in words and looks_numeric(under)
            for cell, under in zip(top[i], top[below], strict=True)
        )
        is_comment = top[i][0].startswith("# ")
        scores[i] = (2 * known + len(words) + 1.5 * heads) * (0.5 if is_comment else 1)
        data_rows = data_rows + 1 if not known and any(map(looks_numeric, top[i])) else 0
        if data_rows >= (3 if max(scores.values()) >= 7 else 25):
            break
    return max(scores, key=lambda i: scores[i])


def _is_unit(text: str) -> bool:
    is_bracketed = text[:1] in "([" and text[-1:] in ")]"
    return is_bracketed or any(unit_named(text, quantity) for quantity in UNIT_SPELLINGS)


def _whole_header(top: list[list[str]], row: int) -> tuple[list[str], int, int]:
    """Join a header that takes two or three rows. Return it, with its first and last row."""
    headers, first, last = top[row], row, row
    if row and _is_upper_half(top[row - 1], headers):
        headers, first = _join(top[row - 1], headers), row - 1
    while last - row < 2 and last + 1 < len(top):
        if not _is_lower_half(headers, top[last + 1], top[last + 2 : last + 30]):
            break
        headers, last = _join(headers, top[last + 1]), last + 1
    return [" ".join(header.split()) for header in headers], first, last


def _is_upper_half(upper: list[str], lower: list[str]) -> bool:
    if any(looks_numeric(cell) or cell.endswith(":") for cell in upper) or not any(upper[1:]):
        return False
    written = [cell for cell in lower if cell]
    return len(set(written)) < len(written) or any(
        (meaning_of(joined) and meaning_of(joined) != meaning_of(below))
        or (name_key(above) in _QUALIFIERS and below)
        for above, below, joined in zip(upper, lower, _join(upper, lower), strict=True)
    )


def _is_lower_half(upper: list[str], lower: list[str], body: list[list[str]]) -> bool:
    numbers = [cell for cell in lower if looks_numeric(cell)]
    if numbers:
        # "Age" or "Annulus" spread over 1, 2, 3.
        spread = [i for i, cell in enumerate(lower) if looks_numeric(cell)]
        return len(spread) > 2 and bool(upper[spread[0]]) and not any(upper[i] for i in spread[1:])
    if list(map(name_key, upper)) == list(map(name_key, lower)):
        return False
    for i, (cell, joined) in enumerate(zip(lower, _join(upper, lower), strict=True)):
        below = [row[i] for row in body if row[i].lower() not in MISSING]
        if (
            _is_word(cell)
            and 2 * sum(map(looks_numeric, below)) >= len(below)
            and cell not in below
        ):
            is_unit = _is_unit(cell) or _OTHER_UNITS.fullmatch(name_key(cell))
            if below and (is_unit or meaning_of(joined) not in (None, meaning_of(upper[i]))):
                return True
    return False


def _join(upper: list[str], lower: list[str]) -> list[str]:
    headers, spread = [], ""
    for above, below in zip(upper, lower, strict=True):
        below = below if below.lower() not in MISSING else ""
        spread = above or (spread if below else "")
        is_unit = bool(below) and (_is_unit(below) or _OTHER_UNITS.fullmatch(name_key(below)))
        joined = f"{spread} ({below.strip('()[]')})" if is_unit else f"{spread} {below}".strip()
        is_qualified = name_key(above) in _QUALIFIERS
        if not (spread and below):
            headers.append(above or below)
        elif is_unit and above and not _is_unit(below) and meaning_of(above):
            headers.append(above)
        elif meaning_of(joined) or is_qualified or looks_numeric(below) or (is_unit and above):
            headers.append(joined)
        elif meaning_of(below) or not above:
            headers.append(below)
        else:
            headers.append(f"{above} ({below})" if meaning_of(above) else joined)
    return headers


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def _table(
    grid: Grid, name: str, headers: list[str], header: int, start: int
) -> tuple[Table, int | None]:
    body = [cells.take(slice(start, None)) for cells in grid.columns]
    _check_overflow(grid, name, headers, body, header, start)
    side = _side_table_start(headers, body)
    columns: dict[str, Cells] = {}
    ignored = []
    for i, (text, cells) in enumerate(zip(headers, body, strict=True)):
        if re.fullmatch(r"Unnamed: \d+", text):
            text = ""
        if i >= side or not (text or cells.filled.sum() > len(cells) / 2):
            ignored += [_letters(i)] if text or cells.filled.any() else []
            continue
        text = text or f"column {_letters(i)}"
        columns[f"{text} (column {_letters(i)})" if text in columns else text] = cells
    rows = np.arange(start, len(grid.columns[0])) + 1
    table = Table(name, grid.file, grid.sheet, columns, rows, grid.delimiter, notes=[*grid.notes])
    if ignored:
        table.notes.append(
            f"{name}: {counted(len(ignored), 'column')} beside the table ({listed(ignored)}) "
            "not read."
        )
    return split_body(table)


def _side_table_start(headers: list[str], body: list[Cells]) -> int:
    """A side table follows a blank column and ends well before the data do."""
    ends = [len(c) - int(np.argmax(c.filled[::-1])) if c.filled.any() else 0 for c in body]
    for i in range(1, len(headers) - 1):
        if headers[i] or ends[i] or not any(headers[:i]):
            continue
        left = {m.role for h in headers[:i] if (m := meaning_of(h))}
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
