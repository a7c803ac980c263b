"""A closed population, sampled several times while its marks build up."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import special

from yearclass.arrays import Floats
from yearclass.errors import NotEstimableError
from yearclass.estimate.abundance.results import (
    Estimate,
    Interval,
    Misfit,
    divided,
    named,
    poisson_limits,
    profile,
    symmetric,
)
from yearclass.estimate.stats.regression import t_quantile
from yearclass.notes import Note

POISSON_BELOW = 50
"""With fewer recaptures FSA takes the Poisson interval, and otherwise the t interval."""
FEWEST_EXPECTED = 2
"""A sample that should hold fewer marked, or unmarked, fish would inflate chi-square."""
FEW_LOST = 0.1
"""Up to this share of fish that got no mark are deaths. More were let go, and may come again."""


@dataclass(frozen=True)
class Samples:
    """For each sample in order: its fish (n), those with a mark (m), and marks at large (M)."""

    caught: Floats
    recaptured: Floats
    at_large: Floats

    @property
    def known_alive(self) -> float:
        """The most fish known to be there at once: the marks, and a sample's unmarked fish."""
        return float(np.max(self.at_large + self.caught - self.recaptured))

    @property
    def in_hand(self) -> float:
        """How many different fish were handled."""
        first_captures = float(self.at_large[0] + np.sum(self.caught - self.recaptured))
        if first_captures > (1 + FEW_LOST) * self.known_alive:
            return self.known_alive
        return max(first_captures, self.known_alive)


def schnabel(samples: Samples, chapman: bool = False) -> Estimate:
    """Estimate the number of fish as sum(n M) / sum(m); Chapman's form adds 1 to the divisor.

    Returns
    -------
    Estimate : with the Poisson and t intervals among its details.
    """
    exposure = float(samples.caught @ samples.at_large)
    recaptures = float(samples.recaptured.sum())
    _need_recaptures(recaptures)
    divisor = recaptures + chapman
    number, inverse_se = exposure / divisor, math.sqrt(divisor) / exposure
    few, many = poisson_limits(recaptures)
    poisson = exposure / (many + chapman), divided(exposure, few + chapman)
    by_t = _inverted(number, inverse_se, len(samples.caught) - 1)
    details = {"samples": len(samples.caught), "sum_m": recaptures, "sum_nM": exposure}
    return Estimate(
        "schnabel_chapman" if chapman else "schnabel",
        number,
        number**2 * inverse_se,
        poisson if recaptures < POISSON_BELOW else by_t,
        details | named("poisson", poisson) | named("t", by_t),
    )


def schumacher_eschmeyer(samples: Samples) -> Estimate:
    """Estimate the number of fish from the slope of the marked share on the marks at large.

    Returns
    -------
    Estimate : whose interval comes from the scatter about that line.
    """
    taken = samples.caught > 0
    n, m, marks = samples.caught[taken], samples.recaptured[taken], samples.at_large[taken]
    _need_recaptures(m.sum())
    df = len(n) - 2
    if df < 1:
        raise NotEstimableError(Note.problem("few_samples", "It needs three samples with fish."))
    squares, products = float(n @ marks**2), float(m @ marks)
    scatter = max(float(np.sum(m**2 / n)) - products**2 / squares, 0)
    number, inverse_se = squares / products, math.sqrt(scatter / (df * squares))
    interval = _inverted(number, inverse_se, df)
    se = number**2 * inverse_se
    return Estimate("schumacher_eschmeyer", number, se, interval, named("t", interval))


def likelihood_interval(samples: Samples, dispersion: float = 1.0) -> Interval:
    """Return the 95% likelihood interval, for two samples or more.

    Each sample is drawn without replacement, so the interval narrows as more of the population
    is handled, which the binomial and Poisson intervals do not.
    """
    unmarked = samples.caught - samples.recaptured

    def log_likelihood(number: float) -> float:
        no_mark = number - samples.at_large
        ways = special.gammaln(no_mark + 1) - special.gammaln(no_mark - unmarked + 1)
        all_ways = special.gammaln(number + 1) - special.gammaln(number - samples.caught + 1)
        return float(np.sum(ways - all_ways))

    return profile(log_likelihood, samples.in_hand, dispersion)[1]


def misfit(samples: Samples, number: float) -> Misfit:
    """Test whether each sample's recaptures are those that one population size would give."""
    expected, variance = _moments(samples, number)
    used = np.minimum(expected, samples.caught - expected) >= FEWEST_EXPECTED
    used &= variance > 0
    squares = (samples.recaptured - expected)[used] ** 2 / variance[used]
    return Misfit(float(squares.sum()), int(used.sum()) - 1)


def drift(samples: Samples, number: float) -> Misfit:
    """Test for a trend in recaptures against those expected, as when fish arrive or marks go."""
    expected, variance = _moments(samples, number)
    if np.count_nonzero(variance > 0) < 2:
        return Misfit(math.nan, 0)
    order = np.arange(len(expected), dtype=float)
    order -= np.average(order, weights=expected)
    score = order @ (samples.recaptured - expected)
    return Misfit(float(score**2 / (order**2 @ variance)), 1)


def _moments(samples: Samples, number: float) -> tuple[Floats, Floats]:
    """The hypergeometric mean and variance of each sample's recaptures."""
    share = samples.at_large / number
    unsampled = (number - samples.caught) / max(number - 1, 1)
    return samples.caught * share, samples.caught * share * (1 - share) * unsampled


def _inverted(number: float, inverse_se: float, df: int) -> Interval:
    low, high = symmetric(1 / number, inverse_se, t_quantile(max(df, 1)))
    return 1 / high, divided(1, low)


def _need_recaptures(recaptures: float) -> None:
    if not recaptures:
        raise NotEstimableError(Note.problem("no_recaptures", "No marked fish was recaptured."))
