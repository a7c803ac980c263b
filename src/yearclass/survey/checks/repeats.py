"""Rows whose id shows them to be a fish that another row has already counted."""

import re
from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, combine, counted, first_rows
from yearclass.survey.checks.unnamed_ids import doubt_runs_of_one_size
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import Outcome
from yearclass.survey.vocabulary import meaning_of

SAME_FISH = Outcome.left_out("the same fish as another row")
EARLIER_LENGTH = Outcome.left_out("a fish's length in an earlier year")
NEARLY_ALL = 0.8
"""Of the ids that repeat. Where numbering merely restarts, few have one length throughout."""
COARSE = 0.5
"""Where two fish have the same length this often by chance, the same length shows nothing."""
REMEASURED = 0.1
"""A tagged fish that is caught again within the year may differ in length by this share."""
FEWEST_IN_A_PATTERN = 3
"""Ids that must show a pattern, where no single one could prove it."""
RESTARTED = 0.5
"""Where more of a survey's ids than this come again, its numbering restarts in each sample."""
IS_TAG = re.compile("(?i)tag|pit|floy").search


@dataclass(frozen=True)
class _Repeats:
    """The rows that share a key with another, and each one's key numbered from 0."""

    rows: Ints
    keys: Ints

    @classmethod
    def among(cls, rows: Ints, keys: Ints) -> "_Repeats":
        is_repeated = np.bincount(keys)[keys] > 1
        return cls(rows[is_repeated], combine([keys[is_repeated]], int(is_repeated.sum())))

    def known(self, values: Floats) -> Ints:
        """Return how many of each key's rows have a value."""
        return np.bincount(self.keys, ~np.isnan(values[self.rows]))

    def range_of(self, values: Floats) -> tuple[Floats, Floats]:
        """Return each key's lowest and highest value."""
        lowest, highest = np.full((2, self.keys.max() + 1), np.nan)
        np.fmin.at(lowest, self.keys, values[self.rows])
        np.fmax.at(highest, self.keys, values[self.rows])
        return lowest, highest

    def has_one(self, values: Floats, tolerance: float = 0) -> Bools:
        """Return whether each key's values agree, as far as they are known."""
        lowest, highest = self.range_of(values)
        return ~(highest > lowest * (1 + tolerance))

    def counts_years(self, age: Floats, length: Floats) -> Bools:
        """Return whether each key's ages are 1, 2, 3 and so on, with one length at each."""
        youngest, oldest = np.floor(self.range_of(age))
        years, sizes = (np.nan_to_num(v[self.rows], nan=-1).astype(int) for v in (age, length))
        ages, _ = self._distinct(years)
        # The length at capture may stand beside that at the last annulus.
        is_last = years == oldest[self.keys]
        pairs, firsts = self._distinct(years, sizes)
        at_last = np.bincount(self.keys[firsts], is_last[firsts])
        is_series = (youngest <= 1) & (oldest - youngest + 1 == ages) & (ages > 1)
        return is_series & (at_last <= 2) & (pairs - at_last == ages - 1)

    def _distinct(self, *columns: Ints) -> tuple[Ints, Ints]:
        """Return how many distinct rows each key has, and the position of each."""
        firsts = first_rows(combine([self.keys, *columns], len(self.rows)))
        return np.bincount(self.keys[firsts]), firsts


def survey_of_rows(records: Records, rows: Ints) -> Ints:
    """Number each row's species, water and year: the most that one series of ids can span."""
    columns = [records.labels["species"].unified()]
    columns += [records.linked(column.cells) for column in records.shared_role("water")]
    keys = [cells.codes[rows] for cells in columns]
    keys += [np.nan_to_num(records.value("year")[rows]).astype(int), records.is_for("ages")[rows]]
    return combine(keys, len(rows))


def leave_out_repeats(
    records: Records, is_wanted: Bools, options: ReadOptions, journal: Journal
) -> None:
    """Count once each fish whose id repeats with the same length, or with a length for each age."""
    is_wanted = is_wanted & (records.value("count") == 1)
    headers = [header for part in records.parts for header in part.roles.get("fish_id", [])]
    if headers:
        _by_ids(records, records.labels["fish_id"], any(map(IS_TAG, headers)), is_wanted, journal)
    if "fish_id" in options.columns:
        return
    catch = records.parts[0]
    used = {header for own in catch.roles.values() for header in own}
    for header in catch.table.columns:
        meaning = meaning_of(header)
        if header not in used and meaning and meaning.role == "fish_id":  # a tag beside a number
            _by_ids(records, records.shared(header).cells, bool(IS_TAG(header)), is_wanted, journal)
    if not headers:
        _doubt_without_ids(records, is_wanted, journal)
        doubt_runs_of_one_size(records, is_wanted, journal)


def _by_ids(records: Records, ids: Cells, is_tag: bool, is_wanted: Bools, journal: Journal) -> None:
    if not ids.filled.any() or np.bincount(ids.codes[ids.filled]).max() < 2:
        return
    rows = np.flatnonzero(records.is_fish() & is_wanted & ids.filled)
    if not len(rows):
        return
    in_survey = combine([survey_of_rows(records, rows), ids.codes[rows]], len(rows))
    dates = np.nan_to_num(records.value("date")[rows]).astype(int)
    in_sample = combine([in_survey, records.sample[rows], dates], len(rows))
    is_restarted = (np.bincount(in_survey) > 1).mean() > RESTARTED
    # Narrow scopes go first, so that numbering which restarts does not hide a repeat.
    scopes = [(_blocks(in_sample), 0.0), (in_sample, 0.0)]
    if is_tag or not is_restarted:
        scopes.append((in_survey, REMEASURED if is_tag else 0.0))
    is_same, is_earlier = np.zeros((2, len(records)), bool)
    for keys, tolerance in scopes:
        is_left = ~is_same[rows]
        repeats = _Repeats.among(rows[is_left], keys[is_left])
        if len(repeats.rows):
            is_same[
                _merge(records, repeats, _same_fish(records, repeats, tolerance, rows), journal)
            ] = True
    # Each earlier length may carry its own year. A tagged fish may truly be caught every year.
    for keys in [in_sample] if is_tag else [_blocks(ids.codes[rows]), in_sample]:
        is_left = ~(is_same | is_earlier)[rows]
        repeats = _Repeats.among(rows[is_left], keys[is_left])
        if len(repeats.rows):
            histories = _growth_histories(records, repeats)
            is_earlier[_merge(records, repeats, histories, journal, keeps_last=True)] = True
    records.set_aside(SAME_FISH, is_same)
    _say(records, is_same, SAME_FISH, "with the same length", journal)
    set_aside_earlier(records, is_earlier)
    _say(records, is_earlier, EARLIER_LENGTH, "with a length for each year of its life", journal)


def set_aside_earlier(records: Records, rows: Bools) -> None:
    """Leave out back-calculated rows, and the samples that only their years made."""
    records.set_aside(EARLIER_LENGTH, rows)
    is_real = np.isin(records.sample, records.sample[~rows]) if rows.any() else ~rows
    if (rows & ~is_real).any():
        records.drop_samples(rows & ~is_real)


def _blocks(keys: np.ndarray) -> Ints:
    """Number the runs of rows that have one key."""
    return np.cumsum(np.diff(keys, prepend=-1) != 0) - 1


def _doubt_without_ids(records: Records, is_wanted: Bools, journal: Journal) -> None:
    """With no ids, a row an annulus still shows: a fish of age 4 comes four times running."""
    length, age = records.value("length"), records.value("age")
    rows = np.flatnonzero(records.is_fish() & is_wanted & (age >= 2) & (length > 0))
    if not len(rows):
        return
    starts = np.flatnonzero(np.r_[True, (np.diff(length[rows]) != 0) | (np.diff(age[rows]) != 0)])
    extra = np.diff(starts, append=len(rows)) - np.floor(age[rows[starts]])
    has_its_rows = (extra == 0) | (extra == 1)  # The edge may have a row too.
    if has_its_rows.sum() >= max(FEWEST_IN_A_PATTERN, NEARLY_ALL * len(starts)):
        raise InputError(
            Note.problem(
                "a_row_an_annulus",
                "From {place} on, each fish seems to have a row for each year of its age, and "
                "would be counted as often. Name the column that tells fish apart with "
                "{--column:fish_id=NAME}, or give {--column:fish_id=none} if each row is a fish.",
                place=records.place(rows[0]),
            )
        )


def _same_fish(records: Records, repeats: _Repeats, tolerance: float, rows: Ints) -> Bools:
    """Return the keys that are one fish: none, unless nearly all that repeat look so."""
    length = records.value("length")
    measured = repeats.known(length)
    agrees = repeats.has_one(length, tolerance) & (measured > 0)
    if not tolerance:
        agrees &= repeats.has_one(records.value("weight"))
    if (measured > 1).any():
        is_shown = agrees[measured > 1].mean() >= NEARLY_ALL and not _is_coarse(length[rows])
    else:  # The length is written on a fish's first row only.
        is_shown = agrees.sum() >= max(FEWEST_IN_A_PATTERN, NEARLY_ALL * len(agrees))
        is_shown &= (length[repeats.rows[first_rows(repeats.keys)]] > 0)[agrees].all()
        is_shown &= (np.diff(repeats.keys) != 0).sum() < len(agrees)
    return np.logical_and(agrees, is_shown)


def _is_coarse(length: Floats) -> bool:
    fish = np.unique(length[length > 0], return_counts=True)[1]
    return bool(((fish / fish.sum()) ** 2).sum() > COARSE)


def _growth_histories(records: Records, repeats: _Repeats) -> Bools:
    """Return the keys whose rows are one fish's lengths at ages 1, 2, 3 and so on."""
    length, age = records.value("length"), records.value("age")
    rows, oldest = np.bincount(repeats.keys), np.floor(repeats.range_of(age)[1])
    # Where every row has the age at capture, the rows count the years; the edge may be one more.
    has_its_rows = repeats.has_one(age) & ((rows == oldest) | (rows == oldest + 1))
    is_history = repeats.counts_years(age, length) | (has_its_rows & ~repeats.has_one(length))
    if is_history.any():
        order = np.lexsort((length[repeats.rows], age[repeats.rows], repeats.keys))
        keys, lengths = repeats.keys[order], length[repeats.rows[order]]
        shrinks = (keys[1:] == keys[:-1]) & ~(lengths[1:] >= lengths[:-1])
        is_history[keys[1:][shrinks]] = False
    is_telling = ~(oldest <= 1)  # Any two yearlings could be one.
    needed = max(FEWEST_IN_A_PATTERN, NEARLY_ALL * is_telling.sum())
    is_copied = repeats.has_one(length) & repeats.has_one(age)
    return np.logical_and(is_history | is_copied, (is_history & is_telling).sum() >= needed)


def _merge(
    records: Records, repeats: _Repeats, chosen: Bools, journal: Journal, keeps_last: bool = False
) -> Ints:
    """Keep a row for each chosen key, with what only its other rows say, and return the others."""
    length, age = records.value("length"), records.value("age")
    is_chosen = chosen[repeats.keys]
    if not is_chosen.any():
        return repeats.rows[:0]
    # Where the ages count the annuli, the last is the fish's own; otherwise the first row stands.
    by_annulus = keeps_last or repeats.counts_years(age, length)[chosen].mean() >= NEARLY_ALL
    rows, keys = repeats.rows[is_chosen], repeats.keys[is_chosen]
    if by_annulus:
        order = np.lexsort((-length[rows], -age[rows]))
        rows, keys = rows[order], keys[order]
    kept = rows[first_rows(keys)][keys]
    others, kept = rows[rows != kept], kept[rows != kept]
    if not by_annulus:
        has_two_ages = np.zeros(len(records), bool)
        has_two_ages[others] = np.abs(age[others] - age[kept]) > 0
        records.suspect(
            journal, "age", has_two_ages, "not the age on the fish's first row", "not used"
        )
    _fill_gaps(records, kept[::-1], others[::-1])
    return others


def _fill_gaps(records: Records, kept: Ints, others: Ints) -> None:
    """Give each kept row what it lacks and its other row has; the last of several wins."""
    if "is_plus" in records.values:  # It goes with the age.
        age, is_plus = records.value("age"), records.values["is_plus"]
        gaps = np.isnan(age[kept]) & ~np.isnan(age[others])
        is_plus[kept[gaps]] = is_plus[others[gaps]]
    names = ("length", "weight", "age", "mature", "edge")
    columns = [records.values[name] for name in names if name in records.values]
    columns += records.readings.values()
    if records.radii is not None:
        columns += list(records.radii.T)
    for values in columns:
        gaps = np.isnan(values[kept]) & ~np.isnan(values[others])
        values[kept[gaps]] = values[others[gaps]]
    sex, source = records.labels["sex"], np.arange(len(records))
    gaps = ~sex.filled[kept] & sex.filled[others]
    source[kept[gaps]] = others[gaps]
    records.labels["sex"] = sex.take(source)


def _say(records: Records, rows: Bools, outcome: Outcome, how: str, journal: Journal) -> None:
    if not rows.any():
        return
    records.suspect(journal, "fish_id", rows, outcome.reason, "row left out")
    journal.add(
        Note.caution(
            "repeated_fish",
            "{rows} left out, in which a fish's id comes again {how} (first: {place}). If they "
            "are different fish, give {--column:fish_id=none}.",
            rows=counted(rows.sum(), "row"),
            how=how,
            place=records.place(int(np.argmax(rows))),
        )
    )
