"""Fit a population once for each view of natural mortality, and make its stock."""

from dataclasses import dataclass, replace

import numpy as np

from yearclass.arrays import Floats
from yearclass.assessment.model.inputs import ModelInputs
from yearclass.assessment.model.trust import check_trust
from yearclass.assessment.population.condition import WeightCurve
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.stock import MortalityCase, Stock
from yearclass.biology.rates import conditional, instantaneous
from yearclass.errors import NotEstimableError
from yearclass.model.fit import NO_FIT, Fit, fit_model
from yearclass.model.posterior import Posterior
from yearclass.model.specification import Model, Parameter
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions
from yearclass.simulate.life_history import LifeHistory

_LIFE_SPAN = 6.0  # times 1 / M: by then under 0.25% of unfished recruits are left
_LONGEST_LIFE = 100.0  # years, which bounds the work where a drawn M is tiny
_SHARES_BY_SIZE = (-0.5, 1.5)  # beyond them the largest or the smallest fish would hardly die


@dataclass(frozen=True)
class FittedCase:
    """The posterior under one view of M, with its draws, one a row; None without draws."""

    label: str
    posterior: Posterior
    draws: Floats | None
    doubts: tuple[Note, ...]


def fit_cases(
    inputs: ModelInputs, state: PopulationState, options: AssessOptions, rng: np.random.Generator
) -> list[FittedCase]:
    """Return a fit for each choice of cm. Only the first, which leads, has to earn trust."""
    cases: list[FittedCase] = []
    start: Fit | None = None
    for label, model in _models(inputs.model, state, options):
        try:
            start = fit_model(model, start)
            posterior = Posterior(start)
        except np.linalg.LinAlgError:
            raise NotEstimableError(NO_FIT) from None
        doubts = _doubts_of_a_what_if(posterior) if cases else check_trust(posterior)
        draws = posterior.draw(rng, options.draws) if options.draws else None
        cases.append(FittedCase(label, posterior, draws, doubts))
    return cases


def _doubts_of_a_what_if(posterior: Posterior) -> tuple[Note, ...]:
    try:
        check_trust(posterior)
    except NotEstimableError as reason:
        template = "Do not rely on the results at cm {cm:.2f}. {reason}"
        cm = float(conditional(posterior.estimate[Parameter.M]))
        return (Note.caution("cm_case_untrusted", template, cm=cm, reason=reason.note),)
    return ()


def _models(
    model: Model, state: PopulationState, options: AssessOptions
) -> list[tuple[str, Model]]:
    """A number holds M, or centres its prior; an estimator's name centres it on its prediction."""
    if not options.cm:
        return [("population model", model)]
    predicted = {natural.label: natural.m for natural in state.natural}
    models = []
    for choice in options.cm:
        if not isinstance(choice, str):
            m = float(instantaneous(choice))
            label, known = "given", replace(model.known, m=m, m_is_exact=not options.cm_doubt)
        elif choice in predicted:
            label, known = (
                f"population model, about {choice}",
                replace(model.known, m=predicted[choice]),
            )
        else:
            raise NotEstimableError(state.classic.estimates["m"].note)
        models.append((label, Model(model.catches, known)))
    return models


def stock_of_fit(inputs: ModelInputs, cases: list[FittedCase], state: PopulationState) -> Stock:
    """Return the stock that regulations are run on."""
    if state.weights is None:
        raise NotEstimableError(state.why_no_weights)
    return Stock(
        species=state.standards.species,
        cases=tuple(_mortality_case(inputs, case, state.weights) for case in cases),
        categories=state.standards.categories,
        survey_fish=round(state["psd_q"].n) if state["psd_q"].known else None,
        method="model",
        vulnerable_from=inputs.vulnerable_from,
        longest_caught=inputs.model.catches.longest,
    )


def _mortality_case(inputs: ModelInputs, case: FittedCase, weights: WeightCurve) -> MortalityCase:
    estimate = case.posterior.estimate
    life = _life_history(inputs.model, estimate, weights.intercept, weights.slope)
    found = MortalityCase(case.label, life.map(float))
    if case.draws is not None:
        line = weights.draws or (weights.intercept, weights.slope)
        found = replace(found, draws=_life_history(inputs.model, case.draws, *line))
    if not inputs.is_fished:
        return found
    f = float(estimate[Parameter.F])
    f_draws = None if case.draws is None else case.draws[:, Parameter.F]
    z = f + float(estimate[Parameter.M])
    return replace(found, f=f, f_draws=f_draws, z=z, f_may_be_zero=case.posterior.f_may_be_zero)


def _life_history(
    model: Model, parameters: Floats, intercept: float | Floats, slope: float | Floats
) -> LifeHistory:
    value = {name: parameters[..., name] for name in Parameter}
    return LifeHistory(
        model.growth(parameters),
        intercept,
        slope,
        max_age=np.minimum(_LIFE_SPAN / value[Parameter.M], _LONGEST_LIFE),
        m=value[Parameter.M],
        linf_cv=np.exp(value[Parameter.LOG_LINF_CV]),
        m_by_size=np.clip(value[Parameter.M_BY_SIZE], *_SHARES_BY_SIZE),
        m_length=model.known.legal_length,
    )
