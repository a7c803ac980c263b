"""What is in the water, by age and length, and how much of it a gear catches.

Each fish keeps its own Linf for life. A fish of length L at age t therefore has Linf = L / g(t),
where g is the growth curve scaled to 1, and its whole past follows: how long it was small enough
to die easily, and how long it was legal. Functions here take one parameter vector a row.
"""

import numpy as np

from yearclass.arrays import Floats, Ints
from yearclass.biology.rates import M_HELD_BEFORE_AGE, M_HELD_BELOW_SHARE_OF_LINF
from yearclass.model.catches import BIRTHDAY
from yearclass.model.specification import Gear, Harvest, Model, Parameter

DOME_FROM, DOME_SCALE = 0.5, 0.4
"""Past half of Linf, a gear catches exp(-dome x ((L / Linf - 0.5) / 0.4)^2) of the fish."""

_SMALLEST_FRACTION = 0.02  # of Linf: keeps a curve that starts late from giving fish no length
_LEAST_Z = 0.02  # keeps the sum over the oldest fish finite
_ABSENT = -200.0  # a log number that is as good as none
_PACE = [Parameter.LOG_K, Parameter.T0, Parameter.SUMMER_GROWTH]
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)


def log_numbers(model: Model, rows: Floats) -> Floats:
    """Return log fish per recruit, by row, occasion, age and length bin, in even year classes."""
    catches, curve = model.catches, model.known.curve
    value = {name: rows[:, name, None, None, None] for name in Parameter}
    linf, k = np.exp(value[Parameter.LOG_LINF]), np.exp(value[Parameter.LOG_K])
    t0, m, f = value[Parameter.T0], value[Parameter.M], value[Parameter.F]
    by_size, length = value[Parameter.M_BY_SIZE], catches.lengths

    def fraction_at(age: Floats) -> Floats:
        return np.maximum(curve.shape(np.maximum(k * (age - t0), -6)), _SMALLEST_FRACTION)

    season = catches.season[:, None, None]
    age = model.ages[:, None] + season * (1 + value[Parameter.SUMMER_GROWTH])
    fraction = fraction_at(age)
    mean = linf * fraction
    log_cv = value[Parameter.LOG_LINF_CV] + value[Parameter.YOUNG_SPREAD] * (1 - fraction)
    # A bin's share of a normal curve is its height there, were it wider by the bin's own variance.
    variance = (
        np.exp(2 * log_cv) * mean**2
        + np.exp(2 * value[Parameter.LOG_SCATTER])
        + catches.width**2 / 12
    )
    log_share = -0.5 * (length - mean) ** 2 / variance - 0.5 * np.log(variance)

    def frailty_at(age: Floats) -> Floats:
        held = fraction_at(np.maximum(age, M_HELD_BEFORE_AGE))
        return 1 / np.maximum(held, M_HELD_BELOW_SHARE_OF_LINF)

    # The integral of 1 / g over each year of life.
    time_small = np.cumsum(frailty_at(age + (_NODES - 1) / 2) @ _WEIGHTS / 2, axis=2)[..., None]
    time_small += (age[:, :, :1] - 1) * frailty_at(np.zeros(1))
    smallness = model.known.legal_length / length
    natural = m * (1 - by_size) * age + (m * by_size * time_small * fraction) * smallness

    # This is the slowest part, and most rows of a derivative share the first one's pace of growth.
    own, place = unlike_the_first(rows[:, _PACE])
    exposure = _exposure(model, age[own], fraction[own], k[own], t0[own])[place]
    numbers = log_share - natural - f * exposure

    last_z = m * (1 - by_size + by_size * smallness) + f * rate_at(model.known.current, length)
    numbers[:, :, -1:] -= np.log(-np.expm1(-np.maximum(last_z, _LEAST_Z)))
    age_0 = np.where(model.has_age_0[:, None, None], value[Parameter.AGE_0_CATCH], _ABSENT)
    numbers[:, :, :1] += age_0
    return numbers


def unlike_the_first(rows: Floats) -> tuple[Ints, Ints]:
    """Return the first row and those that differ from it, and each row's place among them."""
    differs = (rows != rows[0]).any(axis=1)
    differs[0] = False
    return np.append(0, np.flatnonzero(differs)), np.cumsum(differs) * differs


def log_selectivity(model: Model, rows: Floats) -> Floats:
    """Return the log share of fish caught, by row, gear and length bin."""
    gear, length = rows[:, model.gear_positions, None], model.catches.lengths
    half_caught = np.exp(gear[:, :, Gear.LOG_HALF_CAUGHT])
    rising = -np.logaddexp(0, (half_caught - length) / np.exp(gear[:, :, Gear.LOG_WIDTH]))
    linf = np.exp(rows[:, Parameter.LOG_LINF, None, None])
    past_top = np.maximum(length / linf - DOME_FROM, 0) / DOME_SCALE
    return rising - gear[:, :, Gear.DOME] * past_top**2


def rate_at(harvest: Harvest, length: Floats) -> Floats:
    """Return the multiple of F at which fish of each length in mm are killed."""
    return np.array([0.0, *harvest.rates])[np.searchsorted(harvest.lengths, length, "right")]


def _exposure(model: Model, age: Floats, fraction: Floats, k: Floats, t0: Floats) -> Floats:
    """Return the years that each fish has been fished, each weighted by its multiple of F."""
    catches, known = model.catches, model.known
    length = catches.lengths

    def years_fished(harvest: Harvest, start: Floats | float, end: Floats) -> Floats:
        years = np.zeros((*age.shape[:3], len(length)))
        for limit, step in zip(harvest.lengths, np.diff(harvest.rates, prepend=0), strict=True):
            first = np.searchsorted(length, limit, "right")
            reached_at = t0 + known.curve.inverse_shape(fraction * (limit / length[first:])) / k
            years[..., first:] += step * np.maximum(end - np.maximum(reached_at, start), 0)
        return years

    if known.previous is None or known.since is None:
        return years_fished(known.current, 0.0, age)
    years_since = catches.year + BIRTHDAY + catches.season - known.since
    changed_at = np.clip(age - years_since[:, None, None], 0, np.maximum(age, 0))
    before = years_fished(known.previous, 0.0, changed_at)
    return before + years_fished(known.current, changed_at, age)
