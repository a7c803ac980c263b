import numpy as np
import pytest
from cohorts import POOL_13, fisheries, life_histories, rules
from hypothesis import given
from scipy.stats import norm

from yearclass.simulate.cohort import per_recruit
from yearclass.simulate.dynamic_pool import chance_of_detection, one_year, project, whole_ages
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.recruitment import Recruitment
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning

F, CF = -np.log(0.6), [0.4]


def run(life, old, new, fishery, years, recruitment, strengths=None):
    before, after = (
        one_year(life, Regulation.parse(rule), fishery, F, lengths=[120, 330])
        for rule in (old, new)
    )
    strengths = np.ones((1, len(whole_ages(life)) + years)) if strengths is None else strengths
    totals = project(before, [after] * years, Spawning().eggs(life), recruitment, strengths)
    return {name: values[0] for name, values in totals.items()}


@given(life_histories(), rules(), rules(), fisheries)
def test_fixed_recruitment_goes_from_one_per_recruit_result_to_the_other(life, old, new, fishery):
    pool = run(life, old, new, fishery, 22, Recruitment())
    for year, rule in ((0, old), (-1, new)):
        settled = per_recruit(
            life, rule, CF, fishery=fishery, count_at=[330], psd_lengths=(120, 330), recruits=1
        )
        psd = 100 * pool["standing", 330][year] / pool["standing", 120][year]
        got = [pool["yield_kg"][year], pool["n_harvested"][year], pool["reaching", 330][year], psd]
        expected = [settled.yield_kg, settled.n_harvested, settled.n_at[330], settled.psd_q]
        assert got == pytest.approx(np.ravel(expected), rel=1e-6, abs=1e-12)


@pytest.mark.parametrize("kind", ["beverton-holt", "ricker"])
def test_a_spawner_recruit_curve_settles_on_its_equilibrium(kind):
    pool = run(
        POOL_13, "none", "min:356", Fishery(200), 300, Recruitment(kind, reproductive_rate=10)
    )
    for year, rule in ((0, "none"), (-1, "min:356")):
        each = per_recruit(POOL_13, rule, CF, fishery=Fishery(200), recruits=1)
        s = each.spr[0]
        recruits = np.log(10 * s) / (s * np.log(10)) if kind == "ricker" else (10 * s - 1) / (9 * s)
        assert pool["yield_kg"][year] == pytest.approx(recruits * each.yield_kg[0], rel=1e-6)


def test_one_year_class_yields_over_its_life_what_a_cohort_does():
    strengths = np.zeros((1, 14 + 16))
    strengths[0, 14] = 1  # hatched in year 1
    pool = run(POOL_13, "min:305", "min:305", Fishery(200), 16, Recruitment(), strengths)
    assert np.flatnonzero(pool["yield_kg"])[0] == 4  # legal at age 3.01
    cohort = per_recruit(POOL_13, "min:305", CF, recruits=1)
    assert pool["yield_kg"].sum() == pytest.approx(cohort.yield_kg[0])


def test_detection_has_the_power_of_a_two_proportion_test():
    unchanged, changed = np.full((40_000, 2), 0.3), np.tile([0.3, 0.38], (40_000, 1))
    effect = 2 * (np.arcsin(0.38**0.5) - np.arcsin(0.3**0.5)) * np.sqrt(400 / 2)
    chance = chance_of_detection(changed, unchanged, 400, np.random.default_rng(1))
    assert chance == pytest.approx([norm.cdf(effect - 1.96)], abs=0.015)


def test_false_alarms_stay_at_five_percent_in_a_restless_stock():
    rng = np.random.default_rng(1)
    first, second = rng.uniform(0.1, 0.6, (2, 20_000, 11))
    assert chance_of_detection(first, second, 200, rng) == pytest.approx(0.05, abs=0.008)
