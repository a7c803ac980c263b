"""The catch rate falls as a closed population is fished down."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from yearclass.arrays import Floats
from yearclass.errors import NotEstimableError
from yearclass.estimate.abundance.results import Estimate, Interval, named, symmetric
from yearclass.estimate.stats.regression import t_quantile
from yearclass.notes import Note

FEWEST_PERIODS = 3
"""A line through two points has no scatter to judge it by."""


@dataclass(frozen=True)
class Decline:
    """A least-squares line, y = intercept - q x, with the catchability q above zero."""

    x: Floats
    y: Floats
    intercept: float
    q: float
    sigma: float

    @property
    def squares(self) -> float:
        """The sum of squares of x about its mean."""
        return float(np.sum((self.x - self.x.mean()) ** 2))

    @property
    def q_se(self) -> float:
        """The standard error of q."""
        return self.sigma / math.sqrt(self.squares)

    @property
    def df(self) -> int:
        """The degrees of freedom of the scatter."""
        return len(self.x) - 2

    @property
    def p(self) -> float:
        """The chance of so steep a fall if the catch rate were steady."""
        return float(special.stdtr(self.df, -self.q / self.q_se)) if self.sigma else 0.0

    def se_at(self, x: float) -> float:
        """Return the standard error of the line's height."""
        return self.sigma * math.sqrt(1 / len(self.x) + (x - self.x.mean()) ** 2 / self.squares)


def leslie_line(catch: Floats, effort: Floats, ricker: bool = False) -> Decline:
    """Fit the catch rate to the catch before each period, or with `ricker` up to its middle."""
    return _fit(_accumulated(catch, ricker), catch / effort)


def delury_line(catch: Floats, effort: Floats, ricker: bool = False) -> Decline:
    """Fit the log of the catch rate to the effort so far."""
    if not catch.all():
        raise NotEstimableError(Note.problem("zero_catch", "A catch of zero has no logarithm."))
    return _fit(_accumulated(effort, ricker), np.log(catch / effort))


def leslie(line: Decline) -> Estimate:
    """Estimate the starting number as the catch at which a `leslie_line` would reach zero.

    Returns
    -------
    Estimate : in the unit of the catch, with the catchability ``q`` among its details.
    """
    number = line.intercept / line.q
    return _estimate("leslie", number, line.se_at(number) / line.q, line)


def delury(line: Decline) -> Estimate:
    """Estimate the starting number as the first catch rate of a `delury_line` over q.

    Returns
    -------
    Estimate : in the unit of the catch, with the catchability ``q`` among its details.
    """
    number = math.exp(line.intercept) / line.q
    return _estimate("delury", number, number * line.se_at(1 / line.q), line)


def crossing_interval(line: Decline) -> Interval:
    """Return the catches at which the 95% band of a Leslie line reaches zero (Fieller's limits).

    The upper limit is infinite where the band never falls to zero.
    """
    t, centre, height = t_quantile(line.df), float(line.x.mean()), float(line.y.mean())
    # The limits, measured from the mean x, are the roots of a d² - 2 b d + c.
    a = line.q**2 - (t * line.q_se) ** 2
    b = line.q * height
    c = height**2 - (t * line.sigma) ** 2 / len(line.x)
    root = math.sqrt(max(b**2 - a * c, 0))
    return centre + c / (b + root), centre + (b + root) / a if a > 0 else math.inf


def curvature_p(line: Decline) -> float:
    """Return the p-value of a bend in the line, as when the easiest fish are caught first."""
    df = line.df - 1
    if df < 1 or not line.sigma or len(np.unique(line.x)) < FEWEST_PERIODS:
        return math.nan
    x = (line.x - line.x.mean()) / line.x.std()
    curved = float(np.sum((line.y - np.polyval(np.polyfit(x, line.y, 2), x)) ** 2))
    gain = max(line.sigma**2 * line.df - curved, 0)
    return float(special.fdtrc(1, df, gain * df / curved)) if curved else 0.0


def _accumulated(values: Floats, ricker: bool) -> Floats:
    return np.cumsum(values) - (values / 2 if ricker else values)


def _fit(x: Floats, y: Floats) -> Decline:
    if len(x) < FEWEST_PERIODS:
        raise NotEstimableError(Note.problem("few_periods", "It needs three periods or more."))
    centred = x - x.mean()
    q = -float(centred @ y / (centred @ centred)) if centred.any() and np.ptp(y) else 0.0
    if q <= 0:
        raise NotEstimableError(Note.problem("no_decline", "The catch rate does not decline."))
    intercept = float(y.mean() + q * x.mean())
    sigma = math.sqrt(np.sum((y - intercept + q * x) ** 2) / (len(x) - 2))
    return Decline(x, y, intercept, q, sigma)


def _estimate(name: str, number: float, se: float, line: Decline) -> Estimate:
    t = t_quantile(line.df)
    interval = symmetric(number, se, t)
    explained = 1 - line.sigma**2 * line.df / float(np.sum((line.y - line.y.mean()) ** 2))
    details = {"q": line.q, "q_se": line.q_se, "r_squared": explained}
    details |= named("N", interval) | named("q", symmetric(line.q, line.q_se, t))
    return Estimate(name, number, se, interval, details)
