"""Result tables as CSV files and as one workbook.

A state's tables hold millions of cells, so both are written a column at a time.
"""

import datetime
import io
import math
import re
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache
from html import escape
from itertools import repeat
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd
from pydantic import ConfigDict, TypeAdapter

from yearclass.parallel import Progress
from yearclass.report.output.readable import Front, add_front

_SHEET_ROWS, _LONGEST_TEXT = 1_048_575, 32_767  # Excel's limits
_ROWS_AT_ONCE = 5000  # keeps memory flat
_CELLS_OF_A_HUGE_SHEET = 20_000_000  # may pass 2 GB, which needs a form of zip that some refuse
_FORMULA = re.compile(r"(?![-+]?[\d.]+$)\s*[-+=@]|[\t\r]")
_NEEDS_QUOTES = re.compile('[,"\r\n]')
# A workbook spells these as _xHHHH_: what XML forbids, and the start of text of that same form.
_NOT_FOR_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9a-fA-F]{4}_)")
_FLOATS = TypeAdapter(list[float], config=ConfigDict(ser_json_inf_nan="constants"))
_EMPTY_CELL = "/>"


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table. Text that a spreadsheet would run as a formula gets an apostrophe first."""
    lines = [",".join(_csv_field(str(name)) for name in table)]
    for columns in _batches(table, _csv_fields):
        lines += map(",".join, zip(*columns, strict=True))
    if table.shape[1] == 1:  # readers pass over a blank line
        lines = [line or '""' for line in lines]
    text = "\n".join([*lines, ""])
    # Without a byte order mark Excel takes UTF-8 for the system's code page.
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig", "replace"))


def _batches(
    table: pd.DataFrame, spell: Callable[[pd.Series], list[str]]
) -> Iterator[list[list[str]]]:
    """The table's columns as text, a batch of rows at a time."""
    for start in range(0, len(table), _ROWS_AT_ONCE):
        batch = table.iloc[start : start + _ROWS_AT_ONCE]
        yield [spell(column) for _, column in batch.items()]


def _comma_separated(values: list[float]) -> str:
    """The shortest digits that read back exactly, as `repr` gives but ten times sooner."""
    return _FLOATS.dump_json(values)[1:-1].decode()


def _csv_fields(column: pd.Series) -> list[str]:
    if column.dtype == np.float64:
        numbers = _comma_separated(column.tolist())
        return numbers.replace("NaN", "").replace("Infinity", "inf").split(",")
    if column.dtype.kind in "fM":  # pandas drops a date's midnight, and spurious digits
        return column.astype(str).where(column.notna(), "").tolist()
    return list(map(_csv_field, column.tolist()))


@lru_cache(maxsize=_ROWS_AT_ONCE, typed=True)
def _csv_field(value: Any) -> str:
    """Quoting each distinct value once, not by the csv module, halves the time for a table."""
    if isinstance(value, str):
        text = "'" + value if _FORMULA.match(value) else value
    else:
        text = "" if pd.isna(value) else str(value)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_workbook(
    tables: Mapping[str, pd.DataFrame],
    path: Path,
    progress: Progress | None = None,
    front: Front | None = None,
) -> None:
    """Write any `front`, then one sheet a table; one too long for a sheet goes on in the next."""
    sheets = []
    for name, table in tables.items():
        for part, start in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
            title = name[:31] if part == 1 else f"{name[:26]} ({part})"
            sheets.append((title, table.iloc[start : start + _SHEET_ROWS]))
    content, first = _with_headings_only(sheets, tables, front)
    rows_in = {f"xl/worksheets/sheet{n}.xml": table for n, (_, table) in enumerate(sheets, first)}
    with (
        zipfile.ZipFile(content) as headings,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book,
    ):
        members = headings.namelist()
        for done, member in enumerate(members, 1):
            rows = rows_in.get(member, pd.DataFrame())
            with book.open(member, "w", force_zip64=rows.size > _CELLS_OF_A_HUGE_SHEET) as file:
                if rows.size:
                    _write_sheet(headings.read(member).decode(), rows, file)
                else:
                    file.write(headings.read(member))
            if progress:
                progress("Writing the workbook", done, len(members))


def _with_headings_only(
    sheets: list[tuple[str, pd.DataFrame]], tables: Mapping[str, pd.DataFrame], front: Front | None
) -> tuple[io.BytesIO, int]:
    """Return the workbook, and the number of its first table's sheet.

    XlsxWriter makes it. Its writing of cells, one by one, is ten times too slow for the tables.
    """
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        # A fixed date keeps the same input giving the same bytes.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True, "bottom": 1})
        if front:
            add_front(book, front, {name: table.columns for name, table in tables.items()})
        first = len(book.worksheets()) + 1
        for title, table in sheets:
            sheet = book.add_worksheet(title)
            sheet.freeze_panes(1, 0)
            for column, (name, dtype) in enumerate(table.dtypes.items()):
                width = max(len(str(name)) + 2, 20 if dtype.kind == "O" else 11)
                sheet.set_column(column, column, width)
                sheet.write_string(0, column, str(name), bold)
    return content, first


def _write_sheet(with_headings: str, table: pd.DataFrame, file: IO[bytes]) -> None:
    """Write a sheet's XML, with the table's rows put in under its headings."""
    from xlsxwriter.utility import xl_col_to_name

    letters = [xl_col_to_name(column) for column in range(table.shape[1])]
    extent = f'<dimension ref="A1:{letters[-1]}{len(table) + 1}"/>'
    opening, end, closing = with_headings.partition("</sheetData>")
    file.write(re.sub("<dimension [^>]*>", extent, opening).encode())
    first = 2
    for columns in _batches(table, _cells):
        numbers = [f'{number}"' for number in range(first, first + len(columns[0]))]
        pieces: list[Iterable[str]] = [repeat('<row r="'), numbers, repeat(">")]
        for letter, cells in zip(letters, columns, strict=True):
            pieces += [repeat(f'<c r="{letter}'), numbers, cells]
        rows = map("".join, zip(*pieces, repeat("</row>"), strict=False))
        file.write("".join(rows).encode(errors="replace"))
        first += len(numbers)
    file.write((end + closing).encode())


def _cells(column: pd.Series) -> list[str]:
    """Each cell's XML, from after its address."""
    if column.dtype != np.float64:
        return list(map(_cell, column.tolist()))
    values = column.to_numpy()
    numbers = _comma_separated(np.where(np.isfinite(values), values, np.nan).tolist())
    cells = "><v>" + numbers.replace(",", "</v></c>,><v>") + "</v></c>"
    return cells.replace("><v>NaN</v></c>", _EMPTY_CELL).split(",")


@lru_cache(maxsize=_ROWS_AT_ONCE, typed=True)
def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return f' t="b"><v>{value:d}</v></c>'
    if isinstance(value, float | int):
        return f"><v>{value}</v></c>" if math.isfinite(value) else _EMPTY_CELL
    if pd.isna(value) or value == "":
        return _EMPTY_CELL
    text = escape(str(value)[:_LONGEST_TEXT], quote=False)
    text = _NOT_FOR_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
