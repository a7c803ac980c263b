"""The best parameters, by Fisher scoring from a rough growth curve."""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, Ints
from yearclass.errors import NotEstimableError
from yearclass.model import priors
from yearclass.model.likelihood import Evidence, Prediction, predict
from yearclass.model.misfit import Misfit, measure_misfit
from yearclass.model.specification import Model, Parameter
from yearclass.notes import Note

NO_FIT = Note.problem(
    "model_did_not_settle",
    "The population model found no one best fit to these lengths and ages. Check that they are of "
    "one population, or try another curve with {--growth}.",
)

_MOST_STEPS = 80
_MOST_REWEIGHTINGS = 4
_MOST_HALVINGS = 10
# Of the squared distance to the mode, in standard errors.
_NEAR, _THERE, _AS_NEAR_AS_IT_GETS = 1.0, 2e-3, 0.5
_LONGEST_STEP = 1.0  # in prior SDs: further off, the quadratic guess means little
_USUAL_F = 0.2  # to start from


@dataclass(frozen=True)
class Fit:
    """The mode of the posterior.

    Attributes
    ----------
    data : the evidence of lengths and ages, weighted down by their misfit.
    information, covariance : of the parameters, were the posterior normal. The covariance is 0
        for those that are held.
    """

    model: Model
    parameters: Floats
    prediction: Prediction
    misfit: Misfit
    normal_priors: priors.NormalPriors
    data: Evidence
    information: Floats
    covariance: Floats


@dataclass(frozen=True)
class _Point:
    parameters: Floats
    prediction: Prediction
    data: Evidence
    posterior: Evidence


def fit_model(model: Model, start: Fit | None = None) -> Fit:
    """Return the fit, with the data weighted down by their own misfit.

    `start` is a fit to the same catches. Raises NotEstimableError if no mode is found.
    """
    misfit = start.misfit if start else Misfit()
    parameters = start.parameters.copy() if start else _starting_values(model)
    parameters[list(model.held)] = list(model.held.values())
    prediction = None
    with np.errstate(all="ignore"):  # a wild trial step is refused by its value
        for _ in range(_MOST_REWEIGHTINGS):
            point, _ = _climb(model, parameters, prediction, misfit, _NEAR)
            parameters, prediction = point.parameters, point.prediction
            covariance = covariance_from(model, point.posterior.information)
            used, misfit = misfit, measure_misfit(model, parameters, prediction, covariance, misfit)
            if misfit.is_close_to(used):
                break
        point, distance = _climb(model, parameters, prediction, misfit, _THERE)
    if not distance < _AS_NEAR_AS_IT_GETS:
        raise NotEstimableError(NO_FIT)
    return Fit(
        model=model,
        parameters=point.parameters,
        prediction=point.prediction,
        misfit=misfit,
        normal_priors=priors.normal_priors(model, misfit.year_class_sd),
        data=point.data,
        information=point.posterior.information,
        covariance=covariance_from(model, point.posterior.information),
    )


def covariance_from(model: Model, information: Floats) -> Floats:
    """Return the inverse of an information matrix over the parameters that are fitted."""
    free, covariance = np.ix_(model.free, model.free), np.zeros_like(information)
    covariance[free] = np.linalg.inv(information[free])
    return covariance


def _climb(
    model: Model, parameters: Floats, prediction: Prediction | None, misfit: Misfit, enough: float
) -> tuple[_Point, float]:
    """Return the highest point found, and its squared distance from the mode."""
    normal = priors.normal_priors(model, misfit.year_class_sd)

    def point_at(parameters: Floats, prediction: Prediction | None = None) -> _Point:
        prediction = prediction or predict(model, parameters)
        data = misfit.weigh(prediction)
        posterior = data + priors.all_but_the_catches(model, normal, parameters)
        return _Point(parameters, prediction, data, posterior)

    point, distance = point_at(parameters, prediction), np.inf
    if not np.isfinite(point.posterior.information).all():
        raise NotEstimableError(NO_FIT)
    for _ in range(_MOST_STEPS):
        step = _scoring_step(model.free, point)
        distance = float(step @ point.posterior.information @ step)
        if distance < enough:
            break
        # M may halve in a step, but not reach 0.
        m_fall = -2 * step[Parameter.M] / point.parameters[Parameter.M]
        step /= max(1, np.max(np.abs(step) / normal.sd) / _LONGEST_STEP, m_fall)
        for _ in range(_MOST_HALVINGS):
            trial = point_at(point.parameters + step)
            gain = trial.posterior.value - point.posterior.value
            # Far less than the slope promised means that the step leapt over the ridge.
            if gain > max(0.1 * float(step @ point.posterior.score), 0.0):
                break
            step /= 2
        else:
            break
        point = trial
    return point, distance


def _scoring_step(free: Ints, point: _Point) -> Floats:
    """Return the step to the top of the local quadratic, among the points with F of 0 or more."""
    score, information = point.posterior.score, point.posterior.information
    step = np.zeros(len(score))
    step[free] = np.linalg.solve(information[np.ix_(free, free)], score[free])
    f = point.parameters[Parameter.F]
    if f + step[Parameter.F] < 0:
        rest = free[free != Parameter.F]
        step[Parameter.F] = -f
        pull = score[rest] + f * information[rest, Parameter.F]
        step[rest] = np.linalg.solve(information[np.ix_(rest, rest)], pull)
    return step


def _starting_values(model: Model) -> Floats:
    """Return the prior means, with a growth curve through the mean lengths at age."""
    normal, catches = priors.normal_priors(model, priors.YEAR_CLASS_SD), model.catches
    parameters = normal.mean.copy()
    growth = [Parameter.LOG_LINF, Parameter.LOG_K, Parameter.T0]
    spread = np.linspace(-2.5, 2.5, 21)
    log_linf, log_k, t0 = np.ix_(
        *(
            [model.held[name]] if name in model.held else normal.mean[name] + normal.sd[name] * z
            for name, z in zip(growth, (spread / 2, spread, spread), strict=True)
        )
    )
    cost = sum(
        ((values - normal.mean[name]) / normal.sd[name]) ** 2
        for name, values in zip(growth, (log_linf, log_k, t0), strict=True)
    )
    aged = catches.aged[..., :-1]  # the last is no one age
    fish = aged.sum(axis=(0, 1))
    for age in np.flatnonzero(fish):
        length = aged[..., age].sum(axis=0) @ catches.lengths / fish[age]
        season = aged[..., age].sum(axis=1) @ catches.season / fish[age]
        x = np.maximum(np.exp(log_k) * (age + season - t0), -6)
        fitted = np.exp(log_linf) * model.known.curve.shape(x)
        cost = cost + min(fish[age], 10) * ((fitted - length) / (0.1 * length + 10)) ** 2
    best = np.unravel_index(np.argmin(cost), np.shape(cost))
    parameters[growth] = [v.ravel()[i] for v, i in zip((log_linf, log_k, t0), best, strict=True)]
    parameters[Parameter.M] = np.exp(priors.log_predicted_m(model, parameters[None])[0])
    parameters[Parameter.F] = min(_USUAL_F, priors.f_sd(model))
    return parameters
