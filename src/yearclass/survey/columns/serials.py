"""Tell a column that numbers the fish from one that counts them, in any order of the rows."""

import numpy as np
import pandas as pd

from yearclass.survey.cells import combine
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import meaning_of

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
    if len(rows) < 20 or (values <= 1).mean() > 0.4 or (values != np.floor(values)).any():
        return False
    role_of = {h: meaning.role for h in table.columns if (meaning := meaning_of(h))}
    keys = dict.fromkeys(
        tuple(h for h, role in role_of.items() if role in (*roles, *more))
        for roles in _RESTARTS
        for more in ((), ("species",))
    )
    number = pd.factorize(values)[0]
    for key in keys:
        groups = combine((table.columns[h].codes[rows] for h in key), len(rows))
        if combine([groups, number], len(rows)).max() + 1 < 0.97 * len(rows):
            continue
        runs = pd.Series(values).groupby(groups).agg(["min", "max", "size"])
        runs = runs[runs["size"] >= fewest]
        is_dense = runs["max"] - runs["min"] < widest * runs["size"]
        if runs["size"][is_dense].sum() > 0.6 * len(rows):
            return True
    return False
