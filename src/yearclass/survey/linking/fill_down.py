"""Labels that are written once for a block of rows."""

from dataclasses import replace

import numpy as np

from yearclass.arrays import Bools
from yearclass.notes import Note
from yearclass.survey.cells import Cells, counted, label_key
from yearclass.survey.columns.roles import SAMPLE_ROLES
from yearclass.survey.log import Journal
from yearclass.survey.survey_table import SurveyTable

_DITTO = {'"', "''", "〃", "ditto", "same", "”", "^"}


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
            if _is_written_once(cells, is_blank, starts) and not (role == "effort" and has_sample):
                starts |= cells.filled & (role != "species")
                gaps |= is_blank
            if gaps.any():
                source = np.maximum.accumulate(np.where(gaps, 0, np.arange(len(part))))
                columns[header] = cells.take(source)
                journal.notes.append(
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
    if not filled[0] or is_blank.mean() < 0.3:
        return False
    repeats = filled[1:] & (cells.codes[1:] == cells.codes[:-1]) & ~starts[1:]
    return bool(repeats.sum() <= 0.25 * filled.sum())
