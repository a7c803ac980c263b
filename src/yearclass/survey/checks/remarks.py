"""What a crew wrote in an unread column: that a net failed, or a row is not as it seems."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Bools
from yearclass.notes import Note
from yearclass.survey.cells import Cells, counted, name_key
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import EMPTY_SAMPLE, ZERO_COUNT, SurveyTable
from yearclass.survey.vocabulary import role_of

MOST_REMARKS = 20_000
"""A column with more distinct cells is of ids or measurements, and too slow to search."""
MOST_IN_A_REMEDY = 4
"""More wordings than this are easier to mark in a column of their own than to type."""
_GEAR = r"(?:nets?|traps?|sets?|fyke|gear|generator|run|tow|haul|sample)"
_FAILED = re.compile(
    rf"(?i)(did ?n[o']?t|not) fish(ed|ing)?\b|\b(stolen|vandali[sz]ed|tampered|collapsed)\b"
    rf"|\b(bad|failed|invalid|lost|void) {_GEAR}\b"
    r"|^(failed|invalid|compromised|fouled|dewatered)$"
    rf"|\b{_GEAR} (was )?(fail(ed|ure)|lost|dry|fouled|torn|twisted|rolled"
    r"|malfunction\w*|compromised)\b"
)
_BACK_CALCULATED = re.compile(r"(?i)\bback[\W_]?calc")
_RECAPTURE = re.compile(r"(?i)\bre-?(caps?|captured?|caught)\b")
_VOID = re.compile(r"(?i)\b(do ?n[o']?t (use|count|include)|duplicate|exclude|omit|void)\b")
_DENIED = re.compile(r"(?i)\b(no|not|non|never)\W+(an?\W+)?(re-?ca|dupl|excl|omit|stol|coll|tamp)")
_OF_WHAT = "(?:set|net|sample|run|effort|row|record|data|fish|(?:in|for|from)?(?:cpue|analysis))?"
_IS_GOOD = re.compile(
    f"(?:is)?{_OF_WHAT}(?:valid|usable|useable|good|ok|include|use|fishedproperly){_OF_WHAT}(?:yn)?"
)
_IS_BAD = re.compile(
    f"(?:is)?{_OF_WHAT}(?:invalid|bad|failed|excluded?|omit|void|deleted?|duplicate|donotuse)"
    f"{_OF_WHAT}(?:yn|flag)?"
)
_YES = re.compile("(?i)y|yes|t|true|1|x")
_NO = re.compile("(?i)n|no|f|false|0")
_MORE_FISH = re.compile(
    r"(?i)(\+|plus) ?[0-9]+ (more|others|fish|additional)"
    r"|\b[0-9]+ (\w+ ){0,2}(not measured|unmeasured|counted only)"
)
_KIND_OF_LENGTH = re.compile("(?:length|len|meas|measure|measurement)(?:type|code|kind|method)")
_NOT_TOTAL = re.compile("(?i)f|s|fl|sl|(fork|standard)( length)?")
_SOURCE = re.compile("(age|weight|wt)(?:ing)?(?:source|method|type|basis|flag)")
_WORKED_OUT = re.compile(r"(?i)\b(alk|key|imputed|predicted|calculated|regression)\b")
_LEAVE_OUT = "To leave them out, give {--exclude:{header}={values}}."


@dataclass(frozen=True)
class _Meaning:
    """What some cells say of their rows, how to tell those cells, and what the user can do."""

    what: str
    says: Callable[[str], object]
    remedy: str = _LEAVE_OUT


def says_failed(text: str) -> bool:
    """Tell a remark such as "net stolen", which is about the whole sample."""
    return bool(_FAILED.search(text)) and not _DENIED.search(text)


def _says_recapture(text: str) -> bool:
    return bool(_RECAPTURE.search(text)) and not _DENIED.search(text)


def _says_back_calculated(text: str) -> bool:
    return bool(_BACK_CALCULATED.search(text)) and not _DENIED.search(text)


def _says_void(text: str) -> bool:
    return bool(_VOID.search(text)) and not _DENIED.search(text)


def mention_remarks(records: Records, journal: Journal) -> None:
    """Caution of the rows that are still counted, though a cell says that they should not be."""
    for part, span in records.spans():
        if part.is_known_layout:
            continue
        used = {header for headers in part.roles.values() for header in headers}
        for header, cells in part.table.columns.items():
            if header in (*used, "sheet", "file") or len(cells.texts) > MOST_REMARKS:
                continue
            # Numbers say nothing, but for 0 and 1.
            words = [text for text in cells.texts if len(text) == 1 or text.lower() != text.upper()]
            for meaning in _meanings(part, header):
                texts = set(filter(meaning.says, words)) - {header}
                if texts:
                    is_counted = part.is_open() | _counts_as_effort(records, meaning)[span]
                    rows = cells.each(texts.__contains__) & is_counted
                    _caution(part, header, cells, rows, meaning, journal)


def _counts_as_effort(records: Records, meaning: _Meaning) -> Bools:
    """A failure matters on any row of a sample; other remarks, only where it caught nothing."""
    if meaning.says is says_failed:
        return records.stands_for_sample
    is_empty = records.has_outcome(EMPTY_SAMPLE) | records.has_outcome(ZERO_COUNT)
    return records.stands_for_sample & is_empty


def _meanings(part: SurveyTable, header: str) -> list[_Meaning]:
    """Return what a column's cells might say, given its header."""
    key, void = name_key(header), "the data are void"
    if _IS_GOOD.fullmatch(key):
        return [_Meaning(void, _NO.fullmatch)]
    if _IS_BAD.fullmatch(key):
        return [_Meaning(void, lambda text: _YES.fullmatch(text) or _says_void(text))]
    earlier = []
    if "length" in part.roles and not {"back_calculated", "radii", "increments"} & set(part.roles):
        earlier = [_Meaning("the length is that of an earlier year", _says_back_calculated)]
    if _KIND_OF_LENGTH.fullmatch(key) and "length" in part.roles:
        remedy = "Size categories and most limits are in total length: convert them first."
        return [
            _Meaning("the length is not a total length", _NOT_TOTAL.fullmatch, remedy),
            *earlier,
        ]
    source = _SOURCE.fullmatch(key)
    if source and role_of(source[1]) in part.roles:
        remedy = "That makes results look surer than they are: empty those cells."
        what = f"the {role_of(source[1])} was worked out from length"
        return [_Meaning(what, _WORKED_OUT.search, remedy), *earlier]
    meanings = [_Meaning(void, _says_void), *earlier]
    if {"sample", "effort"} & set(part.roles):
        meanings.append(_Meaning("the gear did not fish properly", says_failed))
    if part.purpose == "catch" and "recapture" not in part.roles:
        meanings.append(_Meaning("the fish was caught before", _says_recapture))
    if part.purpose == "catch" and "count" not in part.roles:
        remedy = "To count them, give them a row with a Count and no length."
        meanings.append(_Meaning("more fish were caught", _MORE_FISH.search, remedy))
    return meanings


def _caution(
    part: SurveyTable, header: str, cells: Cells, rows: Bools, meaning: _Meaning, journal: Journal
) -> None:
    if not rows.any():
        return
    texts = list(cells.take(rows).tally())
    remedy = meaning.remedy
    if remedy == _LEAVE_OUT and len(texts) > MOST_IN_A_REMEDY:
        remedy = "To leave them out, mark them in a new column and give {--exclude:COLUMN=MARK}."
    journal.suspect(part.table, header, rows, f"suggests that {meaning.what}", KEPT)
    journal.add(
        Note.caution(
            "rows_remarked_on",
            "{file}: {rows} used, though '{header}' suggests that {what} (row {row}: '{cell}'). "
            + remedy,
            file=part.name,
            rows=counted(rows.sum(), "row"),
            header=header,
            what=meaning.what,
            row=part.table.rows[np.argmax(rows)],
            cell=cells[np.argmax(rows)],
            values=",".join(texts[:MOST_IN_A_REMEDY]),
        )
    )
