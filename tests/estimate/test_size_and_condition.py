import numpy as np
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from yearclass.errors import NotEstimableError
from yearclass.estimate.catch_rate import cpue
from yearclass.estimate.condition import relative_weight, weight_length
from yearclass.estimate.size_structure import length_frequency, psd
from yearclass.estimate.stats.clusters import mean_of_fish, sample_weights


def test_kanawha_psd_matches_brown_2022():
    # 23 substock, 69 stock, 26 quality and 5 preferred.
    share = psd([150, 250, 330, 400], 200, 300, count=[23, 69, 26, 5])
    wilson = stats.binomtest(31, 100).proportion_ci(method="wilson")
    assert (share.value, share.n) == (pytest.approx(31.0), 100)
    assert (share.lower, share.upper) == pytest.approx((100 * wilson.low, 100 * wilson.high))


def test_psd_is_zero_with_no_large_fish_and_undefined_with_no_stock():
    share = psd([200, 250], 200, 300)
    assert (share.value, share.lower) == (0, 0) and share.upper > 50
    with pytest.raises(NotEstimableError, match="stock length"):
        psd([199], 200, 300)


def test_fish_caught_together_widen_the_interval():
    length, sample = np.repeat([250, 350] * 4, 25), np.repeat(np.arange(8), 25)
    assert psd(length, 200, 300, sample=sample).se == pytest.approx(100 * stats.sem([0, 1] * 4))
    assert mean_of_fish(length, sample).se == pytest.approx(stats.sem([250, 350] * 4))


@given(st.lists(st.floats(1, 2000), min_size=1), st.sampled_from([1, 10, 12.7, 25]))
def test_length_frequency_holds_every_fish(lengths, width):
    table = length_frequency(lengths, width)
    assert table["n"].sum() == len(lengths)
    assert table["length_mm"].iloc[0] - 1e-6 <= min(lengths) < table["length_mm"].iloc[0] + width


def test_a_whole_inch_falls_in_its_own_bin():
    inches = np.arange(1, 60)
    assert (length_frequency(np.round(inches * 25.4, 6), 25.4)["n"] == 1).all()


def test_cpue_counts_empty_samples_and_leaves_out_those_without_effort():
    rate = cpue([10, 0, 6, 99], [0.5, 1, 2, np.nan])
    assert (rate.cpue, rate.pooled) == pytest.approx((23 / 3, 16 / 3.5))
    assert rate.se == pytest.approx(stats.sem([20, 0, 3]))
    assert (rate.samples, rate.samples_with_none, rate.samples_left_out) == (3, 1, 1)
    assert rate.se * np.sqrt(3 / rate.samples_needed) <= 0.25 * rate.cpue
    assert 0 < rate.lower < rate.cpue < rate.upper


def test_weight_length_matches_statsmodels():
    rng = np.random.default_rng(3)
    length = rng.uniform(100, 500, 40)
    weight = 1e-5 * length**3.1 * rng.lognormal(0, 0.1, 40)
    fit, ols = (
        weight_length(length, weight),
        sm.OLS(np.log10(weight), sm.add_constant(np.log10(length))).fit(),
    )
    ours = fit.intercept, fit.slope, fit.intercept_se, fit.slope_se, fit.r2, fit.p
    assert ours == pytest.approx((*ols.params, *ols.bse, ols.rsquared, ols.pvalues[1]))
    drawn = np.cov(fit.draw(rng, 40_000))
    assert drawn == pytest.approx(ols.cov_params() * 38 / 36, rel=0.04)


def test_a_fish_of_standard_weight_has_wr_100():
    wr = relative_weight([300, 100], [10 ** (-5.528 + 3.273 * np.log10(300)), 12], "LMB")
    assert wr[0] == pytest.approx(100) and np.isnan(wr[1])


def test_resampled_means_follow_students_t():
    rng = np.random.default_rng(5)
    values = stats.norm.ppf((np.arange(10) + 0.5) / 10)
    means = sample_weights(rng, 10, 100_000) @ values / 10
    assert np.quantile(means, 0.975) == pytest.approx(
        stats.t.ppf(0.975, 9) * stats.sem(values), rel=0.04
    )
