"""Percentiles of length at age, to draw behind the growth plot."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats
from yearclass.assessment.side_files.matching import (
    plain_species_key,
    refuse_rows,
    refuse_unmatched_species,
)
from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import InputError, NotEstimableError
from yearclass.notes import Note
from yearclass.survey.side_table import SideTable
from yearclass.units import MM_PER

_PERCENTILE = re.compile(r"p?\s*(\d\d?(?:\.\d+)?)\s*(?:%|th)?[\s_(]*(mm|cm|in)?\)?", re.IGNORECASE)
_CURVE_AGES = np.r_[0:15:0.25, 15:101]


@dataclass(frozen=True)
class GrowthPercentiles:
    """A file of percentiles.

    Attributes
    ----------
    by_species : for each species as the file names it, or for "" alone, length in mm by age, a
        column a percentile.
    """

    file: str
    by_species: dict[str, pd.DataFrame]

    def of(self, species: str) -> pd.DataFrame:
        """Return the percentiles that apply to a species."""
        by_key = {plain_species_key(name): lengths for name, lengths in self.by_species.items()}
        for key in (plain_species_key(species), ""):
            if key in by_key:
                return by_key[key]
        raise NotEstimableError(
            Note.problem(
                "no_percentile_rows",
                "The percentile file has no rows for {species}.",
                species=species,
            )
        )

    def check_against(self, surveyed: Sequence[str]) -> None:
        """Raise InputError where the file serves none of these species, or misspells one."""
        if "" not in self.by_species:
            refuse_unmatched_species(self.file, self.by_species, surveyed)


def read_percentiles(table: SideTable) -> GrowthPercentiles:
    """Return the percentiles of a table of lengths at age, or of growth curves."""
    header = table.find("species")
    names = list(table.text(header)) if header else [""] * len(table.rows)
    keys = np.array([plain_species_key(name) for name in names])
    read = _percentile_curves if table.find("linf") else _percentile_lengths
    by_species = {}
    for key, name in dict(zip(keys, names, strict=True)).items():
        by_species[name] = read(table, keys == key).sort_index().sort_index(axis=1)
    return GrowthPercentiles(table.name, by_species)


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
        match = _PERCENTILE.fullmatch(header)
        if match:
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
