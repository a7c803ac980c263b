import numpy as np
import pytest
from cohorts import ERRORS, compared

CHANGE = {"current": "none", "regulations": "min:305", "replicates": 200}


def course(result, rule="min:305"):
    years = result.tables["years"]
    return years[years["regulation"] == rule].set_index("year")


def test_fixed_recruitment_dips_then_settles_on_the_per_recruit_result():
    result = compared(**CHANGE, years=15, recruitment="fixed")
    years, summary = course(result), result.tables["change"].iloc[0]
    columns = ["yield_kg", "n_harvested", "psd_q", "n_at_380"]
    np.testing.assert_allclose(years.loc[[0, 15], columns], result.tables["decision"][columns])
    relative = years["yield_kg"][1:] / years["yield_kg"][0]
    assert summary["lowest_yield_ratio"] == pytest.approx(relative[1])
    assert relative[1] < 0.6
    assert summary["recovery_year"] == relative.index[relative >= 1][0]


def test_a_rule_that_yields_less_for_good_never_recovers():
    summary = compared(ERRORS, **CHANGE | {"regulations": "min:450"}, years=15).tables["change"]
    assert np.isnan(summary["recovery_year"][0])
    assert summary["p_recovers"][0] < 0.1


@pytest.mark.parametrize(
    "recruitment",
    [
        {"recruitment": "uniform"},
        {"recruitment": "normal"},
        {"recruitment": "lognormal"},
        {"recruitment": "strong-random"},
        {"recruitment": "beverton-holt", "reproductive_rate": 30},
        {"recruitment": "ricker", "reproductive_rate": 30},
    ],
)
def test_random_recruitment_gives_repeatable_bands_from_year_zero(recruitment):
    first, second = (course(compared(**CHANGE, years=6, **recruitment)) for _ in range(2))
    assert first.equals(second)
    for name in ("yield_kg", "psd_q", "n_at_380"):
        assert (first[f"{name}_lower"] < first[f"{name}_upper"]).all()


def test_a_series_is_in_numbers_of_recruits():
    result = compared(**CHANGE, years=2, recruitment="series", recruitment_series="3000")
    expected = 3 * result.tables["decision"]["yield_kg"][0]
    assert course(result, "none")["yield_kg"].tolist() == pytest.approx([expected] * 3)


def test_a_collapsed_stock_gives_zero_and_says_so():
    result = compared(**CHANGE, years=3, recruitment="beverton-holt", reproductive_rate=2)
    assert (course(result)["yield_kg"] == 0).all()
    assert any("cannot replace itself" in text for text in result.cautions)


def test_rates_by_year_lead_to_the_equilibrium_at_the_last_of_them():
    rates = {"cf_by_year": "0,0.2", "cm_by_year": "0.6,0.25"}
    years = course(compared(**CHANGE, years=16, recruitment="fixed", **rates))
    settled = compared(regulations="min:305", cf=0.2, cm=0.25).tables["regulations"]
    assert years["yield_kg"][1] == 0
    assert years["yield_kg"][16] == pytest.approx(settled["yield_kg"][0])


def test_rates_by_age_match_a_hand_calculation():
    rates = {"cf_by_age": "0,0,0,0,0.5,0", "cm_by_age": "0.9,0.5"}
    years = course(compared(**CHANGE, years=1, recruitment="fixed", **rates), "none")
    at_age_4, exploitation = 1000 * 0.1 * 0.5**3, 0.5 * (1 - 0.25)
    assert years["n_harvested"].tolist() == pytest.approx([at_age_4 * exploitation] * 2)


def test_larger_surveys_and_more_years_detect_more():
    small, large = (
        course(compared(**CHANGE, years=8, recruitment="fixed", survey_size=n))["p_detect_psd"]
        for n in (50, 2000)
    )
    assert small[8] < 0.5 < 0.95 < large[8]
    assert large[1] < large[8]
