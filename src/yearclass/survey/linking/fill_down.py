"""Labels that are written once for a block of rows."""

from dataclasses import replace

import numpy as np

from yearclass.arrays import Bools
from yearclass.notes import Note
from yearclass.options.headers import Kind
from yearclass.survey.cells import Cells, combine, counted, differing, label_key
from yearclass.survey.columns.roles import SAMPLE_ROLES, kind_of
from yearclass.survey.linking.blank_keys import is_sample_id
from yearclass.survey.log import Journal
from yearclass.survey.survey_table import SurveyTable

_DITTO = {'"', "''", "〃", "ditto", "same", "”", "^"}
MOSTLY_BLANK = 0.3
"""A label that heads blocks leaves more than this share of its column blank; slips leave less."""
SELDOM_REPEATED = 0.25
"""A label on two rows running is written on every row that has it, so a blank has none."""
OFTEN_RUNS_ON = 0.25
"""The share of blocks that hold other samples, above which that is no slip."""
_MAY_BE_OPTIONAL = ("sample", "stratum", "site_type")


def fill_down(part: SurveyTable, journal: Journal) -> None:
    """Repeat labels that are written once for a block of rows, or marked as ditto."""
    columns = dict(part.table.columns)
    has_sample = "sample" in part.roles
    is_fish = np.any([part.cells(role).filled for role in ("length", "weight", "age")], axis=0)
    is_fish |= part.cells("count").each(lambda text: label_key(text) not in ("", "0"))
    starts = np.zeros(len(part), bool)
    for role in (*SAMPLE_ROLES, "effort", "species"):
        for header in part.roles.get(role, []):
            cells = columns[header]
            gaps = cells.each(lambda text: text.casefold() in _DITTO)
            is_blank = ~cells.each(bool)
            if role == "species":
                is_blank &= is_fish
            heads_blocks = _is_written_once(cells, is_blank, starts)
            if role == "effort" and has_sample:
                heads_blocks = False  # A sample takes its effort from any of its rows.
            elif heads_blocks and not starts.any():
                heads_blocks = not _is_optional(part, role, header)
            if heads_blocks:
                starts |= cells.filled & (role != "species")
                gaps |= is_blank
            if gaps.any():
                source = np.maximum.accumulate(np.where(gaps, 0, np.arange(len(part))))
                columns[header] = cells.take(source)
                journal.add(
                    Note.remark(
                        "carried_down",
                        "{file}: '{header}' is written once for a block of rows, and was "
                        "carried down into {cells}.",
                        file=part.name,
                        header=header,
                        cells=counted(gaps.sum(), "cell"),
                    )
                )
    part.table = replace(part.table, columns=columns)


def _is_written_once(cells: Cells, is_blank: Bools, starts: Bools) -> bool:
    filled = cells.filled
    if not filled[0] or is_blank.mean() < MOSTLY_BLANK:
        return False
    repeats = filled[1:] & (cells.codes[1:] == cells.codes[:-1]) & ~starts[1:]
    return bool(repeats.sum() <= SELDOM_REPEATED * filled.sum())


def _is_optional(part: SurveyTable, role: str, header: str) -> bool:
    """Tell a label that only some samples have from one that heads a block of rows.

    Carried down, it would run on into other samples, and give one name several efforts or ids.
    """
    if role not in _MAY_BE_OPTIONAL and not (role == "water" and kind_of(header) is Kind.WEAK):
        return False
    others = [
        other
        for name in SAMPLE_ROLES
        for other in part.roles.get(name, [])
        if other != header and name != "time"
    ]
    columns = [part.table.columns[other] for other in others]
    if any(cells.filled.mean() < 1 - MOSTLY_BLANK for cells in columns):
        return False  # The whole table is kept in blocks.
    block = np.cumsum(part.table.columns[header].filled) - 1
    samples = combine((cells.codes for cells in columns), len(part))
    if any(map(is_sample_id, others)):
        is_needed = differing(samples, block).any()  # as where the ids restart at each site
        return bool(differing(block, samples).mean() > OFTEN_RUNS_ON and not is_needed)
    effort = part.cells("effort")
    carried = combine([block, samples], len(part))
    has_two_efforts = differing(carried, np.where(effort.filled, effort.codes, np.nan))
    return bool(has_two_efforts.mean() > OFTEN_RUNS_ON)
