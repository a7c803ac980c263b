"""Invented files, each standing for a kind of column or cell that is easily misread."""

from pathlib import Path

import numpy as np
import pytest

import yearclass as yc
from yearclass.errors import InputError

CASES = Path(__file__).parents[1] / "cases"


def populations(name, **options):
    return yc.read_survey(CASES / name, **options).populations()


def assess(name, **options):
    return yc.assess(CASES / name, draws=100, **options)


def catch_rates(population):
    fish, samples = population.fish, population.samples
    return (np.bincount(fish["sample"], fish["count"], len(samples)) / samples.effort).dropna()


@pytest.mark.parametrize(
    ("name", "options", "rate", "samples"),
    [
        ("start_date_unread.csv", {}, 11.667, 12),
        ("effort_typed_as_clock.xlsx", {}, 24, 4),
        ("missing_count.csv", {}, 12, 3),
        ("tally_beside_batch_weight.csv", {"tally_by": "length", "length_unit": "cm"}, 11.75, 4),
    ],
)
def test_catch_rates(name, options, rate, samples):
    (population,) = populations(name, **options)
    rates = catch_rates(population)
    assert (rates.mean(), len(rates)) == (pytest.approx(rate, abs=1e-3), samples)


@pytest.mark.parametrize(
    ("name", "fish"),
    [
        ("summary_below.xlsx", {"Brown Trout": 20}),
        ("dictionary_first.xlsx", {"Largemouth Bass": 20}),
        ("code_beside_name.csv", {"Walleye": 12, "Yellow Perch": 12}),
    ],
)
def test_fish_and_their_species(name, fish):
    assert {p.species: p.fish["count"].sum() for p in populations(name)} == fish


def test_the_sheet_after_a_dictionary_is_in_inches():
    (bass,) = populations("dictionary_first.xlsx")
    assert (bass.length_unit, bass.fish.length[0]) == ("in", pytest.approx(15.6 * 25.4))


def test_structures_over_their_readers():
    result = assess("structure_over_readers.xlsx", species="LMB")
    scales = result.tables["reader_precision"].set_index("comparison").loc["scale readers"]
    assert result.tables["estimates"].set_index("metric").estimate["n"] == 24
    assert [scales.percent_agreement, scales.acv] == pytest.approx([33.33, 14.48], abs=0.01)


def test_a_consensus_is_the_final_age_and_no_reader():
    assert assess("consensus_column.csv").tables["reader_precision"].acv.tolist() == [
        pytest.approx(4.316, abs=1e-3)
    ]
    (population,) = populations("consensus_column.csv")
    assert population.fish.age[:8].tolist() == [4, 6, 1, 3, 3, 6, 4, 7]


def test_readers_who_go_by_name():
    survey = yc.read_survey(CASES / "readers_by_name.csv", species="Walleye")
    assert survey.populations()[0].readings.shape == (24, 3)
    assert '--column "age=Pat\'s Otolith Age"' in survey.log.warnings[0]


def test_merged_ages():
    assert populations("merged_ages.xlsx")[0].fish.age.count() == 36


def test_tenths_of_inches_are_asked_about_and_can_be_named():
    with pytest.raises(InputError, match=r"Birch Creek.*--length-unit tenths"):
        populations("tenths_of_inches.xlsx", by="sheet")
    alder, birch = populations("tenths_of_inches.xlsx", by="sheet", length_unit="tenths")
    assert birch.fish.length.tolist() == pytest.approx(alder.fish.length.tolist())
    assert (birch.length_unit, birch.fish.length[0]) == ("in", pytest.approx(10.6 * 25.4))


def test_dates_that_lost_their_zero():
    (walleye,) = populations("date_without_its_zero.csv", by="year")
    assert (walleye.group, set(walleye.fish.month)) == (("2024",), {5})


def test_whole_number_rates_are_not_fish():
    result = assess("whole_number_cpue.csv", species="Walleye", catch_curve="chapman-robson")
    z = result.tables["estimates"].set_index("metric").loc["z"]
    assert np.isnan(z.estimate)
    assert "rates" in z.note
    assert "116 fish" not in str(result)


def test_a_radius_beside_annuli_is_the_edge():
    (population,) = populations("radius_beside_annuli.csv")
    assert population.edge[:3].tolist() == [18, 28, 38]


def test_codes_of_two_meanings_are_asked_about():
    survey = yc.read_survey(CASES / "codes_of_two_meanings.csv")
    assert {"RES", "PKS", "Walleye"} <= {p.species for p in survey.populations()}
    asked = {note.values["name"] for note in survey.log.warnings if note.code == "which_species"}
    assert asked == {"RES", "PKS"}
    named = {"RES": "Redfin Shiner", "PKS": "Pink Salmon"}
    assert not yc.read_survey(CASES / "codes_of_two_meanings.csv", species_codes=named).log.warnings


def test_an_ageing_method_is_no_gear():
    assert set(populations("ageing_method_as_gear.csv")[0].fish.gear) == {""}


def test_two_gears_in_their_own_units_are_both_shown():
    result = assess("effort_measure_two_gears.csv")
    assert result.tables["cpue"].set_index("effort_unit").cpue.to_dict() == {"h": 80, "lift": 10}
    summary = " ".join(str(result).split())
    assert all(words in summary for words in ("80.0", "per hour", "10.0", "per lift"))
