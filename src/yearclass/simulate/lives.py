"""One fish's life, given its own Linf: its length at each age, and its natural mortality."""

import math
from collections.abc import Callable

import numpy as np

from yearclass.arrays import Floats
from yearclass.biology.growth import Gompertz, Logistic, VonBertalanffy
from yearclass.biology.rates import M_HELD_BEFORE_AGE, M_HELD_BELOW_SHARE_OF_LINF
from yearclass.simulate.life_history import LifeHistory
from yearclass.simulate.outcomes import Reals

_LEAST_SHARE_OF_MEAN_LINF = 0.1  # a normal curve has a tail below zero; fish do not
_TINY = 1e-12


def _gompertz_lag(grown: Reals) -> Reals:
    # The series of the exponential integral; 10 terms give 6 digits over the sizes needed.
    short, lag = -np.log(grown), np.zeros_like(grown)
    for n in range(10, 0, -1):
        lag = (lag + 1 / (n * math.factorial(n))) * short
    return lag


class _QuickVonBertalanffy(VonBertalanffy):
    """The same curve without expm1 and log1p, which are five times slower in single precision."""

    @staticmethod
    def shape(x: Floats) -> Floats:
        return 1 - np.exp(-x)

    @staticmethod
    def inverse_shape(fraction: Floats) -> Floats:
        return -np.log(1 - fraction)


_LAGS: dict[str, Callable[[Reals], Reals]] = {
    VonBertalanffy.name: lambda grown: -np.log(grown),
    Gompertz.name: _gompertz_lag,
    Logistic.name: lambda grown: 1 / grown - 1,
}
"""For each curve, K times the integral of (Linf / L - 1) over all ages from L / Linf on."""


class Lives:
    """A life history's numbers with the draws on the last axis, for fish of any Linf.

    Lengths are in mm and ages in years. ``grown`` is a fish's length over its own Linf.
    """

    def __init__(self, life: LifeHistory, precision: type[np.floating] = np.float32) -> None:
        values = {name: v.astype(precision).ravel() for name, v in life.by_name().items()}
        is_usual = isinstance(life.growth, VonBertalanffy)
        self._curve = _QuickVonBertalanffy if is_usual else type(life.growth)
        self.mean_linf, self.k, self._t0 = values["linf"], values["k"], values["t0"]
        self.m, self.max_age = values["m"], values["max_age"]
        self._linf_sd = values["linf_cv"] * self.mean_linf
        self._log_a, self._b = values["lw_intercept"] * math.log(10), values["lw_slope"]
        self.grown_at_last = self.grown(self.max_age)

        by_size = values["m_by_size"]
        self._flat_m, self._m_times_length = self.m * (1 - by_size), self.m * by_size
        self._m_times_length *= values["m_length"]
        self._is_by_size = bool(by_size.any())
        self._held_age = np.maximum(
            self._age_when(np.full_like(self.k, M_HELD_BELOW_SHARE_OF_LINF)), M_HELD_BEFORE_AGE
        )
        self._held_grown = self.grown(self._held_age)
        self._held_lag = _LAGS[self._curve.name](self._held_grown)
        # The formula for M is below 0 for the smallest fish, or else for the largest.
        self._spares_small, self._spares_large = by_size < 0, by_size > 1
        self._is_cut = self._spares_small | self._spares_large
        self._zero_m_length = -self._m_times_length / np.where(self._flat_m == 0, 1, self._flat_m)

    def score_of(self, linf: Reals) -> Reals:
        """Return how many standard deviations a Linf is above the mean."""
        return (linf - self.mean_linf) / np.maximum(self._linf_sd, _TINY)

    def linf_at(self, score: Reals) -> Reals:
        """Return the Linf that is so many standard deviations above the mean."""
        linf = self.mean_linf + score * self._linf_sd
        return np.maximum(linf, _LEAST_SHARE_OF_MEAN_LINF * self.mean_linf)

    def grown(self, age: Reals) -> Reals:
        """Return length over Linf at an age; always above 0."""
        with np.errstate(over="ignore"):
            return np.maximum(self._curve.shape(self.k * (age - self._t0)), _TINY)

    def age_at(self, length: float | Reals, linf: Reals) -> Reals:
        """Return the age at which a fish reaches a length, held from 0 to the maximum age."""
        return np.minimum(np.maximum(self._age_when(length / linf), 0), self.max_age)

    def weight_at(self, length: Reals) -> Reals:
        """Return weight in g."""
        return np.exp(self._log_a + self._b * np.log(length))

    def natural_deaths(self, age: Reals, linf: Reals, grown: Reals) -> Reals:
        """Return the integral of M from age 0 to an age, at which the fish is `grown`."""
        if not self._is_by_size:
            return self.m * age
        deaths = self._uncut_deaths(age, linf, grown)
        if not self._is_cut.any():
            return deaths
        turn = self.age_at(np.abs(self._zero_m_length), linf)
        turn *= turn > self._held_age  # a fish that is past it while M is held, always was
        by_turn = self._uncut_deaths(turn, linf, self.grown(turn))
        since_turn = (age > turn) * (deaths - by_turn)
        until_turn = deaths - since_turn
        return ~self._spares_small * until_turn + ~self._spares_large * since_turn

    def _uncut_deaths(self, age: Reals, linf: Reals, grown: Reals) -> Reals:
        held = np.minimum(age, self._held_age)
        lag = self._held_lag - _LAGS[self._curve.name](np.maximum(grown, self._held_grown))
        years_over_grown = held * (1 / self._held_grown - 1) + age + lag / self.k
        return self._flat_m * age + self._m_times_length / linf * years_over_grown

    def _age_when(self, grown: Reals) -> Reals:
        with np.errstate(divide="ignore"):
            return self._t0 + self._curve.inverse_shape(np.minimum(grown, 1)) / self.k
