"""Sums and means under the data that no label gives away, found by their arithmetic."""

from dataclasses import replace

import numpy as np

from yearclass.arrays import Floats
from yearclass.notes import Note
from yearclass.survey.cells import listed
from yearclass.survey.layout.footers import SUMMARY_ROW
from yearclass.survey.log import Journal
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.survey_table import SurveyTable

MOST_ROWS = 8
"""A footer of mean, SD, SE, n, sum, median, lowest and highest."""
FEWEST_ABOVE, SMALLEST_SUM = 4, 20
"""Among fewer rows, or smaller counts, one may be the sum of the others by chance."""
MANY_ABOVE = 20
"""No fish is as long as this many others together."""


def drop_summary_rows(part: SurveyTable, journal: Journal) -> None:
    """Leave out the last rows where one of them is the sum or mean of all that stand above."""
    role = "length" if "length" in part.roles else "count"
    if role not in part.roles or len(part) != part.rows_read:
        return
    table = part.table
    values = read_numbers(table, part.header(role)).values
    for start in range(len(part) - 1, max(len(part) - MOST_ROWS, FEWEST_ABOVE) - 1, -1):
        above, below = values[:start], values[start:]
        is_sum = _holds_sum(above, below[:1] if role == "count" else below)
        # By chance one count may be the sum of the others, or one length that of a few.
        is_sum = is_sum and (
            _lacks_a_label(part, start) or (role == "length" and start >= MANY_ABOVE)
        )
        if is_sum or (role == "length" and _holds_mean(above, below)):
            skipped = table.skipped | {SUMMARY_ROW: table.skipped.get(SUMMARY_ROW, 0) + len(below)}
            part.table, part.rows_read = replace(table.take(slice(start)), skipped=skipped), start
            journal.add(
                Note.caution(
                    "unlabelled_summary",
                    "{file}: row {rows} left out as a summary, since '{header}' there is the sum "
                    "or mean of the rows above. If these are fish, move them up the table.",
                    file=part.name,
                    rows=listed(table.rows[start:]),
                    header=part.header(role),
                )
            )
            return


def _lacks_a_label(part: SurveyTable, row: int) -> bool:
    columns = part.table.columns.values()
    return any(cells.filled[:row].all() and not cells.filled[row] for cells in columns)


def _holds_sum(above: Floats, below: Floats) -> bool:
    is_known = above > 0
    total = above.sum(where=is_known)
    is_telling = is_known.sum() >= FEWEST_ABOVE and total >= SMALLEST_SUM
    return bool(is_telling and np.isclose(below, total, rtol=1e-9).any())


def _holds_mean(above: Floats, below: Floats) -> bool:
    """A fish may be of just the mean length, but not to more decimals than any other has."""
    is_known = above > 0
    if is_known.sum() < FEWEST_ABOVE:
        return False
    mean = above.mean(where=is_known)
    for value in below[np.abs(below - mean) < 0.1]:
        decimals = len(f"{value:.6f}".rstrip("0").partition(".")[2])
        is_finer = np.allclose(above[is_known], above[is_known].round(decimals - 1), rtol=0)
        if decimals and is_finer and abs(value - mean) <= 0.5001 * 10**-decimals:
            return True
    return False
