"""Catch per unit of effort."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import as_floats
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.stats.regression import t_quantile

TARGET_RELATIVE_SE = 0.25  # the usual aim of a standard survey


@dataclass(frozen=True)
class CatchRate:
    """Fish per unit of effort.

    Attributes
    ----------
    cpue, se, lower, upper : the mean over samples, with its SE and 95% interval.
    pooled : total catch over total effort.
    n, samples, samples_with_none : fish, samples and empty samples behind it.
    samples_left_out : samples with no effort recorded.
    samples_needed : how many would give a relative SE of 25%.
    """

    cpue: float
    se: float
    lower: float
    upper: float
    pooled: float
    n: float
    samples: int
    samples_with_none: int
    samples_left_out: int
    samples_needed: float


def cpue(catch: ArrayLike, effort: ArrayLike) -> CatchRate:
    """Return the catch rate of one gear.

    Parameters
    ----------
    catch : fish in each sample, including the samples with none.
    effort : effort of each sample, in any one unit; samples without it are left out.

    Returns
    -------
    CatchRate
        Fish per unit of effort: the mean over samples with its SE and 95% interval, and pooled.
    """
    catch, effort = np.broadcast_arrays(np.atleast_1d(as_floats(catch)), as_floats(effort))
    if not (catch >= 0).all():
        raise InputError("Each sample's catch must be 0 or more; write 0 for an empty sample.")
    known = effort > 0
    if not known.any():
        raise NotEstimableError("No sample has its effort recorded.")
    catch, effort = catch[known], effort[known]
    rates, samples = catch / effort, len(catch)
    mean = float(rates.mean())
    sd = float(rates.std(ddof=1)) if samples > 1 else np.nan
    se = sd / math.sqrt(samples)
    cv = sd / mean if mean > 0 else np.nan
    # Catches are skewed and never negative, so the interval is symmetric in logs. Few samples
    # would make that absurdly wide at the top, so it is matched to the t interval's width there.
    reach = t_quantile(samples - 1) * cv / math.sqrt(samples)
    factor = math.exp(math.asinh(reach))
    return CatchRate(
        cpue=mean,
        se=se,
        lower=mean / factor,
        upper=mean * factor,
        pooled=float(catch.sum() / effort.sum()),
        n=float(catch.sum()),
        samples=samples,
        samples_with_none=int((catch == 0).sum()),
        samples_left_out=int((~known).sum()),
        samples_needed=float(np.maximum(np.ceil((cv / TARGET_RELATIVE_SE) ** 2), 2)),
    )
