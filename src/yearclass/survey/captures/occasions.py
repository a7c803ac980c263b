"""Put the rows in the order in which they were fished, and tell one study from the next."""

import math
import re
from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, Ints
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.abundance import AbundanceOptions
from yearclass.survey.captures.layout import Layout
from yearclass.survey.captures.records import Design
from yearclass.survey.captures.words import names_a_pass, numbered, run_of, share_of_rows
from yearclass.survey.cells import Cells
from yearclass.survey.parsing.dates import possible_orders, read_dates, year_number

YEAR_DAYS = 365.25
NEW_SEASON_DAYS = 150
"""Dates further apart than this are not samples of one closed population."""
ONE_PASS_DAYS, ONE_REMOVAL_DAYS, ONE_RUN_DAYS = 1, 30, 30
"""The longest wait within one pass, between passes, and within one marking run."""
_NO_YEAR = 1904
"""Stands in for the year of "28-Mar"; a leap year, so that every day exists."""


@dataclass(frozen=True)
class Times:
    """When each row was fished.

    Attributes
    ----------
    dates, days : its date or year as a label, and in days; NaN where that cannot be read.
    labels, order : its occasion's name, and a number that sorts them; NaN for no occasion.
    series : the words before a pass's number, such as "practice pass".
    are_dates : the occasions are the dates themselves.
    """

    dates: Cells
    days: Floats
    labels: Cells
    order: Floats
    series: Cells
    are_dates: bool = False


def read_times(layout: Layout, options: AbundanceOptions) -> Times:
    """Return each row's date and occasion. With neither, the rows are taken in their order."""
    table, header = layout.table, layout.header("occasion")
    dates, days = _dates(layout, options)
    blank = Cells.constant("", len(table))
    if header:
        cells = table.columns[header].unified()
        order = _order_of(layout, cells)
        if order is not None:
            series = cells.renamed(lambda text: numbered(text)[0] if names_a_pass(text) else "")
            return Times(dates, days, cells, order, series.renamed(_without_pass).unified())
        dates, days = _read_dates(cells, table.name, options)
    if not dates.filled.any():
        return Times(blank, days, blank, np.arange(len(table), dtype=float), blank)
    order = days
    if np.isnan(days[dates.filled]).any():
        first_seen = {text: i for i, text in enumerate(dict.fromkeys(dates.array()))}
        order = np.where(dates.filled, dates.each(lambda t: first_seen.get(t, 0), float), np.nan)
    return Times(dates, days, dates, order, blank, are_dates=True)


def visits(times: Times, rows: Ints, design: Design) -> list[Ints]:
    """Split the rows of one place into its separate studies.

    A study may last several days. A new one begins where the passes or runs start again.
    """
    days, codes = times.days[rows], times.dates.codes[rows]
    is_removal = design is Design.REMOVAL
    if times.are_dates:
        known = np.unique(days[~np.isnan(days)])
        starts = known[1:][np.diff(known) > (ONE_REMOVAL_DAYS if is_removal else NEW_SEASON_DAYS)]
        if design is Design.CLOSED and len(starts) == len(known) - 1:
            return [rows]  # one sample a season
        study = np.searchsorted(starts, days, side="right")
        return [rows[study == number] for number in np.unique(study)]
    by_date = [
        rows[codes == code] for code in dict.fromkeys(codes[np.argsort(days, kind="stable")])
    ]
    studies: list[Ints] = []
    latest, last_day, current = math.inf, math.nan, -1
    for own in by_date:
        order, day = times.order[own], times.days[own[0]]
        if np.isnan(order).all():
            studies.append(own)
            continue
        wait, first = day - last_day, np.nanmin(order)
        goes_on = first > latest and not (is_removal and wait > ONE_REMOVAL_DAYS)
        goes_on |= first == latest and wait <= (ONE_PASS_DAYS if is_removal else ONE_RUN_DAYS)
        if goes_on:
            studies[current] = np.concatenate([studies[current], own])
        else:
            current = len(studies)
            studies.append(own)
        latest, last_day = np.nanmax(order), day
    return studies


def _without_pass(words: str) -> str:
    return re.sub("(pass|run)(no|number)?$", "", words)


def _order_of(layout: Layout, cells: Cells) -> Floats | None:
    """Return the number of each row's pass or run; None where the cells hold none."""
    table, header = layout.table, layout.header("occasion")
    runs = cells.each(run_of, float)
    if len(np.unique(runs[~np.isnan(runs)])) > 1:
        return runs
    numbers = cells.each(lambda text: numbered(text)[1], float)
    if share_of_rows(table, header, names_a_pass) > np.mean(~np.isnan(numbers[cells.filled])) / 2:
        # Where passes are spelt out, "Spot shock 2" is not the second.
        is_other = cells.each(lambda text: bool(re.search("(?i)spot", text)))
        numbers[is_other] = np.nan
    return numbers if np.isfinite(numbers).any() else None


def _dates(layout: Layout, options: AbundanceOptions) -> tuple[Cells, Floats]:
    table = layout.table
    parts = [role for role in ("year", "month", "day") if layout.has(role)]
    if layout.has("date"):
        cells = table.columns[layout.header("date")].unified()
        if layout.has("year") and np.isnat(read_dates(cells, "mdy")).all():
            cells = _joined([cells, table.columns[layout.header("year")]], " ")
        return _read_dates(cells, table.name, options)
    if not parts:
        return Cells.constant("", len(table)), np.full(len(table), np.nan)
    cells = _joined([table.columns[layout.header(role)] for role in parts], "-")
    if parts == ["year"]:
        return cells, cells.each(year_number, float) * YEAR_DAYS
    if parts == ["year", "month"]:
        return cells, _read_dates(cells.renamed("{}-1".format), table.name, options)[1]
    return _read_dates(cells, table.name, options)


def _joined(columns: list[Cells], between: str) -> Cells:
    texts = [between.join(row) for row in zip(*(cells.array() for cells in columns), strict=True)]
    return Cells.of(np.array(texts, dtype=object)).unified()


def _read_dates(cells: Cells, file: str, options: AbundanceOptions) -> tuple[Cells, Floats]:
    """Return labels and days. Of two readings, that with the samples closest together is meant."""
    full = cells
    has_year = not np.isnat(read_dates(cells, "mdy")).all()
    if not has_year:
        full = cells.renamed(lambda text: f"{text} {_NO_YEAR}")
    orders = [options.date_order] if options.date_order else possible_orders(full.tally())
    readings = [read_dates(full, order) for order in orders]
    days = [np.where(np.isnat(dates), np.nan, dates.astype(float)) for dates in readings]
    if np.isnan(days[0][cells.filled]).mean() > 0.5 if cells.filled.any() else True:
        return cells, np.full(len(cells), np.nan)
    waits = [np.diff(np.unique(own[~np.isnan(own)])) for own in days]
    typical = [float(np.median(wait)) if len(wait) else 0.0 for wait in waits]
    chosen = int(np.argmin(typical))
    is_same_order = np.array_equal(days[0].argsort(kind="stable"), days[-1].argsort(kind="stable"))
    if not is_same_order and max(typical) < 2 * min(typical):
        raise InputError(
            Note.problem(
                "date_order_open",
                "{file}: its dates could have the day or the month first, which changes the order "
                "of the samples. Give {--date-order:mdy} or dmy.",
                file=file,
            )
        )
    if has_year and len(orders) == 1:
        written = Cells.of(readings[0].astype(str))
        cells = cells.where(~np.isnat(readings[0]), written).unified()
    return cells, days[chosen]
