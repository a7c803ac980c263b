"""The side files of a population study: yearly covariates and growth percentiles."""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats
from yearclass.biology.growth import VonBertalanffy
from yearclass.biology.species import canonical_name, split_variant
from yearclass.errors import InputError, NotEstimableError
from yearclass.options.estimation import EstimationOptions
from yearclass.options.population_study import PopulationStudyOptions
from yearclass.survey.population import Population
from yearclass.survey.side_table import SideTable, read_side_table
from yearclass.units import MM_PER

_PERCENTILE = re.compile(r"p?\s*(\d\d?(?:\.\d+)?)\s*(?:%|th)?[\s_(]*(mm|cm|in)?\)?", re.IGNORECASE)
_CURVE_AGES = np.r_[0:15:0.25, 15:101]


@dataclass(frozen=True)
class StudyFiles:
    """The side files, read once for all populations.

    Attributes
    ----------
    covariates : for each group named in the file, or for () alone, a column a measure by year.
    matched_on : which of a population's grouping values name its group there; None for its label.
    percentiles : for each species named in the file, or for "" alone, length in mm by age, a
        column a percentile.
    """

    covariates: dict[tuple[str, ...], pd.DataFrame] = field(default_factory=dict)
    matched_on: tuple[int, ...] | None = ()
    percentiles: dict[str, pd.DataFrame] = field(default_factory=dict)

    def covariates_of(self, population: Population) -> pd.DataFrame:
        """Return the yearly measures that apply to a population."""
        names = [population.group_label]
        if self.matched_on is not None:
            names = [population.group[i] for i in self.matched_on]
        if (key := tuple(name.casefold() for name in names)) not in self.covariates:
            raise NotEstimableError(f"The covariate file has no rows for '{' / '.join(names)}'.")
        return self.covariates[key]

    def percentiles_of(self, population: Population) -> pd.DataFrame:
        """Return the growth percentiles that apply to a population."""
        for species in (_species_key(population.species), ""):
            if species in self.percentiles:
                return self.percentiles[species]
        raise NotEstimableError(f"The percentile file has no rows for {population.species}.")


def read_study_files(options: PopulationStudyOptions) -> StudyFiles:
    """Read the covariate and percentile files that the options name."""
    percentiles = {}
    if options.growth_percentiles:
        percentiles = _read_percentiles(read_side_table(options.growth_percentiles))
    if not options.covariate:
        return StudyFiles(percentiles=percentiles)
    by = tuple(getattr(options, "by", ()))
    return StudyFiles(*_read_covariates(read_side_table(options.covariate), by), percentiles)


def estimation_options(options: PopulationStudyOptions) -> EstimationOptions:
    """Return the options of the core estimates, which a whole study's options include."""
    return options if isinstance(options, EstimationOptions) else EstimationOptions()


def _read_covariates(
    table: SideTable, by: tuple[str, ...]
) -> tuple[dict[tuple[str, ...], pd.DataFrame], tuple[int, ...] | None]:
    year_header = table.find("year", "birth year", "year class", "cohort", "yr")
    if year_header is None:
        raise InputError(f"{table.name} needs a column named year, and one for each measure.")
    year = table.numbers(year_header)
    is_year = (year >= 1800) & (year <= 2200) & (year == np.floor(year))
    _refuse(table, ~is_year, year_header, "needs a year, like 2019")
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
    _refuse(
        table,
        pd.Series(zip(year, names, strict=True)).duplicated().to_numpy(),
        year_header,
        "repeats a year. Give one row a year, or add the --by column to tell waters apart",
    )
    frame = pd.DataFrame(measures, index=year)
    parts = {key: frame[[name == key for name in names]] for key in dict.fromkeys(names)}
    return parts, None if label else tuple(found)


def _read_percentiles(table: SideTable) -> dict[str, pd.DataFrame]:
    header = table.find("species")
    species = np.array([_species_key(s) for s in table.text(header)] if header else [""])
    species = np.broadcast_to(species, len(table.rows))
    read = _percentile_curves if table.find("linf") else _percentile_lengths
    parts = {}
    for name in np.unique(species):
        lengths = read(table, species == name).sort_index().sort_index(axis=1)
        parts[str(name)] = lengths
    return parts


def _percentile_curves(table: SideTable, rows: Bools) -> pd.DataFrame:
    percentile, linf, k, t0 = (table.numbers(h) for h in ("percentile", "linf", "k", "t0"))
    _refuse(table, ~((percentile >= 1) & (percentile < 100)), "percentile", "needs 1 to 99")
    _refuse(table, _repeats(percentile, rows), "percentile", "repeats a percentile. Keep one")
    _refuse(table, ~(linf > 0), "linf", "needs a length in mm")
    _refuse(table, ~(k > 0), "k", "needs a number above 0")
    _refuse(table, np.isnan(t0), "t0", "needs a number")
    lengths = VonBertalanffy(linf[rows], k[rows], t0[rows]).length_at(_CURVE_AGES[:, None])
    return pd.DataFrame(lengths, index=_CURVE_AGES, columns=percentile[rows])


def _percentile_lengths(table: SideTable, rows: Bools) -> pd.DataFrame:
    columns = {}
    for header in table.headers:
        if match := _PERCENTILE.fullmatch(header):
            length = table.numbers(header) * MM_PER[(match[2] or "mm").lower()]
            _refuse(table, length <= 0, header, "needs a length above 0, or nothing")
            columns[float(match[1])] = length[rows]
    if not (columns and table.find("age")):
        raise InputError(
            f"{table.name} needs columns age, p25, p50, ... (lengths in mm, or headed like "
            "p50_in), or columns percentile, linf, k and t0."
        )
    age = table.numbers("age")
    _refuse(table, ~(age >= 0), "age", "needs an age")
    _refuse(table, _repeats(age, rows), "age", "repeats an age. Keep one, or add a species column")
    return pd.DataFrame(columns, index=age[rows])


def _repeats(values: Floats, rows: Bools) -> Bools:
    return np.asarray(rows & pd.Series(np.where(rows, values, np.nan)).duplicated().to_numpy())


def _refuse(table: SideTable, is_bad: Bools, header: str, problem: str) -> None:
    if is_bad.any():
        row = table.rows[np.argmax(is_bad)]
        raise InputError(f"{table.name}, row {row}, column '{header}' {problem}.")


def _species_key(species: str) -> str:
    return (canonical_name(split_variant(species)[0]) or species).casefold()
