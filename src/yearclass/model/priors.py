"""What is believed before the survey is seen."""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, Values, as_floats
from yearclass.biology.growth import VonBertalanffy, weight_at
from yearclass.biology.rates import exploitation
from yearclass.estimate.natural_mortality import natural_mortality
from yearclass.model.likelihood import Evidence
from yearclass.model.specification import Gear, Model, Parameter

M_LOG_SD = 0.35
"""Of M about its prediction from growth: a little over the 0.31 of one from longevity."""
M_LOG_SD_WITH_LONGEVITY = 0.28  # the two predictions share much of their error
F_SD = 0.5
"""Of a half-normal. In simulation, a prior centred on 0.3 gave worse advice."""
LIGHTLY_FISHED, LIGHT_F_SD = 0.2, 0.125
"""The share of waters whose F is half-normal with this far smaller SD, as where anglers seldom
keep a fish. F cannot be below 0, so without them light fishing is overstated."""
CATCH_RATE_SD = 1.5  # where nearly all fish are released, F is bounded by how often they bite
YEAR_CLASS_SD = 0.6
"""Of log year-class strength, unless the survey shows more."""
PREDICTED_AT = 0.65
"""The share of Linf at which a fish dies at the predicted M."""
FROM_GROWTH, FROM_LONGEVITY = ("jensen", "peterson_wroblewski", "pauly"), "hamel_cope"
"""The estimators whose geometric mean is the prediction."""

_LEAST_SE_OF_U = 0.005  # an exact u is a line, which the grid of M and F would miss
_STEP = 1e-6


@dataclass(frozen=True)
class NormalPriors:
    """The mean and SD of each parameter. Those of M and F have other forms, and an infinite SD."""

    mean: Floats
    sd: Floats

    def evidence(self, parameters: Floats) -> Evidence:
        """Return the log prior at a parameter vector."""
        distance = (parameters - self.mean) / self.sd
        value = -0.5 * float(distance @ distance)
        return Evidence(value, -distance / self.sd, np.diag(self.sd**-2.0))


def normal_priors(model: Model, year_class_sd: float) -> NormalPriors:
    """Return the priors of all but M and F. Those of growth only rule out the absurd."""
    longest, stock = model.catches.longest, model.known.stock_length
    lifetime = float(model.ages[-1])
    # The third parameter of the other curves is the age of fastest growth.
    is_von_bertalanffy = model.known.curve is VonBertalanffy
    third = (-0.3, 0.3 + lifetime / 50) if is_von_bertalanffy else (lifetime / 8, 1 + lifetime / 4)
    population = {
        Parameter.M: (0.0, np.inf),
        Parameter.F: (0.0, np.inf),
        Parameter.LOG_LINF: (np.log(1.05 * longest), 0.3),
        Parameter.LOG_K: (np.log(0.25), 1.0),
        Parameter.T0: third,
        Parameter.LOG_LINF_CV: (np.log(0.10), 0.3),
        Parameter.LOG_SCATTER: (np.log(0.015 * longest), 0.5),
        Parameter.M_BY_SIZE: (0.5, 0.4),
        Parameter.SUMMER_GROWTH: (0.4, 0.6),
        Parameter.AGE_0_CATCH: (0.0, 1.5),
        Parameter.YOUNG_SPREAD: (0.0, 0.5),
    }
    gear = {
        Gear.LOG_HALF_CAUGHT: (np.log(0.8 * stock), 0.3),
        Gear.LOG_WIDTH: (np.log(0.12 * stock), 0.5),
        Gear.DOME: (0.2, 0.35),
    }
    rows = [
        *(population[name] for name in Parameter),
        *[gear[name] for name in Gear] * len(model.gear_positions),
        *[(0.0, year_class_sd)] * len(model.birth_years),
    ]
    return NormalPriors(*as_floats(rows).T)


def m_log_sd(model: Model) -> float:
    """Return the SD of log M about `log_predicted_m`."""
    return M_LOG_SD_WITH_LONGEVITY if model.known.longevity and not model.known.m else M_LOG_SD


def f_sd(model: Model) -> float:
    """Return the SD of the wider part of F's prior."""
    return min(F_SD, CATCH_RATE_SD * model.known.killed_share)


def log_predicted_m(model: Model, rows: Floats) -> Floats:
    """Return the log M of legal fish that each parameter vector's growth predicts.

    The oldest fish caught has no part in it, since fishing has already cut that age.
    """
    known = model.known
    if known.m is not None:
        return np.full(len(rows), np.log(known.m))
    linf, k = np.exp(rows[:, Parameter.LOG_LINF]), np.exp(rows[:, Parameter.LOG_K])
    # Any curve's K is taken as that of the von Bertalanffy curve that grows as fast late in life.
    late_life = np.array([0.5, 0.9])
    pace = np.ptp(VonBertalanffy.inverse_shape(late_life)) / np.ptp(
        known.curve.inverse_shape(late_life)
    )
    winf = weight_at(linf, *known.weight_line) if known.weight_line else None
    each = natural_mortality(
        linf=linf, k=pace * k, winf=winf, temperature=known.temperature, max_age=known.longevity
    )
    log_m = np.mean([np.log(each[name]) for name in FROM_GROWTH if name in each], axis=0)
    if known.longevity:
        log_m = (log_m + np.log(each[FROM_LONGEVITY])) / 2
    by_size = rows[:, Parameter.M_BY_SIZE]
    at_predicted_size = 1 - by_size + by_size * known.legal_length / (PREDICTED_AT * linf)
    return log_m - np.log(np.maximum(at_predicted_size, 0.2))


def predicted_m_and_slopes(model: Model, parameters: Floats) -> tuple[float, Floats]:
    """Return `log_predicted_m` at one parameter vector, and its gradient."""
    count = len(Parameter)
    predicted = log_predicted_m(model, parameters[:count] + _STEP * np.eye(count + 1, count, -1))
    slopes = np.zeros(model.size)
    slopes[:count] = (predicted[1:] - predicted[0]) / _STEP
    return float(predicted[0]), slopes


def m_prior(model: Model, parameters: Floats) -> Evidence:
    """Return the lognormal prior of M, as a density of log M; nothing where M is held."""
    predicted, slopes = predicted_m_and_slopes(model, parameters)
    m = parameters[Parameter.M]
    slopes = -slopes
    slopes[Parameter.M] = 1 / m
    sd = np.inf if Parameter.M in model.held else m_log_sd(model)
    return _normal(np.log(m) - predicted, slopes, sd)


def f_density(model: Model, f: Values) -> Floats:
    """Return the prior density of F."""
    sds = f_sd(model) * np.array([1, LIGHT_F_SD / F_SD])
    each = np.exp(-0.5 * (as_floats(f)[..., None] / sds) ** 2) * np.sqrt(2 / np.pi) / sds
    return each @ [1 - LIGHTLY_FISHED, LIGHTLY_FISHED] + np.finfo(float).tiny


def f_prior(model: Model, parameters: Floats) -> Evidence:
    """Return the prior of F, with the information of its wider part."""
    along = np.eye(1, model.size, Parameter.F)[0]
    here, nudged = np.log(f_density(model, parameters[Parameter.F] + np.array([0, _STEP])))
    return Evidence(here, (nudged - here) / _STEP * along, np.diag(along / f_sd(model) ** 2))


def exploitation_of(model: Model, m: Values, f: Values) -> Floats:
    """Return u, the share of legal fish that anglers keep in a year."""
    return model.known.harvested_share * exploitation(f, m)


def _exploitation_slopes(model: Model, parameters: Floats) -> Floats:
    """Return the gradient of u."""
    m, f = parameters[Parameter.M], parameters[Parameter.F]
    u = exploitation_of(model, m + _STEP * np.array([0, 1, 0]), f + _STEP * np.array([0, 0, 1]))
    slopes = np.zeros(model.size)
    slopes[[Parameter.M, Parameter.F]] = (u[1:] - u[0]) / _STEP
    return slopes


def measured_exploitation(model: Model) -> tuple[float, float]:
    """Return u from tags or a creel, and its SE, which is infinite where there is none."""
    u, se = model.known.exploitation or (0.0, np.inf)
    return u, max(se, _LEAST_SE_OF_U)


def _exploitation_evidence(model: Model, parameters: Floats) -> Evidence:
    """Return the likelihood of a measured u."""
    measured, se = measured_exploitation(model)
    u = exploitation_of(model, parameters[Parameter.M], parameters[Parameter.F])
    return _normal(float(u) - measured, _exploitation_slopes(model, parameters), se)


def all_but_the_catches(model: Model, normal: NormalPriors, parameters: Floats) -> Evidence:
    """Return every prior, with the likelihood of a measured u."""
    evidence = normal.evidence(parameters) + m_prior(model, parameters) + f_prior(model, parameters)
    if model.known.exploitation:
        return evidence + _exploitation_evidence(model, parameters)
    return evidence


def _normal(distance: float, slopes: Floats, sd: float) -> Evidence:
    return Evidence(
        -0.5 * (distance / sd) ** 2, -distance * slopes / sd**2, np.outer(slopes, slopes) / sd**2
    )
