"""How a population's samples are averaged: all alike, or weighted by the size of their strata."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yearclass.arrays import Bools, Floats, as_floats
from yearclass.estimate.catch_rate import cpue
from yearclass.estimate.stats.clusters import Mean
from yearclass.estimate.stats.stratified import Strata, stratified_mean, stratified_percent
from yearclass.survey.cells import label_key
from yearclass.survey.population import Population

# Fish that were only counted may be of any size, so past this share CPUE by size is unknown.
MOST_UNMEASURED = 0.1


@dataclass(frozen=True)
class SamplingDesign:
    """A population's samples. `stratum_sizes` is empty where the survey is not stratified."""

    population: Population
    stratum_sizes: Mapping[str, float]

    def column(self, name: str) -> np.ndarray:
        """Return a column of the samples."""
        samples = self.population.samples
        return samples[name].to_numpy() if name in samples else np.full(len(samples), np.nan)

    @cached_property
    def effort(self) -> Floats:
        """Each sample's effort; NaN where it is unknown."""
        return as_floats(self.column("effort"))

    @cached_property
    def stratum(self) -> np.ndarray:
        """Each sample's position among `stratum_sizes`, or -1."""
        positions = {label_key(name): i for i, name in enumerate(self.stratum_sizes)}
        return np.array(
            [positions.get(label_key(str(name)), -1) for name in self.column("stratum")]
        )

    @cached_property
    def usable(self) -> Bools:
        """Which samples have effort, and if stratified, a random site in a known stratum."""
        if not self.stratum_sizes:
            return self.effort > 0
        return np.asarray((self.effort > 0) & (self.stratum >= 0) & (self.column("is_fixed") != 1))

    @cached_property
    def gears(self) -> dict[tuple[str, str], Bools]:
        """For each gear and unit of effort, its usable samples."""
        gear, unit = self.column("gear"), self.column("effort_unit")
        pairs = dict.fromkeys(zip(gear[self.usable], unit[self.usable], strict=True))
        return {pair: self.usable & (gear == pair[0]) & (unit == pair[1]) for pair in pairs}

    @cached_property
    def _caught(self) -> tuple[np.ndarray, Floats, Floats]:
        fish = self.population.fish
        sample, count, length = (fish[name].to_numpy() for name in ("sample", "count", "length"))
        placed = fish["in_catch"].to_numpy() & (sample >= 0)
        return sample[placed], count[placed], length[placed]

    def catch(self, from_mm: float | None = None, below_mm: float = np.inf) -> Floats:
        """Return each sample's catch: all of it, or the measured fish of some lengths."""
        sample, count, length = self._caught
        if from_mm is not None:
            count = count * ((length >= from_mm) & (length < below_mm))
        return as_floats(np.bincount(sample, count, len(self.effort)))

    @cached_property
    def unmeasured(self) -> Floats:
        """Each sample's fish with no length."""
        return self.catch() - self.catch(0)

    def are_sizes_known(self, samples: Bools) -> bool:
        """Return whether enough of these samples' fish were measured for catch rates by size."""
        return bool(self.unmeasured[samples].sum() <= MOST_UNMEASURED * self.catch()[samples].sum())

    def strata(self, samples: Bools) -> Strata:
        """Return the strata of some usable samples."""
        sampled, of_sample = np.unique(self.stratum[samples], return_inverse=True)
        return Strata(of_sample, as_floats(list(self.stratum_sizes.values()))[sampled])

    def cpue(self, catch: Floats, samples: Bools) -> Mean:
        """Return the catch rate over some usable samples of one gear; ``n`` counts them."""
        if self.stratum_sizes:
            return stratified_mean(catch[samples] / self.effort[samples], self.strata(samples))
        rate = cpue(catch[samples], self.effort[samples])
        return Mean(rate.cpue, rate.se, rate.lower, rate.upper, rate.samples, by_sample=True)

    def stratified_psd(self, stock_mm: float, at_mm: float, samples: Bools) -> Mean | None:
        """Return PSD over some usable samples of one gear; None if they hold no stock fish."""
        stock, large = self.catch(stock_mm)[samples], self.catch(at_mm)[samples]
        if not stock.any():
            return None
        return stratified_percent(large, stock, self.effort[samples], self.strata(samples))
