"""Strong and weak year classes, and how steady recruitment is."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.catch_curve import CatchCurve, catch_curve, recruited_catch
from yearclass.estimate.stats.regression import t_quantile

MIN_YEAR_CLASSES = 4  # a studentized residual needs a line, and its error, from the others
MIN_SHARED_YEARS = 5  # with fewer, the interval of r runs from about -1 to 1


@dataclass(frozen=True)
class Correlation:
    """Pearson's r over n year classes, with Fisher's 95% interval and a two-sided p."""

    n: int
    r: float
    r_lower: float
    r_upper: float
    p: float


@dataclass(frozen=True)
class Synchrony:
    """Whether populations have their strong year classes in the same years.

    Attributes
    ----------
    mean_r, lower, upper : the mean correlation of the pairs, with a 95% interval from leaving
        out each population in turn (from four populations).
    pairs : ``first``, ``second`` and the fields of `Correlation`.
    """

    populations: int
    mean_r: float
    lower: float
    upper: float
    pairs: pd.DataFrame


def year_class_strength(
    age: ArrayLike,
    catch: ArrayLike,
    year: int | None = None,
    ages: tuple[int, int | None] | None = None,
    method: str = "weighted",
) -> pd.DataFrame:
    """Return each year class's studentized residual from one sampling year's catch curve.

    Parameters
    ----------
    age, catch : whole years, and fish of that age.
    year : the sampling year.
    ages : first and last fully recruited age; by default from the modal age.
    method : "weighted" or "unweighted".

    Returns
    -------
    A row an age: ``birth_year``, ``age``, ``catch``, ``residual``, ``threshold`` (the 80th
    percentile of its t distribution) and ``strength``: strong, average, weak or missing.

    References
    ----------
    Checked against the studentized residuals of the catch curve in the R package FSA 0.10.0.
    """
    if method not in ("weighted", "unweighted"):
        raise InputError("Year-class strength needs the weighted or the unweighted catch curve.")
    fit = catch_curve(age, catch, ages, method)
    return pd.DataFrame(strength_columns(fit, np.nan if year is None else year))


def strength_columns(fit: CatchCurve, year: float) -> dict[str, ArrayLike]:
    """Return the columns of `year_class_strength` from a fitted catch curve."""
    if fit.df + 2 < MIN_YEAR_CLASSES:
        raise NotEstimableError(
            f"Year-class strength needs {MIN_YEAR_CLASSES} fully recruited year classes; "
            f"there are {fit.df + 2}."
        )
    used = fit.weights > 0
    # Where all other classes lie exactly on a line, the odd one's residual is infinite.
    off_line = np.log(np.where(used, fit.catch / fit.fitted, 1))
    if np.abs(off_line).max() < 1e-8:
        residual = np.where(used, 0.0, np.nan)
    else:
        residual = np.where(used & np.isnan(fit.residuals), np.copysign(np.inf, off_line), 0)
        residual = np.where(np.isinf(residual), residual, fit.residuals)
    threshold = t_quantile(fit.df - 1, 0.8)
    strength = np.select(
        [fit.catch == 0, ~used, residual > threshold, residual < -threshold],
        ["missing", "too few to tell", "strong", "weak"],
        "average",
    )
    return {
        "birth_year": year - fit.ages,
        "age": fit.ages,
        "catch": fit.catch,
        "residual": np.where(np.isinf(residual), np.nan, residual),
        "threshold": np.full(len(used), threshold),
        "strength": strength.astype(object),
    }


def recruitment_variability_index(age: ArrayLike, catch: ArrayLike) -> float:
    """Return the RVI of one sampling year: near 1 for steady recruitment, lower for gaps.

    Parameters
    ----------
    age, catch : whole years, and fish of that age. Every age given counts, age 0 too.

    Returns
    -------
    float
        RVI, at most 1.
    """
    if not (as_floats(catch) > 0).any():
        raise NotEstimableError("No fish were aged.")
    if (np.isnan(as_floats(catch)) & np.isfinite(as_floats(age))).any():
        raise NotEstimableError("RVI needs the catch of every age, and one is not known.")
    counts = np.trim_zeros(recruited_catch(age, catch, (0, None))[1])
    present = np.count_nonzero(counts)
    missing = len(counts) - present
    if present < 3 or present <= missing:
        raise NotEstimableError(
            "RVI needs at least three year classes, and more present than missing; "
            f"{present} present and {missing} missing."
        )
    cumulative = np.cumsum(counts)[counts > 0] / counts.sum()
    return float(cumulative.sum() / len(counts) - missing / present)


def year_class_correlation(strength: pd.Series, covariate: pd.Series) -> Correlation:
    """Correlate year-class strength with a yearly measure; both are indexed by birth year.

    Returns
    -------
    Correlation
        Pearson's r with its 95% interval and p.
    """
    if not (strength.index.is_unique and covariate.index.is_unique):
        raise InputError("Give one value for each birth year.")
    x, y = as_floats(strength), as_floats(covariate.reindex(strength.index))
    both = np.isfinite(x + y)
    if both.sum() < MIN_SHARED_YEARS:
        raise NotEstimableError(
            f"A correlation needs {MIN_SHARED_YEARS} year classes with a value; "
            f"there are {both.sum()}."
        )
    if not (np.ptp(x[both]) and np.ptp(y[both])):
        raise NotEstimableError("The values are the same in every year.")
    r = np.corrcoef(x[both], y[both])[0, 1]
    return Correlation(int(both.sum()), r, *map(float, _judged(r, both.sum() - 2)))


def synchrony(strengths: pd.DataFrame) -> Synchrony:
    """Correlate year-class strength between populations.

    Parameters
    ----------
    strengths : catch-curve residuals, a row a birth year and a column a population.

    Returns
    -------
    Synchrony
        The mean correlation with its 95% interval, and that of each pair.
    """
    known = as_floats(strengths.notna())
    r = as_floats(strengths.corr(min_periods=MIN_SHARED_YEARS))
    first, second = np.nonzero(np.triu(np.isfinite(r), k=1))
    if not len(first):
        raise NotEstimableError(
            f"Synchrony needs two populations with {MIN_SHARED_YEARS} year classes in common."
        )
    r, n = r[first, second], (known.T @ known)[first, second]
    # Both series have had a line in age taken out, which costs one more degree of freedom.
    lower, upper, p = _judged(r, n - 3)
    names = strengths.columns
    pairs = {"first": names[first], "second": names[second], "n": n, "r": r}
    ends = np.concatenate([first, second])
    own, sums = np.bincount(ends), np.bincount(ends, np.tile(r, 2))
    k, reach = int(np.count_nonzero(own)), np.nan
    if k >= 4 and own.max() < len(r):
        without = ((r.sum() - sums) / (len(r) - own))[own > 0]
        reach = t_quantile(k - 1) * np.sqrt((k - 1) * without.var())
    low, high = np.clip([r.mean() - reach, r.mean() + reach], -1, 1)
    table = pd.DataFrame(pairs | {"r_lower": lower, "r_upper": upper, "p": p})
    return Synchrony(k, float(r.mean()), float(low), float(high), table)


def _judged(r: Floats, df: Floats) -> tuple[Floats, Floats, Floats]:
    """Return the interval and p of correlations with these degrees of freedom."""
    from scipy.special import stdtr

    r = np.clip(r, -1 + 1e-12, 1 - 1e-12)
    centre, reach = np.arctanh(r), t_quantile(np.inf) / np.sqrt(df - 1)
    p = 2 * stdtr(df, -np.abs(r) * np.sqrt(df / (1 - r**2)))
    return np.tanh(centre - reach), np.tanh(centre + reach), p
