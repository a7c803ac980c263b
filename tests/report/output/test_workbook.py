"""The CSV files and the workbook, read back by other programs' readers."""

import csv

import numpy as np
import openpyxl
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from yearclass.report.output import workbook

TEXTS = ["a, b", 'say "x"', "<r>&</r>", " two\nlines ", "=1+1", "Lac Écho", "{0}", "NaN", "_x0041_"]


@pytest.fixture
def table(monkeypatch):
    monkeypatch.setattr(workbook, "_ROWS_AT_ONCE", 4)
    numbers = [0.1, 1 / 3, -2.5e-300, 1e22, 1e-5, 7.0, np.nan, np.inf, -np.inf]
    return pd.DataFrame(
        {
            "text": TEXTS,
            "number": numbers,
            "count": pd.array([*range(8), None], dtype="Int64"),
            "flag": np.arange(9) % 2 == 0,
            "mixed": [1, True, 1.5, None, "", "x", 0, False, np.nan],
        }
    )


def test_a_csv_file_holds_what_pandas_would_write(table, tmp_path):
    workbook.write_csv(table, tmp_path / "ours.csv")
    table.replace({"text": {"=1+1": "'=1+1"}}).to_csv(tmp_path / "theirs.csv", index=False)
    ours, theirs = (pd.read_csv(tmp_path / name) for name in ("ours.csv", "theirs.csv"))
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-15, atol=0)


def test_a_sheet_keeps_every_value_and_its_type(table, tmp_path):
    workbook.write_workbook({"empty": table[:0], "all": table}, path := tmp_path / "book.xlsx")
    book = openpyxl.load_workbook(path)
    text, number, count, flag, mixed = book["all"].iter_cols(min_row=2)
    assert {cell.data_type for cell in text} == {"s"}
    assert [cell.value for cell in number] == [*table["number"][:6], None, None, None]
    assert [cell.value for cell in count] == [*range(8), None]
    assert [cell.value for cell in flag] == table["flag"].tolist()
    assert [cell.data_type for cell in mixed[:3]] == ["n", "b", "n"]
    assert book["all"].freeze_panes == "A2"
    assert list(book["empty"].values) == [tuple(table)]
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("all").to_python()
    assert [row[0] for row in rows] == ["text", *TEXTS]


def test_a_long_table_goes_on_in_the_next_sheet(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_SHEET_ROWS", 3)
    table = pd.DataFrame({"n": range(5), "bell": "\a"})
    workbook.write_workbook({"long": table}, path := tmp_path / "book.xlsx")
    sheets = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    assert {name: sheet["n"].tolist() for name, sheet in sheets.items()} == {
        "long": [0, 1, 2],
        "long (2)": [3, 4],
    }


@pytest.mark.parametrize("others", [{}, {"n": 1}])
def test_the_csv_module_reads_back_every_row_and_text(others, tmp_path):
    texts = ["", 'a,"b"', "a\rb", "a\r\nb", '"', " "]
    workbook.write_csv(pd.DataFrame({"x,y": texts} | others), path := tmp_path / "table.csv")
    with path.open(newline="") as file:
        assert [row[0] for row in csv.reader(file)] == ["x,y", *texts]
