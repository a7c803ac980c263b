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
