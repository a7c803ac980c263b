"""One argument as an array: nullable types, text and missing-value codes, as a file's are read.

Each reader takes the argument's name, for its messages, and its value.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from yearclass.api.estimators.voice import warn
from yearclass.arrays import Bools, Floats
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.survey.cells import MISSING, name_key
from yearclass.survey.values.measures import LARGEST, is_missing_code
from yearclass.survey.values.sex_and_maturity import MATURITIES
from yearclass.typed_sizes import parse_length

Reader = Callable[[str, Any], Any]
_FEWEST_TO_TELL_NINES = 10  # among fewer values, a real 999 g stands apart from the rest too
_MOST_CODES = 5  # more distinct values past the possible are a column of something else
_NEGATIVE_CODES = (-9, -99, -999, -9999, -99999)
_DECIMALS = 9  # so that 3 x 25.4, which is 76.19999999999999, is on the 76.2 mm boundary


def numbers(name: str, value: Any, from_text: Callable[[str], float] = float) -> Floats:
    """Return a copy as floats, with NaN for every kind of missing value."""
    array = _as_array(name, value)
    if array.dtype.kind in "fiub":
        return array.astype(np.float64)
    found = np.full(array.shape, np.nan)
    for place, cell in np.ndenumerate(array):
        if _is_blank(cell):
            continue
        try:
            if isinstance(cell, np.datetime64 | np.timedelta64):  # these would pass for numbers
                raise TypeError
            found[place] = from_text(cell.strip()) if isinstance(cell, str) else float(cell)
        except (TypeError, ValueError):
            raise InputError(
                Note.problem(
                    "not_a_number",
                    "`{name}` holds '{cell}', which is not a plain number. Replace it, with NaN "
                    "if it is not known.",
                    name=name,
                    cell=str(cell),
                )
            ) from None
    return found


def lengths(name: str, value: Any) -> Floats:
    """Return lengths; text such as "14in" comes back in mm."""
    values = numbers(name, value, _length_from_text)
    return np.round(_without_codes(name, values, "length"), _DECIMALS)


def weights(name: str, value: Any) -> Floats:
    """Return the weights of fish."""
    return _without_codes(name, numbers(name, value), "weight")


def radii(name: str, value: Any) -> Floats:
    """Return radii, in any unit."""
    return _without_codes(name, numbers(name, value), "")


def ages(name: str, value: Any) -> Floats:
    """Return ages in years."""
    return _without_codes(name, numbers(name, value), "age")


def efforts(name: str, value: Any) -> Floats:
    """Return efforts; spans of time come back in hours."""
    array = _as_array(name, value)
    if array.dtype.kind == "m" or any(isinstance(cell, timedelta) for cell in array.flat):
        hours = pd.to_timedelta(array.ravel()) / pd.Timedelta(hours=1)
        array = np.reshape(hours.to_numpy(), array.shape)
    return _without_codes(name, numbers(name, array), "effort")


def amounts(name: str, value: Any) -> Floats:
    """Return counts, or a measure of any kind. Where it can be negative, no value is a code."""
    values = numbers(name, value)
    is_code = np.isin(values, _NEGATIVE_CODES)
    # A measure may well come to -9 by itself; a count cannot, and is refused later.
    is_code &= (values < _NEGATIVE_CODES[0]) & ~((values < 0) & ~is_code).any()
    return _blank(name, values, is_code | np.isinf(values))


def yes_or_no(name: str, value: Any) -> Floats:
    """Return 1, 0 or NaN, from those, from booleans or from words such as "mature" and "no"."""
    flags = numbers(name, value, _flag_from_text)
    return _blank(name, flags, flags < 0)


def marks(name: str, value: Any) -> Bools:
    """Return True or False for each row, none of which may be missing."""
    values = yes_or_no(name, value)
    if not np.isin(values, (0, 1)).all():
        raise InputError(f"`{name}` must be True or False for every fish.")
    return np.asarray(values == 1)


def labels(name: str, value: Any) -> np.ndarray:
    """Return labels, such as groups or samples, with None where there is none."""
    is_plain = isinstance(value, list | tuple)  # NumPy would turn NaN beside text into "nan"
    array = np.array(value if is_plain else _as_array(name, value), dtype=object)
    if array.ndim and array.size and isinstance(array.flat[0], list | tuple):
        raise InputError(f"`{name}` must have one label a row.")
    is_empty = np.vectorize(lambda cell: isinstance(cell, str) and not cell.strip(), otypes=[bool])
    array[pd.isna(array) | is_empty(array)] = None
    return array


def one_length(name: str, value: Any) -> float:
    """Return one length in mm, from a number or text such as "8in"."""
    length = numbers(name, value, _length_from_text)
    if length.size != 1 or not 0 <= length.item() < np.inf:
        raise InputError(f'`{name}` must be one length, such as 200 (mm) or "8in".')
    return round(length.item(), _DECIMALS)


def age_range(name: str, value: Any) -> tuple[int, int | None]:
    """Return the first and last age, from those two or from every age between them."""
    ends = numbers(name, value).ravel()
    if len(ends) > 2 and (np.diff(ends) == 1).all():
        ends = ends[[0, -1]]
    if len(ends) != 2 or not 0 <= ends[0] < np.inf or ends[1] < ends[0]:
        raise InputError(f"`{name}` must be the first and last age, as (2, 6) or (2, None).")
    return int(ends[0]), int(ends[1]) if np.isfinite(ends[1]) else None


def by_year(name: str, value: Any) -> pd.Series:
    """Return a Series of floats, from one that is indexed by year or from a mapping."""
    value = pd.Series(value) if isinstance(value, Mapping) else value
    if isinstance(value, pd.DataFrame) and value.shape[1] == 1:
        value = value.iloc[:, 0]
    if not isinstance(value, pd.Series):
        raise InputError(f"`{name}` must be a pandas Series indexed by birth year.")
    return pd.Series(amounts(name, value), value.index)


def table_by_year(name: str, value: Any) -> pd.DataFrame:
    """Return a DataFrame of floats, from one with a row a year or from a mapping of Series."""
    value = pd.DataFrame(value) if isinstance(value, Mapping) else value
    if not isinstance(value, pd.DataFrame):
        raise InputError(f"`{name}` must be a pandas DataFrame indexed by birth year.")
    return pd.DataFrame(amounts(name, value), value.index, value.columns)


def _as_array(name: str, value: Any) -> np.ndarray:
    if isinstance(value, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(value), np.array(None), value.data.astype(object))
    if isinstance(value, Mapping | set):
        raise InputError(f"`{name}` must be a list, an array or a pandas Series.")
    try:
        return np.asarray(list(value) if isinstance(value, Iterator) else value)
    except ValueError:
        raise InputError(f"The rows of `{name}` differ in length. Pad them with NaN.") from None


def _is_blank(cell: Any) -> bool:
    return cell.strip().lower() in MISSING if isinstance(cell, str) else pd.isna(cell) is True


def _length_from_text(text: str) -> float:
    with suppress(ValueError):
        return float(text)
    return parse_length(text)


def _flag_from_text(text: str) -> float:
    for state, pattern in MATURITIES.items():
        if re.fullmatch(pattern, name_key(text)):
            return float(state == "mature")
    return float(text)


def _without_codes(name: str, values: Floats, quantity: str) -> Floats:
    """Blank what no fish could measure, and the nines that crews write for "not taken"."""
    too_large = values > LARGEST[quantity]
    is_a_measure = len(np.unique(values[too_large])) > _MOST_CODES
    if is_a_measure or too_large.sum() > np.isfinite(values).sum() / 2:
        raise InputError(f"`{name}` reaches {np.nanmax(values):g}. Is it the right column?")
    is_code = too_large | (values < 0 if quantity == "age" else values <= 0)
    if np.isfinite(values).sum() >= _FEWEST_TO_TELL_NINES:
        is_code |= is_missing_code(values, quantity)
    return _blank(name, values, is_code)


def _blank(name: str, values: Floats, is_code: Bools) -> Floats:
    if not is_code.any():
        return values
    warn(
        Note.caution(
            "missing_value_code",
            "`{name}` holds {codes}, taken to mean not known ({n:,} of {total:,} values). Write "
            "NaN for those.",
            name=name,
            codes=[f"{code:g}" for code in np.unique(values[is_code])[:3]],
            n=is_code.sum(),
            total=values.size,
        )
    )
    return np.where(is_code, np.nan, values)
