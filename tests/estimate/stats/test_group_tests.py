"""ANOVA, Tukey and rank tests."""

from itertools import combinations

import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.stats.group_tests import compare_means


@pytest.fixture
def lakes():
    rng = np.random.default_rng(1)
    return [np.rint(rng.normal(mean, 10, n)) for mean, n in [(300, 12), (304, 30), (315, 21)]]


def compared(parts):
    return compare_means(np.concatenate(parts), np.repeat(range(len(parts)), [*map(len, parts)]))


def test_independent_fish_match_scipy(lakes):
    found = compared(lakes)
    expected = [stats.f_oneway(*lakes), stats.kruskal(*lakes)]
    np.testing.assert_allclose(found.tests[["statistic", "p"]], [list(e) for e in expected])
    tukey, pairs = stats.tukey_hsd(*lakes), np.triu_indices(3, k=1)
    np.testing.assert_allclose(found.pairs["p_tukey"], tukey.pvalue[pairs], atol=2e-5)
    lower = tukey.confidence_interval().low[pairs]
    np.testing.assert_allclose(found.pairs["difference_lower"], lower, atol=1e-3)
    assert found.means["letters"].tolist() == ["b", "b", "a"]


def test_two_groups_match_the_rank_sum_test(lakes):
    row = compared(lakes[:2]).tests.iloc[1]
    expected = stats.mannwhitneyu(*lakes[:2], use_continuity=False, method="asymptotic")
    assert (row["test"], row["p"]) == ("Wilcoxon rank-sum", pytest.approx(expected.pvalue))


def test_rank_sum_pairs_match_the_formula_of_conover_and_iman(lakes):
    ranks = np.split(stats.rankdata(np.concatenate(lakes)), [12, 42])
    variance = np.concatenate(ranks).var(ddof=1) * (62 - stats.kruskal(*lakes)[0]) / 60
    t = [
        abs(a.mean() - b.mean()) / np.sqrt(variance * (1 / len(a) + 1 / len(b)))
        for a, b in combinations(ranks, 2)
    ]
    expected = multipletests(2 * stats.t.sf(t, 60), method="holm")[1]
    np.testing.assert_allclose(compared(lakes).pairs["p_rank_sum"], expected)


def test_equal_samples_match_an_anova_of_sample_means():
    rng = np.random.default_rng(3)
    fish = rng.normal(0, 1, (3, 6, 1)) + rng.normal(0, 1, (3, 6, 10))
    group, sample, _ = np.indices(fish.shape).reshape(3, -1)
    row = compare_means(fish.ravel(), group, sample).tests.iloc[0]
    expected = stats.f_oneway(*fish.mean(axis=2))
    assert (row["f_adjusted"], row["p"]) == pytest.approx(tuple(expected))


def test_what_gives_no_number():
    with pytest.raises(NotEstimableError, match="two groups"):
        compare_means([1, 2, 3, np.nan], list("aaab"))
    with pytest.raises(NotEstimableError, match="fish that vary"):
        compare_means([5] * 8, list("aaaabbbb"))
    with pytest.raises(InputError, match="for each fish"):
        compare_means([1, 2], ["a"])
