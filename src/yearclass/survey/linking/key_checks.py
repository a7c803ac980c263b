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
    if "effort" not in records.values or not len(rows):
        return
    blocks = rows[np.diff(records.sample[rows], prepend=-1) != 0]  # the first row of each
    sample = records.sample[blocks]
    is_lone = (np.bincount(records.sample[rows])[sample] == 1) & records.is_fish()[blocks]
    is_first = np.zeros(len(blocks), bool)
    is_first[first_rows(sample)[np.unique(sample)]] = True
    for role, headers in {"date": ("date", "year"), "gear": ("gear",)}.items():
        varying = [column.cells.codes[blocks] for column in context if column.header in headers]
        value = combine(varying, len(blocks))
        if not value.any():
            continue
        others = [c.cells.codes[blocks] for c in (*context, *keys) if c.header not in headers]
        name = combine(others, len(blocks))
        twin = combine([name, pd.factorize(records.values["effort"][blocks])[0]], len(blocks))
        is_stray = _breaks_a_rule(name, twin, sample) | (is_lone & _interrupts(twin, sample))
        # A date or gear that just one fish has, in a survey whose others each have many.
        is_unique = is_lone & (np.bincount(value)[value] == 1)
        if (
            is_unique.sum() <= (1 - NEARLY_ALL) * value.max() + 1
            and is_lone[is_first].mean() < 1 - NEARLY_ALL
        ):
            is_stray |= is_unique & differing(twin, sample)[twin]
        if (is_stray & is_first).any():
            _say_stray(records, blocks[is_stray & is_first], role, keys[0].header, journal)


def _breaks_a_rule(name: Ints, twin: Ints, sample: Ints) -> Bools:
    """Return the blocks that go on with the name above, where nearly every name is one sample."""
    follows = np.diff(twin, prepend=-1) == 0
    return np.logical_and(follows, (~differing(name, sample)).mean() >= NEARLY_ALL)


def _interrupts(twin: Ints, sample: Ints) -> Bools:
    """Return the blocks amid another sample of their name, in a file kept sample by sample."""
    is_amid = np.zeros(len(sample), bool)
    is_amid[1:-1] = (twin[1:-1] == twin[:-2]) & (sample[:-2] == sample[2:])
    pieces = np.bincount(sample)
    is_sorted = (pieces == 1).sum() + is_amid.sum() >= NEARLY_SORTED * np.count_nonzero(pieces)
    return np.logical_and(is_amid, is_sorted)


def _say_stray(records: Records, rows: Ints, role: str, key: str, journal: Journal) -> None:
    is_listed = np.zeros(len(records), bool)
    is_listed[rows] = True
    problem = f"not the {role} of the other rows of its sample's name"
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
