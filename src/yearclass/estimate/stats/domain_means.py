"""Means, such as of length at each age, with variances that respect how fish were sampled.

Two things make textbook variances wrong for a survey: fish caught together are alike, and the
fish that are aged or weighed are a fixed number from each length bin. The variances here are
those of two-phase cluster sampling, by linearisation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Self

import numpy as np

from yearclass.arrays import Bools, Floats, Ints, as_floats, ratio

# A sum that should cancel leaves rounding error, which is nothing to divide by.
_ratio = partial(ratio, otherwise=0.0, tiny=1e-12)


@dataclass(frozen=True)
class Sampling:
    """How the records of one measure came to be taken.

    Attributes
    ----------
    count : fish in each record.
    sample : each record's sample, a row of `catch`, or -1 where it is not known.
    bin : each record's length bin, a column of `catch`.
    catch : the fish that the records stand for, by sample and bin. Row 0 is for the fish
        of no named sample.
    """

    count: Floats
    sample: Ints
    bin: Ints
    catch: Floats

    @classmethod
    def whole(cls, count: Floats, sample: Ints) -> Self:
        """Describe records that stand only for themselves, in samples -1 (none), 0, 1, ..."""
        sample = sample + 1
        return cls(count, sample, np.zeros_like(sample), _sums(sample, count)[:, None])

    @property
    def weight(self) -> Floats:
        """The fish that each record stands for."""
        taken = _sums(self.bin, self.count, self.catch.shape[1])
        return self.count * _ratio(self.catch.sum(axis=0), taken)[self.bin]

    def keep(self, records: Bools) -> Self:
        """Return the sampling of some of the records, each standing for as many fish as before."""
        bins = self.catch.shape[1]
        kept = _ratio(
            _sums(self.bin, self.count * records, bins), _sums(self.bin, self.count, bins)
        )
        return type(self)(
            self.count[records], self.sample[records], self.bin[records], self.catch * kept
        )


@dataclass(frozen=True)
class DomainMeans:
    """Means in each domain (such as an age). After `stack`, a leading axis runs over groups.

    Attributes
    ----------
    n, total : fish measured, and the fish that they stand for.
    mean, spread : the weighted mean and variance among fish; 0 in an empty domain.
    covariance : of the means; from the scatter among samples where there are several.
    unclustered : the variance of each mean if fish were caught one by one.
    within_bins : the part of `unclustered` that knowing every length does not remove.
    fish_share, sample_share : one over the effective number of fish, and of samples (0 where
        no samples are named).
    df : degrees of freedom of each mean's variance.
    """

    n: Floats
    total: Floats
    mean: Floats
    spread: Floats
    covariance: Floats
    unclustered: Floats
    within_bins: Floats
    fish_share: Floats
    sample_share: Floats
    df: Floats

    @classmethod
    def stack(cls, groups: Sequence["DomainMeans"]) -> Self:
        """Join the means of several groups."""
        return cls(*(np.array([getattr(g, f.name) for g in groups]) for f in fields(cls)))

    def split(self, groups: int) -> Self:
        """Return a stack of groups from domains that run through each group in turn."""
        parts = {name: part.reshape(groups, -1) for name, part in vars(self).items()}
        size = len(self.n) // groups
        blocks = self.covariance.reshape(groups, size, groups, size)
        return type(self)(**parts | {"covariance": np.einsum("gagb->gab", blocks)})

    def interval(self) -> tuple[Floats, Floats]:
        """Return the 95% interval of each mean of one group; NaN where it rests on too little."""
        from scipy.special import stdtrit

        variance = np.maximum(np.diag(self.covariance), self.unclustered)
        reach = stdtrit(np.where(self.df >= 1.5, self.df, np.nan), 0.975) * np.sqrt(variance)
        return self.mean - reach, self.mean + reach

    def select(self, groups: Ints | Bools) -> Self:
        """Keep some groups of a stack."""
        return type(self)(*(getattr(self, f.name)[groups] for f in fields(self)))


def domain_means(
    values: Floats, sampling: Sampling, domain: Ints | None = None, domains: int = 1
) -> DomainMeans:
    """Estimate the mean of `values` in each domain 0, 1, ... from the records of one group."""
    count, bins = sampling.count, sampling.catch.shape[1]
    domain = np.zeros(len(values), np.intp) if domain is None else domain
    cell, shape = sampling.bin * domains + domain, (bins, domains)
    fish = _sums(cell, count, bins * domains).reshape(shape)
    taken = fish.sum(axis=1)
    catch = sampling.catch * (taken > 0)
    expansion = _ratio(catch.sum(axis=0), taken)
    weight = count * expansion[sampling.bin]
    n, total = (expansion > 0) @ fish, expansion @ fish
    mean = _ratio(_sums(domain, weight * values, domains), total)
    fish_share = _ratio(expansion**2 @ fish, total**2)
    deviation = values - mean[domain]
    spread = _ratio(_sums(domain, weight * deviation**2, domains), total * (1 - fish_share))

    # How far leaving a fish out moves its domain's mean, as in a jackknife: a fish that stands
    # for many pulls the mean towards itself, which hides much of its own deviation.
    rest = _ratio(np.sqrt(1 - _ratio(1.0, np.maximum(n, 1))), total - expansion[:, None], tiny=1e-6)
    pull = deviation * rest.ravel()[cell]
    # That pull is split into its bin's average and the remainder.
    squares = _sums(cell, count * pull**2, bins * domains).reshape(shape)
    bin_pull = _ratio(_sums(cell, count * pull, bins * domains).reshape(shape), taken[:, None])
    scale = expansion**2 + _ratio(np.maximum(expansion * (expansion - 1), 0), taken - 1)

    def within_bins(part: Floats) -> Floats:
        return np.diag(part @ squares) - bin_pull.T @ ((part * taken)[:, None] * bin_pull)

    within = within_bins(scale)
    unclustered = within + bin_pull.T @ (catch.sum(axis=0)[:, None] * bin_pull)
    covariance = unclustered
    sample_share, df = np.zeros(domains), np.maximum(_ratio(1.0, fish_share) - 1, 0)

    samples = len(catch)
    if np.count_nonzero(catch.sum(axis=1)) > 1:
        placed = sampling.sample >= 0
        sample, carried = np.maximum(sampling.sample, 0), weight * placed
        stood_for = _sums(sample * bins + sampling.bin, carried, catch.size).reshape(catch.shape)
        totals = _sums(sample * domains + domain, carried * pull, samples * domains)
        totals = totals.reshape(samples, domains) + (catch - stood_for) @ bin_pull
        sample_share = (_ratio(catch @ _ratio(fish, taken[:, None]), total) ** 2).sum(axis=0)
        share = np.maximum(sample_share, fish_share)
        totals *= np.sqrt(_ratio(1 - fish_share, 1 - share))
        # The scatter among samples misses a bin's own error in so far as its quota was filled
        # from few samples, or from a separate age file that names none.
        caught = catch.sum(axis=0)
        missed = _ratio((stood_for**2 - catch**2).sum(axis=0), caught**2)
        missed += 1 - _ratio(stood_for.sum(axis=0), caught)
        covariance = totals.T @ totals + within_bins(scale * np.clip(missed, 0, 1))
        df = np.maximum(_ratio(1.0, share) - 1, 0)
    elif catch[1:].any():
        sample_share = np.ones(domains)
    return DomainMeans(
        n=n,
        total=total,
        mean=mean,
        spread=spread,
        covariance=covariance,
        unclustered=np.diag(unclustered),
        within_bins=np.diag(within),
        fish_share=fish_share,
        sample_share=sample_share,
        df=df,
    )


def pooled_variances(groups: DomainMeans) -> tuple[Floats, Floats]:
    """Return the variance of each group's means, and each domain's degrees of freedom.

    As in a nested ANOVA, the variation among fish and among samples is taken to be the same in
    all groups, which steadies groups with few samples. With no samples and no subsampling this
    is the error mean square over n.
    """
    fish_df = np.maximum(groups.n - 1, 0)
    spread = _ratio((fish_df * groups.spread).sum(axis=0), fish_df.sum(axis=0))
    size = groups.total**2 * (fish_df > 0)
    within = _ratio((size * groups.within_bins).sum(axis=0), (size * groups.fish_share).sum(axis=0))
    per_fish = _ratio(1.0, groups.total)
    alone = spread * per_fish + within * (groups.fish_share - per_fish)
    alone = np.maximum(alone, within * groups.fish_share * (groups.fish_share < per_fish))

    sample_df = groups.df * (groups.sample_share > 0) * (groups.sample_share < 1)
    excess = np.diagonal(groups.covariance, axis1=1, axis2=2) - groups.unclustered
    clustered = sample_df.sum(axis=0) >= 1
    # A group that names no samples is taken to have as many as the others.
    typical = _ratio((sample_df * groups.sample_share).sum(axis=0), sample_df.sum(axis=0))
    share = np.where(groups.sample_share > 0, groups.sample_share, typical) * (groups.n > 0)
    variance = alone
    for _ in range(2):
        trust = _ratio(sample_df * share, variance**2, tiny=0)
        among_samples = _ratio((trust * excess).sum(axis=0), (trust * share).sum(axis=0), tiny=0)
        # A negative estimate is kept, within reason: cutting it at 0 makes the tests too timid.
        variance = np.maximum(alone + clustered * among_samples * share, alone / 2)
    return variance, np.where(clustered, sample_df.sum(axis=0), groups.df.sum(axis=0))


def _sums(index: Ints, values: Floats, size: int = 0) -> Floats:
    return as_floats(np.bincount(index, values, size))
