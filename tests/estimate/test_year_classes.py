"""Year-class strength, RVI and synchrony."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from yearclass.errors import NotEstimableError
from yearclass.estimate.year_classes import (
    recruitment_variability_index,
    synchrony,
    year_class_correlation,
    year_class_strength,
)


def test_residuals_match_statsmodels():
    age, catch = np.arange(2, 9), np.array([200, 90, 140, 20, 21, 9, 6])
    found = year_class_strength(age, catch, 2020, method="unweighted")
    influence = sm.OLS(np.log(catch), sm.add_constant(age)).fit().get_influence()
    np.testing.assert_allclose(found["residual"], influence.resid_studentized_external)
    assert found["threshold"][0] == pytest.approx(stats.t.ppf(0.8, 4))
    odd = found[found["strength"] != "average"]
    assert dict(zip(odd["birth_year"], odd["strength"], strict=True)) == {
        2016: "strong",
        2015: "weak",
    }


def test_an_exact_decline_has_no_odd_class_but_the_one_planted_or_missing():
    catch = 1024 / 2.0 ** np.arange(7)
    assert set(year_class_strength(range(1, 8), catch)["strength"]) == {"average"}
    catch[2], catch[4] = 2.5 * catch[2], 0
    found = year_class_strength(range(1, 8), catch)["strength"]
    assert (found[2], found[4]) == ("strong", "missing")


def test_rvi_by_hand():
    found = recruitment_variability_index([1, 2, 4, 5], [50, 30, 15, 5])
    assert found == pytest.approx((0.5 + 0.8 + 0.95 + 1) / 5 - 1 / 4)


def test_correlation_matches_scipy_on_the_shared_years():
    x, y = np.random.default_rng(1).normal(size=(2, 12))
    found = year_class_correlation(pd.Series(x, range(2000, 2012)), pd.Series(y, range(2002, 2014)))
    expected = stats.pearsonr(x[2:], y[:-2])
    assert (found.n, found.r, found.p) == pytest.approx((10, *expected))
    assert (found.r_lower, found.r_upper) == pytest.approx(expected.confidence_interval())


def test_synchrony_recovers_a_planted_correlation():
    rng = np.random.default_rng(1)
    found = synchrony(pd.DataFrame(rng.normal(size=(400, 1)) + rng.normal(size=(400, 6))))
    assert found.mean_r == pytest.approx(0.5, abs=0.06)
    assert found.lower < found.mean_r < found.upper
    assert len(found.pairs) == 15


def test_what_gives_no_number():
    for ages in ([1, 2], [1, 2, 9]):
        with pytest.raises(NotEstimableError, match="RVI needs"):
            recruitment_variability_index(ages, [5] * len(ages))
    with pytest.raises(NotEstimableError, match="4 fully recruited"):
        year_class_strength([1, 2, 3], [50, 30, 10])
    with pytest.raises(NotEstimableError, match="in common"):
        synchrony(pd.DataFrame({"a": [1.0, 2, 3], "b": [2.0, 1, 3]}))
