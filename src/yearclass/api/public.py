"""The public names. Whatever is listed here keeps working in every later release."""

from yearclass.api.abundance import Abundance, abundance
from yearclass.api.assess import assess, simulate_regulations
from yearclass.api.catch_and_release import CatchAndRelease, catch_and_release
from yearclass.api.estimators.functions import (
    age_bias,
    age_length_key,
    anosim,
    assign_ages,
    back_calculate,
    catch_curve,
    compare_growth,
    compare_length_at_age,
    compare_means,
    cpue,
    estimate_vulnerability,
    fit_growth,
    fit_individual_growth,
    fit_maturity,
    length_frequency,
    natural_mortality,
    nmds,
    per_recruit,
    psd,
    reader_precision,
    recruitment_variability_index,
    relative_growth_index,
    relative_weight,
    sex_ratio,
    symmetry_tests,
    synchrony,
    weight_length,
    year_class_correlation,
    year_class_strength,
)
from yearclass.api.results import Assessment, Simulation
from yearclass.api.survey import read_survey
from yearclass.biology.growth import Gompertz, Logistic, VonBertalanffy
from yearclass.biology.standards import Standards, species_standards
from yearclass.errors import InputError, NotEstimableError, YearclassError, YearclassWarning
from yearclass.estimate.age_key import AgeLengthKey
from yearclass.estimate.catch_curve import CatchCurve
from yearclass.estimate.catch_rate import CatchRate
from yearclass.estimate.composition import Anosim, Ordination
from yearclass.estimate.condition import Regression
from yearclass.estimate.growth.comparison import GrowthComparison
from yearclass.estimate.growth.fit import GrowthFit
from yearclass.estimate.individual_growth.fit import IndividualGrowth
from yearclass.estimate.maturity import MaturityFit
from yearclass.estimate.precision import ReaderPrecision
from yearclass.estimate.sex_ratio import SexRatio
from yearclass.estimate.stats.clusters import Mean
from yearclass.estimate.stats.group_tests import MeanComparison
from yearclass.estimate.vulnerability import Vulnerability
from yearclass.estimate.year_classes import Correlation, Synchrony
from yearclass.example.lakes import example_survey
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.outcomes import Outcomes
from yearclass.simulate.regulation import Regulation
from yearclass.simulate.spawning import Spawning
from yearclass.survey.survey import Survey

__all__ = [
    "Abundance",
    "AgeLengthKey",
    "Anosim",
    "Assessment",
    "CatchAndRelease",
    "CatchCurve",
    "CatchRate",
    "Correlation",
    "Fishery",
    "Gompertz",
    "GrowthComparison",
    "GrowthFit",
    "IndividualGrowth",
    "InputError",
    "LifeHistory",
    "Logistic",
    "MaturityFit",
    "Mean",
    "MeanComparison",
    "NotEstimableError",
    "Ordination",
    "Outcomes",
    "ReaderPrecision",
    "Regression",
    "Regulation",
    "SexRatio",
    "Simulation",
    "Spawning",
    "Standards",
    "Survey",
    "Synchrony",
    "VonBertalanffy",
    "Vulnerability",
    "YearclassError",
    "YearclassWarning",
    "abundance",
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
