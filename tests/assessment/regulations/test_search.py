import itertools

import numpy as np
import pytest
from cohorts import ERRORS, POOL_13, compared

from yearclass.simulate.cohort import per_recruit
from yearclass.simulate.fishery import Fishery


@pytest.fixture(scope="module")
def by_brute_force():
    limits = range(225, 451, 25)
    slots = itertools.product(("protect", "harvest"), itertools.combinations(limits, 2))
    rules = ["none", *(f"min:{x}" for x in limits), *(f"{kind}:{a}-{b}" for kind, (a, b) in slots)]
    each = (per_recruit(POOL_13, r, [0.45], fishery=Fishery(200), count_at=[380]) for r in rules)
    values = (np.ravel([o.yield_kg, o.n_harvested, o.n_at[380], o.spr]) for o in each)
    return dict(zip(rules, values, strict=True))


@pytest.mark.parametrize(("column", "goal"), [(0, "yield"), (1, "harvest"), (2, "large-fish")])
def test_finds_the_best_rule_that_meets_the_constraints(by_brute_force, column, goal):
    tables = compared(ERRORS, current="min:300", goal=goal, min_spr=0.3, min_harvest=0.8).tables
    least = 0.8 * by_brute_force["min:300"][1]
    allowed = {rule: v for rule, v in by_brute_force.items() if v[3] >= 0.3 and v[1] >= least}
    searched, top = tables["search"], tables["search_best"].iloc[0]
    assert set(searched["regulation"]) == set(by_brute_force)
    assert set(searched["regulation"][searched["meets_constraints"]]) == set(allowed)
    assert allowed[top["regulation"]][column] == pytest.approx(
        max(v[column] for v in allowed.values())
    )
    assert 0 < top["p_meets_constraints"] <= 1


def test_no_rule_beats_the_frontier_on_both_counts(by_brute_force):
    searched = compared(goal="yield").tables["search"]
    points = np.array([by_brute_force[rule][[0, 2]] for rule in searched["regulation"]]).round(6)
    beaten = [((points >= p).all(axis=1) & (points > p).any(axis=1)).any() for p in points]
    assert searched["on_frontier"].tolist() == [not b for b in beaten]


def test_steps_can_be_whole_inches():
    rules = set(compared(round_limits="in", goal="yield").tables["search"]["regulation"])
    assert {"min:228.6", "min:355.6", "protect:304.8-381"} <= rules


def test_impossible_constraints_leave_only_the_baseline():
    best = compared(goal="yield", min_spr=0.9, min_harvest=1).tables["search_best"]
    assert best["regulation"].tolist() == ["none"]
    assert best["rank"].isna().all()
