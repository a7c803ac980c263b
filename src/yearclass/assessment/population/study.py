"""The further analyses of one population."""

import numpy as np
import pandas as pd

from yearclass.assessment.further import subgroups
from yearclass.assessment.further.back_calculated import enter_back_calculation
from yearclass.assessment.further.catch import Catch, age_classes
from yearclass.assessment.further.inputs import FurtherInputs, estimation_options
from yearclass.assessment.further.readers import enter_readers
from yearclass.assessment.further.results import Further
from yearclass.assessment.further.standard_growth import enter_growth_index, enter_percentiles
from yearclass.assessment.further.year_classes import enter_covariates, enter_year_classes
from yearclass.assessment.state import PopulationState
from yearclass.biology.growth import VonBertalanffy
from yearclass.options.further import FurtherOptions
from yearclass.survey.model import Population


def further_analyses(
    population: Population,
    state: PopulationState,
    options: FurtherOptions,
    inputs: FurtherInputs,
    *,
    draws: int,
    seed: int | np.random.Generator | np.random.SeedSequence,
) -> Further:
    """Run every analysis that the population has data for; thin data are never an error."""
    further, catch = Further(), Catch.of(population, state.bin_width)
    estimation = estimation_options(options)
    ages = age_classes(catch.age[catch.aged], estimation.upper_age)
    curve = VonBertalanffy.name if estimation.growth == "best" else estimation.growth
    curve = state.growth.fit.curve.name if state.growth else curve

    if population.readings.notna().any(axis=None):
        with further.attempt("Reader precision"):
            enter_readers(further, [population])
    has_radii = population.radii is not None and np.isfinite(population.radii).any()
    if has_radii or options.back_calculation != FurtherOptions().back_calculation:
        with further.attempt("Back-calculation"):
            rng = np.random.default_rng(seed)
            enter_back_calculation(further, population, catch, options, curve, draws, rng)
    enter_year_classes(further, population, state, options)
    if inputs.covariates:
        with further.attempt("Year-class strength against the covariates"):
            enter_covariates(further, inputs.covariates_of(population))
    if inputs.percentiles:
        with further.attempt("Growth percentiles"):
            enter_percentiles(further, catch, inputs.percentiles_of(population))
    with further.attempt("Relative growth index"):
        enter_growth_index(further, population.species, catch, ages, options)

    sex = pd.Index(["F", "M"]).get_indexer(population.fish["sex"])
    if (sex >= 0).any():
        with further.attempt("Sex ratio"):
            subgroups.enter_sex_ratio(further, catch, sex)
    if len(ages) and len(np.unique(sex[catch.aged & (sex >= 0)])) > 1:
        with further.attempt("Growth by sex"):
            subgroups.enter_growth_by_sex(further, catch, sex, ages, curve, estimation.fixed_growth)
    gear, gears = pd.factorize(population.fish["gear"], sort=True)
    if len(ages) and sum(map(bool, gears)) > 1:
        with further.attempt("Length at age by gear"):
            subgroups.enter_gears(further, catch, gear, list(gears), ages)
    return further
