"""What `assess` and `simulate` return."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import ClassVar

import pandas as pd

from yearclass.assessment.comparisons.district_rule import Water
from yearclass.assessment.comparisons.results import GroupComparisons
from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.regulations.compare import Comparison
from yearclass.notes import name_flag
from yearclass.options.base import Options
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.options.keywords import name_keyword
from yearclass.options.study import Study
from yearclass.outputs.population import ESTIMATES
from yearclass.outputs.regulations import REGULATIONS
from yearclass.parallel import Progress
from yearclass.report.assessment import assessment_document, simulation_document
from yearclass.report.output.display import NameOption
from yearclass.report.output.document import Document, save_document
from yearclass.report.output.text import summary_text
from yearclass.survey.log import ReadLog


@dataclass(frozen=True, repr=False, eq=False)
class Result(ABC):
    """Prints as the report's first screen, hands out its tables, and saves the report.

    Attributes
    ----------
    tables : every table by name, as in the CSV files: in mm, g and kg.
    """

    tables: dict[str, pd.DataFrame]
    _study: Study | None
    _kind: ClassVar[type[Options]] = Options  # whose keywords a printed result names

    @abstractmethod
    def document(self, name_option: NameOption = name_flag) -> Document:
        """Return the report's content, with options named as on the command line or as given."""

    @cached_property
    def _report(self) -> Document:
        """Kept, since the command both saves and prints it, and a state's takes seconds."""
        return self.document()

    def save(self, folder: str | Path, *, progress: Progress | None = None) -> Path:
        """Write the report, workbook, tables, figures and study.toml.

        Where data came from a DataFrame, no study.toml could repeat the run, so none is written.

        Returns
        -------
        Path : of the report.
        """
        document = self._report
        workers = getattr(document.output, "workers", 1)
        return save_document(document, folder, workers=workers, progress=progress)

    def __repr__(self) -> str:
        return summary_text(self.document(partial(name_keyword, kind=self._kind)))


@dataclass(frozen=True, repr=False, eq=False)
class _Compared(Result):
    @property
    def regulations(self) -> pd.DataFrame:
        """The outcome of each regulation at each cf and cm."""
        return self.tables[REGULATIONS.name]


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(_Compared):
    """The state of each population in a survey, and its regulations compared."""

    _options: AssessOptions
    _populations: list[PopulationResult]
    _groups: GroupComparisons
    _log: ReadLog
    _note: str = ""

    @property
    def estimates(self) -> pd.DataFrame:
        """A row for each population and metric; where one is missing, its note says why."""
        return self.tables[ESTIMATES.name]

    def document(self, name_option: NameOption = name_flag) -> Document:
        return assessment_document(
            self._populations,
            self._groups,
            self._log,
            self._options,
            self._study,
            self.tables,
            self._note,
            name_option,
        )


@dataclass(frozen=True, repr=False, eq=False)
class Simulation(_Compared):
    """Regulations compared from parameters alone."""

    _options: SimulateOptions
    _waters: list[Water]

    @property
    def _species(self) -> str:
        return self._waters[0].species

    @property
    def _comparison(self) -> Comparison:
        return self._waters[0].comparison

    def document(self, name_option: NameOption = name_flag) -> Document:
        return simulation_document(
            self._waters, self._options, self._study, self.tables, name_option
        )
