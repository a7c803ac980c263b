"""How much further the catches lie from the fit than chance would put them.

With thousands of fish, what the model leaves out (growth that differs by sex or by year, a gear
that changed) outruns sampling error. The data are then weighted down, which widens every interval.
"""

from dataclasses import dataclass

import numpy as np

from yearclass.arrays import Floats, ratio
from yearclass.model.catches import Catches
from yearclass.model.likelihood import Evidence, Prediction
from yearclass.model.priors import YEAR_CLASS_SD
from yearclass.model.specification import Model

_BINS_POOLED = 2  # misfit is smooth in length, and shows better in wider bins
_LEAST_EXPECTED = 1.0  # fish in a cell, for its Pearson residual to mean anything
_PRIOR_DEGREES = 5.0  # of a perfect fit, to steady the ratio where there are few cells
_CELLS_ERRING_TOGETHER = 4.0
# No survey is worth more independent fish than this. Past it, F would be read from fine points of
# the normal spread of Linf, which two sexes upset without any misfit to show for it.
_MOST_FISH = 2000.0
_PRIOR_YEAR_CLASSES = 4.0  # the usual SD counts as this many observed year classes
_LARGEST_YEAR_CLASS_SD = 1.5


@dataclass(frozen=True)
class Misfit:
    """What a fit's residuals say.

    Attributes
    ----------
    lengths, ages : how many fish count as one; 1 where they fit as well as chance allows.
    year_class_sd : of log year-class strength.
    """

    lengths: float = 1.0
    ages: float = 1.0
    year_class_sd: float = YEAR_CLASS_SD

    def at_least_for(self, catches: Catches) -> "Misfit":
        """Return the misfit, raised where these catches would still count as too many fish."""
        lengths = max(self.lengths, float(catches.independent_fish.sum()) / _MOST_FISH)
        ages = max(self.ages, float(catches.aged.sum()) / _MOST_FISH)
        return Misfit(lengths, ages, self.year_class_sd)

    def weigh(self, prediction: Prediction) -> Evidence:
        """Return the evidence of the lengths and ages, each weighted down by its misfit."""
        return prediction.lengths / self.lengths + prediction.ages / self.ages

    def is_close_to(self, other: "Misfit") -> bool:
        """Tell whether refitting with the other would change nothing that matters."""
        changes = np.divide(list(vars(self).values()), list(vars(other).values()))
        return bool(np.abs(np.log(changes)).max() < 0.1)


def measure_misfit(
    model: Model, parameters: Floats, prediction: Prediction, covariance: Floats, used: Misfit
) -> Misfit:
    """Return the misfit of a fit that was made with the weights `used`."""
    catches = model.catches
    fish = catches.independent_fish
    totals = fish.sum(axis=1, keepdims=True)
    length_leverage = np.sum(covariance * prediction.lengths.information) / used.lengths
    lengths = _dispersion(
        _pooled(fish), _pooled(totals * prediction.length_shares), totals, length_leverage
    )

    expected = _pooled(catches.aged.sum(axis=2, keepdims=True) * prediction.age_shares)
    age_leverage = np.sum(covariance * prediction.ages.information) / used.ages
    ages = _dispersion(
        _pooled(catches.aged), expected, expected.sum(axis=2, keepdims=True), age_leverage
    )

    strengths = parameters[model.first_year_class :]
    doubt = np.diag(covariance)[model.first_year_class :]
    well_seen = np.sum(1 - doubt / used.year_class_sd**2)
    variance = (strengths @ strengths + _PRIOR_YEAR_CLASSES * YEAR_CLASS_SD**2) / (
        well_seen + _PRIOR_YEAR_CLASSES
    )
    sd = float(np.clip(np.sqrt(variance), YEAR_CLASS_SD, _LARGEST_YEAR_CLASS_SD))
    return Misfit(lengths, ages, sd).at_least_for(catches)


def _pooled(by_bin: Floats) -> Floats:
    return np.add.reduceat(by_bin, np.arange(0, by_bin.shape[1], _BINS_POOLED), axis=1)


def _dispersion(observed: Floats, expected: Floats, totals: Floats, leverage: float) -> float:
    """Return Pearson's chi-square over its degrees of freedom, raised where it is beyond chance.

    That ratio would be enough if each cell erred on its own. Real misfit moves neighbouring cells
    together, and so moves the estimates by more than the ratio says.
    """
    used = expected >= _LEAST_EXPECTED
    chi_square = float(np.sum((observed[used] - expected[used]) ** 2 / expected[used]))
    free = 1 - ratio(expected, totals, 1.0)
    # The fit spends its parameters on all the cells, in step with their variance.
    share_used = ratio(np.sum((expected * free)[used]), np.sum(expected * free), 0.0)
    degrees = max(float(np.sum(free[used]) - share_used * leverage), 0.0) + _PRIOR_DEGREES
    dispersion = (chi_square + _PRIOR_DEGREES) / degrees
    beyond_chance = max(dispersion - 1 - 2 * np.sqrt(2 / degrees), 0)
    return float(max(dispersion, 1) + (_CELLS_ERRING_TOGETHER - 1) * beyond_chance)
