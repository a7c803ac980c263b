from dataclasses import replace

import numpy as np
import pytest
from cohorts import POOL_13, fisheries, life_histories, rules
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from yearclass.biology.growth import Gompertz, Logistic, VonBertalanffy
from yearclass.errors import InputError
from yearclass.simulate.cohort import Cohort, per_recruit
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning

STEPS_A_YEAR = 20_000
CF = [0.0, 0.1, 0.4, 0.7, 0.95]


def in_small_steps(life, rule, cf, fishery):
    """Step a cohort of 1,000 through its life, sharing no arithmetic with the kernel."""
    dt = 1 / STEPS_A_YEAR
    length = life.growth.length_at((np.arange(round(life.max_age * STEPS_A_YEAR)) + 0.5) * dt)
    kg = 10**life.lw_intercept * length**life.lw_slope / 1000
    legal, catch = rule.is_legal(length), np.full(len(length), -np.log(1 - cf))
    for zone, own_cf in enumerate(fishery.slot_cf):
        if own_cf is not None:
            inside = np.digitize(length, rule.limits) == zone
            catch[inside], legal[inside] = -np.log(1 - own_cf), True
    catch *= (length >= fishery.vulnerable_from) & (length > 0)
    kept = catch * legal * (1 - fishery.voluntary_release)
    poached = catch * ~legal * fishery.illegal_harvest
    dies = np.where(legal, fishery.voluntary_release_mortality or 0, fishery.release_mortality)
    lost = (catch - kept - poached) * dies
    z = life.m + kept + poached + lost
    alive = 1000 * np.append(1, np.cumprod(np.exp(-z * dt)))
    fish_years = (alive[:-1] + alive[1:]) / 2 * dt
    ages = np.arange(2, int(life.max_age) + 1)
    eggs = life.growth.length_at(ages) ** life.lw_slope
    harvest = kept * fish_years
    return {
        "yield_kg": harvest @ kg,
        "n_harvested": harvest.sum(),
        "mean_length_mm": harvest @ length / harvest.sum() if harvest.any() else np.nan,
        "n_illegal": poached @ fish_years,
        "n_died_released": lost @ fish_years,
        "n_died_naturally": life.m * fish_years.sum(),
        "biomass_kg": fish_years @ kg,
        "psd_q": 100 * fish_years[length >= 200].sum() / fish_years[length >= 120].sum(),
        "spr": eggs @ alive[ages * STEPS_A_YEAR] / (eggs @ (1000 * np.exp(-life.m * ages))),
        "n_at": alive[np.argmax(length >= 330)] if length[-1] >= 330 else 0.0,
    }


def assert_agrees_with_small_steps(life, rule, cf, fishery):
    ours = per_recruit(
        life,
        rule,
        [cf],
        fishery=fishery,
        spawning=Spawning(maturity_age=2),
        count_at=[330],
        psd_lengths=(120, 200),
    )
    got = vars(ours) | {"n_at": ours.n_at[330]}
    for name, expected in in_small_steps(life, rule, cf, fishery).items():
        assert got[name][0] == pytest.approx(expected, rel=1e-3, abs=1e-3, nan_ok=True), name


@given(life_histories(), rules(), st.floats(0.02, 0.95), fisheries)
def test_agrees_with_a_small_step_simulation(life, rule, cf, fishery):
    assert_agrees_with_small_steps(life, rule, cf, fishery)


@pytest.mark.parametrize("growth", [VonBertalanffy(480, 0.3, -0.4), Gompertz(480, 0.6, 1.2)])
@pytest.mark.parametrize("rule", ["protect:305-381", "harvest:305-381"])
@pytest.mark.parametrize("slot_cf", [(0.5, 0.05, 0.2), (None, 0.1, None), (0.0, None, 0.3)])
def test_a_cf_for_each_part_of_a_slot_agrees_with_small_steps(growth, rule, slot_cf):
    fishery = Fishery(200, release_mortality=0.1, slot_cf=slot_cf)
    life = replace(POOL_13, growth=growth)
    assert_agrees_with_small_steps(life, Regulation.parse(rule), 0.4, fishery)


@given(life_histories(), rules(), fisheries)
def test_recruits_equal_deaths_plus_survivors(life, rule, fishery):
    o = per_recruit(life, rule, CF, fishery=fishery)
    total = o.n_harvested + o.n_illegal + o.n_died_released + o.n_died_naturally + o.n_survivors
    assert total == pytest.approx(1000, rel=1e-12)


@given(life_histories(), rules(), fisheries)
def test_spr_is_one_unfished_and_never_rises_with_cf(life, rule, fishery):
    spr = per_recruit(life, rule, CF, fishery=fishery).spr
    assert spr[0] == pytest.approx(1, abs=1e-12)
    assert (np.diff(spr) <= 1e-12).all()


@given(life_histories())
def test_spr_falls_with_cf_under_no_limit(life):
    assert (np.diff(per_recruit(life, "none", CF).spr) < 0).all()


@given(life_histories(), rules(), fisheries)
def test_yield_slope_is_the_derivative_of_yield(life, rule, fishery):
    fished = Cohort(life, rule, replace(fishery, slot_cf=(0.2, None, None))).fished(
        [0.4999, 0.5, 0.5001], 1000
    )
    by_difference = (fished.yield_kg[0, 2] - fished.yield_kg[0, 0]) / 0.0002
    assert fished.yield_slope[0, 1] == pytest.approx(by_difference, rel=1e-5, abs=1e-4)


@pytest.mark.parametrize("cf", [1e-6, 0.5, 0.999999])
@pytest.mark.parametrize(
    ("growth", "max_age", "m"),
    [
        (VonBertalanffy(9000, 0.006, -3), 12, 0.9),  # Z / K from 150 to 2,400
        (VonBertalanffy(480, 0.1, -10), 10, 0.3),  # legal at birth
        (VonBertalanffy(480, 0.3, -900), 10, 0.3),
        (VonBertalanffy(480, 8, 0.9), 30, 0.1),
        (VonBertalanffy(2000, 0.03, -1), 150, 0.04),
        (VonBertalanffy(480, 0.3, 0), 10, 0.0),
        (VonBertalanffy(480, 0.3, 0), 40, 6.0),
        (Gompertz(50_000, 0.05, 40), 20, 0.5),
        (Gompertz(480, 3, 2), 30, 0.2),
        (Logistic(480, 1.2, 4), 25, 0.2),
    ],
)
def test_wild_parameters_match_adaptive_quadrature(growth, max_age, m, cf):
    life, f = LifeHistory(growth, -5.3, 3.2, max_age, m), -np.log1p(-cf)
    start = max(float(growth.age_at(250)), 0)

    def rate_of_yield(t):
        return f * np.exp(-m * t - f * (t - start)) * life.weight_at(growth.length_at(t))

    breaks = start + (max_age - start) * np.array([0.001, 0.01, 0.1])
    expected = quad(rate_of_yield, start, max_age, points=breaks, epsabs=0, epsrel=1e-10)[0]
    ours = per_recruit(life, "min:250", [cf], psd_lengths=(200, 300))
    assert ours.yield_kg[0] == pytest.approx(expected, rel=1e-6, abs=0)
    assert np.isfinite([v for name, v in vars(ours).items() if name != "n_at"]).all()


@pytest.mark.parametrize("fams", [False, True])
@pytest.mark.parametrize("rule", ["min:478.356", "min:600", "min:475", "release"])
def test_a_limit_never_reached_gives_no_yield(rule, fams):
    ours = per_recruit(POOL_13, rule, [0.5], count_at=[475, 600], fams=fams)
    assert [ours.yield_kg, ours.n_harvested, *ours.n_at.values()] == [0, 0, 0, 0]
    assert ours.spr == pytest.approx(1)
    assert np.isnan(ours.mean_weight_g)


def test_no_fishing_gives_no_yield_and_the_mean_size_of_light_fishing():
    ours = per_recruit(POOL_13, "min:305", [0, 1e-9])
    assert (ours.yield_kg[0], ours.n_harvested[0], ours.exploitation[0]) == (0, 0, 0)
    assert ours.mean_weight_g[0] == pytest.approx(ours.mean_weight_g[1])


def test_draws_equal_one_life_history_at_a_time():
    growth = VonBertalanffy(np.array([478, 290, 5000.0]), np.array([0.3, 0.5, 0.01]), -0.4)
    life = LifeHistory(growth, -5.3, 3.2, np.array([13, 6.5, 20]), np.array([0.3, 0.6, 0.2]))
    cf = np.array([[0.1, 0.5], [0.0, 0.9], [0.3, 0.2]])
    settings = {"count_at": [380], "psd_lengths": (200, 300), "fishery": Fishery(200, 0.1)}
    together = per_recruit(life, "protect:305-381", cf, **settings)
    for draw in range(3):
        alone = per_recruit(
            life.map(lambda p, d=draw: p[d]), "protect:305-381", cf[draw], **settings
        )
        assert together.n_at[380][draw] == pytest.approx(alone.n_at[380])
        for name in vars(alone).keys() - {"n_at"}:
            assert getattr(together, name)[draw] == pytest.approx(getattr(alone, name)), name


def test_one_life_history_takes_a_cf_for_each_draw():
    ours = per_recruit(POOL_13, "min:305", [[0.1], [0.5]], count_at=[380])
    plain = per_recruit(POOL_13, "min:305", [0.1, 0.5], count_at=[380])
    for name in ("yield_kg", "spr", "biomass_kg"):
        assert getattr(ours, name)[:, 0] == pytest.approx(getattr(plain, name))


@pytest.mark.parametrize("cf", [-0.1, 1, 30, np.nan])
def test_refuses_a_cf_outside_its_range(cf):
    with pytest.raises(InputError, match="from 0 to below 1"):
        per_recruit(POOL_13, "none", [0.2, cf])


@pytest.mark.parametrize("change", [{"m": -0.1}, {"max_age": 0}, {"lw_slope": np.nan}])
def test_refuses_an_impossible_life_history(change):
    with pytest.raises(InputError, match="life history"):
        per_recruit(replace(POOL_13, **change), "none", [0.2])
