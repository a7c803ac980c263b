"""What every estimator of abundance returns, and the intervals that several share."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from scipy import optimize, special

Z = float(special.ndtri(0.975))
PROFILE_DROP = Z**2 / 2
"""How far the log likelihood falls at the limits of a 95% interval."""
NO_BOUND = 1e5
"""Times the fish in hand. A likelihood that has not fallen by then never does."""
Interval = tuple[float, float]


@dataclass(frozen=True)
class Estimate:
    """One estimator's number of fish, as its formula gives it.

    Attributes
    ----------
    interval : the textbook 95% interval, which may reach below the fish in hand.
    details : its other quantities by name, such as the chance of capture.
    """

    estimator: str
    number: float
    se: float
    interval: Interval
    details: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Misfit:
    """Pearson's chi-square of the counts against those that a model expects."""

    chi_square: float
    df: int

    @property
    def p(self) -> float:
        """The chance of so poor a fit if the model holds; NaN where it cannot be tested."""
        return float(special.chdtrc(self.df, self.chi_square)) if self.df > 0 else math.nan


def named(prefix: str, interval: Interval) -> dict[str, float]:
    """Return an interval as two details."""
    return {f"{prefix}_lower": interval[0], f"{prefix}_upper": interval[1]}


def symmetric(value: float, se: float, quantile: float = Z) -> Interval:
    """Return a value less and plus a multiple of its standard error."""
    return value - quantile * se, value + quantile * se


def divided(top: float, bottom: float) -> float:
    """Return a ratio that is infinite where the divisor is not above zero."""
    return top / bottom if bottom > 0 else math.inf


def poisson_limits(count: float) -> Interval:
    """Return the exact 95% limits of the mean of a Poisson count."""
    lower = special.gammaincinv(count, 0.025) if count else 0.0
    return float(lower), float(special.gammaincinv(count + 1, 0.975))


def unseen_interval(number: float, se: float, in_hand: float) -> Interval:
    """Return a 95% interval that takes the fish never caught to be log-normal."""
    unseen = number - in_hand
    if unseen <= 0:
        return in_hand, in_hand + Z * se
    factor = math.exp(Z * math.sqrt(math.log1p((se / unseen) ** 2)))
    return in_hand + unseen / factor, in_hand + unseen * factor


def profile(
    log_likelihood: Callable[[float], float], least: float, dispersion: float = 1.0
) -> tuple[float, Interval]:
    """Return the likeliest number of fish from `least` up, and its 95% likelihood interval.

    `dispersion` is how many times more the counts vary than the likelihood allows.
    The upper limit is infinite where the data set none.
    """

    def height(log_unseen: float) -> float:
        return log_likelihood(least + math.expm1(log_unseen))

    far = math.log(NO_BOUND * least)
    search = optimize.minimize_scalar(
        lambda x: -height(x), bounds=(0, far), method="bounded", options={"xatol": 1e-10}
    )
    best = float(search.x) if height(search.x) > height(0) else 0.0
    level = height(best) - PROFILE_DROP * dispersion

    def limit(end: float, otherwise: float) -> float:
        if height(end) >= level:
            return otherwise
        return least + math.expm1(optimize.brentq(lambda x: height(x) - level, best, end))

    return least + math.expm1(best), (limit(0, least), limit(far, math.inf))
