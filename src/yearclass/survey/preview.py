"""A first look at a file, which works even where the survey cannot yet be read."""

from collections.abc import Sequence
from pathlib import Path

from yearclass.options.base import as_list
from yearclass.survey.files.sources import file_bytes, open_grids
from yearclass.survey.files.workbook import is_workbook, sheet_names
from yearclass.survey.layout.find_table import find_tables
from yearclass.survey.vocabulary import meaning_of

_ROWS = 1000


def sheets_of(path: str | Path) -> list[str]:
    """Return the names of a workbook's sheets; none for a text file."""
    data = file_bytes(Path(path))
    return sheet_names(Path(path).name, data) if is_workbook(data) else []


def headers_of(path: str | Path, sheet: str | Sequence[str] | None = None) -> list[str]:
    """Return the headers of a file or sheet; without `sheet`, of all, the likeliest first."""
    name = Path(path).name
    grids = open_grids(path, name, as_list(sheet or None), rows=_ROWS)
    tables = [table for grid in grids for table in find_tables(grid, name)]
    tables.sort(key=lambda table: -sum(bool(meaning_of(header)) for header in table.columns))
    return list(dict.fromkeys(header for table in tables for header in table.columns))
