"""Columns of text, held as codes so that each distinct cell is parsed only once."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from yearclass.arrays import Bools, Ints

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "nan", "nat", "null", "<na>", "<null>", "(null)", "\\n"}
    | {".", "..", "-", "--", "---", "–", "—", "?", "??", "*", "missing", "(blank)"}
    | {"#n/a", "#na", "#value!", "#div/0!", "#ref!", "#null!", "#num!", "#name?"}
)
_PLAINER: dict[int, int | None] = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\xad"))
_PLAINER |= {full_width: full_width - 0xFEE0 for full_width in range(0xFF01, 0xFF5F)}


@dataclass(frozen=True, eq=False)
class Cells:
    """One column: row i holds ``texts[codes[i]]``. Texts may repeat or go unused."""

    codes: NDArray[np.int32]
    texts: list[str]

    @classmethod
    def of(cls, values: Any) -> "Cells":
        """Take an array or Series of anything."""
        try:
            codes, distinct = pd.factorize(values)
        except TypeError:
            codes, distinct = pd.factorize(np.array([str(v) for v in values], dtype=object))
        if distinct.dtype == np.float32:
            distinct = np.asarray(distinct).astype(str).astype(float)
        texts = [*_texts(distinct.tolist()), ""]
        return cls(np.where(codes < 0, len(texts) - 1, codes).astype(np.int32), texts)

    @classmethod
    def distinct(cls, values: list[Any]) -> "Cells":
        """Take values that seldom repeat."""
        return cls(np.arange(len(values), dtype=np.int32), _texts(values))

    @classmethod
    def constant(cls, text: str, rows: int) -> "Cells":
        """Return a column with the same text in every row."""
        return cls(np.zeros(rows, np.int32), [text])

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        """Put columns end to end."""
        if len(parts) == 1:
            return parts[0]
        starts = np.cumsum([0] + [len(part.texts) for part in parts])
        codes = np.concatenate([p.codes + s for p, s in zip(parts, starts, strict=False)])
        return cls(codes.astype(np.int32), [text for part in parts for text in part.texts])

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: Any) -> str:
        return self.texts[self.codes[row]]

    def take(self, rows: Any) -> "Cells":
        """Return some of the rows."""
        cells = Cells(self.codes[rows], self.texts)
        if "filled" in vars(self):
            vars(cells)["filled"] = self.filled[rows]
        return cells

    def where(self, rows: Bools, other: "Cells") -> "Cells":
        """Return the column with some rows taken from another."""
        if not rows.any():
            return self
        codes = np.where(rows, other.codes + len(self.texts), self.codes)
        return Cells(codes.astype(np.int32), [*self.texts, *other.texts])

    def each(self, function: Callable[[str], Any], dtype: Any = bool) -> NDArray[Any]:
        """Return the function's value for every row."""
        if len(self.codes) < len(self.texts) / 2:
            return np.array([function(text) for text in self.head(len(self))], dtype=dtype)
        return self._spread(np.array(list(map(function, self.texts)), dtype=dtype))

    def _spread(self, values: NDArray[Any]) -> NDArray[Any]:
        if (values == values[0]).all():
            return np.full(len(self), values[0], values.dtype)
        return values.take(self.codes)

    def renamed(self, function: Callable[[str], str]) -> "Cells":
        """Return the column with each text changed."""
        return Cells(self.codes, [function(text) for text in self.texts])

    def array(self) -> NDArray[np.object_]:
        """Return the text of every row."""
        return np.array(self.texts, dtype=object)[self.codes]

    def head(self, rows: int = 2000) -> list[str]:
        """Return the text of the first rows."""
        return [self.texts[code] for code in self.codes[:rows].tolist()]

    def tally(self) -> dict[str, int]:
        """Return the number of rows that hold each text."""
        counts: dict[str, int] = {}
        rows = np.bincount(self.codes, minlength=len(self.texts))
        for code in np.flatnonzero(rows).tolist():
            counts[self.texts[code]] = counts.get(self.texts[code], 0) + int(rows[code])
        return counts

    @cached_property
    def filled(self) -> Bools:
        """Which rows hold something other than a mark for a missing value."""
        is_missing = map(MISSING.__contains__, map(str.lower, self.texts))
        return self._spread(~np.fromiter(is_missing, bool, len(self.texts)))

    def unified(self) -> "Cells":
        """Merge spellings of one label under the commonest; each text is then distinct."""
        rows = np.bincount(self.codes, minlength=len(self.texts))
        order = np.argsort(-rows, kind="stable")[: np.count_nonzero(rows)]
        recode = np.zeros(len(self.texts), np.int32)
        positions, texts = {"": 0}, [""]
        for code in order.tolist():
            text = self.texts[code]
            recode[code] = position = positions.setdefault(label_key(text), len(texts))
            if position == len(texts):
                texts.append(" ".join(text.split()))
        return Cells(recode[self.codes], texts)

    def categorical(self) -> pd.Categorical:
        """Return the column for a DataFrame."""
        recode, distinct = pd.factorize(np.array(self.texts, dtype=object))
        return pd.Categorical.from_codes(recode[self.codes], distinct)


@dataclass(frozen=True, eq=False)
class Grid:
    """A text file, sheet or DataFrame before its header is known. Row 0 is row 1 on screen."""

    file: str
    columns: list[Cells]
    sheet: str = ""
    delimiter: str = ""
    header_known: bool = False
    notes: list[str] = field(default_factory=list)
    fields: list[int] = field(default_factory=list)
    """How many cells each of the first lines of a text file has."""
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    """The column, first row and last row of each cell that is merged over several rows."""


def _texts(values: list[Any]) -> list[str]:
    """Skip the work on each cell where all are plain text, as two million fish ids may be."""
    if set(map(type, values)) == {str}:
        joined = "".join(values)
        if joined.isascii() and '="' not in joined and "\x1a" not in joined:
            return list(map(str.strip, values))
    return list(map(cell_text, values))


def cell_text(value: Any) -> str:
    """Return a cell of any type as trimmed text."""
    if isinstance(value, str):
        if not value.isascii():
            value = unicodedata.normalize("NFC", value.translate(_PLAINER))
            value = value.encode("utf-8", "replace").decode()
        value = value.strip().strip("\x1a")
        # A spreadsheet's way to keep leading zeros.
        return value[2:-1] if value[:2] == '="' and value[-1] == '"' else value
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else str(value)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value).removesuffix(" 00:00:00")


def label_key(text: str) -> str:
    """Return what labels share when they differ only in case, spacing or leading zeros."""
    key = " ".join(text.casefold().split())
    if key in MISSING:
        return ""
    key = key.removesuffix(".") or key
    whole = key.removesuffix(".0")
    return (whole.lstrip("0") or "0") if whole.isdigit() else key


def name_key(text: str) -> str:
    """Return a header or name without case, accents, spacing or punctuation."""
    plain = unicodedata.normalize("NFKD", text.casefold().replace("#", "no"))
    return re.sub(r"[\W_]+", "", plain)


def natural_key(text: str) -> tuple[Any, ...]:
    """Sort "Pool 4" before "Pool 13"."""
    parts = re.split(r"([0-9]{1,18})", text.casefold())
    return (tuple(int(part) if i % 2 else part for i, part in enumerate(parts)), text)


def combine(keys: Iterable[NDArray[Any]], rows: int) -> Ints:
    """Number the distinct combinations of integer keys from 0, in order of appearance."""
    combined, possible = np.zeros(rows, np.intp), 1
    for key in keys:
        lowest, highest = (int(key.min()), int(key.max())) if rows else (0, 0)
        if lowest == highest:
            continue
        size = highest - lowest + 1
        if possible * size > np.iinfo(np.intp).max:  # Renumbering is slow, so it waits until now.
            combined, possible = pd.factorize(combined)[0], rows
        combined = combined * size + (key.astype(np.intp) - lowest)
        possible *= size
    return pd.factorize(combined)[0] if possible > 1 else combined


def first_rows(groups: Ints) -> Ints:
    """Return the first row of each group numbered from 0."""
    first = np.zeros(groups.max(initial=-1) + 1, np.intp)
    first[groups[::-1]] = np.arange(len(groups))[::-1]
    return first


def differing(groups: NDArray[Any], values: NDArray[Any]) -> Bools:
    """Return for each group, numbered from 0, whether its values are not all one; NaN aside."""
    size = groups.max(initial=-1) + 1
    known = ~np.isnan(values) if values.dtype.kind == "f" else slice(None)
    groups, values = groups[known], values[known]
    some = np.zeros(size, values.dtype)
    some[groups] = values
    return np.bincount(groups, values != some[groups], minlength=size) > 0


def listed(items: Iterable[object], most: int = 6) -> str:
    """Return a short list for a message."""
    texts = [text if len(text) <= 40 else text[:39] + "…" for text in map(str, items)]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def counted(number: float, noun: str) -> str:
    """Return "1 row" or "2,000 rows"."""
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"
