"""Length frequency and proportional size distribution."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_floats
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.stats.clusters import Mean, usable_samples, variance_of_mean
from yearclass.estimate.stats.regression import t_quantile


def counts_for(values: Floats, count: ArrayLike | None) -> Floats:
    """Return how many fish each value stands for: one each unless counts are given."""
    if count is None:
        return np.ones(len(values))
    count = as_floats(count)
    if count.shape != values.shape or not (count >= 0).all():
        raise InputError("Give one count or weight, 0 or more, for each fish.")
    return count


def length_bins(length: Floats, bin_width: float) -> Ints:
    """Return each length's bin, counted from 0 mm. A length on a boundary goes in the upper."""
    if not bin_width > 0:
        raise InputError("The bin width must be above 0 mm.")
    return np.floor(length / bin_width + 1e-9).astype(np.intp)


def length_frequency(
    length: ArrayLike, bin_width: float = 10, count: ArrayLike | None = None
) -> pd.DataFrame:
    """Return fish (``n``) by the lower bound of each bin (``length_mm``), empty bins included.

    Returns
    -------
    DataFrame
        A row a bin of `bin_width` mm.
    """
    length = as_floats(length)
    count, measured = counts_for(length, count), length > 0
    if not measured.any():
        raise NotEstimableError("No fish were measured.")
    bins = length_bins(length[measured], bin_width)
    n = np.bincount(bins - bins.min(), count[measured])
    lower_bounds = np.round((bins.min() + np.arange(len(n))) * float(bin_width), 6)
    return pd.DataFrame({"length_mm": lower_bounds, "n": n})


def psd(
    length: ArrayLike,
    stock: float,
    at: float,
    count: ArrayLike | None = None,
    sample: ArrayLike | None = None,
) -> Mean:
    """Return 100 x fish of length `at` or more, over fish of `stock` length or more.

    Parameters
    ----------
    length, stock, at : mm.
    count : fish that each length stands for.
    sample : the sample of each fish. The interval is Wilson's binomial one; with samples, on
        the number of independent fish that would be as precise.

    Returns
    -------
    Mean
        The PSD, from 0 to 100, as `value`, with its SE, 95% interval and the stock-length fish `n`.

    References
    ----------
    Most length categories are those of Gabelhouse (1984); `species_standards` names the source of
    each.
    """
    length = as_floats(length)
    count = counts_for(length, count)
    is_stock = (length >= stock) & (count > 0)
    if not is_stock.any():
        raise NotEstimableError("No fish of stock length were measured.")
    count, large = count[is_stock], as_floats(length[is_stock] >= at)
    n = float(count.sum())
    share = min(float(count @ large / n), 1.0)
    effective, z = n, t_quantile(np.inf)
    codes = usable_samples(None if sample is None else np.asarray(sample)[is_stock])
    if codes is not None and 0 < share < 1:
        variance, df = variance_of_mean(large, count, codes)
        effective, z = n / max(1, n * variance / (share * (1 - share))), t_quantile(df)
    se = np.sqrt(share * (1 - share) / effective)
    pull = z**2 / effective
    centre = (share + pull / 2) / (1 + pull)
    reach = z * np.sqrt(se**2 + pull / (4 * effective)) / (1 + pull)
    lower, upper = np.clip(centre - reach, 0, share), np.clip(centre + reach, share, 1)
    return Mean(
        100 * share, float(100 * se), float(100 * lower), float(100 * upper), n, codes is not None
    )
