"""A population's records as arrays, and how the aged ones were drawn from the catch."""

from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from yearclass.arrays import Bools, Floats, Ints, as_floats
from yearclass.estimate.size_structure import length_bins
from yearclass.estimate.stats.domain_means import Sampling
from yearclass.estimate.stats.group_tests import Measure
from yearclass.survey.population import Population


@dataclass(frozen=True)
class Catch:
    """The columns of `Population.fish` that comparisons need."""

    length: Floats
    age: Floats
    count: Floats
    in_catch: Bools
    sample: Ints
    bin_width: float

    @classmethod
    def of(cls, population: Population, bin_width: float) -> Self:
        """Take a population's records; `bin_width` (mm) is that of its age-length key."""
        columns: list[Any] = [population.fish[f.name].to_numpy() for f in fields(cls)[:-1]]
        return cls(*columns, bin_width=bin_width)  # type: ignore[misc]

    @property
    def measured(self) -> Bools:
        """Which records have a length."""
        return (self.length > 0) & (self.count > 0)

    @property
    def aged(self) -> Bools:
        """Which records have a length and an age."""
        return self.measured & np.isfinite(self.age)

    @property
    def rates(self) -> bool:
        """Whether the records hold rates rather than fish."""
        return bool((self.count != np.floor(self.count)).any())

    def part(self, records: Bools) -> Self:
        """Return the catch of some records, such as one gear's."""
        return replace(self, count=self.count * records)

    def whole(self, records: Bools) -> Sampling:
        """Describe records that stand only for themselves."""
        return Sampling.whole(self.count[records], self.sample[records])

    def subsample(self, records: Bools, *, whole_catch: bool = False) -> Sampling:
        """Describe measured records that stand for the catch in their length bins.

        Fish in a bin with no such record are left out, or with `whole_catch` join the nearest.
        """
        bins, own = np.unique(
            length_bins(self.length[records], self.bin_width), return_inverse=True
        )
        caught = self.measured & self.in_catch
        theirs, count = length_bins(self.length[caught], self.bin_width), self.count[caught]
        nearest = np.searchsorted((bins[1:] + bins[:-1]) / 2, theirs)
        count = count if whole_catch else count * (bins[nearest] == theirs)
        rows = int(self.sample.max()) + 2
        table = np.bincount(
            (self.sample[caught] + 1) * len(bins) + nearest, count, rows * len(bins)
        )
        sample = self.sample[records]
        sample = np.where(self.in_catch[records] | (sample >= 0), sample + 1, -1)
        return Sampling(self.count[records], sample, own, as_floats(table).reshape(rows, -1))

    def length_at_age(self, label: str, ages: Floats, records: Bools | None = None) -> Measure:
        """Return the lengths of the aged fish (of these records) in the age classes `ages`."""
        aged, whole = self.aged, np.floor(self.age)
        kept = aged & (whole <= ages[-1]) & (True if records is None else records)
        sampling = self.subsample(aged).keep(kept[aged])
        domain = np.searchsorted(np.floor(ages), whole[kept])
        return Measure(label, self.length[kept], sampling, domain)


def age_classes(ages: Floats, upper_age: int | None) -> Floats:
    """Return the mean age of each whole age class: the whole age, unless ages have fractions."""
    ages = ages[np.floor(ages) <= (upper_age or np.inf)]
    whole = np.floor(ages).astype(np.intp)
    n = np.bincount(whole)
    return as_floats(np.bincount(whole, ages)[n > 0] / n[n > 0])
