"""With no id column, notice a fish that has several rows: one a prey item, tissue or annulus."""

import re

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats
from yearclass.notes import Note
from yearclass.survey.cells import Cells, counted
from yearclass.survey.log import Journal
from yearclass.survey.records import Records

ROWS_TO_JUDGE = 5000
FEWEST_REPEATS = 5
"""Fewer neighbours of one size could be chance."""
MANY_REPEATS = 0.1
"""The share of rows with the size of the row above. Chance gives a few in a hundred."""
NEARLY_ALL = 0.9
IN_STEP = 0.95
"""A column whose rank follows length this closely is a size class, or the file is sorted."""


def doubt_runs_of_one_size(records: Records, is_wanted: Bools, journal: Journal) -> None:
    """Caution where rows repeat the size above, and an unread column numbers those runs."""
    catch = records.parts[0]
    length, weight = (records.value(name)[: len(catch)] for name in ("length", "weight"))
    rows = np.flatnonzero(catch.is_open() & is_wanted[: len(catch)] & (length > 0))[:ROWS_TO_JUDGE]
    length, weight = length[rows], weight[rows]
    is_same = (np.diff(length) == 0) & ~(np.abs(np.diff(weight)) > 0)
    enough = max(FEWEST_REPEATS, MANY_REPEATS * len(rows))
    if is_same.sum() < enough:
        return
    used = {h for role, headers in catch.roles.items() if role != "sample" for h in headers}
    for header, cells in catch.table.columns.items():
        if header in used:
            continue
        ids = _numbers_within(cells.take(rows))
        is_again = is_same & (np.diff(ids) == 0)
        if is_again.sum() >= enough and _numbers_the_fish(ids, length, is_same):
            journal.add(
                Note.caution(
                    "rows_of_one_fish",
                    "{file}: {rows} with the '{header}' and size of the row above counted as more "
                    "fish (first: row {row}). If a fish has several rows, give "
                    "{--column:fish_id={header}}; if not, {--column:fish_id=none}.",
                    file=catch.name,
                    rows=counted(is_again.sum(), "row"),
                    header=header,
                    row=catch.table.rows[rows[1:][is_again][0]],
                )
            )
            return


def _numbers_within(cells: Cells) -> Floats:
    """Return 101 for "24-101" or "LMB101a"; NaN for a decimal, which is a measurement."""

    def last_number(text: str) -> float:
        found = re.search(r"(?<![0-9.,])([0-9]{1,15})[^0-9]*$", text)
        return float(found[1]) if found else np.nan

    return cells.each(last_number, float)


def _numbers_the_fish(ids: Floats, length: Floats, is_same: Bools) -> bool:
    """An id changes whenever the size does, mostly upward, and tells nothing of the size."""
    steps = np.diff(ids)[~is_same]
    if len(steps) < FEWEST_REPEATS or np.mean(steps > 0) < NEARLY_ALL:
        return False
    return bool(pd.Series(ids).rank().corr(pd.Series(length).rank()) < IN_STEP)
