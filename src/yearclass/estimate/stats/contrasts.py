"""Tests of whether groups share part of a model for their means at age.

The statistic is the fall in the weighted residual sum of squares when each group gets its own
parameters. Its distribution under the survey's design is approximated by an F with matching mean
and variance (the second-order correction of Rao and Scott).
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from yearclass.arrays import Floats, as_floats
from yearclass.estimate.stats.domain_means import DomainMeans, pooled_variances


@dataclass(frozen=True)
class Contrast:
    """The quadratic form blockdiag(own) - link core link' of means shaped (groups, ages).

    It is kept in pieces so that its cost grows only in proportion to the number of groups.
    """

    own: Floats
    link: Floats
    core: Floats
    rank: int

    @classmethod
    def of(cls, weights: Floats, tested: Floats, free: Floats | None = None) -> Self:
        """Build the test that groups share the `tested` columns of a linear model.

        Parameters
        ----------
        weights : (groups, ages).
        tested, free : (ages, columns) or (groups, ages, columns). Each group has its own
            coefficients for the `free` columns either way.
        """
        root = np.sqrt(weights)[..., None]
        columns = root * tested
        if free is not None:
            basis = _orthonormal(root * free)
            columns = columns - basis @ (basis.mT @ columns)
        basis = _orthonormal(columns)
        information = (columns.mT @ columns).sum(axis=0)
        core = np.linalg.pinv(information, rcond=1e-10, hermitian=True)
        rank = round((basis**2).sum() - np.trace(core @ information))
        return cls((root * basis) @ (root * basis).mT, root * columns, core, rank)

    def without(self, part: "Contrast") -> Self:
        """Return what this contrast tests beyond a part of it."""
        gap = np.zeros((len(self.core), len(part.core)))
        core = np.block([[self.core, gap], [gap.T, -part.core]])
        link = np.concatenate([self.link, part.link], axis=2)
        return type(self)(self.own - part.own, link, core, self.rank - part.rank)

    def value(self, means: Floats) -> float:
        """Return the sum of squares."""
        shared = np.einsum("gar,ga->r", self.link, means)
        own = np.einsum("ga,gab,gb->", means, self.own, means)
        return max(float(own - shared @ self.core @ shared), 0.0)

    def as_one_block(self) -> Self:
        """Return the same form for all the means in one row."""
        groups, ages = self.own.shape[:2]
        own = np.einsum("gh,gab->gahb", np.eye(groups), self.own)
        size = groups * ages
        return type(self)(
            own.reshape(1, size, size), self.link.reshape(1, size, -1), self.core, self.rank
        )


def steadied_covariance(means: DomainMeans, pooled: Floats | None = None) -> Floats:
    """Return the covariances, with the pooled variance where an age has too few fish of its own."""
    pooled = pooled_variances(means)[0] if pooled is None else pooled
    own = np.diagonal(means.covariance, axis1=1, axis2=2)
    added = np.where(means.df < 2, np.maximum(pooled - own, 0), 0)
    return as_floats(means.covariance + added[..., None] * np.eye(own.shape[1]))


def adjusted_f(
    squares: float, contrast: Contrast, means: DomainMeans, covariance: Floats
) -> dict[str, float]:
    """Return ``f_adjusted``, its two degrees of freedom and ``p`` for a contrast's sum of squares.

    `means` has a block for each set of samples: one for each group, or one in all where the
    groups (such as the sexes) were caught together.
    """
    from scipy.special import fdtrc

    if len(covariance) < len(contrast.own):
        contrast = contrast.as_one_block()
    own, link, core = contrast.own, contrast.link, contrast.core
    spread = covariance @ link
    shared = core @ (link.mT @ spread).sum(axis=0)
    scaled = own @ covariance
    second = (
        np.einsum("gab,gba->", scaled, scaled)
        - 2 * np.trace(core @ (spread.mT @ own @ spread).sum(axis=0))
        + np.trace(shared @ shared)
    )
    blocks = scaled - link @ core @ spread.mT
    parts = np.diagonal(blocks, axis1=1, axis2=2)
    first = parts.sum()
    if contrast.rank < 1 or not first > 1e-12 * max(squares, 1):
        return dict.fromkeys(("f_adjusted", "df_adjusted", "df_error_adjusted", "p"), np.nan)

    # The covariances are themselves estimates, which inflates `second` and widens the F.
    df = np.maximum(means.df, 2)
    per_sample = (means.sample_share.max(axis=1) > 0) / df.max(axis=1)
    noise = np.maximum(
        (parts**2 / df).sum(axis=1), np.einsum("gab,gba->g", blocks, blocks) * per_sample
    )
    second -= (noise + np.maximum(parts.sum(axis=1) ** 2 * per_sample, noise)).sum() / (
        1 + per_sample.mean()
    )
    df_groups = float(np.clip(first**2 / max(second, first**2 / contrast.rank), 1, None))
    df_error = float(first**2 / noise.sum())
    f = float(squares / first)
    return {
        "f_adjusted": f,
        "df_adjusted": df_groups,
        "df_error_adjusted": df_error,
        "p": float(fdtrc(df_groups, df_error, f)),
    }


def _orthonormal(columns: Floats) -> Floats:
    """Return a basis of each block's columns, padded with zeros."""
    basis, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return as_floats(basis * (sizes > 1e-7 * sizes.max())[:, None, :])
