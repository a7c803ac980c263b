"""A water's fish, counted by occasion, gear, length bin and age as read."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yearclass.arrays import Bools, Floats, Ints, ratio

BIRTHDAY = 0.37
"""The part of the calendar year (mid-May) at which a fish is taken to reach each whole age."""

_BINS_WANTED = 50  # narrower than a young fish's spread, and few enough to be quick
_RULER_STEPS_MM = (50.0, 25.4, 25.0, 20.0, 12.7, 10.0, 6.35, 5.0, 2.54, 1.0)
_SHARE_ON_STEP = 0.95  # a few finer measurements do not make a file of inch classes a fine one
_STRAY_SHARE = 0.005  # of a crew's fish, those that may fall under the size it set out to measure
_LAST_MONTH_OF_SPRING = 6
_FEWEST_SAMPLES = 5  # for their spread to give a design effect
_SIZE_CLASSES = 3  # sites differ in small against large fish, not bin by bin
_UNDATED_GAP = 200  # years: keeps undated fish from sharing year classes with dated ones


@dataclass(frozen=True)
class Fish:
    """One entry a record. Numbers are NaN where unknown.

    Attributes
    ----------
    length, age, count : mm, whole years as read, and the fish that the record stands for.
    in_catch : False for the fish of a separate age file, which say nothing of numbers at length.
    gear, sample : numbered from 0; a sample may be -1.
    """

    length: Floats
    age: Floats
    count: Floats
    in_catch: Bools
    year: Floats
    month: Floats
    gear: Ints
    sample: Ints


@dataclass(frozen=True)
class Catches:
    """The counts that the model is fitted to.

    An occasion is one half of one year. A haul is all that one gear caught on one occasion.

    Attributes
    ----------
    lengths, width : the middle of each length bin, and the width of all, mm.
    year, season : of each occasion; the season is in years since the fishes' birthday.
    is_dated : whether each occasion's year is known.
    aged : fish by occasion, length bin and age. The last age stands for all older ones too.
    has_plus_group : whether fish were put in that last age without being aged further.
    measured : fish by haul and length bin.
    counted : which of those bins the crew can be trusted to have measured in full.
    occasion, gear, design_effect : of each haul. The design effect is the number of its fish
        that are worth one independent fish.
    """

    lengths: Floats
    width: float
    year: Ints
    season: Floats
    is_dated: Bools
    aged: Floats
    has_plus_group: bool
    measured: Floats
    counted: Bools
    occasion: Ints
    gear: Ints
    design_effect: Floats

    @property
    def independent_fish(self) -> Floats:
        """The counted fish of each haul and bin, as the independent fish that they are worth."""
        return self.measured * self.counted / self.design_effect[:, None]

    @cached_property
    def longest(self) -> float:
        """The length in mm that one fish in 200 exceeds, which a slip of the pen cannot move."""
        fish = self.measured.sum(0) + self.aged.sum((0, 2))
        return float(self.lengths[np.searchsorted(np.cumsum(fish), 0.995 * fish.sum())])


def count_catches(fish: Fish, plus_age: int | None = None) -> Catches:
    """Bin the fish that have a length. Ages of `plus_age` and over are counted as one."""
    has_length = (fish.length > 0) & (fish.count > 0)
    fish = Fish(**{name: values[has_length] for name, values in vars(fish).items()})
    is_aged = np.isfinite(fish.age)

    width, first_edge = _bin_layout(fish.length)
    length_bin = np.floor((fish.length - first_edge) / width).astype(np.intp)
    # Empty bins past the longest fish count too: they show that no fish is longer.
    bins = int(1.15 * (fish.length.max() - first_edge) / width) + 2
    occasion, year, season, is_dated = _occasions(fish)

    last_age = int(fish.age[is_aged].max()) + 1 if plus_age is None else plus_age
    aged = np.zeros((len(year), bins, last_age + 1))
    age = np.minimum(fish.age[is_aged], last_age).astype(np.intp)
    np.add.at(aged, (occasion[is_aged], length_bin[is_aged], age), fish.count[is_aged])

    gears = int(fish.gear.max()) + 1
    haul_of_fish = np.where(fish.in_catch, occasion * gears + fish.gear, -1)
    hauls = np.unique(haul_of_fish[fish.in_catch])
    measured = np.zeros((len(hauls), bins))
    counted = np.zeros((len(hauls), bins), dtype=bool)
    design_effect = np.ones(len(hauls))
    for row, haul in enumerate(hauls):
        own = haul_of_fish == haul
        measured[row] = np.bincount(length_bin[own], fish.count[own], bins)
        first = max(_first_whole_bin(measured[row]), length_bin[is_aged].min())
        counted[row, min(first, bins - 1) :] = True
        own &= length_bin >= first
        design_effect[row] = _design_effect(length_bin[own], fish.count[own], fish.sample[own])
    return Catches(
        lengths=first_edge + width * (np.arange(bins) + 0.5),
        width=width,
        year=year,
        season=season,
        is_dated=is_dated,
        aged=aged,
        has_plus_group=plus_age is not None,
        measured=measured,
        counted=counted,
        occasion=hauls // gears,
        gear=hauls % gears,
        design_effect=design_effect,
    )


def _bin_layout(length: Floats) -> tuple[float, float]:
    """Return a bin width and first edge that give every bin as many marks of the ruler."""
    wanted = float(np.quantile(length, 0.995)) / _BINS_WANTED
    some = length[:: 1 + len(length) // 500]
    ruler = 1.0
    for step in _RULER_STEPS_MM:
        # Half a millimetre allows for inches that were converted and rounded.
        if (np.abs(some - step * np.rint(some / step)) <= 0.51).mean() >= _SHARE_ON_STEP:
            ruler = step
            break
    # Crews favour lengths that end in 0 and 5, so a bin takes as many of those as the next.
    step = 5.0 if ruler == 1 and wanted > 3 else ruler
    width = step * max(1, round(wanted / step))
    return width, width * np.floor((length.min() + ruler / 2) / width) - ruler / 2


def _occasions(fish: Fish) -> tuple[Ints, Ints, Floats, Bools]:
    """Return each fish's occasion, and each occasion's year, season and whether it is dated."""
    has_year, has_month = np.isfinite(fish.year), np.isfinite(fish.month)
    years = np.unique(fish.year[has_year])
    undated = years.max(initial=0) + (_UNDATED_GAP if len(years) > 1 else 0)
    year = np.where(has_year, fish.year, undated).astype(np.intp)
    usual_month = np.median(fish.month[has_month]) if has_month.any() else 12 * BIRTHDAY + 0.5
    month = np.where(has_month, fish.month, usual_month)
    keys, occasion = np.unique(2 * year + (month > _LAST_MONTH_OF_SPRING), return_inverse=True)
    mean_month = np.bincount(occasion, month * fish.count) / np.bincount(occasion, fish.count)
    return occasion, keys // 2, (mean_month - 0.5) / 12 - BIRTHDAY, np.isin(keys // 2, years)


def _first_whole_bin(measured: Floats) -> int:
    """A crew may have measured only stock-length fish, and so only part of its lowest bin."""
    return int(np.searchsorted(np.cumsum(measured), _STRAY_SHARE * measured.sum(), "right")) + 1


def _design_effect(length_bin: Ints, count: Floats, sample: Ints) -> float:
    """Return how much more the samples differ in size structure than chance would make them.

    This is Pearson's chi-square for samples by size classes over its degrees of freedom, carried
    from the average sample to the one in which the average fish was caught.
    """
    known = sample >= 0
    length_bin, count = length_bin[known], count[known]
    samples, sample = np.unique(sample[known], return_inverse=True)
    if len(samples) < _FEWEST_SAMPLES:
        return 1.0
    at_length = np.bincount(length_bin, count)
    rank = (np.cumsum(at_length) - at_length / 2) / count.sum()
    size_class = np.minimum(rank * _SIZE_CLASSES, _SIZE_CLASSES - 1).astype(np.intp)[length_bin]
    table = np.zeros((len(samples), _SIZE_CLASSES))
    np.add.at(table, (sample, size_class), count)
    table = table[:, table.sum(0) > 0]
    sizes = table.sum(1)
    if table.shape[1] < 2 or sizes.mean() <= 1:
        return 1.0
    expected = np.outer(sizes, table.sum(0)) / count.sum()
    chi_square = ratio((table - expected) ** 2, expected, 0.0).sum()
    excess = chi_square / ((table.shape[0] - 1) * (table.shape[1] - 1)) - 1
    likeness = np.clip(excess / (sizes.mean() - 1), 0, 1)
    return float(1 + likeness * (sizes @ sizes / sizes.sum() - 1))
