"""A column such as "Plus count", of fish that were counted beside the measured ones."""

import re
from dataclasses import replace

import numpy as np

from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, name_key
from yearclass.survey.columns.merged import with_unmeasured_rows
from yearclass.survey.columns.roles import is_ignored
from yearclass.survey.parsing.numbers import first_numbers, read_numbers
from yearclass.survey.survey_table import SurveyTable

_FISH = "(?:count|cnt|fish|n|no|num|number)"
_EXTRA = re.compile(
    f"{_FISH}?(?:of)?(?:fish)?(?:un|not|non)meas(?:ured)?{_FISH}?|(?:plus|extra|additional){_FISH}"
)
MOST_ROWS = 0.5
"""Where more of the rows than this have a length and such a count, it may include that fish."""
COPIED_DOWN = 0.5
"""Where more of the counts than this repeat the one above, they are a sample's on each row."""


def add_extra_counts(part: SurveyTable, options: ReadOptions) -> SurveyTable:
    """Give each such count a row of its own, so that the measured fish beside it is one more."""
    table, named = part.table, options.columns.get("count", "")
    header = next((h for h in table.columns if _EXTRA.fullmatch(name_key(h))), "")
    if not header or "length" not in part.roles or is_ignored(named):
        return part
    numbers, others = first_numbers(table.columns[header])
    if others or (numbers % 1).any() or numbers.max(initial=0) <= 1:  # 1 may only mean yes.
        return part
    extra = np.nan_to_num(read_numbers(table, header).values).clip(min=0)
    is_copy = (np.diff(extra) == 0) & (extra[1:] > 0) & part.cells("length").filled[1:]
    is_usual = np.count_nonzero(extra[part.cells("length").filled]) > MOST_ROWS * len(table)
    if is_usual or is_copy.sum() > COPIED_DOWN * np.count_nonzero(extra):
        return part
    count = part.header("count") or header
    own = Cells.constant("", len(table)) if count == header else table.columns[count]
    # A row with no length and no other count holds only the counted fish.
    is_alone = (extra > 0) & ~part.cells("length").filled & ~own.filled
    is_none = ~part.cells("length").filled & ~own.filled & table.columns[header].filled
    own = own.where(is_alone | is_none, table.columns[header])
    table = replace(table, columns={h: c for h, c in table.columns.items() if h != header})
    table = with_unmeasured_rows(table, part.roles, count, own, np.where(is_alone, 0, extra))
    table.notes.append(
        Note.remark(
            "extra_counts",
            "{file}: '{header}' was read as fish beyond those that were measured.",
            file=table.name,
            header=header,
        )
    )
    return replace(part, table=table, roles=part.roles | {"count": [count]})
