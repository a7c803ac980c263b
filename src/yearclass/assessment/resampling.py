"""One resampling of a survey: its samples, then its aged fish within their length bins."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, Ints, ratio
from yearclass.estimate.age_key import AgeLengthKey, smoothed_key
from yearclass.estimate.catch_curve import CatchCurve, z_of_draws
from yearclass.estimate.condition import Regression
from yearclass.estimate.stats.clusters import MIN_SAMPLES, sample_weights, usable_samples
from yearclass.estimate.stats.regression import fit_line
from yearclass.survey.population import Population

MAX_RECRUITMENT_SD = 1.5
"""Of log year-class strength, a CV of about 3. Three or four ages cannot bound it themselves."""
MIN_SAMPLING_SCALE = 0.5
"""Keeps a few ages that happen to lie on a line from giving an interval of no width."""
_SMOOTHING_FISH = 10  # the smoothed key counts as one usual quota of aged fish in each bin
_TRACE = 0.05  # fish
_MAX_CELLS = 4_000_000  # draws x bins x ages held at once


@dataclass(frozen=True)
class Resampler:
    """The random numbers of one population, and the weight of each sample in each draw.

    Attributes
    ----------
    weights : shaped (draws, samples); None where fish have to be taken as independent.
    has_strays : some fish of the catch are in no sample (-1), and the last column is theirs.
    """

    rng: np.random.Generator
    draws: int
    weights: Floats | None
    has_strays: bool = False

    @classmethod
    def of(cls, population: Population, draws: int, rng: np.random.Generator) -> "Resampler":
        """Resample the samples that hold fish, within each gear where all have enough."""
        fish = population.fish
        sample = fish["sample"].to_numpy()[fish["in_catch"].to_numpy()]
        if usable_samples(sample) is None:
            return cls(rng, draws, None)
        gears = population.samples["gear"].to_numpy()
        has_strays = bool(sample.min() < 0)
        if has_strays:  # Fish in no sample are one more, of the gear that caught most.
            gears = np.append(gears, gears[np.bincount(sample[sample >= 0]).argmax()])
        occupied = np.unique(sample % len(gears))
        gear = pd.factorize(gears[occupied])[0]
        if np.bincount(gear).min() < MIN_SAMPLES:
            gear[:] = 0
        weights = np.zeros((draws, len(gears)))
        for code in np.unique(gear):
            members = occupied[gear == code]
            weights[:, members] = sample_weights(rng, len(members), draws)
        return cls(rng, draws, weights, has_strays)

    def totals(self, sample: Ints, category: Ints, count: Floats, categories: int) -> Floats:
        """Return the catch of each category (a length bin or an age) in each draw."""
        if self.weights is None:
            expected = np.bincount(category, count, categories)
            return self.rng.poisson(expected, (self.draws, categories)).astype(float)
        samples = self.weights.shape[1]
        cells = np.bincount(sample % samples * categories + category, count, samples * categories)
        return self.weights @ cells.reshape(-1, categories)


@dataclass(frozen=True)
class AgeDraws:
    """Draws of catch and length at age, shaped (draws, ages).

    Attributes
    ----------
    catch, mean_length : over all measured fish.
    ageing_only : the catch with only the aged fish resampled.
    growth_weight, growth_length : over the bins that have aged fish, as a growth fit uses.
    """

    catch: Floats
    mean_length: Floats
    ageing_only: Floats
    growth_weight: Floats
    growth_length: Floats


def draw_ages(key: AgeLengthKey, measured: Floats, rng: np.random.Generator) -> AgeDraws:
    """Resample the aged fish within their bins, and apply each key to its draw's lengths.

    Ten aged fish often miss an age that is rare in their bin, such as a slow old fish, and a
    plain bootstrap can then never draw it: Linf looks surer than it is. So ages are drawn from
    the key blended with the smoothed one, and the draws are centred again on the survey's own.
    """
    aged = key.aged.sum(1, keepdims=True)
    bin_length = (key.proportions * key.cell_length).sum(1)
    cells = np.maximum(key.measured, 1)[:, None] * ratio(key.aged, aged, 0.0)
    smooth = smoothed_key(cells, key.cell_length, bin_length)
    blend = key.aged + _SMOOTHING_FISH * np.where(smooth > 1e-3, smooth, 0)
    blend /= blend.sum(1, keepdims=True)

    pieces = np.array_split(
        measured, min(1 + measured.size * len(key.ages) // _MAX_CELLS, len(measured))
    )
    parts = zip(*(_draw_ages(key, blend, piece, rng) for piece in pieces), strict=True)
    weight, length, ageing_only, filled_catch, filled_length = map(np.concatenate, parts)

    keyed = np.where(key.filled, 0, key.measured)[:, None]
    own_weight = (keyed * key.proportions).sum(0)
    own_length = ratio((keyed * key.proportions * key.cell_length).sum(0), own_weight, 0.0)
    scale = ratio(own_weight, (keyed * blend).sum(0), 0.0)
    weight, length = weight * scale, length + own_length - _median_of_known(length)
    catch = weight + filled_catch
    mean_length = ratio(
        weight * np.nan_to_num(length) + filled_length, without_traces(catch), np.nan
    )
    ageing_only = ageing_only * scale + key.catch - own_weight
    return AgeDraws(catch, mean_length, ageing_only, weight, length)


def without_traces(catch: Floats) -> Floats:
    """Set to 0 a catch at age so small that it is only the tail of the smoothed key."""
    return np.where(catch < _TRACE, 0.0, catch)


def _median_of_known(draws: Floats) -> Floats:
    middle = np.maximum(np.isfinite(draws).sum(0) - 1, 0) // 2
    return np.sort(draws, axis=0)[middle, np.arange(draws.shape[1])]  # NaN sorts last


def _draw_ages(
    key: AgeLengthKey, blend: Floats, measured: Floats, rng: np.random.Generator
) -> tuple[Floats, ...]:
    """Return by draw and age: the catch and mean length in bins with aged fish, that catch with
    the lengths held as measured, and the catch and total length in the other bins."""
    aged, filled, length = key.aged.sum(1), key.filled, key.cell_length
    shares = np.zeros((len(measured), *blend.shape))
    for row in np.flatnonzero(~filled):
        possible = np.flatnonzero(blend[row])
        # One fewer than were aged makes the variance of a share unbiased.
        taken = max(round(aged[row]) - 1, 1)
        shares[:, row, possible] = rng.multinomial(taken, blend[row, possible], len(shares)) / taken
    cells = measured[..., None] * shares
    weight, total_length = cells.sum(1), np.einsum("dba,ba->da", cells, length)
    # Fish of one age differ in length within a bin too; their mean is close to normal.
    within = np.einsum("dba,db,ba->da", cells, ratio(measured, aged, 0.0), key.cell_variance)
    total_length += np.sqrt(within) * rng.standard_normal(within.shape)
    extra = measured[:, filled, None] * shares[:, filled]
    if filled.any():
        informing = np.maximum(measured, 1)[..., None] * shares
        extra = measured[:, filled, None] * smoothed_key(informing, length, length[filled, 0])
    extra_length = np.einsum("dba,ba->da", extra, length[filled])
    return (
        weight,
        ratio(total_length, weight, np.nan),
        key.measured @ shares,
        extra.sum(1),
        extra_length,
    )


def draw_weight_length(
    fit: Regression, length: Floats, weight: Floats, sample: Ints, resampler: Resampler
) -> tuple[Floats, Floats]:
    """Return intercepts and slopes, refitted to each draw's samples where enough were weighed."""
    independent = fit.draw(resampler.rng, resampler.draws)
    is_from_elsewhere = sample.min() < 0 and not resampler.has_strays  # as from an age file
    if resampler.weights is None or is_from_elsewhere or usable_samples(sample) is None:
        return independent
    x, y = np.log10(length) - fit.x_mean, np.log10(weight)
    samples = resampler.weights.shape[1]
    sums = np.array([np.bincount(sample % samples, v, samples) for v in (None, x, y, x * x, x * y)])
    n, sx, sy, sxx, sxy = sums @ resampler.weights.T
    spread = n * sxx - sx**2
    # A draw that keeps almost no range of lengths cannot give a slope.
    slope = ratio(n * sxy - sx * sy, np.where(spread > 0.05 * n**2 * x.var(), spread, 0), np.nan)
    intercept = ratio(sy - slope * sx, n, np.nan) - slope * fit.x_mean
    refitted = np.isfinite(slope)
    return np.where(refitted, intercept, independent[0]), np.where(refitted, slope, independent[1])


def draw_total_mortality(
    fit: CatchCurve, catch: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return draws of Z from sampling alone, and the error that uneven recruitment adds.

    Parameters
    ----------
    catch : draws of the catch at the fit's ages.
    """
    sampled = z_of_draws(fit.ages, catch, fit.method)
    if len(catch) < 2 or np.isnan(sampled).all():
        return sampled, np.zeros(len(catch))
    recruitment_sd, sampling_scale = _errors_from_scatter(fit, catch, rng)
    # Draws lose rare old ages more often than the survey did, so only their spread is used.
    sampled = fit.z + sampling_scale * (sampled - np.nanmedian(sampled))
    line = fit_line(fit.ages, 0.0, fit.weights)
    leverage = np.linalg.norm(fit.weights * (fit.ages - line.x_mean) / line.sxx)
    return sampled, recruitment_sd * leverage * rng.standard_normal(len(catch))


def _errors_from_scatter(
    fit: CatchCurve, catch: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Draw the SD of log year-class strength, and a scale for sampling error, from the scatter.

    Measured against the true errors, the scatter about a line is chi-square. Each draw takes a
    chi-square value and solves for the errors that give it: recruitment makes up what sampling
    cannot explain, and where sampling explains too much it is scaled down, as in any t interval.
    """
    used = (fit.catch > 0) & (fit.weights > 0)
    ages, observed = fit.ages[used], fit.catch[used]
    # The error of a log catch depends on the expected catch, not on the one that happened.
    sampling = np.cov(catch[:, used] / np.sqrt(observed * fit.fitted[used]), rowvar=False)
    off_line = np.linalg.svd(np.c_[np.ones(len(ages)), ages])[0][:, 2:]
    variances, directions = np.linalg.eigh(off_line.T @ sampling @ off_line)
    scatter = (np.log(observed) @ off_line @ directions) ** 2
    candidates = np.linspace(MAX_RECRUITMENT_SD, 0, 151)
    chi_square = (scatter / (np.maximum(variances, 1e-12) + candidates[:, None] ** 2)).sum(1)
    drawn = rng.chisquare(len(ages) - 2, len(catch))
    scale = np.clip(np.sqrt(chi_square[-1] / drawn), MIN_SAMPLING_SCALE, 1)
    return np.interp(drawn, chi_square, candidates), scale
