"""Rows whose id shows them to be a fish that another row has already counted."""

import re
from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.notes import Note
from yearclass.survey.cells import combine, counted, first_rows
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import Outcome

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


def leave_out_repeats(records: Records, is_wanted: Bools, journal: Journal) -> None:
    """Count once each fish whose id repeats with the same length, or with a length for each age."""
    ids = records.labels["fish_id"]
    if not ids.filled.any() or np.bincount(ids.codes[ids.filled]).max() < 2:
        return
    is_single = records.is_fish() & is_wanted & (records.value("count") == 1)
    rows = np.flatnonzero(is_single & ids.filled)
    in_survey = combine([survey_of_rows(records, rows), ids.codes[rows]], len(rows))
    dates = np.nan_to_num(records.value("date")[rows]).astype(int)
    in_sample = combine([in_survey, records.sample[rows], dates], len(rows))
    in_block = np.cumsum(np.diff(in_sample, prepend=-1) != 0) - 1
    is_restarted = (np.bincount(in_survey) > 1).mean() > 0.5 if len(rows) else True
    is_tag = any(
        IS_TAG(header) for part in records.parts for header in part.roles.get("fish_id", [])
    )
    scopes = [(in_block, 0.0), (in_sample, 0.0)]
    if is_tag or not is_restarted:
        scopes.append((in_survey, REMEASURED if is_tag else 0.0))
    is_same, is_earlier = np.zeros((2, len(records)), bool)
    for keys, tolerance in scopes:
        is_left = ~(is_same | is_earlier)[rows]
        repeats = _Repeats.among(rows[is_left], keys[is_left])
        if not len(repeats.rows):
            continue
        same = _same_fish(records, repeats, tolerance, rows)
        is_same[_merge(records, repeats, same, journal)] = True
        if not same.any() and keys is not in_survey:
            histories = _growth_histories(records, repeats)
            is_earlier[_merge(records, repeats, histories, journal)] = True
    _leave_out(records, is_same, SAME_FISH, "with the same length", journal)
    _leave_out(
        records, is_earlier, EARLIER_LENGTH, "with a length for each year of its life", journal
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
    is_history = repeats.counts_years(age, length)
    if is_history.any():
        order = np.lexsort((length[repeats.rows], age[repeats.rows], repeats.keys))
        keys, lengths = repeats.keys[order], length[repeats.rows[order]]
        shrinks = (keys[1:] == keys[:-1]) & ~(lengths[1:] >= lengths[:-1])
        is_history[keys[1:][shrinks]] = False
    has_ages = ~repeats.has_one(age)
    is_shown = is_history.sum() >= max(FEWEST_IN_A_PATTERN, NEARLY_ALL * has_ages.sum())
    # A fish of one year has two rows at most: at its annulus and at capture.
    is_yearling = (repeats.range_of(age)[1] <= 1) & (np.bincount(repeats.keys) == 2)
    return np.logical_and(is_history | is_yearling, is_shown)


def _merge(records: Records, repeats: _Repeats, chosen: Bools, journal: Journal) -> Ints:
    """Keep a row for each chosen key, with what only its other rows say, and return the others."""
    length, age = records.value("length"), records.value("age")
    is_chosen = chosen[repeats.keys]
    if not is_chosen.any():
        return repeats.rows[:0]
    # Where the ages count the annuli, the last is the fish's own; otherwise the first row stands.
    by_annulus = repeats.counts_years(age, length)[chosen].mean() >= NEARLY_ALL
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


def _leave_out(records: Records, rows: Bools, outcome: Outcome, how: str, journal: Journal) -> None:
    if not rows.any():
        return
    records.set_aside(outcome, rows)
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
