"""Growth types: curves drawn from the distribution of growth among fish."""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, as_floats
from yearclass.biology.growth import VonBertalanffy
from yearclass.errors import InputError
from yearclass.notes import Note

# Replacing more curves than this share would move the mean that the user typed.
_MOST_IMPOSSIBLE = 0.02


@dataclass(frozen=True)
class GrowthDistribution:
    """A multivariate normal among fish.

    Attributes
    ----------
    mean, covariance : of (Linf in mm, K per year, t0 in years). A variance of 0 fixes one.
    logged : whether those are of log Linf and log K instead.
    """

    mean: Floats
    covariance: Floats
    logged: bool = False

    def __post_init__(self) -> None:
        _root_of(as_floats(self.covariance))

    def draw(self, n: int, seed: int) -> VonBertalanffy:
        """Return n curves, in mirrored pairs so that their mean does not depend on the seed.

        The rare curve with Linf or K at or below 0 is replaced.
        """
        spare = n // 2 + 1000
        half = np.random.default_rng(seed).standard_normal((n // 2 + spare, 3))
        normal = np.stack([half, -half], axis=1).reshape(-1, 3)
        values = self.mean + normal @ _root_of(as_floats(self.covariance)).T
        if self.logged:
            values[:, :2] = np.exp(values[:, :2])
        possible = (values[:, :2] > 0).all(axis=1)
        if 1 - possible.mean() > _MOST_IMPOSSIBLE:
            raise InputError(
                Note.problem(
                    "growth_spread_too_wide",
                    "With this spread of growth, {share:.0%} of fish would have an Linf or K "
                    "below 0. Lower {--linf-sd} or {--k-sd}.",
                    share=1 - possible.mean(),
                )
            )
        return VonBertalanffy(*values[possible][:n].T)


def _root_of(covariance: Floats) -> Floats:
    """Return a Cholesky factor, with zeros for the parameters that do not vary."""
    root = np.zeros((3, 3))
    try:
        if covariance.shape != (3, 3) or not np.allclose(covariance, covariance.T, atol=0):
            raise np.linalg.LinAlgError
        varies = (covariance != 0).any(axis=0)
        block = np.ix_(varies, varies)
        root[block] = np.linalg.cholesky(covariance[block])
    except np.linalg.LinAlgError:
        raise InputError(
            Note.problem(
                "impossible_correlations",
                "The covariance of Linf, K and t0 is not positive definite: no set of fish could "
                "have all these correlations at once. Bring {--linf-k-correlation}, "
                "{--linf-t0-correlation} or {--k-t0-correlation} closer to 0.",
            )
        ) from None
    return root
