"""A population's annuli, and the lengths that they give by the method in use."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from yearclass.arrays import Floats, as_floats
from yearclass.errors import NotEstimableError
from yearclass.estimate.back_calculation import back_calculate, resample_mean_lengths
from yearclass.options.base import Options
from yearclass.options.population_study import (
    BackCalculation,
    PopulationStudyOptions,
    estimation_options,
)
from yearclass.survey.population import Population


@dataclass(frozen=True)
class Annuli:
    """The measurements that back-calculation uses, with the rows of `Population.fish`.

    Attributes
    ----------
    length, edge : length (mm) and radius at capture.
    radii : shaped (records, annuli); NaN where not measured, and past the upper age.
    """

    length: Floats
    radii: Floats
    edge: Floats
    options: PopulationStudyOptions

    @classmethod
    def of(cls, population: Population, options: Options) -> Self:
        """Take a population's measurements, or raise NotEstimableError if it has none."""
        if population.radii is None:
            raise NotEstimableError("There are no radii to back-calculate lengths from.")
        if population.edge is None:
            raise NotEstimableError("Back-calculation needs each fish's radius at capture.")
        if not isinstance(options, PopulationStudyOptions):
            options = PopulationStudyOptions()
        length, age, count = (population.fish[n].to_numpy() for n in ("length", "age", "count"))
        upper = estimation_options(options).upper_age or np.inf
        annulus = np.arange(1, population.radii.shape[1] + 1)
        beyond = (np.floor(age)[:, None] > upper) | (annulus > upper) | (annulus > age[:, None])
        radii = np.where(beyond, np.nan, population.radii)
        return cls(np.where(count > 0, length, np.nan), radii, population.edge, options)

    def lengths(self, method: BackCalculation | None = None) -> Floats:
        """Return lengths in mm, shaped like `radii`; by default, by the method in use."""
        method = method or self.options.back_calculation
        lengths = back_calculate(self.length, self.radii, self.edge, method, **self._origin(method))
        # An annulus inside the method's origin gives no length.
        return np.where(lengths > 0, lengths, np.nan)

    def resample(
        self, weight: Floats, draws: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats, Floats]:
        """Resample whole fish, fitting the method's intercept again in each draw.

        Parameters
        ----------
        weight : the measured fish that each record stands for.

        Returns
        -------
        The ages that have a length, and each draw's summed weight and mean length (mm) at them.
        """
        method, has_length = self.options.back_calculation, np.isfinite(self.lengths())
        fish, ages = has_length.any(axis=1), has_length.T @ weight > 0
        radii = np.where(has_length, self.radii, np.nan)[fish][:, ages]
        totals, means = resample_mean_lengths(
            self.length[fish],
            radii,
            self.edge[fish],
            weight[fish],
            method,
            **self._origin(method),
            draws=draws,
            rng=rng,
        )
        return as_floats(np.flatnonzero(ages) + 1), totals, means

    def _origin(self, method: BackCalculation) -> dict[str, Any]:
        """The intercept that the user gave belongs to the method that they chose."""
        chosen = method == self.options.back_calculation
        names = ("intercept_length", "intercept_radius")
        return {name: getattr(self.options, name) if chosen else None for name in names}
