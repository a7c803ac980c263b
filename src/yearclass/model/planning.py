"""What a further study would be worth, before it is done.

Some draws are taken in turn as the truth. The study's result is simulated from each, and all the
draws are reweighted by it, which gives the posterior that the biologist would then have.
"""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from yearclass.arrays import Floats, Ints, ratio
from yearclass.model.catches import Catches
from yearclass.model.fit import Fit, covariance_from
from yearclass.model.likelihood import predict
from yearclass.model.posterior import RATES
from yearclass.model.specification import Model

_TRUTHS = 55  # their average is good to a few percent


@cache
def _errors() -> Floats:
    """A lattice of normal errors: far steadier than random ones, and the same for every study."""
    from scipy.special import ndtri

    return ndtri((np.outer(np.arange(_TRUTHS), [21, 16]) % _TRUTHS + 0.5) / _TRUTHS)


@dataclass(frozen=True)
class Doubt:
    """The width of u's 95% interval, and the chance that the likeliest best rule is not."""

    u_width: float
    p_wrong_rule: float


class Planner:
    """Weighs further studies, given draws of the parameters, their u and their best rule."""

    def __init__(self, fit: Fit, draws: Floats, u: Floats, best_rule: Ints) -> None:
        order = np.argsort(u)
        self._fit, self._rates, self.u = fit, draws[:, RATES][order], u[order]
        self._is_best = np.eye(best_rule.max() + 1)[best_rule[order]]
        self._truths = ((np.arange(_TRUTHS) + 0.5) / _TRUTHS * len(u)).astype(np.intp)

    def today(self) -> Doubt:
        """Return the doubt with no further study."""
        return self._after(np.zeros((1, len(self.u))))

    def with_tags(self, se: Floats) -> Doubt:
        """Return the doubt after u is measured, with this standard error at each of `self.u`."""
        seen = (self.u[self._truths] + se[self._truths] * _errors()[:, 0])[:, None]
        return self._after(-0.5 * ((seen - self.u) / se) ** 2 - np.log(se))

    def with_twice_the_ages(self) -> Doubt:
        """Return the doubt had twice as many fish been aged in each bin that had them."""
        catches = self._fit.model.catches
        caught = np.zeros(catches.aged.shape[:2])
        np.add.at(caught, catches.occasion, catches.measured)
        # Crews already age all of the largest fish, which are the ones that tell most.
        times = np.clip(ratio(caught, catches.aged.sum(axis=2), 1.0), 1, 2)
        return self._with_catches(replace(catches, aged=times[..., None] * catches.aged))

    def with_another_survey(self) -> Doubt:
        """Return the doubt after the last year's survey is repeated a year later."""
        return self._with_catches(_a_year_on(self._fit.model.catches))

    def _with_catches(self, catches: Catches) -> Doubt:
        """Take further catches as a normal measurement of M and F, as sharp as they would be."""
        fit = self._fit
        model = Model(catches, fit.model.known)
        new = model.size - fit.model.size  # year classes
        information = np.pad(fit.information - fit.data.information, (0, new))
        added = np.arange(fit.model.size, model.size)
        information[added, added] = fit.misfit.year_class_sd**-2
        prediction = predict(model, np.pad(fit.parameters, (0, new)))
        information += fit.misfit.at_least_for(catches).weigh(prediction).information
        covariance = covariance_from(model, information)

        rates = np.ix_(RATES, RATES)
        gain = np.linalg.pinv(covariance[rates]) - np.linalg.pinv(self._fit.covariance[rates])
        precisions, directions = np.linalg.eigh(gain)
        measured = self._rates @ directions * np.sqrt(np.maximum(precisions, 0))
        seen = measured[self._truths] + _errors()
        return self._after(seen @ measured.T - 0.5 * np.sum(measured**2, axis=1))

    def _after(self, log_likelihood: Floats) -> Doubt:
        """Return the mean doubt, given the log likelihood of each draw under each result."""
        weights = np.exp(log_likelihood - log_likelihood.max(axis=1, keepdims=True))
        weights /= weights.sum(axis=1, keepdims=True)
        below = np.cumsum(weights, axis=1)
        lower, upper = (self.u[np.argmax(below >= share, axis=1)] for share in (0.025, 0.975))
        right = (weights @ self._is_best).max(axis=1)
        return Doubt(float(np.mean(upper - lower)), float(max(1 - right.mean(), 0)))


def _a_year_on(catches: Catches) -> Catches:
    """Return the catches with their last year's occasions and hauls repeated a year later."""
    occasions = np.flatnonzero(catches.year == catches.year.max())
    hauls = np.flatnonzero(np.isin(catches.occasion, occasions))
    all_occasions = np.append(np.arange(len(catches.year)), occasions)
    all_hauls = np.append(np.arange(len(catches.occasion)), hauls)
    return replace(
        catches,
        year=np.append(catches.year, catches.year[occasions] + 1),
        season=catches.season[all_occasions],
        is_dated=catches.is_dated[all_occasions],
        aged=catches.aged[all_occasions],
        measured=catches.measured[all_hauls],
        counted=catches.counted[all_hauls],
        occasion=np.append(catches.occasion, catches.occasion[hauls] + len(occasions)),
        gear=catches.gear[all_hauls],
        design_effect=catches.design_effect[all_hauls],
    )
