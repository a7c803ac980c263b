"""What the report draws of a fit: a small summary, since a state has a thousand."""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats
from yearclass.assessment.model.fitting import FittedCase
from yearclass.assessment.model.inputs import ModelInputs
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.model import priors
from yearclass.model.expected import log_selectivity
from yearclass.model.specification import Parameter

_DRAWS_FOR_A_BAND = 200
_DENSITY_BINS = 30


@dataclass(frozen=True)
class YearOfCatch:
    """One year's fish, by length bin and by age read, beside what the model expects.

    The expected lengths are NaN in bins that were not fitted. `year` is None if unknown.
    """

    year: int | None
    measured: Floats
    expected_measured: Floats
    aged: Floats
    expected_aged: Floats


@dataclass(frozen=True)
class Belief:
    """The densities of a rate before and after the survey."""

    rate: Floats
    prior: Floats
    posterior: Floats


@dataclass(frozen=True)
class Diagnostics:
    """A fit beside its data.

    Attributes
    ----------
    lengths, width : the middle of each length bin and the width of all, mm.
    limits : those of the rule in force, mm.
    selectivity : for each gear, the share caught in each bin; then its bounds, if there are draws.
    beliefs : of ``M`` and ``F``, where they were fitted.
    """

    lengths: Floats
    width: float
    limits: tuple[float, ...]
    years: list[YearOfCatch]
    has_plus_group: bool
    selectivity: dict[str, Floats]
    beliefs: dict[str, Belief]


def diagnostics_of(inputs: ModelInputs, case: FittedCase) -> Diagnostics:
    """Return what is drawn of a fit."""
    catches = inputs.model.catches
    return Diagnostics(
        lengths=catches.lengths,
        width=catches.width,
        limits=inputs.rule.limits,
        years=_years(case),
        has_plus_group=catches.has_plus_group,
        selectivity=_selectivity(inputs, case),
        beliefs=_beliefs(inputs, case),
    )


def _years(case: FittedCase) -> list[YearOfCatch]:
    catches, prediction = case.posterior.fit.model.catches, case.posterior.fit.prediction
    counted = (catches.measured * catches.counted).sum(axis=1, keepdims=True)
    # Where one of a year's hauls was not fitted, its own fish stand in, so that the hauls add up.
    expected = np.where(catches.counted, counted * prediction.length_shares, catches.measured)
    expected_aged = (catches.aged.sum(axis=2, keepdims=True) * prediction.age_shares).sum(axis=1)
    years = []
    for year in np.unique(catches.year):
        occasions = catches.year == year
        hauls = occasions[catches.occasion]
        was_fitted = catches.counted[hauls].any(axis=0)
        years.append(
            YearOfCatch(
                year=int(year) if catches.is_dated[occasions].all() else None,
                measured=catches.measured[hauls].sum(axis=0),
                expected_measured=np.where(was_fitted, expected[hauls].sum(axis=0), np.nan),
                aged=catches.aged[occasions].sum(axis=(0, 1)),
                expected_aged=expected_aged[occasions].sum(axis=0),
            )
        )
    return years


def _selectivity(inputs: ModelInputs, case: FittedCase) -> dict[str, Floats]:
    rows = case.posterior.estimate[None]
    if case.draws is not None:
        rows = np.vstack([rows, case.draws[:_DRAWS_FOR_A_BAND]])
    logs = log_selectivity(inputs.model, rows)
    shares = np.exp(logs - logs.max(axis=2, keepdims=True))
    curves = np.array([shares[0], *(percentile_interval(shares[1:]) if len(rows) > 1 else ())])
    return {gear: curves[:, index] for index, gear in enumerate(inputs.gears)}


def _beliefs(inputs: ModelInputs, case: FittedCase) -> dict[str, Belief]:
    posterior, model = case.posterior, case.posterior.fit.model
    grid, beliefs = posterior.grid, {}
    if Parameter.M not in model.held:
        centre, sd = priors.log_predicted_m(model, posterior.estimate[None]), priors.m_log_sd(model)
        rate, after = _density(*posterior.chance_below(grid.m), float(np.exp(centre[0] + 3 * sd)))
        before = np.exp(-0.5 * ((np.log(rate) - centre) / sd) ** 2) / (
            np.sqrt(2 * np.pi) * sd * rate
        )
        beliefs["M"] = Belief(rate, before, after)
    if inputs.is_fished:
        rate, after = _density(*posterior.chance_below(grid.f), 3 * priors.f_sd(model))
        beliefs["F"] = Belief(rate, priors.f_density(model, rate), after)
    return beliefs


def _density(levels: Floats, below: Floats, reach: float) -> tuple[Floats, Floats]:
    """Return rates from 0 to `reach` or past the posterior, and its density at each."""
    edges = np.linspace(0, max(reach, float(np.interp(0.999, below, levels))), _DENSITY_BINS + 1)
    density = np.diff(np.interp(edges, [0, *levels], [0, *below])) / edges[1]
    return edges[1:] - edges[1] / 2, density
