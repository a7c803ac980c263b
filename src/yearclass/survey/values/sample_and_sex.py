"""Read what is known of each row beside its size: date, gear, effort, sex and maturity."""

import re
from collections.abc import Mapping

import numpy as np

from yearclass.arrays import Floats
from yearclass.errors import InputError
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import Cells, combine, first_rows, label_key, listed, name_key
from yearclass.survey.log import Journal
from yearclass.survey.parsing.dates import (
    Dates,
    month_number,
    possible_orders,
    read_dates,
    year_number,
)
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.effort import read_efforts
from yearclass.survey.values.measures import AS_MISSING

_SEXES = {"F": "f|fem|females?|femelle|♀", "M": "m|males?|♂"}
_MATURITIES = {
    "mature": "m|mat|mature|y|yes|t|true|adult|ripe|gravid|spent|nearlyspent|running|runningripe"
    "|spawning|spawningcapable|spawned|recovering|regressing|regenerating|resting|green",
    "immature": "i|im|imm|immature|n|no|false|juv|juvenile|yoy|virgin",
}
_UNKNOWN = re.compile("|u|un|unk|unkn|unknown|undetermined|nd|x|none|notdetermined")


def read_labels(parts: list[SurveyTable], options: ReadOptions, journal: Journal) -> None:
    """Set the date, year, month, gear, effort, sex, maturity and fish id of each part."""
    for part, orders in zip(parts, _date_orders(parts, options), strict=True):
        _read_dates(part, orders, journal)
        for role in ("gear", "fish_id"):
            if role in part.roles:
                part.labels[role] = _joined_label(part, role)
        if "sex" in part.roles:
            part.labels["sex"] = _coded(part, "sex", _SEXES, options.sex_codes, journal)
        if "maturity" in part.roles:
            _read_maturity(part, options, journal)
    read_efforts(parts, options, journal)


def _joined_label(part: SurveyTable, role: str) -> Cells:
    columns = [part.table.columns[header] for header in part.roles[role]]
    if len(columns) == 1:
        return columns[0].where(~columns[0].filled, Cells.constant("", len(part)))
    groups = combine((cells.codes for cells in columns), len(part))
    texts = [" ".join(c[row] for c in columns if c.filled[row]) for row in first_rows(groups)]
    return Cells(groups.astype(np.int32), texts)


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
    if header := part.header("date"):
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
                f"{part.name}: dates such as '{example}' could have the day or the month first, "
                "so only their year is used. For seasons, give --date-order mdy or dmy."
            )
        elif orders == ["dmy"]:
            journal.notes.append(f"{part.name}: dates have the day first.")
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
            if not np.isnan(stated_year := _year_within(title)):
                year[:] = stated_year
                journal.notes.append(f"{part.name}: the {origin}'s name gives the year.")
                break
    for name, values in (("year", year), ("month", month), ("date", days)):
        if not np.isnan(values).all():
            part.values[name] = values


def _year_within(text: str) -> float:
    return year_number(text) if len(text) >= 4 else np.nan


def _coded(
    part: SurveyTable,
    role: str,
    meanings: Mapping[str, str],
    codes: Mapping[str, str],
    journal: Journal,
) -> Cells:
    """Translate a column of codes; what is not understood becomes unknown, and is reported."""

    def plain(text: str) -> str | None:
        key = name_key(text) or label_key(text)
        found = (name for name, pattern in meanings.items() if re.fullmatch(pattern, key))
        return next(found, "" if _UNKNOWN.fullmatch(key) or not label_key(text) else None)

    for code, text in codes.items():
        if plain(text) is None:
            choices = ", ".join([*meanings, "unknown"])
            raise InputError(f"--{role}-code {code}={text}: it must be one of {choices}.")
    given = {label_key(code): text for code, text in codes.items()}
    cells = part.cells(role)
    found = {text: plain(given.get(label_key(text), text)) for text in cells.tally()}
    if unknown := sorted(text for text, name in found.items() if name is None):
        journal.notes.append(
            f"{part.name}: {role} written as {listed(unknown)} counts as unknown. Say what each "
            f"means with --{role}-code."
        )
    return cells.renamed(lambda text: found.get(text) or "")


def _read_maturity(part: SurveyTable, options: ReadOptions, journal: Journal) -> None:
    digits = {key for text in part.cells("maturity").tally() if (key := label_key(text)).isdigit()}
    # 1 means mature beside 0, but immature as the first of several stages.
    codes = {"0": "immature", "1": "mature"} if digits <= {"0", "1"} else {}
    states = _coded(part, "maturity", _MATURITIES, codes | options.maturity_codes, journal)
    part.values["mature"] = states.each(
        lambda s: {"mature": 1, "immature": 0}.get(s, np.nan), float
    )
