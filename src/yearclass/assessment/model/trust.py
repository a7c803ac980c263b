"""Whether a fit can be trusted. One that cannot gives its reason, and no ranking of rules."""

from dataclasses import replace
from typing import Any

import numpy as np

from yearclass.errors import NotEstimableError
from yearclass.model import priors
from yearclass.model.fit import fit_model
from yearclass.model.posterior import Posterior
from yearclass.model.specification import Gear, Model, Parameter
from yearclass.notes import Millimetres, Note, Severity
from yearclass.options.commands import AssessOptions

_FARTHEST_LINF = 1.5  # times the longest fish, as for the usual growth curve
_LOOSEST_LOG_K = 0.45  # SD: the interval of K then spans a factor of six
_WIDEST_LINF_CV = 0.25  # three prior SDs above the usual 0.10
_CONFLICT = 3.0  # standard deviations, which chance gives one time in 370
_TENSION = 2.3  # and one time in 50
_FEWEST_OF_AN_AGE, _LEAST_SHARE_OF_MEASURED = 10, 2 / 3
_LATEST_GEAR = 0.75  # of Linf: a gear that catches only the largest fish hides their decline
_MOST_MISPLACED = 0.15  # of the measured fish, beyond what chance would misplace


def check_trust(posterior: Posterior) -> tuple[Note, ...]:
    """Raise NotEstimableError with the first reason not to believe the fit; return lesser ones."""
    doubts = []
    for check in (_lengths, _growth, _gear, _exploitation, _mortality, _young_fish):
        doubt = check(posterior)
        if doubt and doubt.severity is Severity.PROBLEM:
            raise NotEstimableError(doubt)
        doubts += [doubt] if doubt else []
    return tuple(doubts)


def misplaced_share(posterior: Posterior) -> float:
    """Return the share of measured fish that the fit puts in other bins, beyond chance."""
    catches, shares = posterior.fit.model.catches, posterior.fit.prediction.length_shares
    fish = catches.measured * catches.counted
    expected = fish.sum(axis=1, keepdims=True) * shares
    # A count misses its mean by about 0.8 of its SD on average.
    by_chance = np.minimum(0.8 * np.sqrt(expected), 2 * expected)
    return float((np.abs(fish - expected) - by_chance).sum() / (2 * fish.sum()))


def _lengths(posterior: Posterior) -> Note | None:
    misplaced = misplaced_share(posterior)
    if misplaced <= _MOST_MISPLACED:
        return None
    return Note.problem(
        "model_misses_lengths",
        "The population model cannot reproduce the length frequency: {share:.0%} of the fish "
        "are at other lengths than it expects. Check that they are one population, and that all "
        "fish caught are in the file; {--by} keeps waters or stocks apart.",
        share=misplaced,
    )


def _growth(posterior: Posterior) -> Note | None:
    fit, estimate = posterior.fit, posterior.estimate
    linf, longest = np.exp(estimate[Parameter.LOG_LINF]), fit.model.catches.longest
    is_remote = linf > _FARTHEST_LINF * longest and Parameter.LOG_LINF not in fit.model.held
    if is_remote or fit.covariance[Parameter.LOG_K, Parameter.LOG_K] > _LOOSEST_LOG_K**2:
        return Note.problem(
            "model_growth_undetermined",
            "These ages do not show where growth levels off: the model's L∞ is {linf}, for fish "
            "of up to {longest}. Age more of the largest fish, or give {--growth:gompertz} or "
            "{--fix:linf=LENGTH}.",
            linf=Millimetres(linf),
            longest=Millimetres(longest),
        )
    cv = np.exp(estimate[Parameter.LOG_LINF_CV])
    if cv > _WIDEST_LINF_CV:
        return Note.problem(
            "model_growth_too_varied",
            "Fish of one age differ in length far more than in one population (CV {cv:.0%}). "
            "Check the ages, or keep waters or stocks apart with {--by}.",
            cv=cv,
        )
    return None


def _gear(posterior: Posterior) -> Note | None:
    estimate, model = posterior.estimate, posterior.fit.model
    half_caught = np.exp(estimate[model.gear_positions[:, Gear.LOG_HALF_CAUGHT]].min())
    if half_caught <= _LATEST_GEAR * np.exp(estimate[Parameter.LOG_LINF]):
        return None
    return Note.problem(
        "model_gear_rises_late",
        "The catch holds too few small fish to show mortality: the gear seems to catch half only "
        "from {length}. If fish were picked by length, add the unaged ones; otherwise survey "
        "with a gear that takes smaller fish.",
        length=Millimetres(half_caught),
    )


def _mortality(posterior: Posterior) -> Note | None:
    estimate, model = posterior.estimate, posterior.fit.model
    m = estimate[Parameter.M]
    predicted = np.exp(priors.log_predicted_m(model, estimate[None])[0])
    if Parameter.M in model.held or abs(np.log(m / predicted)) <= _CONFLICT * priors.M_LOG_SD:
        return None
    return Note.problem(
        "model_conflicts_with_m",
        "The catch needs a natural mortality (M {m:.2f}) far from the {predicted:.2f} expected "
        "of these fish, so it may not reflect the population. Check {--current} and the ages, "
        "or give {--cm} if you know it.",
        m=m,
        predicted=predicted,
    )


def _exploitation(posterior: Posterior) -> Note | None:
    """Set a measured u against a fit without it. The fit with it always comes part of the way."""
    from scipy.special import ndtr

    fit, model = posterior.fit, posterior.fit.model
    if not model.known.exploitation:
        return None
    try:
        alone = Posterior(
            fit_model(Model(model.catches, replace(model.known, exploitation=None)), fit)
        )
    except (NotEstimableError, np.linalg.LinAlgError):
        return None  # the survey says too little to disagree
    measured, se = priors.measured_exploitation(model)
    u = priors.exploitation_of(model, alone.grid.m, alone.grid.f)
    above = float(np.sum(alone.grid.chance * ndtr((u - measured) / se)))
    tail = min(above, 1 - above)
    if tail >= ndtr(-_TENSION):
        return None
    lower, upper = np.interp([0.025, 0.975], *alone.chance_below(u)[::-1])
    values: dict[str, Any] = {"measured": measured, "lower": lower, "upper": upper}
    values["suspects"] = [AssessOptions.mention("current")]
    values["suspects"] += [AssessOptions.mention("cm")] if model.known.m else []
    said = (
        " the lengths and ages, which alone give {lower:.0%} to {upper:.0%}. Check it, and check "
        "{suspects}."
    )
    if tail < ndtr(-_CONFLICT):
        template = "An exploitation of {measured:.0%} does not agree with" + said
        return Note.problem("model_conflicts_with_exploitation", template, **values)
    template = (
        "The advice rests on an exploitation of {measured:.0%} that barely agrees with" + said
    )
    return Note.alarm("exploitation_barely_agrees", template, **values)


def _young_fish(posterior: Posterior) -> Note | None:
    """Gears take the largest of the young, but a curve far below them has the wrong shape."""
    estimate, model = posterior.estimate, posterior.fit.model
    catches, growth = model.catches, model.growth(estimate)
    for age in range(1, catches.aged.shape[2] - 1):
        fish = catches.aged[..., age]
        if fish.sum() < _FEWEST_OF_AN_AGE:
            continue
        measured = np.average(catches.lengths, weights=fish.sum(axis=0))
        season = np.average(catches.season, weights=fish.sum(axis=1))
        fitted = float(growth.length_at(age + season * (1 + estimate[Parameter.SUMMER_GROWTH])))
        if fitted < _LEAST_SHARE_OF_MEASURED * measured:
            return Note.caution(
                "curve_misses_young",
                "The model's growth curve puts age {age} at {fitted}, but those aged average "
                "{measured}. Its numbers per recruit may be far too low; its changes between rules "
                "suffer less. Check those ages, or try another curve with {--growth}.",
                age=age,
                fitted=Millimetres(max(fitted, 0.0)),
                measured=Millimetres(float(measured)),
            )
    return None
