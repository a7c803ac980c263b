"""The percentile interval of draws."""

import numpy as np
from numpy.typing import NDArray

from yearclass.arrays import Floats

MIN_USABLE_SHARE = 0.5
"""With fewer usable draws than this share, those that remain give no honest interval."""
_ENDS = np.array([[0.025], [0.975]])


def percentile_interval(draws: NDArray[np.floating], axis: int = 0) -> tuple[Floats, Floats]:
    """Return the 2.5th and 97.5th percentiles along an axis, passing over NaN draws.

    They are interpolated between draws, as NumPy's and R's are by default. A bound is NaN where
    it is infinite, or where under half of the draws are usable.
    """
    ordered = np.sort(np.moveaxis(draws, axis, -1) if draws.ndim > 1 else draws)  # NaN sorts last
    count = ordered.shape[-1]
    rows = ordered.reshape(-1, count)
    usable = np.full(len(rows), count)
    has_gaps = np.isnan(rows[:, -1])
    if has_gaps.any():
        usable[has_gaps] -= np.isnan(rows[has_gaps]).sum(axis=1)

    place = np.maximum(usable - 1, 0) * _ENDS
    neighbours = np.array([np.floor(place), np.ceil(place)], dtype=np.intp)
    below, above = rows[np.arange(len(rows)), neighbours]
    with np.errstate(invalid="ignore"):
        bounds = below + (place % 1) * (above - below)
    bounds[~np.isfinite(bounds) | (usable < MIN_USABLE_SHARE * count)] = np.nan
    lower, upper = bounds.reshape(2, *ordered.shape[:-1])
    return lower, upper
