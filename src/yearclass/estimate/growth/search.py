"""Least-squares growth curves for many draws at once, with no starting values.

A fit needs only the weight and mean length of each age. Arrays are (draws, ages).
"""

from collections.abc import Mapping
from functools import cache

import numpy as np

from yearclass.arrays import Floats, ratio
from yearclass.biology.growth import GrowthCurve, VonBertalanffy
from yearclass.estimate.stats.regression import fit_line

MIN_K, MAX_K = 1e-5, 8.0
"""The range searched. At `MIN_K` the curve is a straight line over any lifetime."""

_LOG_K = np.log(np.r_[MIN_K, 1e-4, 1e-3, 2e-3, np.geomspace(4e-3, MAX_K, 60)])


def search_curves(
    kind: type[GrowthCurve],
    ages: Floats,
    weights: Floats,
    lengths: Floats,
    fixed: Mapping[str, float],
) -> GrowthCurve:
    """Return the best curve of each draw; NaN where too few ages or no growth leave none.

    Parameters
    ----------
    ages : years, shaped (ages,).
    weights, lengths : weight and mean length (mm) of each age; weight 0 leaves it out.
    fixed : any of ``linf``, ``k`` and ``t0`` that are given rather than fitted.
    """
    weights = ratio(weights, weights.sum(-1, keepdims=True), 0.0)
    lengths = np.where(weights > 0, lengths, 0.0)
    if kind is VonBertalanffy and not fixed:
        parameters = _profile_k(ages, weights, lengths)
    else:
        parameters = _search_shape(kind, ages, weights, lengths, fixed)
    usable = ((weights > 0).sum(-1) >= 3 - len(fixed)) & np.isfinite(parameters).all(0)
    if not fixed:
        usable &= fit_line(ages, lengths, weights).slope > 0
    return kind(*np.where(usable & (parameters[0] > 0), parameters, np.nan))


def _profile_k(ages: Floats, weights: Floats, lengths: Floats) -> Floats:
    """For a given K the curve is a straight line in (1 - exp(-K t)) / K, so search K alone."""
    since = ages - ages.min()
    centred = weights * (lengths - (weights * lengths).sum(-1, keepdims=True))

    def basis(log_k: Floats) -> Floats:
        k = np.exp(log_k)[..., None]
        return -np.expm1(-k * since) / k

    # With the draws last, each step below runs along long rows.
    weights_by_age, centred_by_age = weights.T.copy(), centred.T.copy()

    def explained(log_k: Floats) -> Floats:
        """The sum of squares that the best line explains. It does not depend on the scale of x."""
        x = np.expm1(-np.exp(log_k) * since[:, None])
        x -= np.einsum("ad,ad->d", weights_by_age, x)
        rise = np.maximum(-np.einsum("ad,ad->d", centred_by_age, x), 0)
        return ratio(rise**2, np.einsum("ad,ad,ad->d", weights_by_age, x, x), 0.0, tiny=1e-30)

    grid = basis(_LOG_K).T
    spread = weights @ grid**2 - (weights @ grid) ** 2
    scores = ratio(np.maximum(centred @ grid, 0) ** 2, np.where(spread > 1e-13, spread, 0), 0.0)
    best = scores.argmax(-1)
    low, high = _LOG_K[np.maximum(best - 1, 0)], _LOG_K[np.minimum(best + 1, len(_LOG_K) - 1)]

    # Newton steps on ever finer differences, kept between the best point's neighbours.
    log_k = _LOG_K[best]
    for step in (3e-2, 3e-3, 1e-3, 1e-3):
        below, here, above = (explained(log_k + offset) for offset in (-step, 0, step))
        move = ratio(step * (above - below), 2 * (2 * here - above - below), np.nan)
        move = np.where(np.isnan(move), np.sign(above - below) * (high - low) / 4, move)
        log_k = np.clip(log_k + move, low, high)
    log_k = np.where(best == 0, _LOG_K[0], log_k)

    k, line = np.exp(log_k), fit_line(basis(log_k), lengths, weights)
    to_grow = np.where(line.slope > 0, line.slope / k, np.nan)
    linf = line.intercept + to_grow
    return np.array([linf, k, ages.min() + np.log(ratio(to_grow, linf, np.nan)) / k])


@cache
def _starting_points(kind: type[GrowthCurve]) -> Floats:
    starts = np.linspace(-4, 3, 22) if kind is not VonBertalanffy else np.linspace(-0.3, 3, 34)
    return np.stack(np.meshgrid(np.log(np.geomspace(0.005, 4, 24)), starts), -1).reshape(-1, 2)


def _search_shape(
    kind: type[GrowthCurve],
    ages: Floats,
    weights: Floats,
    lengths: Floats,
    fixed: Mapping[str, float],
) -> Floats:
    """Search a grid, then refine by damped Gauss-Newton steps; Linf has a closed form.

    The unknowns are log k and k (youngest age - t0), which are far less entangled than k and t0.
    """
    youngest, root = ages.min(), np.sqrt(weights)

    def k_and_t0(point: Floats) -> tuple[Floats, Floats]:
        k = np.full(point.shape[:-1], fixed["k"]) if "k" in fixed else np.exp(point[..., 0])
        return k, np.full(k.shape, fixed["t0"]) if "t0" in fixed else youngest - point[..., 1] / k

    def shapes(point: Floats) -> Floats:
        k, t0 = k_and_t0(point)
        with np.errstate(over="ignore"):
            return np.maximum(kind.shape(k[..., None] * (ages - t0[..., None])), -1e6)

    def linf_for(cross: Floats, square: Floats) -> Floats:
        return np.full(cross.shape, fixed["linf"]) if "linf" in fixed else ratio(cross, square, 0.0)

    def residuals(point: Floats, rows: np.ndarray) -> tuple[Floats, Floats]:
        shape, target = root[rows] * shapes(point), root[rows] * lengths[rows]
        linf = linf_for((shape * target).sum(-1), (shape**2).sum(-1))
        return target - linf[..., None] * shape, linf

    grid = _starting_points(kind)
    on_grid = shapes(grid).T
    cross, square = (weights * lengths) @ on_grid, weights @ on_grid**2
    linf = linf_for(cross, square)
    point = grid[(linf * (linf * square - 2 * cross)).argmin(-1)]

    rows = everyone = np.arange(len(point))
    damping, nudges = np.full(len(point), 1e-4), np.r_[np.zeros((1, 2)), 1e-7 * np.eye(2)][:, None]
    for _ in range(100):
        here, *nudged = residuals(point[rows] + nudges, rows)[0]
        jacobian = (np.stack(nudged, -1) - here[..., None]) / 1e-7
        normal = jacobian.mT @ jacobian
        ridge = damping[rows, None] * np.diagonal(normal, axis1=1, axis2=2) + 1e-9
        move = np.linalg.solve(normal + ridge[..., None] * np.eye(2), jacobian.mT @ here[..., None])
        trial = point[rows] - np.clip(move[..., 0], -1, 1)
        trial[:, 0] = np.clip(trial[:, 0], _LOG_K[0], _LOG_K[-1])
        before = (here**2).sum(-1)
        gain = before - (residuals(trial, rows)[0] ** 2).sum(-1)
        point[rows[gain > 0]] = trial[gain > 0]
        promised = before - ((here - (jacobian @ move)[..., 0]) ** 2).sum(-1)
        as_promised = gain > 0.25 * promised
        damping[rows] = np.maximum(damping[rows] * np.where(as_promised, 0.2, 10), 1e-10)
        rows = rows[(np.abs(gain) > 1e-10 * before + 1e-18) & (damping[rows] < 1e6)]
        if not len(rows):
            break
    return np.array([residuals(point, everyone)[1], *k_and_t0(point)])
