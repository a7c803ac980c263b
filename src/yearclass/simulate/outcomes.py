"""What becomes of a cohort, and what every way of working that out has in common."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from yearclass.arrays import Floats, ratio
from yearclass.biology.rates import conditional
from yearclass.simulate.fishery import Fate

NEGLIGIBLE_RATE = 1e-30
"""Stands in for a rate of 0 where a ratio is wanted in the limit."""

Reals = NDArray[np.floating]
"""An array of single or double precision."""

_CACHE_ELEMENTS = 50_000  # as many as stay in a processor's cache


@dataclass(frozen=True)
class Outcomes:
    """What becomes of a cohort. Each array has shape (cf,), or (draws, cf) with draws.

    Attributes
    ----------
    exploitation : u, the share of legal fish harvested in a year.
    yield_kg, n_harvested : the legal harvest.
    mean_length_mm, mean_weight_g : of the fish harvested. At cf 0, their limit under ever lighter
        fishing; NaN where no fish is ever legal.
    n_illegal, n_died_released, n_died_naturally, n_survivors : the rest of the recruits.
        Survivors are alive at the maximum age.
    biomass_kg : standing weight of all ages, averaged over a year, with that many recruits yearly.
    psd_q : PSD of the standing population, on 100; NaN without `psd_lengths` or stock-length fish.
    spr : spawning potential ratio; NaN where an unfished cohort lays no eggs.
    n_at : the number that reach each counted length.
    """

    exploitation: Floats
    yield_kg: Floats
    n_harvested: Floats
    mean_length_mm: Floats
    mean_weight_g: Floats
    n_illegal: Floats
    n_died_released: Floats
    n_died_naturally: Floats
    n_survivors: Floats
    biomass_kg: Floats
    psd_q: Floats
    spr: Floats
    n_at: dict[float, Floats]


class Fished(ABC):
    """A cohort at given fishing rates. Each outcome has shape (draws, rates).

    None is worked out until it is asked for. See `Outcomes` for what each means.
    """

    def __init__(self, f: Floats, m: Floats, fate: Fate) -> None:
        self._f, self._m, self._fate = f, m, fate
        self._zero = np.zeros_like(f)

    @property
    @abstractmethod
    def yield_kg(self) -> Floats:
        """Weight of the legal harvest."""

    @property
    @abstractmethod
    def yield_slope(self) -> Floats:
        """The derivative of yield (kg) with respect to F; negative in growth overfishing."""

    @property
    @abstractmethod
    def n_harvested(self) -> Floats:
        """Number harvested legally."""

    @property
    @abstractmethod
    def biomass_kg(self) -> Floats:
        """Standing weight of all ages."""

    @property
    @abstractmethod
    def spr(self) -> Floats:
        """The spawning potential ratio."""

    @abstractmethod
    def n_at(self, length: float) -> Floats:
        """Return the number that reach a length in mm by the maximum age."""

    @abstractmethod
    def standing_from(self, length: float) -> Floats:
        """Return the standing number of a length in mm or more: the integral of N over age."""

    @abstractmethod
    def mean_size(self) -> tuple[Floats, Floats]:
        """Return the mean length (mm) and weight (g) of the fish harvested."""

    @abstractmethod
    def other_fates(self) -> dict[str, Floats]:
        """Return ``n_illegal``, ``n_died_released``, ``n_died_naturally`` and ``n_survivors``."""

    @property
    def exploitation(self) -> Floats:
        """The share of legal fish harvested in a year."""
        z = np.maximum(self._m + self._fate.killed * self._f, NEGLIGIBLE_RATE)
        return self._fate.harvested * self._f * conditional(z) / z

    def psd(self, lengths: tuple[float, float] | None) -> Floats:
        """Return PSD on 100, from stock length and a longer one in mm."""
        if lengths is None:
            return self._zero + np.nan
        return 100 * ratio(self.standing_from(lengths[1]), self.standing_from(lengths[0]))

    def outcomes(
        self, count_at: Sequence[float] = (), psd_lengths: tuple[float, float] | None = None
    ) -> Outcomes:
        """Return every outcome, given the lengths in mm to count at and those of PSD."""
        mean_length, mean_weight = self.mean_size()
        return Outcomes(
            exploitation=self.exploitation,
            yield_kg=self.yield_kg,
            n_harvested=self.n_harvested,
            mean_length_mm=mean_length,
            mean_weight_g=mean_weight,
            biomass_kg=self.biomass_kg,
            psd_q=self.psd(psd_lengths),
            spr=self.spr,
            n_at={length: self.n_at(length) for length in count_at},
            **self.other_fates(),
        )


class Regulated(Protocol):
    """A cohort under a regulation, ready for any fishing rate."""

    def fished(self, f: ArrayLike, recruits: float = 1.0) -> Fished:
        """Apply instantaneous rates of catch, per year, of shape (C,) or (draws, C)."""
        ...


def decayed_sums(rates: Floats, times: Reals, weights: Reals) -> Floats:
    """Return sum over j of weights[k, j, d] exp(-rates[d, c] times[d, j]), with shape (k, d, c).

    The work is done at the precision of `weights`.
    """
    draws = max(len(rates), len(times), weights.shape[2])
    falls = (-rates.T).astype(weights.dtype, copy=False)
    sums = np.empty((len(weights), len(falls), draws), weights.dtype)
    block = max(1, _CACHE_ELEMENTS // (draws * times.shape[1]))
    scratch = np.empty((min(block, len(falls)), times.shape[1], draws), weights.dtype)
    for first in range(0, len(falls), block):
        part = slice(first, first + block)
        decay = scratch[: len(falls[part])]
        np.multiply(falls[part, None], times.T, out=decay)
        np.einsum("kjd,cjd->kcd", weights, np.exp(decay, out=decay), out=sums[:, part])
    return sums.astype(np.float64, copy=False).transpose(0, 2, 1)
