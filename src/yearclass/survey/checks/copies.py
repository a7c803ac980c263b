"""Refuse a table that repeats the fish of another, exactly or nearly."""

from functools import cache
from itertools import permutations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import Cells, combine, label_key
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.species import standard_name

NEARLY_ALL = 0.75
"""Of the rows that come once in a table, chance alone puts at most 37% once in another."""
_TELLING_ROLES = ("length", "weight", "count", "species", "water", "date", "year", "sample")
_FEWEST_FOR_A_COPY, _FEWEST_LENGTHS = 10, 5  # Smaller tables can agree by chance,
_FEWEST_ROWS = 20  # and it takes more rows to be sure of a near copy.
_MOST_TABLES = 200  # Every pair is compared, which beyond this takes too long.
_ROWS_TRIED = 200  # A sample this large tells 75% from 37%.
_RUN = 4  # Rows in a run: four coarse lengths in one order seldom recur by chance.
_MIX = np.uint64(0x9E3779B97F4A7C15)
_Hashes = NDArray[np.uint64]


def refuse_copies(parts: list[SurveyTable]) -> None:
    """A sheet of all lakes beside one for each, or raw beside cleaned, would count fish twice."""
    parts = [part for part in parts if len(part) >= _FEWEST_FOR_A_COPY and "length" in part.roles]
    if not 1 < len(parts) <= _MOST_TABLES:
        return
    lengths = {part: part.cells("length").tally() for part in parts}
    singles = cache(_singles)
    for small, large in permutations(parts, 2):
        own, other = lengths[small], lengths[large]
        may_be_inside = len(own) >= _FEWEST_LENGTHS and all(
            n <= other.get(text, 0) for text, n in own.items()
        )
        if may_be_inside and _is_inside(small, large):
            raise _counted_twice("Every row", small, large)
    for small, large in permutations(parts, 2):
        roles = tuple(r for r in _TELLING_ROLES if r in small.roles and r in large.roles)
        for mine, theirs in zip(singles(small, roles), singles(large, roles), strict=True):
            if min(len(mine), len(theirs)) >= _FEWEST_ROWS:
                tried = mine[:: len(mine) // _ROWS_TRIED + 1]
                found = theirs.take(np.searchsorted(theirs, tried), mode="clip")
                if (found == tried).mean() >= NEARLY_ALL:
                    raise _counted_twice("Nearly every row", small, large)


def _is_inside(small: SurveyTable, large: SurveyTable) -> bool:
    shared = [h for h in small.table.columns if h in large.table.columns]
    shared = [header for header in shared if header not in ("sheet", "file")]
    pairs = (Cells.joined([small.table.columns[h], large.table.columns[h]]) for h in shared)
    keys = combine((cells.unified().codes for cells in pairs), len(small) + len(large))
    mine, theirs = keys[: len(small)], keys[len(small) :]
    size = keys.max() + 1
    is_inside = np.bincount(mine, minlength=size) <= np.bincount(theirs, minlength=size)
    # Few lengths could all recur by chance; the same order could not.
    is_run = mine.tobytes() in theirs.tobytes()
    return bool(is_inside.all()) and (is_run or len(small) == len(large) or len(shared) >= 4)


def _singles(part: SurveyTable, roles: tuple[str, ...]) -> tuple[_Hashes, _Hashes]:
    """Return sorted hashes of the measured rows, and of the runs of rows, that come only once."""
    is_measured = part.cells("length").filled
    rows = np.zeros(is_measured.sum(), np.uint64)
    for role in roles:
        cells = part.cells(role)
        if role == "species":
            cells = cells.renamed(lambda text: standard_name(text) or text)
        hashes = pd.util.hash_array(np.array([*map(label_key, cells.texts)], object))
        rows = rows * _MIX + hashes[cells.codes[is_measured]]
    # Coarse lengths seldom come once, but their order tells, unless they were sorted.
    runs = rows[:0]
    lengths = part.cells("length").codes[is_measured]
    if len(rows) > _RUN and np.mean(lengths[1:] != lengths[:-1]) > 0.6:
        runs = rows[_RUN - 1 :]
        for back in range(1, _RUN):
            runs = runs * _MIX + rows[_RUN - 1 - back : -back]
    return _once(rows), _once(runs)


def _once(hashes: _Hashes) -> _Hashes:
    distinct, times = np.unique(hashes, return_counts=True)
    return distinct[times == 1]


def _counted_twice(extent: str, small: SurveyTable, large: SurveyTable) -> InputError:
    remedy = Note.remark("give_once", "Give each file once, and choose sheets with {--sheet}.")
    for aged, other in ((small, large), (large, small)):
        ages, others = (p.cells("age").filled | p.cells("readers").filled for p in (aged, other))
        if ages.sum() > 2 * others.sum() and len(aged) <= len(other):
            is_sheet = aged.table.file == other.table.file and aged.table.sheet
            option = "{--ages-sheet:{sheet}}" if is_sheet else "{--ages:FILE}"
            remedy = Note.remark(
                "give_as_ages",
                "If {file} holds the ages of fish in the other, give it as " + option + ".",
                file=aged.name,
                sheet=aged.table.sheet,
            )
    return InputError(
        Note.problem(
            "table_copied",
            "{extent} of {small} is also in {large}, so its fish would be counted twice. {remedy}",
            extent=extent,
            small=small.name,
            large=large.name,
            remedy=remedy,
        )
    )
