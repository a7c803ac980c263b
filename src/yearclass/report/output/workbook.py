"""Result tables as CSV files and as one workbook."""

import datetime
import math
import re
from collections.abc import Mapping
from pathlib import Path

import pandas as pd

_SHEET_ROWS = 1_048_575
_FORMULA = re.compile(r"(?![-+]?[\d.]+$)\s*[-+=@]|[\t\r]")


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table. Text that a spreadsheet would run as a formula gets an apostrophe first."""
    table = table.copy(deep=False)
    for name in table.select_dtypes(exclude=["number", "bool", "datetime"]):
        risky = {
            text: _as_text(text) for text in table[name].unique() if _as_text(text) is not text
        }
        if risky:
            table[name] = table[name].astype(object).replace(risky)
    text = table.to_csv(index=False, header=[_as_text(str(c)) for c in table], lineterminator="\n")
    # Without a byte order mark Excel takes UTF-8 for the system's code page.
    path.write_bytes(text.encode("ascii" if text.isascii() else "utf-8-sig", "replace"))


def _as_text(value: object) -> object:
    return "'" + value if isinstance(value, str) and _FORMULA.match(value) else value


def write_workbook(tables: Mapping[str, pd.DataFrame], path: Path) -> None:
    """Write one sheet a table; a table too long for a sheet goes on in the next."""
    import xlsxwriter

    with xlsxwriter.Workbook(str(path), {"constant_memory": True}) as book:
        # A fixed date keeps the same input giving the same bytes.
        book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, table in tables.items():
            for part, start in enumerate(range(0, max(len(table), 1), _SHEET_ROWS), 1):
                sheet = book.add_worksheet(name[:31] if part == 1 else f"{name[:26]} ({part})")
                sheet.freeze_panes(1, 0)
                for column, header in enumerate(map(str, table.columns)):
                    is_text = table.dtypes.iloc[column].kind == "O"
                    sheet.set_column(column, column, max(len(header) + 2, 20 if is_text else 11))
                    sheet.write_string(0, column, header, bold)
                rows = table.iloc[start : start + _SHEET_ROWS].itertuples(index=False, name=None)
                for row, values in enumerate(rows, 1):
                    for column, value in enumerate(values):
                        if isinstance(value, bool):
                            sheet.write_boolean(row, column, value)
                        elif isinstance(value, float | int):
                            if math.isfinite(value):
                                sheet.write_number(row, column, value)
                        elif not pd.isna(value) and value != "":
                            sheet.write_string(row, column, str(value))
