"""Growth types: a few values of Linf that stand for the normal spread among a cohort's fish.

Only the fish whose Linf is above some value ever reach a given length. So the types are the nodes
of Gauss's rule for the part of the normal curve above that value. They move smoothly with the
length, and no outcome jumps as a type crosses a limit.
"""

from functools import cache

import numpy as np

from yearclass.arrays import Floats, as_floats
from yearclass.simulate.outcomes import Reals

_FARTHEST = 5.0  # standard deviations; beyond are 3 fish in 10 million, taken as none
_CUTS = np.linspace(-_FARTHEST, _FARTHEST, 501)


def types_above(cut: Reals, count: int) -> tuple[Reals, Reals]:
    """Return the standard scores of types above a cut, and the share of all fish in each.

    Both have a first axis of `count`, then the shape and precision of `cut`.
    """
    place = (np.clip(cut, -_FARTHEST, _FARTHEST) + _FARTHEST) / float(_CUTS[1] - _CUTS[0])
    below = np.floor(place)
    table = _rules(count, cut.dtype).take(below.astype(np.intp), axis=-1)
    scores, shares = table[0] + (place - below) * table[1]
    return scores, shares * (cut < _FARTHEST)


def types_between(lower: Reals, upper: Reals, count: int) -> tuple[Reals, Reals]:
    """Return `types_above` for the fish between two cuts.

    They are the types below the upper cut, moved up so as to keep their quantiles.
    """
    from scipy.special import ndtr, ndtri

    mirrored, shares = types_above(-upper, count)
    below_lower, below_upper = (
        ndtr(np.clip(cut, -_FARTHEST, _FARTHEST).astype(np.float64)) for cut in (lower, upper)
    )
    part = 1 - below_lower / below_upper
    scores = ndtri(below_lower + part * ndtr(-mirrored.astype(np.float64)))
    return scores.astype(upper.dtype), (shares * part).astype(upper.dtype)


def types_either_side(cut: Reals, below: int, above: int) -> tuple[Reals, Reals]:
    """Return `types_above` for all fish: so many types below the cut, and so many above."""
    lower_scores, lower_shares = types_above(-cut, below)
    upper_scores, upper_shares = types_above(cut, above)
    shares = np.concatenate([lower_shares, upper_shares])
    return np.concatenate([-lower_scores, upper_scores]), shares / shares.sum(axis=0)


@cache
def _rules(count: int, precision: np.dtype) -> Reals:
    """Scores and shares at each cut, and their steps to the next: shape (2, 2, count, cuts)."""
    rules = np.array(_gauss_rules(count))
    return np.array([rules, np.diff(rules, append=rules[..., -1:])], dtype=precision)


def _gauss_rules(count: int) -> tuple[Floats, Floats]:
    """The nodes are the eigenvalues of the recurrence that makes the orthogonal polynomials."""
    from scipy.special import ndtr

    nodes, weights = _legendre_rule()
    top = np.maximum(_CUTS, 0.0) + 9  # no polynomial of ours outweighs the normal curve past this
    score = _CUTS + np.outer(nodes + 1, top - _CUTS) / 2
    density = weights[:, None] * np.exp(-(score**2) / 2)

    # Each polynomial is held times the root of the density, so that its norm is a sum of squares.
    centres, norms = np.zeros((count, len(_CUTS))), np.zeros((count + 1, len(_CUTS)))
    previous, current = np.zeros_like(score), np.sqrt(density / density.sum(axis=0))
    for degree in range(count):
        following = score * current
        centres[degree] = np.einsum("ij,ij->j", following, current)
        following -= centres[degree] * current + norms[degree] * previous
        norms[degree + 1] = np.sqrt(np.einsum("ij,ij->j", following, following))
        previous, current = current, following / norms[degree + 1]
    recurrence, along = np.zeros((len(_CUTS), count, count)), np.arange(count)
    recurrence[:, along, along] = centres.T
    recurrence[:, along[1:], along[:-1]] = norms[1:-1].T
    scores = as_floats(np.linalg.eigvalsh(recurrence)).T

    # A node's weight is one over the sum of the polynomials' squares there. The eigenvectors give
    # the same, but are slow to find.
    previous, current, squares = np.zeros_like(scores), np.ones_like(scores), np.zeros_like(scores)
    for degree in range(count):
        squares += current**2
        following = (scores - centres[degree]) * current - norms[degree] * previous
        previous, current = current, following / norms[degree + 1]
    return scores, ndtr(-_CUTS) / squares


@cache
def _legendre_rule() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(64)
