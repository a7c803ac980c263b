"""What the model is told about a water, and the parameters that it has to find."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.biology.growth import GrowthCurve, VonBertalanffy
from yearclass.model.ageing import USUAL_CV, ageing_matrix
from yearclass.model.catches import Catches

_YOUNG_OF_YEAR_FROM = 0.1  # years after the birthday at which age-0 fish may be in the catch
_ONE_SEASON = 0.2  # years: occasions that differ by less cannot show when in the year fish grow


class Parameter(IntEnum):
    """Positions in a parameter vector. Each gear's `Gear` parameters follow, then year classes."""

    M = 0  # natural mortality of legal fish, per year
    F = 1  # the rate at which fishing kills legal fish, per year
    LOG_LINF = 2  # of the average fish at birth, before fishing takes the fast growers
    LOG_K = 3
    T0 = 4
    LOG_LINF_CV = 5
    LOG_SCATTER = 6  # SD of length in mm that is not from Linf, as from a late hatch
    M_BY_SIZE = 7  # the share of M that goes as 1 / length
    SUMMER_GROWTH = 8  # how much further growth has gone by autumn than the calendar
    AGE_0_CATCH = 9  # log catchability of the young of the year, which is their own
    YOUNG_SPREAD = 10  # log of the CV of length at birth over that of Linf, as where K varies too


class Gear(IntEnum):
    """Positions among one gear's parameters."""

    LOG_HALF_CAUGHT = 0  # mm
    LOG_WIDTH = 1  # mm from there to where 73% are caught
    DOME = 2


@dataclass(frozen=True)
class Harvest:
    """How hard each length is fished under one rule.

    Attributes
    ----------
    lengths : mm, ascending. Shorter fish are not fished.
    rates : from each of those lengths to the next, as a multiple of F.
    """

    lengths: tuple[float, ...]
    rates: tuple[float, ...]


@dataclass(frozen=True)
class Knowledge:
    """What is known of a water beside its catches.

    Attributes
    ----------
    current, previous, since : fishing now, and before the start of the calendar year `since`.
    stock_length : mm, about which gears begin to catch fish.
    legal_length : mm, the length of a typical legal fish, at which M is quoted.
    weight_line : intercept and slope of log10 g on log10 mm, if known.
    fixed_growth : any of ``linf``, ``k`` and ``t0`` that are held, in terms of the ages as read.
    m, m_is_exact : a value of M to take in place of the prediction from growth.
    longevity : years, where it is known from outside the survey.
    temperature : mean of the water over a year, C.
    exploitation : u and its standard error.
    killed_share, harvested_share : of the legal fish caught, those that die of it; and of those,
        the ones that are kept.
    """

    current: Harvest
    stock_length: float
    legal_length: float
    weight_line: tuple[float, float] | None
    previous: Harvest | None = None
    since: int | None = None
    curve: type[GrowthCurve] = VonBertalanffy
    fixed_growth: Mapping[str, float] = field(default_factory=dict)
    ageing_cv: float = USUAL_CV
    m: float | None = None
    m_is_exact: bool = False
    longevity: float | None = None
    temperature: float | None = None
    exploitation: tuple[float, float] | None = None
    killed_share: float = 1.0
    harvested_share: float = 1.0


@dataclass(frozen=True)
class Model:
    """Catches and knowledge, with the layout of ages and parameters that follows from them."""

    catches: Catches
    known: Knowledge

    def growth(self, parameters: Floats) -> GrowthCurve:
        """Return the curve of the average fish, for one parameter vector or for one a row."""
        linf, k = (
            np.exp(parameters[..., Parameter.LOG_LINF]),
            np.exp(parameters[..., Parameter.LOG_K]),
        )
        return self.known.curve(linf, k, parameters[..., Parameter.T0])

    @cached_property
    def ages(self) -> Ints:
        """True ages, well past the oldest read. The last stands for all older fish too."""
        last_read = self.catches.aged.shape[2] - 1
        beyond = max(6, last_read) if self.catches.has_plus_group else max(2, last_read // 4)
        return np.arange(last_read + beyond + 1)

    @cached_property
    def ageing(self) -> Floats:
        """The chance of each reading, by true age."""
        return ageing_matrix(len(self.ages), self.catches.aged.shape[2], self.known.ageing_cv)

    @cached_property
    def has_age_0(self) -> Bools:
        """Whether the young of the year can be in each occasion's catch."""
        were_aged = self.catches.aged[:, :, 0].any(axis=1)
        return were_aged | (self.catches.season > _YOUNG_OF_YEAR_FROM)

    @cached_property
    def birth_years(self) -> Ints:
        """The year classes, ascending."""
        return np.unique(self.catches.year[:, None] - self.ages)

    @cached_property
    def gear_positions(self) -> Ints:
        """Where each gear's parameters are, by gear and `Gear`."""
        gears = int(self.catches.gear.max()) + 1
        return len(Parameter) + np.arange(gears * len(Gear)).reshape(gears, len(Gear))

    @property
    def first_year_class(self) -> int:
        """Where the log strengths of the year classes begin."""
        return len(Parameter) + self.gear_positions.size

    @cached_property
    def year_class_positions(self) -> Ints:
        """Where each year class's log strength is, by occasion and age."""
        born = self.catches.year[:, None] - self.ages
        return self.first_year_class + np.searchsorted(self.birth_years, born)

    @property
    def size(self) -> int:
        """The number of parameters."""
        return self.first_year_class + len(self.birth_years)

    @cached_property
    def held(self) -> dict[int, float]:
        """The parameters that are not fitted, by position."""
        fixed, held = self.known.fixed_growth, dict[int, float]()
        if "linf" in fixed:
            held[Parameter.LOG_LINF] = np.log(fixed["linf"])
        if "k" in fixed:
            held[Parameter.LOG_K] = np.log(fixed["k"])
        if "t0" in fixed:
            season = np.average(self.catches.season, weights=self.catches.aged.sum((1, 2)))
            held[Parameter.T0] = fixed["t0"] + season
        if self.known.m is not None and self.known.m_is_exact:
            held[Parameter.M] = self.known.m
        if np.ptp(self.catches.season) < _ONE_SEASON:
            held[Parameter.SUMMER_GROWTH] = 0.0
        return held

    @cached_property
    def free(self) -> Ints:
        """The positions of the parameters that are fitted."""
        return np.array([position for position in range(self.size) if position not in self.held])
