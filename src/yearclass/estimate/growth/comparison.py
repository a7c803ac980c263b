"""Whether groups grow differently: by their curves, and age by age."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, Ints, as_column, as_floats, ratio
from yearclass.biology.growth import GrowthCurve
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.growth.fit import MAX_LINF_OVER_LONGEST, PARAMETERS, fit_growth_draws
from yearclass.estimate.stats.contrasts import Contrast, adjusted_f, steadied_covariance
from yearclass.estimate.stats.domain_means import DomainMeans, pooled_variances
from yearclass.estimate.stats.group_tests import (
    MAX_GROUPS_IN_PAIRS,
    Cells,
    Measure,
    measures_by_group,
)
from yearclass.estimate.stats.multiple_comparisons import holm, letters

MIN_FISH, MIN_AGES = 15, 4  # five fish a parameter, and one more age than parameters
_TOO_THIN = f"at least {MIN_FISH} aged fish of {MIN_AGES} ages, with length rising with age"


@dataclass(frozen=True)
class LengthsAtAge:
    """Length at age in several groups; arrays are (groups, ages).

    `joint` holds the same means in one row, where the groups share their samples.
    """

    labels: list[str]
    ages: Floats
    means: DomainMeans
    cells: Cells
    joint: DomainMeans | None = None

    @classmethod
    def of(cls, measures: Sequence[Measure], ages: Floats) -> Self:
        """Summarise groups that were sampled apart; each domain is a position in `ages`."""
        means = DomainMeans.stack([m.means(len(ages)) for m in measures])
        return cls([m.label for m in measures], ages, means, Cells.of(measures, len(ages)))

    @classmethod
    def caught_together(cls, measure: Measure, labels: list[str], ages: Floats) -> Self:
        """Summarise groups from the same samples; a domain is group x len(ages) + age."""
        joint = measure.means(len(labels) * len(ages))
        cells = Cells.of([measure], len(labels) * len(ages))
        cells = Cells(*(part.reshape(len(labels), -1) for part in vars(cells).values()))
        return cls(labels, ages, joint.split(len(labels)), cells, DomainMeans.stack([joint]))

    @cached_property
    def weights(self) -> Floats:
        """Each age's share of its group's catch, scaled to the group's aged fish."""
        n, total = self.means.n, self.means.total
        return total * ratio(n.sum(axis=1), total.sum(axis=1), 0.0)[:, None]

    @cached_property
    def variance(self) -> tuple[Floats, Floats]:
        """The pooled variance of each mean, and each age's degrees of freedom."""
        return pooled_variances(self.means)

    @cached_property
    def covariance(self) -> Floats:
        """The covariance of each group's means."""
        return steadied_covariance(self.means, self.variance[0])

    def select(self, groups: Ints) -> "LengthsAtAge":
        """Keep some groups."""
        if len(groups) == len(self.labels):
            return self
        cells = Cells(*(part[groups] for part in vars(self.cells).values()))
        labels = [self.labels[g] for g in groups]
        return LengthsAtAge(labels, self.ages, self.means.select(groups), cells)

    def test(self, squares: float, contrast: Contrast) -> dict[str, float]:
        """Return the design-adjusted F test of a sum of squares."""
        if self.joint is None:
            return adjusted_f(squares, contrast, self.means, self.covariance)
        covariance = steadied_covariance(self.joint, self.variance[0].reshape(1, -1))
        return adjusted_f(squares, contrast, self.joint, covariance)


@dataclass(frozen=True)
class GrowthComparison:
    """Growth curves of several groups.

    Attributes
    ----------
    tests : that all groups have one curve and, where that is rejected, that they share each
        parameter in turn. ``chi2``, ``df`` and ``p_textbook`` are Kimura's likelihood ratio on
        the unweighted fish; ``f_adjusted``, its degrees of freedom and ``p`` allow for the
        sampling, and for spread that grows with age.
    curves : each group's ``linf_mm``, ``k`` and ``t0`` with 95% intervals, and ``letters``.
    fitted : each curve's ``length_mm`` with its 95% band, over the group's own ages.
    pairs : ``p`` for each pair of curves, Holm-adjusted; empty for two groups or past 30.
    left_out : groups with too few aged fish for a curve.
    """

    tests: pd.DataFrame
    curves: pd.DataFrame
    fitted: pd.DataFrame
    pairs: pd.DataFrame
    left_out: tuple[str, ...]


def compare_growth(
    age: ArrayLike,
    length: ArrayLike,
    groups: ArrayLike,
    samples: ArrayLike | None = None,
    *,
    curve: str = "von-bertalanffy",
) -> GrowthComparison:
    """Compare the growth curves of groups by likelihood ratio.

    Parameters
    ----------
    age, length : years and mm, one row a fish; fish that lack either are left out.
    groups : each fish's group.
    samples : each fish's net or transect, so that fish caught together count for less.
    curve : "von-bertalanffy", "gompertz" or "logistic".

    Returns
    -------
    GrowthComparison
        Tests of one curve for all, each group's Linf (mm), K (per year) and t0 (years), and the
        pairs that differ.
    """
    return compare_curves(_lengths_at_age(age, length, groups, samples), curve)


def compare_length_at_age(
    age: ArrayLike, length: ArrayLike, groups: ArrayLike, samples: ArrayLike | None = None
) -> pd.DataFrame:
    """Test length (mm) by age (years) and group, such as gear, in a two-way ANOVA.

    Returns
    -------
    A row for the group effect and one for the age x group interaction: ``statistic``, ``df``,
    ``df_error`` and ``p_textbook`` take every fish as independent, and ``p`` allows for `samples`.
    """
    return two_way_tests(_lengths_at_age(age, length, groups, samples))


def two_way_tests(data: LengthsAtAge) -> pd.DataFrame:
    """Test the group effect (after age) and the age x group interaction."""
    from scipy.special import fdtrc

    def contrasts(weights: Floats) -> tuple[Contrast, Contrast]:
        each_age = np.eye(len(data.ages))
        interaction = Contrast.of(weights, each_age, np.ones((len(data.ages), 1)))
        return Contrast.of(weights, each_age).without(interaction), interaction

    cells, rows = data.cells, []
    df_error, error = cells.n.sum() - np.count_nonzero(cells.n), cells.squares.sum()
    terms = zip(("group", "age × group"), contrasts(cells.n), contrasts(data.weights), strict=True)
    for term, plain, weighted in terms:
        if plain.rank >= 1 and df_error >= 2 and error > 0:
            f = plain.value(cells.mean) / plain.rank / (error / df_error)
            rows.append(
                {"term": term, "statistic": f, "df": plain.rank, "df_error": df_error}
                | {"p_textbook": fdtrc(plain.rank, df_error, f)}
                | data.test(weighted.value(data.means.mean), weighted)
            )
    if not rows:
        raise NotEstimableError("The groups have no age in common with several measured fish.")
    return pd.DataFrame(rows)


def compare_curves(
    data: LengthsAtAge, curve: str = "von-bertalanffy", fixed: Mapping[str, float] | None = None
) -> GrowthComparison:
    """Fit a curve to each group that has enough fish, and test them against a common one."""
    from scipy.special import chdtrc

    n, everyone = data.means.n, data.labels
    able = (n.sum(axis=1) >= MIN_FISH) & (np.count_nonzero(n, axis=1) >= MIN_AGES)
    free = [name for name in PARAMETERS if name not in (fixed or {})]
    if not free:
        raise NotEstimableError("Every growth parameter is fixed, so curves cannot differ.")
    if able.sum() >= 2:
        data = data.select(np.flatnonzero(able))
        weighted, plain = _fit_both(data, curve, fixed)
        able = np.isfinite(as_floats(weighted.own.linf + plain.own.linf))
        if 2 <= able.sum() < len(able):
            data = data.select(np.flatnonzero(able))
            weighted, plain = _fit_both(data, curve, fixed)
    if able.sum() < 2 or np.isnan(weighted.common.linf + plain.common.linf):
        raise NotEstimableError(f"Comparing growth curves needs two groups with {_TOO_THIN}.")

    fish, error = data.cells.n.sum(), data.cells.squares.sum() + plain.misfit(plain.own)
    if error < 1e-9 * fish:
        raise NotEstimableError("Every fish lies exactly on its curve, so there is no error.")

    def row(name: str, null: GrowthCurve, plain_null: GrowthCurve, of: Contrast) -> dict[str, Any]:
        chi2 = fish * np.log1p(plain.gain_over(plain_null) / error)
        textbook = {"chi2": chi2, "df": of.rank, "p_textbook": chdtrc(of.rank, chi2)}
        return {"same": name} | textbook | data.test(weighted.gain_over(null), of)

    tangent = np.linalg.qr(_slopes(weighted.common, data.ages, free)[0])[0]
    rows = [row("curve", weighted.common, plain.common, Contrast.of(data.weights, tangent))]
    few = len(data.labels) <= MAX_GROUPS_IN_PAIRS
    for name in free if few and len(free) > 1 and rows[0]["p"] < 0.05 else []:
        null = weighted.sharing(name, free)
        slopes = _slopes(null, data.ages, [name, *(other for other in free if other != name)])
        slopes /= np.linalg.norm(slopes, axis=(0, 1))
        contrast = Contrast.of(data.weights, slopes[..., :1], slopes[..., 1:])
        rows.append(row(name, null, plain.sharing(name, free), contrast))

    curves, fitted = _describe(data, weighted.own, free)
    pairs, marks = pd.DataFrame(), [""] * len(data.labels)
    if few and len(data.labels) > 2:
        pairs, marks = _pairs(data, weighted, curve, fixed, free)
    left_out = tuple(label for label in everyone if label not in data.labels)
    return GrowthComparison(
        pd.DataFrame(rows), pd.DataFrame(curves | {"letters": marks}), fitted, pairs, left_out
    )


@dataclass(frozen=True)
class _Fits:
    """A curve for each group and one for all, fitted to weighted means, (groups, ages)."""

    ages: Floats
    weights: Floats
    lengths: Floats
    own: GrowthCurve
    common: GrowthCurve

    def misfit(self, curves: GrowthCurve) -> float:
        return float((self.weights * (self.lengths - _at(curves, self.ages)) ** 2).sum())

    def gain_over(self, null: GrowthCurve) -> float:
        return max(self.misfit(null) - self.misfit(self.own), 0.0)

    def sharing(self, name: str, free: list[str]) -> GrowthCurve:
        """Fit curves that share one parameter, by damped Gauss-Newton from the common curve."""
        groups, root = len(self.weights), np.sqrt(self.weights)
        tie = np.eye(groups * len(free)).reshape(-1, groups, len(free))
        tie[:, 0, free.index(name)] = tie[:, :, free.index(name)].sum(axis=1)
        tie[:, 1:, free.index(name)] = 0
        tie = tie.reshape(groups, len(free), -1)
        best = self.common.map(lambda value: np.full(groups, value))
        misfit, damping = self.misfit(best), 1e-6
        for _ in range(100):
            design = (root[..., None] * _slopes(best, self.ages, free) @ tie).reshape(root.size, -1)
            normal = design.T @ design
            normal += np.diag(damping * np.diag(normal) + 1e-12)
            errors = (root * (self.lengths - _at(best, self.ages))).ravel()
            steps = tie @ np.linalg.solve(normal, design.T @ errors)
            tried = _moved(best, dict(zip(free, np.clip(steps, -1, 1).T, strict=True)))
            gain = misfit - self.misfit(tried)
            if gain > 0:
                best, misfit, damping = tried, misfit - gain, damping / 10
            else:
                damping = max(damping * 10, 1e-4)
            if abs(gain) <= 1e-7 * misfit:
                break
        return best


def _fit_both(
    data: LengthsAtAge, curve: str, fixed: Mapping[str, float] | None
) -> tuple[_Fits, _Fits]:
    """Fit with and without the sampling weights, in one batch."""
    weights = np.array([data.weights, data.cells.n])
    lengths = np.array([data.means.mean, data.cells.mean])
    total = weights.sum(axis=1, keepdims=True)
    pooled = ratio((weights * lengths).sum(axis=1, keepdims=True), total, 0.0)
    batch = (np.concatenate(x, axis=1) for x in ((weights, total), (lengths, pooled)))
    found = fit_growth_draws(
        data.ages, *(x.reshape(-1, len(data.ages)) for x in batch), curve=curve, fixed=fixed
    )
    parameters = np.array([found.linf, found.k, found.t0]).reshape(3, 2, -1)
    kind = type(found)
    weighted, plain = (
        _Fits(data.ages, w, x, kind(*p[:, :-1]), kind(*p[:, -1]))
        for w, x, p in zip(weights, lengths, parameters.swapaxes(0, 1), strict=True)
    )
    return weighted, plain


def _pairs(
    data: LengthsAtAge, fits: _Fits, curve: str, fixed: Mapping[str, float] | None, free: list[str]
) -> tuple[pd.DataFrame, list[str]]:
    pairs = np.array(list(combinations(range(len(data.labels)), 2)))
    weights, lengths = fits.weights[pairs], fits.lengths[pairs]
    pooled = ratio((weights * lengths).sum(axis=1), weights.sum(axis=1), 0.0)
    common = fit_growth_draws(data.ages, weights.sum(axis=1), pooled, curve=curve, fixed=fixed)
    own = (lengths - _at(fits.own, data.ages)[pairs]) ** 2
    gains = (weights * ((lengths - _at(common, data.ages)[:, None]) ** 2 - own)).sum(axis=(1, 2))
    slopes, p = _slopes(common, data.ages, free), np.full(len(pairs), np.nan)
    for i in np.flatnonzero(np.isfinite(gains)):
        contrast = Contrast.of(weights[i], np.linalg.qr(slopes[i])[0])
        means, covariance = data.means.select(pairs[i]), data.covariance[pairs[i]]
        p[i] = adjusted_f(max(gains[i], 0), contrast, means, covariance)["p"]
    p, differ = holm(p), np.zeros((len(data.labels),) * 2, dtype=bool)
    differ[tuple(pairs.T)] = p < 0.05
    first, second = np.array(data.labels, dtype=object)[pairs.T]
    size = _at(fits.own, data.ages) @ fits.weights.sum(axis=0)
    return pd.DataFrame({"first": first, "second": second, "p": p}), letters(differ, size)


def _describe(
    data: LengthsAtAge, own: GrowthCurve, free: list[str]
) -> tuple[dict[str, Any], pd.DataFrame]:
    """Return parameters and fitted lengths, with intervals by the delta method."""
    from scipy.special import stdtrit

    root = np.sqrt(data.weights)[..., None]
    influence = np.linalg.pinv(root * _slopes(own, data.ages, free), rcond=1e-10) * root.mT
    covariance = influence @ data.covariance @ influence.mT
    clustered, df = data.means.sample_share.max(axis=1) > 0, data.means.df
    t = stdtrit(np.maximum(np.where(clustered, df.max(axis=1), df.sum(axis=1)), 2), 0.975)[:, None]
    reach = t * np.sqrt(np.maximum(np.diagonal(covariance, axis1=1, axis2=2), 0))
    credible = as_floats(own.linf) <= MAX_LINF_OVER_LONGEST * data.means.mean.max(axis=1)
    reach = np.where(credible[:, None] & (reach < 50), reach, np.nan)
    steps = dict(zip(free, reach.T, strict=True))
    ends = {"lower": _moved(own, {n: -s for n, s in steps.items()}), "upper": _moved(own, steps)}
    curves: dict[str, Any] = {"group": data.labels, "n": data.means.n.sum(axis=1)}
    for name, column in zip(PARAMETERS, ("linf_mm", "k", "t0"), strict=True):
        curves[column] = getattr(own, name)
        for end, moved in ends.items():
            curves[f"{column}_{end}"] = getattr(moved, name) if name in free else np.nan
    curves["note"] = np.where(credible, "", "Linf is far beyond the data")

    seen = np.where(data.means.n > 0, data.ages, np.nan)
    ages = np.arange(data.ages[0], data.ages[-1] + 0.01, 0.25)
    inside = (ages >= np.nanmin(seen, axis=1)[:, None]) & (ages <= np.nanmax(seen, axis=1)[:, None])
    slopes, length = _slopes(own, ages, free), _at(own, ages)
    margin = t * np.sqrt(np.maximum(((slopes @ covariance) * slopes).sum(axis=2), 0))
    group, age = np.nonzero(inside)
    fitted = {"group": np.array(data.labels, dtype=object)[group], "age": ages[age]}
    for end, sign in (("", 0), ("_lower", -1), ("_upper", 1)):
        fitted[f"length_mm{end}"] = (length + sign * margin)[inside]
    return curves, pd.DataFrame(fitted)


def _at(curves: GrowthCurve, ages: Floats) -> Floats:
    """Return lengths as (curves, ages), not cut off at zero."""
    linf, k, t0 = as_column(curves.linf), as_column(curves.k), as_column(curves.t0)
    return as_floats(linf * curves.shape(np.maximum(k * (ages - t0), -50)))


def _moved(curves: GrowthCurve, steps: Mapping[str, Any]) -> GrowthCurve:
    """Step t0 in years, and Linf and K on the log scale, which keeps them positive."""
    changes = {
        name: getattr(curves, name) + step if name == "t0" else getattr(curves, name) * np.exp(step)
        for name, step in steps.items()
    }
    return replace(curves, **changes)


def _slopes(curves: GrowthCurve, ages: Floats, names: Sequence[str]) -> Floats:
    """Return the change in length for a step in each parameter, (curves, ages, parameters)."""
    linf, k, t0 = as_column(curves.linf), as_column(curves.k), as_column(curves.t0)
    x = np.maximum(k * (ages - t0), -50)
    rise = linf * (curves.shape(x + 1e-5) - curves.shape(x - 1e-5)) / 2e-5
    slopes = {"linf": linf * curves.shape(x), "k": rise * x, "t0": -rise * k}
    return np.stack([slopes[name] for name in names], axis=-1)


def _lengths_at_age(
    age: ArrayLike, length: ArrayLike, groups: ArrayLike, samples: ArrayLike | None
) -> LengthsAtAge:
    age, length = as_floats(age), as_floats(length)
    if age.shape != length.shape:
        raise InputError("Give one age for each length; NaN where a fish was not aged.")
    length = np.where(np.isfinite(age) & (length > 0), length, np.nan)
    ages = np.unique(age[np.isfinite(length)])
    measures = measures_by_group(length, groups, samples, np.searchsorted(ages, age))
    return LengthsAtAge.of(measures, ages)
