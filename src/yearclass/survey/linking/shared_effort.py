"""Notice an effort that is not one sample's: merged over several, or a timer left running."""

import numpy as np

from yearclass.notes import Note
from yearclass.survey.cells import first_rows
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import SurveyTable

FEWEST_RISES = 3
"""Fewer efforts in a row could rise evenly by chance."""
MOSTLY_RISING = 0.7
"""The share of samples that add to the one before; a timer is reset each day or water."""
LIKE_A_RUN = 1.5
"""A running timer adds one run each time, and runs differ by less than this factor."""


def doubt_shared_effort(records: Records, journal: Journal) -> None:
    """Caution where a sample's effort seems to include that of others."""
    for part, span in records.spans():
        if "effort" not in part.roles or "sample" not in part.roles:
            continue
        # A row of an effort table is a sample.
        sample = np.arange(len(part)) if part.purpose == "effort" else records.sample[span]
        _doubt_merged(part, sample, journal)
        effort = records.value("effort")[span]
        is_new = np.diff(sample, prepend=-1) != 0
        rows = np.flatnonzero(is_new & (sample >= 0) & (effort > 0))
        rows = rows[np.unique(first_rows(sample[rows])[sample[rows]])]
        is_timed = records.labels["effort_unit"].take(span).take(rows).each("h".__eq__)
        if _is_running_total(effort[rows[is_timed]]):
            journal.add(
                Note.caution(
                    "running_effort",
                    "{file}: '{header}' grows by about one run with each sample. If the timer was "
                    "not reset, catch rates are too low: write each sample's own time.",
                    file=part.name,
                    header=part.header("effort"),
                )
            )


def _is_running_total(effort: np.ndarray) -> bool:
    steps = np.diff(effort)
    rises = steps[steps > 0]
    if len(rises) < max(FEWEST_RISES, MOSTLY_RISING * len(steps)):
        return False
    runs = np.r_[effort[0], np.where(steps > 0, steps, effort[1:])]
    is_like = np.abs(np.log(runs / np.median(runs))) < np.log(LIKE_A_RUN)
    return bool(is_like[0] and is_like.mean() > MOSTLY_RISING)


def _doubt_merged(part: SurveyTable, sample: np.ndarray, journal: Journal) -> None:
    header = part.header("effort")
    for first, last in sorted(part.table.merged.get(header, [])):
        start, stop = np.searchsorted(part.table.rows, [first, last + 1])
        samples = np.unique(sample[start:stop])
        if (samples >= 0).sum() > 1:
            journal.add(
                Note.caution(
                    "effort_merged_over_samples",
                    "{file}: a cell of '{header}' is merged over {samples} samples (from row "
                    "{row}), and was read as the effort of each. If it is their total, catch rates "
                    "are too low: write each sample's own, or give those samples one name.",
                    file=part.name,
                    header=header,
                    samples=(samples >= 0).sum(),
                    row=first,
                )
            )
            return
