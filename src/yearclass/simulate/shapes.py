"""Array shapes that the cohort model works in."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats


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


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """Divide without a warning: 0 / 0 is NaN, and anything else over 0 is infinite."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return as_floats(top) / as_floats(bottom)
