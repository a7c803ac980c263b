"""Percentiles of length at age, to draw behind the growth plot."""

import re

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats
from yearclass.assessment.side_files.matching import plain_species_key, refuse_rows
from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import InputError
from yearclass.survey.side_table import SideTable
from yearclass.units import MM_PER

_PERCENTILE = re.compile(r"p?\s*(\d\d?(?:\.\d+)?)\s*(?:%|th)?[\s_(]*(mm|cm|in)?\)?", re.IGNORECASE)
_CURVE_AGES = np.r_[0:15:0.25, 15:101]


def read_percentiles(table: SideTable) -> dict[str, pd.DataFrame]:
    """Return length in mm by age, a column a percentile, for each species or for "" alone."""
    header = table.find("species")
    species = np.array([plain_species_key(s) for s in table.text(header)] if header else [""])
    species = np.broadcast_to(species, len(table.rows))
    read = _percentile_curves if table.find("linf") else _percentile_lengths
    parts = {}
    for name in np.unique(species):
        lengths = read(table, species == name).sort_index().sort_index(axis=1)
        parts[str(name)] = lengths
    return parts


def _percentile_curves(table: SideTable, rows: Bools) -> pd.DataFrame:
    percentile, linf, k, t0 = (table.numbers(h) for h in ("percentile", "linf", "k", "t0"))
    refuse_rows(table, ~((percentile >= 1) & (percentile < 100)), "percentile", "needs 1 to 99")
    refuse_rows(table, _repeats(percentile, rows), "percentile", "repeats a percentile. Keep one")
    refuse_rows(table, ~(linf > 0), "linf", "needs a length in mm")
    refuse_rows(table, ~(k > 0), "k", "needs a number above 0")
    refuse_rows(table, np.isnan(t0), "t0", "needs a number")
    lengths = VonBertalanffy(linf[rows], k[rows], t0[rows]).length_at(_CURVE_AGES[:, None])
    return pd.DataFrame(lengths, index=_CURVE_AGES, columns=percentile[rows])


def _percentile_lengths(table: SideTable, rows: Bools) -> pd.DataFrame:
    columns = {}
    for header in table.headers:
        if match := _PERCENTILE.fullmatch(header):
            length = table.numbers(header) * MM_PER[(match[2] or "mm").lower()]
            refuse_rows(table, length <= 0, header, "needs a length above 0, or nothing")
            columns[float(match[1])] = length[rows]
    if not (columns and table.find("age")):
        raise InputError(
            f"{table.name} needs columns age, p25, p50, ... (lengths in mm, or headed like "
            "p50_in), or columns percentile, linf, k and t0."
        )
    age = table.numbers("age")
    refuse_rows(table, ~(age >= 0), "age", "needs an age")
    refuse_rows(
        table, _repeats(age, rows), "age", "repeats an age. Keep one, or add a species column"
    )
    return pd.DataFrame(columns, index=age[rows])


def _repeats(values: Floats, rows: Bools) -> Bools:
    return np.asarray(rows & pd.Series(np.where(rows, values, np.nan)).duplicated().to_numpy())
