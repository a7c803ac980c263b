"""The weight-length relation and relative weight."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.biology.standards import StandardWeight, species_standards
from yearclass.errors import NotEstimableError
from yearclass.estimate import sufficiency
from yearclass.estimate.stats.regression import fit_line, t_quantile


@dataclass(frozen=True)
class Regression:
    """A least-squares line through n fish, with standard errors that take them as independent."""

    intercept: float
    slope: float
    intercept_se: float
    slope_se: float
    r2: float
    p: float
    n: int
    x_mean: float
    residual_sd: float

    def interval_at(self, x: Floats) -> tuple[Floats, Floats]:
        """Return the 95% interval of the line."""
        se = np.hypot(self.residual_sd / np.sqrt(self.n), self.slope_se * (x - self.x_mean))
        reach, line = t_quantile(self.n - 2) * se, self.intercept + self.slope * x
        return line - reach, line + reach

    def draw(self, rng: np.random.Generator, size: int) -> tuple[Floats, Floats]:
        """Return intercepts and slopes drawn jointly from their sampling distribution."""
        errors = rng.standard_normal((2, size)) / np.sqrt(
            rng.chisquare(self.n - 2, size) / (self.n - 2)
        )
        level, tilt = errors[0] * self.residual_sd / np.sqrt(self.n), errors[1] * self.slope_se
        return self.intercept + level - tilt * self.x_mean, self.slope + tilt


def weight_length(length: ArrayLike, weight: ArrayLike) -> Regression:
    """Fit log10 weight (g) on log10 length (mm), over the fish that have both.

    Returns
    -------
    Regression
        The intercept and slope of log10 g on log10 mm, with their SEs.
    """
    length, weight = as_floats(length), as_floats(weight)
    both = (length > 0) & (weight > 0)
    return _regress(np.log10(length[both]), np.log10(weight[both]))


def relative_weight(length: ArrayLike, weight: ArrayLike, species: str | StandardWeight) -> Floats:
    """Return each fish's Wr = 100 W / Ws, from mm and g; NaN outside the standard's range.

    Returns
    -------
    ndarray
        Wr, which is 100 for a fish of standard weight.

    References
    ----------
    `species_standards(species).weight.source` names the publication of each standard weight. The
    equations are as compiled in the R package FSA 0.10.0.
    """
    if isinstance(species, str):
        standards = species_standards(species)
        if standards.weight is None:
            raise NotEstimableError(standards.why_no_weight)
        species = standards.weight
    weight = as_floats(weight)
    return 100 * np.where(weight > 0, weight, np.nan) / species.at(length)


def condition_trend(length: ArrayLike, wr: ArrayLike) -> Regression:
    """Fit relative weight on length (mm), over the fish that have both."""
    length, wr = as_floats(length), as_floats(wr)
    both = np.isfinite(length + wr)
    return _regress(length[both], wr[both])


def _regress(x: Floats, y: Floats) -> Regression:
    from scipy.special import stdtr

    n = len(x)
    sufficiency.require_fish_for_line(n)
    line = fit_line(x, y)
    if np.isnan(line.slope):
        raise NotEstimableError("All weighed fish have the same length.")
    rss, tss = ((y - line.at(x)) ** 2).sum(), ((y - y.mean()) ** 2).sum()
    sd = np.sqrt(rss / (n - 2))
    slope_se = sd / np.sqrt(line.sxx)
    return Regression(
        intercept=float(line.intercept),
        slope=float(line.slope),
        intercept_se=float(sd * np.sqrt(1 / n + line.x_mean**2 / line.sxx)),
        slope_se=float(slope_se),
        r2=float(1 - rss / tss) if tss > 0 else np.nan,
        p=float(2 * stdtr(n - 2, -abs(line.slope) / slope_se)) if slope_se > 0 else np.nan,
        n=n,
        x_mean=float(line.x_mean),
        residual_sd=float(sd),
    )
