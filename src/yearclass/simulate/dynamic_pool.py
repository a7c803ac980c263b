"""The dynamic pool: every cohort at once, year by year, through the cohort kernel."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, repeat

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_column, as_floats, ratio
from yearclass.simulate.cohort import Cohort
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.lives import Lives
from yearclass.simulate.recruitment import Recruitment
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.simulate.spread import types_either_side

Total = str | tuple[str, float]
"""The name of one of `Year.totals`."""

_TYPES_BELOW, _TYPES_ABOVE = 5, 7  # more above, where limits and large fish need them


@dataclass(frozen=True)
class Year:
    """A year in the life of one fish of each age 0, 1, ...; arrays have shape (rows, ages).

    A row is a growth type, and each draw's types are together.

    Attributes
    ----------
    survival : the chance of starting the next year.
    unfished_survival : the same with no fishing.
    totals : what the fish adds to ``yield_kg`` and ``n_harvested``, and, keyed by a length in
        mm, to ``("reaching", length)`` and to the mean number ``("standing", length)`` at or
        above it.
    shares : each type's share of the recruits, of shape (draws, types).
    """

    survival: Floats
    unfished_survival: Floats
    totals: dict[Total, Floats]
    shares: Floats

    @property
    def survivorship(self) -> Floats:
        """The share of recruits alive at each age and type, were every year like this one."""
        return as_column(self.shares) * _running_product(self.survival)

    def by_draw(self, values: Floats) -> Floats:
        """Return values that have a row a type, added up for each draw."""
        return values.reshape(*self.shares.shape, *values.shape[1:]).sum(axis=1)

    def pick(self, draws: Ints) -> "Year":
        """Return the year for some of the draws, which may repeat."""
        rows = self.rows_of(draws)
        totals = {name: values[rows] for name, values in self.totals.items()}
        return Year(self.survival[rows], self.unfished_survival[rows], totals, self.shares[draws])

    def rows_of(self, draws: Ints) -> Ints:
        """Return the rows that hold some of the draws."""
        return np.arange(self.shares.size).reshape(self.shares.shape)[draws].ravel()


class Pool:
    """A life history as growth types, within each of which fish are alike.

    Parameters
    ----------
    split_at : a length in mm that matters most. No type straddles the Linf needed to reach it.

    Attributes
    ----------
    types : a life history with a row a type, and each draw's types together.
    """

    def __init__(self, life: LifeHistory, split_at: float) -> None:
        self._life = life = life.map(np.ravel)
        lives = Lives(life, np.float64)
        linf, self._shares = as_column(life.growth.linf), np.ones((len(lives.m), 1))
        if np.any(life.linf_cv):
            cut = lives.score_of(split_at / lives.grown_at_last)
            scores, shares = types_either_side(cut, *self.types_by_side(life))
            linf, self._shares = as_floats(lives.linf_at(scores)).T, as_floats(shares).T
        self._draw_of_row = np.repeat(np.arange(len(linf)), linf.shape[1])
        types = life.pick(self._draw_of_row)
        none = np.zeros(linf.size)
        types = replace(types, growth=replace(types.growth, linf=linf.ravel()), linf_cv=none)
        self._m_by_age = _m_by_age(types) if np.any(life.m_by_size) else 1.0
        self.types = replace(types, m_by_size=none)

    @staticmethod
    def types_by_side(life: LifeHistory) -> tuple[int, int]:
        """Return how many types a draw has, below and above the split."""
        return (_TYPES_BELOW, _TYPES_ABOVE) if np.any(life.linf_cv) else (0, 1)

    def eggs(self, spawning: Spawning) -> Floats:
        """Return eggs per fish alive at ages 1, 2, ..., with a row a type."""
        return spawning.settled(self._life).pick(self._draw_of_row).eggs(self.types)

    def one_year(
        self,
        regulation: Regulation,
        fishery: Fishery,
        f: ArrayLike,
        m: ArrayLike | None = None,
        lengths: Sequence[float] = (),
    ) -> Year:
        """Run each type and age through one year; see `one_year`.

        An `m` with one value for all ages still varies with length. One given by age does not.
        """
        m = as_column(self._life.m) if m is None else as_floats(m)
        by_size = 1.0 if m.ndim and m.shape[-1] > 1 else self._m_by_age
        f, m = (
            np.broadcast_to(rate, (len(self._shares), np.shape(np.atleast_1d(rate))[-1]))
            for rate in (as_floats(f), m)
        )
        rows = self._draw_of_row
        year = one_year(self.types, regulation, fishery, f[rows], m[rows] * by_size, lengths)
        return replace(year, shares=self._shares)


def _m_by_age(types: LifeHistory) -> Floats:
    """Each type's mean M in each year of life, as a multiple of its `m`."""
    ages = as_column(np.arange(len(whole_ages(types)) + 1))
    lives = Lives(replace(types, m=1.0), np.float64)
    deaths = lives.natural_deaths(ages, lives.mean_linf, lives.grown(ages))
    return as_floats(np.maximum(np.diff(deaths, axis=0), 0.0)).T


def whole_ages(life: LifeHistory) -> Floats:
    """Return the ages 0, 1, ... at which any draw has fish."""
    return np.arange(np.floor(np.max(life.max_age)) + 1)


def one_year(
    life: LifeHistory,
    regulation: Regulation,
    fishery: Fishery,
    f: ArrayLike,
    m: ArrayLike | None = None,
    lengths: Sequence[float] = (),
) -> Year:
    """Run each age through one year, for fish that are all alike.

    Parameters
    ----------
    f, m : instantaneous rates per year, which broadcast to (draws, ages). `m` replaces `life.m`.
    lengths : mm, at which fish are counted.
    """
    life = life.map(as_column)
    age, oldest, f, m = np.broadcast_arrays(
        whole_ages(life), life.max_age, as_floats(f), as_floats(life.m if m is None else m)
    )
    shape = age.shape
    each_age = life.map(lambda values: values.repeat(age.size // len(values)))
    each_age = replace(each_age, m=m.ravel(), max_age=np.minimum(age + 1, oldest).ravel())
    fished = Cohort(each_age, regulation, fishery, first_age=age.ravel()).fished(as_column(f))
    totals: dict[Total, Floats] = {
        "yield_kg": fished.yield_kg.reshape(shape),
        "n_harvested": fished.n_harvested.reshape(shape),
    }
    for length in lengths:
        still_short = (life.growth.age_at(length) > age) | (age == 0)
        totals["reaching", length] = fished.n_at(length).reshape(shape) * still_short
        totals["standing", length] = fished.standing_from(length).reshape(shape)
    lives_on = age + 1 <= oldest
    survival = fished.n_survivors.reshape(shape) * lives_on
    return Year(survival, np.exp(-m) * lives_on, totals, np.ones((len(age), 1)))


def project(
    before: Year,
    after: Iterable[Year],
    eggs: Floats,
    recruitment: Recruitment,
    strengths: Floats,
) -> dict[Total, Floats]:
    """Return each of `Year.totals` per base recruit, with shape (replicates, 1 + years after).

    The stock starts at the equilibrium of `before`. It then runs for a lifespan under `before`,
    so that every year class alive has its own strength; the last such year is year 0.

    Parameters
    ----------
    before, after : the year before the change and each one after, with a draw a replicate.
    eggs : per fish at ages 1, 2, ..., with the same rows.
    strengths : (replicates, ages + years after), from `Recruitment.strengths`.
    """
    ages = before.survival.shape[1]

    def laid_by(fish: Floats) -> Floats:
        return before.by_draw(np.vecdot(fish[:, 1:], eggs))

    unfished_eggs = laid_by(as_column(before.shares) * _running_product(before.unfished_survival))

    def spawning_ratio(fish: Floats) -> Floats:
        return ratio(laid_by(fish), unfished_eggs, otherwise=0.0)

    fish = before.survivorship
    usual_recruits = recruitment.at_equilibrium(spawning_ratio(fish))
    fish = fish * as_column(np.repeat(usual_recruits, before.shares.shape[1]))
    history: dict[Total, list[Floats]] = {name: [] for name in before.totals}
    for index, year in enumerate(chain(repeat(before, ages), after)):
        recruits = recruitment.from_eggs(spawning_ratio(fish)) * strengths[:, index]
        fish[:, 0] = (as_column(recruits) * before.shares).ravel()
        if index >= ages - 1:
            for name, per_fish in year.totals.items():
                history[name].append(before.by_draw(np.vecdot(fish, per_fish)))
        fish[:, 1:] = (fish * year.survival)[:, :-1]
    return {name: np.column_stack(values) for name, values in history.items()}


def numbers_after_change(before: Year, after: Year) -> Floats:
    """Return fish per recruit at the start of year 1, 2, ... after a change, in steady recruitment.

    The shape is (years, rows, ages), and by the last year every fish has lived under `after` alone.
    """
    old, new = (np.log(np.maximum(year.survivorship, 1e-300)) for year in (before, after))
    ages = np.arange(old.shape[1])
    age_at_change = np.maximum(ages - ages[:, None], 0)
    return np.exp(new + (old - new)[:, age_at_change].swapaxes(0, 1))


def chance_of_detection(
    changed: Floats, unchanged: Floats, fish: int, rng: np.random.Generator
) -> Floats:
    """Return the chance that yearly surveys show a change in a share by year 1, 2, ....

    Each survey is set against that of year 0. The largest difference so far counts as a change
    if it is beyond 95% of those with no change of rule, so false alarms stay at 5% however much
    recruitment varies and however many surveys are made.

    Parameters
    ----------
    changed, unchanged : the true share, (replicates, 1 + years), with and without the change.
    fish : independent fish in each survey.
    """

    def largest_difference(share: Floats) -> Floats:
        seen = rng.binomial(fish, np.clip(np.nan_to_num(share), 0, 1)) / fish
        stable = np.arcsin(np.sqrt(seen))  # evens out the binomial variance
        return np.maximum.accumulate(np.abs(stable[:, 1:] - stable[:, :1]), axis=1)

    critical = np.quantile(largest_difference(unchanged), 0.95, axis=0, method="higher")
    return (largest_difference(changed) > critical).mean(axis=0)


def _running_product(survival: Floats) -> Floats:
    return np.cumprod(np.column_stack([np.ones(len(survival)), survival[:, :-1]]), axis=1)
