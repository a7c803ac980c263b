"""The cohort kernel: what one year class yields under a regulation.

A regulation cuts a fish's life into stages, within each of which mortality is constant. Numbers
then have closed forms, and weight and length are integrated by Gauss-Legendre quadrature. The
nodes do not depend on F, so growth is evaluated once for any number of fishing rates.
Inside the kernel every array has shape (draws, rates), or broadcasts to it. They are stored by
column, since NumPy is fastest when its innermost loop is long.
Fish that differ in Linf, or whose M follows length, go through varied_cohort.py instead.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Values, as_column, by_column, ratio
from yearclass.errors import InputError
from yearclass.simulate.fishery import Fishery, Zone, fishing_rate
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.outcomes import NEGLIGIBLE_RATE, Fished, Outcomes, Regulated, decayed_sums
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.simulate.varied_cohort import VariedCohort, VariedFish

__all__ = ["Cohort", "Cohorts", "Outcomes", "per_recruit"]

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_WEIGHT, _LENGTH, _WEIGHT_BY_TIME = range(3)


def per_recruit(
    life: LifeHistory,
    regulation: Regulation | str,
    cf: ArrayLike,
    *,
    fishery: Fishery | None = None,
    spawning: Spawning | None = None,
    count_at: Sequence[float] = (),
    psd_lengths: tuple[float, float] | None = None,
    recruits: float = 1000.0,
    fams: bool = False,
) -> Outcomes:
    """Follow a cohort from age 0 to its maximum age under a regulation.

    Parameters
    ----------
    life : one life history, or one for each draw.
    regulation : a `Regulation`, or its spelling.
    cf : conditional fishing mortality in [0, 1), of shape (C,) or (draws, C). Where anglers
        release legal fish, it is the conditional rate of being caught.
    fishery : anglers' behaviour. By default fish of any length are vulnerable.
    spawning : maturity and fecundity. By default eggs follow weight, from 0.66 Linf.
    count_at : lengths in mm at which to count the fish.
    psd_lengths : stock and quality length in mm.
    recruits : fish at age 0.
    fams : count harvest past the maximum age, and derive mean length from mean weight.

    Returns
    -------
    Outcomes, with an axis for the draws only if `life` or `cf` has one.

    References
    ----------
    Equals the Beverton-Holt yield of Jones (1957) for von Bertalanffy growth and a minimum length.
    """
    possible = life.is_possible()
    if not possible.all():
        raise InputError(
            "A life history needs Linf, K and max_age above 0, M and linf_cv of 0 or more, "
            "and an m_length to go with m_by_size."
        )
    f = fishing_rate(cf)
    cohorts = Cohorts(life, spawning or Spawning(), fishery or Fishery(), fams)
    fished = cohorts.under(Regulation.parse(regulation)).fished(f, recruits)
    outcomes = fished.outcomes(count_at, psd_lengths)
    if possible.ndim or f.ndim > 1 or len(outcomes.spr) > 1:
        return outcomes
    arrays = {name: values[0] for name, values in vars(outcomes).items() if name != "n_at"}
    return Outcomes(**arrays, n_at={length: n[0] for length, n in outcomes.n_at.items()})


@dataclass(frozen=True)
class Cohorts:
    """One life history, to be put under many rules. What the rules share is worked out once.

    Rows after the first `fine_rows`, if that is given, are draws that can do with a rougher SPR.
    """

    life: LifeHistory
    spawning: Spawning
    fishery: Fishery
    fams: bool = False
    fine_rows: int | None = None

    def under(self, regulation: Regulation) -> Regulated:
        """Return the cohort under a rule, by the kernel that suits its life history."""
        if self._varied_fish is not None:
            return VariedCohort(self._varied_fish, regulation, self.fishery)
        return Cohort(
            self.life, regulation, self.fishery, egg_shares=self._egg_shares, fams=self.fams
        )

    @cached_property
    def _varied_fish(self) -> VariedFish | None:
        if not self.life.is_varied:
            return None
        if self.fams:
            raise InputError("FAMS's conventions need fish that all have the same Linf and M.")
        return VariedFish(self.life, self.spawning, self.fine_rows)

    @cached_property
    def _egg_shares(self) -> Floats:
        return self.spawning.egg_shares(self.life)


@dataclass(frozen=True)
class _Stage:
    """The ages that a fish spends in a zone. `years_uncut` ignores the maximum age."""

    life: LifeHistory
    zone: Zone
    start: Floats
    years: Floats
    years_uncut: Floats

    def years_by(self, age: Floats) -> Floats:
        return np.minimum(np.maximum(age - self.start, 0.0), self.years)

    @cached_property
    def quadrature(self) -> tuple[Floats, Floats]:
        """Times since the start (draws, nodes), and weighted integrands (3, nodes, draws)."""
        growth = self.life.growth
        # A curve that starts after age 0 has a corner there, which no panel should span.
        skipped = self.years_by(growth.age_at(0.0))
        # Nodes are even in log(1 + pace t), to resolve a cohort that dies or grows in months.
        pace = self.life.m + growth.k + 1.0
        extent = np.log1p(pace * (self.years - skipped)) / 2
        stretched = np.expm1(by_column(_NODES + 1, len(extent)) * extent)
        time = skipped + stretched / pace
        length = growth.length_at(self.start + time)
        step = (stretched + 1) * (extent / pace) * _WEIGHTS
        weight = self.life.weight_at(length) * step
        return time, np.stack([weight.T, (length * step).T, (weight * time).T])


class Cohort:
    """Fish that are all alike under a regulation, from `first_age` on, ready for any rate.

    SPR needs `egg_shares`, from `Spawning.egg_shares`.
    """

    def __init__(
        self,
        life: LifeHistory,
        regulation: Regulation,
        fishery: Fishery,
        *,
        first_age: Values = 0.0,
        egg_shares: Floats | None = None,
        fams: bool = False,
    ) -> None:
        self.life = life = life.map(as_column)
        self.first_age = as_column(first_age)
        self.egg_shares, self.fams = egg_shares, fams
        self.fate = fishery.main_fate(regulation)
        zones = fishery.zones(regulation)
        entries = [np.maximum(life.growth.age_at(z.lower), self.first_age) for z in zones[1:]]
        entries = [self.first_age, *entries, as_column(np.inf)]
        self.stages = []
        for zone, entry, leaving in zip(zones, entries, entries[1:], strict=False):
            start, end = np.minimum(entry, life.max_age), np.minimum(leaving, life.max_age)
            uncut = np.where(entry < life.max_age, leaving - start, 0.0)
            self.stages.append(_Stage(life, zone, start, end - start, uncut))

    def fished(self, f: ArrayLike, recruits: float = 1.0) -> "FishedCohort":
        """Apply instantaneous rates of catch, per year, of shape (C,) or (draws, C)."""
        return FishedCohort(self, by_column(f, np.size(self.life.m)), recruits)


@dataclass(frozen=True)
class _Passage:
    """A stage at given rates: the rate of catch, Z, and the number that enter."""

    stage: _Stage
    catch: Values
    z: Floats
    entering: Floats

    def fish_years(self, years: Floats) -> Floats:
        """The integral of N over the first `years` of the stage."""
        return self.entering * np.expm1(-self.z * years) / -self.z

    @cached_property
    def standing(self) -> Floats:
        return self.fish_years(self.stage.years)

    @cached_property
    def integrals(self) -> Floats:
        """The integrals of N W, N L and N W t over the stage, on the first axis."""
        return self.entering * decayed_sums(self.z, *self.stage.quadrature)


class FishedCohort(Fished):
    """A cohort at given fishing rates. Each outcome is worked out only when asked for."""

    def __init__(self, cohort: Cohort, f: Floats, recruits: float) -> None:
        super().__init__(f, as_column(cohort.life.m), cohort.fate)
        self._cohort, self._recruits = cohort, recruits
        self._passages = []
        alive = as_column(recruits)
        for stage in cohort.stages:
            zone = stage.zone
            catch = f if zone.follows else zone.fixed
            z = np.maximum(cohort.life.m + zone.fate.killed * catch, NEGLIGIBLE_RATE)
            self._passages.append(_Passage(stage, catch, z, alive))
            alive = alive * np.exp(-z * stage.years)
        self.n_survivors = self._zero + alive
        self._legal = [p for p in self._passages if p.stage.zone.fate.harvested]

    @cached_property
    def yield_kg(self) -> Floats:
        """Weight of the legal harvest."""
        grams = (p.stage.zone.fate.harvested * p.catch * p.integrals[_WEIGHT] for p in self._legal)
        return sum(grams, self._zero) / 1000

    @cached_property
    def yield_slope(self) -> Floats:
        """The derivative of yield (kg) with respect to F; negative in growth overfishing."""
        slope, exposed_years = self._zero, as_column(0.0)
        for passage in self._passages:
            zone = passage.stage.zone
            deadly = zone.follows * zone.fate.killed
            if zone.fate.harvested:
                weight, by_time = passage.integrals[_WEIGHT], passage.integrals[_WEIGHT_BY_TIME]
                thinned = passage.catch * (exposed_years * weight + deadly * by_time)
                slope = slope + zone.fate.harvested * (zone.follows * weight - thinned)
            exposed_years = exposed_years + deadly * passage.stage.years
        return slope / 1000

    @cached_property
    def n_harvested(self) -> Floats:
        """Number harvested legally."""
        fish = (p.stage.zone.fate.harvested * p.catch * self._counted(p) for p in self._legal)
        return sum(fish, self._zero)

    @property
    def biomass_kg(self) -> Floats:
        """Standing weight of all ages."""
        return sum((p.integrals[_WEIGHT] for p in self._passages), self._zero) / 1000

    def n_at(self, length: float) -> Floats:
        """Return the number that reach a length in mm by the maximum age."""
        life, first_age = self._cohort.life, self._cohort.first_age
        age = life.growth.age_at(length)
        lived = np.clip(age, first_age, life.max_age)
        exposed, fixed = self._exposure(lived)
        unfished = self._recruits * np.exp(-life.m * (lived - first_age) - fixed)
        return np.where(age <= life.max_age, unfished, 0.0) * np.exp(-self._f * exposed)

    def standing_from(self, length: float) -> Floats:
        """Return the standing number of a length in mm or more: the integral of N over age."""
        age = self._cohort.life.growth.age_at(length)
        total = self._zero
        uppers = [p.stage.zone.lower for p in self._passages[1:]] + [np.inf]
        for passage, upper in zip(self._passages, uppers, strict=True):
            if length <= passage.stage.zone.lower:
                total = total + passage.standing
            elif length < upper:
                before = passage.stage.years_by(age)
                rest = passage.fish_years(passage.stage.years - before)
                total = total + np.exp(-passage.z * before) * rest
        return total

    def mean_size(self) -> tuple[Floats, Floats]:
        """Return the mean length (mm) and weight (g) of the fish harvested."""
        fish = grams = mm = self._zero
        for passage in self._legal:  # the share harvested is the same in each, and cancels
            catch = passage.catch + NEGLIGIBLE_RATE * passage.stage.zone.follows
            fish = fish + catch * self._counted(passage)
            grams = grams + catch * passage.integrals[_WEIGHT]
            mm = mm + catch * passage.integrals[_LENGTH]
        weight, life = ratio(grams, fish), self._cohort.life
        if not (self._cohort.fams and self._legal):
            return ratio(mm, fish), weight
        # FAMS's count can put the mean below the limit; it then reports the limit.
        length = (weight / 10.0**life.lw_intercept) ** (1 / life.lw_slope)
        return np.maximum(length, self._legal[0].stage.zone.lower), weight

    @property
    def spr(self) -> Floats:
        """The spawning potential ratio."""
        egg_shares = self._cohort.egg_shares
        if egg_shares is None or not egg_shares.shape[1]:
            return self._zero + np.nan
        exposed, fixed = self._exposure(by_column(np.arange(egg_shares.shape[1]) + 1, len(self._f)))
        return decayed_sums(self._f, exposed, (np.exp(-fixed) * egg_shares).T[None])[0]

    def other_fates(self) -> dict[str, Floats]:
        """Return the numbers kept illegally, dead after release, dead naturally, and surviving."""
        return {
            "n_illegal": self._caught("poached"),
            "n_died_released": self._caught("lost"),
            "n_died_naturally": self._m * self.standing_from(-np.inf),
            "n_survivors": self.n_survivors,
        }

    def _caught(self, fate: str) -> Floats:
        shares = ((getattr(p.stage.zone.fate, fate), p) for p in self._passages)
        return sum((share * p.catch * p.standing for share, p in shares if share), self._zero)

    def _counted(self, passage: _Passage) -> Floats:
        """Fish-years in which harvest is counted."""
        uncut = passage.stage.years_uncut
        return passage.fish_years(uncut) if self._cohort.fams else passage.standing

    def _exposure(self, age: Floats) -> tuple[Floats, Floats]:
        """Cumulative fishing mortality by an age is F times the first, plus the second."""
        exposed = fixed = np.zeros_like(age)
        for stage in self._cohort.stages:
            killed = stage.zone.fate.killed
            if killed and stage.zone.follows:
                exposed = exposed + killed * stage.years_by(age)
            elif killed:
                fixed = fixed + killed * stage.zone.fixed * stage.years_by(age)
        return exposed, fixed
