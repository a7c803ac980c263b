import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from yearly_change import WORLDS, rejections

from yearclass.estimate.stats.yearly_change import step, trend

YEARS = np.array([2010, 2011, 2013, 2014, 2017, 2018, 2019])


@pytest.mark.parametrize("world", ["usual", "very uneven", "runs of good years"])
def test_uneven_year_classes_alone_are_seldom_called_a_change(world):
    by_trend, by_step, by_textbook = np.max([*rejections(WORLDS[world], 10, 300).values()], axis=0)
    assert max(by_trend, by_step) <= 0.08 < by_textbook


def test_a_long_decline_is_found():
    assert rejections(WORLDS["true fall of 15% a year"], 20, 100)["stock CPUE"][0] > 0.85


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(0, 10_000), st.floats(-3, 3))
def test_estimates_are_least_squares_and_p_agrees_with_the_interval(seed, slope):
    values = np.random.default_rng(seed).normal(50 + slope * (YEARS - 2010), 2)
    found, after = trend(YEARS, values), YEARS >= 2014
    assert found.estimate == pytest.approx(np.polyfit(YEARS, values, 1)[0])
    assert step(YEARS, values, 2014).estimate == pytest.approx(
        values[after].mean() - values[~after].mean()
    )
    assert trend(YEARS, values - found.lower * YEARS).p == pytest.approx(0.05, abs=1e-4)
    assert trend(YEARS + 7, 3 * values + 100).p == pytest.approx(found.p)


def test_too_few_years_or_no_scatter_give_no_p():
    short = step([2020, 2021, 2022], [10, 20, 30], 2021)
    assert short.estimate == pytest.approx(15)
    assert np.isnan([short.p, trend(YEARS, np.zeros(len(YEARS))).p]).all()
