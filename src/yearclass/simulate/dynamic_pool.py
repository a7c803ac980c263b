"""The dynamic pool: every cohort at once, year by year, through the cohort kernel."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import chain, repeat

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_column, as_floats
from yearclass.simulate.cohort import Cohort
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.recruitment import Recruitment
from yearclass.simulate.regulation import Regulation


@dataclass(frozen=True)
class Year:
    """A year in the life of one fish of each age 0, 1, ...; arrays have shape (draws, ages).

    Attributes
    ----------
    survival : the chance of starting the next year.
    unfished_survival : the same with no fishing.
    totals : what the fish adds to ``yield_kg`` and ``n_harvested``, and, keyed by a length in
        mm, to ``("reaching", length)`` and to the mean number ``("standing", length)`` at or
        above it.
    """

    survival: Floats
    unfished_survival: Floats
    totals: dict[str | tuple[str, float], Floats]

    @property
    def survivorship(self) -> Floats:
        """The share of recruits alive at each age, were every year like this one."""
        return _running_product(self.survival)

    def pick(self, draws: Ints) -> "Year":
        """Return the year for some of the draws, which may repeat."""
        totals = {name: values[draws] for name, values in self.totals.items()}
        return Year(self.survival[draws], self.unfished_survival[draws], totals)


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
    """Run each age through one year.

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
    each_age = life.map(lambda values: np.broadcast_to(values, shape).ravel())
    each_age = replace(each_age, m=m.ravel(), max_age=np.minimum(age + 1, oldest).ravel())
    fished = Cohort(each_age, regulation, fishery, first_age=age.ravel()).fished(as_column(f))
    totals: dict[str | tuple[str, float], Floats] = {
        "yield_kg": fished.yield_kg.reshape(shape),
        "n_harvested": fished.n_harvested.reshape(shape),
    }
    for length in lengths:
        still_short = (life.growth.age_at(length) > age) | (age == 0)
        totals["reaching", length] = fished.n_at(length).reshape(shape) * still_short
        totals["standing", length] = fished.standing_from(length).reshape(shape)
    lives_on = age + 1 <= oldest
    return Year(fished.n_survivors.reshape(shape) * lives_on, np.exp(-m) * lives_on, totals)


def project(
    before: Year,
    after: Iterable[Year],
    eggs: Floats,
    recruitment: Recruitment,
    strengths: Floats,
) -> dict[str | tuple[str, float], Floats]:
    """Return each of `Year.totals` per base recruit, with shape (replicates, 1 + years after).

    The stock starts at the equilibrium of `before`. It then runs for a lifespan under `before`,
    so that every year class alive has its own strength; the last such year is year 0.

    Parameters
    ----------
    before, after : the year before the change and each one after, with a row a replicate.
    eggs : per fish at ages 1, 2, ..., from `Spawning.eggs`.
    strengths : (replicates, ages + years after), from `Recruitment.strengths`.
    """
    ages = before.survival.shape[1]
    unfished_eggs = np.vecdot(_running_product(before.unfished_survival)[:, 1:], eggs)
    eggs = eggs / as_column(np.where(unfished_eggs > 0, unfished_eggs, np.inf))
    fish = before.survivorship
    fish = fish * as_column(recruitment.at_equilibrium(np.vecdot(fish[:, 1:], eggs)))
    history: dict[str | tuple[str, float], list[Floats]] = {name: [] for name in before.totals}
    for index, year in enumerate(chain(repeat(before, ages), after)):
        fish[:, 0] = recruitment.from_eggs(np.vecdot(fish[:, 1:], eggs)) * strengths[:, index]
        if index >= ages - 1:
            for name, per_fish in year.totals.items():
                history[name].append(np.vecdot(fish, per_fish))
        fish[:, 1:] = (fish * year.survival)[:, :-1]
    return {name: np.column_stack(values) for name, values in history.items()}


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
