"""The study of one population: the analyses that advice does not rest on."""

import numpy as np
import pandas as pd

from yearclass.assessment.population.aged_catch import Catch, for_growth
from yearclass.assessment.population.analyses import subgroups
from yearclass.assessment.population.analyses.back_calculation import enter_back_calculation
from yearclass.assessment.population.analyses.growth_index import (
    enter_growth_index,
    enter_percentiles,
)
from yearclass.assessment.population.analyses.precision import enter_readers
from yearclass.assessment.population.analyses.year_classes import (
    enter_covariates,
    enter_year_classes,
)
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.assessment.side_files.study_files import StudyFiles
from yearclass.biology.growth import VonBertalanffy
from yearclass.options.population_study import PopulationStudyOptions, estimation_options
from yearclass.survey.population import Population


def study_population(
    population: Population,
    state: PopulationState,
    options: PopulationStudyOptions,
    inputs: StudyFiles,
    *,
    draws: int,
    seed: int | np.random.Generator | np.random.SeedSequence,
) -> PopulationStudy:
    """Run every analysis that the population has data for; thin data are never an error."""
    analyses, catch = PopulationStudy(), Catch.of(population, state.bin_width)
    estimation = estimation_options(options)
    curve = VonBertalanffy.name if estimation.growth == "best" else estimation.growth
    curve = state.growth.fit.curve.name if state.growth else curve

    if population.readings.size and population.readings.notna().any(axis=None):
        with analyses.attempt("Reader precision"):
            enter_readers(analyses, [population])
    has_radii = population.radii is not None and np.isfinite(population.radii).any()
    if has_radii or options.back_calculation != PopulationStudyOptions().back_calculation:
        with analyses.attempt("Back-calculation"):
            rng = np.random.default_rng(seed)
            enter_back_calculation(analyses, population, catch, options, curve, draws, rng)
    enter_year_classes(analyses, population, state, options)
    if inputs.covariates:
        with analyses.attempt("Year-class strength against the covariates"):
            enter_covariates(analyses, inputs.covariates_of(population))
    if inputs.percentiles:
        with analyses.attempt("Growth percentiles"):
            enter_percentiles(analyses, catch, inputs.percentiles_of(population))
    with analyses.attempt("Relative growth index"):
        enter_growth_index(analyses, population, catch, options)

    labels = np.asarray(population.fish["sex"])
    sex = np.select([labels == "F", labels == "M"], [0, 1], -1)
    if (sex >= 0).any():
        with analyses.attempt("Sex ratio"):
            subgroups.enter_sex_ratio(analyses, catch, sex)
    if len(np.unique(sex[catch.aged & (sex >= 0)])) > 1:
        with analyses.attempt("Growth by sex"):
            grown = for_growth(catch, population, estimation)
            subgroups.enter_growth_by_sex(analyses, grown, sex, curve, estimation)
    gear, gears = pd.factorize(population.fish["gear"], sort=True)
    if catch.aged.any() and sum(map(bool, gears)) > 1:
        with analyses.attempt("Length at age by gear"):
            grown = for_growth(catch, population, estimation)
            grown = subgroups.at_one_point_of_year(analyses, grown, population, gear, estimation)
            subgroups.enter_gears(analyses, grown, gear, list(gears), estimation)
    return analyses
