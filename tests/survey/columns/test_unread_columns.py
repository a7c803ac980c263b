"""Every column is accounted for: read, or named if it could change a result."""

import numpy as np
import pandas as pd
import pytest

from yearclass.example.lakes import EXAMPLE_FILE
from yearclass.survey.read import read_survey

AGE = np.tile([1, 2, 3, 4, 5, 6], 4)
HALVES = np.repeat([0, 1], 12)
FISH = pd.DataFrame(
    {"Species": "Walleye", "Site": np.arange(24) // 6, "TL (mm)": 150 + 70 * AGE + np.arange(24)}
)


def cautions(fish, **options):
    return read_survey(fish, **options).log.warnings


def halves(first, second):
    return np.array([first, second])[HALVES]


@pytest.mark.parametrize(
    ("header", "cells", "remedy"),
    [
        ("Outing", halves("2024-05-14", "2024-06-20"), "--column date=Outing"),
        ("Gen_Secs", 900, "--column effort=Gen_Secs"),
        ("PlusCount", AGE, "--column count=PlusCount"),
        ("Winters", AGE, "--column age=Winters"),
        ("Marge", AGE, "--column age=Marge"),
        ("Fin clip", halves("N", "Y"), "recapture=Fin clip"),
        ("Tool", halves("fyke net", "gill net"), "--column gear=Tool"),
        ("era", halves("early", "late"), "--by era"),
        ("Group", halves("Before", "After"), "--by Group"),
        ("Place", halves("Mud Lake", "Long Lake"), "--by Place"),
        ("SY", halves(2019, 2023), "--by SY"),
    ],
)
def test_an_unread_column_is_named_and_its_remedy_quiets_it(header, cells, remedy):
    fish = FISH.assign(**{header: cells})
    (caution,) = cautions(fish)
    assert remedy in caution
    role = remedy.removeprefix("--column ").partition("=")[0]
    mended = {"by": header} if remedy.startswith("--by") else {"columns": {role: header}}
    assert caution.code not in [note.code for note in cautions(fish, **mended)]


def test_a_second_reader_is_told_by_agreeing_with_the_age():
    (caution,) = cautions(FISH.assign(Age=AGE, JT=AGE + (np.arange(24) % 5 == 0)))
    assert "--column readers=JT+Age" in caution


def test_a_role_can_be_declined():
    assert not cautions(FISH.assign(Gen_Secs=900), columns={"effort": "none"})


def test_columns_that_change_nothing_are_quiet():
    others = {
        "Crew": halves("AB", "CD"),
        "Water temp": halves(14.5, 16),
        "Date entered": halves("2024-11-01", "2024-11-02"),
        "Year class": 2024 - AGE,
        "Inch class ": FISH["TL (mm)"] // 25,
        "Mesh": AGE,
        "Comments": halves("", "lesion"),
        "Secchi": halves(2, 3),
    }
    assert not cautions(FISH.assign(**others))
    assert not cautions(EXAMPLE_FILE, by=["Lake", "year"])


def test_real_files_get_only_true_cautions(shared):
    found = []
    for name in (
        "BullTroutRML2",
        "RuffeSLRH92",
        "SiscowetMI2004",
        "ok_wfalls_seine_counts",
        "wi_keuska_inches_pounds",
        "WalleyeRL",
    ):
        warnings = cautions(shared / "data" / f"{name}.csv")
        found += [(name, w.values.get("header")) for w in warnings if w.code.startswith("unread")]
    assert found == [("BullTroutRML2", "era")]


def test_names_win_over_codes_and_codes_fill_their_gaps(read):
    text = "Species,Name,TL (mm)\nBC,Blue Catfish,400\nBC,,410\nRES,Redfin Shiner,60\n"
    assert read(text).fish.species.tolist() == ["Blue Catfish", "Blue Catfish", "Redfin Shiner"]


@pytest.mark.parametrize(
    ("written", "code"),
    [("Bass", "which_species"), ("FHC", "which_species"), ("CCF", "codes_without_names")],
)
def test_what_tells_no_one_species_stays_as_written(read, written, code):
    survey = read(f"Species,TL (mm)\n{written},300\nIowa Darter,50\nGar,700\n")
    assert written in set(survey.fish.species)
    assert [note.code for note in survey.log.warnings if written in note] == [code]


def test_c_is_a_reader_after_a_and_b(read):
    text = "TL (mm),Otolith A,Otolith B,Otolith C\n300,3,3,4\n200,2,2,2\n"
    assert read(text).populations()[0].readings.shape == (2, 3)


def test_readers_must_go_together_and_their_agreed_age_is_final():
    readers = {"Age (Pat)": AGE, "Age (Lee)": AGE + HALVES, "Otolith zone": 1 + HALVES}
    (population,) = read_survey(FISH.assign(**readers, Agreed=AGE)).populations()
    assert list(population.readings) == ["Age (Pat)", "Age (Lee)"]
    assert population.fish.age.tolist() == AGE.tolist()


def test_a_rate_is_not_divided_by_effort_again(read):
    survey = read("Net,Nights,Species,CPUE\n1,2,Walleye,10\n2,2,Walleye,5\n")
    assert [note.code for note in survey.log.warnings] == ["rates_beside_effort"]
    assert survey.populations()[0].samples.effort.isna().all()


@pytest.mark.parametrize(
    "below",
    [",,\nAge 1,181,\nAge 2,243,\n", "Age,N,Mean TL\n1,4,180\n", ",,\nStock,12,\nQuality,8,\n"],
)
def test_a_summary_below_is_not_more_fish(read, below):
    survey = read(
        "Species,TL (mm),Age\n" + "".join(f"Walleye,{300 + i},3\n" for i in range(6)) + below
    )
    assert survey.fish.species.tolist() == ["Walleye"] * 6
