"""Rows that a column marks as no new fish: recaptures, and back-calculated lengths."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Ints
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import combine, counted, differing, label_key, listed, name_key
from yearclass.survey.checks.repeats import IS_TAG, set_aside_earlier, survey_of_rows
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import Outcome, SurveyTable

RECAPTURE = Outcome.left_out("a recapture")
MOST_SPELLINGS = 12
"""A column with more distinct cells holds something other than yes and no."""
_YES = "y|yes|t|true|1|x"
_NO = "|n|no|f|false|0|u|unk|unknown|none"


@dataclass(frozen=True)
class _Mark:
    """A role that is a yes or no, and the words that say so under any header."""

    role: str
    yes: str
    no: str
    letters: tuple[str, str]  # for yes and no, understood only under the role's own header

    def reading(self, text: str) -> bool | None:
        """Return what a cell says, or None if it is not understood."""
        key = name_key(label_key(text))
        if re.fullmatch(f"{_YES}|{self.yes}|{self.letters[0]}", key):
            return True
        return False if re.fullmatch(f"{_NO}|{self.no}|{self.letters[1]}", key) else None

    def is_spelt_out(self, texts: list[str]) -> bool:
        """Tell whether cells say yes in a word that can mean nothing else, and otherwise no."""
        keys = [name_key(label_key(text)) for text in texts]
        is_yes = [bool(re.fullmatch(self.yes, key)) for key in keys]
        is_no = [not key or bool(re.fullmatch(self.no, key)) for key in keys]
        return any(is_yes) and sum(is_yes) + sum(is_no) == len(keys)


_RECAPTURED = _Mark(
    "recapture",
    "recap|recaptured?|recaught",
    "new|newfish|initial|first|firstcapture|unmarked",
    ("r|rc", "m|c|mark|marked|capture"),
)
_BACK_CALCULATED = _Mark(
    "back_calculated",
    "backcalc|backcalculated|backcalculation",
    "observed|measured|capture|atcapture|empirical|actual",
    ("b|bc", "o|c"),
)


def find_marks(parts: list[SurveyTable], options: ReadOptions) -> None:
    """Give its role to a column of "new" and "recap", or the like, whatever its header."""
    for part in parts:
        for mark in (_RECAPTURED, _BACK_CALCULATED):
            is_open = mark.role not in (*part.roles, *options.columns) and part.purpose != "effort"
            header = _header_by_values(part, mark) if is_open else ""
            if header:
                part.roles[mark.role] = [header]


def leave_out_marked(records: Records, options: ReadOptions, journal: Journal) -> None:
    """Leave out back-calculated rows, and the recaptures of fish that are counted already."""
    earlier, header = _marked(records, _BACK_CALCULATED, options, journal)
    if earlier.any():
        _leave_out_earlier(records, earlier, header, journal)
    recaptured, header = _marked(records, _RECAPTURED, options, journal)
    if recaptured.any():
        _leave_out_recaptures(records, recaptured, header, journal)


def _marked(
    records: Records, mark: _Mark, options: ReadOptions, journal: Journal
) -> tuple[Bools, str]:
    """Return the fish with a mark, and its header; none where the user chooses rows by it."""
    rows, found = np.zeros(len(records), bool), ""
    for part, span in records.spans():
        header = part.header(mark.role)
        if not header or header in map(part.table.find, [*options.where, *options.exclude]):
            continue
        cells = part.table.columns[header]
        unknown = [text for text in cells.tally() if mark.reading(text) is None]
        if unknown:
            part.roles.pop(mark.role, None)
            journal.add(
                Note.caution(
                    "mark_not_understood",
                    "{file}: '{header}' was not used, as it holds more than yes and no ({values}). "
                    "If some rows are not new fish, give {--exclude:{header}=VALUE}.",
                    file=part.name,
                    header=header,
                    values=listed(unknown, 3),
                )
            )
            continue
        rows[span], found = cells.each(lambda text: bool(mark.reading(text))), header
    return rows & records.is_fish() if found else rows, found


def _header_by_values(part: SurveyTable, mark: _Mark) -> str:
    used = {header for headers in part.roles.values() for header in headers}
    for header, cells in part.table.columns.items():
        is_short = header not in used and len(cells.texts) <= MOST_SPELLINGS
        if is_short and mark.is_spelt_out(list(cells.tally())):
            return header
    return ""


def _leave_out_earlier(records: Records, rows: Bools, header: str, journal: Journal) -> None:
    if (records.is_fish() & ~rows).any():
        set_aside_earlier(records, rows)
        template = (
            "{rows} that '{header}' marks as back-calculated left out: they are earlier lengths, "
            "not more fish. To use them, give {--column:back_calculated=none}."
        )
    else:
        template = (
            "'{header}' marks all {rows} as back-calculated. They are not a catch, so size "
            "structure and mortality from them mean little."
        )
    journal.add(
        Note.caution(
            "back_calculated_rows", template, rows=counted(rows.sum(), "row"), header=header
        )
    )


def _leave_out_recaptures(
    records: Records, is_marked: Bools, header: str, journal: Journal
) -> None:
    rows = np.flatnonzero(records.is_fish())
    is_counted = np.zeros(len(records), bool)
    is_counted[rows] = _seen_before(records, rows, is_marked[rows])
    records.set_aside(RECAPTURE, is_counted)
    if is_counted.any():
        journal.add(
            Note.caution(
                "recaptures_left_out",
                "{rows} that '{header}' marks as recaptures left out, of catch rates too, so that "
                "each fish counts once. To count every capture, give {--column:recapture=none}.",
                rows=counted(is_counted.sum(), "row"),
                header=header,
            )
        )
    if (is_marked & ~is_counted).any():
        journal.add(
            Note.remark(
                "recaptures_kept",
                "{rows} of recaptures kept, as those fish were marked before that year's survey.",
                rows=counted((is_marked & ~is_counted).sum(), "row"),
            )
        )


def _seen_before(records: Records, rows: Ints, is_marked: Bools) -> Bools:
    """Return the recaptures that may have been caught earlier in the same water and year."""
    survey = survey_of_rows(records, rows)
    date = records.value("date")[rows]
    # In a survey's first sample, none of its own marks can be out yet.
    is_first = date == pd.Series(date).groupby(survey).transform("min").to_numpy()
    is_first &= ~differing(survey, np.where(is_first, records.sample[rows], np.nan))[survey]
    may_be = is_marked & ~is_first & (np.bincount(survey, ~is_marked)[survey] > 0)

    ids = records.labels["fish_id"].take(rows)
    fish = combine([survey, ids.codes], len(rows))
    order = np.lexsort((date, is_marked))
    is_again = np.zeros(len(rows), bool)
    is_again[order] = pd.Series(fish[order]).duplicated().to_numpy()
    is_again &= is_marked & ids.filled
    has_tags = any(IS_TAG(h) for part in records.parts for h in part.roles.get("fish_id", []))
    # Other ids may only number the rows, or restart in each sample.
    if has_tags and (ids.filled & ~is_marked).any():
        return np.where(ids.filled, is_again, may_be)
    return may_be
