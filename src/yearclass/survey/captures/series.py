"""Find a column for each pass or occasion, in a table that has them side by side."""

import math
import re

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.captures.words import PASS, numbered, run_of, share_of_rows, yes_or_no
from yearclass.survey.cells import listed
from yearclass.survey.parsing.dates import parse_date
from yearclass.survey.parsing.numbers import first_numbers
from yearclass.survey.table import Table

FIRST_YEAR, LAST_YEAR = 1900, 2100
_EFFORT = re.compile("effort|sec|time(?!$)|minutes|duration|^[ef]$")
_NOT_CATCHES = re.compile(
    "^age|len|^tl|^fl|weight|^wt|mass|width|depth|temp|volt|read|unnamed|^tag|note|date|column"
)


def find_series(table: Table, headers: list[str]) -> tuple[list[str], list[str]]:
    """Return the columns of catches or captures in order, and those of their effort if any."""
    families: dict[str, dict[str, float]] = {}
    for header in headers:
        words, number = numbered(header)
        day = parse_date(header, "mdy") or parse_date(header, "dmy")
        if day:
            words, number = "", len(families.get("", ()))  # dates stand in their order
        elif math.isnan(number):
            words, number = "(runs)", run_of(header) if len(header) > 1 else math.nan
        if not math.isnan(number) and _holds_counts(table, header):
            families.setdefault(words, {})[header] = number
    series = {
        words: sorted(members, key=members.__getitem__)
        for words, members in families.items()
        if len(set(members.values())) == len(members) > 1 and not _NOT_CATCHES.search(words)
    }
    if "(runs)" in series and not (
        len(series["(runs)"]) == 2 and are_ticks(table, series["(runs)"])
    ):
        del series["(runs)"]  # counts of the marked and the recaptured
    if "(runs)" in series and not _has_new_fish(table, series["(runs)"]):
        del series["(runs)"]
    efforts = [series.pop(words) for words in list(series) if _EFFORT.search(words)]
    if "time" in series and len(series) > 1:
        efforts.append(series.pop("time"))
    if len(series) > 1:
        first = next(iter(series.values()))
        raise InputError(
            Note.problem(
                "rival_series",
                "{file} has more than one set of numbered columns: {sets}. Choose one, as in "
                "{--column:occasions={first}}.",
                file=table.name,
                sets=[listed(members, 3) for members in series.values()],
                first="+".join(first),
            )
        )
    catches = next(iter(series.values()), [])
    return catches, next((e for e in efforts if len(e) == len(catches)), [])


def are_ticks(table: Table, headers: list[str], share: float = 1.0) -> bool:
    """Tell whether this share of the filled cells say only yes or no."""
    cells = [table.columns[header] for header in headers]
    ticks = np.concatenate([column.each(yes_or_no, float)[column.filled] for column in cells])
    return bool(len(ticks) and np.mean(~np.isnan(ticks)) >= share)


def are_passes(headers: list[str]) -> bool:
    """Tell whether the headers call their columns passes."""
    return bool(re.search(PASS, numbered(headers[0])[0]))


def are_years(labels: list[str]) -> bool:
    """Tell whether every label is a year, as "y1998" is."""
    return all(FIRST_YEAR <= numbered(label)[1] <= LAST_YEAR for label in labels)


def _has_new_fish(table: Table, runs: list[str]) -> bool:
    """Beside a column of dates or runs, "mark" and "recapture" describe one capture."""
    marked, recaptured = (table.columns[header].each(yes_or_no, float) for header in runs)
    return bool((marked + recaptured > 0).all() and (marked + recaptured > 1).any())


def _holds_counts(table: Table, header: str) -> bool:
    numbers, others = first_numbers(table.columns[header])
    is_ticked = share_of_rows(table, header, lambda text: not math.isnan(yes_or_no(text))) > 0.5
    return is_ticked or len(numbers) >= others
