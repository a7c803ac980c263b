"""What a population is: waters of one name, and those that caught nothing."""

from pathlib import Path

import pandas as pd
import pytest

import yearclass as yc
from yearclass.survey.read import read_survey

CASES = Path(__file__).parents[2] / "cases"


def codes(survey):
    return [note.code for note in survey.log.warnings]


def names(populations):
    return [population.name for population in populations]


def test_two_lakes_of_one_name_stay_apart():
    result = yc.assess(CASES / "two_lakes_one_name.csv", by="Lake", draws=0)
    psd = result.estimates.query("metric == 'psd_q'").set_index("group").estimate
    assert (psd["Mud Lake (Ash)"], psd["Mud Lake (Birch)"]) == (0, 100)


@pytest.mark.parametrize(
    ("dropped", "options", "groups"),
    [
        ("County", {"by": "Lake"}, ["Mud Lake (11-4)", "Mud Lake (52-9)", "Pine Lake"]),
        ("Lake_Key", {"by": "Lake", "columns": {"water": "Lake"}}, ["Mud Lake", "Pine Lake"]),
        ("Lake_Key", {"by": "Lake", "where": "Lake=Mud Lake (Ash)"}, ["Mud Lake"]),
        (
            "Lake_Key",
            {"by": ["County", "Lake"], "exclude": "Lake=Pine Lake"},
            ["Ash / Mud Lake", "Birch / Mud Lake"],
        ),
    ],
)
def test_a_name_is_qualified_only_where_it_must_be(dropped, options, groups):
    table = pd.read_csv(CASES / "two_lakes_one_name.csv").drop(columns=dropped)
    assert [p.group_label for p in read_survey(table, **options).populations()] == groups


def test_namesakes_that_are_pooled_are_named(read):
    survey = read("Lake,WBIC,TL (mm)\nMud,1,300\nMud,2,310\n")
    assert "Mud (1), Mud (2)" in survey.log.warnings[0]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Water,County,TL (mm)\nMill Creek,Ash,300\nMill Creek,Elm,310\n", ["namesakes_pooled"]),
        ("Lake,Latitude,TL (mm)\nMud,44.10,300\nMud,46.52,310\n", ["namesakes_pooled"]),
        ("Lake,Latitude,TL (mm)\nMud,44.10,300\nMud,44.13,310\nMud,0,310\n", []),
        ("Lake,County,TL (mm)\nMud,Ash,300\nMud,,310\n", []),
        ("Lake,State,TL (mm)\n" + "Mud,MN,300\n" * 9 + "Mud,WI,310\n" * 9, ["namesakes_pooled"]),
        (
            "Lake,County,Date,Site,TL (mm)\nMud,Ash,2020-05-14,1,300\nMud,Elm,2020-05-14,2,310\n",
            ["namesakes_pooled"],
        ),
    ],
)
def test_a_name_that_may_be_one_water_is_asked_about(read, text, expected):
    survey = read(text, by="water")
    assert (len(survey.populations()), codes(survey)) == (1, expected)


def test_aged_fish_with_only_the_shared_name_serve_both_and_say_so(read):
    survey = read(
        "Lake,County,TL (mm)\nMud,Ash,300\nMud,Elm,310\n",
        ages="Lake,TL (mm),Age\nMud,305,3\n",
        by="Lake",
    )
    assert [len(population.fish) for population in survey.populations()] == [2, 2]
    assert "ages_shared" in codes(survey)


def test_a_year_with_no_catch_has_a_catch_rate_of_zero():
    result = yc.assess(CASES / "year_with_no_catch.csv", by="year", draws=0)
    (row,) = result.estimates.query(
        "species == 'Walleye' and group == '2022' and metric == 'cpue'"
    ).itertuples()
    assert (row.estimate, row.n) == (0, 3)
    assert "none caught" in str(result)
    (walleye,) = read_survey(CASES / "year_with_no_catch.csv", species="Walleye").populations()
    assert (walleye.samples["year"] == 2022).sum() == 3


DISTRICT = """
    Lake,Year,Site,Hours,Species,TL (mm),Sex
    A,2020,1,1,Bluegill,150,F
    A,2020,1,1,Walleye,400,M
    A,2021,1,1,Bluegill,150,M
    B,2020,1,1,Bluegill,150,F
    C,2020,1,1,,,
    D,2020,1,,,,
"""


def test_a_species_is_missed_only_where_it_could_be_expected(read):
    survey = read(DISTRICT, by=["Lake", "Year"])
    assert names(survey.absences()) == ["Bluegill, C / 2020", "Walleye, A / 2021"]
    assert names(read(DISTRICT, by="Lake", species="Walleye").absences()) == [
        "Walleye, B",
        "Walleye, C",
    ]
    assert survey.absences(by="Sex") == survey.absences(by=()) == []
