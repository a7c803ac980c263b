"""How well readers, or structures, agree on the ages of the same fish."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.stats.clusters import mean_of_fish
from yearclass.estimate.stats.shares import exact_interval

EVANS_HOENIG = "Evans-Hoenig"
"""The test of symmetry by which a report calls a reader biased."""


@dataclass(frozen=True)
class ReaderPrecision:
    """Agreement among readings, as means over the fish.

    Attributes
    ----------
    n : fish with every reading.
    left_out : fish with some readings but not all, which would make the measures unlike.
    percent_agreement : share, on 100, on which all readings agree.
    asd, aad : standard deviation and absolute deviation of a fish's readings, years.
    acv, ape : the same over the fish's mean age, on 100.
    intervals : the 95% interval of each of those five.
    """

    n: int
    left_out: int
    percent_agreement: float
    asd: float
    aad: float
    acv: float
    ape: float
    intervals: dict[str, tuple[float, float]]


def reader_precision(readings: ArrayLike) -> ReaderPrecision:
    """Measure agreement among two or more readings of each fish.

    Parameters
    ----------
    readings : ages in years, a row a fish and a column a reader or structure; NaN where unread.

    Returns
    -------
    ReaderPrecision
        Percent agreement, ASD and AAD (years), and ACV and APE (percent), with 95% intervals.

    References
    ----------
    Checked against the same measures in the R package FSA 0.10.0.
    """
    ages = _checked(readings)
    read = np.isfinite(ages).any(axis=1).sum()
    ages = ages[np.isfinite(ages).all(axis=1)]
    if not len(ages) or ages.shape[1] < 2:
        raise NotEstimableError(
            "Precision needs two readings or more, and fish that have them all."
        )
    mean, sd = ages.mean(axis=1), ages.std(axis=1, ddof=1)
    deviation = np.abs(ages - mean[:, None]).mean(axis=1)
    # A fish aged 0 by all readers has no error.
    per_cent = 100 / np.where(mean > 0, mean, np.inf)
    per_fish = {"asd": sd, "aad": deviation, "acv": sd * per_cent, "ape": deviation * per_cent}
    means, intervals = {}, {}
    for name, values in per_fish.items():
        found = mean_of_fish(values)
        means[name], intervals[name] = found.value, (float(np.maximum(found.lower, 0)), found.upper)

    agreed = float(np.mean(np.ptp(ages, axis=1) == 0))
    lower, upper = exact_interval(agreed, len(ages))
    intervals["percent_agreement"] = (100 * lower, 100 * upper)
    return ReaderPrecision(
        len(ages), int(read) - len(ages), 100 * agreed, **means, intervals=intervals
    )


def symmetry_tests(first: ArrayLike, second: ArrayLike) -> pd.DataFrame:
    """Test whether one of two readings is systematically the older.

    McNemar's test (no continuity correction) pools all disagreements, Evans and Hoenig's pools
    those of the same size, and Bowker's keeps every pair of ages apart.

    Parameters
    ----------
    first, second : ages of the same fish, years; NaN where unread.

    Returns
    -------
    A row a test: ``test``, ``chi2``, ``df``, ``p``.

    References
    ----------
    Checked against the McNemar, Evans-Hoenig and Bowker tests in the R package FSA 0.10.0.
    """
    from scipy.special import chdtrc

    first, second = _paired(first, second)
    differ = first != second
    if not differ.any():
        raise NotEstimableError("The two readings agree on every fish, so there is no bias.")
    younger, gap = np.minimum(first, second)[differ], np.abs(second - first)[differ]
    side = np.sign(second - first)[differ]
    pools = {"McNemar": 0 * gap, EVANS_HOENIG: gap, "Bowker": younger + 1j * gap}
    rows = []
    for test, pool in pools.items():
        _, cell, size = np.unique(pool, return_inverse=True, return_counts=True)
        chi2 = float(np.sum(np.bincount(cell, side) ** 2 / size))
        rows.append((test, chi2, len(size), float(chdtrc(len(size), chi2))))
    return pd.DataFrame(rows, columns=["test", "chi2", "df", "p"])


def age_bias(reference: ArrayLike, other: ArrayLike) -> pd.DataFrame:
    """Return what an age-bias plot shows: the other reading's mean at each reference age.

    Parameters
    ----------
    reference, other : ages of the same fish, years; NaN where unread.

    Returns
    -------
    A row an age: ``reference_age``, ``n``, ``mean_age`` and, from three fish, its 95% interval.
    """
    reference, other = _paired(reference, other)
    rows = []
    for age in np.unique(reference):
        mean = mean_of_fish(other[reference == age])
        bounds = (mean.lower, mean.upper) if mean.n > 2 else (np.nan, np.nan)
        rows.append((age, mean.n, mean.value, *bounds))
    columns = ["reference_age", "n", "mean_age", "mean_age_lower", "mean_age_upper"]
    return pd.DataFrame(rows, columns=columns)


def consensus_age(readings: ArrayLike) -> Floats:
    """Return each fish's median reading; of two middle readings, that of the earlier column."""
    ages = _checked(readings)
    read = np.isfinite(ages).any(axis=1)
    distance = np.abs(ages[read] - np.nanmedian(ages[read], axis=1, keepdims=True))
    consensus = np.full(len(ages), np.nan)
    consensus[read] = ages[read, np.argmin(np.nan_to_num(distance, nan=np.inf), axis=1)]
    return consensus


def _checked(readings: ArrayLike) -> Floats:
    try:
        ages = as_floats(readings)
    except (TypeError, ValueError):
        raise InputError("Readings must be ages in years, the same number for each fish.") from None
    if ages.ndim != 2:
        raise InputError("Readings need a row for each fish and a column for each reader.")
    if (ages < 0).any() or np.isinf(ages).any():
        raise InputError("An age cannot be negative or infinite. Leave an unread age empty.")
    return ages


def _paired(first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats]:
    ages = _checked([first, second])  # type: ignore[arg-type]
    ages = ages[:, np.isfinite(ages).all(axis=0)]
    if not ages.size:
        raise NotEstimableError("No fish has both readings of its age.")
    return ages[0], ages[1]
