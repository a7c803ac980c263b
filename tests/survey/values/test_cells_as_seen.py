"""Cells mean what the person saw, and an unknown is not a zero."""

import shutil
import zipfile

import openpyxl
import pytest

from yearclass.errors import InputError
from yearclass.options.reading import ReadOptions
from yearclass.survey.read import read_survey
from yearclass.survey.side_table import read_side_table


@pytest.mark.parametrize(
    ("header", "cells", "hours"),
    [
        ("Effort (mm:ss)", ["15:00:00", "0:30:00", "12:30:00"], [0.25, 0.5, 12.5 / 60]),
        ("Effort (min)", ["0:30:00", "1:00:00", "1:15:00"], [0.5, 1, 1.25]),
        ("Effort (hh:mm:ss)", ["15:00:00", "16:00:00", "0:30:00"], [15, 16, 0.5]),
        ("Soak time", ["18:30:00", "20:00:00", "22:00:00"], [18.5, 20, 22]),
    ],
)
def test_clock_times(read, header, cells, hours):
    rows = "".join(f"{site},{cell},Walleye,300\n" for site, cell in enumerate(cells))
    survey = read(f"Site,{header},Species,TL (mm)\n{rows}")
    assert survey.populations()[0].samples.effort.tolist() == pytest.approx(hours)


def test_hours_of_shocking_with_no_unit_are_asked_about(read):
    with pytest.raises(InputError, match="--effort-unit min"):
        read("Site,Shock time,Species,TL (mm)\n1,15:00:00,Walleye,300\n")


@pytest.mark.parametrize(
    ("cells", "years", "codes"),
    [
        (["41524", "42224"], [2024, 2024], []),
        (["51423", "101523"], [2023, 2023], []),
        (["190531", "190601"], [2019, 2019], []),
        (["45426", "45427"], [2024, 2024], []),
        (["41524", "41524"], [2013, 2013], ["day_number_or_date"]),
        (["2042-05-14", "2042-05-14"], [2042, 2042], ["future_dates"]),
    ],
)
def test_dates_in_digits(read, cells, years, codes):
    order = {"date_order": "ymd"} if cells[0] == "190531" else {}
    survey = read("Date,Species,TL (mm)\n" + "".join(f"{c},Walleye,300\n" for c in cells), **order)
    assert survey.fish.year.tolist() == years
    assert [note.code for note in survey.log.warnings] == codes


@pytest.mark.parametrize(
    "header", ["TL (tenths)", "Length (0.1 in)", "TL_tenths", "Length (1/10 inch)"]
)
def test_a_header_can_name_tenths_of_inches(read, header):
    assert read(f"Species,{header}\nLMB,125\n").fish.length.tolist() == [317.5]


def test_one_sheet_does_not_lend_another_a_different_unit(workbook):
    sheets = {
        "A": [["Species", "TL (mm)"], *(["LMB", n] for n in range(100, 200, 10))],
        "B": [["Species", "TL"], *(["LMB", n + 0.5] for n in range(10, 20))],
    }
    with pytest.raises(InputError, match=r"\[B\].*cm or in"):
        read_survey(workbook(sheets))


def test_a_merged_count_or_weight_is_not_repeated(workbook):
    rows = [["Species", "TL (mm)", "Weight (g)", "Count"], ["Walleye", 300, 750, 10]]
    rows += [[None, 310], [None, 320], ["Walleye", 400, 600, 1]]
    path = workbook({"Fish": rows})
    book = openpyxl.load_workbook(path)
    for column in "ACD":
        book.active.merge_cells(f"{column}2:{column}4")
    book.save(path)
    survey = read_survey(path)
    assert survey.fish["count"].tolist() == [1, 1, 1, 7, 1]
    assert survey.fish.weight.dropna().tolist() == [600]
    assert survey.log.rows.set_index("outcome").rows.to_dict() == {"read": 4, "used": 4}


def test_merged_cells_of_an_ods_file(workbook, tmp_path):
    rows = [["Age", "TL (mm)"], [7, 300], [None, 310], [None, 320], [8, 400]]
    plain = shutil.move(workbook({"Fish": rows}, "fish.ods"), tmp_path / "plain.ods")
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(tmp_path / "fish.ods", "w") as merged:
        for name in source.namelist():
            span = b'office:value="7" table:number-rows-spanned="2"'
            merged.writestr(name, source.read(name).replace(b'office:value="7"', span))
    assert read_survey(tmp_path / "fish.ods").fish.age.fillna(-1).tolist() == [7, 7, -1, 8]


def test_an_unknown_count_costs_only_its_own_species_the_sample(read):
    text = "Net,Net nights,Walleye,Bluegill\n1,1,4,\n2,1,?,6\n3,1,0,3\n"
    bluegill, walleye = read(text).populations()
    assert (bluegill.samples.effort.count(), walleye.samples.effort.count()) == (3, 2)


def test_a_count_in_words_is_not_one_fish(read):
    text = "Net,Net nights,Species,TL (mm),Count\n1,1,Bluegill,90,1\n2,1,Bluegill,,many\n"
    (bluegill,) = read(text + "3,1,Bluegill,,4\n").populations()
    assert (bluegill.fish["count"].sum(), bluegill.samples.effort.count()) == (5, 2)


def test_an_age_with_a_gap_is_left_out_of_its_own_group(read):
    survey = read("Age,2020,2021\n2,50,40\n3,NA,20\n4,0,9\n5,4,3\n")
    assert set(survey.populations()[0].fish.age) == {2, 4, 5}
    assert [set(p.fish.age) for p in survey.populations("year")] == [{2, 4, 5}, {2, 3, 4, 5}]


def test_plus_groups_and_rates_are_marked(read):
    (rates,) = read("Age,Catch per net\n2,9\n3,5\n4,3\n5+,4\n").populations()
    assert rates.fish.is_plus.tolist() == [False, False, False, True]
    assert rates.fish.is_rate.all()
    assert not read("Age,Catch\n2,9\n3,5\n").populations()[0].fish.is_rate.any()


@pytest.mark.parametrize("encoding", ["cp1250", "utf-8"])
def test_a_side_file_is_read_as_the_survey_is(write, encoding):
    options = ReadOptions.parse(
        {"encoding": "cp1250", "decimal_mark": "comma", "date_order": "dmy"}
    )
    path = write("Lake;Date;Flow\nŁąka;5/6/2020;1,250\n", encoding=encoding)
    table = read_side_table(path, reading=options)
    found = table.text("Lake")[0], str(table.dates("Date")[0]), table.numbers("Flow")[0]
    assert found == ("Łąka", "2020-06-05", 1.25)
