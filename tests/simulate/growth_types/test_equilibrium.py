from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import InputError
from yearclass.simulate.growth_types.draws import GrowthDistribution
from yearclass.simulate.growth_types.equilibrium import (
    build_stock,
    per_recruit,
    relative_recruitment,
    sweep,
)
from yearclass.simulate.growth_types.fishery import Fishery
from yearclass.simulate.regulation import Regulation

LIMIT = Regulation.parse("min:305")
FISHERY = Fishery(LIMIT, LIMIT, 0.43, 0.27, 0.05, 0.92)
MEAN = np.array([563, 0.279, -0.348])
COVARIANCE = np.array([[900, 0.666, 0], [0.666, 0.0009, 0], [0, 0, 0]])
KNOTS = ([200, 300, 350], [0, 0.75, 1])
RULES = ["none", "release", "min:305", "max:400", "protect:305-406", "harvest:305-406"]
shares = st.floats(0, 1)


def bass(n=200, **changes):
    settings = {
        "curves": GrowthDistribution(MEAN, COVARIANCE).draw(n, seed=1),
        "max_age": 12,
        "length_cv": 0.05,
        "lw_slope": 3.2,
        "maturity_length": 300,
        "maturity_slope": 0.05,
        "vulnerability": KNOTS,
    }
    return build_stock(**settings | changes)


def test_matches_fish_followed_one_capture_at_a_time():
    """An event simulation that shares no formula with the model."""
    rng, n, m, rate = np.random.default_rng(3), 200_000, 0.3, 1.2
    fishery = Fishery(
        Regulation.parse("protect:330-420"), Regulation.parse("min:381"), 0.4, 0.3, 0.1, 0.7
    )
    stock = bass(length_cv=0.0)
    kind, alive = rng.integers(200, size=n), np.ones(n, bool)
    deaths, captures, large, mean_length = np.zeros(5), 0, 0, []
    for length in stock.length[:, kind]:
        large += (alive & (length >= 450)).sum()
        mean_length.append(length[alive].mean())
        hazard, clock = rate * np.interp(length, *KNOTS), np.zeros(n)
        while len(i := np.flatnonzero(alive & (clock < 1))):
            clock[i] += rng.exponential(1 / (m + hazard[i]))
            i = i[clock[i] < 1]
            event, angler, choice, luck = rng.random((4, len(i)))
            caught = event < hazard[i] / (m + hazard[i])
            legal = (length[i] < 330) | (length[i] >= 420)
            ordinary = np.where(legal, np.where(choice < 0.7, 2, 0), 3)
            cause = np.where(angler < 0.4, np.where(length[i] >= 381, 1, 3), ordinary)
            cause[~caught] = 4
            dies = luck < np.array([1, 0.3, 0.1, 0.1, 1])[cause]
            captures += caught.sum()
            deaths += np.bincount(cause[dies], minlength=5)
            alive[i[dies]] = False
    model = per_recruit(stock, fishery, m, [rate], [450])
    assert model.deaths[0] == pytest.approx(deaths / n, abs=0.003)
    assert model.captures[0] == pytest.approx(captures / n, rel=0.01)
    assert model.abundance[0, 0] == pytest.approx(large / n, rel=0.02)
    assert model.mean_length[0, :8] == pytest.approx(mean_length[:8], abs=1.5)


def test_one_fully_vulnerable_type_matches_the_geometric_series():
    curve = VonBertalanffy(np.array([500.0]), np.array([0.3]), np.array([0.0]))
    stock = bass(curves=curve, length_cv=0.0, vulnerability=([1], [1]))
    none = Regulation.parse("none")
    cohort = per_recruit(
        stock, replace(FISHERY, regulation=none, tournament_limit=none), 0.38, [0.9], [1]
    )
    survival = np.exp(-0.38 - 0.9 * (0.43 * 0.27 + 0.57 * 0.92 * 0.05 + 0.57 * 0.08))
    assert cohort.abundance[0, 0] == pytest.approx((1 - survival**12) / (1 - survival))
    assert cohort.deaths.sum() == pytest.approx(1 - survival**12)


@pytest.mark.parametrize("rule", RULES)
def test_share_legal_matches_lengths_drawn_about_the_curve(rule):
    stock, regulation = bass(10), Regulation.parse(rule)
    noise = 1 + 0.05 * np.random.default_rng(1).standard_normal((20_000, 1, 1))
    expected = regulation.is_legal(stock.length * noise).mean(axis=0)
    assert stock.share_legal(regulation) == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize("curve", ["beverton-holt", "ricker"])
@pytest.mark.parametrize("spr", [0.05, 0.15, 0.6, 1.0])
def test_recruitment_matches_iterating_the_spawner_recruit_curve(curve, spr):
    a, recruits = 7.0, 1.0
    for _ in range(3000):
        eggs = recruits * spr
        following = a * eggs * (a**-eggs if curve == "ricker" else 1 / (1 + (a - 1) * eggs))
        recruits = (recruits + following) / 2
    assert relative_recruitment(spr, a, curve) == pytest.approx(recruits, abs=1e-6)


@given(
    shares, shares, shares, shares, st.sampled_from(RULES), st.floats(0, 1000), st.floats(0.001, 5)
)
def test_any_fishery_gives_finite_results_and_a_collapse_gives_zero(pt, dt, dn, r, rule, rate, m):
    fishery = Fishery(Regulation.parse(rule), LIMIT, pt, dt, dn, r)
    table = sweep(
        bass(20), fishery, m=[m], encounter_rates=[0, rate], reproductive_rates=[4], count_at=[305]
    )
    numbers = table.select_dtypes("number")
    assert np.isfinite(numbers).all(axis=None)
    assert (numbers >= 0).all(axis=None)
    assert table.spr.max() <= 1 + 1e-9
    assert table.relative_n_at_305[::2].tolist() == pytest.approx([1, 1])
    assert (table[table.spr < 0.25].filter(regex="relative|deaths") == 0).all(axis=None)


def test_captures_of_070_are_an_encounter_rate_of_091():
    rate = FISHERY.encounter_rate_for(0.7, 0.38)
    z = 0.38 + rate * 0.18792
    assert rate == pytest.approx(0.91, abs=0.005)
    assert rate * (1 - np.exp(-z)) / z == pytest.approx(0.7)
    assert FISHERY.encounter_rate_for(0, 0.38) == 0


def test_more_captures_than_a_fish_can_survive_are_refused():
    with pytest.raises(InputError, match=r"fewer than 5\.32 times"):
        FISHERY.encounter_rate_for(6, 0.38)


@pytest.mark.parametrize("share", [-0.1, 43, float("nan")])
def test_a_share_outside_0_to_1_is_refused(share):
    with pytest.raises(InputError, match="between 0 and 1"):
        replace(FISHERY, tournament_share=share)


def test_a_bag_limit_is_refused_rather_than_ignored():
    with pytest.raises(InputError, match="bag limit"):
        replace(FISHERY, regulation=Regulation.parse("min:305+bag:2"))


def test_growth_types_have_the_moments_asked_for():
    curves = GrowthDistribution(MEAN, COVARIANCE).draw(20_000, seed=2)
    values = np.array([curves.linf, curves.k, curves.t0])
    assert values.mean(axis=1) == pytest.approx(MEAN)
    assert np.cov(values) == pytest.approx(COVARIANCE, rel=0.04)


def test_logged_growth_types_have_their_median_at_the_mean_of_the_logs():
    mean = np.array([np.log(500), np.log(0.3), -0.2])
    curves = GrowthDistribution(mean, np.diag([0.01, 0.04, 0.01]), logged=True).draw(1000, seed=2)
    assert np.median([curves.linf, curves.k], axis=1) == pytest.approx([500, 0.3], rel=1e-3)


@pytest.mark.parametrize(
    "covariance",
    [
        [[1, 0.9, 0.9], [0.9, 1, -0.9], [0.9, -0.9, 1]],
        [[1, 0.5, 0], [0.1, 1, 0], [0, 0, 1]],
        [[0, 0.5, 0], [0.5, 1, 0], [0, 0, 1]],
        np.diag([1, -1, 1]),
        np.diag([1, np.nan, 1]),
    ],
)
def test_a_covariance_that_is_not_positive_definite_is_refused(covariance):
    with pytest.raises(InputError, match="not positive definite"):
        GrowthDistribution(MEAN, np.array(covariance))


def test_a_spread_that_makes_many_fish_shrink_is_refused():
    with pytest.raises(InputError, match="--k-sd"):
        GrowthDistribution(MEAN, np.diag([900, 0.09, 0])).draw(1000, seed=1)
