"""The side files of a population study, read once for all populations."""

from dataclasses import dataclass, field

import pandas as pd

from yearclass.assessment.side_files.covariates import read_covariates
from yearclass.assessment.side_files.growth_percentiles import read_percentiles
from yearclass.assessment.side_files.matching import plain_species_key
from yearclass.errors import NotEstimableError
from yearclass.options.population_study import PopulationStudyOptions
from yearclass.survey.population import Population
from yearclass.survey.side_table import read_side_table


@dataclass(frozen=True)
class StudyFiles:
    """The side files, read once for all populations.

    Attributes
    ----------
    covariates : for each group named in the file, or for () alone, a column a measure by year.
    matched_on : which of a population's grouping values name its group there; None for its label.
    percentiles : for each species named in the file, or for "" alone, length in mm by age, a
        column a percentile.
    """

    covariates: dict[tuple[str, ...], pd.DataFrame] = field(default_factory=dict)
    matched_on: tuple[int, ...] | None = ()
    percentiles: dict[str, pd.DataFrame] = field(default_factory=dict)

    def covariates_of(self, population: Population) -> pd.DataFrame:
        """Return the yearly measures that apply to a population."""
        names = [population.group_label]
        if self.matched_on is not None:
            names = [population.group[i] for i in self.matched_on]
        if (key := tuple(name.casefold() for name in names)) not in self.covariates:
            raise NotEstimableError(f"The covariate file has no rows for '{' / '.join(names)}'.")
        return self.covariates[key]

    def percentiles_of(self, population: Population) -> pd.DataFrame:
        """Return the growth percentiles that apply to a population."""
        for species in (plain_species_key(population.species), ""):
            if species in self.percentiles:
                return self.percentiles[species]
        raise NotEstimableError(f"The percentile file has no rows for {population.species}.")


def read_study_files(options: PopulationStudyOptions) -> StudyFiles:
    """Read the covariate and percentile files that the options name."""
    percentiles = {}
    if options.growth_percentiles:
        percentiles = read_percentiles(read_side_table(options.growth_percentiles))
    if not options.covariate:
        return StudyFiles(percentiles=percentiles)
    by = tuple(getattr(options, "by", ()))
    return StudyFiles(*read_covariates(read_side_table(options.covariate), by), percentiles)
