"""A night run whose fish are logged with the time, and so with two dates."""

import re

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.notes import Note
from yearclass.survey.cells import combine
from yearclass.survey.log import Journal
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.effort import LONGEST_RUN_HOURS

LONGEST_PAUSE_HOURS = 0.5
"""Rows further apart than this, or than the run was long, may be of two runs."""
_CLOCK = re.compile(r"(?i)(?<![0-9:])([0-9]{1,2}):([0-9]{2})(?::[0-9.]+)? ?([ap]m)?")


def join_over_midnight(part: SurveyTable, journal: Journal) -> None:
    """Give a run the date on which it began, so that its effort counts once."""
    if "date" not in part.values or "sample" not in part.roles:
        return
    clock = part.cells("time" if "time" in part.roles else "date")
    if not any(":" in text for text in clock.texts):
        return
    hour, date, effort = clock.each(_hour, float), part.values["date"], part.value("effort")
    if "time" not in part.roles:
        hour = np.nan_to_num(hour)  # A date at the stroke of midnight is stored with no time.
    late = np.flatnonzero(hour > 24 - LONGEST_PAUSE_HOURS)
    early = np.flatnonzero(hour < LONGEST_PAUSE_HOURS)
    names = part.cells("sample").codes
    ending = pd.DataFrame({"name": names[late], "night": date[late]}).drop_duplicates()
    starting = pd.DataFrame({"name": names[early], "night": date[early] - 1}).drop_duplicates()
    if ending.merge(starting).empty:
        return
    headers = [h for role in ("water", "gear", "sample") for h in part.roles.get(role, [])]
    keys = [part.table.columns[header].unified().codes for header in headers]
    night = np.nan_to_num(date - (hour < 12), nan=-1)
    run = combine([*keys, night.astype(int)], len(part))
    rows = pd.DataFrame(
        {
            "before": np.where(hour >= 12, 24 - hour, np.nan),
            "after": np.where(hour < 12, hour, np.nan),
            "effort": effort,
        }
    ).groupby(run)
    nearest = rows.min()
    pause: Floats = (nearest["before"] + nearest["after"]).to_numpy()
    goes_on = pause < np.fmin(nearest["effort"].to_numpy(), LONGEST_PAUSE_HOURS)
    goes_on &= rows["effort"].nunique().to_numpy() <= 1
    is_moved = goes_on[run] & (hour < LONGEST_RUN_HOURS) & ~np.isnan(date)
    if not is_moved.any():
        return
    first_of_run = np.zeros(run.max() + 1, np.intp)
    first_of_run[run[late]] = late
    for name in {"date", "month", "year"} & set(part.values):
        part.values[name][is_moved] = part.values[name][first_of_run[run[is_moved]]]
    journal.add(
        Note.remark(
            "run_past_midnight",
            "{file}: a sample that goes on past midnight (row {row}) has the date of its start.",
            file=part.name,
            row=part.table.rows[np.argmax(is_moved)],
        )
    )


def _hour(text: str) -> float:
    found = _CLOCK.search(text)
    if not found:
        return np.nan
    hour = int(found[1])
    if found[3]:
        hour = hour % 12 + 12 * (found[3].lower() == "pm")
    return hour + int(found[2]) / 60
