"""Rows that stand for several fish: their weights, and whether their counts can be believed."""

import numpy as np

from yearclass.arrays import Bools
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import Kind
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import counted
from yearclass.survey.columns.reshape import CELL_COUNTS
from yearclass.survey.columns.roles import kind_of
from yearclass.survey.columns.serials import is_serial
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.unit_evidence import USUAL_FULTON_K

_AGED_SUBSAMPLE = 0.7  # A table with more of its measured rows aged is an age-length key.
_TYPICAL_K = 1.2 * USUAL_FULTON_K  # Most fish that are weighed in batches are deep-bodied.
MANY_FISH = 10
"""A count that is odd on a row with one fish's weight or age."""


def read_batches(part: SurveyTable, options: ReadOptions, journal: Journal) -> None:
    """Give a batch the weight of one fish, and doubt a large count on the row of one fish."""
    has_own_weight = _share_weights(part, journal)
    header, count = part.header("count"), part.value("count")
    is_tally = header == CELL_COUNTS or kind_of(part.header("length")) is Kind.BIN
    if not header or is_tally or "length" not in part.roles or "count" in options.columns:
        return
    is_measured, is_aged = part.value("length") > 0, part.value("age") >= 0
    has_own_age = is_aged & is_measured & (is_aged.sum() < _AGED_SUBSAMPLE * is_measured.sum())
    is_odd = (has_own_weight | has_own_age) & (count >= MANY_FISH) & part.is_open()
    is_mostly_many = (count[is_measured] > 2).sum() > is_measured.sum() / 2
    remedy = Note.remark(
        "choose_count",
        "Give {--column:count=none} to count each row as one fish, or "
        "{--column:count={header}} to use it.",
        header=header,
    )
    if is_mostly_many and (
        (is_odd.sum() >= 10 and kind_of(header) is Kind.WEAK)
        or is_serial(part.table, header)
        or is_serial(part.table, header, widest=10, fewest=30)
    ):
        raise InputError(
            Note.problem(
                "count_or_serial",
                "{file}: '{header}' may number the fish rather than count them. As a count it "
                "makes {fish:,.0f} fish of {rows}. {remedy}",
                file=part.name,
                header=header,
                fish=count[is_measured].sum(),
                rows=counted(is_measured.sum(), "measured row"),
                remedy=remedy,
            )
        )
    problem = "a large count on a row with one fish's weight or age"
    journal.suspect(part.table, header, is_odd, problem, KEPT)
    if count[is_odd].sum() > count[part.is_open()].sum() / 20:
        journal.warnings.append(
            Note.caution(
                "large_counts",
                "{file}: '{header}' makes {number:,.0f} fish of {rows} with one fish's weight or "
                "age. {remedy}",
                file=part.name,
                header=header,
                number=count[is_odd].sum(),
                rows=counted(is_odd.sum(), "row"),
                remedy=remedy,
            )
        )


def _share_weights(part: SurveyTable, journal: Journal) -> Bools:
    """A weight on a row of several fish is their total or their mean; only a length can tell.

    Return the batches whose weight was written as that of one fish.
    """
    weight, count, length = (part.value(name) for name in ("weight", "count", "length"))
    is_batch = (count > 1) & (weight > 0)
    if not is_batch.any():
        return is_batch
    fulton = np.log(1e5 * weight / length**3)
    species = part.labels["species"]
    usual = np.full(len(part), np.log(_TYPICAL_K))
    for code in np.unique(species.codes[is_batch])[:300]:
        rows = species.codes == code
        singles = fulton[rows & (count == 1) & ~np.isnan(fulton)]
        if len(singles) >= 3:
            usual[rows] = np.median(singles)
    is_told = is_batch & ~np.isnan(fulton)
    is_total = is_told & (fulton - usual > np.log(np.maximum(count, 1)) / 2)
    if is_total.sum() > is_told.sum() / 2:
        weight[is_told] /= count[is_told]
        journal.notes.append(
            Note.remark(
                "batch_weight_is_total",
                "{file}: the weight of a row of several fish is their total.",
                file=part.name,
            )
        )
    is_lost = is_batch & ~is_told
    if is_lost.any():
        weight[is_lost] = np.nan
        journal.notes.append(
            Note.remark(
                "batch_weights_unused",
                "{file}: weights of batches with no length were not used.",
                file=part.name,
            )
        )
    return is_told & ~is_total
