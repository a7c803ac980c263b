"""Weighted straight lines, for many draws at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats


@dataclass(frozen=True)
class Line:
    """A least-squares line, with an entry for each draw; NaN where x does not vary.

    Attributes
    ----------
    x_mean, sxx, total : the weighted mean and sum of squares of x, and the sum of weights.
    """

    intercept: Floats
    slope: Floats
    x_mean: Floats
    sxx: Floats
    total: Floats

    def at(self, x: ArrayLike) -> Floats:
        """Return fitted values, with x on the last axis."""
        return self.intercept[..., None] + self.slope[..., None] * as_floats(x)


def fit_line(x: ArrayLike, y: ArrayLike, weights: ArrayLike = 1.0) -> Line:
    """Fit y on x along the last axis. Leave a point out by giving it weight 0."""
    x, y, w = np.broadcast_arrays(as_floats(x), as_floats(y), as_floats(weights))
    # Sums along a short last axis are several times faster as dot products.
    total = np.einsum("...i->...", w)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        divisor = np.where(total > 0, total, np.nan)
        x_mean, y_mean = _dot(w, x) / divisor, _dot(w, y) / divisor
        dx = x - x_mean[..., None]
        weighted_dx = w * dx
        sxx = _dot(weighted_dx, dx)
        varies = sxx > 1e-20 * total * x_mean**2
        slope = np.where(varies, _dot(weighted_dx, y - y_mean[..., None]) / sxx, np.nan)
    return Line(as_floats(y_mean - slope * x_mean), slope, as_floats(x_mean), sxx, total)


def _dot(first: Floats, second: Floats) -> Floats:
    return np.einsum("...i,...i->...", first, second)


def t_quantile(df: float, probability: float = 0.975) -> float:
    """Return a quantile of Student's t; NaN without degrees of freedom."""
    from scipy.special import stdtrit

    return float(stdtrit(df, probability)) if df > 0 else np.nan
