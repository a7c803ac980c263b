"""Maturity as a logistic function of length."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate import sufficiency
from yearclass.notes import Millimetres, Note

_MOST_STEPS = 100  # a curve that is nearly a step takes about twenty
_LEAST_SLOPE_IN_SE = 1.96  # a rise with length that is clear at the 5% level
_VAGUE_L50_SHARE = 1 / 8  # of the range of lengths; such an SE gives an interval of half of it


@dataclass(frozen=True)
class MaturityFit:
    """P(mature) = 1 / (1 + exp(-slope (L - l50))).

    Attributes
    ----------
    l50, l50_se : length at which half are mature, in the unit of the lengths.
    slope, slope_se : per unit of length.
    correlation : between the two estimates.
    n : fish fitted.
    """

    l50: float
    l50_se: float
    slope: float
    slope_se: float
    correlation: float
    n: int

    def draw(self, rng: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        """Return joint draws of l50 and the slope. The slope is lognormal, to stay above 0."""
        first, second = rng.standard_normal((2, size))
        second = self.correlation * first + np.sqrt(1 - self.correlation**2) * second
        slope = self.slope * np.exp(second * self.slope_se / self.slope)
        return self.l50 + self.l50_se * first, slope


def fit_maturity(
    length: ArrayLike, mature: ArrayLike, count: ArrayLike | None = None
) -> MaturityFit:
    """Fit maturity to length by logistic regression.

    Parameters
    ----------
    length : mm.
    mature : 1 or 0. Fish with NaN here or in `length` are left out.
    count : how many fish each row stands for; 1 by default.

    Returns
    -------
    MaturityFit
        `l50` (mm), at which half are mature, and the `slope` (per mm), with their SEs.

    Raises
    ------
    NotEstimableError : too few fish, no overlap in length between immature and mature fish, no
        clear rise of maturity with length, or an L50 outside the lengths examined.
    """
    length, mature = as_floats(length), as_floats(mature)
    count = np.ones_like(length) if count is None else as_floats(count)
    if not length.shape == mature.shape == count.shape:
        raise InputError("length, mature and count must have one value for each fish.")
    known = (length > 0) & ~np.isnan(mature) & (count > 0)
    length, mature, count = length[known], mature[known], count[known]
    if not np.isin(mature, (0, 1)).all():
        raise InputError("Maturity must be 1 (mature) or 0 (immature).")
    _require_overlap(length, mature, count)

    centre = np.average(length, weights=count)
    (intercept, slope), of_line = _logistic_regression(length - centre, mature, count)
    if not slope > 0:
        raise NotEstimableError("Longer fish are not more often mature, so no curve was fitted.")
    to_l50_and_slope = np.array([[-1 / slope, intercept / slope**2], [0.0, 1.0]])
    covariance = to_l50_and_slope @ of_line @ to_l50_and_slope.T
    l50_se, slope_se = np.sqrt(np.diag(covariance))
    l50 = centre - intercept / slope
    # A steep curve from few fish has a vague slope too, but its midpoint is well placed.
    if slope < _LEAST_SLOPE_IN_SE * slope_se and not l50_se < _VAGUE_L50_SHARE * np.ptp(length):
        raise NotEstimableError(
            "Maturity does not rise clearly with length in these fish, so no curve was fitted."
        )
    sufficiency.require_l50_within(l50, length)
    correlation = float(np.clip(covariance[0, 1] / (l50_se * slope_se), -1, 1))
    n = round(count.sum())
    return MaturityFit(float(l50), float(l50_se), float(slope), float(slope_se), correlation, n)


def _logistic_regression(x: Floats, y: Floats, count: Floats) -> tuple[Floats, Floats]:
    """Return the intercept and slope, and their covariance, by Newton's method.

    Importing statsmodels for this would take longer than a whole assessment.
    """
    from scipy.special import expit

    design, coefficients = np.array([np.ones_like(x), x]), np.zeros(2)
    for _ in range(_MOST_STEPS):
        p = expit(coefficients @ design)
        covariance = np.linalg.pinv((design * (count * p * (1 - p))) @ design.T)
        step = covariance @ (design @ (count * (y - p)))
        coefficients = coefficients + step
        if np.abs(step @ design).max() < 1e-9:  # in log odds
            break
    return coefficients, covariance


def _require_overlap(length: Floats, mature: Floats, count: Floats) -> None:
    sufficiency.require_fish_for_maturity(count.sum())
    adults, young = length[mature == 1], length[mature == 0]
    if not (len(adults) and len(young)):
        state = "mature" if len(adults) else "immature"
        raise NotEstimableError(f"Every fish examined is {state}, so no curve can be fitted.")
    if young.max() <= adults.min():
        raise NotEstimableError(
            Note.problem(
                "maturity_no_overlap",
                "No immature fish is longer than a mature one, so the steepness of the maturity "
                "curve cannot be estimated. Fish mature between {shortest} and {longest}: give "
                "that with {--maturity-length}.",
                shortest=Millimetres(young.max()),
                longest=Millimetres(adults.min()),
            )
        )
    if adults.max() <= young.min():
        raise NotEstimableError("Every mature fish is shorter than the immature: check the codes.")
