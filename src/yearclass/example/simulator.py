"""Simulated surveys of populations whose true parameters are known."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from yearclass.arrays import Floats
from yearclass.biology.growth import GrowthCurve, VonBertalanffy, weight_at

# The scale of the gear's logistic curve: it takes 5% of fish 60 mm under its L50, 95% as far over.
GEAR_WIDTH_MM = 20
# Surveys are on 14 May, when fish are a whole number of years old.
_SURVEY_DAY, _SURVEY_PART_OF_YEAR = "05-14", 133 / 365
# Enough that neighbouring types differ by under 1 mm, but for the fastest and slowest.
_GROWTH_TYPES = 500


@dataclass(frozen=True)
class TruePopulation:
    """A population to survey. Rates are instantaneous, per year; lengths in mm.

    Attributes
    ----------
    length_cv, weight_cv : spread of fish about the growth and weight-length curves.
    fished_from : the age from which F adds to M.
    recruitment_cv : of lognormal year-class strength.
    year_classes : strength of chosen birth years, as a multiple of the usual.
    l50, maturity_slope : of logistic maturity on length.
    """

    species: str
    growth: GrowthCurve
    lw_intercept: float
    lw_slope: float
    m: float
    f: float
    max_age: int
    l50: float
    maturity_slope: float = 0.04
    fished_from: int = 2
    length_cv: float = 0.08
    weight_cv: float = 0.09
    recruitment_cv: float = 0.0
    year_classes: Mapping[int, float] = field(default_factory=dict)

    @property
    def z(self) -> float:
        """Total mortality of the fished ages."""
        return self.m + self.f

    @property
    def ages(self) -> Floats:
        """The ages that a survey can catch."""
        return np.arange(1.0, self.max_age + 1)


@dataclass(frozen=True)
class SurveyDesign:
    """How the crew works.

    Attributes
    ----------
    fish : expected catch over all samples, under average recruitment.
    density_cv : spread of density among sites.
    size_clustering : how far sites differ in the size of their fish (SD of the log odds per SD
        of length).
    condition_clustering : CV of condition among sites.
    yearling_catchability : catchability of age 1, relative to older fish.
    gear_l50 : if given, the gear also misses small fish; it takes half of those of this length.
    aged_per_bin, bin_width : the ageing quota; None ages every fish.
    weighed : share of fish weighed, besides the aged ones.
    """

    fish: int = 1000
    samples: int = 20
    effort_minutes: float = 15
    year: int = 2024
    density_cv: float = 0.4
    size_clustering: float = 0.3
    condition_clustering: float = 0.02
    yearling_catchability: float = 0.35
    gear_l50: float | None = None
    aged_per_bin: int | None = 10
    bin_width: float = 25
    weighed: float = 0.5


@dataclass(frozen=True)
class Management:
    """The shortest fish that anglers keep, in mm: now, and before 1 January of the year `since`."""

    minimum: float
    previous_minimum: float | None = None
    since: int | None = None

    def years_legal(self, growth: GrowthCurve, ages: Floats, year: int) -> Floats:
        """Return the years that fish of these ages have been legal, by that year's survey."""
        legal_from = growth.age_at(self.minimum)
        if self.previous_minimum is None or self.since is None:
            return np.maximum(ages - legal_from, 0)
        years_since = max(year + _SURVEY_PART_OF_YEAR - self.since, 0)
        age_at_change = ages - years_since
        before = np.maximum(age_at_change - growth.age_at(self.previous_minimum), 0)
        after = np.maximum(ages - np.maximum(legal_from, age_at_change), 0)
        return before + after


# Growth, weight-length, longevity and cm 0.31 of Pool 13, Mississippi River (Sterling 2022);
# fishing and maturity are invented.
BASS = TruePopulation(
    "Largemouth Bass", VonBertalanffy(478.356, 0.296, -0.42), -5.31, 3.19, 0.371, 0.25, 13, 290
)
# Invented throughout, to be short-lived and fast-growing.
SAUGER = TruePopulation("Sauger", VonBertalanffy(480, 0.45, -0.3), -5.5, 3.18, 0.55, 0.35, 6, 330)


def expected_catch(truth: TruePopulation, design: SurveyDesign, strength: Floats) -> Floats:
    """Return the expected catch of each age over all samples, given year-class strengths."""
    ages = truth.ages
    usual = np.exp(-truth.m * ages - truth.f * np.maximum(ages - truth.fished_from, 0))
    usual[0] *= design.yearling_catchability
    return design.fish * usual / usual.sum() * strength


def year_class_strengths(truth: TruePopulation, year: int, rng: np.random.Generator) -> Floats:
    """Return the strength of each age's year class, with a mean of 1."""
    planted = [truth.year_classes.get(year - int(age), 1.0) for age in truth.ages]
    return _lognormal(rng, truth.recruitment_cv, len(planted)) * planted


def simulate_survey(
    truth: TruePopulation = BASS,
    design: SurveyDesign | None = None,
    seed: int | np.random.Generator = 1,
    strength: Floats | None = None,
) -> pd.DataFrame:
    """Simulate one survey of a population that is fished by age, under no length limit.

    Parameters
    ----------
    strength : of the year classes, by age from 1, where the caller needs to know them.

    Returns
    -------
    The survey as a crew would keep it, in mm and g, which `read_survey` reads as it is. A row is
    a fish; a sample with none has one row with no species.
    """
    design, rng = design or SurveyDesign(), np.random.default_rng(seed)
    if strength is None:
        strength = year_class_strengths(truth, design.year, rng)
    mean_length = truth.growth.length_at(truth.ages)
    site, age_index = _catch(expected_catch(truth, design, strength), mean_length, design, rng)
    length = np.rint(mean_length[age_index] * _lognormal(rng, truth.length_cv, len(site)))
    caught = rng.permutation(len(site))
    if design.gear_l50 is not None:
        caught = caught[rng.logistic(design.gear_l50, GEAR_WIDTH_MM, len(caught)) < length[caught]]
    age = truth.ages[age_index]
    return _field_sheet(truth, design, site[caught], age[caught], length[caught], rng)


def simulate_managed_lake(
    truth: TruePopulation, management: Management, designs: Sequence[SurveyDesign], seed: int = 1
) -> pd.DataFrame:
    """Simulate several years' surveys of a lake whose anglers obey a minimum length.

    Each fish keeps its own Linf for life, spread by `truth.length_cv`, so fast growers become
    legal first. Fishing and the gear act on length: `fished_from` and `yearling_catchability`
    are not used.

    Returns
    -------
    A survey for each design, one below another, with the columns of `simulate_survey`.
    """
    from scipy.special import expit, ndtri

    rng = np.random.default_rng(seed)
    scores = ndtri((np.arange(_GROWTH_TYPES) + 0.5) / _GROWTH_TYPES)
    own_linf = truth.growth.linf * (1 + truth.length_cv * scores[:, None])
    growth = replace(truth.growth, linf=own_linf)
    lengths = growth.length_at(truth.ages)  # a row for each growth type, a column for each age
    ages = np.broadcast_to(truth.ages, lengths.shape)

    years = [design.year for design in designs]
    strength = {
        birth_year: truth.year_classes.get(birth_year, _lognormal(rng, truth.recruitment_cv, 1)[0])
        for birth_year in range(min(years) - truth.max_age, max(years))
    }
    surveys = []
    for design in designs:
        years_fished = management.years_legal(growth, truth.ages, design.year)
        catchable = np.exp(-truth.m * truth.ages - truth.f * years_fished)
        if design.gear_l50 is not None:
            catchable *= expit((lengths - design.gear_l50) / GEAR_WIDTH_MM)
        expected = design.fish * catchable / catchable.sum()
        expected *= [strength[design.year - int(age)] for age in truth.ages]
        site, cell = _catch(expected.ravel(), lengths.ravel(), design, rng)
        order = rng.permutation(len(site))
        age, length = ages.ravel()[cell[order]], np.rint(lengths.ravel()[cell[order]])
        surveys.append(_field_sheet(truth, design, site[order], age, length, rng))
    return pd.concat(surveys, ignore_index=True)


def _catch(
    expected: Floats, length: Floats, design: SurveyDesign, rng: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Return each fish's site and class, from the classes' expected catches and mean lengths."""
    centred = length - np.average(length, weights=expected)
    size_score = centred / np.sqrt(np.average(centred**2, weights=expected))
    # Both site effects have a mean of 1 in every class, so the lake-wide truth is `expected`.
    tilt = design.size_clustering * size_score
    preference = np.exp(rng.standard_normal((design.samples, 1)) * tilt - tilt**2 / 2)
    density = _lognormal(rng, design.density_cv, design.samples)[:, None]
    catch = rng.poisson(expected / design.samples * density * preference)
    one_entry_a_fish = np.repeat(np.arange(catch.size), catch.ravel())
    return np.divmod(one_entry_a_fish, len(expected))


def _field_sheet(
    truth: TruePopulation,
    design: SurveyDesign,
    site: NDArray[np.intp],
    age: Floats,
    length: Floats,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Weigh and age the catch. The quota takes each bin's first fish, so they come shuffled."""
    n = len(length)
    condition = _lognormal(rng, design.condition_clustering, design.samples)[site]
    weight = weight_at(length, truth.lw_intercept, truth.lw_slope) * condition
    weight = np.maximum(np.rint(weight * _lognormal(rng, truth.weight_cv, n)), 1)
    place_in_bin = pd.Series(length).groupby(length // design.bin_width).cumcount().to_numpy()
    aged = place_in_bin < (n if design.aged_per_bin is None else design.aged_per_bin)
    mature = rng.logistic(truth.l50, 1 / truth.maturity_slope, n) < length
    fish = pd.DataFrame(
        {
            "Site": site + 1,
            "Species": truth.species,
            "Length (mm)": length,
            "Weight (g)": np.where(aged | (rng.random(n) < design.weighed), weight, np.nan),
            "Age": np.where(aged, age, np.nan),
            "Sex": np.where(aged, rng.choice(["F", "M"], n), ""),
            "Maturity": np.where(aged, np.where(mature, "mature", "immature"), ""),
        }
    )
    sites = pd.DataFrame(
        {
            "Date": f"{design.year}-{_SURVEY_DAY}",
            "Site": np.arange(1, design.samples + 1),
            "Effort (min)": design.effort_minutes,
        }
    )
    return sites.merge(fish, on="Site", how="left")


def _lognormal(rng: np.random.Generator, cv: float, size: int) -> Floats:
    """Return values with a mean of 1."""
    sd = np.sqrt(np.log1p(cv**2))
    return rng.lognormal(-(sd**2) / 2, sd, size)
