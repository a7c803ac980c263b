"""What the cohort model needs to know of a population."""

from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, fields

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Bools, Floats, Ints, Values, as_floats
from yearclass.biology.growth import GrowthCurve, weight_at

_OF_THE_CURVE = ("linf", "k", "t0")


@dataclass(frozen=True)
class LifeHistory:
    """Growth, weight and natural death. Each number is a float, or an array with one a draw.

    Attributes
    ----------
    growth : length in mm against age, for a fish of the mean Linf.
    lw_intercept, lw_slope : log10 W (g) = intercept + slope log10 L (mm).
    max_age : the age in years at which a cohort ends.
    m : instantaneous natural mortality, per year; where it depends on size, that at `m_length`.
    linf_cv : each fish keeps its own Linf for life, normal about ``growth.linf`` with this
        coefficient of variation. All share K and t0.
    m_by_size, m_length : M at a length L in mm is
        ``m * (1 - m_by_size + m_by_size * m_length / L)``, and never below 0. Before age 1 a fish
        dies at the rate that it will have at age 1, and L counts as at least a quarter of its Linf.
    """

    growth: GrowthCurve
    lw_intercept: Values
    lw_slope: Values
    max_age: Values
    m: Values
    _: KW_ONLY
    linf_cv: Values = 0.0
    m_by_size: Values = 0.0
    m_length: Values = 0.0

    def by_name(self) -> dict[str, Floats]:
        """Return every number, all of one shape: ``linf``, ``k``, ``t0`` and the other fields."""
        values = {name: getattr(self.growth, name) for name in _OF_THE_CURVE}
        values |= {name: getattr(self, name) for name in _OWN}
        arrays = [as_floats(value) for value in values.values()]
        if len({array.shape for array in arrays}) > 1:
            arrays = list(np.broadcast_arrays(*arrays))
        return dict(zip(values, arrays, strict=True))

    def parameters(self) -> list[Floats]:
        """Return Linf, K, t0, intercept, slope, maximum age and M, all of one shape."""
        values = self.by_name()
        return [values[n] for n in (*_OF_THE_CURVE, "lw_intercept", "lw_slope", "max_age", "m")]

    def map(self, change: Callable[[Floats], Values]) -> "LifeHistory":
        """Return a copy with each parameter changed, such as to add an axis or pick draws."""
        return self._from_names({name: change(values) for name, values in self.by_name().items()})

    def pick(self, draws: Ints) -> "LifeHistory":
        """Return some of the draws, which may repeat."""
        return self.map(lambda values: values.ravel()[draws])

    def followed_by(self, other: "LifeHistory") -> "LifeHistory":
        """Return these draws and then another's, on one axis. Both must use one kind of curve."""
        first, second = self.by_name(), other.by_name()
        return self._from_names({name: np.append(first[name], second[name]) for name in first})

    def is_possible(self) -> Bools:
        """Return, for each draw, whether a fish could live by these numbers."""
        values = self.by_name()
        possible = np.isfinite(list(values.values())).all(axis=0)
        for name in ("linf", "k", "max_age"):
            possible &= values[name] > 0
        for name in ("m", "linf_cv", "m_length"):
            possible &= values[name] >= 0
        return possible & ((values["m_by_size"] == 0) | (values["m_length"] > 0))

    def weight_at(self, length: ArrayLike) -> Floats:
        """Return weight in g at a length in mm."""
        return weight_at(length, self.lw_intercept, self.lw_slope)

    @property
    def longest(self) -> Floats:
        """Length in mm at the maximum age, of a fish of the mean Linf."""
        return self.growth.length_at(self.max_age)

    @property
    def is_varied(self) -> bool:
        """Whether, in any draw, fish differ in Linf or M follows length."""
        return bool(np.any(self.linf_cv) or np.any(self.m_by_size))

    def _from_names(self, values: Mapping[str, Values]) -> "LifeHistory":
        growth = type(self.growth)(**{name: values[name] for name in _OF_THE_CURVE})
        return LifeHistory(growth, **{name: values[name] for name in _OWN})


_OWN = tuple(field.name for field in fields(LifeHistory) if field.name != "growth")
