"""Yearly measures, such as spring flow, to correlate with year-class strength."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.assessment.side_files.matching import refuse_rows, suggestion
from yearclass.errors import InputError, NotEstimableError
from yearclass.notes import Note
from yearclass.survey.cells import label_key
from yearclass.survey.population import Population
from yearclass.survey.side_table import SideTable

_EARLIEST_YEAR, _LATEST_YEAR = 1800, 2200
_LOOKS_LIKE_A_NUMBER = re.compile(r"[-+−]?[\d.,]+(e[-+]?\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Covariates:
    """A file of yearly measures.

    Attributes
    ----------
    by_group : for each group named in the file, or for () alone, a column a measure by year.
    matched_on : which of a population's grouping values name its group there; None for its label.
    """

    file: str
    by_group: dict[tuple[str, ...], pd.DataFrame]
    matched_on: tuple[int, ...] | None

    def of(self, population: Population) -> pd.DataFrame:
        """Return the yearly measures that apply to a population."""
        names = self._names(population)
        if _key(names) not in self.by_group:
            raise NotEstimableError(
                Note.problem(
                    "no_covariate_rows",
                    "The covariate file has no rows for '{group}'.",
                    group=" / ".join(names),
                )
            )
        return self.by_group[_key(names)]

    def check_against(self, populations: Sequence[Population]) -> None:
        """Raise InputError where the file serves none of the populations."""
        surveyed = [self._names(population) for population in populations]
        if not any(_key(names) in self.by_group for names in surveyed):
            first = " / ".join(next(iter(self.by_group)))
            hint = suggestion(first, [" / ".join(names) for names in surveyed])
            raise InputError(
                f"{self.file} matches no group in the survey: it has '{first}'. {hint}"
            )

    def _names(self, population: Population) -> list[str]:
        if self.matched_on is None:
            return [population.group_label]
        return [population.group[position] for position in self.matched_on]


def read_covariates(table: SideTable, by: Sequence[str]) -> Covariates:
    """Return the measures of a table with a row a year, or a year and group."""
    year_header = table.find("year", "birth year", "year class", "cohort", "yr")
    if year_header is None:
        raise InputError(f"{table.name} needs a column named year, and one for each measure.")
    year = table.numbers(year_header)
    is_year = (year >= _EARLIEST_YEAR) & (year <= _LATEST_YEAR) & (year == np.floor(year))
    refuse_rows(table, ~is_year, year_header, "needs a year, like 2019")

    by_headers = {}
    for position, name in enumerate(by):
        header = table.find(name)
        if header and header != year_header:
            by_headers[position] = header
    label_header = None if by_headers else table.find("group")
    group_headers = [label_header] if label_header else list(by_headers.values())

    measures = {}
    for header in table.headers:
        # A column of words, such as notes, is no measure.
        has_numbers = any(map(_LOOKS_LIKE_A_NUMBER.fullmatch, table.text(header)))
        if has_numbers and header not in (year_header, *group_headers):
            measures[header] = table.numbers(header)
    if not measures:
        raise InputError(f"{table.name} needs a column of numbers beside the year, such as flow.")

    columns = [table.text(header) for header in group_headers]
    groups = [_key([column[row] for column in columns]) for row in range(len(year))]
    repeats = pd.Series(zip(year, groups, strict=True)).duplicated().to_numpy()
    problem = Note.problem(
        "covariate_year_repeats",
        "repeats a year. Give one row a year, or add the {--by} column to tell waters apart",
    )
    refuse_rows(table, repeats, year_header, problem)
    frame = pd.DataFrame(measures, index=year)
    by_group = {key: frame[[group == key for group in groups]] for key in dict.fromkeys(groups)}
    return Covariates(table.name, by_group, None if label_header else tuple(by_headers))


def _key(names: Sequence[str]) -> tuple[str, ...]:
    return tuple(map(label_key, names))
