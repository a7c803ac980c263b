"""Populations built straight from columns, and the study run on them."""

import numpy as np
import pandas as pd

from yearclass.assessment.comparisons.groups import compare_groups
from yearclass.assessment.population.state import describe_population
from yearclass.assessment.population.study import study_population
from yearclass.assessment.side_files.study_files import read_study_files
from yearclass.options.estimation import EstimationOptions
from yearclass.options.population_study import PopulationStudyOptions
from yearclass.survey.population import Population

_UNKNOWN = dict.fromkeys(("length", "weight", "age", "year", "month", "mature"), np.nan)
_UNKNOWN |= dict.fromkeys(("gear", "fish_id", "sex"), "")
_UNKNOWN |= {"count": 1.0, "in_catch": True, "sample": -1}


class StudyOptions(EstimationOptions, PopulationStudyOptions):
    by: tuple[str, ...] = ()


def population_of(columns, group=(), species="Largemouth Bass", samples=None, **parts):
    fish = pd.DataFrame(_UNKNOWN | {name: np.asarray(x) for name, x in columns.items()})
    fish = fish.astype(dict.fromkeys(("length", "weight", "age", "year", "count"), float))
    fish["row"] = np.arange(len(fish)) + 2
    labels = np.arange(fish["sample"].max() + 1 if samples is None else samples).astype(str)
    table = {"label": labels, "gear": "", "effort_unit": "", "effort": np.nan, "year": np.nan}
    return Population(species, group, fish, pd.DataFrame(table), **parts)


def simulated_columns(survey):
    fish = survey.dropna(subset="Species")
    names = {"length": "Length (mm)", "weight": "Weight (g)", "age": "Age", "sex": "Sex"}
    columns = {name: fish[header].to_numpy() for name, header in names.items()}
    return columns | {"sample": fish["Site"] - 1, "year": fish["Date"].str[:4].astype(float)}


def analyse(population, draws=0, **settings):
    options = StudyOptions.parse(settings)
    state = describe_population(population, options)
    inputs = read_study_files(options)
    return study_population(population, state, options, inputs, draws=draws, seed=1)


def compare(populations, **settings):
    options = StudyOptions.parse(settings)
    inputs = read_study_files(options)
    states = [describe_population(population, options) for population in populations]
    studies = [
        study_population(population, state, options, inputs, draws=0, seed=1)
        for population, state in zip(populations, states, strict=True)
    ]
    return compare_groups(populations, states, studies, options, inputs, seed=1)
