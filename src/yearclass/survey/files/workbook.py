"""Workbooks (.xlsx, .xlsm, .xlsb, .xls, .ods). Only stored values are read; nothing is run."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import Cells, Grid, listed, name_key
from yearclass.survey.limits import check_limit, check_shape

_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,7})(\d{1,12})["']""")
_UNCALCULATED = re.compile(rb"</f>(?:<v ?/>|<v></v>)?</c>")
_ODS_PART = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)(\s[^>]*)?>")
_ODS_SPAN = re.compile(rb"""rows-spanned\s*=\s*["'](\d{1,9})""")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["'](\d{1,15})""")
_CHUNK_BYTES = 1 << 22  # A sheet's XML may be gigabytes, so it is searched 4 MB at a time.
_LONGEST_TAG = 4096  # bytes; a longer run with no ">" is a cell's text, which is not needed


def is_workbook(data: bytes) -> bool:
    """Tell a workbook by its first bytes, whatever the file is called."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheet_names(name: str, data: bytes) -> list[str]:
    """Return the names of the worksheets."""
    with _opened(name, data) as (book, _):
        return list(_worksheets(book))


def read_workbook(
    name: str, data: bytes, sheets: Sequence[str], rows: int | None = None
) -> list[Grid]:
    """Return the named sheets, or else all that are not hidden."""
    with _opened(name, data) as (book, notes):
        is_visible = _worksheets(book)
        check_limit(name, "sheets", len(is_visible))
        chosen = list(dict.fromkeys(find_sheet(name, sheet, list(is_visible)) for sheet in sheets))
        if not chosen:
            chosen = [sheet for sheet, visible in is_visible.items() if visible]
            hidden = [sheet for sheet in is_visible if sheet not in chosen]
            if hidden:
                notes.append(
                    Note.remark(
                        "hidden_sheets",
                        "{file}: hidden sheets ({hidden}) are read only by {--sheet}.",
                        file=name,
                        hidden=listed(hidden),
                    )
                )
        grids = []
        for title in chosen:
            sheet = book.get_sheet_by_name(title)
            last_row, last_column = sheet.end or (0, 0)
            _check_extent(name, last_row + 1, last_column + 1)
            values = sheet.to_python(skip_empty_area=False, nrows=rows) if sheet.end else []
            table = np.array(values, dtype=object)
            columns = [Cells.of(column) for column in table.T] if table.ndim == 2 else []
            ranges = sheet.merged_cell_ranges
            if ranges is None:  # The reader finds them only in Excel's formats.
                merged = _ods_merged(data, list(is_visible).index(title))
            else:
                merged = [(left, top, end) for (top, left), (end, _) in ranges if end > top]
            grids.append(Grid(name, columns, sheet=title, notes=notes, merged=merged))
        return grids


def find_sheet(name: str, wanted: str, sheets: list[str]) -> str:
    """Return the sheet that a name means, whatever its case and spacing."""
    matches = [s for s in sheets if s == wanted] or [
        s for s in sheets if name_key(s) == name_key(wanted)
    ]
    if not matches:
        raise InputError(f"{name} has no sheet '{wanted}'. Its sheets are {listed(sheets, 30)}.")
    return matches[0]


def _worksheets(book: Any) -> dict[str, bool]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    return {
        sheet.name: sheet.visible == SheetVisibleEnum.Visible
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    }


@contextmanager
def _opened(name: str, data: bytes) -> Iterator[tuple[Any, list[str]]]:
    from python_calamine import CalamineWorkbook

    try:
        notes = _inspect_archive(name, data) if data.startswith(b"PK") else []
        yield CalamineWorkbook.from_filelike(io.BytesIO(data)), notes
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # A panic in the Rust reader is not an Exception.
        raise InputError(
            f"{name} could not be opened as a workbook; it may be damaged or have a password. "
            "Open it in a spreadsheet and save it again as .xlsx or CSV."
        ) from error


def _inspect_archive(name: str, data: bytes) -> list[str]:
    """Check sizes first: the reader fills the whole rectangle out to a sheet's furthest cell."""
    has_uncalculated = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_limit(name, "bytes unpacked", sum(part.file_size for part in archive.infolist()))
        for part in archive.namelist():
            if part == "content.xml":
                _check_ods(name, _chunks(archive, part))
            elif part.lower().endswith(".xml") and "sheet" in part.lower():
                rows = columns = 0
                for chunk in _chunks(archive, part):
                    has_uncalculated |= bool(_UNCALCULATED.search(chunk))
                    # A cell that is only formatted closes at once, and takes no room.
                    cells = _CELL.findall(re.sub(rb"<c [^>]*/>", b"", chunk))
                    letters = {cell[0].upper() for cell in cells}
                    columns = max([columns, *map(_column_number, letters)])
                    rows = max([rows, *map(int, {cell[1] for cell in cells})])
                    _check_extent(name, rows, columns)
    if has_uncalculated:
        return [
            Note.remark(
                "uncalculated_formulas",
                "{file}: formulas saved without a result are read as blank cells.",
                file=name,
            )
        ]
    return []


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Yield an XML part in pieces that end between tags."""
    rest = b""
    with archive.open(part) as stream:
        while block := stream.read(_CHUNK_BYTES):
            whole, mark, rest = (rest + block).rpartition(b">")
            rest = rest[-_LONGEST_TAG:]
            yield whole + mark


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _ods_cells(chunks: Iterator[bytes]) -> Iterator[tuple[int, int, int, bytes]]:
    """Yield the sheet, row, column (each from 1) and attributes of each cell with a value."""
    sheet = row = column = 0
    for chunk in chunks:
        for match in _ODS_PART.finditer(chunk):
            tag, attributes = match[1], match[2] or b""
            repeated = _ODS_REPEAT.search(attributes)
            repeat = int(repeated[1]) if repeated else 1
            if tag == b"table":
                sheet, row = sheet + 1, 0
            elif tag == b"table-row":
                row, column = row + repeat, 0
            else:
                column += repeat
                if b"value" in attributes:
                    yield sheet, row, column, attributes


def _check_ods(name: str, chunks: Iterator[bytes]) -> None:
    widest: dict[int, int] = {}
    for sheet, row, column, _ in _ods_cells(chunks):
        widest[sheet] = max(widest.get(sheet, 0), column)
        _check_extent(name, row, widest[sheet])


def _ods_merged(data: bytes, position: int) -> list[tuple[int, int, int]]:
    if not data.startswith(b"PK"):
        return []
    merged = []
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "content.xml" not in archive.namelist():
            return []
        for sheet, row, column, attributes in _ods_cells(_chunks(archive, "content.xml")):
            span = _ODS_SPAN.search(attributes)
            if sheet == position + 1 and span and int(span[1]) > 1:
                merged.append((column - 1, row - 1, row + int(span[1]) - 2))
    return merged


def _check_extent(name: str, rows: int, columns: int) -> None:
    check_shape(name, rows, columns)
    check_limit(name, "cells in one sheet", rows * columns)
