"""Mark fish once, and look for the marks in one later sample."""

import math
from collections.abc import Sequence

from yearclass.errors import NotEstimableError
from yearclass.estimate.abundance.results import (
    Estimate,
    Interval,
    Z,
    divided,
    named,
    poisson_limits,
    symmetric,
)
from yearclass.notes import Note

# FSA's choice of interval: Wilson above this marked share, else normal above this many recaptures.
WILSON_SHARE, NORMAL_RECAPTURES = 0.1, 50


def petersen(marked: float, caught: float, recaptured: float) -> Estimate:
    """Estimate the number of fish as M n / m.

    Parameters
    ----------
    marked : fish marked and released, M.
    caught, recaptured : fish in the second sample, n, and those of them with a mark, m.

    Returns
    -------
    Estimate : with the Wilson and Poisson intervals among its details.
    """
    if not recaptured:
        raise NotEstimableError(Note.problem("no_recaptures", "No marked fish was recaptured."))
    variance = marked**2 * caught * (caught - recaptured) / recaptured**3
    return _estimate("petersen", marked, caught, recaptured, variance, added=0, less=0)


def chapman(marked: float, caught: float, recaptured: float) -> Estimate:
    """Estimate the number of fish as (M + 1)(n + 1) / (m + 1) - 1, which is nearly unbiased.

    The arguments and result are those of `petersen`.
    """
    top = (marked + 1) * (caught + 1) * (marked - recaptured) * (caught - recaptured)
    variance = top / ((recaptured + 1) ** 2 * (recaptured + 2))
    return _estimate("chapman", marked + 1, caught, recaptured, variance, added=1, less=1)


def bailey(marked: float, caught: float, recaptured: float) -> Estimate:
    """Estimate the number of fish as M (n + 1) / (m + 1), for a fish that may be counted twice.

    The arguments and result are those of `petersen`.
    """
    top = marked**2 * (caught + 1) * (caught - recaptured)
    variance = top / ((recaptured + 1) ** 2 * (recaptured + 2))
    return _estimate("bailey", marked, caught, recaptured, variance, added=1, less=0)


def sum_of_classes(classes: Sequence[Estimate]) -> Estimate:
    """Add the Chapman estimates of size classes, and their variances."""
    number = sum(one.number for one in classes)
    se = math.sqrt(sum(one.se**2 for one in classes))
    interval = symmetric(number, se)
    return Estimate("chapman_by_size", number, se, interval, named("normal", interval))


def _estimate(
    name: str,
    marks: float,
    caught: float,
    recaptured: float,
    variance: float,
    added: int,
    less: int,
) -> Estimate:
    """All three are marks / (marked share) - less, with `added` on both sides of the share."""

    def number_at(share: float) -> float:
        return divided(marks, share) - less

    trials = caught + added
    number, se = number_at((recaptured + added) / trials), math.sqrt(variance)
    low_share, high_share = _wilson(recaptured + added, trials)
    few, many = poisson_limits(recaptured)
    wilson = number_at(high_share), number_at(low_share)
    poisson = number_at((many + added) / trials), number_at((few + added) / trials)
    details = {"M": marks - less, "n": caught, "m": recaptured}
    details |= named("wilson", wilson) | named("poisson", poisson)
    interval = poisson
    if added:
        details |= named("normal", symmetric(number, se))
    if recaptured > WILSON_SHARE * caught:
        interval = wilson
    elif recaptured > NORMAL_RECAPTURES:
        interval = symmetric(number, se)
    return Estimate(name, number, se, interval, details)


def _wilson(successes: float, trials: float) -> Interval:
    centre = (successes + Z**2 / 2) / (trials + Z**2)
    half = Z * math.sqrt(successes * (1 - successes / trials) + Z**2 / 4) / (trials + Z**2)
    return centre - half, centre + half
