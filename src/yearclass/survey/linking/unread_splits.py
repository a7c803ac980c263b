"""Notice an unread column that divides a population into periods, waters or treatments."""

import re

import numpy as np

from yearclass.arrays import Ints
from yearclass.notes import Note
from yearclass.survey.cells import Cells, combine, differing, listed, natural_key
from yearclass.survey.columns.contents import mostly
from yearclass.survey.records import Records
from yearclass.survey.vocabulary import describes_fish, meaning_of, words_of

_HEADER = re.compile(
    "era|period|season|phase|decade|regime|treatment|treat|trt|regulation|reg|limit|experiment"
    "|lake|river|reservoir|stream|pond|waterbody|wb|fishery|study|zone|basin|area|target|protocol"
)
_OF_SOMETHING_ELSE = re.compile(
    "temp.*|depth|level|stage|mile|km|elevation|utm|ha|acres|flow|width|class|type|order|birth|born|hatch.*|brood|size|condition"
)
_VALUE = re.compile(
    r"(?i)(before|after|pre|post|control|impact|treat(ed|ment)|reference)\b.*"
    r"|(spring|summer|fall|autumn|winter)\W*[0-9]*|(19|20)[0-9]{2}( ?[-–/] ?[0-9]{2,4})?"
    r"|lake .+|.+ (lake|reservoir|river|creek|pond|flowage|res\.?)"
)
_MOST_VALUES = 30  # More are measurements or remarks.


def split_warnings(records: Records, rows: Ints, groups: Ints) -> list[Note]:
    """Name such columns whose values share a population; `groups` is that of each of `rows`."""
    headers: dict[str, None] = {}
    for part in records.parts:
        used = {header for headers in part.roles.values() for header in headers}
        if part.purpose != "ages" and not part.is_known_layout:
            for header, cells in part.table.columns.items():
                if header not in (*used, "sheet", "file") and _may_split(header, cells):
                    headers[header] = None
    if not headers:
        return []
    in_catch = records.is_for("catch")[rows]
    rows, groups = rows[in_catch], groups[in_catch]
    species = records.labels["species"].unified().codes[rows]
    # What only repeats the water or the year has been said already.
    said = [*records.shared_role("water")[:1], records.derived("year")]
    keys = [records.linked(column.cells).codes[rows] for column in said]
    populations = combine([groups, species, *keys], len(rows))
    warnings = []
    for header in headers:
        cells = records.linked(records.shared(header).cells).take(rows)
        if differing(populations, np.where(cells.filled, cells.codes, np.nan)).any():
            values = sorted((text for text in cells.tally() if text), key=natural_key)
            warnings.append(
                Note.caution(
                    "unread_split",
                    "'{header}' divides the fish ({values}), but they are pooled. To keep them "
                    "apart, give {--by:{header}}.",
                    header=header,
                    values=listed(values, 3),
                )
            )
    return warnings


def _may_split(header: str, cells: Cells) -> bool:
    words = words_of(header)
    if (
        meaning_of(header)
        or describes_fish(header)
        or any(map(_OF_SOMETHING_ELSE.fullmatch, words))
    ):
        return False
    distinct = np.count_nonzero(np.bincount(cells.codes[cells.filled]))
    if not 2 <= distinct <= min(_MOST_VALUES, len(cells) / 2) or cells.filled.mean() < 0.8:
        return False
    return any(map(_HEADER.fullmatch, words)) or mostly(cells, _VALUE.fullmatch)
