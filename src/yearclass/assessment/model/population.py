"""One population through the model: its fit, what that adds to its ledger, and its stock."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.assessment.estimates import Estimate
from yearclass.assessment.model import notes
from yearclass.assessment.model.diagnostics import Diagnostics, diagnostics_of
from yearclass.assessment.model.fitting import FittedCase, fit_cases, stock_of_fit
from yearclass.assessment.model.inputs import model_inputs
from yearclass.assessment.model.parameters import (
    METRICS,
    model_estimates,
    parameter_table,
    year_class_table,
)
from yearclass.assessment.population.advice_gate import require_data_for_advice
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.side_files.trips import Trips
from yearclass.assessment.stock import Stock
from yearclass.errors import NotEstimableError
from yearclass.options.commands import AssessOptions
from yearclass.outputs.model import MODEL, MODEL_YEAR_CLASSES
from yearclass.outputs.population import DRAWS
from yearclass.survey.population import Population


@dataclass(frozen=True)
class ModelledPopulation:
    """A trusted fit: the stock that follows from it, its leading case, and what is drawn of it."""

    stock: Stock
    case: FittedCase
    diagnostics: Diagnostics | None


def enter_model(
    population: Population,
    state: PopulationState,
    options: AssessOptions,
    trips: Trips | None,
    rng: np.random.Generator,
) -> ModelledPopulation:
    """Fit the model and enter its results. Raises NotEstimableError if it cannot be trusted."""
    try:
        require_data_for_advice(state)
        inputs = model_inputs(population, state, options, trips)
        cases = fit_cases(inputs, state, options, rng)
    except NotEstimableError as reason:
        state.ledger.add(*(Estimate(metric, note=reason.note) for metric in METRICS))
        raise
    case, ledger = cases[0], state.ledger
    ledger.add(*model_estimates(inputs, case))
    parameters = parameter_table(inputs, case)
    ledger.tables[MODEL.name] = parameters
    ledger.tables[MODEL_YEAR_CLASSES.name] = year_class_table(inputs.model, case)
    if options.draws:
        ledger.tables[DRAWS.name] = pd.DataFrame({"outcome": ["used"], "draws": [options.draws]})
    prior_shares = dict(zip(parameters["parameter"], parameters["prior_share"], strict=True))
    ledger.say(
        *notes.rule_notes(inputs, options),
        *notes.options_not_used(options),
        *(doubt for one in cases for doubt in one.doubts),
        *notes.fit_cautions(case, prior_shares),
        *notes.disagreement(inputs, state),
        *notes.fit_methods(inputs, options),
    )
    diagnostics = diagnostics_of(inputs, case) if options.figures else None
    return ModelledPopulation(stock_of_fit(inputs, cases, state), case, diagnostics)
