"""Numbers as crews write them."""

import math
import re
import unicodedata
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from yearclass.arrays import Floats
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import UNIT_SPELLINGS, unit_named
from yearclass.survey.cells import MISSING, Cells
from yearclass.survey.table import Table

PLAIN, BLANK, DOUBTFUL, RANGE, PLUS, OVER, UNREADABLE = range(7)

CLOCK = ":"
"""The unit of 15:30, which may be hours or minutes."""
WHOLE_MINUTES = ":00"
"""The unit of 15:30:00, which is also what a spreadsheet makes of a typed 15:30."""

_Parsed = tuple[float, int, str]
"""A cell's value, how it was written, and any unit in it."""
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?", re.IGNORECASE)
_SIMPLE = re.compile(r"[0-9]{1,20}(?:\.[0-9]*)?").fullmatch
_TWO_WAYS = re.compile(r"(?<![\d.,])[1-9][0-9]{0,2}([.,])[0-9]{3}(?![\d.,])")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([., '’])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,]([0-9]*))?")
_FRACTION = re.compile(r"(?:([0-9]{1,4})[ -]+)?([0-9]{1,2})/(2|4|8|10|16)")
_RANGE = re.compile(r"([0-9.,]+) ?(?:-|–|—|to) ?<?([0-9.,]+)")
_DOUBT = re.compile(r"(?:~|≈|ca?\.? ?|approx\.? ?|est\.? ?|\()?(.+?) ?(?:\?+|\*+|\)|\(?est\.?\)?)?")
_POUNDS_OUNCES = re.compile(r"([0-9]{1,4}) ?lbs?\.?,? ?([0-9]{1,2}(?:\.[0-9]+)?) ?oz\.?")
_CLOCK = re.compile(r"([0-9]{1,4}):([0-5][0-9])(?::([0-5][0-9]))?")
_OR_OLDER = re.compile(
    r"(?:>=|=>|≥) ?([0-9]{1,3})|([0-9]{1,3}) ?(?:plus|(?:and|or|&) (?:older|over|up|more|above))"
)
_OLDER_THAN = re.compile(r"(?:>|over|older than) ?([0-9]{1,3})")
_NOT_TAKEN = {"nd", "n/d", "nr", "nm", "none", "unk", "unknown", "no data", "not recorded", "x"}
_ROMAN = ["i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii", "xiii", "xiv"]
_AGE_WORDS = {"yoy": 0, "y-o-y": 0, "young of year": 0, "young of the year": 0, "yearling": 1}
_AGE_WORDS |= {numeral: age for age, numeral in enumerate(_ROMAN, 1) if numeral != "x"}


@dataclass(frozen=True)
class Numbers:
    """A column's values (NaN if none), how each was written, and any unit in the cell itself."""

    values: Floats
    kinds: NDArray[np.int8]
    units: Cells


def read_numbers(table: Table, header: str, quantity: str = "") -> Numbers:
    """Parse a column. `quantity` (length, weight, effort, age) allows its units and words."""
    cells = table.columns[header]
    mark = _decimal_mark(table, header)
    values = np.full(len(cells.texts), np.nan)
    if mark == ".":
        values[:] = [float(text) if _SIMPLE(text) else np.nan for text in cells.texts]
    kinds, unit_codes = np.zeros(len(values), np.int8), np.zeros(len(values), np.int32)
    units = {"": 0}
    for i in np.flatnonzero(np.isnan(values)).tolist():
        values[i], kinds[i], unit = _parse(cells.texts[i], mark, quantity)
        unit_codes[i] = units.setdefault(unit, len(units))
    codes = cells.codes.astype(np.intp)
    return Numbers(values[codes], kinds[codes], Cells(unit_codes[codes], list(units)))


def first_numbers(cells: Cells, quantity: str = "") -> tuple[Floats, int]:
    """Return roughly the first numbers in a column, and how many other cells lay among them."""
    texts = cells.take(np.flatnonzero(cells.filled)[:1000]).head()
    parsed = {text: _parse(text, ".", quantity) for text in set(texts)}
    values = np.array([parsed[text][0] for text in texts], dtype=float)
    return values[~np.isnan(values)], sum(parsed[text][1] == UNREADABLE for text in texts)


def _decimal_mark(table: Table, header: str) -> str:
    """Settle cells such as 1,250, which are the only ones that can be read two ways."""
    if table.decimal_mark:
        return "." if table.decimal_mark == "point" else ","
    cells = table.columns[header]
    if len(cells.texts) > 20_000 and not any("," in text for text in cells.texts):
        return "."  # So many distinct values are not whole numbers.
    two_ways = {text: found[1] for text in cells.texts if (found := _TWO_WAYS.search(text))}
    texts = cells.tally() if two_ways else {}
    marks = {mark for text, mark in two_ways.items() if text in texts}
    if not marks:
        return "."
    shown = _marks_shown(list(texts))
    if len(shown) == 1:
        return shown.pop()
    elsewhere = _marks_shown([text for c in table.columns.values() for text in c.head(300)])
    if len(marks) == 1:
        (mark,) = marks
        whole = [int(text) for text in texts if re.fullmatch("[0-9]{1,9}", text)]
        if len(whole) >= 3 * (mark == ".") and 200 <= max(whole, default=0) < 1000:
            return "," if mark == "." else "."  # 850, 990, 1,250: only thousands are marked.
        if mark == "." and (table.delimiter in (",", "") or "," not in elsewhere):
            return "."
    if len(elsewhere) == 1:
        return elsewhere.pop()
    if table.delimiter in (",", "") and not elsewhere:
        return "."
    row = int(np.argmax(cells.each(lambda text: text in two_ways)))
    raise InputError(
        Note.problem(
            "decimal_mark_open",
            "{place}: '{cell}' could be a decimal or a number of thousands. Give "
            "{--decimal-mark:point} or {--decimal-mark:comma}.",
            place=table.place(row, header),
            cell=cells[row],
        )
    )


def _marks_shown(texts: list[str]) -> set[str]:
    decimal = re.compile(r"-?(?:[0-9]*|[0-9]{1,3}[., ][0-9]{3})([.,])[0-9]+")
    found = (decimal.fullmatch(text) for text in texts if not _TWO_WAYS.fullmatch(text))
    return {match[1] for match in found if match}


def _plain(text: str, mark: str) -> float | None:
    if _TWO_WAYS.fullmatch(text):
        text = text.replace(mark, ".") if mark in text else re.sub("[.,]", "", text)
    elif not _NUMBER.fullmatch(text):
        grouped = _GROUPED.fullmatch(text)
        if grouped:
            text = text.replace(grouped[1], "")
        elif fraction := _FRACTION.fullmatch(text):
            whole, above, below = (int(part or 0) for part in fraction.groups())
            return whole + above / below if above < below else None
        text = text.replace(",", ".")
        if not _NUMBER.fullmatch(text):
            return None
    return float(text) if math.isfinite(float(text)) else None


def _parse(text: str, mark: str, quantity: str) -> _Parsed:
    value = _plain(text, mark)
    if value is not None:
        return value, PLAIN, ""
    # Spaced first, or 12½ would become 121/2.
    text = unicodedata.normalize("NFKC", re.sub("([¼-¾⅛-⅞])", r" \1", text[:80]))
    text = " ".join(text.casefold().replace("⁄", "/").replace("−", "-").lstrip("'").split())
    if text in MISSING or text in _NOT_TAKEN:
        return math.nan, BLANK, ""
    text, unit = _without_unit(text, quantity)
    special = _IN_ITS_OWN_WAY[quantity](text, unit) if quantity in _IN_ITS_OWN_WAY else None
    return special or _with_marks(text, mark, unit)


def _age_in_words(text: str, unit: str) -> _Parsed | None:
    if text.rstrip("+") in _AGE_WORDS:
        return _AGE_WORDS[text.rstrip("+")], PLUS if text.endswith("+") else PLAIN, ""
    or_older, older_than = _OR_OLDER.fullmatch(text), _OLDER_THAN.fullmatch(text)
    if or_older:
        return int(or_older[1] or or_older[2]), PLUS, ""
    return (int(older_than[1]), OVER, "") if older_than else None


def _pounds_and_ounces(text: str, unit: str) -> _Parsed | None:
    both = _POUNDS_OUNCES.fullmatch(text + unit)
    return (int(both[1]) + float(both[2]) / 16, PLAIN, "lb") if both else None


def _clock_time(text: str, unit: str) -> _Parsed | None:
    clock = _CLOCK.fullmatch(text)
    if not clock:
        return None
    value = int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
    if clock[3] == "00" and int(clock[1]):
        return value, PLAIN, WHOLE_MINUTES
    return value, PLAIN, "h" if clock[3] else unit or CLOCK


_IN_ITS_OWN_WAY = {"age": _age_in_words, "weight": _pounds_and_ounces, "effort": _clock_time}


def _with_marks(text: str, mark: str, unit: str) -> _Parsed:
    """Read a number that may be marked as a lower limit, a range or doubtful."""
    value = _plain(text, mark)
    if value is not None:
        return value, PLAIN, unit
    value = _plain(text.rstrip("+ "), mark)
    if value is not None:
        return value, PLUS, unit
    ends = _RANGE.fullmatch(text)
    if ends:
        low, high = _plain(ends[1], mark), _plain(ends[2], mark)
        if low is not None and high is not None and low <= high:
            return (low + high) / 2, RANGE, unit
    doubt = _DOUBT.fullmatch(text)
    value = _plain(doubt[1], mark) if doubt else None
    return (math.nan, UNREADABLE, "") if value is None else (value, DOUBTFUL, unit)


def _without_unit(text: str, quantity: str) -> tuple[str, str]:
    if quantity == "age":
        return re.sub(r"^age[ -]?| ?(y|yrs?|years?)\.?$(?<=[\d ]y)| ?(yrs?|years?)$", "", text), ""
    found = re.fullmatch(r"(.*[0-9]) ?([a-z\"][a-z .-]*)", text)
    if found and quantity in UNIT_SPELLINGS:
        unit = unit_named(found[2], quantity)
        if unit:
            return found[1], unit
        if quantity == "effort" and _NUMBER.fullmatch(found[1]):
            return found[1], found[2]
    return text, ""
