"""Errors for fish that were caught together, and so are not independent."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_floats
from yearclass.estimate.stats.regression import t_quantile

MIN_SAMPLES = 5
"""With fewer samples than this their spread says too little, and fish count as independent."""
MOSTLY_PLACED = 0.5
"""Where a smaller share of the fish have a sample, the samples say too little about the rest."""


@dataclass(frozen=True)
class Mean:
    """A mean over n fish with its standard error and 95% interval (NaN where there is none)."""

    value: float
    se: float
    lower: float
    upper: float
    n: float
    by_sample: bool = False


def usable_samples(sample: ArrayLike | None) -> Ints | None:
    """Number each fish's sample from 0, or return None where samples cannot be relied on.

    Fish in no sample (-1 or missing) count together as one more.
    """
    if sample is None:
        return None
    import pandas as pd

    sample = np.asarray(sample)
    is_placed = sample >= 0 if sample.dtype.kind == "i" else ~pd.isna(sample)
    numbers, labels = pd.factorize(sample[is_placed])
    if len(labels) < MIN_SAMPLES or is_placed.mean() < MOSTLY_PLACED:
        return None
    codes = np.full(len(sample), len(labels))
    codes[is_placed] = numbers
    return codes


def variance_of_mean(values: Floats, count: Floats, sample: Ints) -> tuple[float, int]:
    """Return the variance of a mean from the spread among samples, and its degrees of freedom."""
    n = count.sum()
    totals = np.bincount(sample, count * (values - count @ values / n))
    shares = np.bincount(sample, count) / n
    # A large sample pulls the mean towards itself, which hides part of its own deviation.
    variance = (totals**2 / np.maximum(1 - shares, 1e-12)).sum() / n**2
    return float(variance), len(totals) - 1


def mean_of_fish(values: ArrayLike, sample: ArrayLike | None = None) -> Mean:
    """Return the mean, with the larger of its errors among fish and among samples."""
    values = as_floats(values)
    n, mean = len(values), float(values.mean())
    variance, df = (values.var(ddof=1) / n if n > 1 else np.nan), n - 1
    codes = usable_samples(sample)
    if codes is not None:
        among, df = variance_of_mean(values, np.ones(n), codes)
        variance = max(variance, among)
    se = float(np.sqrt(variance))
    reach = t_quantile(df) * se
    return Mean(mean, se, mean - reach, mean + reach, n, codes is not None)


def sample_weights(rng: np.random.Generator, samples: int, draws: int) -> Floats:
    """Return bootstrap weights, shaped (draws, samples), each row summing to `samples`.

    Each draw takes a chi-square number of samples rather than all of them. A mean then
    follows Student's t, as it should, where the plain bootstrap is too narrow for a few samples.
    """
    taken = np.maximum(np.rint(rng.chisquare(samples - 1, draws)), 1).astype(np.intp)
    draw = np.repeat(np.arange(draws), taken)
    picks = draw * samples + rng.integers(samples, size=len(draw))
    times = np.bincount(picks, minlength=draws * samples).reshape(draws, samples)
    return times * (samples / taken[:, None])
