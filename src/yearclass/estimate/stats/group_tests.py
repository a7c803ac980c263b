"""Whether groups differ in a measure: ANOVA, Tukey's letters, Kruskal-Wallis and rank sums."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_floats, ratio
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.stats.domain_means import (
    DomainMeans,
    Sampling,
    domain_means,
    pooled_variances,
)
from yearclass.estimate.stats.multiple_comparisons import holm, letters, tukey_critical, tukey_p

MAX_GROUPS_IN_PAIRS = 30  # 435 pairs; nobody reads more
MIN_FISH = 3  # in a group; two give a variance with one degree of freedom


@dataclass(frozen=True)
class Measure:
    """One group's records of a measure; `domain` says which age, say, each belongs to."""

    label: str
    values: Floats
    sampling: Sampling
    domain: Ints

    def means(self, domains: int, values: Floats | None = None) -> DomainMeans:
        """Return the mean of the measure, or of other values of the same fish, by domain."""
        values = self.values if values is None else values
        return domain_means(values, self.sampling, self.domain, domains)


@dataclass(frozen=True)
class Cells:
    """What textbook tests need: plain counts, means and sums of squares, (groups, domains)."""

    n: Floats
    mean: Floats
    squares: Floats

    @classmethod
    def of(cls, measures: Sequence[Measure], domains: int, values: Floats | None = None) -> Self:
        """Summarise the measures, or other values of the same fish, end to end."""
        values = np.concatenate([m.values for m in measures]) if values is None else values
        count = np.concatenate([m.sampling.count for m in measures])
        cell = np.concatenate([m.domain + i * domains for i, m in enumerate(measures)])

        def by_cell(terms: Floats) -> Floats:
            sums = np.bincount(cell, terms, len(measures) * domains)
            return as_floats(sums).reshape(-1, domains)

        n = by_cell(count)
        mean = ratio(by_cell(count * values), n, 0.0)
        return cls(n, mean, by_cell(count * (values - mean.ravel()[cell]) ** 2))

    def sums_of_squares(self) -> tuple[Floats, Floats]:
        """Return each domain's sums of squares between and within groups."""
        overall = ratio((self.n * self.mean).sum(axis=0), self.n.sum(axis=0), 0.0)
        return (self.n * (self.mean - overall) ** 2).sum(axis=0), self.squares.sum(axis=0)


@dataclass(frozen=True)
class MeanComparison:
    """How groups differ in a measure.

    Attributes
    ----------
    tests : ANOVA, and Kruskal-Wallis (for two groups, the same as Wilcoxon's rank-sum test).
        ``statistic`` (F or H), ``df``, ``df_error`` and ``p_textbook`` take every fish as
        independent; ``f_adjusted``, ``df_error_adjusted`` and ``p`` allow for the sampling.
    means : each group's ``n``, ``mean`` with its 95% interval, and Tukey ``letters``.
    pairs : each ``difference`` (first less second) with Tukey's simultaneous interval,
        ``p_tukey``, and ``p_rank_sum`` (Conover-Iman, Holm-adjusted). Empty, as the letters
        are, past 30 groups.
    """

    tests: pd.DataFrame
    means: pd.DataFrame
    pairs: pd.DataFrame


def compare_means(
    values: ArrayLike, groups: ArrayLike, samples: ArrayLike | None = None
) -> MeanComparison:
    """Compare a measure, such as length or relative weight, among groups.

    Parameters
    ----------
    values : the measure of each fish, in any unit; NaN where it was not taken.
    groups : each fish's group.
    samples : each fish's net or transect. With these, groups are judged against the variation
        among samples, as in a nested ANOVA; without, every fish is taken as independent.

    Returns
    -------
    MeanComparison
        The tests, each group's mean with Tukey's letters, and each pair's difference, in the unit
        of `values`.
    """
    measures = measures_by_group(as_floats(values), groups, samples)
    found = compare_measures(measures, DomainMeans.stack([m.means(1) for m in measures]))
    return MeanComparison(
        *(t.drop(columns="domain", errors="ignore") for t in vars(found).values())
    )


def measures_by_group(
    values: Floats, groups: ArrayLike, samples: ArrayLike | None, domain: Ints | None = None
) -> list[Measure]:
    """Split fish that stand only for themselves into groups."""
    codes, labels = pd.factorize(np.asarray(groups, dtype=object), sort=True)
    unnamed = np.full(len(codes), None)
    samples = unnamed if samples is None else np.asarray(samples, dtype=object)
    if not values.shape == codes.shape == samples.shape:
        raise InputError("Give one value, one group and, if any, one sample for each fish.")
    domain = np.zeros(len(values), np.intp) if domain is None else domain
    measures = []
    for code, label in enumerate(labels):
        rows = (codes == code) & np.isfinite(values)
        if rows.any():
            sampling = Sampling.whole(np.ones(rows.sum()), pd.factorize(samples[rows])[0])
            measures.append(Measure(str(label), values[rows], sampling, domain[rows]))
    if len(measures) < 2:
        raise NotEstimableError("A comparison needs at least two groups with that measure.")
    return measures


def compare_measures(measures: Sequence[Measure], means: DomainMeans) -> MeanComparison:
    """Compare groups within each domain, given their `means`. Tables gain a ``domain`` column."""
    from scipy.special import chdtrc, fdtrc, stdtrit

    domains = means.n.shape[1]
    values = np.concatenate([m.values for m in measures])
    domain = np.concatenate([m.domain for m in measures])
    count = np.concatenate([m.sampling.count for m in measures])
    sizes = [len(m.values) for m in measures]
    level = pd.factorize(values + domain * (np.ptp(values) + 1), sort=True)[0]
    weighted = _mid_ranks(level, np.concatenate([m.sampling.weight for m in measures]))
    parts = zip(measures, np.split(weighted, np.cumsum(sizes)[:-1]), strict=True)
    ranks = DomainMeans.stack([m.means(domains, part) for m, part in parts])
    cells = Cells.of(measures, domains, values)
    n, (between, within) = cells.n.sum(axis=0), cells.sums_of_squares()
    plain_ranks = Cells.of(measures, domains, _mid_ranks(level, count))
    rank_between, rank_within = plain_ranks.sums_of_squares()
    variance, df = pooled_variances(means)
    rank_variance, _ = pooled_variances(ranks)
    simple = not means.sample_share.any() and np.allclose(means.n * means.fish_share, means.n > 0)

    tests: list[dict[str, Any]] = []
    tables, pairs = [], []
    labels = np.array([m.label for m in measures], dtype=object)
    rounding = 1e-18 * (cells.mean**2).max(axis=0)
    varies = (within > n * rounding) & (variance.max(axis=0) > rounding) & (df >= 1)
    for d in np.flatnonzero(((means.n >= MIN_FISH).sum(axis=0) >= 2) & varies):
        has = means.n[:, d] > 0
        k = int(has.sum())
        own: dict[str, Any] = {"domain": d, "group": labels[has], "n": means.n[has, d]}
        mean, var = means.mean[has, d], variance[has, d]
        rank, rank_var = ranks.mean[has, d], rank_variance[has, d]
        f = between[d] / (k - 1) / (within[d] / (n[d] - k))
        h = (n[d] - 1) * rank_between[d] / (rank_between[d] + rank_within[d])
        rank_test = "Kruskal-Wallis" if k > 2 else "Wilcoxon rank-sum"
        for test, statistic, df_error, textbook, adjusted in (
            ("ANOVA", f, n[d] - k, fdtrc(k - 1, n[d] - k, f), _wald_f(mean, var)),
            (rank_test, h, np.nan, chdtrc(k - 1, h), _wald_f(rank, rank_var)),
        ):
            tests.append(
                {"domain": d, "test": test, "groups": k, "n": n[d], "statistic": statistic}
                | {"df": k - 1, "df_error": df_error, "p_textbook": textbook}
                | {"f_adjusted": np.nan if simple else adjusted}
                | {"df_error_adjusted": np.nan if simple else df[d]}
                | {"p": textbook if simple else fdtrc(k - 1, df[d], adjusted)}
            )
        margin = stdtrit(df[d], 0.975) * np.sqrt(var)
        own |= {"mean": mean, "mean_lower": mean - margin, "mean_upper": mean + margin}
        own["letters"] = ""
        if len(measures) <= MAX_GROUPS_IN_PAIRS:
            pair, own["letters"] = _pairs(labels[has], mean, var, rank, rank_var, df[d])
            pairs.append(pd.DataFrame({"domain": d} | pair))
        tables.append(pd.DataFrame(own))
    if not tests:
        raise NotEstimableError(
            f"A comparison needs two groups of at least {MIN_FISH} fish, and fish that vary."
        )
    return MeanComparison(
        pd.DataFrame(tests),
        pd.concat(tables, ignore_index=True),
        pd.concat(pairs, ignore_index=True) if pairs else pd.DataFrame(),
    )


def _pairs(
    labels: Any, mean: Floats, variance: Floats, rank: Floats, rank_variance: Floats, df: float
) -> tuple[dict[str, Any], list[str]]:
    from scipy.special import stdtr

    k = len(mean)
    first, second = np.triu_indices(k, k=1)
    difference = mean[first] - mean[second]
    se = np.sqrt((variance[first] + variance[second]) / 2)
    p = tukey_p(np.abs(difference) / se, k, df)
    margin = tukey_critical(k, df) * se
    t = np.abs(rank[first] - rank[second]) / np.sqrt(rank_variance[first] + rank_variance[second])
    differ = np.zeros((k, k), dtype=bool)
    differ[first, second] = p < 0.05
    table = {
        "first": labels[first],
        "second": labels[second],
        "difference": difference,
        "difference_lower": difference - margin,
        "difference_upper": difference + margin,
        "p_tukey": p,
        "p_rank_sum": holm(2 * stdtr(df, -t)),
    }
    return table, letters(differ, mean)


def _wald_f(mean: Floats, variance: Floats) -> float:
    centre = np.average(mean, weights=1 / variance)
    return float(np.sum((mean - centre) ** 2 / variance) / (len(mean) - 1))


def _mid_ranks(level: Ints, weight: Floats) -> Floats:
    tied = np.bincount(level, weight)
    return as_floats(np.cumsum(tied) - tied / 2)[level]
