"""Passes of equal effort through a closed reach, with each catch kept out of it."""

import math
from collections.abc import Callable

import numpy as np
from scipy import special

from yearclass.arrays import Floats
from yearclass.errors import NotEstimableError
from yearclass.estimate.abundance.results import (
    NO_BOUND,
    Estimate,
    Interval,
    Misfit,
    named,
    profile,
    symmetric,
)
from yearclass.notes import Note

FEWEST_EXPECTED = 1
"""Passes that should catch fewer fish would inflate chi-square, so they join the one before."""
_NO_DECLINE = Note.problem("no_decline", "The catches do not decline.")


def declines(catches: Floats) -> bool:
    """Tell whether more of the catch came in the early passes than in the late ones."""
    passes, total, earliness = _sums(catches)
    return earliness > total * (passes - 1) / 2


def zippin(catches: Floats) -> Estimate:
    """Estimate the number of fish by maximum likelihood, as a whole number.

    Returns
    -------
    Estimate : with the chance of capture in one pass, ``p``, among its details.
    """
    k, total, earliness = _sums(catches)
    if earliness <= (total - 1) * (k - 1) / 2 - 1:
        raise NotEstimableError(_NO_DECLINE)

    def excess(number: Floats) -> Floats:
        exposed = k * number - earliness
        return (number + 0.5) * (1 - total / exposed) ** k - (number - total + 0.5)

    return _with_errors("zippin", _least_whole(total, excess), catches)


def carle_strub(catches: Floats) -> Estimate:
    """Estimate the number of fish with a flat prior on the chance of capture.

    It gives a number even where catches rise, so see `declines` first.

    Returns
    -------
    Estimate : with the chance of capture in one pass, ``p``, among its details.
    """
    k, total, earliness = _sums(catches)

    def excess(number: Floats) -> Floats:
        exposed = k * number[:, None] - earliness + np.arange(k)
        product = np.prod((exposed - total + 1) / (exposed + 2), axis=1)
        return (number + 1) / (number - total + 1) * product - 1

    return _with_errors("carle_strub", _least_whole(total, excess), catches)


def seber_two_pass(catches: Floats) -> Estimate:
    """Estimate the number of fish from the first two passes, as c1² / (c1 - c2).

    Returns
    -------
    Estimate : with the chance of capture in one pass, ``p``, among its details.
    """
    first, second = float(catches[0]), float(catches[1])
    if second >= first:
        raise NotEstimableError(
            Note.problem("no_decline", "The second pass caught no fewer than the first.")
        )
    number = first**2 / (first - second)
    se = first * second * math.sqrt(first + second) / (first - second) ** 2
    details = {"p": 1 - second / first, "p_se": math.sqrt(second * (first + second) / first**3)}
    interval = symmetric(number, se)
    return Estimate("seber_two_pass", number, se, interval, details | named("N", interval))


def moran(catches: Floats) -> Estimate:
    """Estimate the number of fish by maximum likelihood, with its likelihood interval.

    Returns
    -------
    Estimate : without a standard error. The upper limit is infinite where the decline is weak.

    References
    ----------
    Schnute (1983), Canadian Journal of Fisheries and Aquatic Sciences 40:2153.
    """
    if not declines(catches):
        raise NotEstimableError(_NO_DECLINE)
    number, interval = profile(_log_likelihood(catches), float(catches.sum()))
    details = {"p": capture_chance(catches, number)} | named("profile", interval)
    return Estimate("moran", number, math.nan, interval, details)


def likelihood_interval(catches: Floats, dispersion: float = 1.0) -> Interval:
    """Return Moran's 95% interval, for catches that vary `dispersion` times more than chance."""
    return profile(_log_likelihood(catches), float(catches.sum()), dispersion)[1]


def capture_chance(catches: Floats, number: float) -> float:
    """Return the likeliest chance of capture in one pass, given the number of fish."""
    passes, total, earliness = _sums(catches)
    return total / (passes * number - earliness)


def expected_catches(catches: Floats, number: float) -> Floats:
    """Return how the total catch would fall over the passes, were all fish as easy to catch."""
    shares = (1 - capture_chance(catches, number)) ** np.arange(len(catches))
    return np.asarray(catches.sum() * shares / shares.sum())


def misfit(catches: Floats, number: float) -> Misfit:
    """Test whether the chance of capture was the same in every pass; it needs three."""
    expected = expected_catches(catches, number)
    starts = np.arange(max(int(np.sum(expected >= FEWEST_EXPECTED)), 1))
    observed, expected = np.add.reduceat(catches, starts), np.add.reduceat(expected, starts)
    return Misfit(float(np.sum((observed - expected) ** 2 / expected)), len(starts) - 2)


def _sums(catches: Floats) -> tuple[int, float, float]:
    """The passes k, the total T, and X: each catch times the passes that followed it."""
    passes = len(catches)
    return passes, float(catches.sum()), float(catches @ np.arange(passes)[::-1])


def _log_likelihood(catches: Floats) -> Callable[[float], float]:
    passes, total, earliness = _sums(catches)

    def log_likelihood(number: float) -> float:
        exposed = passes * number - earliness
        ways = -special.betaln(number - total + 1, total)  # N! / (N - T)!, less a constant
        escapes = special.xlog1py(exposed - total, -total / exposed)
        return float(ways + total * math.log(total / exposed) + escapes)

    return log_likelihood


def _least_whole(total: float, excess: Callable[[Floats], Floats]) -> float:
    """Return the least whole number from the total up at which `excess` is below zero."""
    start, size = total, 256
    while start < NO_BOUND * total and size < 2**23:
        numbers = start + np.arange(size, dtype=float)
        found = np.flatnonzero(excess(numbers) < 0)
        if len(found):
            return float(numbers[found[0]])
        start, size = start + size, 2 * size
    raise NotEstimableError(Note.problem("no_decline", "The catches decline too little."))


def _with_errors(name: str, number: float, catches: Floats) -> Estimate:
    k, p = len(catches), capture_chance(catches, number)
    q = 1 - p
    divisor = (1 - q**k) ** 2 - (p * k) ** 2 * q ** (k - 1)
    se = p_se = math.nan
    if divisor > 0:
        se = math.sqrt(number * (1 - q**k) * q**k / divisor)
    if divisor > 0 and q > 0:
        p_se = math.sqrt((p * q) ** 2 * (1 - q**k) / (number * q * divisor))
    interval = symmetric(number, se)
    return Estimate(name, number, se, interval, {"p": p, "p_se": p_se} | named("N", interval))
