"""Dates as crews write them."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from yearclass.survey.cells import Cells

Dates = NDArray[np.datetime64]

_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_TIME = re.compile(r"[t ,:]+[0-9]{1,2}:[0-9]{2}.*$")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_FIRST_LIKELY_YEAR = 1950
_SERIAL_ZERO = datetime.date(1899, 12, 30)


def month_number(text: str) -> float:
    """Return 1 to 12 for a month's number or English name, else NaN."""
    if text[:3].lower() in _MONTHS:
        return _MONTHS.index(text[:3].lower()) + 1
    return float(text) if re.fullmatch(r"(0?[1-9]|1[0-2])(\.0*)?", text) else np.nan


def year_number(text: str) -> float:
    """Return the year that two or four digits mean, else NaN. Surveys are not in the future."""
    text = re.sub(r"^([12])[.,\s]([0-9]{3})$", r"\1\2", text.strip("'").removesuffix(".0"))
    if re.fullmatch("[0-9]{1,2}", text):
        year = 2000 + int(text)
        return year if year <= datetime.date.today().year + 1 else year - 100
    found = re.findall("(?<![0-9])(?:1[89]|2[01])[0-9]{2}(?![0-9])", text)
    return int(found[0]) if len(found) == 1 else np.nan


@lru_cache(maxsize=1 << 16)
def parse_date(text: str, order: str) -> datetime.date | None:
    """Return a date. `order` (mdy, dmy or ymd) is used only where the text leaves it open."""
    text = _WEEKDAY.sub("", _TIME.sub("", text[:60].casefold()))
    if re.fullmatch(r"[1-7][0-9]{4}([.,][0-9]*)?", text):
        return _SERIAL_ZERO + datetime.timedelta(int(text[:5]))
    if re.fullmatch("(19|20)[0-9]{2}[01][0-9]{3}", text):
        parts = [text[:4], text[4:6], text[6:]]
    elif re.fullmatch("[0-9]{3,4}(19|20)[0-9]{2}", text):
        parts = [text[:-6], text[-6:-4], text[-4:]]
    else:
        parts = re.findall("[0-9]+|[a-z]{3,}", text)
    if len(parts) != 3:
        return None
    if len(parts[0]) == 4 and parts[0].isdigit():
        order = "ymd"
    elif parts[0].isalpha():
        order = "mdy"
    elif parts[1].isalpha() and order != "ymd":
        order = "dmy"
    year, month, day = (parts[order.index(letter)] for letter in "ymd")
    try:
        return datetime.date(int(year_number(year)), int(month_number(month)), int(day))
    except (ValueError, OverflowError):
        return None


def with_separators(cells: Cells, order: str | None = None) -> Cells:
    """Write 051424, and 51424 that has lost its zero, as 5/14/24.

    Five digits are also how a spreadsheet numbers its days, so the column is judged whole.
    """
    written, cells = cells, cells.renamed(lambda text: text.removesuffix(".0"))
    texts = _bare_digits(cells)
    if not texts:
        return written
    fits_year_last = all(map(_is_past_date, map(_separated, texts)))
    fits_year_first = all(len(t) == 6 and _is_past_date(_separated(t), ["ymd"]) for t in texts)
    if fits_year_first and (order == "ymd" or not fits_year_last):
        return cells.renamed(lambda t: str(parse_date(_separated(t), "ymd")) if t in texts else t)
    if not fits_year_last or (fits_year_first and not order):
        return written
    are_day_numbers = all(len(text) == 5 and _is_past_date(text) for text in texts)
    # Day numbers would all end in the same two digits only by a long chance.
    share_a_year = len(texts) > 1 and len({text[-2:] for text in texts}) == 1
    if are_day_numbers and not share_a_year:
        return written
    return cells.renamed(lambda text: _separated(text) if text in texts else text)


def two_ways_in_digits(cells: Cells) -> tuple[str, str] | None:
    """Return a day number and the date that its digits also spell, if all of the column's do."""
    texts = sorted(_bare_digits(cells))
    is_a_run_of_days = len(texts) > 1 and len({text[:3] for text in texts}) == 1
    if not texts or is_a_run_of_days or any(len(text) == 6 for text in texts):
        return None
    spell_dates = all(_is_past_date(_separated(text), ["mdy"]) for text in texts)
    return (texts[0], _separated(texts[0])) if spell_dates else None


def _bare_digits(cells: Cells) -> set[str]:
    texts = {text for text in cells.texts if 5 <= len(text) <= 6 and text.isdigit()}
    return texts & set(cells.tally()) if texts else texts


def _separated(digits: str) -> str:
    return f"{digits[:-4]}/{digits[-4:-2]}/{digits[-2:]}"


def _is_past_date(text: str, orders: Iterable[str] = ("mdy", "dmy")) -> bool:
    dates = filter(None, (parse_date(text, order) for order in orders))
    return any(_FIRST_LIKELY_YEAR <= date.year <= datetime.date.today().year for date in dates)


def possible_orders(texts: Iterable[str]) -> list[str]:
    """Return the orders that fit best: two where it matters and the dates do not say."""
    texts = list(texts)
    both = [(parse_date(text, "mdy"), parse_date(text, "dmy")) for text in texts]
    month_first = sum(m is not None and d is None for m, d in both)
    day_first = sum(m is None and d is not None for m, d in both)
    if all(m == d for m, d in both):
        return ["mdy"]
    if min(month_first, day_first) * 5 < max(month_first, day_first):
        return ["mdy" if month_first > day_first else "dmy"]
    if not month_first and any(re.match(r"[0-9]{1,2}\.[0-9]{1,2}\.", text) for text in texts):
        return ["dmy"]
    return ["mdy", "dmy"]


def read_dates(cells: Cells, order: str) -> Dates:
    """Return a column's dates; NaT where there is none. A date that fits one order is kept."""
    other = {"mdy": "dmy", "dmy": "mdy"}.get(order, order)
    return cells.each(lambda t: parse_date(t, order) or parse_date(t, other), "datetime64[D]")
