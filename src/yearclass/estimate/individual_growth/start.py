"""A quick approximate fit of the hierarchical growth model, to set the sampler's coordinates.

Nothing here is reported. A poor approximation slows the sampler, and leaves its target unchanged.
Each fish's parameters are (log Linf, log K, t0) throughout.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, Ints, as_floats

MEAN_PRIOR_SD = np.array([1.0, 1.0, 1.0])
GEAR_PRIOR_SD = np.array([0.5, 0.5, 1.0])
SPREAD_PRIOR_SCALE = np.array([0.5, 0.5, 1.0])
TYPICAL_K = 0.25
_ITERATIONS = 300
_LONGEST_STEP = 0.2


@dataclass(frozen=True)
class Annuli:
    """Lengths at annuli: `fish`, `age` and `length` (mm) have a value an annulus, `gear` a fish.

    Annuli are in order of fish, and every fish has at least one. Gear 0 is the reference gear.
    """

    fish: Ints
    age: Floats
    length: Floats
    gear: Ints

    @property
    def n_gears(self) -> int:
        """The number of gears."""
        return int(self.gear.max()) + 1

    @property
    def prior_mean(self) -> Floats:
        """The centre of the prior on the population's means."""
        return np.array([np.log(self.length.max()), np.log(TYPICAL_K), 0.0])

    @property
    def residual_prior_scale(self) -> float:
        """The scale in mm of the half-normal prior on the residual SD."""
        return 0.1 * float(self.length.max())


@dataclass(frozen=True)
class Approximation:
    """Rough estimates, and each fish's likelihood as a quadratic around its own estimate.

    That log likelihood is ``(score . x - x' information x / 2) / residual_sd**2``.
    `coefficients` has the reference gear's means, then a row of effects for each other gear.
    """

    coefficients: Floats
    fish: Floats
    covariance: Floats
    residual_sd: float
    information: Floats
    score: Floats


def approximate(annuli: Annuli) -> Approximation:
    """Fit by EM, linearising each fish's curve anew at every step."""
    n_fish = len(annuli.gear)
    design = np.eye(annuli.n_gears)[annuli.gear]
    design[:, 0] = 1
    fish = np.tile(annuli.prior_mean, (n_fish, 1))
    covariance = np.diag((SPREAD_PRIOR_SCALE / 3) ** 2)
    variance = (annuli.residual_prior_scale / 2) ** 2
    for _ in range(_ITERATIONS):
        information, score, squares = _linearise(annuli, fish)
        precision = np.linalg.inv(covariance)
        spread = as_floats(np.linalg.inv(precision + information / variance))
        coefficients = _fit_means(annuli, design, precision, spread, score / variance)
        means = design @ coefficients
        step = np.einsum("fij,fj->fi", spread, means @ precision + score / variance) - fish
        fish = fish + step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / _LONGEST_STEP, 1)
        # The small constants keep both variances off zero where curves fit exactly.
        scatter = (fish - means).T @ (fish - means) + spread.sum(axis=0)
        covariance = (scatter + 1e-3 * np.eye(3)) / n_fish
        variance = (squares + float((information * spread).sum()) + 1) / len(annuli.age)
    information, score, _ = _linearise(annuli, fish)
    return Approximation(coefficients, fish, covariance, variance**0.5, information, score)


def _linearise(annuli: Annuli, fish: Floats) -> tuple[Floats, Floats, float]:
    """Return each fish's information and score, and the residual sum of squares."""
    own = fish[annuli.fish]
    linf, k, years = np.exp(own[:, 0]), np.exp(own[:, 1]), annuli.age - own[:, 2]
    left = linf * np.exp(-k * years)
    slopes = np.column_stack([linf - left, left * k * years, -left * k])
    residual = annuli.length - (linf - left)
    target = residual + (slopes * own).sum(axis=1)
    first = np.flatnonzero(np.diff(annuli.fish, prepend=-1))
    information = np.add.reduceat(slopes[:, :, None] * slopes[:, None, :], first)
    return information, np.add.reduceat(slopes * target[:, None], first), float(residual @ residual)


def _fit_means(
    annuli: Annuli, design: Floats, precision: Floats, spread: Floats, score: Floats
) -> Floats:
    """Return the means and gear effects by generalised least squares, fish integrated out."""
    shrink = precision @ spread
    weight = precision - shrink @ precision
    size = 3 * annuli.n_gears
    prior = np.concatenate([MEAN_PRIOR_SD, np.tile(GEAR_PRIOR_SD, annuli.n_gears - 1)]) ** -2
    pairs = design[:, :, None] * design[:, None, :]
    normal = np.tensordot(pairs, weight, (0, 0)).transpose(0, 2, 1, 3).reshape(size, size)
    right = (design.T @ np.einsum("fij,fj->fi", shrink, score)).ravel()
    right[:3] += prior[:3] * annuli.prior_mean
    return np.linalg.solve(normal + np.diag(prior), right).reshape(-1, 3)
