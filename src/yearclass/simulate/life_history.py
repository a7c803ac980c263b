"""What the cohort model needs to know of a population."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Values, as_floats
from yearclass.biology.growth import GrowthCurve, weight_at


@dataclass(frozen=True)
class LifeHistory:
    """Growth, weight and natural death. Each number is a float, or an array with one a draw.

    Attributes
    ----------
    growth : length in mm against age.
    lw_intercept, lw_slope : log10 W (g) = intercept + slope log10 L (mm).
    max_age : the age in years at which a cohort ends.
    m : instantaneous natural mortality, per year.
    """

    growth: GrowthCurve
    lw_intercept: Values
    lw_slope: Values
    max_age: Values
    m: Values

    def parameters(self) -> list[Floats]:
        """Return Linf, K, t0, intercept, slope, maximum age and M, all of one shape."""
        curve = self.growth
        values = (curve.linf, curve.k, curve.t0, self.lw_intercept, self.lw_slope, self.max_age)
        return list(np.broadcast_arrays(*map(as_floats, (*values, self.m))))

    def map(self, change: Callable[[Floats], Values]) -> "LifeHistory":
        """Return a copy with each parameter changed, such as to add an axis or pick draws."""
        return self._with([change(values) for values in self.parameters()])

    def followed_by(self, other: "LifeHistory") -> "LifeHistory":
        """Return these draws and then another's, on one axis. Both must use one kind of curve."""
        pairs = zip(self.parameters(), other.parameters(), strict=True)
        return self._with([np.append(first, second) for first, second in pairs])

    def weight_at(self, length: ArrayLike) -> Floats:
        """Return weight in g at a length in mm."""
        return weight_at(length, self.lw_intercept, self.lw_slope)

    @property
    def longest(self) -> Floats:
        """Length in mm at the maximum age."""
        return self.growth.length_at(self.max_age)

    def _with(self, values: list[Values]) -> "LifeHistory":
        return LifeHistory(type(self.growth)(*values[:3]), *values[3:])
