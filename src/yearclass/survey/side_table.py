"""Small tables that go with a survey: angler trips, covariates, tag returns, standards."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from yearclass.arrays import Bools, Floats, Ints
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, listed
from yearclass.survey.columns.merged import is_text, repeat_merged
from yearclass.survey.files.sources import Source, file_bytes, open_grids
from yearclass.survey.files.text_file import is_utf8
from yearclass.survey.layout.find_table import find_tables
from yearclass.survey.parsing.dates import Dates, possible_orders, read_dates, with_separators
from yearclass.survey.parsing.numbers import BLANK, read_numbers
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import meaning_of


@dataclass(frozen=True)
class SideTable:
    """A table whose columns are asked for by header."""

    _table: Table
    _date_order: str | None = None

    @property
    def name(self) -> str:
        """What to call the table in a message."""
        return self._table.name

    @property
    def headers(self) -> list[str]:
        """The headers, in order."""
        return list(self._table.columns)

    @property
    def rows(self) -> Ints:
        """Each row's number as a spreadsheet shows it."""
        return self._table.rows

    def find(self, *candidate_headers: str) -> str | None:
        """Return the header of the first candidate present, whatever its case and punctuation."""
        return self._table.find(*candidate_headers)

    def text(self, header: str) -> NDArray[np.object_]:
        """Return a column as trimmed text; empty where missing."""
        cells = self._cells(header)
        return np.where(cells.filled, cells.array(), "")

    def numbers(self, header: str) -> Floats:
        """Return a column of numbers; NaN where missing."""
        numbers = read_numbers(self._table, self._header(header))
        self._refuse(header, numbers.kinds > BLANK, "is not a number. Mend it or leave it blank")
        return numbers.values

    def dates(self, header: str, order: str | None = None) -> Dates:
        """Return a column of dates; NaT where missing. `order` replaces the survey's own."""
        cells, order = self._cells(header), order or self._date_order
        cells = with_separators(cells, order)
        orders = [order] if order else possible_orders(cells.tally())
        dates, other = read_dates(cells, orders[0]), read_dates(cells, orders[-1])
        self._refuse(header, np.isnat(dates) & cells.filled, "is not a date. Write 2024-05-31")
        two_ways = Note.problem(
            "date_order_open",
            "could have the day or the month first. Write dates like 2024-05-31, or give "
            "{--date-order}",
        )
        self._refuse(header, (dates != other) & cells.filled, two_ways)
        return dates

    def _header(self, header: str) -> str:
        found = self.find(header)
        if found is None:
            raise InputError(
                f"{self.name} has no column '{header}'. Its columns: {listed(self.headers, 30)}."
            )
        return found

    def _cells(self, header: str) -> Cells:
        return self._table.columns[self._header(header)]

    def _refuse(self, header: str, is_bad: Bools, problem: str) -> None:
        if is_bad.any():
            row = int(np.argmax(is_bad))
            place = self._table.place(row, self._header(header))
            raise InputError(
                Note.problem(
                    "side_file_cell",
                    "{place}: '{cell}' {problem}.",
                    place=place,
                    cell=self._cells(header)[row],
                    problem=problem,
                )
            )


def read_side_table(
    path: Source,
    sheet: str | None = None,
    *,
    reading: ReadOptions | None = None,
) -> SideTable:
    """Read a CSV file, a DataFrame, or a sheet (by default the longest) of a workbook.

    `reading` is the survey's options, whose encoding, decimal mark and date order apply here too.
    """
    reading = reading or ReadOptions.parse({})
    table = longest_table(path, sheet, reading.encoding)
    table = replace(table, decimal_mark=reading.decimal_mark)
    return SideTable(table, reading.date_order)


def longest_table(
    path: Source, sheet: str | None, encoding: str | None, *, may_be_empty: bool = False
) -> Table:
    """Return the table of a file, or the longest of a workbook."""
    name = "DataFrame" if isinstance(path, pd.DataFrame) else Path(path).name
    if encoding and not isinstance(path, pd.DataFrame) and is_utf8(file_bytes(Path(path))):
        encoding = None  # A side file is often newer than the survey, and saved another way.
    grids = open_grids(path, name, [sheet] if sheet else [], encoding)
    tables = [
        table
        for grid in grids
        for table in find_tables(grid, f"{name} [{grid.sheet}]" if len(grids) > 1 else name)
    ]
    if not (tables if may_be_empty else any(map(len, tables))):
        raise InputError(f"{name} has no rows under its header.")
    table = max(tables, key=len)
    return repeat_merged(table, [header for header in table.merged if _is_label(table, header)])


def _is_label(table: Table, header: str) -> bool:
    """Tell a column whose merged cells hold for each row, from an amount that the rows share."""
    meaning = meaning_of(header)
    return meaning.role not in ("count", "weight") if meaning else is_text(table, header)
