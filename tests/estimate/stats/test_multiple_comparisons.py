"""Tukey's distribution, Holm's method and letters."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import studentized_range
from statsmodels.stats.multitest import multipletests

from yearclass.estimate.stats.multiple_comparisons import holm, letters, tukey_critical, tukey_p


@pytest.mark.parametrize(("groups", "df"), [(2, 1), (30, 1), (3, 4.5), (17, 120), (30, 5000)])
def test_studentized_range_matches_scipy(groups, df):
    q = np.array([0.5, 3, 5, 8, tukey_critical(groups, df)])
    expected = studentized_range.sf(q, groups, df)
    np.testing.assert_allclose(tukey_p(q, groups, df), expected, atol=2e-5)
    assert expected[-1] == pytest.approx(0.05, abs=2e-5)


def test_holm_matches_statsmodels():
    p = np.array([0.04, 0.01, 0.5, 0.011, 0.9])
    expected = np.append(np.nan, multipletests(p, method="holm")[1])
    np.testing.assert_allclose(holm(np.append(np.nan, p)), expected)


@given(st.lists(st.booleans(), min_size=49, max_size=49))
def test_groups_share_a_letter_exactly_when_they_do_not_differ(cells):
    differ = np.reshape(cells, (7, 7))
    found = letters(differ, np.arange(7.0))
    assert all(found)
    assert found[-1].startswith("a")
    for first, second in combinations(range(7), 2):
        assert set(found[first]).isdisjoint(found[second]) == differ[first, second]
