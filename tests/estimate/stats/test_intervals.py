import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from yearclass.estimate.stats.intervals import percentile_interval


@given(st.integers(0, 10_000), st.integers(10, 200))
def test_it_equals_numpys_percentiles_of_the_usable_draws(seed, count):
    draws = np.random.default_rng(seed).normal(size=(count, 3))
    draws[: count // 3, 1] = np.nan
    expected = np.nanquantile(draws, [0.025, 0.975], axis=0)
    np.testing.assert_allclose(percentile_interval(draws), expected)
    np.testing.assert_allclose(percentile_interval(draws.T, axis=1), expected)


def test_no_bound_comes_from_a_minority_of_draws_or_is_infinite():
    assert np.isnan(percentile_interval(np.array([1.0, 2.0, np.nan, np.nan, np.nan]))).all()
    lower, upper = percentile_interval(np.array([1.0] * 50 + [np.inf] * 50))
    assert lower == 1 and np.isnan(upper)
