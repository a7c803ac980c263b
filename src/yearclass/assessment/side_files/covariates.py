"""Yearly measures, such as spring flow, to correlate with year-class strength."""

import re

import numpy as np
import pandas as pd

from yearclass.assessment.side_files.matching import refuse_rows
from yearclass.errors import InputError
from yearclass.survey.side_table import SideTable


def read_covariates(
    table: SideTable, by: tuple[str, ...]
) -> tuple[dict[tuple[str, ...], pd.DataFrame], tuple[int, ...] | None]:
    """Return the measures of each group, and which grouping values name a group."""
    year_header = table.find("year", "birth year", "year class", "cohort", "yr")
    if year_header is None:
        raise InputError(f"{table.name} needs a column named year, and one for each measure.")
    year = table.numbers(year_header)
    is_year = (year >= 1800) & (year <= 2200) & (year == np.floor(year))
    refuse_rows(table, ~is_year, year_header, "needs a year, like 2019")
    found = {
        i: h for i, name in enumerate(by) if (h := table.find(name)) not in (None, year_header)
    }
    label = None if found else table.find("group")
    keys = [h for h in (*found.values(), label) if h]
    measures = {
        header: table.numbers(header)
        for header in table.headers
        # A column of words, such as notes, is no measure.
        if header not in (year_header, *keys)
        and any(re.fullmatch(r"[-+−]?[\d.,]+(e[-+]?\d+)?", c, re.I) for c in table.text(header))
    }
    if not measures:
        raise InputError(f"{table.name} needs a column of numbers beside the year, such as flow.")
    names = [
        tuple(map(str.casefold, row[1:])) for row in zip(year, *map(table.text, keys), strict=True)
    ]
    refuse_rows(
        table,
        pd.Series(zip(year, names, strict=True)).duplicated().to_numpy(),
        year_header,
        "repeats a year. Give one row a year, or add the --by column to tell waters apart",
    )
    frame = pd.DataFrame(measures, index=year)
    parts = {key: frame[[name == key for name in names]] for key in dict.fromkeys(names)}
    return parts, None if label else tuple(found)
