"""Means and shares of a stratified random survey."""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, Ints, as_floats
from yearclass.estimate.stats.clusters import Mean
from yearclass.estimate.stats.regression import t_quantile
from yearclass.estimate.stats.shares import exact_interval


@dataclass(frozen=True)
class Strata:
    """Each sample's stratum, numbered from 0 with none unsampled, and each stratum's size."""

    of_sample: Ints
    sizes: Floats

    @property
    def shares(self) -> Floats:
        """Each stratum's share of the total size."""
        return as_floats(self.sizes / self.sizes.sum())

    @property
    def samples(self) -> Ints:
        """The number of samples in each stratum."""
        return np.bincount(self.of_sample, minlength=len(self.sizes))

    def means(self, values: Floats) -> Floats:
        """Return the mean of each stratum's samples."""
        return as_floats(np.bincount(self.of_sample, values) / self.samples)

    def variance(self, values: Floats) -> tuple[float, float]:
        """Return the variance of the stratified mean, and Satterthwaite's degrees of freedom.

        A stratum with one sample is given the largest variance of the others.
        """
        df = self.samples - 1
        if not df.any():
            return np.nan, np.nan
        squares = np.bincount(self.of_sample, (values - self.means(values)[self.of_sample]) ** 2)
        among_samples = squares / np.maximum(df, 1)
        among_samples[df == 0] = among_samples.max()
        parts = self.shares**2 * among_samples / self.samples
        if not parts.any():
            return 0.0, float(df.sum())
        return float(parts.sum()), float(parts.sum() ** 2 / (parts**2 / np.maximum(df, 1)).sum())


def stratified_mean(rates: Floats, strata: Strata) -> Mean:
    """Return the sum over strata of W x the stratum's mean, whose variance sums W^2 s^2 / n.

    As for an unstratified catch rate, the interval is symmetric in logs; ``n`` counts samples.
    """
    mean = float(strata.shares @ strata.means(rates))
    variance, df = strata.variance(rates)
    se = float(np.sqrt(variance))
    factor = float(np.exp(np.arcsinh(t_quantile(df) * se / mean))) if mean and se >= 0 else np.nan
    return Mean(mean, se, mean / factor, mean * factor, len(rates), by_sample=True)


def stratified_percent(part: Floats, whole: Floats, effort: Floats, strata: Strata) -> Mean:
    """Return 100 x the ratio of two stratified catch rates, from each sample's counts.

    The variance is the ratio's first-order one, but never less than if the fish were independent.
    The interval is the binomial one on as many fish as would be so precise; ``n`` counts fish.
    """
    weight = (strata.shares / strata.samples)[strata.of_sample] / effort  # of one fish
    total = float(weight @ whole)
    share = min(float(weight @ part) / total, 1.0)
    effective = total**2 / float(weight**2 @ whole)
    variance, df = strata.variance((part - share * whole) / effort / total)
    widening = 1.0
    if variance > 0 and 0 < share < 1:
        effective = min(effective, share * (1 - share) / variance)
        widening = t_quantile(df) / t_quantile(np.inf)
    lower, upper = exact_interval(share, effective / widening**2)
    se = float(np.sqrt(share * (1 - share) / effective))
    return Mean(100 * share, 100 * se, 100 * lower, 100 * upper, float(whole.sum()), by_sample=True)
