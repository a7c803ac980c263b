"""One resampling of a survey: its samples, then its aged fish within their length bins."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, Ints
from yearclass.estimate.age_key import AgeLengthKey, smoothed_key
from yearclass.estimate.catch_curve import CatchCurve, z_of_draws
from yearclass.estimate.clustered import MIN_SAMPLES, sample_weights
from yearclass.estimate.condition import Regression
from yearclass.estimate.regression import fit_line, ratio
from yearclass.survey.model import Population

MAX_RECRUITMENT_SD = 1.5
"""Of log year-class strength, a CV of about 3. Three or four ages cannot bound it themselves."""
_MAX_CELLS = 4_000_000  # draws x bins x ages held at once


@dataclass(frozen=True)
class Resampler:
    """The random numbers of one population, and the weight of each sample in each draw.

    Attributes
    ----------
    weights : shaped (draws, samples); None where fish have to be taken as independent.
    """

    rng: np.random.Generator
    draws: int
    weights: Floats | None

    @classmethod
    def of(cls, population: Population, draws: int, rng: np.random.Generator) -> "Resampler":
        """Resample the samples that hold fish, within each gear where all have enough."""
        fish = population.fish
        sample = fish["sample"].to_numpy()[fish["in_catch"].to_numpy()]
        occupied = np.unique(sample)
        if len(occupied) < MIN_SAMPLES or occupied[0] < 0:
            return cls(rng, draws, None)
        gear = pd.factorize(population.samples["gear"].to_numpy()[occupied])[0]
        if np.bincount(gear).min() < MIN_SAMPLES:
            gear[:] = 0
        weights = np.zeros((draws, len(population.samples)))
        for code in np.unique(gear):
            members = occupied[gear == code]
            weights[:, members] = sample_weights(rng, len(members), draws)
        return cls(rng, draws, weights)

    def totals(self, sample: Ints, category: Ints, count: Floats, categories: int) -> Floats:
        """Return the catch of each category (a length bin or an age) in each draw."""
        if self.weights is None:
            expected = np.bincount(category, count, categories)
            return self.rng.poisson(expected, (self.draws, categories)).astype(float)
        cells = np.bincount(
            sample * categories + category, count, self.weights.shape[1] * categories
        )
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
    """Resample the aged fish within their bins, and apply each key to its draw's lengths."""
    pieces = np.array_split(
        measured, min(1 + len(measured) * key.aged.size // _MAX_CELLS, len(measured))
    )
    parts = zip(*(_draw_ages(key, piece, rng) for piece in pieces), strict=True)
    return AgeDraws(*map(np.concatenate, parts))


def _draw_ages(key: AgeLengthKey, measured: Floats, rng: np.random.Generator) -> tuple[Floats, ...]:
    aged, filled = key.aged.sum(1), key.filled
    shares = np.zeros((len(measured), *key.aged.shape))
    for row in np.flatnonzero(~filled):
        present = np.flatnonzero(key.aged[row])
        # One fewer than were aged makes the variance of a share unbiased.
        taken = max(round(aged[row]) - 1, 1)
        picks = rng.multinomial(taken, key.proportions[row, present], len(measured))
        shares[:, row, present] = picks / taken
    cells = measured[..., None] * shares
    weight, total_length = cells.sum(1), np.einsum("dba,ba->da", cells, key.cell_length)
    # Fish of one age differ in length within a bin too; their mean is close to normal.
    within = np.einsum("dba,db,ba->da", cells, ratio(measured, aged, 0.0), key.cell_variance)
    total_length += np.sqrt(within) * rng.standard_normal(within.shape)
    catch, all_length = weight, total_length
    if filled.any():
        informing = np.maximum(measured, 1)[..., None] * shares
        shares[:, filled] = smoothed_key(informing, key.cell_length, key.cell_length[filled, 0])
        extra = measured[:, filled, None] * shares[:, filled]
        catch = weight + extra.sum(1)
        all_length = total_length + np.einsum("dba,ba->da", extra, key.cell_length[filled])
    ageing_only = key.measured @ shares
    return catch, ratio(all_length, catch), ageing_only, weight, ratio(total_length, weight)


def draw_weight_length(
    fit: Regression, length: Floats, weight: Floats, sample: Ints, resampler: Resampler
) -> tuple[Floats, Floats]:
    """Return intercepts and slopes, refitted to each draw's samples where enough were weighed."""
    independent = fit.draw(resampler.rng, resampler.draws)
    if resampler.weights is None or sample.min() < 0 or len(np.unique(sample)) < MIN_SAMPLES:
        return independent
    x, y = np.log10(length) - fit.x_mean, np.log10(weight)
    samples = resampler.weights.shape[1]
    sums = np.array([np.bincount(sample, v, samples) for v in (None, x, y, x * x, x * y)])
    n, sx, sy, sxx, sxy = sums @ resampler.weights.T
    spread = n * sxx - sx**2
    # A draw that keeps almost no range of lengths cannot give a slope.
    slope = ratio(n * sxy - sx * sy, np.where(spread > 0.05 * n**2 * x.var(), spread, 0))
    intercept = ratio(sy - slope * sx, n) - slope * fit.x_mean
    refitted = np.isfinite(slope)
    return np.where(refitted, intercept, independent[0]), np.where(refitted, slope, independent[1])


def draw_total_mortality(
    fit: CatchCurve, catch: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Return draws of Z from sampling alone, and the further error that uneven recruitment adds.

    Parameters
    ----------
    catch : draws of the catch at the fit's ages.
    """
    sampled = z_of_draws(fit.ages, catch, fit.method)
    usable = np.isfinite(sampled)
    if usable.any():
        # Draws lose rare old ages more often than the survey did, which would shift them all.
        sampled = sampled + fit.z - np.median(sampled[usable])
    line = fit_line(fit.ages, 0.0, fit.weights)
    leverage = fit.weights * (fit.ages - line.x_mean) / line.sxx
    spread = _recruitment_sd(fit, catch, rng)
    return sampled, spread * np.linalg.norm(leverage) * rng.standard_normal(len(catch))


def _recruitment_sd(fit: CatchCurve, catch: Floats, rng: np.random.Generator) -> Floats:
    """Draw the SD of log year-class strength from the scatter that sampling cannot explain.

    At the true SD the scatter about a line, measured against sampling and recruitment error
    together, is chi-square. Each draw takes a chi-square value and solves for the SD.
    """
    used = (fit.catch > 0) & (fit.weights > 0)
    if len(catch) < 2:
        return np.zeros(len(catch))
    ages, observed = fit.ages[used], fit.catch[used]
    # The error of a log catch depends on the expected catch, not on the one that happened.
    sampling = np.cov(catch[:, used] / np.sqrt(observed * fit.fitted[used]), rowvar=False)
    off_line = np.linalg.svd(np.c_[np.ones(len(ages)), ages])[0][:, 2:]
    variances, directions = np.linalg.eigh(off_line.T @ sampling @ off_line)
    scatter = (np.log(observed) @ off_line @ directions) ** 2
    candidates = np.linspace(MAX_RECRUITMENT_SD, 0, 151)
    chi_square = (scatter / (np.maximum(variances, 1e-12) + candidates[:, None] ** 2)).sum(1)
    return np.interp(rng.chisquare(len(ages) - 2, len(catch)), chi_square, candidates)
