"""The share of females, tested against one half."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.size_structure import counts_for
from yearclass.estimate.stats.clusters import MIN_SAMPLES
from yearclass.estimate.stats.domain_means import Sampling, domain_means
from yearclass.estimate.stats.regression import t_quantile
from yearclass.estimate.stats.shares import exact_interval

_IS_FEMALE = {"f": 1.0, "female": 1.0, "m": 0.0, "male": 0.0}


@dataclass(frozen=True)
class SexRatio:
    """Females among the sexed fish.

    Attributes
    ----------
    share_female, se, lower, upper, p : allow for the sampling; p tests 1:1.
    p_textbook : the exact binomial test of the two counts.
    """

    females: float
    males: float
    share_female: float
    se: float
    lower: float
    upper: float
    p: float
    p_textbook: float


def sex_ratio(
    sex: ArrayLike, count: ArrayLike | None = None, samples: ArrayLike | None = None
) -> SexRatio:
    """Estimate the share of females and test it against 1:1.

    Parameters
    ----------
    sex : "F", "M", "female" or "male"; anything else is unknown and left out.
    count : fish that each row stands for.
    samples : each row's net or transect, so that fish caught together count for less.

    Returns
    -------
    SexRatio
        The share of females, from 0 to 1, with its 95% interval and the p of 1:1.
    """
    female = as_floats([_IS_FEMALE.get(str(s).strip().lower(), np.nan) for s in np.ravel(sex)])
    count = counts_for(female, count)
    sample = np.full(len(female), None) if samples is None else np.asarray(samples, dtype=object)
    if sample.shape != female.shape:
        raise InputError("Give one sample for each fish.")
    known = np.isfinite(female)
    return share_female(female[known], Sampling.whole(count[known], pd.factorize(sample[known])[0]))


def share_female(female: Floats, sampling: Sampling) -> SexRatio:
    """Estimate the share from records that are 1 for females and 0 for males."""
    from scipy.special import bdtr, stdtr

    females, n = float(sampling.count @ female), float(sampling.count.sum())
    if not sampling.weight.sum():
        raise NotEstimableError("No fish of the catch is recorded as female or male.")
    if (sampling.count % 1).any():
        raise NotEstimableError("A sex ratio needs counts of fish, not rates.")
    exact = min(1.0, 2 * float(bdtr(min(females, n - females), round(n), 0.5)))
    means = domain_means(female, sampling)
    share, effective, p = float(means.mean[0]), n, exact
    # The sampling can only weaken the evidence, so the weakest of these verdicts stands.
    variances = []
    if not np.allclose(sampling.weight, sampling.count):
        variances.append((means.unclustered[0], 1 / means.fish_share[0] - 1))
        p = 0.0
    if np.count_nonzero(sampling.catch.sum(axis=1)) >= MIN_SAMPLES:
        variances.append((means.covariance[0, 0], means.df[0]))
    for variance, df in variances:
        df = max(df, 1)
        worth = max(share * (1 - share) / variance, 1) if variance > 1e-12 else n
        p = max(p, float(2 * stdtr(df, -abs(2 * share - 1) * np.sqrt(worth))))
        # Korn and Graubard's allowance for a variance that rests on few samples.
        effective = min(effective, worth * min(1, t_quantile(max(n - 1, 1)) / t_quantile(df)) ** 2)
    se = float(np.sqrt(share * (1 - share) / effective))
    return SexRatio(females, n - females, share, se, *exact_interval(share, effective), p, exact)
