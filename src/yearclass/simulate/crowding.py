"""Growth that responds to density: Linf falls as a rule lets biomass build up.

References
----------
The form is Lorenzen and Enberg's (2002), in which Linf falls in a line with biomass.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_floats, by_column, ratio
from yearclass.simulate.cohort import Cohorts
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.outcomes import Fished
from yearclass.simulate.regulation import Regulation

_LAST_STEP_MM = 0.3  # the error left after a secant step is far less than the step
_MOST_STEPS = 20
_LARGEST_FALL = 0.75  # of Linf; keeps a trial step from leaving the fish no length
_STEP_IN_F = 0.02  # relative; wide enough that the error left in Linf does not show in a slope
_TRIAL_FALLS = np.array([-1, -0.6, -0.3, -0.1, 0, 0.1, 0.3, 0.6, 1, 1.6, 2.5])  # of the effect


@dataclass(frozen=True)
class CrowdedCohort:
    """A cohort under a rule, whose growth settles anew at each fishing rate.

    Attributes
    ----------
    today : the fish as they grow today.
    biomass_today : today's standing kg per recruit, one a draw.
    effect : the fall in every fish's Linf, in mm, when biomass doubles.
    """

    today: Cohorts
    regulation: Regulation
    biomass_today: Floats
    effect: float

    def fished(self, f: ArrayLike, recruits: float = 1.0) -> "FishedCrowded":
        """Apply instantaneous rates of catch, per year, of shape (C,) or (draws, C)."""
        return FishedCrowded(self, by_column(f, len(self.biomass_today)), recruits)


class FishedCrowded(Fished):
    """Each pair of a draw and a rate is a life history of its own, with its own Linf.

    SPR sets fished against unfished eggs at that same growth, and the length at maturity stays
    as it is today.
    """

    def __init__(self, cohort: CrowdedCohort, f: Floats, recruits: float) -> None:
        today = cohort.today
        m = today.life.by_name()["m"].reshape(-1, 1)
        super().__init__(f, m, today.fishery.main_fate(cohort.regulation))
        self._cohort, self._recruits = cohort, recruits

    @property
    def life(self) -> LifeHistory:
        """The fish as they come to grow, with a row for each draw and rate."""
        return self._equilibrium[0]

    @property
    def _settled(self) -> Fished:
        return self._equilibrium[1]

    @property
    def yield_kg(self) -> Floats:
        return self._by_rate(self._settled.yield_kg)

    @cached_property
    def yield_slope(self) -> Floats:
        step = _STEP_IN_F * np.maximum(self._f, _STEP_IN_F)
        lighter, harder = np.maximum(self._f - step, 0.0), self._f + step
        low, high = (self._cohort.fished(f, self._recruits).yield_kg for f in (lighter, harder))
        return (high - low) / (harder - lighter)

    @property
    def n_harvested(self) -> Floats:
        return self._by_rate(self._settled.n_harvested)

    @property
    def biomass_kg(self) -> Floats:
        return self._by_rate(self._settled.biomass_kg)

    @property
    def spr(self) -> Floats:
        return self._by_rate(self._settled.spr)

    def n_at(self, length: float) -> Floats:
        return self._by_rate(self._settled.n_at(length))

    def standing_from(self, length: float) -> Floats:
        return self._by_rate(self._settled.standing_from(length))

    def mean_size(self) -> tuple[Floats, Floats]:
        length, weight = self._settled.mean_size()
        return self._by_rate(length), self._by_rate(weight)

    def other_fates(self) -> dict[str, Floats]:
        return {name: self._by_rate(n) for name, n in self._settled.other_fates().items()}

    def _by_rate(self, values: Floats) -> Floats:
        return values.reshape(self._f.shape)

    @cached_property
    def _equilibrium(self) -> tuple[LifeHistory, Fished]:
        """Find, by secants, the fall in Linf that the resulting biomass itself would cause."""
        cohort, today = self._cohort, self._cohort.today
        draws, rates = self._f.shape
        rows = np.repeat(np.arange(draws), rates)
        life = today.life.pick(rows)
        spawning = today.spawning.settled(today.life).pick(rows)
        fine_rows = today.fine_rows and today.fine_rows * rates
        effect = cohort.effect
        biomass_today = self._recruits * cohort.biomass_today[rows]

        def fished_at(fall: Floats, some: Ints) -> tuple[LifeHistory, Fished]:
            slowed = _with_linf_lowered(life.pick(some), fall[some])
            cohorts = replace(today, life=slowed, spawning=spawning.pick(some), fine_rows=fine_rows)
            f = self._f.reshape(-1, 1)[some]
            return slowed, cohorts.under(cohort.regulation).fished(f, self._recruits)

        fall, last_fall, last_gap = np.zeros((3, len(rows)))
        linf, power = as_floats(life.growth.linf), as_floats(life.lw_slope)
        moving = np.arange(len(rows))
        for _ in range(_MOST_STEPS):
            biomass = fished_at(fall, moving)[1].biomass_kg[:, 0]
            crowding = ratio(biomass, biomass_today[moving], otherwise=1.0)
            now = fall[moving]
            gap = now - effect * (crowding - 1)
            # With no secant yet, take biomass to go as a fish's weight.
            slope = 1 + effect * crowding * power[moving] / (linf[moving] - now)
            secant = ratio(gap - last_gap[moving], now - last_fall[moving])
            slope = np.where(np.isfinite(secant) & (secant > 0), secant, slope)
            last_fall[moving], last_gap[moving] = now, gap
            fall[moving] = np.clip(now - gap / slope, -effect, _LARGEST_FALL * linf[moving])
            moving = moving[np.abs(fall[moving] - now) > _LAST_STEP_MM]
            if not len(moving):
                break
        return fished_at(fall, np.arange(len(rows)))


def crowding_factors(
    today: Cohorts,
    rules: Sequence[Regulation],
    f: float,
    effects: Sequence[float],
    outcomes: Callable[[Fished], Floats],
) -> Floats:
    """Return what density effects multiply outcomes by, of shape (effects, outcomes, rules).

    A quick look at one draw: outcomes are interpolated between a few trial values of Linf, which
    all rules share.

    Parameters
    ----------
    rules : today's first.
    f : the instantaneous rate of catch, per year.
    effects : in mm, as in `CrowdedCohort`.
    outcomes : stacks the outcomes wanted on a first axis.
    """
    linf = float(np.ravel(today.life.growth.linf)[0])
    falls = np.minimum(_TRIAL_FALLS * max(effects), _LARGEST_FALL * linf)
    rows, unchanged = np.zeros(len(falls), np.intp), int(np.argmax(falls == 0))
    life = _with_linf_lowered(today.life.pick(rows), falls)
    spawning = today.spawning.settled(today.life).pick(rows)
    trials = replace(today, life=life, spawning=spawning, fine_rows=0)
    each = [trials.under(rule).fished([f]) for rule in rules]
    biomass = [fished.biomass_kg[:, 0] for fished in each]
    factors = []
    for fished, standing in zip(each, biomass, strict=True):
        values = outcomes(fished)[..., 0]
        values = ratio(values, values[:, [unchanged]], otherwise=1.0)
        logs = np.log(np.maximum(values, 1e-12))
        crowding = standing / biomass[0][unchanged]
        settled = [np.interp(0, falls - effect * (crowding - 1), falls) for effect in effects]
        factors.append([np.exp(np.interp(settled, falls, row)) for row in logs])
    return np.transpose(factors)


def _with_linf_lowered(life: LifeHistory, fall: Floats) -> LifeHistory:
    """Every fish loses the same length, so the standard deviation stays."""
    linf = life.growth.linf - fall
    spread = life.linf_cv * (life.growth.linf / linf)
    return replace(life, growth=replace(life.growth, linf=linf), linf_cv=spread)
