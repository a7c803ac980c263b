"""Array type names shared by the numerical modules."""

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
