import numpy as np
import pytest
from cohorts import POOL_13, fisheries, life_histories, rules
from hypothesis import given

from yearclass.biology.rates import conditional, instantaneous
from yearclass.simulate.cohort import Cohorts
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.simulate.thresholds import find_thresholds

CF = np.linspace(0, 0.99, 3301)
F = instantaneous(CF)


def first_cf(passed):
    return CF[np.argmax(passed)] if passed.any() else 1.0


@given(life_histories(), rules(), fisheries)
def test_thresholds_match_a_fine_grid(life, rule, fishery):
    cohort = Cohorts(life, Spawning(), fishery).under(rule)
    fished, found = cohort.fished(F), find_thresholds(cohort, 0.3)
    slope = np.gradient(fished.yield_kg[0], F, edge_order=2)
    expected = [slope < 0, slope < 0.1 * slope[0], fished.spr[0] < 0.3]
    ours = conditional([found.f_max[0], found.f_01[0], found.f_spr[0]])
    assert ours == pytest.approx([first_cf(passed) for passed in expected], abs=4e-4)


def test_draws_are_solved_almost_as_exactly_as_an_estimate():
    def solve(life):
        cohort = Cohorts(life, Spawning(), Fishery(200)).under(Regulation.parse("protect:305-381"))
        return conditional(list(vars(find_thresholds(cohort)).values()))

    rng = np.random.default_rng(1)
    draws = POOL_13.map(lambda value: value * rng.lognormal(0, 0.15, 40))
    alone = np.hstack([solve(draws.map(lambda p, d=d: p[d])) for d in range(40)])
    np.testing.assert_allclose(solve(draws), alone, atol=1e-4)
