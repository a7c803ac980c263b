"""ANOSIM and NMDS."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import spearmanr

from yearclass.errors import NotEstimableError
from yearclass.estimate.composition import anosim, nmds


@pytest.fixture
def inch_lake(shared):
    fish = pd.read_csv(shared / "data" / "InchLake2.csv")
    return pd.crosstab([fish.year, fish.netID], fish.species)


def test_anosim_matches_vegan(inch_lake, reference):
    found = anosim(inch_lake, inch_lake.index.get_level_values("year"))
    expected = reference(
        "InchLake2.csv",
        "counts by year + netID and species, grouped by year",
        "ANOSIM on Bray-Curtis, untransformed",
    )
    assert {"samples": found.samples, "r": found.r} == pytest.approx(expected, rel=1e-6)


def test_distinct_groups_have_r_of_one_and_the_p_of_their_two_labellings_in_twenty():
    catch = [[9, 0], [8, 1], [9, 1], [0, 9], [1, 8], [1, 9], [0, 0]]
    found = anosim(catch, list("aaabbbb"), permutations=5000)
    assert (found.r, found.samples, found.empty_samples) == (pytest.approx(1), 6, 1)
    assert found.p == pytest.approx(0.1, abs=0.015)


def test_anosim_rejects_one_time_in_twenty_with_no_difference():
    rng, groups = np.random.default_rng(1), np.repeat(list("abc"), [5, 8, 11])
    catches = rng.negative_binomial(1, [0.1, 0.3, 0.5, 0.7], (500, 24, 4))
    p = [anosim(c, groups, permutations=99, seed=i).p for i, c in enumerate(catches)]
    assert 0.025 < np.mean(np.array(p) <= 0.05) < 0.08


def test_nmds_recovers_a_plane():
    # With equal totals, Bray-Curtis on three species is a distance within a triangle.
    catch = np.random.default_rng(1).multinomial(
        200, np.random.default_rng(2).dirichlet([2] * 3, 30)
    )
    found = nmds(np.vstack([catch, catch[:1], [0, 0, 0]]))
    assert found.stress < 0.05
    assert spearmanr(pdist(found.points[:30]), pdist(catch, "braycurtis"))[0] > 0.98
    np.testing.assert_array_equal(found.points[30:], [found.points[0], [np.nan] * 2])


def test_what_gives_no_number():
    with pytest.raises(NotEstimableError, match="two groups"):
        anosim([[1, 2], [2, 1], [3, 3]], list("aaa"))
    with pytest.raises(NotEstimableError, match="two species"):
        anosim([[1, 0], [2, 0], [3, 0]], list("aab"))
    with pytest.raises(NotEstimableError, match="six samples"):
        nmds([[1, 2], [2, 1], [3, 3]])
