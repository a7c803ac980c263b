"""How many recruits each year brings."""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, as_floats
from yearclass.errors import InputError


@dataclass(frozen=True)
class Recruitment:
    """A pattern of recruitment, as multiples of a base number of recruits.

    Attributes
    ----------
    kind : ``fixed``, ``uniform``, ``normal`` (never below 0), ``lognormal``, ``strong-every``,
        ``strong-random``, ``series``, ``beverton-holt`` or ``ricker``. With the last two, the
        base is the recruitment of an unfished stock.
    cv : of the three distributions, and of lognormal scatter about the two curves.
    strong_every, strong_size : years between strong year classes, and their size.
    series : the multiples for year 1, 2, ..., repeated as needed; earlier years get their mean.
    reproductive_rate : maximum lifetime reproductive rate, for the two curves.
    """

    kind: str = "fixed"
    cv: float = 0.0
    strong_every: int = 5
    strong_size: float = 2.0
    series: tuple[float, ...] = ()
    reproductive_rate: float = 1.0

    def strengths(self, rng: np.random.Generator, replicates: int, years: range) -> Floats:
        """Return year-class strengths of shape (replicates, years). Year 1 follows the change."""
        year, shape = np.array(years), (replicates, len(years))
        match self.kind:
            case "fixed":
                return np.ones(shape)
            case "uniform":
                return 1 + self.cv * np.sqrt(3) * rng.uniform(-1, 1, shape)
            case "normal":
                return np.maximum(rng.normal(1, self.cv, shape), 0.0)
            case "lognormal" | "beverton-holt" | "ricker":
                variance = np.log1p(self.cv**2)
                return rng.lognormal(-variance / 2, np.sqrt(variance), shape)
            case "strong-every":
                return np.where(year % self.strong_every, np.ones(shape), self.strong_size)
            case "strong-random":
                return np.where(rng.random(shape) < 1 / self.strong_every, self.strong_size, 1.0)
            case "series":
                series = as_floats(self.series)
                given = series[(year - 1) % len(series)]
                return np.where(year > 0, given, np.full(shape, series.mean()))
        raise InputError(f"'{self.kind}' is not a kind of recruitment.")

    def from_eggs(self, eggs: Floats) -> Floats:
        """Return expected recruitment from a year's eggs, both relative to an unfished stock."""
        rate = self.reproductive_rate
        if self.kind == "beverton-holt":
            return rate * eggs / (1 + (rate - 1) * eggs)
        return eggs * rate ** (1 - eggs) if self.kind == "ricker" else np.ones_like(eggs)

    def at_equilibrium(self, spr: Floats) -> Floats:
        """Return the recruitment that replaces itself at an SPR; 0 where the stock collapses."""
        if self.kind not in ("beverton-holt", "ricker"):
            return np.ones_like(spr)
        rate = self.reproductive_rate
        spr = np.maximum(spr, 1 / rate)
        if self.kind == "ricker":
            return np.maximum(np.log(rate * spr), 0.0) / (spr * np.log(rate))
        return np.maximum(rate * spr - 1, 0.0) / ((rate - 1) * spr)
