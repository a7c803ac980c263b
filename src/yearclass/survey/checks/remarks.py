"""What a crew wrote in an unread column: that a net failed, or a row is a recapture or void."""

import re
from collections.abc import Callable

import numpy as np

from yearclass.arrays import Bools
from yearclass.notes import Note
from yearclass.survey.cells import Cells, counted, name_key
from yearclass.survey.log import Journal
from yearclass.survey.records import Records
from yearclass.survey.survey_table import EMPTY_SAMPLE, ZERO_COUNT, SurveyTable

MOST_REMARKS = 20_000
"""A column with more distinct cells is of ids or measurements, and too slow to search."""
MOST_IN_A_REMEDY = 4
"""More wordings than this are easier to mark in a column of their own than to type."""
_GEAR = r"(?:nets?|traps?|sets?|fyke|gear|generator|run|tow|haul|sample)"
_FAILED = re.compile(
    rf"(?i)(did ?n[o']?t|not) fish(ed|ing)?\b|\b(stolen|vandali[sz]ed|tampered|collapsed)\b"
    rf"|\b(bad|failed|invalid|lost|void) {_GEAR}\b|^(failed|invalid|compromised)$"
    rf"|\b{_GEAR} (was )?(fail(ed|ure)|lost|torn|twisted|rolled|malfunction\w*|compromised)\b"
)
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


def says_failed(text: str) -> bool:
    """Tell a remark such as "net stolen", which is about the whole sample."""
    return bool(_FAILED.search(text)) and not _DENIED.search(text)


def _says_recapture(text: str) -> bool:
    return bool(_RECAPTURE.search(text)) and not _DENIED.search(text)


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
            for what, says in _meanings(part, header).items():
                texts = {text for text in cells.texts if text != header and says(text)}
                if texts:
                    is_counted = part.is_open()
                    if says is says_failed:
                        is_counted |= records.stands_for_sample[span]
                    else:
                        is_empty = records.has_outcome(EMPTY_SAMPLE) | records.has_outcome(
                            ZERO_COUNT
                        )
                        is_counted |= (records.stands_for_sample & is_empty)[span]
                    rows = cells.each(texts.__contains__) & is_counted
                    _caution(part, header, cells, rows, what, journal)


def _meanings(part: SurveyTable, header: str) -> dict[str, Callable[[str], object]]:
    """Return what a column's cells might say, and the test of each."""
    void = "that they are not to be used"
    if _IS_GOOD.fullmatch(name_key(header)):
        return {void: _NO.fullmatch}
    if _IS_BAD.fullmatch(name_key(header)):
        return {void: lambda text: _YES.fullmatch(text) or _says_void(text)}
    meanings: dict[str, Callable[[str], object]] = {void: _says_void}
    if {"sample", "effort"} & set(part.roles):
        meanings["that the gear did not fish properly"] = says_failed
    if part.purpose == "catch" and "recapture" not in part.roles:
        meanings["that they are fish caught before"] = _says_recapture
    return meanings


def _caution(
    part: SurveyTable, header: str, cells: Cells, rows: Bools, what: str, journal: Journal
) -> None:
    if not rows.any():
        return
    texts = list(cells.take(rows).tally())
    remedy = "give {--exclude:{header}={values}}"
    if len(texts) > MOST_IN_A_REMEDY:
        remedy = "mark them in a new column, and give {--exclude:COLUMN=MARK}"
    journal.suspect(part.table, header, rows, f"suggests {what}", "kept")
    journal.add(
        Note.caution(
            "rows_remarked_on",
            "{file}: {rows} counted, though '{header}' suggests {what} (row {row}: '{cell}'). To "
            "leave them out, " + remedy + ".",
            file=part.name,
            rows=counted(rows.sum(), "row"),
            header=header,
            what=what,
            row=part.table.rows[np.argmax(rows)],
            cell=cells[np.argmax(rows)],
            values=",".join(texts[:MOST_IN_A_REMEDY]),
        )
    )
