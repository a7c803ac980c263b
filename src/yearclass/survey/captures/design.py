"""Decide which kind of study a table holds."""

import re

import numpy as np

from yearclass.arrays import Bools
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.abundance import AbundanceOptions
from yearclass.survey.captures.layout import Layout, Shape
from yearclass.survey.captures.marks import MARK_ROLES
from yearclass.survey.captures.occasions import YEAR_DAYS, Times
from yearclass.survey.captures.records import Design
from yearclass.survey.captures.series import are_years
from yearclass.survey.captures.words import run_of, yes_or_no
from yearclass.survey.parsing.dates import parse_date
from yearclass.survey.parsing.numbers import read_numbers

FEWEST_OPEN = 3
"""Jolly-Seber needs a sample before and after the one that it estimates."""
_NEEDS = {
    Design.REMOVAL: "passes, and no recaptures among the counts",
    Design.DEPLETION: "a catch and an effort for each period",
    Design.CLOSED: "recaptures, tags or capture histories",
    Design.OPEN: "capture histories, or a tag on each fish",
}


def choose_design(layout: Layout, times: Times, rows: Bools, options: AbundanceOptions) -> Design:
    """Return the design that was asked for if the table allows it, or else the evident one."""
    if layout.has("tag") and "tag" not in options.columns and _is_serial(layout, times):
        del layout.roles["tag"]
    possible = _possible(layout)
    if options.design:
        design = Design(options.design)
        if design not in possible:
            raise InputError(
                Note.problem(
                    "design_impossible",
                    "{--design:{design}} needs {needs}, but {file} has {shape}. If a column was "
                    "missed, name it with {--column}.",
                    design=options.design,
                    needs=_NEEDS[design],
                    file=layout.table.name,
                    shape=layout.shape.value,
                )
            )
        return design
    if layout.shape is Shape.FISH:
        return _design_of_fish(layout, times, rows)
    if layout.shape is Shape.HISTORIES:
        return Design.OPEN if _headers_span_years(layout) else Design.CLOSED
    if Design.DEPLETION in possible and not (layout.has_passes or layout.shape is Shape.PASSES):
        return Design.DEPLETION
    return possible[0]


def rows_are_studies(layout: Layout, times: Times) -> bool:
    """Tell whether each row holds the marked, caught and recaptured of a whole study."""
    if layout.shape is not Shape.COUNTS or layout.has("occasion"):
        return False
    if not (layout.has("recaptures") and layout.has(*MARK_ROLES)) or layout.has("at_large"):
        return False
    first = np.argsort(times.order, kind="stable")[0]
    starts_marked = read_numbers(layout.table, layout.header("recaptures")).values[first] > 0
    is_yearly = not layout.has("date", "day")
    return bool(len(layout.table) == 1 or (starts_marked and is_yearly))


def _possible(layout: Layout) -> list[Design]:
    removals = [Design.REMOVAL, *([Design.DEPLETION] if layout.has("effort") else [])]
    if layout.shape is Shape.HISTORIES:
        return [Design.CLOSED, Design.OPEN]
    if layout.shape is Shape.PASSES:
        return removals
    if layout.shape is Shape.COUNTS:
        return [Design.CLOSED] if layout.has("recaptures") else removals
    marked = [Design.CLOSED] if layout.has("recaptures", "tag") else []
    return [*removals, *marked, *([Design.OPEN] if layout.has("tag") else [])]


def _design_of_fish(layout: Layout, times: Times, rows: Bools) -> Design:
    table = layout.table
    has_recaptures = False
    if layout.has("recaptures"):
        marks = table.columns[layout.header("recaptures")].each(yes_or_no, float)
        has_recaptures = bool((marks[rows] != 0).any())
    elif layout.has("tag"):
        tags = table.columns[layout.header("tag")].unified()
        has_recaptures = bool((np.bincount(tags.codes[rows])[1:] > 1).any())
    are_runs = np.isfinite(times.labels.each(run_of, float)).any()
    if layout.has_passes and not are_runs:
        if not has_recaptures:
            return Design.REMOVAL
        is_first = rows & (times.order == np.nanmin(times.order))
        if not layout.has("recaptures") or (marks[is_first] == 1).any():
            raise InputError(
                Note.problem(
                    "removal_or_marks",
                    "{file} has both passes and marked fish. Give {--design:removal} if each "
                    "pass's catch was kept out, or {--design:closed} if it was put back.",
                    file=table.name,
                )
            )
    if not layout.has("recaptures") and not has_recaptures:
        raise InputError(
            Note.problem(
                "no_sign_of_recaptures",
                "{file} shows neither passes nor recaptures. Name the column of passes with "
                "{--column:occasion=NAME} and give {--design:removal}, or name the one that marks "
                "a recapture with {--column:recaptures=NAME}.",
                file=table.name,
            )
        )
    labels = [label for label in times.labels.take(rows).tally() if label]
    days = times.days[rows & ~np.isnan(times.days)] if times.are_dates else np.zeros(0)
    spans_years = are_years(labels) or (len(days) > 0 and np.ptp(days) > 1.5 * YEAR_DAYS)
    is_open = layout.has("tag") and spans_years and len(labels) >= FEWEST_OPEN
    if is_open and len(labels) > 2 * (1 + np.ptp(days) / YEAR_DAYS if len(days) else len(labels)):
        raise InputError(
            Note.problem(
                "closed_or_open",
                "{file} follows tags over many dates in several years. Give {--design:closed} for "
                "an estimate within each season, or {--design:open} with {--column:occasion=NAME} "
                "naming a column of years.",
                file=table.name,
            )
        )
    return Design.OPEN if is_open else Design.CLOSED


def _is_serial(layout: Layout, times: Times) -> bool:
    """Fish that are numbered 1, 2, 3 afresh in each sample are not the same fish."""
    header = layout.header("tag")
    if layout.shape is not Shape.FISH or re.search("(?i)tag|pit", header):
        return False
    if layout.has_passes:
        return True
    numbers = read_numbers(layout.table, header).values
    samples = [numbers[times.order == order] for order in np.unique(times.order)]
    return all(np.nanmax(own, initial=0) == len(set(own)) for own in samples if len(own))


def _headers_span_years(layout: Layout) -> bool:
    headers = layout.roles.get("occasions", [])
    if len(headers) < FEWEST_OPEN:
        return False
    first, last = (parse_date(header, "mdy") for header in (headers[0], headers[-1]))
    return (last - first).days > YEAR_DAYS if first and last else are_years(headers)
