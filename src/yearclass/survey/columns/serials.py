"""Tell a column that numbers the fish from one that counts them, in any order of the rows."""

import numpy as np
import pandas as pd

from yearclass.survey.cells import combine
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import role_of

_FEWEST_ROWS = 20  # In fewer, true counts may all differ by chance.
_MOST_ONES = 0.4  # Counts are often 1; each run of numbers has only one.
_LEAST_DISTINCT = 0.97  # A crew now and then uses a number twice.
_LEAST_IN_RUNS = 0.6
_RESTARTS = (
    (),
    ("water", "year"),
    ("water", "year", "date", "month", "day"),
    ("water", "year", "date", "month", "day", "gear", "sample"),
)


def is_serial(table: Table, header: str, widest: float = 1.25, fewest: int = 5) -> bool:
    """Tell whether each number comes once in the file, or in each water, day, sample or species.

    Only runs of `fewest` rows or more tell, whose numbers span at most `widest` times their rows.
    """
    values = read_numbers(table, header).values
    rows = np.flatnonzero((values >= 0) & (values < 1e15))
    values = values[rows]
    if (
        len(rows) < _FEWEST_ROWS
        or (values <= 1).mean() > _MOST_ONES
        or (values != np.floor(values)).any()
    ):
        return False
    keys = dict.fromkeys(
        tuple(h for h in table.columns if role_of(h) in (*roles, *more))
        for roles in _RESTARTS
        for more in ((), ("species",))
    )
    number = pd.factorize(values)[0]
    for key in keys:
        groups = combine((table.columns[h].codes[rows] for h in key), len(rows))
        if combine([groups, number], len(rows)).max() + 1 < _LEAST_DISTINCT * len(rows):
            continue
        runs = pd.Series(values).groupby(groups).agg(["min", "max", "size"])
        runs = runs[runs["size"] >= fewest]
        is_dense = runs["max"] - runs["min"] < widest * runs["size"]
        if runs["size"][is_dense].sum() > _LEAST_IN_RUNS * len(rows):
            return True
    return False
