import pickle
from dataclasses import replace

import numpy as np
import pytest
from cohorts import ERRORS, POOL_13, compared, typed_stock

from yearclass.assessment.regulations import compare_regulations, decision_ratios
from yearclass.assessment.stock import MortalityCase, Stock
from yearclass.biology.growth import VonBertalanffy
from yearclass.biology.rates import conditional
from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.cohort import per_recruit
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.spawning import Spawning

RULES = ["none", "min:305", "protect:305-381"]
OPTIONS = RegulationOptions.parse({"cm": 0.31, "regulations": RULES, "current": "none"})


def outcome(life, rule, cf, **given):
    return per_recruit(life, rule, cf, fishery=Fishery(200), count_at=[380], **given)


@pytest.fixture(scope="module")
def stock():
    """A stock in a fifth of whose draws there is no fishing."""
    stock = typed_stock(OPTIONS, **ERRORS, present_cf_se=0.1)
    f_draws = stock.cases[0].f_draws * (np.arange(200) % 5 > 0)
    return replace(stock, cases=(replace(stock.cases[0], f_draws=f_draws, z=0.97),))


@pytest.fixture(scope="module")
def comparison(stock):
    return compare_regulations(stock, OPTIONS)


def test_the_grid_has_the_promised_columns_and_rows():
    table = compared(regulations=RULES, cm="0.2,0.31", count_at="380,14in").tables["regulations"]
    outcomes = ["exploitation", "yield_kg", "n_harvested", "mean_length_mm", "mean_weight_g"]
    outcomes += ["psd_q", "spr", "n_at_380", "n_at_355.6"]
    bounds = [f"{name}_{end}" for name in outcomes for end in ("lower", "upper")]
    assert list(table) == ["regulation", "cf", "cm", *outcomes, *bounds]
    assert (len(table), set(table["cm"]), table["cf"].iloc[5]) == (3 * 19 * 2, {0.2, 0.31}, 0.3)
    assert table[bounds].isna().all(axis=None)


def test_bands_are_percentiles_of_the_draws(stock, comparison):
    rows = comparison.tables["regulations"].query("regulation == 'protect:305-381'")
    drawn = outcome(stock.cases[0].draws, "protect:305-381", rows["cf"], psd_lengths=(200, 300))
    exact = outcome(POOL_13, "protect:305-381", rows["cf"], psd_lengths=(200, 300))
    for name in ("exploitation", "yield_kg", "mean_length_mm", "psd_q", "spr"):
        np.testing.assert_allclose(rows[name], getattr(exact, name), rtol=1e-10)
        bounds = np.percentile(getattr(drawn, name), [2.5, 97.5], axis=0)
        np.testing.assert_allclose(rows[[f"{name}_lower", f"{name}_upper"]].T, bounds, rtol=1e-6)


def test_probabilities_are_counts_of_draws_each_at_its_own_rate(stock, comparison):
    case = stock.cases[0]
    cf = conditional(case.f_draws[:, None] * [1, 1.00001])
    each = [outcome(case.draws, rule, cf) for rule in RULES]
    weight = np.column_stack([o.yield_kg[:, 0] for o in each])
    large = np.column_stack([o.n_at[380][:, 0] for o in each])
    winners = weight.argmax(axis=1)[case.f_draws > 0]
    expected = {
        "p_growth_overfishing": [(o.yield_kg[:, 1] < o.yield_kg[:, 0]).mean() for o in each],
        "p_spr_below": [(o.spr[:, 0] < 0.2).mean() for o in each],
        "p_more_yield": [np.nan, *(weight[:, 1:] > weight[:, :1]).mean(axis=0)],
        "p_more_large_fish": [np.nan, *(large[:, 1:] > large[:, :1]).mean(axis=0)],
        "p_best_yield": np.bincount(winners, minlength=3) / 200,
        "p_no_fishing": [0.2] * 3,
        "yield_kg_lower": [0] * 3,
    }
    for name, values in expected.items():
        np.testing.assert_allclose(comparison.tables["decision"][name], values, err_msg=name)
    assert 0.1 < expected["p_growth_overfishing"][0] < 0.8


def test_decision_ratios_take_their_limit_where_there_is_no_fishing(stock, comparison):
    case = stock.cases[0]
    cf = conditional(np.maximum(case.f_draws, 1e-9))[:, None]
    ratio = outcome(case.draws, "min:305", cf).yield_kg / outcome(case.draws, "none", cf).yield_kg
    ours = decision_ratios(stock, OPTIONS, comparison)
    np.testing.assert_allclose(ours, np.log(ratio[:, 0]), atol=1e-7)
    row = comparison.tables["decision"].iloc[1]
    bounds = [row["yield_ratio_lower"], row["yield_ratio_upper"]]
    assert bounds == pytest.approx(np.percentile(ratio, [2.5, 97.5]), rel=1e-6)


def test_is_small_when_pickled(comparison):
    stored = pickle.dumps(comparison)
    assert len(stored) < 100_000
    assert pickle.loads(stored).tables["decision"].equals(comparison.tables["decision"])


def test_the_cohort_by_age_and_the_fates_add_up(comparison):
    totals = comparison.tables["cohort_by_age"].groupby("regulation", sort=False).sum()
    columns = ["yield_kg", "n_harvested"]
    np.testing.assert_allclose(totals[columns], comparison.tables["decision"][columns], rtol=1e-8)
    np.testing.assert_allclose(comparison.tables["fates"].filter(regex="^n_").sum(axis=1), 1000)


def test_thresholds_give_cf_with_its_u(comparison):
    row = comparison.tables["thresholds"].iloc[0]
    at = outcome(POOL_13, "none", [row["recruitment_overfishing_cf"]])
    assert [at.spr[0], at.exploitation[0]] == pytest.approx([0.2, row["recruitment_overfishing_u"]])
    assert row["growth_overfishing_cf_lower"] < 0.41 < row["growth_overfishing_cf_upper"]


@pytest.mark.parametrize(("z", "basis"), [(None, "unknown"), (0.3, "undetectable")])
def test_with_no_fishing_rate_rules_are_ranked_at_a_what_if_rate(stock, z, basis):
    unfished = replace(stock, cases=(replace(stock.cases[0], f=None, z=z),))
    for cf, chosen in (((), 0.3), ((0.0, 0.6), 0.6)):
        result = compare_regulations(unfished, OPTIONS.replace(cf=cf), contour=False)
        row = result.tables["decision"].iloc[0]
        assert (result.basis, row["cf"], row["cf_upper"]) == (basis, chosen, chosen)
        assert row["cf_is_what_if"]


def test_with_voluntary_release_todays_rate_still_kills_as_many():
    kept, released = (
        compared(regulations="none", voluntary_release=share, release_mortality=0.1)
        .tables["decision"]
        .iloc[0]
        for share in (0, 0.5)
    )
    assert released["spr"] == pytest.approx(kept["spr"])
    assert released["cf"] == pytest.approx(1 - 0.55 ** (1 / 0.55))
    assert released["yield_kg"] == pytest.approx(kept["yield_kg"] * 0.5 / 0.55)
    assert compared(current="release").basis == "implausible"


def test_identical_rules_share_being_best_and_the_baseline_leads():
    rows = compared(ERRORS, regulations="min:200,none").tables["decision"]
    assert rows["p_best_yield"].tolist() == [0.5, 0.5]
    assert rows["is_best"].tolist() == [False, True]


def test_maturity_from_the_survey_is_used_unless_overridden(stock):
    l50 = np.linspace(220, 280, 200)
    fitted = replace(stock, maturity=(250, 0.05), maturity_draws=(l50, np.full(200, 0.05)))
    options = OPTIONS.replace(cf=0.4)
    row = compare_regulations(fitted, options, contour=False).tables["regulations"].iloc[0]
    drawn = outcome(stock.cases[0].draws, "none", [0.4], spawning=Spawning(l50=l50, slope=0.05))
    assert row["spr_upper"] == pytest.approx(np.percentile(drawn.spr, 97.5), rel=1e-6)
    by_age = compare_regulations(fitted, options.replace(maturity_age=5), contour=False)
    expected = outcome(POOL_13, "none", [0.4], spawning=Spawning(maturity_age=5)).spr[0]
    assert by_age.tables["regulations"]["spr"].iloc[0] == pytest.approx(expected)


def test_wild_draws_give_finite_summaries_and_impossible_ones_are_counted():
    rng = np.random.default_rng(1)
    linf, k = np.exp(rng.uniform([5.3, -6], [10, 1.5], (300, 2))).T
    growth = VonBertalanffy(linf, k, rng.uniform(-10, 1.5, 300))
    m = np.append([np.nan, -1], rng.uniform(0.02, 3, 298))
    draws = LifeHistory(growth, -5.3, 3.2, rng.uniform(1, 40, 300), m)
    case = MortalityCase("wild", POOL_13, draws, 0.4, np.maximum(rng.normal(0.4, 2, 300), 0), 0.8)
    wild = Stock("Largemouth Bass", (case,), {"stock": 200, "quality": 300})
    result = compare_regulations(wild, OPTIONS.replace(goal="yield", years=3))
    assert np.isfinite(result.tables["regulations"].drop(columns="regulation")).all(axis=None)
    assert any("impossible value: 2." in text for text in result.cautions)
    assert np.isfinite(decision_ratios(wild, OPTIONS, result)[2:]).all()


@pytest.mark.parametrize(
    ("life", "unit", "limits"),
    [
        ({}, "mm", [300, 350, 400]),
        ({}, "in", [304.8, 355.6, 406.4]),
        ({"species": "White Crappie", "linf": 330}, "in", [203.2, 228.6, 254]),
        ({"species": "Bluegill", "linf": 190}, "mm", [100, 125, 150]),
    ],
)
def test_default_limits_suit_the_species_and_its_growth(life, unit, limits):
    rules = compared(life, round_limits=unit).regulations
    assert [rule.limits for rule in rules] == [(), *((limit,) for limit in limits)]


def test_a_species_with_no_categories_gets_a_stated_length_and_no_psd():
    result = compared({"species": ""}, regulations="none,min:305")
    assert result.tables["regulations"]["psd_q"].isna().all()
    assert any("caught from 190 mm" in text for text in result.cautions)
    lower = compared({"species": ""}, regulations="min:150", cf=0.3).tables["regulations"]
    assert lower["yield_kg"][0] == pytest.approx(per_recruit(POOL_13, "min:150", [0.3]).yield_kg[0])


@pytest.mark.parametrize(
    ("given", "caution"),
    [
        ({"regulations": "min:500"}, "500 mm minimum gives no yield"),
        ({"regulations": "min:150"}, "starts below 200 mm"),
        ({"count_at": 600}, "No fish is counted at 600 mm"),
        ({"maturity_age": 20}, "no SPR"),
        ({"vulnerable_from": 8}, "write 8in"),
        ({"regulations": "protect:305-381", "cf_in": 0.05}, "cf 0.05 inside the slot"),
    ],
)
def test_cautions(given, caution):
    assert any(caution in text for text in compared(**given).cautions)


def test_a_slot_with_its_own_cf_has_no_upper_ratio_where_nothing_else_is_fished(stock):
    result = compare_regulations(stock, OPTIONS.replace(cf_below=0.3), contour=False)
    row = result.tables["decision"].iloc[2]
    assert 0 < row["yield_ratio_lower"] < row["yield_ratio"]
    assert np.isnan(row["yield_ratio_upper"])
