"""Samples, effort tables, age files and grouping."""

import pickle

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yearclass.errors import InputError
from yearclass.survey.read import read_survey

LAKES = """
    Lake,Net,Species,TL (mm),Sex,ID
    A,1,WAE,450,F,1
    A,1,WAE,380,M,2
    A,2,YEP,200,F,3
    B,1,WAE,500,F,1
"""


def catches(population):
    """Return (catch, effort) of each sample."""
    fish = population.fish[population.fish["sample"] >= 0]
    catch = np.bincount(fish["sample"], fish["count"], len(population.samples))
    return list(zip(catch.tolist(), population.samples.effort.fillna(-1).round(6), strict=True))


def warned(survey, words):
    return any(words in warning for warning in survey.log.warnings)


@given(
    st.dictionaries(
        st.tuples(st.sampled_from("AB"), st.sampled_from([2019, 2020]), st.integers(1, 3)),
        st.tuples(st.integers(1, 9), st.integers(0, 3), st.integers(0, 3)),
        min_size=1,
    ),
    st.booleans(),
    st.sampled_from([(), ("Lake",), ("Lake", "Year")]),
    st.integers(0, 99),
)
def test_shuffled_rows_give_the_catch_of_every_sample(samples, has_table, by, seed):
    keys, samples = ["Lake", "Year", "Site"], samples | {("A", 2019, 4): (1, 1, 0)}
    rows = []
    for key, (hours, bass, perch) in samples.items():
        species = ["LMB"] * bass + ["YEP"] * perch or ([] if has_table else ["NO FISH"])
        rows += [(*key, hours, name, None if name == "NO FISH" else 200) for name in species]
    fish = pd.DataFrame(rows, columns=[*keys, "Hours", "Species", "TL (mm)"])
    effort = pd.DataFrame([(*k, v[0]) for k, v in samples.items()], columns=[*keys, "Hours"])
    fish = fish.drop(columns=["Hours"] * has_table).sample(frac=1, random_state=seed)
    survey = read_survey(fish, effort=effort if has_table else None, species="LMB")
    for population in survey.populations(by):
        expected = [
            (bass, hours)
            for key, (hours, bass, _) in samples.items()
            if tuple(map(str, key[: len(by)])) == population.group
        ]
        assert sorted(catches(population)) == sorted(expected)


def test_empty_samples_as_a_blank_species_a_code_or_a_zero(read):
    text = "Net,Hours,Spp,TL (mm),Count\n1,2,LMB,300,1\n2,3,,,\n3,4,98,,1\n4,5,LMB,,0\n"
    (bass,) = read(text, species_codes={98: "none"}).populations()
    assert catches(bass) == [(1, 2), (0, 3), (0, 4), (0, 5)]


def test_catch_totals_with_no_lengths(read):
    for text in (
        "Net,Hours,LMB,YEP\n1,2,5,0\n2,3,,7\n",
        "Net,Hours,Spp,Catch\n1,2,LMB,5\n2,3,YEP,7\n",
    ):
        assert catches(read(text).populations()[0]) == [(5, 2), (0, 3)]


def test_a_blank_date_or_site_does_not_add_a_sample(read):
    survey = read(
        "Date,Site,Hours,TL\n2020-05-01,1,1,300\n,1,1,310\n2020-05-01,1,1,320\n2020-05-01,,1,330\n"
    )
    assert catches(survey.populations()[0]) == [(3, 1)]
    assert survey.log.suspects.row.tolist() == [5]


def test_a_sample_number_for_each_fish_is_not_a_sample(read):
    rows = "".join(f"{i},{i // 10},1,LMB,300\n" for i in range(20))
    survey = read("Sample #,Site,Hours,Species,TL (mm)\n" + rows)
    assert catches(survey.populations()[0]) == [(10, 1), (10, 1)]


def test_effort_units_by_row_by_gear_and_as_a_clock(read):
    by_row = read("Gear,Site,Effort,Effort unit,TL\nEF,1,900,sec,300\nFyke,1,2,Net nights,310\n")
    by_gear = read(
        "Gear,Site,Effort,TL\nEF,1,15:00,300\nFyke,1,2,310\n", effort_unit="ef=min, fyke=net-night"
    )
    for survey in (by_row, by_gear):
        samples = survey.populations()[0].samples[["gear", "effort", "effort_unit"]]
        assert samples.to_numpy().tolist() == [["EF", 0.25, "h"], ["Fyke", 2, "net-night"]]
        assert [len(p.samples) for p in survey.populations("gear")] == [1, 1]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Site,Effort,TL\n1,10,300\n", "--effort-unit"),
        ("Site,Effort (h),TL\n1,900,300\n", "took 900 hours"),
        ("Lake,Hours,TL\nA,1,300\n", "--column sample=NAME"),
        ("Site,Hours,TL\n1,1,300\n1,2,310\n", "more than one effort"),
        ("Year,TL\n2019,300\n2020,310\n", "by_year"),
    ],
)
def test_doubtful_samples_are_warned_of(read, text, words):
    assert warned(read(text), words)


def test_a_station_fished_twice_in_a_day_is_split_by_time(read):
    text = "Site,Time,Hours,TL\n" + "1,0900,1,300\n" * 3 + "1,2100,2,310\n" * 2
    assert catches(read(text).populations()[0]) == [(3, 1), (2, 2)]


def test_an_unrecognised_lake_column_is_warned_of_until_it_is_used(read):
    rows = (f"{lake},{site},1,300\n" * 3 for lake in "AB" for site in (1, 2))
    survey = read("Zone,Site,Hours,TL\n" + "".join(rows))
    assert warned(survey, "sample=Zone+Site")
    assert not survey.grouped_by("zone").log.warnings
    assert [catches(p) for p in survey.populations("zone")] == [[(3, 1), (3, 1)]] * 2


def test_groups_of_a_fish_level_column_share_their_samples(read):
    populations = read(LAKES, species="WAE").populations(["lake", "sex"])
    assert {p.group: [c for c, _ in catches(p)] for p in populations} == {
        ("A", "F"): [1, 0],
        ("A", "M"): [1, 0],
        ("B", "F"): [1],
    }
    colours = read("Net,Hours,Colour,TL\n1,1,red,300\n1,1,blue,310\n2,1,red,320\n")
    assert catches(colours.populations("colour")[0]) == [(1, 1), (0, 1)]


def test_effort_table_with_other_headers_and_the_day_of_setting(read):
    survey = read(
        "Lake,Net,Lift date,TL\nA,1,6/14/20,450\nB,01,6/21/20,500\nB,7,6/21/20,400\n",
        effort="Waterbody,Net No,Set date,Hours\nA,1,2020-06-13,20\nA,2,2020-06-13,22\n"
        "B,1,2020-06-20,18\n",
        by="lake",
    )
    assert [catches(p) for p in survey.populations()] == [[(1, 20), (0, 22)], [(1, 18), (1, -1)]]
    assert warned(survey, "not found in effort.csv")


def test_effort_table_without_the_grouping_column(read):
    fish = "Lake,UID,TL\nA,1,450\nB,2,500\n"
    effort = "UID,Date,Hours\n1,2020-06-01,1\n2,2020-06-09,2\n3,2020-06-{},3\n"
    populations = read(fish, effort=effort.format("09")).populations("lake")
    assert [catches(p) for p in populations] == [[(1, 1)], [(1, 2), (0, 3)]]
    with pytest.raises(InputError, match=r"effort\.csv, row 4 is a sample with no fish"):
        read(fish, effort=effort.format("20"), by="lake")
    assert warned(read(LAKES, effort="Net,Hours\n1,5\n2,6\n"), "has no Lake")


def test_effort_and_catch_at_different_levels(read):
    totals = read(LAKES, effort="Lake,Hours\nA,5\nB,6\n")
    assert catches(totals.populations()[0]) == [(2, 5), (1, 6)]
    nets = read("Lake,TL\nA,450\nA,400\n", effort="Lake,Net,Hours\nA,1,5\nA,2,6\n")
    assert catches(nets.populations()[0]) == [(2, 11)]
    assert warned(totals, "total effort") and warned(nets, "added up")


@pytest.mark.parametrize(
    ("effort", "message"),
    [
        ("Lake,Net,Hours\nA,8,1\n", "No row of effort.csv matches"),
        ("Lake,Net,Hours\nA,1,1\nA,1,2\n", "row 3 has the same Lake \\+ Net"),
        ("Lake,Net,Depth\nA,1,1\n", "--column effort=NAME"),
    ],
)
def test_effort_tables_that_cannot_be_joined(read, effort, message):
    with pytest.raises(InputError, match=message):
        read(LAKES, effort=effort)


def test_ages_join_their_fish_by_id_within_each_lake(read):
    survey = read(LAKES, ages="Lake,Fish ID,Age\nB,1,6\nA,1,5\n")
    np.testing.assert_array_equal(survey.fish.age, [5, np.nan, np.nan, 6])


def test_ids_that_only_number_the_rows_join_nothing(read):
    survey = read(LAKES, ages="Lake,ID,Species,TL (mm),Age\nA,1,WAE,300,2\nA,2,WAE,600,9\n")
    assert survey.fish.in_catch[survey.fish.age > 0].tolist() == [False, False]


def test_an_age_file_without_the_grouping_column_serves_each_group(read):
    survey = read(LAKES, ages="Species,TL (mm),Age\nWalleye,400,4\n", species="WAE", by="lake")
    assert [p.fish.age.count() for p in survey.populations()] == [1, 1]
    assert warned(survey, "the same aged fish serve each Lake")


def test_species_codes_that_differ_between_paired_files(read):
    ages = "Lake,Species,TL (mm),Age\nA,334,400,4\n"
    with pytest.raises(InputError, match="--species-code"):
        read(LAKES, ages=ages)
    assert read(LAKES, ages=ages, species_codes={334: "WAE"}).populations()[0].fish.age.count() == 1


def test_a_population_pickles_without_the_rest_of_the_survey():
    table = pd.DataFrame({"Lake": np.arange(20_000) // 100, "Site": 1, "TL (mm)": 300})
    survey = read_survey(table.assign(ID=np.arange(20_000)), by="lake")
    assert len(pickle.dumps(survey.populations()[0])) < 15_000
    assert "20,000 fish in 200 samples" in repr(survey)
