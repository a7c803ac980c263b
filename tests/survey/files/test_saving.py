"""However a file was saved, it gives the same fish; past the limits it is refused."""

import datetime
import io
import zipfile
from importlib.resources import files

import numpy as np
import pandas as pd
import pytest

from yearclass.errors import InputError
from yearclass.survey import limits
from yearclass.survey.preview import headers_of, sheets_of
from yearclass.survey.read import read_survey
from yearclass.survey.side_table import read_side_table

EXAMPLE = pd.read_csv(io.BytesIO((files("yearclass.example") / "example_survey.csv").read_bytes()))
ROWS = [["Lake", "Species", "Length (mm)", "Weight (g)"], ["Léman", "LMB", 300, 370.5]]


def assert_same(survey, expected):
    for one, other in zip(survey.populations("lake"), expected.populations("lake"), strict=True):
        assert one.name == other.name
        pd.testing.assert_frame_equal(one.fish, other.fish)
        pd.testing.assert_frame_equal(one.samples, other.samples)


@pytest.mark.parametrize(
    "saving",
    [
        {"encoding": "utf-8-sig"},
        {"encoding": "utf-16", "sep": "\t"},
        {"encoding": "utf-16-be"},
        {"encoding": "cp1252", "sep": ";", "decimal": ","},
        {"lineterminator": "\r"},
        {"lineterminator": "\r\n", "quoting": 1, "na_rep": "NA"},
        {"sep": "|", "na_rep": "."},
    ],
    ids=str,
)
def test_example_survey_resaved_as_text(tmp_path, saving):
    table = EXAMPLE.replace({"Lake": {EXAMPLE.Lake[0]: "Lac Léman"}})
    table.to_csv(tmp_path / "fish.csv", index=False, **saving)
    assert_same(read_survey(tmp_path / "fish.csv"), read_survey(table))


def test_example_survey_resaved_as_a_workbook_with_real_dates(tmp_path):
    EXAMPLE.assign(Date=pd.to_datetime(EXAMPLE.Date)).to_excel(tmp_path / "a.xlsx", index=False)
    assert_same(read_survey(tmp_path / "a.xlsx"), read_survey(EXAMPLE))


@pytest.mark.parametrize("ending", ["xlsx", "xlsm", "xls", "ods"])
def test_workbook_formats(workbook, ending):
    path = workbook({"Notes": [["Spring survey"]], "Fish": ROWS}, f"fish.{ending}")
    (population,) = read_survey(path).populations("lake")
    assert (population.group, population.fish.weight[0]) == (("Léman",), 370.5)
    assert sheets_of(path) == ["Notes", "Fish"]
    assert headers_of(path, "fish") == ROWS[0]


def test_a_windows_line_added_to_a_utf8_file(tmp_path):
    line = "Léman été,300\n"
    (tmp_path / "a.csv").write_bytes(f"Lake,TL\n{line * 5}".encode() + line.encode("cp1252"))
    assert [len(p.fish) for p in read_survey(tmp_path / "a.csv").populations("lake")] == [6]


def test_encoding_can_be_given(write):
    path = write("Lake,TL\nŁebsko,300\n", encoding="cp1250")
    assert read_survey(path, encoding="cp1250").populations("lake")[0].group == ("Łebsko",)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nTL;Age\n300;2\n410;3\n",
        '"TL" "Age"\n"1" 300 2\n"2" 410 3\n',
        "TL,Age\n300,2,\n410,3,",
    ],
)
def test_dialects(read, text):
    assert read(text).fish[["length", "age"]].to_numpy().tolist() == [[300, 2], [410, 3]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("Species,TL\n", "no rows"),
        ("<html><table>", "Save the table"),
        ("LMB,300\nLMB,310\n", "column A, column B.*--column length="),
        ("Lake,Species,TL\nA,LMB,300\nB, North,LMB,400\n", "row 3 has more cells"),
        ('Species,TL\nLMB,300\n"LMB,310\nLMB,320\n', "row 3: a cell begins with a quotation"),
        ('Species,TL\nLMB,300\n",310\nLMB,320\n",330\n', "row 3: a cell begins with a quotation"),
        ("PK\x03\x04 broken", "damaged"),
    ],
)
def test_broken_files_are_refused_with_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_missing_file_folder_and_sheet(tmp_path, workbook):
    for source, message in ((tmp_path / "no.csv", "no file"), (tmp_path, "folder"), (3, "path")):
        with pytest.raises(InputError, match=message):
            read_survey(source)
    with pytest.raises(InputError, match="Its sheets are Fish"):
        read_survey(workbook({"Fish": ROWS}), sheet="Data")


@pytest.mark.parametrize("what", ["bytes", "rows", "columns", "cells"])
def test_text_past_a_limit_is_refused(read, monkeypatch, what):
    monkeypatch.setitem(limits.LIMITS, what, 1)
    with pytest.raises(InputError, match=f"{what}; the limit is 1"):
        read("TL,Age\n300,2\n310,3\n")


def test_workbook_that_unpacks_too_large_is_refused(workbook, monkeypatch):
    monkeypatch.setitem(limits.LIMITS, "bytes unpacked", 1000)
    with pytest.raises(InputError, match="bytes unpacked"):
        read_survey(workbook({"Fish": ROWS}))


def test_a_stray_cell_in_the_far_corner_is_refused_before_memory_is_taken(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active["A1"], book.active["ALL1048576"] = "TL", 1
    book.save(tmp_path / "far.xlsx")
    with pytest.raises(InputError, match="the limit is"):
        read_survey(tmp_path / "far.xlsx")


def test_rows_repeated_past_the_limit_in_an_ods_file(workbook, tmp_path):
    path = workbook({"Fish": ROWS}, "fish.ods")
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(tmp_path / "big.ods", "w") as target:
        repeated = b'<table:table-row table:number-rows-repeated="900000000"'
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<table:table-row", repeated))
    with pytest.raises(InputError, match="the limit is"):
        read_survey(tmp_path / "big.ods")


def test_formulas_are_not_run_and_names_stay_text(workbook, read):
    survey = read_survey(workbook({"Fish": [*ROWS, ["A", "LMB", 310, "=200*2"]]}))
    assert survey.fish.weight.count() == 1
    assert any("formulas" in note for note in survey.log.notes)
    names = ["=1+1", "<b>x</b>", "$x$", "../x"]
    survey = read("Lake,TL\n" + "".join(f"{name},300\n" for name in names), by="lake")
    assert {p.group_label for p in survey.populations()} == set(names)


def test_dataframes_of_any_type_are_read_and_left_unchanged():
    table = pd.DataFrame(
        {
            "species": pd.Categorical(["LMB", "lmb"]),
            "tl_in": np.array([14, 12.1], np.float32),
            "age": pd.array([3, None], "Int64"),
            "date": [datetime.datetime(2020, 5, 6, 21, 30), pd.NaT],
            "mature": [True, False],
        },
        index=pd.Index(["A", "B"], name="lake"),
    )
    before = table.copy()
    survey = read_survey(table)
    assert survey.fish.length.tolist() == [355.6, 307.34]
    assert (survey.fish.month[0], survey.fish.mature.tolist()) == (5, [1, 0])
    assert (survey.files, survey.grouping_columns[0]) == ((), "lake")
    pd.testing.assert_frame_equal(table, before)


def test_headers_can_be_listed_where_the_survey_is_refused(write):
    path = write("Spring survey\n\nThing,Bigness\nLMB,12\n")
    with pytest.raises(InputError, match="--column length="):
        read_survey(path)
    assert (headers_of(path), sheets_of(path)) == (["Thing", "Bigness"], [])


def test_side_table(write):
    table = read_side_table(
        write("River flow\n\nYear;Mean flow;Peak;Note\n2019;1,5;21.03.2019;wet\n2020;NA;;NA\n")
    )
    assert (table.find("flow", "mean_flow"), table.rows.tolist()) == ("Mean flow", [4, 5])
    np.testing.assert_array_equal(table.numbers("Mean flow"), [1.5, np.nan])
    assert table.dates("peak").astype(str).tolist() == ["2019-03-21", "NaT"]
    assert table.text("Note").tolist() == ["wet", ""]
    with pytest.raises(InputError, match=r"fish\.csv, row 4, column 'Note': 'wet' is not a number"):
        table.numbers("Note")
    with pytest.raises(InputError, match="day or the month first"):
        read_side_table(write("Date,Flow\n5/6/20,3\n")).dates("Date")
