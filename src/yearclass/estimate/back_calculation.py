"""Length at each annulus, from the radii of a scale, otolith or spine."""

from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Bools, Floats, as_floats
from yearclass.errors import InputError, NotEstimableError
from yearclass.options.population_study import BackCalculation

METHOD_LABELS = {
    "dahl-lea": "Dahl-Lea",
    "fraser-lee": "Fraser-Lee",
    "scale-proportional": "scale-proportional",
    "body-proportional": "body-proportional",
    "biological-intercept": "biological intercept",
}
_CELLS_PER_BATCH = 500_000


def back_calculate(
    length: ArrayLike,
    radii: ArrayLike,
    edge: ArrayLike,
    method: BackCalculation = "dahl-lea",
    *,
    intercept_length: float | None = None,
    intercept_radius: float | None = None,
) -> Floats:
    """Return each fish's length in mm at each annulus, shaped like `radii`.

    With Lc and Rc at capture, Ri at an annulus, and the regressions L = a + b R and R = c + d L
    over the fish given:

    - ``dahl-lea``: Lc Ri / Rc
    - ``fraser-lee``: a + (Lc - a) Ri / Rc
    - ``scale-proportional``: -c/d + (Lc + c/d) Ri / Rc
    - ``body-proportional``: Lc (a + b Ri) / (a + b Rc)
    - ``biological-intercept``: Lc + (Ri - Rc) (Lc - L0) / (Rc - R0)

    Parameters
    ----------
    length : length at capture, mm.
    radii : radius at annulus 1, 2, ..., a row a fish; NaN where not measured. For increments,
        pass their running sum, without the growth past the last annulus.
    edge : radius at capture, in the unit of `radii`.
    intercept_length : L0 in mm; for Fraser-Lee it takes the place of a.
    intercept_radius : R0, in the unit of `radii`.

    Returns
    -------
    Lengths in mm; NaN for a fish without a length or a radius at capture.

    References
    ----------
    Dahl-Lea and Fraser-Lee lengths are checked against R 4.2, on the Smallmouth Bass file SMBassWB
    of the package FSA.
    """
    length, radii, edge = as_floats(length), as_floats(radii), as_floats(edge)
    if radii.ndim != 2 or not length.shape == edge.shape == radii.shape[:1]:
        raise InputError("Give one length, one row of radii and one edge radius for each fish.")
    use = has_radii(length, radii, edge)
    if not use.any():
        raise NotEstimableError("No fish has a length, a radius at capture and an annulus.")
    weights = np.ones((1, use.sum()))
    slope = _slopes(length[use], edge[use], weights, method, intercept_length, intercept_radius)[0]
    if np.isnan(slope).all():
        raise NotEstimableError(
            f"The {METHOD_LABELS[method]} method needs fish larger than its intercept and, where "
            "it estimates that, at least three whose radius at capture rises with their length."
        )
    lengths = np.full(radii.shape, np.nan)
    lengths[use] = length[use, None] + slope[:, None] * (radii[use] - edge[use, None])
    return lengths


def has_radii(length: Floats, radii: Floats, edge: Floats) -> Bools:
    """Return which fish have all that back-calculation needs."""
    return (length > 0) & (edge > 0) & np.isfinite(radii).any(axis=1)


def runs_backwards(lengths: Floats, length_at_capture: Floats) -> Bools:
    """Return which fish shrink between annuli, or from the last annulus to capture."""
    path = np.column_stack([lengths, length_at_capture])
    # Half a millimetre allows for radii that were rounded.
    return np.asarray((np.fmax.accumulate(path, axis=1) - path > 0.5).any(axis=1))


def resample_mean_lengths(
    length: Floats,
    radii: Floats,
    edge: Floats,
    weight: Floats,
    method: BackCalculation,
    *,
    intercept_length: float | None,
    intercept_radius: float | None,
    draws: int,
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """Resample whole fish, since the annuli of one fish are not independent.

    The method's regression is fitted again in each draw. Every fish must pass `has_radii`.

    Returns
    -------
    The summed `weight` and the weighted mean length in mm at each annulus, both (draws, annuli).
    """
    n, read = len(length), np.isfinite(radii)
    from_edge = np.where(read, radii - edge[:, None], 0.0)
    totals, sums = np.zeros((2, draws, radii.shape[1]))
    step = max(1, _CELLS_PER_BATCH // n)
    for start in range(0, draws, step):
        size = min(step, draws - start)
        picks = rng.integers(n, size=(size, n)) + n * np.arange(size)[:, None]
        times = as_floats(np.bincount(picks.ravel(), minlength=size * n).reshape(size, n))
        slope = _slopes(length, edge, times, method, intercept_length, intercept_radius)
        times *= weight * np.isfinite(slope)
        totals[start : start + size] = times @ read
        sums[start : start + size] = (times * length) @ read
        sums[start : start + size] += (times * np.nan_to_num(slope)) @ from_edge
    return totals, sums / np.where(totals > 0, totals, np.nan)


def _slopes(
    length: Floats,
    edge: Floats,
    times: Floats,
    method: str,
    intercept_length: float | None,
    intercept_radius: float | None,
) -> Floats:
    """Return mm of length per unit of radius, (draws, fish).

    Every method is a straight line from the fish's size at capture to a common origin.
    """
    origin_length: Floats | float = 0.0
    origin_radius: Floats | float = 0.0
    if method not in METHOD_LABELS:
        known = ", ".join(get_args(BackCalculation))
        raise InputError(f"'{method}' is not a back-calculation method. Choose from {known}.")
    if method == "biological-intercept":
        if intercept_length is None or intercept_radius is None:
            raise InputError("The biological intercept needs its length and its radius.")
        origin_length, origin_radius = intercept_length, intercept_radius
    elif method == "fraser-lee" and intercept_length is not None:
        origin_length = intercept_length
    elif method == "fraser-lee":
        origin_length = _line(edge, length, times)[0]
    elif method == "scale-proportional":
        c, d = _line(length, edge, times)
        origin_length = -c / d
    elif method == "body-proportional":
        a, b = _line(edge, length, times)
        origin_radius = -a / b
    rise, run = length - origin_length, edge - origin_radius
    return np.broadcast_to(rise / np.where((rise > 0) & (run > 0), run, np.nan), times.shape)


def _line(x: Floats, y: Floats, times: Floats) -> tuple[Floats, Floats]:
    """Return the intercept and slope of y on x in each draw; NaN unless the line rises."""
    share = times / times.sum(axis=1, keepdims=True)
    dx, dy = x - x.mean(), y - y.mean()
    mean_x, mean_y, xx, xy = (share @ np.column_stack([dx, dy, dx * dx, dx * dy])).T
    variance, covariance = xx - mean_x**2, xy - mean_x * mean_y
    rises = (variance > 1e-12 * x.mean() ** 2) & (covariance > 0) & (len(x) > 2)
    slope = covariance / np.where(rises, variance, np.nan)
    return (mean_y + y.mean() - slope * (mean_x + x.mean()))[:, None], slope[:, None]
