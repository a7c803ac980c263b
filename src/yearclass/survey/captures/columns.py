"""Columns of counts, ticks and sizes. A cell that cannot be read stops the run."""

import re
from collections.abc import Mapping

import numpy as np

from yearclass.arrays import Bools, Floats
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.abundance import HECTARES_PER, KM_PER, unit_size
from yearclass.survey.captures.layout import Layout
from yearclass.survey.captures.words import yes_or_no
from yearclass.survey.log import Journal
from yearclass.survey.parsing.numbers import BLANK, read_numbers
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import unit_in
from yearclass.units import GRAMS_PER

MOST_FISH = 1e9
HECTARES_PER_KM2 = 100


def refuse(table: Table, header: str, is_bad: Bools, problem: str) -> None:
    """Raise an error that names the first bad cell of a column, if there is one."""
    if is_bad.any():
        row = int(np.argmax(is_bad))
        raise InputError(
            Note.problem(
                "capture_cell",
                "{place}: '{cell}' {problem}.",
                place=table.place(row, header),
                cell=table.columns[header][row],
                problem=problem,
            )
        )


def amounts(table: Table, header: str, used: Bools, quantity: str = "") -> Floats:
    """Return a column of numbers from zero up; NaN where blank. Only `used` rows must be right."""
    numbers = read_numbers(table, header, quantity)
    refuse(table, header, used & (numbers.kinds > BLANK), "is not a number. Mend the cell")
    is_impossible = (numbers.values < 0) | (numbers.values > MOST_FISH)
    refuse(table, header, used & is_impossible, "cannot be right. Mend it, or leave it blank")
    return numbers.values


def counts(table: Table, header: str, used: Bools) -> Floats:
    """Return a column of whole numbers of fish; NaN where blank."""
    values = amounts(table, header, used)
    refuse(table, header, used & (values % 1 > 0), "is not a whole number of fish. Mend the cell")
    return values


def ticks(table: Table, header: str, used: Bools) -> Bools:
    """Return which rows say yes. A blank says no."""
    values = table.columns[header].each(yes_or_no, float)
    refuse(table, header, used & np.isnan(values), "is neither yes nor no. Write 1 or 0")
    return values == 1


def read_extents(layout: Layout, used: Bools, journal: Journal) -> dict[str, Floats]:
    """Return each row's ``hectares``, ``km`` and ``mean_weight`` (g); NaN where not given."""
    km = _with_unit(layout, "stream_length", KM_PER, used, journal)
    hectares = _with_unit(layout, "area", HECTARES_PER, used, journal)
    wetted = km * _with_unit(layout, "width", KM_PER, used, journal) * HECTARES_PER_KM2
    return {
        "hectares": np.where(np.isnan(hectares), wetted, hectares),
        "km": km,
        "mean_weight": _with_unit(layout, "mean_weight", GRAMS_PER, used, journal),
    }


def _with_unit(
    layout: Layout, role: str, sizes: Mapping[str, float], used: Bools, journal: Journal
) -> Floats:
    table, header = layout.table, layout.header(role)
    unknown = np.full(len(table), np.nan)
    if not header:
        return unknown
    if role == "mean_weight":
        size = sizes.get(unit_in(header, "weight"))
    else:
        pieces = re.findall("[a-z0-9²]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", header).casefold())
        endings = ["".join(pieces[start:]) for start in range(len(pieces))]
        size = next(filter(None, (unit_size(ending, sizes) for ending in endings)), None)
    if size is None:
        journal.add(
            Note.caution(
                "extent_without_unit",
                "{file}: '{header}' has no unit, so it was not used. End it with {units:or}.",
                file=table.name,
                header=header,
                units=list(sizes),
            )
        )
        del layout.roles[role]
        return unknown
    values = amounts(table, header, used)
    return np.where(values > 0, values * size, np.nan)
