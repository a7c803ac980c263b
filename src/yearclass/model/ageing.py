"""The chance that a fish of each true age is read as each age."""

import numpy as np

from yearclass.arrays import Floats

USUAL_CV = 0.08
"""Of a reading about the true age, where no second reader shows better."""

_BLUNDERS = 0.01  # of readings, which fall anywhere within `_NEARBY` years
_NEARBY = 3
# Readers share their mistakes, so even perfect agreement leaves some error.
_POSSIBLE_CVS = np.arange(0.04, 0.31, 0.01)


def ageing_matrix(true_ages: int, read_ages: int, cv: float) -> Floats:
    """Return chances by true age and age read. The last age read stands for all older ones."""
    from scipy.special import ndtr

    true = np.arange(true_ages)[:, None]
    read = np.arange(max(true_ages + _NEARBY, read_ages))
    at_most = ndtr((read + 0.5 - true) / np.maximum(cv * true, 1e-6))
    at_most[:, -1] = 1
    nearby = np.abs(read - true) <= _NEARBY
    chance = (1 - _BLUNDERS) * np.diff(at_most, prepend=0)
    chance += _BLUNDERS * nearby / nearby.sum(1, keepdims=True)
    return np.column_stack([chance[:, : read_ages - 1], chance[:, read_ages - 1 :].sum(1)])


def cv_from_readers(first: Floats, second: Floats) -> float:
    """Return the CV at which two readers of these fish would agree as often as they did."""
    age = np.rint((first + second) / 2).astype(np.intp)
    ages = int(age.max()) + 1
    fish = np.bincount(age) / len(age)
    expected = [fish @ (ageing_matrix(ages, 2 * ages, cv) ** 2).sum(1) for cv in _POSSIBLE_CVS]
    return float(_POSSIBLE_CVS[np.argmin(np.abs(np.array(expected) - np.mean(first == second)))])
