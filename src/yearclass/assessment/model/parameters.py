"""The fit's rows of the estimates table, and its own tables."""

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.assessment.estimates import Estimate
from yearclass.assessment.model.fitting import FittedCase
from yearclass.assessment.model.inputs import ModelInputs
from yearclass.biology.rates import conditional, exploitation
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.model.priors import exploitation_of
from yearclass.model.specification import Gear, Model, Parameter
from yearclass.notes import Note
from yearclass.outputs.model import MODEL

METRICS = ("z_legal", "m", "cm", "f", "cf", "u", "v")
"""The rows of the estimates table that come from the model."""

_STEP = 1e-6
_SEEN = 0.9  # a year class whose SD is over this share of its prior's was hardly in the catch
NO_HARVEST = Note.problem(
    "no_harvest_today", "The rule in force lets no fish be killed, so fishing leaves no trace."
)
MAY_BE_ZERO = Note.remark("f_may_be_zero", "These data cannot tell fishing from zero.")


def model_estimates(inputs: ModelInputs, case: FittedCase) -> list[Estimate]:
    """Return the mortality of legal fish."""
    point = _rates(inputs, case.posterior.estimate)
    drawn = {} if case.draws is None else _rates(inputs, case.draws)
    is_m_held = Parameter.M in case.posterior.fit.model.held
    estimates = []
    for metric in METRICS:
        method, note, draws = "population model; of legal fish", "", drawn.get(metric)
        if metric in ("m", "cm") and is_m_held:
            method, draws = "given", None
        if metric in ("f", "cf", "u"):
            note = MAY_BE_ZERO if case.posterior.f_may_be_zero else ""
            if not inputs.is_fished:
                note, draws = NO_HARVEST, None
        estimates.append(Estimate.from_draws(metric, point[metric], draws, np.nan, method, note))
    return estimates


def _rates(inputs: ModelInputs, parameters: Floats) -> dict[str, Floats]:
    m, f = parameters[..., Parameter.M], parameters[..., Parameter.F] * inputs.is_fished
    return {
        "m": m,
        "f": f,
        "z_legal": m + f,
        "u": exploitation_of(inputs.model, m, f),
        "cm": conditional(m),
        "cf": conditional(f),
        "v": exploitation(m, f),
    }


def parameter_table(inputs: ModelInputs, case: FittedCase) -> pd.DataFrame:
    """Return each parameter with its interval, and the share of it that comes from the priors."""
    posterior, fit = case.posterior, case.posterior.fit
    nudges = _STEP * np.eye(fit.model.first_year_class + 1, fit.model.size, -1)
    names, values = _quantities(inputs, posterior.estimate + nudges)
    slopes = np.zeros((len(names), fit.model.size))
    slopes[:, : fit.model.first_year_class] = (values[1:] - values[0]).T / _STEP
    bounds = np.full((2, len(names)), np.nan)
    if case.draws is not None:
        bounds[:] = percentile_interval(_quantities(inputs, case.draws)[1])
    rows = [
        (name, value, lower, upper, posterior.prior_share(slope), gear)
        for (name, gear), value, lower, upper, slope in zip(
            names, values[0], *bounds, slopes, strict=True
        )
    ]
    settings = {
        "year_class_sd": fit.misfit.year_class_sd,
        "ageing_cv": fit.model.known.ageing_cv,
        "length_misfit": fit.misfit.lengths,
        "age_misfit": fit.misfit.ages,
    }
    rows += [(name, value, np.nan, np.nan, np.nan, "") for name, value in settings.items()]
    return pd.DataFrame(rows, columns=list(MODEL.columns))


def _quantities(inputs: ModelInputs, rows: Floats) -> tuple[list[tuple[str, str]], Floats]:
    """Return each quantity's name and gear, and its value for each parameter vector."""
    model, rates = inputs.model, _rates(inputs, rows)
    found = {(name, ""): rates[name] for name in ("m", "f", "z_legal", "u")}
    found["linf", ""] = np.exp(rows[:, Parameter.LOG_LINF])
    found["k", ""] = np.exp(rows[:, Parameter.LOG_K])
    found["t0", ""] = rows[:, Parameter.T0]
    found["linf_cv", ""] = np.exp(rows[:, Parameter.LOG_LINF_CV])
    found["m_by_size", ""] = rows[:, Parameter.M_BY_SIZE]
    for index, gear in enumerate(inputs.gears):
        found["gear_l50", gear] = np.exp(rows[:, model.gear_positions[index, Gear.LOG_HALF_CAUGHT]])
        found["gear_dome", gear] = rows[:, model.gear_positions[index, Gear.DOME]]
    return list(found), np.column_stack(list(found.values()))


def year_class_table(model: Model, case: FittedCase) -> pd.DataFrame:
    """Return the strength of each year class that the catch says something of."""
    fit, first = case.posterior.fit, model.first_year_class
    sd = np.sqrt(np.diag(fit.covariance)[first:])
    years = model.catches.year[model.catches.is_dated]
    last_year = years.max() if len(years) else model.catches.year.max()
    seen = (sd < _SEEN * fit.misfit.year_class_sd) & (model.birth_years <= last_year)
    born, strength = model.birth_years[seen], case.posterior.estimate[first:][seen]
    bounds = np.full((2, len(born)), np.nan)
    if case.draws is not None and seen.any():
        bounds[:] = np.exp(percentile_interval(case.draws[:, first:][:, seen]))
    return pd.DataFrame(
        {
            "birth_year": born if len(years) else np.full(len(born), np.nan),
            "estimate": np.exp(strength),
            "lower": bounds[0],
            "upper": bounds[1],
            "age": last_year - born,
        }
    )
