"""Test what a sample is: its key must give one effort, one date and one gear."""

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats, Ints
from yearclass.notes import Note
from yearclass.survey.cells import combine, counted, differing, first_rows, name_key
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.records import Records, Shared

FEWEST_MIXED = 2
"""One sample with two efforts is a slip of the pen; more, and the key may lack a column."""
NEARLY_ALL = 0.8
"""Where this share of the names have one date and gear, a name with two may be a slip."""
NEARLY_SORTED = 0.9
"""The share of samples whose rows stand together, in a file that is kept sample by sample."""


def with_one_effort(records: Records, sample: Ints, is_placed: Bools, journal: Journal) -> Ints:
    """Split samples that have several efforts by a column that explains them, if one does."""
    effort = np.where(is_placed, records.value("effort"), np.nan)
    is_mixed = differing(sample, effort)
    if is_mixed.any():
        for time in records.shared_role("time"):
            finer = combine([sample, np.where(is_mixed[sample], time.cells.codes, 0)], len(sample))
            if _explains(finer, effort):
                template = "'{header}' tells apart samples with the same name."
                journal.add(Note.remark("samples_split", template, header=time.header))
                return finer
    if is_mixed.sum() >= FEWEST_MIXED:
        efforts = pd.factorize(effort)[0] + 1
        for column in records.unread_columns():
            finer = combine([sample, column.cells.codes], len(sample))
            is_effort_again = not differing(efforts, column.cells.codes).any()
            if _explains(finer, effort) and column.cells.filled.all() and not is_effort_again:
                records.sample_columns.add(name_key(column.header))
                journal.add(
                    Note.caution(
                        "samples_split_by_unread",
                        "Samples of one name have different efforts, so they were told apart by "
                        "'{header}'. If it names different waters, give {--by:{header}}.",
                        header=column.header,
                    )
                )
                return finer
    _doubt_second_times(records, sample, effort, journal)
    return sample


def _explains(finer: Ints, effort: Floats) -> bool:
    """A column that leaves under two rows to a sample describes fish."""
    return not differing(finer, effort).any() and finer.max() < len(finer) / 2


def _doubt_second_times(records: Records, sample: Ints, effort: Floats, journal: Journal) -> None:
    """A station that was fished twice in a day, for as long, has only its times to show it."""
    for time in records.shared_role("time"):
        rows = time.cells.filled & records.is_for("catch") & ~np.isnan(effort)
        is_twice = differing(sample, np.where(rows, time.cells.codes, np.nan))
        rows &= is_twice[sample]
        visits = combine([sample[rows], time.cells.codes[rows]], rows.sum()).max(initial=-1) + 1
        # Many times within a sample are those of its fish.
        if 0 < visits <= min(3 * is_twice.sum(), rows.sum() / 3):
            key = "+".join([*records.parts[0].roles.get("sample", []), time.header])
            journal.warnings.append(
                Note.caution(
                    "sample_with_two_times",
                    "{samples} with more than one '{header}' (first: {place}) counted once each. "
                    "If those are separate runs, catch rates are too high: "
                    "give {--column:sample={key}}.",
                    samples=counted(is_twice.sum(), "sample"),
                    header=time.header,
                    place=records.place(int(np.argmax(rows))),
                    key=key,
                )
            )


def doubt_stray_dates(
    records: Records, context: list[Shared], keys: list[Shared], journal: Journal
) -> None:
    """A slip in one row's date or gear makes a second sample, which lowers the catch rate."""
    rows = np.flatnonzero(records.stands_for_sample & records.is_for("catch"))
    varying = [column for column in context if column.header in ("date", "year", "gear")]
    if not varying or "effort" not in records.values or not len(rows):
        return
    blocks = rows[np.diff(records.sample[rows], prepend=-1) != 0]  # the first row of each
    sample = records.sample[blocks]
    steady = [column for column in (*context, *keys) if column not in varying]
    name = combine((column.cells.codes[blocks] for column in steady), len(blocks))
    effort = records.values["effort"][blocks]
    follows = (name[1:] == name[:-1]) & ~(np.abs(effort[1:] - effort[:-1]) > 0)
    is_stray = np.zeros(len(blocks), bool)
    if (~differing(name, sample)).mean() >= NEARLY_ALL:
        is_stray[1:] = follows
    sizes, pieces = np.bincount(records.sample[rows]), np.bincount(sample)
    is_enclosed = np.zeros(len(blocks), bool)
    is_enclosed[1:-1] = follows[:-1] & (sample[:-2] == sample[2:]) & (sizes[sample[1:-1]] == 1)
    # In a file that is kept sample by sample, one row amid another sample's is a slip.
    if (pieces == 1).sum() + is_enclosed.sum() >= NEARLY_SORTED * np.count_nonzero(pieces):
        is_stray |= is_enclosed
    is_stray &= np.isin(np.arange(len(blocks)), first_rows(sample))
    if not is_stray.any():
        return
    strays, before = blocks[is_stray], blocks[np.flatnonzero(is_stray) - 1]
    for column in reversed(varying):  # gear, date, and last the year, which follows the date
        differs = column.cells.codes[strays] != column.cells.codes[before]
        if differs.any():
            _say_stray(records, strays[differs], column.header, keys[0].header, journal)
        strays, before = strays[~differs], before[~differs]


def _say_stray(records: Records, rows: Ints, role: str, key: str, journal: Journal) -> None:
    is_listed = np.zeros(len(records), bool)
    is_listed[rows] = True
    problem = f"not the {role} of the row above, in a sample of the same name"
    records.suspect(journal, role, is_listed, problem, f"{KEPT} as another sample")
    journal.add(
        Note.caution(
            "sample_with_two_dates",
            "The {role} changes within one '{key}' (first: {place}), which made {samples} more. "
            "If that is a slip, catch rates are too low: mend the cells.",
            role=role,
            key=key,
            place=records.place(int(rows[0])),
            samples=counted(len(rows), "sample"),
        )
    )
