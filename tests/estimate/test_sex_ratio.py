"""The share of females."""

import pytest
from scipy.stats import binomtest

from yearclass.errors import NotEstimableError
from yearclass.estimate.sex_ratio import sex_ratio


@pytest.mark.parametrize(("females", "males"), [(31, 17), (0, 6), (10, 10)])
def test_matches_the_exact_binomial_test(females, males):
    found = sex_ratio(["female", "M", "immature"], [females, males, 40])
    expected = binomtest(females, females + males)
    assert (found.share_female, found.p) == pytest.approx((expected.statistic, expected.pvalue))
    assert (found.lower, found.upper) == pytest.approx(expected.proportion_ci())


def test_shoals_of_one_sex_count_as_few_fish():
    found = sex_ratio(list("FFFFMM"), [50] * 6, samples=range(6))
    assert found.p_textbook < 1e-6
    assert found.p > 0.3
    assert found.lower < 0.3


def test_rates_give_no_number():
    with pytest.raises(NotEstimableError, match="not rates"):
        sex_ratio(["F", "M"], [1.5, 2])
