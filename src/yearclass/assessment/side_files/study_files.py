"""The side files of a population study, read once for all populations."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from yearclass.assessment.side_files.covariates import Covariates, read_covariates
from yearclass.assessment.side_files.growth_percentiles import GrowthPercentiles, read_percentiles
from yearclass.assessment.side_files.matching import open_side_file
from yearclass.options.population_study import PopulationStudyOptions
from yearclass.survey.population import Population


@dataclass(frozen=True)
class StudyFiles:
    """The yearly covariates and the growth percentiles; None where no file is named."""

    covariates: Covariates | None = None
    percentiles: GrowthPercentiles | None = None

    def covariates_of(self, population: Population) -> pd.DataFrame:
        """Return the yearly measures that apply to a population."""
        return self.covariates.of(population) if self.covariates else pd.DataFrame()

    def percentiles_of(self, population: Population) -> pd.DataFrame:
        """Return the growth percentiles that apply to a population."""
        return self.percentiles.of(population.species) if self.percentiles else pd.DataFrame()

    def check_against(self, populations: Sequence[Population]) -> None:
        """Raise InputError for a file that serves none of the populations."""
        if self.covariates:
            self.covariates.check_against(populations)
        if self.percentiles:
            self.percentiles.check_against(list(dict.fromkeys(p.species for p in populations)))


def read_study_files(options: PopulationStudyOptions) -> StudyFiles:
    """Return the covariate and percentile files that the options name."""
    covariates = percentiles = None
    if options.covariate:
        table = open_side_file(options.covariate, options)
        covariates = read_covariates(table, getattr(options, "by", ()))
    if options.growth_percentiles:
        percentiles = read_percentiles(open_side_file(options.growth_percentiles, options))
    return StudyFiles(covariates, percentiles)
