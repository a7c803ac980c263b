"""Tables laid out for people give the same fish as plain ones."""

import datetime

import numpy as np
import pytest

from yearclass.errors import InputError
from yearclass.survey.read import read_survey

BODY = "LMB,300,370\nLMB,400,950\n"
HEADER = "Species,Length (mm),Weight (g)\n"


def totals(survey, by=None):
    return {p.name: p.fish["count"].sum() for p in survey.populations(by)}


@pytest.mark.parametrize(
    "text",
    [
        "Spring survey,,\nCrew:,AB,\n,,\n" + HEADER + BODY,
        "# exported 2024-01-05\n" + HEADER + BODY,
        "Species,Length,Weight\n,(cm),kg\nLMB,30,0.37\nLMB,40,0.95\n",
        "Fish,Total,Body\nSpecies,Length,Weight\n" + BODY,
        ",Length,,Weight\nSpecies,mm,in,g\nLMB,300,11.8,370\nLMB,400,15.7,950\n",
        ",Species,,TL,Wt\n,LMB,,300,370\n\n,,,,\n,LMB,,400,950\n",
        HEADER + BODY + "Mean,350,660\nN,2,2\nSD,70,410\n",
        HEADER + BODY + ",,\nTotal,,1320\nWeights by spring scale,,\n",
        HEADER + "LMB,300,370\nLMB Total,,370\n" + HEADER + "LMB,400,950\n",
        HEADER + BODY + "\nSpecies,Count,Mean length\nLMB,2,350\n",
        HEADER + "LMB,300,370\n\nWeight (kg),Species,Length (cm)\n0.95,LMB,40\n",
        "Species,TL,Wt,,Species,N,Mean TL\nLMB,300,370,,LMB,2,350\nLMB,400,950,,,,\n",
        "Species,TL,Wt,,Species,TL,Wt\nLMB,300,370,,LMB,400,950\n",
        "Species,TL,Wt,\nLMB,300,370,\nLMB,400,950,\nLMB,350,660,Mean\n",
        "Species,TL,Wt\nLMB,300,370\nditto,400,950\n",
    ],
)
def test_layout_gives_the_same_two_fish(read, text):
    fish = read(text).fish
    assert fish[["length", "weight"]].to_numpy().tolist() == [[300, 370], [400, 950]]
    assert set(fish.species) == {"Largemouth Bass"}


def test_rows_are_numbered_as_on_screen_and_all_accounted_for(read):
    log = read("Title\n\n" + HEADER + "LMB,300,370\n\nLMB,75?,5\n,200,100\nMean,190,\n").log
    assert log.suspects[["row", "value"]].to_numpy().tolist() == [[6, "75?"], [7, ""]]
    assert dict(zip(log.rows.outcome, log.rows.rows, strict=True)) == {
        "read": 5,
        "used": 2,
        "left out: no species": 1,
        "left out: blank row": 1,
        "left out: total or summary row": 1,
    }


def test_sites_named_like_statistics_are_data(read):
    survey = read("Site,Species,TL (mm)\nSE,LMB,300\nSum,LMB,310\nW,LMB,320\nN,LMB,330\n")
    assert len(survey.fish) == 4


def test_header_row_and_columns_can_be_given(read):
    survey = read("TL,Age\nx,y\n300,2\n", header_row=2, columns={"length": "x", "age": "Y"})
    assert survey.fish[["length", "age"]].to_numpy().tolist() == [[300, 2]]


def test_field_workbook_with_a_sheet_for_each_lake(workbook):
    sheets = {
        "README": [["Field", "Meaning"], ["Species", "a code"], ["Length", "total length"]],
        "Codes": [["Code", "Common name"], ["W12", "Largemouth Bass"], ["W09", "Bluegill"]],
        "Clear": [
            ["Spring electrofishing"],
            ["Date", "Run", "Shock time", "Species", "Total", "Weight"],
            [None, None, "(sec)", None, "Length (in)", "(lb)"],
            [datetime.date(2021, 5, 4), 1, 900, "W12", 14, 1.5],
            [None, None, None, "W09", 7, 0.3],
            [None, 2, 720, "w12 ", "15 1/2", 2.1],
            [None, None, None, "W12", 9, 0],
            [None, 3, 900, "No fish"],
            [],
            ["Mean", None, None, None, 11.4, 1.3],
        ],
        "Mud": [["Date", "Run", "Effort (min)", "Spp.", "TL mm"], [44320, 1, 15, "LMB", 356]],
        "Summary": [["Species", "N", "Mean length"], ["LMB", 4, 320]],
    }
    survey = read_survey(workbook(sheets))
    _, clear, mud = survey.populations("sheet")
    assert clear.fish.length.tolist() == [355.6, 393.7, 228.6]
    assert clear.fish["sample"].tolist() == [0, 1, 1]
    assert clear.samples.effort.tolist() == pytest.approx([0.25, 0.2, 0.25])
    assert (clear.length_unit, mud.length_unit, mud.fish.year[0]) == ("in", "mm", 2021)
    assert len(survey.populations()[1].samples) == 4
    assert "--by sheet" in survey.log.warnings[0]
    assert len(read_survey(workbook(sheets), sheet="mud").fish) == 1


def test_sheets_named_for_years_or_species(workbook):
    rows = [["Site", "Minutes", "TL (mm)"], [1, 10, 300], [2, 10, 310]]
    years = read_survey(workbook({"2019": rows, "Fall 2020": rows}))
    assert [p.group for p in years.populations("year")] == [("2019",), ("2020",)]
    bluegill = [rows[0], [1, 10, 150], [3, 10, 160]]
    species = read_survey(workbook({"LMB": rows, "Bluegill": bluegill})).populations()
    assert [(p.species, len(p.samples)) for p in species] == [
        ("Bluegill", 3),
        ("Largemouth Bass", 3),
    ]


def test_sheets_of_samples_fish_and_ages(workbook):
    sheets = {
        "Samples": [["SampleID", "Lake", "Effort (h)"], [1, "A", 1], [2, "A", 2], [3, "B", 3]],
        "Fish": [["SampleID", "Species", "TL (mm)"], [1, "LMB", 300], [3, "LMB", 250]],
        "Ages": [["Lake", "Species", "TL (mm)", "Age"], ["A", "LMB", 305, 3]],
    }
    path = workbook(sheets)
    for options in ({}, {"ages_sheet": "ages", "effort_sheet": "samples"}, {"ages": path}):
        first, second = read_survey(path, by="lake", **options).populations()
        assert (first.samples.effort.tolist(), second.samples.effort.tolist()) == ([1, 2], [3])
        assert first.fish.in_catch.tolist() == [True, False]


def test_catch_totals_include_the_measured_fish(workbook):
    catch = [["Net", "Hours", "Species", "Count"], [1, 2, "LMB", 10], [2, 2, "LMB", 1]]
    lengths = [["Net", "Species", "TL (mm)"], [1, "LMB", 300], [1, "LMB", 310], [2, "LMB", 320]]
    (bass,) = read_survey(workbook({"Catch": catch, "Lengths": lengths})).populations()
    assert np.bincount(bass.fish["sample"], bass.fish["count"]).tolist() == [10, 1]
    assert bass.samples.effort.tolist() == [2, 2]


def test_several_files_and_a_copy_among_them(write):
    def lake(name, start):
        return write("Site,TL\n" + "".join(f"1,{start + i}\n" for i in range(12)), name)

    survey = read_survey([lake("Pool 13.csv", 300), lake("Pool 4.csv", 400)])
    assert [p.group for p in survey.populations("file")] == [("Pool 4",), ("Pool 13",)]
    assert len(survey.populations()[0].samples) == 2
    with pytest.raises(InputError, match="counted twice"):
        read_survey([lake("a.csv", 300), lake("a copy.csv", 300)])


def test_tallies_by_length_bin(read):
    wide = read(
        "Length Group (mm),LMB,Bluegill,Total\n100-149,3,20,23\n150-199,5,,5\nTotal,8,20,28"
    )
    assert totals(wide) == {"Bluegill": 20, "Largemouth Bass": 8}
    assert wide.populations()[1].fish.length.tolist() == [124.5, 174.5]
    text = "Station,Species,3,4,5,Total\n1,BG,2,5,,7\n2,BG,,,,0\n"
    with pytest.raises(InputError, match="--tally-by"):
        read(text)
    (bluegill,) = read(text, tally_by="length", length_unit="in").populations()
    assert bluegill.fish[["length", "count"]].to_numpy().tolist() == [[76.2, 2], [101.6, 5]]
    assert len(bluegill.samples) == 2


def test_an_age_length_key_is_read_as_aged_fish(read):
    survey = read("Length (mm),Age 1,Age 2,Age 3\n100,5,,\n150,3,2,\n200,,6,1\n250,,,4\n")
    assert survey.fish.groupby("age")["count"].sum().tolist() == [8, 8, 5]
    assert survey.log.suspects.empty


def test_a_column_of_lengths_for_each_species(read):
    assert totals(read("LMB,Walleye\n300,450\n410,380\n255,\n")) == {
        "Largemouth Bass": 3,
        "Walleye": 2,
    }


@pytest.mark.parametrize(
    "text",
    [
        "year,age,catch\n2019,1,50\n2019,2,0\n2019,3,8\n2020,1,10\n2020,2,35\n2020,3,20\n",
        "Year,Age 1,Age 2,Age 3\n2019,50,,8\n2020,10,35,20\n",
        "Age,2019,2020\n1,50,10\n2,0,35\n3,8,20\n",
    ],
)
def test_catch_at_age_keeps_its_empty_year_classes(read, text):
    fish = read(text, by="year").populations()[0].fish
    assert fish[["age", "count"]].to_numpy().tolist() == [[1, 50], [2, 0], [3, 8]]


def test_catch_at_age_as_rates_with_a_plus_group(read):
    survey = read("Age,CPUE\n1,4.5\n2,2.25\n3+,1.5\n")
    assert survey.fish["count"].tolist() == [4.5, 2.25, 1.5]
    assert survey.populations()[0].fish["is_plus"].tolist() == [False, False, True]
    assert any("'3+' (1 row) was read as 3 and older" in note for note in survey.log.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Fish,TL,Age,anu1,anu2,radcap\n1,350,2,1,3,4\n2,150,1,2,,2.5\n3,80,,,,\n",
        "Fish,TL,Age,1st,2nd,Edge\n1,350,2+,1,3,4\n2,150,I,2,,2.5\n3,80,R,R,,\n",
        "Fish,TL,Age,R1,R2,R3,Rc\n1,350,2,1,3,4,4\n2,150,1,2,2.5,0,2.5\n3,80,,,,,\n",
        "Fish,TL,Age,inc1,inc2,inc3\n1,350,2,1,2,1\n2,150,1,2,0.5,\n3,80,,,,\n",
        "Fish,TL,inc1,inc2,Edge\n1,350,1,2,1\n2,150,2,,0.5\n3,80,,,\n",
        "Fish,TL,Age,Annulus,Radius,Edge\n1,350,2,2,3,4\n2,150,1,1,2,2.5\n1,350,2,1,1,4\n3,80,,,,\n",
        "Fish,TL,Age,Annulus,Increment\n1,350,2,1,1\n1,350,2,2,2\n1,350,2,3,1\n"
        "2,150,1,1,2\n2,150,1,2,0.5\n3,80,,,\n",
    ],
)
def test_radii_and_increments_wide_or_long(read, text):
    (population,) = read(text, length_unit="mm").populations()
    np.testing.assert_array_equal(population.radii, [[1, 3], [2, np.nan], [np.nan, np.nan]])
    np.testing.assert_array_equal(population.edge, [4, 2.5, np.nan])
    np.testing.assert_array_equal(population.fish.age, [2, 1, np.nan])


def test_radii_that_fall_are_refused_until_named_as_increments(read):
    text = "TL,Age,anu1,anu2,anu3,radcap\n" + "350,3,3,2,1,7\n" * 3
    with pytest.raises(InputError, match=r"increments=anu1\.\.anu3"):
        read(text)
    (population,) = read(text, columns={"increments": "anu1..anu3"}).populations()
    assert population.radii[0].tolist() == [3, 5, 6]


@pytest.mark.parametrize(
    "text",
    [
        "Reader A,Reader B\n3,4\n5,5\n",
        "otolith,scale\n3,4\n5,5\n",
        "Age1,Age2\n3,4\n5,5\n",
        "Fish,Reader,Age\n1,AB,3\n1,CD,4\n2,AB,5\n2,CD,5\n",
    ],
)
def test_readers_alone_give_no_final_age(read, text):
    (population,) = read(text).populations()
    assert population.readings.to_numpy().tolist() == [[3, 4], [5, 5]]
    assert population.fish.age.isna().all()
