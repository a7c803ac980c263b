"""The fishing rates at which growth and recruitment overfishing begin."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, ratio
from yearclass.biology.rates import instantaneous
from yearclass.simulate.outcomes import Regulated

HIGHEST_CF = 0.99
# Close enough that yield and SPR cross their targets at most once between any two.
_BRACKETS = instantaneous([0.0, 0.05, 0.12, 0.25, 0.45, 0.7, 0.9, HIGHEST_CF])
_MOST_REFINEMENTS = 40
_ROUGH_REFINEMENTS = 3  # where outcomes are good to 1% only, further steps would chase their noise
# Relative steps at which to stop. What error remains is far below the last step.
_ESTIMATE_STEP, _DRAW_STEP = 1e-6, 1e-3


@dataclass(frozen=True)
class Thresholds:
    """Instantaneous rates per year, one a draw; infinite where not reached by cf 0.99.

    Attributes
    ----------
    f_max : F at which yield peaks, so that growth overfishing begins.
    f_01 : F at which yield rises a tenth as steeply as it does from no fishing.
    f_spr : F at which SPR falls to its threshold; NaN where SPR is undefined.
    """

    f_max: Floats
    f_01: Floats
    f_spr: Floats


def find_thresholds(
    cohort: Regulated, spr_threshold: float = 0.2, *, rough: bool = False
) -> Thresholds:
    """Return where overfishing begins, given the SPR to stay above."""
    refinements = _ROUGH_REFINEMENTS if rough else _MOST_REFINEMENTS
    on_grid = cohort.fished(_BRACKETS)
    slope = on_grid.yield_slope
    targets = slope[:, :1] * [0.0, 0.1]
    f_max, f_01 = _first_fall_below_zero(
        lambda f: cohort.fished(f).yield_slope - targets,
        slope[:, None] - targets[..., None],
        refinements,
    ).T

    def log_margin(spr: Floats) -> Floats:  # nearly straight in F, so the root comes quickly
        return np.log(np.maximum(spr, 1e-300) / spr_threshold)

    spr = on_grid.spr
    f_spr = _first_fall_below_zero(
        lambda f: log_margin(cohort.fished(f).spr), log_margin(spr)[:, None], refinements
    )
    return Thresholds(f_max, f_01, np.where(np.isnan(spr[:, 0]), np.nan, f_spr[:, 0]))


def _first_fall_below_zero(
    function: Callable[[Floats], Floats], on_grid: Floats, refinements: int
) -> Floats:
    """Solve all draws at once, by Anderson-Bjorck regula falsi; the first most exactly."""
    below = on_grid < 0
    after = np.maximum(below.argmax(axis=-1), 1)
    bracketed = below.any(axis=-1) & ~below[..., 0]
    far, near = _BRACKETS[after - 1], _BRACKETS[after]
    at_far, at_near = (
        np.take_along_axis(on_grid, index[..., None], axis=-1)[..., 0]
        for index in (after - 1, after)
    )

    def secant() -> Floats:
        step = np.fmin(np.fmax(ratio(at_near, at_near - at_far), 0.0), 1.0)  # NaN becomes 0
        return near + step * (far - near)

    enough = np.full(near.shape, _DRAW_STEP)
    enough[0], guess = _ESTIMATE_STEP, secant()
    for _ in range(refinements):
        if not bracketed.any():
            break
        at_guess = function(guess)
        crossed = (at_guess < 0) != (at_near < 0)
        shrink = 1 - ratio(at_guess, at_near)
        shrink = np.where((shrink > 0) & (shrink <= 1), shrink, 0.5)
        far, at_far = np.where(crossed, near, far), np.where(crossed, at_near, at_far * shrink)
        near, at_near = guess, at_guess
        guess = secant()
        if not (bracketed & (np.abs(guess - near) > enough * near)).any():
            break
    return np.where(bracketed, guess, np.where(below[..., 0], 0.0, np.inf))
