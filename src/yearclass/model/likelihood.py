"""How well a parameter vector explains the catches, and which way it should move.

Each haul's lengths are multinomial, and so are each occasion's ages within each length bin. The
second holds however the crew chose fish to age by length, so quota ageing needs no weights.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats
from yearclass.model.expected import log_numbers, log_selectivity, unlike_the_first
from yearclass.model.specification import Model, Parameter

STRAYS = 0.0002
"""The share of lengths, and of ages, that may be anything: one slip then cannot steer the fit."""

_STEP = 1e-6  # of a finite difference


@dataclass(frozen=True)
class Evidence:
    """A log likelihood or log prior, its gradient, and its Fisher information."""

    value: float
    score: Floats
    information: Floats

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(
            self.value + other.value, self.score + other.score, self.information + other.information
        )

    def __truediv__(self, divisor: float) -> "Evidence":
        return Evidence(self.value / divisor, self.score / divisor, self.information / divisor)


@dataclass(frozen=True)
class Prediction:
    """What the model expects at one parameter vector, and the evidence of the catches.

    Attributes
    ----------
    length_shares : of each haul's counted fish, by length bin.
    age_shares : of the fish in each length bin of each occasion, by age read.
    """

    length_shares: Floats
    age_shares: Floats
    lengths: Evidence
    ages: Evidence


def predict(model: Model, parameters: Floats) -> Prediction:
    """Return the expected catches, and the evidence of the lengths and of the ages."""
    nudged = parameters + _STEP * np.eye(model.first_year_class + 1, model.size, -1)
    numbers = log_numbers(model, nudged[: len(Parameter) + 1])
    selectivity = log_selectivity(model, nudged)
    # Slopes are of logs, with the parameter on the last axis.
    number_slopes = np.moveaxis(numbers[1:] - numbers[0], 0, -1).swapaxes(1, 2) / _STEP
    gear_slopes = np.moveaxis(selectivity[1:] - selectivity[0], 0, -1) / _STEP

    # From here on arrays are by occasion, length bin and true age.
    log_fish = numbers[0].swapaxes(1, 2) + parameters[model.year_class_positions][:, None]
    most = log_fish.max(axis=2, keepdims=True)
    true_ages = np.exp(log_fish - most)
    at_length = true_ages.sum(axis=2, keepdims=True)
    true_ages /= at_length
    log_at_length = (most + np.log(at_length))[..., 0]
    length_slopes = np.concatenate([(true_ages[:, :, None] @ number_slopes)[:, :, 0], true_ages], 2)

    length_shares, lengths = _lengths(
        model, log_at_length, length_slopes, selectivity[0], gear_slopes
    )
    age_shares, ages = _ages(model, true_ages, number_slopes, length_slopes)
    return Prediction(length_shares, age_shares, lengths, ages)


def log_likelihoods(model: Model, rows: Floats) -> tuple[Floats, Floats]:
    """Return the values alone of `predict`'s lengths and ages, for each parameter vector."""
    catches = model.catches
    # Most rows differ only in the gear or the year classes, and so share their numbers of fish.
    own, place = unlike_the_first(rows[:, : len(Parameter)])
    log_fish = log_numbers(model, rows[own])[place] + rows[:, model.year_class_positions, None]
    most = log_fish.max(axis=2)
    fish = np.exp(log_fish - most[:, :, None])
    at_length = fish.sum(axis=2)
    selectivity = log_selectivity(model, rows)
    _, length_shares = _length_shares(model, most + np.log(at_length), selectivity)
    measured = catches.independent_fish

    occasion, length, age = np.nonzero(catches.aged)
    as_read = (model.ageing.T @ fish)[:, occasion, age, length] / at_length[:, occasion, length]
    age_shares = (1 - STRAYS) * as_read + STRAYS / catches.aged.shape[2]
    return (
        np.sum(measured * np.log(length_shares), axis=(1, 2)),
        np.log(age_shares) @ catches.aged[occasion, length, age],
    )


def _length_shares(
    model: Model, log_at_length: Floats, selectivity: Floats
) -> tuple[Floats, Floats]:
    """Return the share of each haul in each length bin, without the strays and with them."""
    catches, counted = model.catches, model.catches.counted
    log_caught = log_at_length[..., catches.occasion, :] + selectivity[..., catches.gear, :]
    log_caught = np.where(counted, log_caught, -np.inf)
    modelled = np.exp(log_caught - log_caught.max(axis=-1, keepdims=True))
    modelled /= modelled.sum(axis=-1, keepdims=True)
    return modelled, (1 - STRAYS) * modelled + STRAYS / counted.sum(axis=1, keepdims=True)


def _positions(model: Model, occasion: int) -> np.ndarray:
    """The parameters that an occasion's fish depend on: the population's, then its year classes."""
    return np.append(np.arange(len(Parameter)), model.year_class_positions[occasion])


def _lengths(
    model: Model,
    log_at_length: Floats,
    length_slopes: Floats,
    selectivity: Floats,
    gear_slopes: Floats,
) -> tuple[Floats, Evidence]:
    catches, counted = model.catches, model.catches.counted
    modelled, shares = _length_shares(model, log_at_length, selectivity)

    slopes = np.zeros((*counted.shape, model.size))
    slopes[..., : model.first_year_class] = gear_slopes[catches.gear]
    for haul, occasion in enumerate(catches.occasion):
        slopes[haul][:, _positions(model, occasion)] += length_slopes[occasion]
    slopes -= modelled[:, None] @ slopes
    slopes *= ((1 - STRAYS) * modelled / shares)[..., None]

    fish = catches.measured * counted / catches.design_effect[:, None]
    expected = fish.sum(axis=1, keepdims=True) * shares
    return shares * counted, _multinomial(fish, expected, shares, slopes)


def _ages(
    model: Model, true_ages: Floats, number_slopes: Floats, length_slopes: Floats
) -> tuple[Floats, Evidence]:
    aged, reading = model.catches.aged, model.ageing.T
    modelled = true_ages @ model.ageing
    shares = (1 - STRAYS) * modelled + STRAYS / aged.shape[2]

    value, score, information = 0.0, np.zeros(model.size), np.zeros((model.size, model.size))
    for occasion, fish in enumerate(aged):
        bins = np.flatnonzero(fish.any(axis=1))
        read_and_true = reading * true_ages[occasion, bins, None]
        slopes = np.concatenate([read_and_true @ number_slopes[occasion, bins], read_and_true], 2)
        slopes -= modelled[occasion, bins, :, None] * length_slopes[occasion, bins, None]
        share = shares[occasion, bins]
        slopes *= (1 - STRAYS) / share[..., None]
        own = _multinomial(fish[bins], fish[bins].sum(axis=1, keepdims=True) * share, share, slopes)
        positions = _positions(model, occasion)
        value += own.value
        score[positions] += own.score
        information[np.ix_(positions, positions)] += own.information
    return shares, Evidence(value, score, information)


def _multinomial(fish: Floats, expected: Floats, shares: Floats, log_slopes: Floats) -> Evidence:
    slopes = log_slopes.reshape(-1, log_slopes.shape[-1])
    return Evidence(
        value=float(fish.ravel() @ np.log(shares.ravel())),
        score=fish.ravel() @ slopes,
        information=(slopes.T * expected.ravel()) @ slopes,
    )
