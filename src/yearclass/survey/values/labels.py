"""Read what is known of each row beside its size."""

import numpy as np

from yearclass.options.reading import ReadOptions
from yearclass.options.roles import ROLES, Parser
from yearclass.survey.cells import Cells, combine, first_rows
from yearclass.survey.log import Journal
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.effort import read_efforts
from yearclass.survey.values.midnight import join_over_midnight
from yearclass.survey.values.sample_dates import read_sample_dates
from yearclass.survey.values.sex_and_maturity import read_sex_and_maturity


def read_labels(parts: list[SurveyTable], options: ReadOptions, journal: Journal) -> None:
    """Set dates, effort, sex and maturity, and each role that is a plain label or number."""
    read_sample_dates(parts, options, journal)
    for part in parts:
        for role in part.roles:
            if ROLES[role].parser is Parser.LABEL:
                part.labels[role] = _joined_label(part, role)
            elif ROLES[role].parser is Parser.NUMBER:
                part.values[role] = read_numbers(part.table, part.header(role)).values
        read_sex_and_maturity(part, options, journal)
    read_efforts(parts, options, journal)
    for part in parts:
        join_over_midnight(part, journal)


def _joined_label(part: SurveyTable, role: str) -> Cells:
    columns = [part.table.columns[header] for header in part.roles[role]]
    if len(columns) == 1:
        return columns[0].where(~columns[0].filled, Cells.constant("", len(part)))
    groups = combine((cells.codes for cells in columns), len(part))
    texts = [" ".join(c[row] for c in columns if c.filled[row]) for row in first_rows(groups)]
    return Cells(groups.astype(np.int32), texts)
