"""The cohort kernel for fish that differ in Linf, or whose natural mortality follows length.

Every outcome is a sum over points, each a growth type at an age. A point holds the fish that
would be there with no fishing, and fishing leaves exp(-F x their years of exposure) of them. The
points depend on neither F nor the rule, so rules and rates share them. Arrays have the draws on
their last axis, and single precision, which is far finer than the sums themselves.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_column, by_column, ratio
from yearclass.simulate.fishery import Fishery, Zone
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.lives import Lives
from yearclass.simulate.outcomes import NEGLIGIBLE_RATE, Fished, Reals, decayed_sums
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.simulate.spread import types_above, types_between, types_either_side

# The fewest points that hold every outcome to about 1% of a brute-force sum.
_TYPES, _TYPES_AT_A_LENGTH, _AGES_IN_A_BAND = 6, 12, 7
_TYPES_THAT_STAY = 4
# A limit cuts across the spawners of each age, so SPR needs many types to be as close. With few it
# may be 3% out, which no interval would show.
_SPAWNER_TYPES, _SPAWNERS_IN_A_DRAW = 24, 5
_BLOCKS_OF_OLD_SPAWNERS = 4
_NODES, _WEIGHTS = (
    values.astype(np.float32).reshape(-1, 1, 1)
    for values in np.polynomial.legendre.leggauss(_AGES_IN_A_BAND)
)
_MOST_BANDS_KEPT = 24
_FISH, _LENGTH, _WEIGHT, _WEIGHT_BY_EXPOSURE = range(4)


class _Points:
    """Fish of some growth types at some ages, and what each point holds when unfished.

    Attributes
    ----------
    holds : shape (quantities, points, draws).
    longest : no fish here is longer, in mm.
    first_row : the row of the life history that their draws begin at.
    """

    def __init__(
        self,
        lives: Lives,
        linf: Reals,
        age: Reals,
        holds: Sequence[Reals],
        longest: float = np.inf,
    ) -> None:
        self._lives, self._linf, self._age, self.longest = lives, linf, age, longest
        self.holds = np.array(holds).reshape(len(holds), -1, len(lives.m))
        self.first_row = 0
        self._years_past: dict[float, Reals] = {}

    @cached_property
    def totals(self) -> Floats:
        """What all the points hold, of shape (quantities, draws, 1)."""
        return self.holds.sum(axis=1).astype(np.float64)[..., None]

    def years_past(self, length: float) -> Reals:
        """Return the years since each point's fish reached a length, of shape (points, draws)."""
        if length not in self._years_past:
            years = np.maximum(self._age - self._lives.age_at(length, self._linf), 0)
            self._years_past[length] = years.reshape(self.holds.shape[1:])
        return self._years_past[length]


class VariedFish:
    """The points of one life history, made as they are needed and kept for other rules.

    Rows after the first `fine_rows` are draws, wanted only for intervals; None where none are.
    """

    def __init__(self, life: LifeHistory, spawning: Spawning, fine_rows: int | None) -> None:
        self._fine_rows = fine_rows
        self.m = as_column(life.by_name()["m"])
        self._life, self._spawning, self._lives = life, spawning, Lives(life)
        self._bands: dict[tuple[float, float], _Points] = {}
        self._reaching: dict[float, _Points] = {}

    def band(self, lower: float, upper: float) -> _Points:
        """Return the fish-years spent between two lengths, and those times length and weight."""
        key = (max(lower, 0.0), upper)
        if key not in self._bands:
            if len(self._bands) == _MOST_BANDS_KEPT:
                del self._bands[next(iter(self._bands))]
            self._bands[key] = self._band(*key)
        return self._bands[key]

    def unfished_from(self, length: float) -> Floats:
        """Return the totals of `band` from a length up, of shape (quantities, draws, 1)."""
        if length == np.inf:
            return np.zeros((_WEIGHT + 1, 1, 1))
        return self.band(length, np.inf).totals

    def reaching(self, length: float) -> _Points:
        """Return the fish as they reach a length."""
        if length not in self._reaching:
            linf, share = self._types_that_reach(length, _TYPES_AT_A_LENGTH)
            age = self._lives.age_at(length, linf)
            self._reaching[length] = self._alive_at(age, linf, share, length)
        return self._reaching[length]

    @cached_property
    def survivors(self) -> _Points:
        """The fish at the maximum age."""
        linf, share = self._types_that_reach(0.0, _TYPES_AT_A_LENGTH)
        return self._alive_at(self._lives.max_age, linf, share, np.inf)

    @cached_property
    def spawners(self) -> list[tuple[slice, _Points]]:
        """The fish at whole ages, for the rows that get many types and then for the rest."""
        rows, spawners = np.arange(len(self.m)), []
        fine = len(rows) if self._fine_rows is None else self._fine_rows
        for part, types in (
            (slice(fine), _SPAWNER_TYPES),
            (slice(fine, None), _SPAWNERS_IN_A_DRAW),
        ):
            if len(rows[part]):
                life, spawning = self._life.pick(rows[part]), self._spawning.pick(rows[part])
                points = _spawners(life, spawning, types)
                points.first_row = rows[part][0]
                spawners.append((part, points))
        return spawners

    def _least_score(self, length: float) -> Reals:
        """The standard score of the Linf that just reaches a length by the maximum age."""
        return self._lives.score_of((length or -np.inf) / self._lives.grown_at_last)

    def _types_that_reach(self, length: float, count: int) -> tuple[Reals, Reals]:
        score, share = types_above(self._least_score(length), count)
        return self._lives.linf_at(score), share

    def _types_in_band(self, lower: float, upper: float) -> tuple[Reals, Reals]:
        if upper == np.inf:
            return self._types_that_reach(lower, _TYPES)
        # Fish that never outgrow the band fare quite differently, so they have their own types.
        enter, leave = self._least_score(lower), self._least_score(upper)
        both = types_between(enter, leave, _TYPES_THAT_STAY), types_above(leave, _TYPES)
        score, share = np.concatenate(both, axis=1)
        return self._lives.linf_at(score), share

    def _alive_at(self, age: Reals, linf: Reals, share: Reals, longest: float) -> _Points:
        lives = self._lives
        alive = share * np.exp(-lives.natural_deaths(age, linf, lives.grown(age)))
        return _Points(lives, linf, age, [alive], longest)

    def _band(self, lower: float, upper: float) -> _Points:
        lives = self._lives
        linf, share = self._types_in_band(lower, upper)
        start = lives.age_at(lower, linf) if lower else np.zeros_like(linf)
        end = lives.age_at(upper, linf) if upper < np.inf else lives.max_age
        # Ages are even in log(1 + pace t), to resolve a cohort that dies or grows in months.
        pace = lives.m + lives.k + 1
        extent = np.log1p(pace * (end - start)) / 2
        stretched = np.exp((_NODES + 1) * extent)
        age = start + (stretched - 1) / pace
        grown = lives.grown(age)
        years = stretched * _WEIGHTS * (share * extent / pace)
        years *= np.exp(-lives.natural_deaths(age, linf, grown))
        length = linf * grown
        holds = [years, years * length, years * lives.weight_at(length)]
        return _Points(lives, linf, age, holds, upper)


def _spawners(life: LifeHistory, spawning: Spawning, types: int) -> _Points:
    """The fish at whole ages, holding their shares of an unfished cohort's eggs."""
    lives = Lives(life)
    l50 = np.ravel(spawning.length_at_maturity(life)).astype(np.float32)
    age, years = _spawning_ages(lives, spawning, l50)
    grown = lives.grown(age)
    cut = lives.score_of(l50 / grown)
    if spawning.maturity_age is not None:
        score, share = types_above(np.full_like(cut, -np.inf), types)
        share = share * (age >= spawning.maturity_age)
    elif spawning.slope is None:
        score, share = types_above(cut, types)
    else:
        score, share = types_either_side(cut, types // 2 + 1, types)
        slope = np.ravel(spawning.slope).astype(np.float32)
        share = share * (1 + np.tanh(slope * (lives.linf_at(score) * grown - l50) / 2)) / 2
    linf = lives.linf_at(score)
    eggs = spawning.eggs_at(linf * grown, lives.weight_at)
    eggs *= share * np.exp(-lives.natural_deaths(age, linf, grown))
    eggs *= years * spawning.share_laying(age)
    with np.errstate(invalid="ignore"):
        return _Points(lives, linf, age, [eggs / eggs.sum(axis=(0, 1))])


def _spawning_ages(lives: Lives, spawning: Spawning, l50: Reals) -> tuple[Reals, Reals]:
    """Ages that stand for 1, 2, ... up to the maximum age, and how many each stands for.

    Ages count singly while fish are maturing. Then come ever longer blocks of ages, each by
    the two points that have its mean and variance.
    """
    last = np.floor(lives.max_age)
    if spawning.maturity_age is None:
        mature = lives.age_at(l50, lives.mean_linf)
    else:
        mature = np.full_like(last, spawning.maturity_age)
    listed = max(len(spawning.share_female), len(spawning.share_spawning), 1)
    last_single = np.minimum(np.maximum(np.ceil(mature), listed), last)
    singles = np.arange(1, max(last_single.max(), 1) + 1, dtype=np.float32)[:, None]

    powers = np.linspace(0, 1, _BLOCKS_OF_OLD_SPAWNERS + 1, dtype=np.float32)[:, None]
    edges = last_single + np.round((last - last_single) ** powers)
    edges[0] = last_single
    width = np.diff(edges, axis=0)
    middle, half_gap = edges[:-1] + (width + 1) / 2, np.sqrt(np.abs(width**2 - 1) / 12)
    ages = [singles + np.zeros_like(last), middle - half_gap, middle + half_gap]
    return np.concatenate(ages), np.concatenate([singles <= last_single, width / 2, width / 2])


class VariedCohort:
    """Varied fish under a regulation, ready for any fishing rate."""

    def __init__(self, fish: VariedFish, regulation: Regulation, fishery: Fishery) -> None:
        self.fish, self.fate = fish, fishery.main_fate(regulation)
        self.vulnerable_from, zones = fishery.vulnerable_from, fishery.zones(regulation)
        self.zones = list(zip(zones, [zone.lower for zone in zones[1:]] + [np.inf], strict=True))
        self.m = fish.m
        self._exposed: dict[_Points, tuple[Reals | None, Reals]] = {}

    def fished(self, f: ArrayLike, recruits: float = 1.0) -> Fished:
        """Apply instantaneous rates of catch, per year, of shape (C,) or (draws, C)."""
        return _FishedVaried(self, by_column(f, len(self.m)), recruits)

    def unfished_from(self, length: float) -> Floats:
        """Return `VariedFish.unfished_from` for this cohort's rows."""
        return self.fish.unfished_from(length)

    def left_of(self, points: _Points, f: Floats) -> Floats:
        """Return what fishing leaves of each quantity, of shape (quantities, draws, rates or 1)."""
        exposure, holds = self._exposure_of(points)
        if exposure is None:
            return holds.sum(axis=1).astype(np.float64)[..., None]
        return decayed_sums(f, exposure.T, holds)

    def _exposure_of(self, points: _Points) -> tuple[Reals | None, Reals]:
        """The points' years of exposure to F, if any, and what fixed rates leave in them."""
        if points not in self._exposed:
            exposure = self._years_at_risk(points, [zone.follows for zone, _ in self.zones])
            fixed = self._years_at_risk(points, [zone.fixed for zone, _ in self.zones])
            holds = points.holds if fixed is None else points.holds * np.exp(-fixed)
            if len(holds) > _WEIGHT:
                by_exposure = holds[_WEIGHT] * (0 if exposure is None else exposure)
                holds = np.concatenate([holds, by_exposure[None]])
            self._exposed[points] = exposure, holds
        return self._exposed[points]

    def _years_at_risk(self, points: _Points, rates: Sequence[float]) -> Reals | None:
        """The sum over zones of the years spent there, times its rate and the share killed."""
        total, risk_below = None, 0.0
        for (zone, _), rate in zip(self.zones, rates, strict=True):
            risk = rate * zone.fate.killed
            if risk != risk_below and zone.lower < points.longest:
                added = (risk - risk_below) * points.years_past(zone.lower)
                total = added if total is None else total + added
            risk_below = risk
        return total


class SampledCohort(VariedCohort):
    """Some rows of a cohort, ascending and with all its fine rows. It makes no points anew."""

    def __init__(self, whole: VariedCohort, rows: Ints) -> None:
        vars(self).update(vars(whole))
        self._whole, self._rows, self.m, self._exposed = whole, rows, whole.m[rows], {}

    def unfished_from(self, length: float) -> Floats:
        totals = self._whole.unfished_from(length)
        return totals if length == np.inf else totals[:, self._rows]

    def _exposure_of(self, points: _Points) -> tuple[Reals | None, Reals]:
        if points not in self._exposed:
            exposure, holds = self._whole._exposure_of(points)
            own = self._rows - points.first_row
            own = own[(own >= 0) & (own < holds.shape[-1])]
            exposure = None if exposure is None else exposure.take(own, axis=-1)
            self._exposed[points] = exposure, holds.take(own, axis=-1)
        return self._exposed[points]


class _FishedVaried(Fished):
    def __init__(self, cohort: VariedCohort, f: Floats, recruits: float) -> None:
        super().__init__(f, cohort.m, cohort.fate)
        self._cohort, self._fish, self._recruits = cohort, cohort.fish, recruits
        self._legal = [(zone, upper) for zone, upper in cohort.zones if zone.fate.harvested]
        self._sums: dict[_Points, Floats] = {}

    @cached_property
    def yield_kg(self) -> Floats:
        return self._caught("harvested", _WEIGHT) / 1000

    @cached_property
    def yield_slope(self) -> Floats:
        slope = self._zero
        for zone, upper in self._legal:
            sums = self._in_band(zone.lower, upper)
            thinned = self._catch(zone) * sums[_WEIGHT_BY_EXPOSURE]
            slope = slope + zone.fate.harvested * (zone.follows * sums[_WEIGHT] - thinned)
        return slope / 1000

    @cached_property
    def n_harvested(self) -> Floats:
        return self._caught("harvested", _FISH)

    @property
    def biomass_kg(self) -> Floats:
        return self._standing(_WEIGHT, 0.0) / 1000

    @cached_property
    def spr(self) -> Floats:
        left = np.empty_like(self._f)
        for rows, spawners in self._fish.spawners:
            left[rows] = self._cohort.left_of(spawners, self._f[rows])[0]
        return np.minimum(left, 1.0)  # rounding may leave an unfished cohort a trace over

    def n_at(self, length: float) -> Floats:
        return self._zero + self._left(self._fish.reaching(length))[_FISH]

    def standing_from(self, length: float) -> Floats:
        return self._standing(_FISH, length)

    def mean_size(self) -> tuple[Floats, Floats]:
        caught = np.zeros((_WEIGHT + 1, *self._f.shape))
        for zone, upper in self._legal:  # the share harvested is the same in each, and cancels
            catch = self._catch(zone) + NEGLIGIBLE_RATE * zone.follows
            caught += catch * self._in_band(zone.lower, upper)[: _WEIGHT + 1]
        return ratio(caught[_LENGTH], caught[_FISH]), ratio(caught[_WEIGHT], caught[_FISH])

    def other_fates(self) -> dict[str, Floats]:
        fates = {
            "n_illegal": self._caught("poached", _FISH),
            "n_died_released": self._caught("lost", _FISH),
            "n_survivors": self._zero + self._left(self._fish.survivors)[_FISH],
        }
        rest = self._recruits - self.n_harvested - sum(fates.values())
        return fates | {"n_died_naturally": np.maximum(rest, 0.0)}

    def _catch(self, zone: Zone) -> Floats | float:
        return self._f if zone.follows else zone.fixed

    def _caught(self, fate: str, quantity: int) -> Floats:
        total = self._zero
        for zone, upper in self._cohort.zones:
            share = getattr(zone.fate, fate)
            if share:
                standing = self._in_band(zone.lower, upper)[quantity]
                total = total + share * self._catch(zone) * standing
        return total

    def _standing(self, quantity: int, shortest: float) -> Floats:
        """The integral over age of a quantity, for the fish of a length or more."""
        total = self._zero
        for index, (zone, upper) in enumerate(self._cohort.zones):
            lower = max(shortest, zone.lower)
            if index == 0:
                # Protected fish that are safe from anglers are the difference of two unfished
                # bands, which other rules need too.
                safe = max(lower, self._cohort.vulnerable_from)
                if safe < upper:
                    total = total + self._cohort.unfished_from(safe)[quantity] * self._recruits
                    total = total - self._cohort.unfished_from(upper)[quantity] * self._recruits
                    upper = safe
            if lower < upper:
                total = total + self._in_band(lower, upper)[quantity]
        return total

    def _in_band(self, lower: float, upper: float) -> Floats:
        return self._left(self._fish.band(lower, upper))

    def _left(self, points: _Points) -> Floats:
        if points not in self._sums:
            self._sums[points] = self._recruits * self._cohort.left_of(points, self._f)
        return self._sums[points]
