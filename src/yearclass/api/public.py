"""The public names. Whatever is listed here keeps working in every later release."""

from yearclass.api.assess import assess, simulate_regulations
from yearclass.api.catch_and_release import CatchAndRelease, catch_and_release
from yearclass.api.results import Assessment, Simulation
from yearclass.api.survey import read_survey
from yearclass.biology.growth import Gompertz, Logistic, VonBertalanffy
from yearclass.biology.standards import species_standards
from yearclass.errors import InputError, NotEstimableError, YearclassError
from yearclass.estimate.age_key import age_length_key, assign_ages
from yearclass.estimate.back_calculation import back_calculate
from yearclass.estimate.catch_curve import catch_curve
from yearclass.estimate.catch_rate import cpue
from yearclass.estimate.composition import anosim, nmds
from yearclass.estimate.condition import relative_weight, weight_length
from yearclass.estimate.growth.comparison import compare_growth, compare_length_at_age
from yearclass.estimate.growth.fit import fit_growth
from yearclass.estimate.growth.index import relative_growth_index
from yearclass.estimate.individual_growth.fit import fit_individual_growth
from yearclass.estimate.maturity import fit_maturity
from yearclass.estimate.natural_mortality import natural_mortality
from yearclass.estimate.precision import age_bias, reader_precision, symmetry_tests
from yearclass.estimate.sex_ratio import sex_ratio
from yearclass.estimate.size_structure import length_frequency, psd
from yearclass.estimate.stats.group_tests import compare_means
from yearclass.estimate.vulnerability import estimate_vulnerability
from yearclass.estimate.year_classes import (
    recruitment_variability_index,
    synchrony,
    year_class_correlation,
    year_class_strength,
)
from yearclass.example.lakes import example_survey
from yearclass.simulate.cohort import per_recruit
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.survey.survey import Survey

__all__ = [
    "Assessment",
    "CatchAndRelease",
    "Fishery",
    "Gompertz",
    "InputError",
    "LifeHistory",
    "Logistic",
    "NotEstimableError",
    "Regulation",
    "Simulation",
    "Spawning",
    "Survey",
    "VonBertalanffy",
    "YearclassError",
    "age_bias",
    "age_length_key",
    "anosim",
    "assess",
    "assign_ages",
    "back_calculate",
    "catch_and_release",
    "catch_curve",
    "compare_growth",
    "compare_length_at_age",
    "compare_means",
    "cpue",
    "estimate_vulnerability",
    "example_survey",
    "fit_growth",
    "fit_individual_growth",
    "fit_maturity",
    "length_frequency",
    "natural_mortality",
    "nmds",
    "per_recruit",
    "psd",
    "read_survey",
    "reader_precision",
    "recruitment_variability_index",
    "relative_growth_index",
    "relative_weight",
    "sex_ratio",
    "simulate_regulations",
    "species_standards",
    "symmetry_tests",
    "synchrony",
    "weight_length",
    "year_class_correlation",
    "year_class_strength",
]
