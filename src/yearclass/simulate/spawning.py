"""Eggs by age: maturity, fecundity, and the shares that are female and that spawn."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from yearclass.arrays import Floats, Ints, Values, as_column, as_floats, by_column, ratio
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.outcomes import Reals

MATURE_AT_SHARE_OF_LINF = 0.66  # a rule of thumb, which the report shows as an assumption
# A fit with no asymptote in sight has a Linf that says nothing about maturity.
_LEAST_SHARE_OF_LINF_REACHED = 0.8


@dataclass(frozen=True)
class Spawning:
    """How many eggs a fish of each age lays. Only proportions matter to SPR.

    Attributes
    ----------
    maturity_age : fish are mature from this age, in years. Otherwise length decides:
    l50 : length in mm at which half are mature; None for `assumed_maturity_length`.
    slope : slope per mm of the logistic maturity curve; None for a step at `l50`.
        Both may be arrays, with one value a draw.
    fecundity : proportional to ``weight``; ``linear``, intercept + slope L and never below 0;
        or ``power``, proportional to L ** slope. L is in mm.
    share_female, share_spawning : at age 1, 2, ...; the last value carries on.
    """

    maturity_age: float | None = None
    l50: Values | None = None
    slope: Values | None = None
    fecundity: Literal["weight", "linear", "power"] = "weight"
    fecundity_intercept: float = 0.0
    fecundity_slope: float = 1.0
    share_female: tuple[float, ...] = ()
    share_spawning: tuple[float, ...] = ()

    def eggs(self, life: LifeHistory) -> Floats:
        """Return eggs per fish alive at ages 1, 2, ..., of shape (draws, ages)."""
        life = life.map(as_column)
        ages = np.arange(1.0, np.floor(np.max(life.max_age)) + 1)
        length = life.growth.length_at(by_column(ages, np.size(life.m)))
        eggs = self.eggs_at(length, life.weight_at) * self.share_laying(ages)
        return as_floats(eggs * self._mature(life, ages, length) * (ages <= life.max_age))

    def eggs_at(self, length: Reals, weight_at: Callable[[Reals], Reals]) -> Reals:
        """Return the eggs of a spawner of a length in mm, given weight in g by length."""
        if self.fecundity == "weight":
            return weight_at(length)
        if self.fecundity == "linear":
            return np.maximum(self.fecundity_intercept + self.fecundity_slope * length, 0.0)
        return length**self.fecundity_slope

    def share_laying(self, ages: Reals) -> Reals:
        """Return the share of mature fish that are females and spawn, at ages from 1."""
        laying = np.ones_like(ages)
        for shares in filter(None, (self.share_female, self.share_spawning)):
            laying *= np.interp(ages, np.arange(len(shares)) + 1, shares)
        return laying

    def length_at_maturity(self, life: LifeHistory) -> Values:
        """Return `l50` in mm, or the length assumed in its place: one for the whole population."""
        return assumed_maturity_length(life) if self.l50 is None else self.l50

    def settled(self, life: LifeHistory) -> "Spawning":
        """Return a copy whose length at maturity no longer follows growth."""
        return replace(self, l50=self.length_at_maturity(life))

    def pick(self, draws: Ints) -> "Spawning":
        """Return the spawning of some of the draws, which may repeat."""

        def picked(values: Values | None) -> Values | None:
            return values if values is None or np.ndim(values) == 0 else np.ravel(values)[draws]

        return replace(self, l50=picked(self.l50), slope=picked(self.slope))

    def egg_shares(self, life: LifeHistory) -> Floats:
        """Return each age's share of an unfished cohort's eggs; NaN where it lays none."""
        eggs = self.eggs(life)
        eggs = eggs * np.exp(-as_column(life.m) * np.arange(1, eggs.shape[1] + 1))
        return ratio(eggs, eggs.sum(axis=1, keepdims=True))

    def _mature(self, life: LifeHistory, ages: Floats, length: Floats) -> Floats:
        if self.maturity_age is not None:
            return as_floats(ages >= self.maturity_age)
        l50 = as_column(self.length_at_maturity(life))
        if self.slope is None:
            return as_floats(length >= l50)
        with np.errstate(over="ignore"):
            return 1 / (1 + np.exp(-as_column(self.slope) * (length - l50)))


def assumed_maturity_length(life: LifeHistory) -> Floats:
    """Return 0.66 Linf in mm, with Linf held to 1.25 times the length at the last whole age."""
    reached = life.growth.length_at(np.floor(life.max_age))
    credible_linf = np.minimum(life.growth.linf, reached / _LEAST_SHARE_OF_LINF_REACHED)
    return MATURE_AT_SHARE_OF_LINF * credible_linf
