"""Yearly measures, such as spring flow, to correlate with year-class strength."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.assessment.side_files.groups import GroupColumns, GroupKey
from yearclass.assessment.side_files.matching import refuse_rows
from yearclass.errors import InputError, NotEstimableError
from yearclass.notes import Note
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
    """

    columns: GroupColumns
    by_group: dict[GroupKey, pd.DataFrame]

    def of(self, population: Population) -> pd.DataFrame:
        """Return the yearly measures that apply to a population."""
        key = self.columns.key(population)
        if key not in self.by_group:
            raise NotEstimableError(
                Note.problem(
                    "no_covariate_rows",
                    "The covariate file has no rows for '{group}'.",
                    group=self.columns.label(population),
                )
            )
        return self.by_group[key]

    def check_against(self, populations: Sequence[Population]) -> None:
        """Raise InputError where the file serves none of the populations."""
        self.columns.refuse_unmatched(self.by_group, populations)


def read_covariates(table: SideTable, by: Sequence[str]) -> Covariates:
    """Return the measures of a table with a row a year, or a year and group."""
    year_header = table.find("year", "birth year", "year class", "cohort", "yr")
    if year_header is None:
        raise InputError(f"{table.name} needs a column named year, and one for each measure.")
    year = table.numbers(year_header)
    is_year = (year >= _EARLIEST_YEAR) & (year <= _LATEST_YEAR) & (year == np.floor(year))
    refuse_rows(table, ~is_year, year_header, "needs a year, like 2019")

    columns = GroupColumns.of(table, by, year_header)
    measures = {}
    for header in table.headers:
        # A column of words, such as notes, is no measure.
        has_numbers = any(map(_LOOKS_LIKE_A_NUMBER.fullmatch, table.text(header)))
        if has_numbers and header not in (year_header, *columns.headers):
            measures[header] = table.numbers(header)
    if not measures:
        raise InputError(f"{table.name} needs a column of numbers beside the year, such as flow.")

    groups = columns.row_keys(table)
    repeats = pd.Series(zip(year, groups, strict=True)).duplicated().to_numpy()
    problem = Note.problem(
        "covariate_year_repeats",
        "repeats a year. Give one row a year, or add the {--by} column to tell waters apart",
    )
    refuse_rows(table, repeats, year_header, problem)
    frame = pd.DataFrame(measures, index=year)
    by_group = {key: frame[[group == key for group in groups]] for key in dict.fromkeys(groups)}
    return Covariates(columns, by_group)
