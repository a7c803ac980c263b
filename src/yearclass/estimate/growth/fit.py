"""Growth curves fitted to length at age."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Bools, Floats, as_floats
from yearclass.biology.growth import CURVES, GrowthCurve
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.growth.search import MAX_K, MIN_K, search_curves
from yearclass.estimate.size_structure import counts_for
from yearclass.notes import Note

PARAMETERS = ("linf", "k", "t0")
OK, FAR_BEYOND, NO_ASYMPTOTE = "ok", "linf far beyond the data", "no asymptote"
MAX_LINF_OVER_LONGEST = 1.5  # past it, Linf is mostly extrapolation


@dataclass(frozen=True)
class GrowthFit:
    """A fitted curve.

    Attributes
    ----------
    se : standard errors of linf, k and t0, taking fish as independent; NaN if fixed.
    rss : residual sum of squares, with any weights scaled to a mean of 1.
    verdict : "ok", "linf far beyond the data" (over 1.5 times the longest fish) or
        "no asymptote", when the curve describes the data but its parameters mean nothing.
    """

    curve: GrowthCurve
    se: tuple[float, ...]
    n: int
    rss: float
    aic: float
    verdict: str

    @property
    def linf(self) -> float:
        """Asymptotic length, mm."""
        return float(self.curve.linf)

    @property
    def k(self) -> float:
        """Growth coefficient, per year."""
        return float(self.curve.k)

    @property
    def t0(self) -> float:
        """Age at length zero (Gompertz and logistic: at the inflection), years."""
        return float(self.curve.t0)


def fit_growth(
    age: ArrayLike,
    length: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    count: ArrayLike | None = None,
    curve: str = "von-bertalanffy",
    fixed: Mapping[str, float] | None = None,
    means: bool = False,
    longest: float | None = None,
) -> GrowthFit:
    """Fit a growth curve by least squares. No starting values are needed.

    Parameters
    ----------
    age, length : years and mm; fish that lack either are left out.
    weights : how many measured fish each aged one stands for (see `AgeLengthKey.weights`).
    count : aged fish in each row, where rows are tallies.
    curve : "von-bertalanffy", "gompertz" or "logistic".
    fixed : values for any of ``linf``, ``k`` and ``t0``.
    means : fit to mean length at age, each age counting once, as FAMS does.
    longest : the longest fish caught, mm, where that is not among these.

    Returns
    -------
    GrowthFit
        The `curve`, its `linf` (mm), `k` (per year) and `t0` (years) with their SEs, its AIC and a
        verdict on Linf.

    References
    ----------
    Checked against R's `nls`, from the starting values of the package FSA 0.10.0.
    """
    kind, fixed = _checked(curve, fixed)
    age, length = as_floats(age), as_floats(length)
    if age.shape != length.shape:
        raise InputError("Give one age for each length; NaN where a fish was not aged.")
    count = counts_for(age, count)
    weights = counts_for(age, weights) * count
    keep = np.isfinite(age) & (length > 0) & (weights > 0)
    age, length, weights, count = age[keep], length[keep], weights[keep], count[keep]
    ages, position = np.unique(age, return_inverse=True)
    free = [name for name in PARAMETERS if name not in fixed]
    if len(ages) < max(len(free), 1):
        raise NotEstimableError(
            f"A growth curve needs measured fish of at least {max(len(free), 1)} ages; "
            f"there are {len(ages)}."
        )
    longest = max(length.max(), longest or 0)
    totals = as_floats(np.bincount(position, weights))
    mean_lengths = np.bincount(position, weights * length) / totals
    if means:
        age, length = ages, mean_lengths
        weights = totals = count = np.ones(len(ages))
    best = search_curves(kind, ages, totals[None], mean_lengths[None], fixed).map(
        lambda p: p.item()
    )
    if np.isnan(best.linf):
        raise NotEstimableError("Length does not increase with age in these fish.")
    if "k" in free and best.k > 0.99 * MAX_K:
        raise NotEstimableError(
            Note.problem(
                "k_not_seen",
                "Length stops increasing after the youngest age, so K cannot be estimated. "
                "Age younger fish, or fix a parameter, as with {--fix:t0=0}.",
            )
        )

    n = float(count.sum())
    weights = weights * n / weights.sum()
    residuals = length - _unclipped(best, age)
    rss = float(weights @ residuals**2)
    effective_n = n**2 / (weights**2 / count).sum()  # unequal weights carry less information
    deviance = effective_n * (np.log(2 * np.pi * max(rss, 1e-12) / n) + 1)
    verdict = OK
    if "linf" in free and lacks_asymptote(best, longest):
        verdict = NO_ASYMPTOTE
    elif "linf" in free and best.linf > MAX_LINF_OVER_LONGEST * longest:
        verdict = FAR_BEYOND
    se = {} if verdict == NO_ASYMPTOTE else _errors(best, free, age, weights, count, residuals)
    return GrowthFit(
        curve=best,
        se=tuple(se.get(name, np.nan) for name in PARAMETERS),
        n=round(n),
        rss=rss,
        aic=float(deviance + 2 * (len(free) + 1)),
        verdict=verdict,
    )


def fit_growth_draws(
    ages: ArrayLike,
    weights: ArrayLike,
    mean_lengths: ArrayLike,
    *,
    curve: str = "von-bertalanffy",
    fixed: Mapping[str, float] | None = None,
) -> GrowthCurve:
    """Fit one curve to each draw; its parameters are NaN where a draw has no usable fit.

    Parameters
    ----------
    ages : years, shaped (ages,).
    weights, mean_lengths : fish and their mean length in mm, shaped (draws, ages).
    """
    kind, fixed = _checked(curve, fixed)
    return search_curves(kind, as_floats(ages), as_floats(weights), as_floats(mean_lengths), fixed)


def lacks_asymptote(curve: GrowthCurve, longest: float) -> Bools:
    """Tell which fits ran off towards an infinite Linf."""
    return (as_floats(curve.k) < 2 * MIN_K) | (as_floats(curve.linf) > 100 * longest)


def _checked(
    curve: str, fixed: Mapping[str, float] | None
) -> tuple[type[GrowthCurve], Mapping[str, float]]:
    if curve not in CURVES:
        raise InputError(f"There is no growth curve '{curve}'. Choose {', '.join(CURVES)}.")
    for name, value in (fixed or {}).items():
        if name not in PARAMETERS or not np.isfinite(value) or (name != "t0" and value <= 0):
            raise InputError(f"Cannot fix {name} at {value}: fix linf or k above 0, or t0.")
    return CURVES[curve], fixed or {}


def _unclipped(curve: GrowthCurve, age: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return curve.linf * curve.shape(curve.k * (age - curve.t0))


def _errors(
    curve: GrowthCurve,
    free: list[str],
    age: Floats,
    weights: Floats,
    count: Floats,
    residuals: Floats,
) -> dict[str, float]:
    """Sandwich standard errors, which allow for weights and for spread that grows with age."""
    n = count.sum()
    if not free or n <= len(free):
        return {}
    slopes = []
    for name in free:
        value = getattr(curve, name)
        step = 1e-6 * (1 if name == "t0" else value)
        above, below = (replace(curve, **{name: value + sign * step}) for sign in (1, -1))
        slopes.append((_unclipped(above, age) - _unclipped(below, age)) / (2 * step))
    root = np.sqrt(weights)
    influence = np.linalg.pinv((np.array(slopes) * root).T) * root * residuals
    variances = (influence**2 / count).sum(1) * n / (n - len(free))
    return dict(zip(free, np.sqrt(variances).tolist(), strict=True))
