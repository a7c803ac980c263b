"""When each row was sampled: its date, year and month."""

import datetime
import re
from dataclasses import replace

import numpy as np

from yearclass.arrays import Floats
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.parsing.dates import (
    Dates,
    month_number,
    parse_date,
    possible_orders,
    read_dates,
    two_ways_in_digits,
    with_separators,
    year_number,
)
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.measures import AS_MISSING


def read_sample_dates(parts: list[SurveyTable], options: ReadOptions, journal: Journal) -> None:
    """Set ``date`` (days since 1970), ``year`` and ``month`` in each table that tells them."""
    for part in parts:
        if "date" in part.roles:
            _separate_digits(part, options.date_order, journal)
    for part, orders in zip(parts, _date_orders(parts, options), strict=True):
        _read_dates(part, orders, journal)
        _doubt_dates(part, journal)


def _separate_digits(part: SurveyTable, order: str | None, journal: Journal) -> None:
    header, written = part.header("date"), part.cells("date")
    cells = with_separators(written, order)
    if cells is not written:
        part.table = replace(part.table, columns=part.table.columns | {header: cells})
        row = int(np.argmax(written.array() != cells.array()))
        journal.add(
            Note.remark(
                "dates_in_digits",
                "{file}: '{written}' was read as the date {date}.",
                file=part.name,
                written=written[row],
                date=cells[row],
            )
        )
    elif two_ways := two_ways_in_digits(cells):
        number, spelt = two_ways
        journal.add(
            Note.caution(
                "day_number_or_date",
                "{file}: '{number}' in '{header}' was read as a spreadsheet's day number, {date}. "
                "If it means {spelt}, write the dates in full.",
                file=part.name,
                number=number,
                header=header,
                date=str(parse_date(number, "mdy")),
                spelt=spelt,
            )
        )


def _doubt_dates(part: SurveyTable, journal: Journal) -> None:
    """Say so where dates lie in the future, or most of them could not be read."""
    header, year = part.header("year") or part.header("date"), part.value("year")
    is_future = year > datetime.date.today().year + 1
    is_unread = part.cells("date").filled & np.isnan(year)
    if header and is_future.any():
        journal.suspect(part.table, header, is_future, "in the future", KEPT)
        journal.add(
            Note.caution(
                "future_dates",
                "{place} gives the year {year:.0f}. Write dates like 2024-05-31.",
                place=part.table.place(int(np.argmax(is_future)), header),
                year=year[is_future][0],
            )
        )
    if is_unread.mean() > 0.5:
        journal.add(
            Note.caution(
                "dates_unread",
                "{file}: '{header}' holds '{cell}', which gave no year. Write dates like "
                "2024-05-31, or give {--date-order}.",
                file=part.name,
                header=part.header("date"),
                cell=part.cells("date")[np.argmax(is_unread)],
            )
        )


def _date_orders(parts: list[SurveyTable], options: ReadOptions) -> list[list[str]]:
    """Where a table's own dates leave their order open, those of the others may settle it."""
    if options.date_order:
        return [[options.date_order]] * len(parts)
    texts = [list(part.cells("date").tally()) for part in parts]
    orders = [possible_orders(dates) for dates in texts]
    if all(len(own) == 1 for own in orders):
        return orders
    together = possible_orders(text for dates in texts for text in dates)
    known = [
        read_dates(p.cells("date"), o[0]) for p, o in zip(parts, orders, strict=True) if len(o) == 1
    ]
    for i, part in enumerate(parts):
        if len(orders[i]) > 1 and len(together) == 1:
            orders[i] = together
        elif len(orders[i]) > 1 and known:
            days = np.unique(np.concatenate(known))
            fits = [
                o
                for o in orders[i]
                if np.isin(read_dates(part.cells("date"), o), days).mean() > 0.9
            ]
            orders[i] = fits or orders[i]
    return orders


def _as_days(dates: Dates) -> Floats:
    return np.where(np.isnat(dates), np.nan, dates.astype("datetime64[D]").astype(float))


def _read_dates(part: SurveyTable, orders: list[str], journal: Journal) -> None:
    year, month, days = (np.full(len(part), np.nan) for _ in range(3))
    header = part.header("date")
    if header:
        cells = part.cells("date")
        dates = read_dates(cells, orders[0])
        days, months = _as_days(dates), dates.astype("datetime64[M]").astype(float)
        is_date = ~np.isnat(dates)
        year = np.where(is_date, 1970 + months // 12, cells.each(_year_within, float))
        month = np.where(is_date, months % 12 + 1, np.nan)
        is_bad = (
            cells.filled & ~is_date & ~cells.each(lambda text: len(text) == 4 and text.isdigit())
        )
        journal.suspect(part.table, header, is_bad, "not a date", AS_MISSING)
        if len(orders) > 1 and "month" not in part.roles:
            is_open = is_date & (dates != read_dates(cells, orders[1]))
            month[is_open] = np.nan
            example = cells[np.argmax(is_open)]
            journal.notes.append(
                Note.remark(
                    "date_order_open",
                    "{file}: dates such as '{example}' could have the day or the month first, so "
                    "only their year is used. For seasons, give {--date-order:mdy} or dmy.",
                    file=part.name,
                    example=example,
                )
            )
        elif orders == ["dmy"]:
            journal.notes.append(
                Note.remark(
                    "day_first",
                    "{file}: dates have the day first.",
                    file=part.name,
                )
            )
    for role, known, parse in (("year", year, year_number), ("month", month, month_number)):
        if role in part.roles:
            stated = part.cells(role).each(parse, float)
            is_bad = part.cells(role).filled & np.isnan(stated)
            journal.suspect(part.table, part.header(role), is_bad, f"not a {role}", AS_MISSING)
            np.copyto(known, stated, where=~np.isnan(stated))
    if not header and "day" in part.roles:
        day = part.cells("day").each(
            lambda t: int(t) if re.fullmatch("[0-9]{1,3}", t) else np.nan, float
        )
        is_whole = ~np.isnan(year + month + day)
        months = ((year - 1970) * 12 + month - 1)[is_whole].astype(int).astype("datetime64[M]")
        days[is_whole] = _as_days(months) + day[is_whole] - 1
    if np.isnan(year).all():
        for origin in ("sheet", "file"):
            title = part.table.columns[origin][0] if origin in part.table.columns else ""
            stated_year = _year_within(title)
            if not np.isnan(stated_year):
                year[:] = stated_year
                journal.notes.append(
                    Note.remark(
                        "year_from_name",
                        "{file}: the {origin}'s name gives the year.",
                        file=part.name,
                        origin=origin,
                    )
                )
                break
    for name, values in (("year", year), ("month", month), ("date", days)):
        if not np.isnan(values).all():
            part.values[name] = values


def _year_within(text: str) -> float:
    return year_number(text) if len(text) >= 4 else np.nan
