"""The age-length key: ages of all measured fish from those of the aged ones."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Bools, Floats, Ints, as_floats, ratio
from yearclass.errors import NotEstimableError
from yearclass.estimate.size_structure import counts_for, length_bins

_MIN_SPREAD = 0.03  # of log length at age; keeps the smoothed key smooth for a handful of fish
# Unaged fish below every aged one join the youngest age only as the tail of its lengths: within
# this many SDs of its mean, and adding no more than this share to its catch.
_TAIL_SDS, _TAIL_SHARE = 3.0, 1 / 3


@dataclass(frozen=True)
class AgeLengthKey:
    """A key and the fish that it is applied to. Arrays are (bins,), (ages,) or (bins, ages).

    Attributes
    ----------
    bins : lower bound in mm of each bin that holds a fish.
    ages : the whole ages that were read.
    measured : fish caught in each bin.
    aged : aged fish by bin and age.
    proportions : P(age | bin); from the smoothed key where a bin has no aged fish.
    cell_length, cell_variance : mean (mm) and variance of length by bin and age.
    too_small : unaged fish that are too small to be of any age that was read. They are below
        `bins`, and no part of `measured` or `catch`.
    """

    bin_width: float
    bins: Floats
    ages: Floats
    measured: Floats
    aged: Floats
    proportions: Floats
    cell_length: Floats
    cell_variance: Floats
    too_small: float = 0.0

    @property
    def filled(self) -> Bools:
        """Which bins have no aged fish."""
        return np.asarray(self.aged.sum(1) == 0)

    @property
    def catch(self) -> Floats:
        """Expected fish of each age among all that were measured."""
        return self.measured @ self.proportions

    def positions(self, length: ArrayLike) -> Ints:
        """Return the position in `bins` of lengths (mm) that the key was built from."""
        own = length_bins(self.bins, self.bin_width)
        return np.searchsorted(own, length_bins(as_floats(length), self.bin_width))

    def weights(self, length: ArrayLike) -> Floats:
        """Return measured / aged in the bin of each aged fish: its weight in a growth fit.

        A length (mm) that is missing, or in a bin where no fish was aged, has weight 0.
        """
        length = np.nan_to_num(as_floats(length))
        position = np.minimum(self.positions(length), len(self.bins) - 1)
        in_key = length_bins(self.bins[position], self.bin_width) == length_bins(
            length, self.bin_width
        )
        return in_key * ratio(self.measured, self.aged.sum(1), 0.0)[position]

    def age_frequency(self) -> pd.DataFrame:
        """Return by age the catch, its proportion with SE, and mean length over the whole sample.

        The SE takes fish as independent (Quinn and Deriso 1999); mean length follows Bettoli
        and Miranda (2001).
        """
        total, key = self.measured.sum(), self.proportions
        share, proportion = (self.measured / total)[:, None], self.catch / total
        within = ratio(share**2 * key * (1 - key), self.aged.sum(1, keepdims=True) - 1, 0.0)
        among = share * (key - proportion) ** 2 / total
        return pd.DataFrame(
            {
                "age": self.ages,
                "n_aged": self.aged.sum(0),
                "catch": self.catch,
                "proportion": proportion,
                "proportion_se": np.sqrt((within + among).sum(0)),
                "mean_length_mm": ratio(
                    self.measured @ (key * self.cell_length), self.catch, np.nan
                ),
            }
        )

    def table(self) -> pd.DataFrame:
        """Return the key, a row for each bin and age that has a share."""
        row, column = np.nonzero(self.proportions > 1e-6)
        return pd.DataFrame(
            {
                "length_mm": self.bins[row],
                "age": self.ages[column],
                "proportion": self.proportions[row, column],
                "n_aged": self.aged[row, column],
                "n_measured_in_bin": self.measured[row],
                "smoothed": self.filled[row],
            }
        )


def age_length_key(
    length: ArrayLike,
    age: ArrayLike,
    bin_width: float = 25,
    count: ArrayLike | None = None,
    in_catch: ArrayLike | None = None,
) -> AgeLengthKey:
    """Build a key from the aged fish, for all measured fish.

    Parameters
    ----------
    length, bin_width : mm.
    age : years; NaN for a fish that was not aged. A part of a year is dropped.
    count : fish that each row stands for.
    in_catch : False for fish that only give ages, such as those of a separate age file.

    Returns
    -------
    AgeLengthKey
        P(age | length bin), the expected `catch` of each age, and by `age_frequency()` their shares
        and mean lengths (mm). Unaged fish too small to be of any age that was read are only
        counted, in `too_small`.

    References
    ----------
    Mean length at age is Bettoli and Miranda's. Checked against the same estimates in the R package
    FSA 0.10.0.
    """
    length, age = as_floats(length), as_floats(age)
    count = counts_for(length, count)
    caught = count if in_catch is None else count * np.asarray(in_catch, dtype=bool)
    keep = (length > 0) & (count > 0)
    length, age, count, caught = length[keep], age[keep], count[keep], caught[keep]
    is_aged = np.isfinite(age)
    if not is_aged.any():
        raise NotEstimableError("No fish has both a length and an age.")
    if not caught.any():
        raise NotEstimableError("No fish in the catch was measured.")

    bins, row = np.unique(length_bins(length, bin_width), return_inverse=True)
    ages, column = np.unique(np.floor(age[is_aged]), return_inverse=True)

    def by_cell(values: Floats) -> Floats:
        cells = np.bincount(
            row[is_aged] * len(ages) + column, values[is_aged], len(bins) * len(ages)
        )
        return as_floats(cells).reshape(len(bins), len(ages))

    measured, aged = as_floats(np.bincount(row, caught)), by_cell(count)
    bin_length = np.bincount(row, count * length) / np.bincount(row, count)
    cell_length = np.where(
        aged > 0, ratio(by_cell(count * length), aged, np.nan), bin_length[:, None]
    )
    squares = np.maximum(by_cell(count * length**2) - aged * cell_length**2, 0)
    proportions = ratio(aged, aged.sum(1, keepdims=True), 0.0)
    filled = aged.sum(1) == 0
    first = 0
    if filled.any():
        # Aged fish from bins outside the catch still inform the smoothing, as one fish a bin.
        cells = np.maximum(measured, 1)[:, None] * proportions
        proportions[filled] = smoothed_key(cells, cell_length, bin_length[filled])
        if ages[0] > 0:
            first = _first_bin_of_known_age(cells, cell_length, measured)
    if not measured[first:].any():
        raise NotEstimableError("Every fish in the catch is smaller than any that was aged.")
    return AgeLengthKey(
        bin_width=bin_width,
        bins=np.round(bins[first:] * float(bin_width), 6),
        ages=ages,
        measured=measured[first:],
        aged=aged[first:],
        proportions=proportions[first:],
        cell_length=cell_length[first:],
        cell_variance=ratio(squares, aged - 1, 0.0)[first:],
        too_small=float(measured[:first].sum()),
    )


def _first_bin_of_known_age(cells: Floats, cell_length: Floats, measured: Floats) -> int:
    """Return the first bin whose fish can be taken to be of the youngest age that was read."""
    smallest_aged = int(np.flatnonzero(cells.sum(1))[0])
    catch, mean, variance = _log_length_at_age(cells, cell_length)
    near = np.log(cell_length[:smallest_aged, 0]) >= mean[0] - _TAIL_SDS * np.sqrt(variance)
    added = np.cumsum(measured[:smallest_aged][::-1])[::-1]
    return smallest_aged - int((near & (added <= _TAIL_SHARE * catch[0])).sum())


def _log_length_at_age(cells: Floats, cell_length: Floats) -> tuple[Floats, Floats, Floats]:
    """Return each age's fish and their mean log length, and the variance pooled over ages."""
    x = np.log(cell_length)
    n = cells.sum(-2)
    mean = ratio(np.einsum("...ba,ba->...a", cells, x), n, 0.0)
    squares = np.einsum("...ba,ba->...", cells, x**2) - (n * mean**2).sum(-1)
    return n, mean, np.maximum(ratio(squares, n.sum(-1), 0.0), _MIN_SPREAD**2)


def smoothed_key(cells: Floats, cell_length: Floats, length: Floats) -> Floats:
    """Return P(age | length), multinomial logistic in log length, for any leading draws axis.

    Its coefficients come from each age's abundance and mean log length and their pooled spread
    (the discriminant form), which needs no iteration and survives ages that do not overlap.

    Parameters
    ----------
    cells : fish by bin and age.
    cell_length : their mean length, mm.
    length : where the key is wanted, mm.
    """
    n, mean, variance = _log_length_at_age(cells, cell_length)
    distance = np.log(length)[:, None] - mean[..., None, :]
    prior = np.where(n > 0, np.log(np.maximum(n, 1e-300)), -1e6)[..., None, :]
    score = prior - distance**2 / (2 * variance[..., None, None])
    odds = np.exp(score - score.max(-1, keepdims=True))
    return odds / odds.sum(-1, keepdims=True)


def assign_ages(length: ArrayLike, age: ArrayLike, bin_width: float = 25, seed: int = 1) -> Floats:
    """Return the ages with one drawn from the key for each measured fish that has none.

    Each bin gets its expected number of each age to within one fish. Lengths are in mm.

    Returns
    -------
    ndarray
        Each fish's age in years; NaN for one with no length, or too small to be of any age that was
        read.
    """
    length, age = as_floats(length), as_floats(age).copy()
    key, rng = age_length_key(length, age, bin_width), np.random.default_rng(seed)
    unaged = np.flatnonzero(np.isnan(age) & (length > 0) & (length >= key.bins[0] - 1e-6))
    row = key.positions(length[unaged])
    for position in np.unique(row):
        fish = rng.permutation(unaged[row == position])
        evenly = (np.arange(len(fish)) + rng.random()) / len(fish)
        picks = np.searchsorted(np.cumsum(key.proportions[position])[:-1], evenly, side="right")
        age[fish] = key.ages[picks]
    return age
