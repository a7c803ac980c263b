"""Work out the marks at large from a table of counts, whichever way it gives the marks."""

import numpy as np

from yearclass.arrays import Floats
from yearclass.errors import InputError, NotEstimableError
from yearclass.notes import Note
from yearclass.options.abundance import AbundanceOptions
from yearclass.survey.captures.layout import Layout
from yearclass.survey.captures.records import Captures, marks_before

MARK_ROLES = ("at_large", "new_marks", "released", "marks")
"""Columns of marks, the most telling first. ``marks`` is one whose header leaves its kind open."""
_MEANINGS = {
    "at_large": "the marks in the water before each sample",
    "running": "the marks in the water after each sample",
    "new_marks": "new marks only",
    "released": "all marked fish released, with the recaptures",
}


def set_marks(
    captures: Captures, layout: Layout, values: dict[str, Floats], options: AbundanceOptions
) -> None:
    """Set the recaptures and the marks at large, from each role's counts by occasion."""
    caught, recaptured = captures.caught, np.nan_to_num(values["recaptures"])
    role = next((role for role in MARK_ROLES if role in values), "")
    deaths = np.nan_to_num(values.get("deaths", np.zeros(len(caught))))
    captures.recaptured = recaptured
    if not role:
        captures.at_large = marks_before(caught - recaptured - deaths)
        captures.notes.append(ALL_MARKED)
        return
    marks = values[role]
    if len(caught) == 1:  # M, C and R of two samples, in one row
        captures.occasions = ["marking", "recapture"]
        captures.caught = np.array([np.nan_to_num(marks[0]), caught[0]])
        captures.recaptured = np.array([0, recaptured[0]])
        captures.at_large = marks_before(captures.caught)
        return
    header = layout.header(role)
    if np.isnan(marks[1:-1]).any():
        raise NotEstimableError(
            Note.problem("blank_marks", "'{header}' has a blank. Write 0 for none.", header=header)
        )
    marks = np.nan_to_num(marks)
    kind = role if role in options.columns else _kind(layout, role, marks, caught, recaptured)
    captures.at_large = {
        "at_large": marks,
        "running": np.append(0, marks[:-1]),
        "new_marks": marks_before(marks),
        "released": marks_before(marks - recaptured),
    }[kind]
    captures.notes.append(
        Note.remark(
            "marks_read_as", "'{header}' was read as {what}.", header=header, what=_MEANINGS[kind]
        )
    )


ALL_MARKED = Note.remark(
    "all_marked", "Every unmarked fish that lived is taken to have been marked and released."
)


def _kind(layout: Layout, role: str, marks: Floats, caught: Floats, recaptured: Floats) -> str:
    """Let the numbers say what a column of marks holds, since one header has several meanings."""
    unmarked = caught - recaptured
    if role in ("marks", "at_large"):
        if marks[0] == 0 < caught[0] or (recaptured[0] > 0 and role == "at_large"):
            return "at_large"
        if (marks > caught).any() or role == "at_large":
            is_running = np.all(np.diff(marks, prepend=0) <= unmarked) and not recaptured[0]
            if is_running:
                return "running"
            if role == "at_large" or layout.header(role) in ("M", "Mt", "Mi"):
                return "at_large"
    # What the last sample released does not matter, and is often written as 0.
    marks, caught, unmarked = marks[:-1], caught[:-1], unmarked[:-1]
    telling = recaptured[:-1] > 0
    if np.all(marks <= unmarked):
        if role == "new_marks" or not telling.any() or np.mean((marks == unmarked)[telling]) >= 0.5:
            return "new_marks"
    elif np.all(marks <= caught) and role != "new_marks":
        return "released"
    raise InputError(
        Note.problem(
            "kind_of_marks",
            "{file}: the numbers do not show what '{header}' counts. Give "
            "{--column:new_marks={header}} for newly marked fish, {--column:released={header}} if "
            "it includes the recaptures, or {--column:at_large={header}} for all marks in the "
            "water before the sample.",
            file=layout.table.name,
            header=layout.header(role),
        )
    )
