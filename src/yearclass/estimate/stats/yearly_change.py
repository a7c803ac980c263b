"""Trends and before-and-after changes in a yearly series whose neighbouring years are alike.

A strong year class stays in the catch for years, so a series wanders even when nothing has
changed, and a textbook test finds a trend in it far too often. A few years cannot say how
much of the wandering carries over. So the least-squares change is judged under each of several
plausible correlations, and those judgements are averaged by how well each fits the series.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats

# What carries over from one year to the next is the survivors: this share of the adults.
_SURVIVING = (0.55, 0.7, 0.85)
# A year class grows into a size class over several years, and good years come in runs. Both make
# a series smoother than survival alone would.
_STILL_ENTERING = (0.2, 0.5, 0.65)
# The share of a series' variance that is new each year: sampling error, and the weather.
_NEW_EACH_YEAR = (0.0, 0.05, 0.2, 0.6)
MIN_YEARS = 4
"""Three degrees of freedom go to the level, the change and the correlation."""
_HALVINGS = 24  # of the search for an interval's end, which settles it to seven digits


@dataclass(frozen=True)
class Change:
    """A change in the unit of the series, its 95% interval, and the two-sided p of no change.

    With fewer than `MIN_YEARS` there is only the estimate.
    """

    estimate: Floats
    lower: Floats
    upper: Floats
    p: Floats


def trend(years: ArrayLike, values: ArrayLike) -> Change:
    """Return the least-squares change a year. The last axis of `values` runs over `years`."""
    return _change(as_floats(years), as_floats(years), as_floats(values))


def step(years: ArrayLike, values: ArrayLike, since: float) -> Change:
    """Return the mean of the years from `since` on, less the mean of those before."""
    years = as_floats(years)
    return _change(years, as_floats(years >= since), as_floats(values))


def _change(years: Floats, predictor: Floats, values: Floats) -> Change:
    from scipy.special import stdtr, stdtrit

    centred = predictor - predictor.mean()
    if len(years) < MIN_YEARS:
        estimate = values @ centred / (centred @ centred)
        return Change(estimate, *(estimate * np.nan,) * 3)
    weights, to_residuals, log_volume, spread = _design(
        tuple(years - years[0]), tuple(predictor - predictor[0])
    )
    values = values - values[..., :1]
    estimate, df = values @ weights, len(years) - 2
    squares = np.einsum("...i,kij,...j->...k", values, to_residuals, values)
    is_exact = squares.min(axis=-1) <= 1e-12 * (values**2).sum(axis=-1)
    squares = np.where(is_exact[..., None], 1.0, squares)
    log_fit = -0.5 * (log_volume + df * np.log(squares))  # the restricted likelihood
    trust = np.exp(log_fit - log_fit.max(axis=-1, keepdims=True))
    trust /= trust.sum(axis=-1, keepdims=True)
    se = np.sqrt(spread * squares / df)
    df -= 1  # weighing the correlations uses up one more, which matters in a short series

    def chance_beyond(distance: Floats) -> Floats:
        return as_floats(2 * (trust * stdtr(df, -distance[..., None] / se)).sum(axis=-1))

    near, far = (stdtrit(df, 0.975) * end for end in (se.min(axis=-1), se.max(axis=-1)))
    for _ in range(_HALVINGS):
        middle = (near + far) / 2
        is_short = chance_beyond(middle) > 0.05
        near, far = np.where(is_short, middle, near), np.where(is_short, far, middle)
    # A series with no scatter at all, such as PSD 0 in every year, gives nothing to judge by.
    reach = np.where(is_exact, np.nan, far)
    p = np.where(is_exact, np.nan, chance_beyond(np.abs(estimate)))
    return Change(estimate, estimate - reach, estimate + reach, p)


@lru_cache(maxsize=256)
def _design(
    years: tuple[float, ...], predictor: tuple[float, ...]
) -> tuple[Floats, Floats, Floats, Floats]:
    """Return the weights of the estimate, and for each correlation: the matrix that gives the
    residual sum of squares, its likelihood's constant, and the estimate's relative variance.
    """
    apart = np.abs(np.subtract.outer(years, years))
    correlations = np.array(
        [
            (1 - new) * _carried_twice(surviving, entering, apart) + new * (apart == 0)
            for surviving in _SURVIVING
            for entering in _STILL_ENTERING
            for new in _NEW_EACH_YEAR
        ]
    )
    centred = np.array(predictor) - np.mean(predictor)
    weights = centred / (centred @ centred)
    columns = np.column_stack([np.ones(len(years)), centred])
    inverse = np.linalg.inv(correlations)
    whitened = inverse @ columns
    information = columns.T @ whitened
    to_residuals = inverse - whitened @ np.linalg.solve(information, whitened.transpose(0, 2, 1))
    log_volume = np.linalg.slogdet(correlations)[1] + np.linalg.slogdet(information)[1]
    return weights, to_residuals, log_volume, weights @ correlations @ weights


def _carried_twice(first: float, second: float, apart: Floats) -> Floats:
    """Return the correlation, years apart, of a second-order autoregression with these roots."""
    one, other = first * (1 - second**2), second * (1 - first**2)
    return as_floats((one * first**apart - other * second**apart) / (one - other))
