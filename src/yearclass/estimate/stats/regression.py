"""Weighted straight lines, for many draws at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats, ratio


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
    total = w.sum(-1)
    x_mean, y_mean = ratio((w * x).sum(-1), total, np.nan), ratio((w * y).sum(-1), total, np.nan)
    dx = x - x_mean[..., None]
    weighted_dx = w * dx
    sxx = (weighted_dx * dx).sum(-1)
    varies = sxx > 1e-20 * total * x_mean**2
    slope = ratio(
        (weighted_dx * (y - y_mean[..., None])).sum(-1), np.where(varies, sxx, 0.0), np.nan
    )
    return Line(as_floats(y_mean - slope * x_mean), slope, x_mean, sxx, total)


def t_quantile(df: float, probability: float = 0.975) -> float:
    """Return a quantile of Student's t; NaN without degrees of freedom."""
    from scipy.special import stdtrit

    return float(stdtrit(df, probability)) if df > 0 else np.nan
