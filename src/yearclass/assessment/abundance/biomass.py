"""The mean weight of a population's fish, and the biomass that follows."""

import math

import numpy as np

from yearclass.arrays import Floats
from yearclass.assessment.abundance.results import PopulationAbundance, Shown
from yearclass.estimate.abundance.results import Z
from yearclass.notes import Note
from yearclass.survey.captures.records import Fish
from yearclass.units import GRAMS_PER

FEWEST_FOR_A_LINE = 10
"""Weighed fish needed before the weights of the others are read from their lengths."""
MOSTLY_WEIGHED = 0.8
"""Crews skip the smallest fish, so a mean of a smaller share of the catch would be too high."""


def set_mean_weight(result: PopulationAbundance) -> None:
    """Set the mean weight in g, with each size class counting as its estimated number."""
    captures, fish = result.captures, result.captures.fish
    result.mean_weight = captures.mean_weight, 0.0
    if fish is None or not np.isfinite(fish.weight).any() or len(result.leading) > 1:
        return
    weights = _filled_in(fish)
    count = fish.count * ~fish.has_mark  # each fish once
    is_known = np.isfinite(weights)
    if count[is_known].sum() < MOSTLY_WEIGHED * count.sum() or not count[is_known].any():
        result.notes.append(Note.remark("few_weighed", "Too few fish were weighed for a biomass."))
        return
    handled = count[is_known].sum()
    if result.leading[0].estimator == "chapman_by_size":
        for shown, (low, high) in zip(result.classes, result.class_limits, strict=True):
            inside = (fish.length >= low) & (fish.length < high) & is_known
            count = np.where(inside, count * shown.number / max(count[inside].sum(), 1), count)
    mean = float(np.average(weights[is_known], weights=count[is_known]))
    variance = float(np.average((weights[is_known] - mean) ** 2, weights=count[is_known]))
    # Only the fish that were never weighed leave the mean in doubt.
    unweighed = max(1 - handled / result.leading[0].number, 0)
    result.mean_weight = mean, math.sqrt(unweighed * variance / max(handled - 1, 1))


def biomass(shown: Shown, mean_weight: tuple[float, float]) -> tuple[float, float, float]:
    """Return kg with its 95% limits, which join the doubt of the number and of the mean weight."""
    mean, se = mean_weight
    if not shown.known or math.isnan(mean):
        return math.nan, math.nan, math.nan
    kg = mean / GRAMS_PER["kg"]
    below, above = (
        math.hypot(math.log(limit / shown.number), Z * se / mean)
        for limit in (shown.lower, shown.upper)
    )
    lower = max(shown.number * math.exp(-below), shown.in_hand)
    return shown.number * kg, lower * kg, shown.number * math.exp(above) * kg


def _filled_in(fish: Fish) -> Floats:
    """Give an unweighed fish the weight usual at its length."""
    is_whole = (fish.weight > 0) & (fish.length > 0)
    if is_whole.sum() < FEWEST_FOR_A_LINE or not np.ptp(fish.length[is_whole]):
        return fish.weight
    line = np.polyfit(np.log(fish.length[is_whole]), np.log(fish.weight[is_whole]), 1)
    usual = np.exp(np.polyval(line, np.log(fish.length)))
    usual *= np.mean(fish.weight[is_whole] / usual[is_whole])  # A line in logs gives the median.
    return np.where(np.isnan(fish.weight), usual, fish.weight)
