"""The small files that a run's options name, read once for all its populations."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from yearclass.assessment.side_files.standards import StandardsBook, read_standards
from yearclass.assessment.side_files.strata import StratumSizes, read_strata
from yearclass.assessment.side_files.study_files import StudyFiles, read_study_files
from yearclass.assessment.side_files.trips import Trips, read_trips
from yearclass.assessment.tags.matching import TagFile, open_tags
from yearclass.assessment.tags.study import (
    refuse_other_sources_of_m,
)
from yearclass.options.commands import AssessOptions
from yearclass.survey.population import Population


@dataclass(frozen=True)
class SideFiles:
    """The small files that options name, read once for all populations."""

    standards: StandardsBook
    study: StudyFiles
    trips: Trips | None
    tags: TagFile | None = None
    strata: StratumSizes | None = None

    @classmethod
    def read(
        cls, options: AssessOptions, frames: Mapping[str, pd.DataFrame] | None = None
    ) -> "SideFiles":
        """Read them, refusing a bad one before any long work."""
        refuse_other_sources_of_m(options)
        records = open_tags(options, frames or {})
        tags = TagFile(records) if records else None
        return cls(
            read_standards(options),
            read_study_files(options),
            read_trips(options),
            tags,
            read_strata(options),
        )

    def check_against(self, surveyed: Sequence[Population]) -> None:
        """Raise InputError for a file that serves none of a survey's populations with fish."""
        populations = [population for population in surveyed if len(population.fish)]
        species = list(dict.fromkeys(population.species for population in populations))
        self.standards.check_against(species)
        self.study.check_against(populations)
        if self.trips:
            self.trips.check_against(species)
        if self.tags:
            self.tags.check_against(populations, [p for p in surveyed if not len(p.fish)])
        if self.strata:
            self.strata.check_against(populations)
