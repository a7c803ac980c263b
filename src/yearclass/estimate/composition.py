"""Whether groups of samples catch different mixes of species: ANOSIM and NMDS."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.errors import InputError, NotEstimableError


@dataclass(frozen=True)
class Anosim:
    """Analysis of similarities.

    Attributes
    ----------
    r : 0 where samples are as unlike within groups as between them, 1 where groups are distinct.
    p : share of shufflings of the group labels that give an R as large.
    samples, empty_samples : samples used, and those left out for having no fish.
    """

    r: float
    p: float
    samples: int
    empty_samples: int
    permutations: int


@dataclass(frozen=True)
class Ordination:
    """Samples placed in two dimensions.

    Attributes
    ----------
    points : a row a sample; NaN for a sample with no fish.
    stress : Kruskal's stress-1; above 0.2 the picture is a poor guide.
    """

    points: Floats
    stress: float


def anosim(
    catch: ArrayLike, groups: ArrayLike, *, permutations: int = 999, seed: int = 1
) -> Anosim:
    """Test whether catch composition differs among groups, on Bray-Curtis distances.

    Parameters
    ----------
    catch : counts or catch rates, a row a sample and a column a species; not transformed.
    groups : each sample's group.

    Returns
    -------
    Anosim
        R, from -1 to 1, and its p from permutations.

    References
    ----------
    R is checked against the R package vegan.
    """
    from scipy.stats import rankdata

    catch = _checked(catch)
    codes = pd.factorize(np.asarray(groups, dtype=object))[0]
    if len(codes) != len(catch) or (codes < 0).any():
        raise InputError("Give one group for each sample.")
    if permutations < 1:
        raise InputError("ANOSIM needs at least one permutation.")
    caught = catch.sum(axis=1) > 0
    codes, n = codes[caught], int(caught.sum())
    first, second = np.nonzero(np.triu(codes[:, None] == codes, k=1))
    pairs = n * (n - 1) // 2
    if not 0 < len(first) < pairs:
        raise NotEstimableError(
            "Comparing catch composition needs fish from two groups, and two samples in one."
        )
    ranks = np.zeros((n, n))
    ranks[np.triu_indices(n, k=1)] = rankdata(_bray_curtis(catch[caught]))
    ranks += ranks.T
    within = ranks[first, second].mean()
    between = (pairs * (pairs + 1) / 2 - within * len(first)) / (pairs - len(first))

    rng = np.random.default_rng(seed)
    orders = (rng.permutation(n) for _ in range(permutations))
    as_close = sum(ranks[o[first], o[second]].mean() <= within + 1e-9 for o in orders)
    p = (1 + int(as_close)) / (1 + permutations)
    return Anosim(float((between - within) / (pairs / 2)), p, n, len(catch) - n, permutations)


def nmds(catch: ArrayLike, *, starts: int = 10, seed: int = 1) -> Ordination:
    """Place samples so that those with like catches lie close (non-metric scaling).

    Parameters
    ----------
    catch : counts or catch rates, a row a sample and a column a species; not transformed.
    starts : tries, of which the best is kept: one from metric scaling, the rest near the best.

    Returns
    -------
    Ordination
        Each sample's place in two dimensions, which have no unit, and the stress.
    """
    from scipy.spatial.distance import squareform

    catch = _checked(catch)
    caught = catch.sum(axis=1) > 0
    # Samples with the same catch share a point.
    distinct, position = np.unique(catch[caught], axis=0, return_inverse=True)
    if len(distinct) < 6:
        raise NotEstimableError("An ordination needs six samples with different catches.")
    unlike = _bray_curtis(distinct)
    if not np.ptp(unlike):
        raise NotEstimableError("All samples are equally unlike, so they cannot be placed.")
    squared = squareform(unlike**2)
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    values, vectors = np.linalg.eigh(-centred / 2)
    best, stress = _descend(vectors[:, -2:] * np.sqrt(np.abs(values[-2:])), unlike)
    rng = np.random.default_rng(seed)
    for _ in range(starts - 1):
        tried, tried_stress = _descend(best + rng.normal(0, best.std(), best.shape), unlike)
        if tried_stress < stress:
            best, stress = tried, tried_stress

    best = best - best.mean(axis=0)
    best = best @ np.linalg.svd(best, full_matrices=False)[2].T
    best *= np.where((best**3).sum(axis=0) < 0, -1, 1) / np.sqrt((best**2).sum(axis=1).mean())
    points = np.full((len(catch), 2), np.nan)
    points[caught] = best[position.ravel()]
    return Ordination(points, stress)


def _descend(start: Floats, unlike: Floats) -> tuple[Floats, float]:
    """Minimise stress-1, where tied dissimilarities may take any order."""
    from scipy.optimize import isotonic_regression, minimize
    from scipy.spatial.distance import pdist, squareform

    level = np.unique(unlike, return_inverse=True)[1]

    def squared_stress(flat: Floats) -> tuple[float, Floats]:
        points = flat.reshape(-1, 2)
        distance = np.maximum(pdist(points), 1e-12)
        order = np.argsort(level + distance / (2 * distance.max()))
        error = distance.copy()
        error[order] -= isotonic_regression(distance[order]).x
        total = distance @ distance
        value = error @ error / total
        pull = squareform(2 * (error / distance - value) / total)
        return value, (pull.sum(axis=1)[:, None] * points - pull @ points).ravel()

    options = {"maxiter": 200, "ftol": 1e-8, "gtol": 1e-8}
    start = start.ravel() / np.linalg.norm(start)
    found = minimize(squared_stress, start, jac=True, method="L-BFGS-B", options=options)
    return found.x.reshape(-1, 2), float(np.sqrt(found.fun))


def _bray_curtis(catch: Floats) -> Floats:
    from scipy.spatial.distance import pdist

    # Rounded so that equal distances tie in the ranks when the catches are rates.
    return as_floats(pdist(catch, "braycurtis")).round(12)


def _checked(catch: ArrayLike) -> Floats:
    catch = as_floats(catch)
    if catch.ndim != 2 or not np.isfinite(catch).all() or (catch < 0).any():
        raise InputError("The catch needs a row a sample and a column a species, 0 where none.")
    if (catch.sum(axis=0) > 0).sum() < 2:
        raise NotEstimableError("Catch composition needs at least two species.")
    return catch
