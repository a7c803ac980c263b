"""Rows whose site, date or other part of the sample's key is blank.

A blank is never a name. The row joins a sample only where its other columns fit just one.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Ints
from yearclass.notes import Note
from yearclass.survey.cells import Cells, combine, counted, differing, name_key
from yearclass.survey.log import Journal
from yearclass.survey.records import STRAY_BLANKS, Records, Shared, filled_within
from yearclass.survey.survey_table import EMPTY_SAMPLE
from yearclass.survey.vocabulary import meaning_of

NO_SAMPLE, NOT_IN_RATES = "a fish with no sample", "kept, but not in catch rates"
MANY_LOST = 0.02
"""The share of the catch's rows, in no sample, that lowers a catch rate enough to be said."""
FEWEST_NAMED = 2
"""Named samples that another column must match, one for one, before it can stand in for names."""


@dataclass(frozen=True)
class Blanks:
    """What was made of the blanks.

    Attributes
    ----------
    keys : the columns that name a sample, with the blanks that could be settled filled in.
    unnamed : tells apart the samples that have no name at all; 0 on other rows.
    is_lost : the rows that belong to no sample.
    """

    keys: list[Shared]
    unnamed: Ints
    is_lost: Bools


def are_stray(gaps: Bools, rows: Bools) -> bool:
    """Tell slips from the blanks of a column that is filled only when there is something to say."""
    return bool(gaps.sum() <= max(1, STRAY_BLANKS * rows.sum()))


def complete_context(
    records: Records, context: list[Shared], keys: list[Shared], journal: Journal
) -> tuple[list[Shared], Bools]:
    """Fill a blank date, gear or lake from the rest of its sample, so that it makes no second one.

    Also return the rows that fit several samples, and so belong to none.
    """
    size = len(records)
    is_unplaced, completed = np.zeros(size, bool), []
    for column in context:
        gaps = column.present & ~column.cells.filled
        if not gaps.any() or not (keys or are_stray(gaps, column.present)):
            completed.append(column)
            continue
        twins = ("year", "date") if column.header in ("year", "date") else (column.header,)
        alike = combine((c.cells.codes for c in (*context, *keys) if c.header not in twins), size)
        # A whole sample may lack its date, and its effort then shows that it is not its neighbour.
        effort = pd.factorize(records.value("effort"))[0] + 1
        if effort[gaps].all():
            alike = combine([alike, effort], size)
        is_amid, is_alone = _amid_or_alone(alike, gaps, column.cells.filled)
        cells = filled_within(np.cumsum(np.diff(alike, prepend=-1) != 0), column.cells)
        anywhere = filled_within(alike, column.cells).codes
        codes = np.where((cells.codes == 0) & (is_amid | is_alone), anywhere, cells.codes)
        codes = np.where(gaps, codes, column.cells.codes)
        _copy_dates(records, column.header, codes, gaps & (codes > 0))
        completed.append(replace(column, cells=Cells(codes, cells.texts)))
        if are_stray(gaps, column.present):
            is_unplaced |= gaps & (codes == 0) & (is_amid | is_alone)
    is_unplaced &= records.is_for("catch") & ~records.has_outcome(EMPTY_SAMPLE)
    records.suspect(journal, "sample", is_unplaced & records.is_fish(), NO_SAMPLE, NOT_IN_RATES)
    return completed, is_unplaced


def _amid_or_alone(alike: Ints, gaps: Bools, is_named: Bools) -> tuple[Bools, Bools]:
    """Return the rows between named rows that are like them, and those that are their one blank."""
    named = np.flatnonzero(is_named)
    first, last = np.full((2, alike.max() + 1), -1)
    first[alike[named[::-1]]], last[alike[named]] = named[::-1], named
    position = np.arange(len(alike))
    is_amid = (first[alike] < position) & (position < last[alike])
    return is_amid, (np.bincount(alike, gaps)[alike] == 1) & (last[alike] >= 0)


def _copy_dates(records: Records, name: str, codes: np.ndarray, filled: Bools) -> None:
    """Give the rows that took their sample's year or date its value too."""
    source = np.flatnonzero(~filled)
    example = np.zeros(codes.max() + 1, np.intp)
    example[codes[source]] = source
    for value in {"year": ("year",), "date": ("date", "month")}.get(name, ()):
        if value in records.values:
            values = records.values[value]
            gaps = filled & np.isnan(values)
            values[gaps] = values[example[codes[gaps]]]


def settle_blanks(
    records: Records, context: list[Shared], keys: list[Shared], journal: Journal
) -> Blanks:
    """Return the keys to use, and what becomes of the rows that still lack one."""
    size, is_catch = len(records), records.is_for("catch")
    own = [key for key in keys if key.cells.filled[is_catch].any()]
    if not keys or (own and all(key.cells.filled[is_catch].all() for key in own)):
        return Blanks(keys, np.zeros(size, np.intp), np.zeros(size, bool))
    place = combine((column.cells.codes for column in context), size)
    keys = _without_optional(records, place, keys, journal)
    traits = _traits(records, place, keys)
    is_empty = records.has_outcome(EMPTY_SAMPLE)
    is_lost = np.zeros(size, bool)
    for i, key in enumerate(keys):
        others = [other.cells.codes for other in keys if other is not key]
        keys[i], is_unclear = _completed(
            records, key, combine([place, traits, *others], size), ~is_empty, bool(others), journal
        )
        is_lost |= is_unclear

    is_blank = is_catch & ~np.any([key.cells.filled for key in keys], axis=0)
    # A file may name the samples of one gear, lake or day and not those of another.
    alike = combine([place, traits], size)
    has_named = np.bincount(alike, is_catch & ~is_blank)[alike] > 0
    is_lost |= is_blank & ((has_named & ~is_empty) | np.isnan(records.value("effort")))
    is_unnamed = is_blank & ~is_lost
    unnamed = np.where(is_unnamed, 1 + traits, 0)
    unnamed[is_unnamed & is_empty] = -1 - np.arange((is_unnamed & is_empty).sum())
    _say(records, keys[0].header, is_lost, is_unnamed & ~is_empty, journal)
    return Blanks(keys, unnamed, is_lost)


def _without_optional(
    records: Records, place: Ints, keys: list[Shared], journal: Journal
) -> list[Shared]:
    """Drop a key that is often blank, such as a site's nickname, where another does its job."""
    is_catch = records.is_for("catch")
    complete = [key for key in keys if are_stray(is_catch & ~key.cells.filled, is_catch)]
    kept = list(keys)
    for key in keys:
        named = np.flatnonzero(is_catch & key.cells.filled)
        if key in complete or not len(named):
            continue
        stand_in = None
        if not complete:
            stand_in = _stand_in(records, place, keys, named)
            if not stand_in:
                continue
            complete = [stand_in]
        samples = combine(
            [place[named], *(other.cells.codes[named] for other in complete)], len(named)
        )
        # A blank beside "2" is the first of two runs, unless the samples have ids of their own.
        has_ids = stand_in or any(is_sample_id(other.header) for other in complete)
        is_once = samples.max() + 1 == len(named)
        if (has_ids or is_once) and not differing(samples, key.cells.codes[named]).any():
            kept = [other for other in kept if other is not key] + ([stand_in] if stand_in else [])
            records.sample_columns |= {name_key(other.header) for other in complete}
            journal.add(
                Note.remark(
                    "optional_label",
                    "'{header}' is often blank, so samples are told apart by {others}.",
                    header=key.header,
                    others=[f"'{other.header}'" for other in complete],
                )
            )
    return kept


def is_sample_id(header: str) -> bool:
    """Tell a header such as "Sample ID" from a site or net, whose names may recur."""
    meaning = meaning_of(header)
    return meaning is not None and meaning.role == "sample" and meaning.rank == 0


def _stand_in(records: Records, place: Ints, keys: list[Shared], named: Ints) -> Shared | None:
    """Return an unread column with a value of its own for each named sample, as a barcode has."""
    if records.is_for("effort").any():
        return None
    samples = combine([place[named], *(key.cells.codes[named] for key in keys)], len(named))
    if not FEWEST_NAMED <= samples.max() + 1 < len(named):
        return None
    is_blank = records.is_for("catch") & ~np.any([key.cells.filled for key in keys], axis=0)
    for column in records.unread_columns():
        codes = column.cells.codes
        is_steady = not differing(samples, codes[named]).any()
        is_own = len(np.unique(codes[named])) == samples.max() + 1
        if is_steady and is_own and not np.isin(codes[is_blank], codes[named]).all():
            return column
    return None


def _traits(records: Records, place: Ints, keys: list[Shared]) -> Ints:
    """Number the efforts and starting times, where every row has those of its sample."""
    is_catch = records.is_for("catch")
    named = np.flatnonzero(is_catch & np.all([key.cells.filled for key in keys], axis=0))
    samples = combine([place[named], *(key.cells.codes[named] for key in keys)], len(named))
    columns = [pd.factorize(records.value("effort"))[0] + 1]
    columns += [time.cells.codes for time in records.shared_role("time")]
    usable = [
        codes
        for codes in columns
        if codes[is_catch].all() and not differing(samples, codes[named]).any()
    ]
    return combine(usable, len(records))


def _completed(
    records: Records,
    key: Shared,
    alike: Ints,
    may_join: Bools,
    has_other_keys: bool,
    journal: Journal,
) -> tuple[Shared, Bools]:
    """Fill the stray blanks that fit one sample. Also return the rows that fit several."""
    is_catch = records.is_for("catch") & key.present
    gaps = is_catch & ~key.cells.filled
    if not gaps.any() or not are_stray(gaps, is_catch):
        return key, np.zeros(len(records), bool)
    is_amid, is_alone = _amid_or_alone(alike, gaps, is_catch & ~gaps)
    is_slip = gaps & may_join & (is_amid | is_alone)  # A block of blanks is a sample of its own.
    only = filled_within(np.where(is_catch, alike, -1), key.cells)
    # At a sample's edge, a row with no name at all may as well be the one fish of the next.
    joins = is_slip & only.filled & (is_amid | has_other_keys)
    for part, span in records.spans():
        header = part.table.find(key.header) or part.header("sample")
        journal.suspect(
            part.table, header, joins[span], "blank", "put in the only sample that fits"
        )
    cells = Cells(np.where(joins, only.codes, key.cells.codes), key.cells.texts)
    return replace(key, cells=cells), is_slip & ~joins


def _say(
    records: Records, header: str, is_lost: Bools, is_unnamed: Bools, journal: Journal
) -> None:
    lost = is_lost & records.is_fish()
    records.suspect(journal, "sample", lost, NO_SAMPLE, NOT_IN_RATES)
    if "effort" in records.values and lost.sum() > MANY_LOST * records.is_for("catch").sum():
        journal.add(
            Note.caution(
                "fish_without_sample",
                "{rows} of fish with no '{header}' left out of catch rates, which may be too low.",
                rows=counted(lost.sum(), "row"),
                header=header,
            )
        )
    if is_unnamed.sum() > 1:
        journal.add(
            Note.caution(
                "unnamed_samples",
                "{rows} have no '{header}' (first: {place}), so those with the same water, date, "
                "gear and effort were taken as one sample. If that joins several, catch rates "
                "are too high: fill in the blanks, or give {--column:sample=NAME}.",
                rows=counted(is_unnamed.sum(), "row"),
                header=header,
                place=records.place(int(np.argmax(is_unnamed))),
            )
        )
