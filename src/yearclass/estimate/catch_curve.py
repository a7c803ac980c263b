"""Total mortality from the decline of catch with age."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Bools, Floats, as_floats, ratio
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate import sufficiency
from yearclass.estimate.stats.regression import Line, fit_line, t_quantile
from yearclass.notes import Note

METHODS = {
    "weighted": "weighted catch curve",
    "unweighted": "unweighted catch curve",
    "poisson": "Poisson catch curve",
    "chapman-robson": "Chapman-Robson",
}
_MAX_AGE = 250  # years; older than any fish known, so a larger value is a year or a code


@dataclass(frozen=True)
class CatchCurve:
    """An estimate of Z, per year, with its SE and 95% interval.

    Attributes
    ----------
    s : annual survival. (Chapman-Robson's own estimate of it; otherwise exp(-Z).)
    r2 : of the regressions; NaN for the other methods.
    ages, catch, fitted : every age of the range used, its catch and the fitted catch.
    weights : each age's weight in the fit; 0 where it was left out.
    residuals : externally studentized, of the regressions; NaN where there is none.
    df : residual degrees of freedom.
    """

    method: str
    z: float
    se: float
    lower: float
    upper: float
    s: float
    r2: float
    df: int
    ages: Floats
    catch: Floats
    fitted: Floats
    weights: Floats
    residuals: Floats

    @property
    def a(self) -> float:
        """Total annual mortality, 1 - exp(-Z)."""
        return float(-np.expm1(-self.z))


def catch_curve(
    age: ArrayLike,
    catch: ArrayLike,
    ages: tuple[int, int | None] | None = None,
    method: str = "weighted",
    *,
    rates: bool | None = None,
) -> CatchCurve:
    """Estimate total mortality from catch at age.

    Parameters
    ----------
    age, catch : whole years, and fish of that age. Repeated ages, as of several years, are summed.
        An age whose catch is NaN is not known, and is left out.
    ages : first and last fully recruited age. By default from the modal age, never age 0.
    method : "weighted", "unweighted", "poisson" or "chapman-robson". The two regressions leave
        out ages with no catch.
    rates : whether the catches are rates rather than fish; by default, if any is not whole.

    Returns
    -------
    CatchCurve
        Z per year with its SE and 95% interval, annual mortality `a`, and the fit at each age.

    References
    ----------
    The Chapman-Robson estimate is corrected for bias, and its variance inflated for lack of fit.
    Checked against it and both regressions in the R package FSA 0.10.0.
    """
    if method not in METHODS:
        raise InputError(f"There is no catch curve '{method}'. Choose {', '.join(METHODS)}.")
    used_ages, counts = recruited_catch(age, catch, ages)
    if rates is None:
        rates = bool((counts % 1).any())
    if rates and method in ("poisson", "chapman-robson"):
        raise NotEstimableError(f"The {METHODS[method]} estimate needs counts of fish, not rates.")
    sufficiency.require_ages_for_catch_curve(used_ages, counts)
    if method == "chapman-robson":
        if (as_floats(catch)[as_floats(age) >= used_ages[-1] + 1] != 0).any():
            raise NotEstimableError(
                Note.problem(
                    "chapman_robson_cut_short",
                    "Chapman-Robson needs every older fish, and overstates Z without them. For a "
                    "range of ages with an end, use {--catch-curve:poisson}.",
                )
            )
        if (np.diff(used_ages) > 1).any():
            raise NotEstimableError(
                Note.problem(
                    "chapman_robson_gap",
                    "Chapman-Robson needs the catch of every age, and one is not known. Use "
                    "{--catch-curve:poisson}.",
                )
            )
        listed = np.isin(used_ages, np.floor(as_floats(age)))
        return _chapman_robson(used_ages, counts, listed)
    return _regression(method, used_ages, counts)


def recruited_catch(
    age: ArrayLike, catch: ArrayLike, ages: tuple[int, int | None] | None = None
) -> tuple[Floats, Floats]:
    """Return each age from the first fully recruited to the last caught, and its catch.

    Ages whose catch is not known are left out.
    """
    age, catch = as_floats(age), as_floats(catch)
    if age.shape != catch.shape or (catch < 0).any() or ((age < 0) | (age > _MAX_AGE)).any():
        raise InputError(f"Give one catch, 0 or more, for each age, from 0 to {_MAX_AGE}.")
    known = np.isfinite(age) & (catch > 0)
    totals = as_floats(np.bincount(age[known].astype(np.intp), catch[known]))
    first, last = ages or (1 + int(totals[1:].argmax()) if len(totals) > 1 else 1, None)
    # Ages past the oldest fish are real zeros only if the user's range and table both hold them.
    last = len(totals) - 1 if last is None else min(last, int(np.nanmax(age, initial=0)))
    if last < first:
        raise NotEstimableError(f"No fish of age {first} or older were caught.")
    used = np.setdiff1d(np.arange(first, last + 1), np.floor(age[np.isnan(catch)]))
    if not len(used):
        raise NotEstimableError(f"The catch of age {first} and older is not known.")
    return as_floats(used), np.append(totals, np.zeros(last + 1))[used]


def z_of_draws(ages: Floats, catch: Floats, method: str) -> Floats:
    """Return Z for catches shaped (draws, ages); NaN where a draw has too few ages."""
    if method == "chapman-robson":
        return _chapman_robson_z(ages, catch)[0]
    return -_fit(method, ages, catch)[0].slope


def _fit(method: str, ages: Floats, catch: Floats) -> tuple[Line, Floats]:
    """Return the line of ln catch on age, and its weights."""
    caught = catch > 0
    logs, weights = np.log(np.where(caught, catch, 1.0)), as_floats(caught)
    line = fit_line(ages, logs, weights)
    if method == "weighted":
        weights = np.where(caught, np.maximum(line.at(ages), 0), 0.0)
        line = fit_line(ages, logs, weights)
    elif method == "poisson":
        for _ in range(50):  # iteratively reweighted least squares
            fitted, before = np.clip(line.at(ages), -40, 40), line.slope
            weights = np.exp(fitted)
            line = fit_line(ages, fitted + catch / weights - 1, weights)
            if not (np.abs(line.slope - before) > 1e-12).any():
                break
    return line, weights


def _regression(method: str, ages: Floats, catch: Floats) -> CatchCurve:
    line, weights = _fit(method, ages, catch)
    used = weights > 0
    df = int(used.sum()) - 2
    if df < 1:
        raise NotEstimableError(
            Note.problem(
                "catches_too_small",
                "Catches are too small for a weighted catch curve, whose weights are the logs of "
                "predicted catches. Try {--catch-curve:unweighted}.",
            )
        )
    fitted, studentized, r2 = np.exp(line.at(ages)), np.full(len(ages), np.nan), np.nan
    if method == "poisson":
        # Uneven year classes spread catches more than Poisson counts; never assume less.
        variance = max(1.0, ((catch - fitted) ** 2 / fitted).sum() / df)
    else:
        w, logs = weights[used], np.log(catch[used])
        residuals = np.sqrt(w) * (logs - line.at(ages[used]))
        rss, tss = residuals @ residuals, w @ (logs - w @ logs / w.sum()) ** 2
        variance, r2 = rss / df, 1 - float(ratio(rss, tss, np.nan))
        unexplained = 1 - w * (1 / line.total + (ages[used] - line.x_mean) ** 2 / line.sxx)
        without = ratio(rss - ratio(residuals**2, unexplained, np.nan), df - 1, np.nan)
        spread = np.sqrt(np.maximum(without * unexplained, 0))
        studentized[used] = ratio(residuals, np.where(spread > 1e-10, spread, 0), np.nan)
    z, se = -float(line.slope), float(np.sqrt(variance / line.sxx))
    reach, s = t_quantile(df) * se, float(np.exp(-z))
    return CatchCurve(
        method, z, se, z - reach, z + reach, s, r2, df, ages, catch, fitted, weights, studentized
    )


def _chapman_robson_z(ages: Floats, catch: Floats) -> tuple[Floats, Floats]:
    n, total_age = catch.sum(-1), catch @ (ages - ages[0])
    s = ratio(np.where(total_age > 0, total_age, np.nan), n + total_age - 1, np.nan)
    return -np.log(s) - ratio(
        (n - 1) * (n - 2), n * (total_age + 1) * (n + total_age - 1), np.nan
    ), s


def _chapman_robson(ages: Floats, catch: Floats, listed: Bools) -> CatchCurve:
    """Only the ages that the table lists, with or without fish, enter the chi-square."""
    z, s = map(float, _chapman_robson_z(ages, catch))
    if not (z > 0 and catch[0] > 0):
        raise NotEstimableError("Chapman-Robson needs several fish, some at the first age used.")
    expected, df = catch[0] * s ** (ages - ages[0]), int(listed.sum()) - 1
    inflation = ((catch - expected) ** 2 / expected)[listed].sum() / df
    se = float(-np.expm1(-z) / np.sqrt(catch.sum() * np.exp(-z)) * np.sqrt(inflation))
    fitted = expected * catch.sum() / expected.sum()
    reach, none = t_quantile(df) * se, np.full(len(ages), np.nan)
    return CatchCurve(
        "chapman-robson",
        z,
        se,
        z - reach,
        z + reach,
        s,
        np.nan,
        df,
        ages,
        catch,
        fitted,
        fitted,
        none,
    )
