"""An estimate and its draws on one axis, so that both take one path through the kernel."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from yearclass.arrays import Bools, Floats, Ints, as_column, ratio
from yearclass.assessment.regulations.setting import NO_LIMIT, Setting, uses_fitted_maturity
from yearclass.assessment.stock import MortalityCase, Stock
from yearclass.biology.rates import conditional, instantaneous
from yearclass.errors import NotEstimableError
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.notes import Note
from yearclass.options.regulations import RegulationOptions
from yearclass.simulate.cohort import Cohorts
from yearclass.simulate.crowding import CrowdedCohort
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.outcomes import Regulated
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.simulate.thresholds import HIGHEST_CF

Basis = Literal["today", "unknown", "undetectable", "implausible", "chosen"]
"""Why the rules are ranked at the rate they are: all but the first mean a what-if rate."""

_WHAT_IF_CF = 0.3  # moderate fishing: enough that rules differ
_COHORTS_KEPT = 12  # a search has thousands
SAMPLED_DRAWS = 200
"""With growth types or a density effect, this many draws give the bands over cf and the
thresholds' intervals. Those cost as much as 30 decision tables, and no advice rests on them."""


@dataclass(frozen=True)
class Ensemble:
    """One mortality case. In every array, row 0 is the estimate and the rest are its draws.

    Attributes
    ----------
    f : the instantaneous rate of catch at which rules are ranked, of shape (rows, 1).
    f_today : the same at today's fishing, where that is known; otherwise `f`.
    usable : which of the case's draws are here; the others held an impossible value.
    """

    label: str
    life: LifeHistory
    spawning: Spawning
    f: Floats
    f_today: Floats
    basis: Basis
    usable: Bools
    setting: Setting
    options: RegulationOptions

    @property
    def cm(self) -> float:
        """The estimate's conditional natural mortality, rounded so that a typed 0.3 stays 0.3."""
        return round(float(conditional(as_column(self.life.m)[0, 0])), 12)

    @property
    def draws(self) -> int:
        """The number of draws."""
        return len(self.f) - 1

    @cached_property
    def cohorts(self) -> Cohorts:
        """The fish of all rows as they grow today."""
        return Cohorts(
            self.life, self.spawning, self.setting.fishery, self.options.fams, fine_rows=1
        )

    @cached_property
    def biomass_today(self) -> Floats:
        """Standing kg per recruit in each row, under the baseline."""
        return self.cohorts.under(self.setting.baseline).fished(self.f_today).biomass_kg[:, 0]

    @cached_property
    def estimate(self) -> "Ensemble":
        """The estimate alone."""
        return self.pick(np.arange(1))

    def cohort(self, rule: Regulation) -> Regulated:
        """Return the cohorts of all rows under a rule."""
        if rule in self._kept:
            return self._kept[rule]
        cohort, effect = self.cohorts.under(rule), self.options.density_effect
        if effect:
            cohort = CrowdedCohort(self.cohorts, rule, self.biomass_today, effect)
        if len(self._kept) < _COHORTS_KEPT:
            self._kept[rule] = cohort
        return cohort

    @cached_property
    def _kept(self) -> dict[Regulation, Regulated]:
        """The verdict and several tables need the same rules, and a cohort keeps its sums."""
        return {}

    @property
    def is_costly(self) -> bool:
        """Whether outcomes are sums over growth types, or need growth to be solved for."""
        return self.life.is_varied or self.options.density_effect > 0

    @property
    def is_sampled(self) -> bool:
        """Whether the tables over cf use only `SAMPLED_DRAWS` of the draws."""
        return self.is_costly and self.draws > SAMPLED_DRAWS

    def sampled(self) -> "Ensemble":
        """Return the estimate and the draws that the tables over cf use."""
        if not self.is_sampled:
            return self
        return self.pick(self.sampled_rows)

    @property
    def sampled_rows(self) -> Ints:
        """The rows of `sampled`, where it is not all of them."""
        return np.append(0, 1 + np.arange(SAMPLED_DRAWS) * self.draws // SAMPLED_DRAWS)

    def pick(self, rows: Ints) -> "Ensemble":
        """Return some of the rows, which may repeat."""
        return replace(
            self,
            life=self.life.pick(rows),
            spawning=self.spawning.pick(rows),
            f=self.f[rows],
            f_today=self.f_today[rows],
        )


def gather(
    stock: Stock, case: MortalityCase, setting: Setting, options: RegulationOptions
) -> Ensemble:
    """Stack a case's estimate on its draws, and settle the rate at which rules are ranked."""
    life = case.life.followed_by(case.draws) if case.draws else case.life.map(np.atleast_1d)
    basis, f_today = _rate_today(case, np.size(life.m), setting, options)
    f = f_today
    if options.what_if_cf:
        f = np.full(len(f_today), instantaneous(options.what_if_cf))
        f_today = np.where(np.isfinite(f_today) & (basis == "today"), f_today, f)
        basis = "chosen"
    usable = life.is_possible() & np.isfinite(f) & (f >= 0)
    if not usable[0]:
        raise NotEstimableError(
            Note.problem(
                "impossible_life_history",
                "Regulations need growth, weight-length and natural mortality.",
            )
        )
    life, spawning = life.map(lambda values: values[usable]), setting.spawning
    if uses_fitted_maturity(stock, options) and stock.maturity and stock.maturity_draws:
        l50, slope = (
            np.append(estimate, np.resize(draws, len(usable) - 1))[usable]
            for estimate, draws in zip(stock.maturity, stock.maturity_draws, strict=True)
        )
        spawning = replace(spawning, l50=l50, slope=slope)
    f, f_today = as_column(f[usable]), as_column(f_today[usable])
    return Ensemble(case.label, life, spawning, f, f_today, basis, usable[1:], setting, options)


def _rate_today(
    case: MortalityCase, rows: int, setting: Setting, options: RegulationOptions
) -> tuple[Basis, Floats]:
    """Today's instantaneous rate of catch in each row, or else a what-if rate."""
    # A survey sees deaths. Where caught fish survive, more are caught than die.
    killed = setting.fishery.main_fate(setting.baseline if options.current else NO_LIMIT).killed
    basis: Basis = "implausible"
    if not case.f:
        basis = "unknown" if case.z is None else "undetectable"
    elif killed == 1 or case.f <= killed * instantaneous(HIGHEST_CF):
        f = np.full(rows, case.f)
        if case.f_draws is not None and case.draws is not None:
            f[1:] = case.f_draws
        return "today", f / killed
    fished = [cf for cf in setting.cf if cf > 0] or [_WHAT_IF_CF]
    return basis, np.full(rows, instantaneous(min(fished, key=lambda cf: abs(cf - _WHAT_IF_CF))))


def with_intervals(outcomes: Mapping[str, Floats]) -> dict[str, Floats]:
    """Turn arrays of shape (rows, n) into columns X, X_lower and X_upper of length n.

    The bounds are the 2.5th and 97.5th percentiles of the draws in which X is defined. What is
    infinite, such as a threshold never reached, becomes empty.
    """
    estimate = np.concatenate([values[0] for values in outcomes.values()])
    summary = np.full((3, len(estimate)), np.nan)
    summary[0], parts = estimate, [values[1:].T for values in outcomes.values()]
    if parts[0].size:
        # Single precision sorts twice as fast, and a percentile of draws is far rougher than that.
        draws = np.empty((len(estimate), parts[0].shape[1]), dtype=np.float32)
        with np.errstate(over="ignore"):
            np.concatenate(parts, out=draws)
            rounded = estimate.astype(np.float32)
        bounds = np.array(percentile_interval(draws, axis=1))
        summary[1:] = np.where(bounds == rounded, estimate, bounds)
    summary[~np.isfinite(summary)] = np.nan
    columns: dict[str, Floats] = {}
    start = 0
    for name, values in outcomes.items():
        part = summary[:, start : start + values.shape[1]]
        start += values.shape[1]
        columns |= {name: part[0], f"{name}_lower": part[1], f"{name}_upper": part[2]}
    return columns


def probability(event: Bools | Floats, defined: Bools | None = None) -> Floats:
    """Return the share of draws (rows after the first) in which an event happens, by column."""
    counted = np.ones(event.shape, dtype=bool) if defined is None else defined
    return ratio((event * counted)[1:].sum(axis=0), counted[1:].sum(axis=0))
