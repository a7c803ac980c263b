"""The gate: line a call's arguments up row by row, read them, and check them together."""

import inspect
from collections.abc import Callable, Collection, Mapping
from functools import wraps
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

from yearclass.api.estimators.values import Reader
from yearclass.api.estimators.voice import in_python
from yearclass.errors import InputError, YearclassError
from yearclass.notes import listed

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")


def gated(
    function: Callable[Arguments, Returned],
    rows: Mapping[str, Reader] | None = None,
    *,
    others: Mapping[str, Reader] | None = None,
    tables: Collection[str] = (),
    one_for_all: Collection[str] = (),
    any_shape: bool = False,
    check: Callable[..., Any] | None = None,
) -> Callable[Arguments, Returned]:
    """Return an estimator that takes its input as Python users have it, and refuses what is wrong.

    Parameters
    ----------
    rows : the reader of each argument that has a value for every fish, sample or age.
    others : the reader of each other argument that needs one.
    tables : those of `rows` that have several columns.
    one_for_all : those of `rows` where a single value may stand for every row.
    any_shape : whether the function works value by value, on single values and tables too.
    check : called in place of the function, with the function and then its arguments by name.
    """
    signature = inspect.signature(function)

    @wraps(function)
    def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        given = bound.arguments
        optional = {name for name in given if signature.parameters[name].default is None}
        readers = {
            name: read
            for name, read in {**(rows or {}), **(others or {})}.items()
            if not (name in optional and given[name] is None)
        }
        by_row = [name for name in rows or () if name in readers]
        try:
            given |= _aligned({name: given[name] for name in by_row})
            given |= {name: read(name, given[name]) for name, read in readers.items()}
            arrays = {
                name: _shaped(name, given[name], name in tables, any_shape) for name in by_row
            }
            given |= _of_one_length(arrays, one_for_all, any_shape)
            estimate: Callable[..., Returned] = function
            return check(estimate, **given) if check else estimate(**given)
        except YearclassError as error:
            raise type(error)(in_python(error.note)) from None

    call.__module__ = "yearclass"  # where pickle, and so a pool of workers, will find it
    return call


def _aligned(values: dict[str, Any]) -> dict[str, Any]:
    """Put pandas objects in the order of the one with most rows, by their labels."""
    indexed = {n: v for n, v in values.items() if isinstance(v, pd.Series | pd.DataFrame)}
    if len(indexed) < 2:
        return {}
    leader = max(indexed, key=lambda name: len(indexed[name]))
    order, aligned = indexed[leader].index, {}
    for name, value in indexed.items():
        own = value.index
        if own.equals(order):
            continue
        shared = own.isin(order) if own.nlevels == order.nlevels else np.zeros(len(own), bool)
        if own.is_unique and order.is_unique and shared.all() and not _is_numbered(own, order):
            aligned[name] = value.reindex(order)
        elif shared.any() and not (_is_numbered(own) or _is_numbered(order)):
            raise InputError(
                f"The labels of `{leader}` and `{name}` match only in part, so their rows cannot "
                "be paired. Take both from one table, or pass .to_numpy() to pair them by position."
            )
    return aligned


def _is_numbered(index: pd.Index, longer: pd.Index | None = None) -> bool:
    """Tell whether labels are only 0, 1, 2, ...; and, given another index, fewer than its own."""
    is_shorter = longer is None or len(index) < len(longer)
    return is_shorter and index.equals(pd.RangeIndex(len(index)))


def _shaped(name: str, array: np.ndarray, is_table: bool, any_shape: bool) -> np.ndarray:
    if is_table:
        if array.ndim != 2:
            raise InputError(f"`{name}` must be a table, with rows and columns.")
        return array
    if array.ndim == 2 and array.shape[1] == 1:  # a DataFrame of one column
        return array[:, 0]
    if any_shape:
        return array
    if array.ndim > 1:
        raise InputError(f"`{name}` must be one column, and it has {array.shape[1]}.")
    return np.atleast_1d(array)


def _of_one_length(
    arrays: dict[str, np.ndarray], one_for_all: Collection[str], any_shape: bool
) -> dict[str, np.ndarray]:
    sized = {n: a for n, a in arrays.items() if not (n in one_for_all and a.size == 1)}
    # A row of values, such as the ages 1, 2, 3, may serve every row of a table.
    axis = -1 if any_shape else 0
    sizes = {name: array.shape[axis] if array.ndim else 1 for name, array in sized.items()}
    if len(set(sizes.values())) > 1 or len({a.shape for a in sized.values() if a.ndim > 1}) > 1:
        found = listed([f"`{name}` has {len(np.atleast_1d(a)):,}" for name, a in sized.items()])
        raise InputError(
            f"Each argument needs a value for every row, but {found}. "
            "Use NaN where a value is not known."
        )
    if any_shape:
        return dict(zip(arrays, np.broadcast_arrays(*arrays.values()), strict=True))
    return arrays
