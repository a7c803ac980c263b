"""Files that invite a wrong number are read as the simulated truth, refused or warned of."""

import numpy as np
import pandas as pd
import pytest

from yearclass.errors import InputError
from yearclass.survey.read import read_survey


def bass(seed=1, rows=240):
    """Six half-hour runs of simulated bass, a third of them aged."""
    random = np.random.default_rng(seed)
    age = np.minimum(random.geometric(0.35, rows), 8)
    length = np.round(500 * (1 - np.exp(-0.3 * (age + 0.2))) * random.lognormal(0, 0.07, rows))
    return pd.DataFrame(
        {
            "Site": np.arange(rows) * 6 // rows + 1,
            "Minutes": 30.0,
            "Species": "LMB",
            "TL (mm)": length,
            "Wt (g)": np.round(1.3e-5 * length**3 * random.lognormal(0, 0.08, rows)),
            "Age": np.where(np.arange(rows) % 3 == 0, age, np.nan),
        }
    )


def warned(survey, words):
    return any(words in warning for warning in survey.log.warnings)


def efforts(survey):
    return survey.populations()[0].samples.effort.tolist()


def sheet(table):
    return [list(table), *table.to_numpy().tolist()]


@pytest.mark.parametrize("mark", ["5+", ">4", ">5", "≥5", "5 or older", "V+"])
def test_a_plus_group(mark):
    table = bass()
    is_old = table.Age >= 5
    survey = read_survey(table.assign(Age=table.Age.astype(object).mask(is_old, mark)))
    assert survey.populations()[0].fish.is_plus.tolist() == is_old.tolist()
    assert (survey.fish.age[is_old] == 5).all()
    assert len(survey.log.suspects) == is_old.sum()


def test_a_plus_on_every_age_is_growth_past_the_annulus():
    table = bass()
    survey = read_survey(table.assign(Age=table.Age.map("{:.0f}+".format, na_action="ignore")))
    assert not survey.log.warnings
    np.testing.assert_array_equal(survey.fish.age, table.Age)


def test_zero_for_not_aged_is_told_from_young_of_the_year():
    young = pd.DataFrame({"Site": 1, "Species": "LMB", "TL (mm)": np.arange(50, 90), "Age": 0})
    table = pd.concat([bass(), young])
    assert not read_survey(table).log.warnings
    zeros = table.fillna({"Age": 0})
    survey = read_survey(zeros)
    assert warned(survey, "not aged")
    np.testing.assert_array_equal(survey.fish.age, table.Age)
    assert read_survey(zeros, keep_suspect=True).fish.age.count() == len(table)


def test_zero_for_every_age():
    assert read_survey(bass().assign(Age=0)).fish.age.count() == 0


@pytest.mark.parametrize("within", ["Species", "Site"])
def test_a_sorted_serial_number_is_no_count(within):
    table = bass()
    table["Number"] = table.groupby(within).cumcount() + 1
    assert read_survey(table.sort_values("TL (mm)")).fish["count"].sum() == 240


@pytest.mark.parametrize(("header", "step"), [("Number", 37), ("Count", 1)])
def test_large_counts_on_single_fish_are_refused_until_named(header, step):
    table = bass().assign(**{header: np.arange(1, 241) * step}).sort_values("TL (mm)")
    with pytest.raises(InputError, match="count=none"):
        read_survey(table)
    assert read_survey(table, columns={"count": header}).fish["count"].sum() == table[header].sum()


def test_one_large_count_on_a_weighed_fish_is_warned_of():
    survey = read_survey(bass().assign(Count=[150] + [1] * 239))
    assert warned(survey, "150 fish of 1 row")


@pytest.mark.parametrize("is_sorted", [False, True])
def test_a_cleaned_copy_is_refused(workbook, is_sorted):
    raw = bass()
    cleaned = raw.iloc[5:].assign(Species="Largemouth Bass")
    cleaned.loc[::25, "TL (mm)"] += 10
    cleaned = cleaned.sort_values("TL (mm)") if is_sorted else cleaned
    with pytest.raises(InputError, match="Nearly every row"):
        read_survey(workbook({"Raw": sheet(raw), "Cleaned": sheet(cleaned)}))


@pytest.mark.parametrize("step", [1, 10, 25])
@pytest.mark.parametrize("is_sorted", [False, True])
def test_like_catches_are_not_copies(step, is_sorted):
    tables = [bass(seed)[["TL (mm)"]] // step * step for seed in range(12)]
    tables = [table.sort_values("TL (mm)") if is_sorted else table for table in tables]
    assert len(read_survey(tables).fish) == 12 * 240


def test_a_lab_sheet_is_pointed_to_its_flag(workbook):
    table = bass()
    path = workbook({"Field": sheet(table.drop(columns="Age")), "Lab": sheet(table.dropna())})
    with pytest.raises(InputError, match="--ages-sheet Lab"):
        read_survey(path)


@pytest.mark.parametrize("other", [{"Lake": "Mud"}, {"Year": 2019}])
def test_a_master_effort_table(other):
    fish = bass().drop(columns="Minutes").assign(Lake="Clear", Year=2020)
    own = pd.DataFrame({"Lake": "Clear", "Year": 2020, "Site": range(1, 8), "Hours": 1})
    master = pd.concat([own, own.assign(**other)])
    survey = read_survey(fish, effort=master)
    assert efforts(survey) == [1] * 7
    assert warned(survey, "7 samples")
    blank = master.tail(1).drop(columns="Hours")
    assert efforts(read_survey(pd.concat([fish, blank]), effort=master)) == [1] * 14
    few = read_survey(fish, effort=master.head(8))
    assert len(efforts(few)) == 8
    assert warned(few, "counts as a sample with no fish")


@pytest.mark.parametrize(
    ("headers", "cells", "expected", "warning"),
    [
        ("Hours,Minutes", ["1,30", "0,45", "2,0", "1,"], [1.5, 0.75, 2, 1], ""),
        ("Minutes,Sec", ["7,30", "15,0"], [0.125, 0.25], ""),
        ("Hours,Minutes,Seconds", ["1,7,30"], [1.125], ""),
        ("Hours,Minutes", ["0.5,30", "1,60", "0.33,20"], [0.5, 1, 0.33], ""),
        ("Minutes,Seconds", ["15,900", "30,1800"], [0.25, 0.5], ""),
        ("Minutes,Seconds", ["30,1100"], [0.5], "They differ"),
        ("Nets,Nights", ["3,2", "4,1"], [6, 4], ""),
        ("Number of nets,Hours", ["3,20"], [60], ""),
        ("Nets,Net nights", ["3,6"], [6], ""),
        ("Nets,Effort (h)", ["3,20"], [20], "nets=Nets"),
        ("Net,Nets,Nights", ["1,3,2"], [2], "nets=Nets"),
        ("Minutes", ["30", "30", "0.5"], [0.5, 0.5, 0.5 / 60], "far from the usual"),
        ("Minutes", ["30", "1800", "30"], [0.5, 30, 0.5], "far from the usual"),
        ("Minutes", ["1800", "1800"], [30, 30], "--effort-unit s"),
        ("Gear,Hours", ["Electrofishing,30"], [30], "--effort-unit min"),
        ("Gear,Minutes", ["Gill net,1200", "Boat,15"], [20, 0.25], ""),
    ],
)
def test_effort(read, headers, cells, expected, warning):
    rows = "".join(f"{site},LMB,300,{text}\n" for site, text in enumerate(cells, 1))
    survey = read(f"Site,Species,TL (mm),{headers}\n{rows}")
    assert efforts(survey) == pytest.approx(expected)
    assert warned(survey, warning) if warning else not survey.log.warnings


def test_effort_columns_by_name(read):
    text = "Site,TL (mm),Hr,Min,Nets\n1,300,1,30,4\n"
    assert efforts(read(text, columns={"effort": "Hr+Min", "nets": "none"})) == [1.5]
    assert efforts(read(text, columns={"effort": "Hr+Min", "nets": "Nets"})) == [6]


def test_day_and_night_are_two_samples():
    assert efforts(read_survey(bass().assign(Shift=["Day", "Night"] * 120))) == [0.5] * 12
    assert warned(read_survey(bass().assign(Time=["09:00", "21:00"] * 120)), "sample=Site+Time")


def test_eighths_are_added_to_whole_inches(read):
    survey = read("Species,Inches,Eighths\nLMB,12,4\nLMB,10,\n")
    assert survey.fish.length.tolist() == [317.5, 254]
    assert warned(read("Species,Inches,Eighths\nLMB,12.5,4\n"), "not added")


def test_ages_only_in_a_second_column():
    table = bass()
    table["Scale age"], table["Age"] = table.Age.where(table.Age < 3), table.Age.mask(table.Age < 3)
    assert warned(read_survey(table), f"{table['Scale age'].count()} fish aged only")


def test_a_life_stage_is_no_other_species(read):
    text = "Species,TL (mm)\nLMB,300\nLMB (YOY),80\nJuv. LMB,120\nLMB recap,310\nSMB,250\n"
    survey = read(text, species="LMB")
    assert survey.fish.length.tolist() == [300, 80, 120]
    assert warned(survey, "1 row labelled LMB recap left out")


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("Species,TL (mm)\nLMB,300\n", {"length_unit": "in"}),
        ("Species,TL\nLMB,300 mm\n", {"length_unit": "in"}),
        ("Species,TL (mm)\nLMB,300\n", {"weight_unit": "g"}),
        ("Species,TL (mm)\nLMB,300\n", {"effort_unit": "h"}),
        ("Site,TL (mm),Effort\n1,300,30 min\n", {"effort_unit": "h"}),
    ],
)
def test_no_unit_flag_is_ignored_in_silence(read, text, flag):
    assert warned(read(text, **flag), "--" + next(iter(flag)).replace("_", "-"))


def test_a_second_length_column_fills_gaps(read):
    notes = read("Species,TL (mm),TL (in)\nLMB,300,\nLMB,,12\n").log.notes
    assert any("is used only in the 1 row where that is blank." in note for note in notes)
