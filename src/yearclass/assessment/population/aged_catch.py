"""A population's records as arrays, and how the aged ones were drawn from the catch."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats, Ints, as_floats
from yearclass.assessment.annuli import Annuli
from yearclass.estimate.size_structure import length_bins
from yearclass.estimate.stats.domain_means import Sampling
from yearclass.estimate.stats.group_tests import Measure
from yearclass.options.estimation import EstimationOptions
from yearclass.survey.population import Population

_YOUNGEST_PLUS_GROUP = 2  # "0+" and "1+" are how young fish are written, never a pooled class


def flagged(fish: pd.DataFrame, column: str) -> Bools:
    """Return a column of marks, such as ``is_plus``; all False where the table has none."""
    return fish[column].to_numpy(bool) if column in fish else np.zeros(len(fish), bool)


def some_of(fish: pd.DataFrame, rows: Bools, *columns: str) -> pd.DataFrame:
    """Return some rows of some columns, with their index, faster than `loc` does."""
    values = {name: fish[name].to_numpy()[rows] for name in columns}
    return pd.DataFrame(values, fish.index[rows], copy=False)


def plus_group(fish: pd.DataFrame) -> int | None:
    """Return the age from which fish were pooled, as in "5+", if any were."""
    ages = fish["age"].to_numpy()[flagged(fish, "is_plus")]
    ages = ages[ages >= _YOUNGEST_PLUS_GROUP]
    return int(ages.min()) if len(ages) else None


def without_plus_group(options: EstimationOptions, fish: pd.DataFrame) -> EstimationOptions:
    """Return the options with an upper age that keeps a plus group out of every fit."""
    pooled_from = plus_group(fish)
    if pooled_from is None or (options.upper_age or np.inf) < pooled_from:
        return options
    return options.model_copy(update={"upper_age": pooled_from - 1})


@dataclass(frozen=True)
class Catch:
    """The columns of `Population.fish` that comparisons need.

    Attributes
    ----------
    length : at capture, mm, which is what fish were picked for ageing by.
    length_when_aged : at `age`, mm: at capture, or at the last annulus.
    bin_width : of the age-length key, mm.
    oldest : the oldest age that is not part of a plus group.
    rates : whether the records hold rates rather than fish.
    """

    length: Floats
    age: Floats
    length_when_aged: Floats
    count: Floats
    in_catch: Bools
    sample: Ints
    bin_width: float
    oldest: float
    rates: bool
    from_annuli: bool = False

    @classmethod
    def of(cls, population: Population, bin_width: float) -> Self:
        """Take a population's records, with their lengths at capture."""
        fish = population.fish
        length, count = fish["length"].to_numpy(), fish["count"].to_numpy()
        return cls(
            length=length,
            age=fish["age"].to_numpy(),
            length_when_aged=length,
            count=count,
            in_catch=fish["in_catch"].to_numpy(),
            sample=fish["sample"].to_numpy(),
            bin_width=bin_width,
            oldest=(plus_group(fish) or np.inf) - 1,
            rates=bool(flagged(fish, "is_rate").any() or (count % 1).any()),
        )

    def at_last_annulus(self, lengths: Floats) -> Self:
        """Return the catch with each fish's age and length at its last annulus.

        One length a fish keeps the fish independent, as the tests of growth take them to be.

        Parameters
        ----------
        lengths : back-calculated, mm, shaped (records, annuli).
        """
        last = (np.isfinite(lengths) * np.arange(1, lengths.shape[1] + 1)).max(axis=1, initial=0)
        length = lengths[np.arange(len(last)), last - 1]
        return replace(
            self, age=np.where(last > 0, last, np.nan), length_when_aged=length, from_annuli=True
        )

    def exact_ages(self) -> Floats:
        """Return the ages of the measured fish, but for those of a plus group."""
        return self.age[self.aged & (np.floor(self.age) <= self.oldest)]

    @property
    def basis(self) -> str:
        """Which lengths `length_when_aged` holds, for a sentence."""
        return "length at the last annulus" if self.from_annuli else "length at capture"

    @property
    def measured(self) -> Bools:
        """Which records have a length."""
        return (self.length > 0) & (self.count > 0)

    @property
    def aged(self) -> Bools:
        """Which records have a length and an age."""
        return self.measured & np.isfinite(self.age)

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
        kept = aged & (whole <= min(ages[-1], self.oldest)) & (True if records is None else records)
        sampling = self.subsample(aged).keep(kept[aged])
        domain = np.searchsorted(np.floor(ages), whole[kept])
        return Measure(label, self.length_when_aged[kept], sampling, domain)


def for_growth(catch: Catch, population: Population, options: EstimationOptions) -> Catch:
    """Return the catch with the lengths on which growth is compared, as `growth_data` asks."""
    if options.growth_data != "back-calculated":
        return catch
    return catch.at_last_annulus(Annuli.of(population, options).lengths())


def age_classes(ages: Floats, upper_age: int | None) -> Floats:
    """Return the mean age of each whole age class: the whole age, unless ages have fractions."""
    ages = ages[np.floor(ages) <= (upper_age or np.inf)]
    whole = np.floor(ages).astype(np.intp)
    n = np.bincount(whole)
    return as_floats(np.bincount(whole, ages)[n > 0] / n[n > 0])
