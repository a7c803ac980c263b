"""The workbook's first sheets: a list of contents, then tables in the reader's words and units."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from yearclass.outputs.base import Column
from yearclass.outputs.registry import tables_named
from yearclass.report.output.display import Display

_NARROW, _WIDEST = 13, 70  # in characters; longer text wraps
_LINE_HEIGHT = 15  # points
_LONGEST_NAME = 31  # Excel's limit for a sheet
_RAW = "The sheets below are the tables folder: coded headers, in mm, g and kg, at full precision."


@dataclass(frozen=True)
class Sheet:
    """Rows of text, and of numbers in mm, g and kg. A column with nothing in it is left out.

    Excel ignores case, so `name` must differ by more than that from every table's.
    """

    name: str
    description: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Front:
    """What a workbook opens on."""

    title: str
    subtitle: str
    sheets: Sequence[Sheet]
    display: Display


def add_front(book: Any, front: Front, tables: Mapping[str, Collection[str]]) -> None:
    """Add the contents and the readable sheets to an empty XlsxWriter workbook.

    `tables` gives the columns of each table that will follow, by its name.
    """

    @cache
    def style(**settings: Any) -> Any:
        return book.add_format({"valign": "top", **settings})

    sheets = [sheet for sheet in front.sheets if sheet.rows]
    contents = book.add_worksheet("Contents")
    contents.set_column(0, 0, 32)
    contents.set_column(1, 1, 110)
    contents.write_string(0, 0, front.title, style(bold=True, font_size=14))
    contents.write_string(1, 0, front.subtitle)
    entries = [(sheet.name, sheet.description) for sheet in sheets]
    entries += [("", ""), ("", _RAW)] if sheets else [("", _RAW)]
    entries += [(name[:_LONGEST_NAME], _description(name, tables[name])) for name in tables]
    for row, (name, description) in enumerate(entries, 3):
        if name:
            contents.write_url(row, 0, f"internal:'{name}'!A1", string=name)
            contents.write_string(row, 1, description, style(text_wrap=True))
        else:
            contents.write_string(row, 0, description, style(bold=True))
    for sheet in sheets:
        _write(book.add_worksheet(sheet.name), sheet, front.display, style)


def _description(name: str, columns: Collection[str]) -> str:
    """Of two commands' tables of one name, the one that declares more of these columns is meant."""
    declared = tables_named(name)
    declared.sort(key=lambda table: -sum(column in table.columns for column in columns))
    return declared[0].description if declared else ""


def _write(page: Any, sheet: Sheet, display: Display, style: Any) -> None:
    shown = []
    for column, values in zip(sheet.columns, zip(*sheet.rows, strict=True), strict=True):
        if column.kind == "text":
            cells = [display.say(value) or None for value in values]
            width = min(max(_NARROW, *(len(cell or "") + 2 for cell in cells)), _WIDEST)
            look = style(text_wrap=True)
        else:
            cells = [display.convert(v, column.kind) if math.isfinite(v) else None for v in values]
            width, look = _NARROW, style(num_format=_number_format(column, display))
        if any(cell is not None for cell in cells):
            shown.append((display.label(column.label, column.kind), width, look, cells))
    labels, widths, looks, columns = zip(*shown, strict=True)
    page.freeze_panes(1, 0)
    page.autofilter(0, 0, len(sheet.rows), len(labels) - 1)
    page.set_row(0, 4 * _LINE_HEIGHT)
    heading = style(bold=True, text_wrap=True, bottom=1, bg_color="#E6F1F8")
    for position, (label, width) in enumerate(zip(labels, widths, strict=True)):
        page.set_column(position, position, width)
        page.write_string(0, position, label, heading)
    for row, values in enumerate(zip(*columns, strict=True), 1):
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        if longest > _WIDEST:  # not every program fits a row to its wrapped text
            page.set_row(row, _LINE_HEIGHT * (longest // _WIDEST + 2))
        for position, value in enumerate(values):
            if isinstance(value, str):
                page.write_string(row, position, value, looks[position])
            elif value is not None:
                page.write_number(row, position, value, looks[position])


def _number_format(column: Column, display: Display) -> str:
    """The digits that the report shows; the cell keeps them all."""
    if column.kind == "percent":
        return "0%"
    decimals = display.cell(1000.0, column).partition(".")[2]
    return "#,##0" + ("." + "0" * len(decimals) if decimals else "")
