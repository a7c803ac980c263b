"""What the data cannot carry is withheld, with its reason; what they can is given."""

from pathlib import Path

import advice_gate
import numpy as np
import pandas as pd
import pytest
from population_study import population_of

import yearclass as yc
from yearclass.assessment.population.advice_gate import require_data_for_advice
from yearclass.assessment.population.state import describe_population
from yearclass.options.estimation import EstimationOptions

CASES = Path(__file__).parents[2] / "cases"
BASS = yc.VonBertalanffy(500, 0.3, -0.3)


def assess(data, **options):
    data = CASES / data if isinstance(data, str) else data
    return yc.assess(data, **{"draws": 0, "figures": False, "method": "classic"} | options)


def estimates(result):
    return result.estimates.set_index("metric")["estimate"]


def refusal(result):
    """Return the code of the reason that there is no advice, of which no table may hold any."""
    assert "decision" not in result.tables and result.regulations.empty
    (population,) = result._populations
    return population.why_no_comparison.code


def bass(catch, curve=BASS, first_age=1):
    age = np.repeat(np.arange(first_age, first_age + len(catch)), catch)
    length = curve.length_at(age) * np.random.default_rng(1).normal(1, 0.05, len(age))
    return pd.DataFrame({"species": "Largemouth Bass", "length_mm": length.round(), "age": age})


@pytest.mark.parametrize("method", ["model", "classic"])
@pytest.mark.parametrize(
    ("case", "reason"),
    [
        ("eleven_young_pike.csv", "too_few_aged_for_advice"),
        ("flat_catch_curve.csv", "no_decline"),
        ("no_fishery.csv", "no_fishery"),
    ],
)
def test_no_ranking_chance_or_fishing_rate(case, reason, method):
    result = assess(case, method=method, draws=50)
    assert refusal(result) == reason
    assert np.isnan(estimates(result)["u"])
    assert np.isfinite(estimates(result)["z"]) == (reason == "no_fishery")
    assert "99%" not in str(result) and "Fishing takes" not in str(result)


def test_a_rule_asked_for_shows_that_there_is_a_fishery():
    result = assess("no_fishery.csv", regulations=["none", "min:55"])
    assert set(result.regulations["regulation"]) == {"none", "min:55"}


@pytest.mark.parametrize(
    ("fish", "reason"),
    [
        (bass([60, 25]), "too_few_ages_for_advice"),
        (bass([10, 11, 9, 10, 12, 7]), "no_decline"),
        (bass([5, 9, 14, 20, 31]), "no_decline"),
        (bass([30, 16, 9, 4], yc.VonBertalanffy(1500, 0.06, -1)), "growth_not_determined"),
        (bass([30, 16, 9, 4, 2], first_age=9), "growth_not_determined"),
    ],
)
def test_other_surveys_too_thin_for_advice(fish, reason):
    assert refusal(assess(fish)) == reason


def test_a_linf_that_the_user_knows_settles_growth():
    young = bass([30, 16, 9, 4], yc.VonBertalanffy(1500, 0.06, -1))
    assert "decision" in assess(young, fix={"linf": 600}).tables


@pytest.mark.parametrize("world", ["slow bass, fished hard", "crappie, fished harder"])
def test_ordinary_surveys_of_few_ages_pass(world):
    found = advice_gate.refusals(world, 25)
    assert found["ages seen"] <= 7
    assert found["refused on data"] == 0 and found["on classic fits"] <= 1


def test_the_ohio_lakes_pass(shared):
    survey = yc.read_survey(
        shared / "data" / "oh_bass_electrofishing_three_readers.csv",
        by="Location",
        species_codes={"77006": "Largemouth Bass", "77004": "Smallmouth Bass"},
        species="Largemouth Bass",
        effort_unit="min",
    )
    lakes = list(survey.populations())
    assert len(lakes) == 17
    for lake in lakes:
        require_data_for_advice(describe_population(lake))


def test_small_unaged_fish_do_not_take_the_age_of_larger_ones():
    result = assess("small_fish_unaged.csv", draws=50)
    youngest = result.tables["age_frequency"].iloc[0]
    assert (youngest["age"], youngest["catch"]) == (2, 38)
    assert youngest["mean_length_mm_lower"] < 270 < youngest["mean_length_mm_upper"] < 280
    assert "130 fish under 225 mm" in str(result)

    fish = pd.read_csv(CASES / "small_fish_unaged.csv")
    with pytest.warns(yc.YearclassWarning, match="130 fish"):
        assigned = yc.assign_ages(fish["Length (mm)"], fish["Age"])
    np.testing.assert_array_equal(assigned, fish["Age"])


def test_the_few_smallest_of_an_age_still_join_it():
    fish = bass([200, 80, 30, 10])
    smallest = fish["length_mm"] < 150
    key = yc.age_length_key(fish["length_mm"], fish["age"].mask(smallest), 10)
    assert smallest.any() and key.too_small == 0 and key.catch[0] == pytest.approx(200)


def test_an_l50_outside_the_data_is_not_given_or_used():
    result = assess("negative_l50.csv")
    assert np.isnan(estimates(result)["l50"]) and "Examine smaller fish" in str(result)
    unstaged = assess(pd.read_csv(CASES / "negative_l50.csv").drop(columns="Maturity"))
    assert result.regulations["spr"].equals(unstaged.regulations["spr"])


def test_l50_needs_no_ages():
    rng = np.random.default_rng(2)
    length = rng.uniform(150, 450, 400).round()
    mature = np.where(rng.logistic(280, 20, 400) < length, "mature", "immature")
    fish = pd.DataFrame({"species": "Largemouth Bass", "length_mm": length, "maturity": mature})
    l50 = assess(fish).estimates.set_index("metric").loc["l50"]
    assert 260 < l50["lower"] < 280 < l50["upper"] < 300


def test_a_plus_group_is_left_out_of_the_fits():
    fish = bass(np.round(300 * np.exp(-0.4 * np.arange(12))).astype(int))
    pooled = fish.assign(age=fish["age"].astype(str).where(fish["age"] < 6, "6+"))
    result, exact = assess(pooled), estimates(assess(fish, upper_age=5))
    same = ["z", "linf", "k", "rcd"]
    assert estimates(result)[same].tolist() == pytest.approx(exact[same].tolist())
    assert exact["z"] == pytest.approx(0.4, abs=0.01)
    assert np.isnan(estimates(result)["max_age"]) and refusal(result) == "oldest_in_plus_group"
    assert "decision" in assess(pooled, max_age=12).tables


def test_whole_numbers_under_cpue_are_rates():
    result = assess("whole_number_cpue.csv", species="Walleye", catch_curve="chapman-robson")
    assert np.isnan(estimates(result)["z"]) and "not rates" in str(result)
    assert "116 fish" not in str(result)


def test_an_age_that_a_table_passes_over_is_not_a_catch_of_none():
    table = {"age": [2, 3, 5, 6, 7], "count": [90, 55, 20, 12, 7]}
    options = EstimationOptions(catch_curve="poisson")
    state = describe_population(population_of(table), options)
    assert state["z"].estimate == pytest.approx(0.51, abs=0.005)
    assert "catch_at_age_unknown" in [note.code for note in state.ledger.cautions]


@pytest.mark.parametrize("bin_width", [25, 10])
def test_sex_ratio_is_among_fish_large_enough_to_sex(bin_width):
    (row,) = assess("young_fish_unsexed.csv", bin_width=bin_width).tables["sex_ratio"].itertuples()
    assert row.share_female == pytest.approx(0.49, abs=0.015) and row.p > 0.5


@pytest.mark.parametrize("growth_data", ["back-calculated", "individuals"])
def test_gears_of_two_seasons_are_compared_at_the_last_annulus(growth_data):
    result = assess("gears_in_two_seasons.csv", growth_data=growth_data)
    assert (result.tables["gear_tests"]["p"] > 0.05).all()


def test_without_radii_they_are_compared_only_in_the_months_that_they_share():
    fish = pd.read_csv(CASES / "gears_in_two_seasons.csv").iloc[:, :5]
    (population,) = assess(fish)._populations
    assert population.analyses.skipped["Length at age by gear"].code == "gears_in_other_seasons"
    fish.loc[fish.index[fish["Gear"] == "Tournament"][::3], "Gear"] = "Electrofishing"
    tables = assess(fish).tables
    assert tables["gear_length_at_age"]["n"].sum() == 150 and tables["gear_tests"]["p"][0] > 0.05


def test_back_calculated_lengths_reach_the_growth_index_and_every_comparison():
    fish = pd.read_csv(CASES / "gears_in_two_seasons.csv").rename(columns={"Gear": "Lake"})
    spring = fish["Date"] < "2022-06"
    annuli = fish.filter(regex=r"rad\d").mul(fish["TL_mm"] / fish["radcap"], axis=0)
    standard = (520, 0.28, -0.3)
    index = 100 * annuli / yc.VonBertalanffy(*standard).length_at(np.arange(1, 7))
    fish["Sex"] = np.where(spring, "F", "M")
    for growth_data, differ in (("individuals", True), ("back-calculated", False)):
        lakes = assess(fish, by="Lake", growth_data=growth_data).tables
        sexes = assess(fish.drop(columns="Lake"), growth_data=growth_data, growth_standard=standard)
        assert (lakes["comparison_growth_tests"]["p"].iloc[0] < 0.05) == differ
        assert (sexes.tables["growth_by_sex_tests"]["p"].iloc[0] < 0.05) == differ
    np.testing.assert_allclose(sexes.tables["relative_growth"]["rgi"], index.mean())
    assert estimates(sexes)["rgi"] == pytest.approx(index.mean(axis=1).mean())


def test_both_curves_through_back_calculated_lengths_have_one_interval():
    options = {"growth_data": "back-calculated", "back_calculation": "fraser-lee", "draws": 1000}
    found = assess("gears_in_two_seasons.csv", regulations="none", cf=0.3, **options)
    se = found.estimates.set_index("metric")["se"]
    assert se["t0"] == pytest.approx(se["back_calculated_t0"], rel=0.15)
