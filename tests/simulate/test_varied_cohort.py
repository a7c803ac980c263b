from dataclasses import replace

import numpy as np
import pytest
from cohorts import POOL_13, fisheries, life_histories, rules
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm, truncnorm

from yearclass.biology.growth import Gompertz, Logistic, VonBertalanffy
from yearclass.errors import InputError
from yearclass.simulate.cohort import Cohorts, per_recruit
from yearclass.simulate.crowding import CrowdedCohort
from yearclass.simulate.dynamic_pool import Pool
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.simulate.spread import types_above
from yearclass.simulate.thresholds import find_thresholds
from yearclass.simulate.varied_cohort import SampledCohort

BASS = replace(POOL_13, max_age=16, linf_cv=0.1, m_by_size=0.5, m_length=310)
CURVES = [VonBertalanffy(480, 0.3, -0.4), Gompertz(480, 0.55, 1.5), Logistic(480, 0.8, 2.3)]
RULES = ["none", "release", "min:356", "min:500", "max:400", "protect:305-406", "harvest:305-457"]
COUNTED = (330, 480, 540)


def fish_by_fish(life, rule, cf, fishery, spawning, types=161, steps=50):
    """Step each of many growth types through its life, sharing no arithmetic with the kernel."""
    score = np.linspace(-4.8, 4.8, types)[:, None]
    share = 1000 * norm.pdf(score) / norm.pdf(score).sum()
    linf = life.growth.linf * (1 + life.linf_cv * score)
    curve = replace(life.growth, linf=linf)
    edges = curve.length_at(np.arange(round(life.max_age * steps) + 1) / steps)
    length = (edges[:, 1:] + edges[:, :-1]) / 2

    def part_past(mm):
        return np.clip((edges[:, 1:] - mm) / np.maximum(np.diff(edges), 1e-12), 0, 1)

    held = np.maximum(np.maximum(length, curve.length_at(1.0)), 0.25 * linf)
    m = life.m * np.maximum(1 - life.m_by_size + life.m_by_size * life.m_length / held, 0)
    kept = poached = lost = 0 * length
    ends = [0, *rule.limits, np.inf]
    for zone, own_cf in zip(range(len(ends) - 1), fishery.slot_cf, strict=False):
        lower, upper = (max(mm, fishery.vulnerable_from) for mm in ends[zone : zone + 2])
        caught = -np.log(1 - (cf if own_cf is None else own_cf))
        caught = caught * (part_past(lower) - part_past(upper))
        if own_cf is not None or rule.is_legal(ends[zone]):
            kept = kept + caught * (1 - fishery.voluntary_release)
            lost = lost + caught * fishery.voluntary_release * fishery.release_mortality
        else:
            poached = poached + caught * fishery.illegal_harvest
            lost = lost + caught * (1 - fishery.illegal_harvest) * fishery.release_mortality

    def survivors(z):
        return share * np.exp(-np.cumsum(np.insert(z, 0, 0, axis=1), axis=1) / steps)

    alive = survivors(m + kept + poached + lost)
    years = (alive[:, 1:] + alive[:, :-1]) / 2 / steps
    kg = 10**life.lw_intercept * length**life.lw_slope / 1000
    spawner, l50 = edges[:, steps::steps], spawning.l50 or 0.66 * life.growth.linf
    if spawning.maturity_age:
        mature = np.arange(1, spawner.shape[1] + 1) >= spawning.maturity_age
    elif spawning.slope:
        mature = 1 / (1 + np.exp(-spawning.slope * (spawner - l50)))
    else:  # a type stands for a narrow range of lengths, of which a part is mature
        mature = np.clip(0.5 + (spawner - l50) / np.gradient(spawner, axis=0), 0, 1)
    eggs = mature * spawner**life.lw_slope
    with np.errstate(invalid="ignore"):
        return {
            "yield_kg": (kept * years * kg).sum(),
            "n_harvested": (kept * years).sum(),
            "mean_length_mm": (kept * years * length).sum() / (kept * years).sum(),
            "n_illegal": (poached * years).sum(),
            "n_died_released": (lost * years).sum(),
            "n_died_naturally": (m * years).sum(),
            "biomass_kg": (years * kg).sum(),
            "psd_q": 100 * (years * part_past(300)).sum() / (years * part_past(200)).sum(),
            "spr": (eggs * alive[:, steps::steps]).sum()
            / (eggs * survivors(m)[:, steps::steps]).sum(),
        } | {
            mm: sum(np.interp(mm, *each, right=0) for each in zip(edges, alive, strict=True))
            for mm in COUNTED
        }


def from_kernel(life, rule, cf, fishery, spawning):
    found = per_recruit(
        life, rule, [cf], fishery=fishery, spawning=spawning, count_at=COUNTED,
        psd_lengths=(200, 300),
    )  # fmt: skip
    return {name: v[0] for name, v in (vars(found) | found.n_at).items() if name != "n_at"}


def assert_agrees(life, rule, cf, fishery, spawning):
    case = life, Regulation.parse(rule), cf, fishery, spawning
    ours = from_kernel(*case)
    for name, expected in fish_by_fish(*case).items():
        assert ours[name] == pytest.approx(expected, rel=0.01, nan_ok=True), name


@pytest.mark.parametrize("growth", CURVES, ids=lambda curve: curve.name)
@pytest.mark.parametrize("rule", RULES)
def test_every_rule_and_curve_agrees_with_following_each_fish(growth, rule):
    life = replace(BASS, growth=growth)
    assert_agrees(life, rule, 0.45, Fishery(200), Spawning())
    careless = Fishery(200, release_mortality=0.1, voluntary_release=0.3, illegal_harvest=0.1)
    assert_agrees(life, rule, 0.3, careless, Spawning(l50=280, slope=0.04))


@pytest.mark.parametrize("growth", [*CURVES, VonBertalanffy(480, 0.4, 0.9)])
@pytest.mark.parametrize(("m_by_size", "m_length"), [(-0.9, 310), (0, 0), (1, 310), (1.5, 150)])
def test_m_follows_length_and_is_never_negative(growth, m_by_size, m_length):
    life = replace(BASS, growth=growth, m_by_size=m_by_size, m_length=m_length)
    assert_agrees(life, "min:356", 0.4, Fishery(200), Spawning(maturity_age=3))


def test_a_slot_with_rates_of_its_own():
    fishery = Fishery(200, slot_cf=(0.5, 0.05, None))
    assert_agrees(BASS, "protect:305-381", 0.3, fishery, Spawning())


@settings(max_examples=25)
@given(life_histories(), rules(), st.floats(0.02, 0.8), fisheries)
def test_with_a_trace_of_spread_fish_fare_as_if_alike(life, rule, cf, fishery):
    alike = from_kernel(life, rule, cf, fishery, Spawning(maturity_age=2))
    nearly = from_kernel(replace(life, linf_cv=1e-9), rule, cf, fishery, Spawning(maturity_age=2))
    for name in ("yield_kg", "n_harvested", "n_illegal", "spr", "psd_q", 330):
        assert nearly[name] == pytest.approx(alike[name], rel=0.01, abs=1e-3, nan_ok=True), name


def test_the_number_reaching_a_length_has_no_steps():
    lengths = np.arange(440.0, 580.0)
    reaching = per_recruit(BASS, "min:356", [0.3], fishery=Fishery(200), count_at=lengths).n_at
    fall = np.diff(np.log([reaching[length][0] for length in lengths]))
    assert (fall < 0).all()
    assert np.abs(np.diff(fall)).max() < 1e-3


def test_a_draw_does_not_depend_on_the_others():
    other = replace(BASS, m=0.1, max_age=60, m_by_size=-0.3, growth=VonBertalanffy(700, 0.1, 0))
    alone, together = (
        per_recruit(life, "protect:305-381", [0.4]) for life in (BASS, BASS.followed_by(other))
    )
    for name in ("yield_kg", "spr", "biomass_kg"):
        assert getattr(together, name)[0] == pytest.approx(getattr(alone, name), rel=1e-5)


@pytest.mark.parametrize("rule", RULES)
def test_the_rougher_spr_of_draws_is_within_three_percent(rule):
    cohorts = Cohorts(BASS.followed_by(BASS), Spawning(), Fishery(200), fine_rows=1)
    fine, rough = cohorts.under(Regulation.parse(rule)).fished([0.1, 0.4, 0.8]).spr
    assert rough == pytest.approx(fine, rel=0.03)


@pytest.mark.parametrize("rule", ["none", "min:305", "protect:305-381", "harvest:254-406"])
@pytest.mark.parametrize("effect", [0, 33])
def test_thresholds_are_where_yield_peaks_and_spr_crosses(rule, effect):
    cohorts, rule = Cohorts(BASS, Spawning(), Fishery(200)), Regulation.parse(rule)
    cohort = cohorts.under(rule)
    if effect:
        cohort = CrowdedCohort(cohorts, rule, cohort.fished([0.3]).biomass_kg[0], effect)
    f = np.geomspace(0.1, 4.6, 400)
    fished, found = cohort.fished(f), find_thresholds(cohort, rough=True)
    assert min(found.f_max[0], 4.6) == pytest.approx(f[fished.yield_kg.argmax()], rel=0.02)
    assert found.f_spr[0] == pytest.approx(f[np.argmax(fished.spr < 0.2)], rel=0.02)


def test_yield_slope_is_the_derivative_of_yield():
    cohorts = Cohorts(BASS, Spawning(), Fishery(200, release_mortality=0.2))
    fished = cohorts.under(Regulation.parse("protect:305-381")).fished([0.19, 0.2, 0.21], 1000)
    by_difference = (fished.yield_kg[0, 2] - fished.yield_kg[0, 0]) / 0.02
    assert fished.yield_slope[0, 1] == pytest.approx(by_difference, rel=2e-3)


@pytest.mark.parametrize("cut", [-np.inf, -1.234, 0.0, 3.21])
def test_types_have_the_moments_of_a_cut_normal_curve(cut):
    scores, shares = types_above(np.array([cut]), 6)
    for power in (0, 1, 2, 6):
        expected = norm.sf(cut) * truncnorm(cut, np.inf).moment(power)
        assert (shares * scores**power).sum() == pytest.approx(expected, rel=1e-3, abs=1e-5)


@pytest.mark.parametrize("rule", ["none", "min:406", "protect:305-406"])
def test_the_dynamic_pool_at_equilibrium_is_the_cohort(rule):
    rule, fishery = Regulation.parse(rule), Fishery(200)
    year = Pool(BASS, split_at=480).one_year(rule, fishery, 0.4, lengths=[480])
    cohort = Cohorts(BASS, Spawning(), fishery).under(rule).fished([0.4])
    totals = {name: (year.survivorship * each).sum() for name, each in year.totals.items()}
    assert totals["yield_kg"] == pytest.approx(cohort.yield_kg[0, 0], rel=0.01)
    assert totals["reaching", 480] == pytest.approx(cohort.n_at(480)[0, 0], rel=0.01)


@pytest.mark.parametrize("life", [BASS, POOL_13], ids=["varied", "alike"])
@pytest.mark.parametrize("effect", [33, 300])
def test_linf_falls_by_the_density_effect_for_each_doubling_of_biomass(life, effect):
    cohorts, none = Cohorts(life, Spawning(), Fishery(200)), Regulation.parse("none")
    today = cohorts.under(none).fished([0.8])
    rates = [0.0, 0.8, 3.0]
    crowded = CrowdedCohort(cohorts, none, today.biomass_kg[0], effect).fished(rates)
    assert crowded.yield_kg[0, 1] == pytest.approx(today.yield_kg[0, 0], rel=1e-5)
    for f, biomass in zip(rates, crowded.biomass_kg[0], strict=True):
        linf = life.growth.linf - effect * (biomass / today.biomass_kg[0, 0] - 1)
        spread = life.linf_cv * life.growth.linf / linf
        slowed = replace(life, growth=replace(life.growth, linf=linf), linf_cv=spread)
        again = per_recruit(slowed, none, [-np.expm1(-f)], fishery=Fishery(200), recruits=1)
        assert again.biomass_kg[0] == pytest.approx(biomass, rel=1e-3)


def test_impossible_spreads_and_fams_are_refused():
    with pytest.raises(InputError, match="FAMS"):
        per_recruit(BASS, "none", [0.3], fams=True)
    with pytest.raises(InputError, match="m_length"):
        per_recruit(LifeHistory(BASS.growth, -5, 3, 10, 0.3, m_by_size=0.5), "none", [0.3])


@pytest.mark.parametrize("rule", RULES)
def test_some_rows_of_a_cohort_fare_as_they_would_alone(rule):
    life = replace(BASS, m=np.linspace(0.2, 0.5, 7), linf_cv=np.linspace(0.05, 0.15, 7))
    fishery, rows = Fishery(200, slot_cf=(0.2, None, None)), np.array([0, 1, 4, 6])

    def cohort_of(life):
        return Cohorts(life, Spawning(), fishery, fine_rows=1).under(Regulation.parse(rule))

    shared, alone = (
        vars(cohort.fished([0.1, 0.6]).outcomes(COUNTED, (200, 300)))
        for cohort in (SampledCohort(cohort_of(life), rows), cohort_of(life.pick(rows)))
    )
    shared, alone = (outcomes.pop("n_at") | outcomes for outcomes in (shared, alone))
    for name, values in alone.items():
        np.testing.assert_allclose(shared[name], values, rtol=1e-5, atol=1e-7, err_msg=name)
