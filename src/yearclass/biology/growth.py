"""Growth curves: length in mm against age in years."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Values, as_floats


@dataclass(frozen=True)
class GrowthCurve(ABC):
    """A three-parameter curve. Parameters may be arrays, and broadcast against ages.

    Attributes
    ----------
    linf : asymptotic length, mm.
    k : growth coefficient, per year (Gompertz and logistic: g).
    t0 : age at length zero, years (Gompertz and logistic: age at the inflection, ti).
    """

    linf: Values
    k: Values
    t0: Values

    name: ClassVar[str]
    label: ClassVar[str]

    @staticmethod
    @abstractmethod
    def shape(x: Floats) -> Floats:
        """Return length over Linf at ``x = k (age - t0)``."""

    @staticmethod
    @abstractmethod
    def inverse_shape(fraction: Floats) -> Floats:
        """Return the x at which `shape` equals a fraction in [0, 1)."""

    def length_at(self, age: ArrayLike) -> Floats:
        """Return length in mm at an age in years; never below zero."""
        with np.errstate(over="ignore"):
            return self.linf * np.maximum(self.shape(self.k * (as_floats(age) - self.t0)), 0.0)

    def age_at(self, length: ArrayLike) -> Floats:
        """Return the age at a length in mm: infinite from Linf up, and possibly negative."""
        fraction = as_floats(length) / self.linf
        with np.errstate(divide="ignore", invalid="ignore"):
            age = self.t0 + self.inverse_shape(fraction) / self.k
        return np.where(fraction >= 1, np.inf, age)

    def map(self, change: Callable[[Floats], Values]) -> Self:
        """Return the curve with each parameter changed, such as to add an axis or pick draws."""
        return type(self)(*(change(p) for p in np.broadcast_arrays(self.linf, self.k, self.t0)))


class VonBertalanffy(GrowthCurve):
    """L = Linf (1 - exp(-K (t - t0)))."""

    name = "von-bertalanffy"
    label = "von Bertalanffy"

    @staticmethod
    def shape(x: Floats) -> Floats:
        return -np.expm1(-x)

    @staticmethod
    def inverse_shape(fraction: Floats) -> Floats:
        return -np.log1p(-fraction)


class Gompertz(GrowthCurve):
    """L = Linf exp(-exp(-g (t - ti))), with g in `k` and ti in `t0`."""

    name = "gompertz"
    label = "Gompertz"

    @staticmethod
    def shape(x: Floats) -> Floats:
        return np.exp(-np.exp(-x))

    @staticmethod
    def inverse_shape(fraction: Floats) -> Floats:
        return -np.log(-np.log(fraction))


class Logistic(GrowthCurve):
    """L = Linf / (1 + exp(-g (t - ti))), with g in `k` and ti in `t0`."""

    name = "logistic"
    label = "logistic"

    @staticmethod
    def shape(x: Floats) -> Floats:
        return 1 / (1 + np.exp(-x))

    @staticmethod
    def inverse_shape(fraction: Floats) -> Floats:
        return np.log(fraction) - np.log1p(-fraction)


CURVES: dict[str, type[GrowthCurve]] = {
    "von-bertalanffy": VonBertalanffy,
    "gompertz": Gompertz,
    "logistic": Logistic,
}


def weight_at(length: ArrayLike, lw_intercept: Values, lw_slope: Values) -> Floats:
    """Return weight in g at a length in mm, from log10 W = intercept + slope log10 L."""
    return as_floats(10.0**lw_intercept * as_floats(length) ** lw_slope)
