"""Array types, layouts and safe division, shared by the numerical modules."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Values = float | Floats
"""One value, or one for each draw."""


def as_floats(values: ArrayLike) -> Floats:
    """Return the values as a float array, without a copy where they already are one."""
    return np.asarray(values, dtype=np.float64)


def as_column(values: ArrayLike) -> Floats:
    """Return one value, or one a draw, with shape (draws, 1)."""
    return as_floats(values).reshape(-1, 1)


def by_column(values: ArrayLike, draws: int) -> Floats:
    """Return values of shape (n,) or (draws, n) as the latter, each column contiguous."""
    values = np.atleast_2d(as_floats(values))
    return np.asfortranarray(
        np.broadcast_to(values, (draws, values.shape[1])) if len(values) == 1 else values
    )


def carry_on(values: Sequence[float], size: int) -> Floats:
    """Return the first `size` values, repeating the last where there are too few."""
    return as_floats(values)[np.minimum(np.arange(size), len(values) - 1)]


def ratio(
    top: ArrayLike, bottom: ArrayLike, otherwise: float | None = None, *, tiny: float = 0.0
) -> Floats:
    """Divide without a warning: 0 / 0 is NaN, and anything else over 0 is infinite.

    With `otherwise`, return that wherever the divisor is not above `tiny`.
    """
    bottom = as_floats(bottom)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        quotient = as_floats(top) / bottom
    return quotient if otherwise is None else np.where(bottom > tiny, quotient, otherwise)
