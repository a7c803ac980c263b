"""What the study of a population, and the comparison of groups, hand to the report."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import pandas as pd

from yearclass.assessment.estimates import Estimate, Notebook
from yearclass.errors import NotEstimableError


@dataclass(frozen=True)
class Analyses(Notebook):
    """The results of analyses, any of which the data may not support."""

    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    plotted: dict[str, pd.DataFrame] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)

    @contextmanager
    def attempt(self, analysis: str) -> Iterator[None]:
        """Go on past an analysis that the data cannot support, keeping the reason."""
        try:
            yield
        except NotEstimableError as reason:
            self.skipped[analysis] = reason.note


@dataclass(frozen=True)
class PopulationStudy(Analyses):
    """A population's ageing precision, back-calculation, year classes, sexes and gears.

    Attributes
    ----------
    tables : for the workbook, without species and group.
    plotted : what only the figures need.
    skipped : why an analysis that the file has data for, or the user asked for, gave no result.
    """

    estimates: list[Estimate] = field(default_factory=list)
