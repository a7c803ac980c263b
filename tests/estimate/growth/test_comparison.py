"""Growth curves and length at age among groups."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import least_squares
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from yearclass.errors import NotEstimableError
from yearclass.estimate.growth.comparison import compare_growth, compare_length_at_age


def simulated(rng, linf=(500, 500), n=300):
    age, group = rng.geometric(0.3, n).clip(1, 9), rng.integers(len(linf), size=n)
    length = np.array(linf)[group] * -np.expm1(-0.3 * (age + 0.4)) * rng.lognormal(0, 0.07, n)
    return age, length, group


def test_likelihood_ratios_match_scipy_least_squares():
    age, length, group = simulated(np.random.default_rng(1), (500, 440, 500))

    def rss(*shared):
        def errors(x):
            linf, k, t0 = (p[0 if i in shared else group] for i, p in enumerate(x.reshape(3, 3)))
            return length - linf * (1 - np.exp(-k * (age - t0)))

        start = np.repeat([480, 0.3, -0.4], 3)
        return 2 * least_squares(errors, start, x_scale=np.abs(start), ftol=1e-13).cost

    found = compare_growth(age, length, group)
    expected = [300 * np.log(rss(*shared) / rss()) for shared in [(0, 1, 2), (0,), (1,), (2,)]]
    np.testing.assert_allclose(found.tests["chi2"], expected, rtol=1e-4)
    assert found.tests["df"].tolist() == [6, 2, 2, 2]
    assert found.curves["letters"].tolist() == ["a", "b", "a"]


def test_two_way_anova_matches_statsmodels():
    age, length, group = simulated(np.random.default_rng(2), (500, 480, 500), n=600)
    model = ols("y ~ C(a) * C(g)", pd.DataFrame({"y": length, "a": age, "g": group})).fit()
    expected = anova_lm(model, typ=2).iloc[1:3]
    found = compare_length_at_age(age, length, group)
    np.testing.assert_allclose(found[["df", "statistic", "p_textbook"]], expected.iloc[:, 1:])


def test_intervals_cover_the_truth_and_the_test_holds_its_level():
    rng = np.random.default_rng(3)
    found = [compare_growth(*simulated(rng)) for _ in range(250)]
    curves = pd.concat([f.curves for f in found])
    assert 0.91 < np.mean((curves["k_lower"] < 0.3) & (curves["k_upper"] > 0.3)) < 0.98
    assert 0.02 < np.mean([f.tests["p"][0] < 0.05 for f in found]) < 0.085


def test_a_thin_group_is_named_and_one_curve_is_no_comparison():
    age, length, group = simulated(np.random.default_rng(4))
    group[:5] = 2
    assert compare_growth(age, length, group, curve="gompertz").left_out == ("2",)
    with pytest.raises(NotEstimableError, match="two groups with at least 15"):
        compare_growth(age, length, group == 2)
