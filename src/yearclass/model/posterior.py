"""Draws from the posterior.

The log numbers of fish are linear in M and F, so the likelihood is close to normal in them. Their
priors are not: M's is lognormal, and F's ends at 0. So the posterior of those two is worked out on
a grid, with the exact priors, and every other parameter is normal given them.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from yearclass.arrays import Floats, ratio
from yearclass.model import priors
from yearclass.model.fit import Fit
from yearclass.model.likelihood import log_likelihoods
from yearclass.model.specification import Parameter

RATES = np.array([Parameter.M, Parameter.F])

_CELLS = 64  # on each side of the grid
_REACH = 7.0  # standard errors to each side of the mode, as M's upper tail is long
_NEGLIGIBLE = 1e-5  # of the highest density
# Where the likelihood at F = 0 is over this share of its peak, a likelihood-ratio test keeps 0.
_ZERO_IS_PLAUSIBLE = np.exp(-1.92)
_LEAST_M = 1e-3
_EVEN_STEPS = np.array([np.sqrt(5) - 1, np.sqrt(8)]) / 2  # irrational, so no two draws line up
_MOST_SKEW = 0.6  # SDs: a correction beyond it would itself be out of its depth
_PROBE = 0.05  # SDs, the step of its finite differences


@dataclass(frozen=True)
class _Grid:
    """Cells of equal size, a row for each F. The columns follow the ridge between M and F."""

    m: Floats
    f: Floats
    chance: Floats


class Posterior:
    """The posterior around a fit."""

    def __init__(self, fit: Fit) -> None:
        self.fit, model = fit, fit.model
        self._rest = rest = model.free[~np.isin(model.free, RATES)]
        normal_part = fit.data + fit.normal_priors.evidence(fit.parameters)
        score, information = normal_part.score, normal_part.information

        # Given M and F, the rest are normal about a plane, and can be integrated out.
        self._rest_covariance = np.linalg.inv(information[np.ix_(rest, rest)])
        link = information[np.ix_(rest, RATES)]
        self._rest_shift = self._rest_covariance @ score[rest]
        self._rest_slopes = -self._rest_covariance @ link
        self._rate_score = score[RATES] - link.T @ self._rest_shift
        self._rate_information = information[np.ix_(RATES, RATES)] + link.T @ self._rest_slopes

        # The predicted M is itself a function of the rest, and so is in doubt too.
        self._predicted_at_mode, slopes = priors.predicted_m_and_slopes(model, fit.parameters)
        self._predicted_slopes = slopes[rest]
        self._pull = self._rest_covariance @ self._predicted_slopes
        self._m_variance = np.inf
        if Parameter.M not in model.held:
            self._m_variance = priors.m_log_sd(model) ** 2 + float(
                self._predicted_slopes @ self._pull
            )
        narrowing = np.outer(self._pull, self._pull) / self._m_variance
        self._rest_spread = np.linalg.cholesky(self._rest_covariance - narrowing)

        f_reach = _REACH * np.sqrt(fit.covariance[Parameter.F, Parameter.F])
        f = fit.parameters[Parameter.F]
        grid = self._grid(max(f - f_reach, 0), f + f_reach)
        self._rate_score += self._skew(grid)
        by_f = grid.chance.sum(axis=1)
        held = grid.f[by_f > _NEGLIGIBLE * by_f.max(), 0]
        cell = grid.f[1, 0] - grid.f[0, 0]
        self.grid = self._grid(max(held[0] - cell, 0), held[-1] + cell)

    @cached_property
    def estimate(self) -> Floats:
        """The parameters at the medians of M and F."""
        rates = []
        for values in (self.grid.m, self.grid.f):
            levels, below = self.chance_below(values)
            rates.append(np.interp(0.5, below, levels))
        return self._given_rates(np.array([rates]))[0]

    def chance_below(self, values: Floats) -> tuple[Floats, Floats]:
        """Return the distinct values of `grid.m` or `grid.f`, and the chance of less than each."""
        levels, position = np.unique(values, return_inverse=True)
        chance = np.bincount(position.ravel(), self.grid.chance.ravel())
        return levels, np.cumsum(chance) - chance / 2

    @property
    def f_may_be_zero(self) -> bool:
        """Whether the data cannot tell F from 0."""
        by_f, f = self.grid.chance.sum(axis=1), self.grid.f[:, 0]
        by_f = by_f / priors.f_density(self.fit.model, f)
        return bool(f[0] < f[1] - f[0] and by_f[0] > _ZERO_IS_PLAUSIBLE * by_f.max())

    def draw(self, rng: np.random.Generator, draws: int) -> Floats:
        """Return parameter vectors, one a row."""
        grid = self.grid
        # M and F fill their posterior evenly, and so do those of the first few hundred draws.
        along_f, along_m = ((np.outer(np.arange(draws), _EVEN_STEPS) + rng.random(2)) % 1).T
        by_f = grid.chance.sum(axis=1)
        row = np.minimum(np.searchsorted(np.cumsum(by_f), along_f), _CELLS - 1)
        places = np.cumsum(by_f)[row] - along_m * by_f[row]
        cells = np.minimum(np.searchsorted(np.cumsum(grid.chance), places), grid.chance.size - 1)
        rates = np.column_stack([grid.m.ravel()[cells], grid.f.ravel()[cells]])
        sides = [[np.diff(v, axis=axis)[0, 0] for v in (grid.m, grid.f)] for axis in (0, 1)]
        rates += (rng.random((draws, 2)) - 0.5) @ sides
        rows = self._given_rates(np.maximum(rates, [_LEAST_M, 0]))
        rows[:, self._rest] += rng.standard_normal((draws, len(self._rest))) @ self._rest_spread.T
        return rows

    def prior_share(self, slopes: Floats) -> float:
        """Return the share of what is known of a quantity that comes from the priors.

        `slopes` is the quantity's gradient. The priors of the year classes are not counted: they
        stand for the luck of recruitment, as the likelihood does for that of sampling.
        """
        fit = self.fit
        influence = fit.covariance @ slopes
        return float(ratio(influence @ self._prior_information @ influence, slopes @ influence))

    @cached_property
    def _prior_information(self) -> Floats:
        fit, model = self.fit, self.fit.model
        prior = fit.normal_priors.evidence(fit.parameters) + priors.m_prior(model, fit.parameters)
        information = (prior + priors.f_prior(model, fit.parameters)).information
        information[model.first_year_class :] = 0
        return information

    def _grid(self, lowest_f: float, highest_f: float) -> _Grid:
        fit = self.fit
        mode, covariance = fit.parameters[RATES], fit.covariance[np.ix_(RATES, RATES)]
        middles = (np.arange(_CELLS) + 0.5) / _CELLS
        f = lowest_f + (highest_f - lowest_f) * middles[:, None]
        ridge = covariance[0, 1] / covariance[1, 1]
        m_spread = np.sqrt(max(covariance[0, 0] - ridge * covariance[0, 1], 0))
        m, f = np.broadcast_arrays(
            mode[0] + ridge * (f - mode[1]) + _REACH * m_spread * (2 * middles - 1), f
        )
        log_density = self._log_density(
            np.column_stack([np.maximum(m.ravel(), _LEAST_M), f.ravel()])
        )
        log_density[m.ravel() < _LEAST_M] = -np.inf
        chance = np.exp(log_density - log_density.max()).reshape(m.shape)
        return _Grid(m, f, chance / chance.sum())

    def _log_density(self, rates: Floats) -> Floats:
        """Return the log density of each row of M and F, less a constant."""
        moved = rates - self.fit.parameters[RATES]
        catches = moved @ self._rate_score
        catches -= 0.5 * np.sum(moved @ self._rate_information * moved, axis=1)
        m_prior = -0.5 * self._m_surprise(rates) ** 2 / self._m_variance
        return catches + m_prior + self._log_density_of_rates_alone(rates)

    def _log_density_of_rates_alone(self, rates: Floats) -> Floats:
        """Return F's prior, a measured u, and the step from a density of log M to one of M."""
        model, (m, f) = self.fit.model, rates.T
        log_density = np.log(priors.f_density(model, f)) - np.log(m)
        if model.known.exploitation:
            u, se = priors.measured_exploitation(model)
            log_density -= 0.5 * ((priors.exploitation_of(model, m, f) - u) / se) ** 2
        return log_density

    def _skew(self, grid: _Grid) -> Floats:
        """Return the slope in M and F that a normal approximation leaves out.

        Averaged over the draws, the exact log posterior departs from the approximate one by half
        the sum of their difference's curvatures. How that changes with M and F is the third-order
        term of Laplace's method. Without it, F's median is about a quarter of an SD too low.
        """
        cells = np.stack([grid.m.ravel(), grid.f.ravel()])
        variances, axes = np.linalg.eigh(np.cov(cells, aweights=grid.chance.ravel()))
        reach = (axes * np.sqrt(np.maximum(variances, 0))).T  # one SD along each axis
        # No step, then a small one each way along every axis of the rates and of the rest.
        count = len(RATES) + len(self._rest)
        steps = _PROBE * np.vstack([np.zeros(count), np.eye(count), -np.eye(count)])
        rate_steps, rest_steps = steps[:, :2] @ reach, steps[:, 2:] @ self._rest_spread.T

        def departure(centre: Floats) -> float:
            rows = self._given_rates(centre + rate_steps)
            rows[:, self._rest] += rest_steps
            error = self._exact_log_density(rows) - self._log_density(centre + rate_steps)
            return float(np.sum(error - error[0]) / (2 * _PROBE**2))

        mode = self.fit.parameters[RATES]
        at_mode = departure(mode)
        per_sd = np.nan_to_num([(departure(mode + _PROBE * sd) - at_mode) / _PROBE for sd in reach])
        return np.linalg.pinv(reach, rtol=1e-6) @ np.clip(per_sd, -_MOST_SKEW, _MOST_SKEW)

    def _exact_log_density(self, rows: Floats) -> Floats:
        fit, model, normal = self.fit, self.fit.model, self.fit.normal_priors
        lengths, ages = log_likelihoods(model, rows)
        log_density = lengths / fit.misfit.lengths + ages / fit.misfit.ages
        log_density -= 0.5 * np.sum(((rows - normal.mean) / normal.sd) ** 2, axis=1)
        if Parameter.M not in model.held:
            surprise = np.log(rows[:, Parameter.M]) - priors.log_predicted_m(model, rows)
            log_density -= 0.5 * (surprise / priors.m_log_sd(model)) ** 2
        return log_density + self._log_density_of_rates_alone(rows[:, RATES])

    def _m_surprise(self, rates: Floats) -> Floats:
        """Return log M less its prediction, with the rest where the catches would put them."""
        slopes = self._predicted_slopes
        predicted = self._predicted_at_mode + slopes @ self._rest_shift
        predicted += (rates - self.fit.parameters[RATES]) @ (slopes @ self._rest_slopes)
        return np.log(rates[:, 0]) - predicted

    def _given_rates(self, rates: Floats) -> Floats:
        """Return the mean parameter vector for each row of M and F."""
        mode = self.fit.parameters
        rows = np.tile(mode, (len(rates), 1))
        rows[:, RATES] = rates
        rows[:, self._rest] += self._rest_shift + (rates - mode[RATES]) @ self._rest_slopes.T
        rows[:, self._rest] += np.outer(self._m_surprise(rates), self._pull / self._m_variance)
        return rows
