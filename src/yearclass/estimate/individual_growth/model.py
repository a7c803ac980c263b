"""The hierarchical growth model in NumPyro. Importing this module imports JAX.

A young fish's lengths fix the product of Linf and K and little else, while an old fish's fix all
three parameters, so neither the centred nor the non-centred form samples well. Here a fish is
sampled as three standardised distances from where its own lengths and the current population put
it: first log K, then log Linf and t0 given that K, which follows the curved ridge between Linf
and K. The change of variables is exact, and leaves fish nearly independent of the population.
"""

from typing import Any

import jax.numpy as jnp
import numpy as np
import numpyro
from numpyro import distributions

from yearclass.estimate.individual_growth.start import (
    GEAR_PRIOR_SD,
    MEAN_PRIOR_SD,
    SPREAD_PRIOR_SCALE,
    Annuli,
    Approximation,
)

Array = Any
POPULATION_SITES = ("correlation_root", "gear_effect", "mean", "residual_sd", "spread")
_LINF, _K, _T0 = range(3)
_LATEST_ANCHOR = 0.8  # before the first annulus, so that the anchoring curve is positive there


def growth_model(annuli: Annuli, start: Approximation) -> None:
    """Declare the model: (log Linf, log K, t0) multivariate normal among fish, normal errors."""
    n_fish = len(annuli.gear)
    normal, half_normal = distributions.Normal, distributions.HalfNormal
    mean = numpyro.sample("mean", normal(annuli.prior_mean, MEAN_PRIOR_SD).to_event(1))
    effects = normal(np.zeros((annuli.n_gears - 1, 3)), GEAR_PRIOR_SD).to_event(2)
    gear_effect = numpyro.sample("gear_effect", effects)
    spread = numpyro.sample("spread", half_normal(SPREAD_PRIOR_SCALE).to_event(1))
    correlation_root = numpyro.sample("correlation_root", distributions.LKJCholesky(3, 1.0))
    residual_sd = numpyro.sample("residual_sd", half_normal(annuli.residual_prior_scale))
    flat = distributions.ImproperUniform(distributions.constraints.real, (), (3, n_fish))
    distance = numpyro.sample("distance", flat)

    gear_means = jnp.concatenate([mean[None], mean + gear_effect])
    expected = gear_means.T @ np.eye(annuli.n_gears)[annuli.gear].T
    root = spread[:, None] * correlation_root
    whiten = _invert_lower(root)
    precision = whiten.T @ whiten
    fish, log_jacobian, squares = _place_fish(
        annuli, start, distance, precision, precision @ expected, residual_sd**-2
    )
    numpyro.deterministic("fish", fish.T)
    numpyro.factor("change_of_variables", log_jacobian)
    standard = whiten @ (fish - expected)
    numpyro.factor(
        "among_fish", -0.5 * (standard**2).sum() - n_fish * jnp.log(root.diagonal()).sum()
    )
    log_scale = len(annuli.age) * jnp.log(residual_sd)
    numpyro.factor("lengths", -0.5 * squares / residual_sd**2 - log_scale)


def _place_fish(
    annuli: Annuli,
    start: Approximation,
    distance: Array,
    precision: Array,
    pull: Array,
    weight: Array,
) -> tuple[Array, Array, Array]:
    """Return the fish's parameters (3, fish), the log Jacobian and the residual sum of squares."""
    log_k, k_root = _place_log_k(start, distance[_K], precision, pull, weight)
    k = jnp.exp(log_k)

    # Given K, length is linear in the shape of one anchoring curve, so a few sums serve for all.
    ages, slot = np.unique(annuli.age, return_inverse=True)
    seen, length = np.zeros((2, len(ages), len(annuli.gear)))
    seen[slot, annuli.fish], length[slot, annuli.fish] = 1, annuli.length
    anchor_t0 = np.minimum(start.fish[:, _T0], _LATEST_ANCHOR)
    shape = seen * (1 - jnp.exp(-k * (ages[:, None] - anchor_t0)))
    n, sum_y, sum_yy = seen.sum(0), length.sum(0), (length**2).sum(0)
    sum_s, sum_ss, sum_sy = shape.sum(0), (shape**2).sum(0), (shape * length).sum(0)
    anchor_linf = sum_sy / sum_ss
    anchor = jnp.stack([jnp.log(anchor_linf), log_k, anchor_t0])

    # One Gauss-Newton step from the anchor gives the centre and scale of log Linf and t0.
    gradient = pull - precision @ anchor
    t0_gradient = gradient[_T0] - weight * anchor_linf * k * (sum_y - anchor_linf * sum_s)
    scale = weight * anchor_linf**2
    linf_root = jnp.sqrt(precision[_LINF, _LINF] + scale * sum_ss)
    cross = (precision[_LINF, _T0] - scale * k * (sum_s - sum_ss)) / linf_root
    t0_root = jnp.sqrt(precision[_T0, _T0] + scale * k**2 * (n - 2 * sum_s + sum_ss) - cross**2)
    linf_centre = gradient[_LINF] / linf_root
    t0_step = ((t0_gradient - cross * linf_centre) / t0_root + distance[_T0]) / t0_root
    linf_step = (linf_centre + distance[_LINF] - cross * t0_step) / linf_root

    linf = anchor_linf * jnp.exp(linf_step)
    slope = linf * jnp.exp(k * t0_step)
    level = linf - slope
    squares = (
        sum_yy
        - 2 * (level * sum_y + slope * sum_sy)
        + level * (level * n + 2 * slope * sum_s)
        + slope**2 * sum_ss
    )
    fish = jnp.stack([anchor[_LINF] + linf_step, log_k, anchor_t0 + t0_step])
    return fish, -jnp.log(k_root * linf_root * t0_root).sum(), squares.sum()


def _place_log_k(
    start: Approximation, distance: Array, precision: Array, pull: Array, weight: Array
) -> tuple[Array, Array]:
    """Return log K and the root of its precision, with the other two parameters integrated out.

    This is a Cholesky solve with log K last, written out since LAPACK is slow on many 3 x 3s.
    """
    a = precision[..., None] + weight * start.information.transpose(1, 2, 0)
    b = pull + weight * start.score.T
    t0_on_linf, k_on_linf = a[_T0, _LINF] / a[_LINF, _LINF], a[_K, _LINF] / a[_LINF, _LINF]
    cross = a[_K, _T0] - k_on_linf * a[_T0, _LINF]
    k_on_t0 = cross / (a[_T0, _T0] - t0_on_linf * a[_T0, _LINF])
    root = jnp.sqrt(a[_K, _K] - k_on_linf * a[_K, _LINF] - k_on_t0 * cross)
    centre = b[_K] - k_on_linf * b[_LINF] - k_on_t0 * (b[_T0] - t0_on_linf * b[_LINF])
    return (centre / root + distance) / root, root


def _invert_lower(root: Array) -> Array:
    unit = np.eye(3)
    first = unit[0] / root[0, 0]
    second = (unit[1] - root[1, 0] * first) / root[1, 1]
    third = (unit[2] - root[2, 0] * first - root[2, 1] * second) / root[2, 2]
    return jnp.stack([first, second, third])
