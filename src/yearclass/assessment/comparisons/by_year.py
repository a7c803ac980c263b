"""A population's catch rates, size structure, condition and growth in each survey year."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from yearclass.arrays import Bools, Floats, as_floats
from yearclass.assessment.population.aged_catch import Catch, age_classes
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.sampling_design import SamplingDesign
from yearclass.estimate.condition import relative_weight
from yearclass.estimate.size_structure import psd
from yearclass.estimate.stats.clusters import Mean, mean_of_fish
from yearclass.notes import Note
from yearclass.options.estimation import EstimationOptions
from yearclass.survey.population import Population

Measure = Literal["cpue", "psd", "wr", "length_at_age"]
_CPUE_FROM = ("stock", "quality", "preferred")
_PSD_METRICS = {"quality": "psd_q", "preferred": "psd_p"}
# A year that missed more of the strata than this describes another water than the rest do.
_LEAST_AREA_SAMPLED = 0.9
# Catch rates, size and condition all change with the season by more than a rule would move them.
_MOST_MONTHS_APART = 2


@dataclass(frozen=True)
class Series:
    """One measure over the years.

    Attributes
    ----------
    metric : its name in the tables, which ends with the gear where there are several.
    category, from_mm : the size category from which a CPUE or PSD counts fish, if any.
    by_year : ``n`` counts samples for CPUE, and otherwise fish.
    """

    metric: str
    measure: Measure
    category: str = ""
    from_mm: float = 0.0
    age: int = 0
    gear: str = ""
    effort_unit: str = ""
    by_year: dict[int, Mean] = field(default_factory=dict)


def survey_years(population: Population) -> list[int]:
    """Return the years in which fish were caught or samples taken."""
    years = population.fish["year"].to_numpy()
    if "year" in population.samples:
        years = np.append(years, population.samples["year"].to_numpy())
    return [int(year) for year in np.unique(years[np.isfinite(years)])]


def yearly_series(
    design: SamplingDesign, state: PopulationState, options: EstimationOptions
) -> tuple[list[Series], list[Note]]:
    """Return every measure that is known in two years or more, and what to know about them."""
    population, notes = design.population, list[Note]()
    years, categories = survey_years(population), state.standards.categories
    sampled = _sampled_years(design, years, notes)
    series = [
        *_catch_rates(design, sampled, categories, notes),
        *_size_structure(design, sampled, years, categories),
        *_condition(population, state, years, options),
        *_length_at_age(population, state, years, options),
    ]
    notes += _seasons_differ(population, years)
    return [one for one in series if len(one.by_year) > 1], notes


_Sampled = dict[tuple[str, str], dict[int, Bools]]


def _sampled_years(design: SamplingDesign, years: list[int], notes: list[Note]) -> _Sampled:
    """Return, for each gear, the samples of each year that can stand beside the others."""
    sampled: _Sampled = {}
    year_of, partial = design.column("year"), set()
    for gear, samples in design.gears.items():
        each = {year: samples & (year_of == year) for year in years}
        sampled[gear] = {year: own for year, own in each.items() if own.any()}
        if design.stratum_sizes:
            needed = _LEAST_AREA_SAMPLED * design.strata(samples).sizes.sum()
            for year, own in list(sampled[gear].items()):
                if design.strata(own).sizes.sum() < needed:
                    partial.add(year)
                    del sampled[gear][year]
    if partial:
        notes.append(
            Note.remark(
                "years_missing_strata",
                "CPUE and PSD are left out for {years}, when strata went unsampled.",
                years=sorted(partial),
            )
        )
    return sampled


def _named(metric: str, gear: str, several: bool) -> str:
    return f"{metric} ({gear or 'no gear'})" if several else metric


def _gear_names(sampled: _Sampled) -> dict[tuple[str, str], str]:
    """One gear with two units of effort is two gears."""
    gears = [gear for gear, _ in sampled]
    return {(g, unit): g if gears.count(g) == 1 else f"{g} {unit}".strip() for g, unit in sampled}


def _catch_rates(
    design: SamplingDesign, sampled: _Sampled, categories: dict[str, float], notes: list[Note]
) -> Iterator[Series]:
    catches = {"": design.catch()}
    if not catches[""].any():
        return
    catches |= {name: design.catch(categories[name]) for name in _CPUE_FROM if name in categories}
    unsized, lost = set(), _years_with_lost_fish(design.population)
    for (_, unit), each_year, gear in zip(
        sampled, sampled.values(), _gear_names(sampled).values(), strict=True
    ):
        each_year = {year: own for year, own in each_year.items() if year not in lost}
        sized = {year: own for year, own in each_year.items() if design.are_sizes_known(own)}
        unsized |= each_year.keys() - sized.keys()
        for category, catch in catches.items():
            known = sized if category else each_year
            rates = {year: design.cpue(catch, own) for year, own in known.items()}
            if any(rate.value for rate in rates.values()):
                metric = _named(f"cpue_{category}".rstrip("_"), gear, len(sampled) > 1)
                from_mm = categories.get(category, 0.0)
                shown = gear if len(sampled) > 1 else ""
                yield Series(metric, "cpue", category, from_mm, 0, shown, unit, rates)
    if unsized and categories:
        notes.append(
            Note.remark(
                "years_unmeasured",
                "CPUE by size is left out for {years}, when many fish were not measured.",
                years=sorted(unsized),
            )
        )
    if lost:
        notes.append(
            Note.remark(
                "years_without_samples",
                "CPUE is left out for {years}, when no fish belongs to a sample.",
                years=sorted(lost),
            )
        )


def _years_with_lost_fish(population: Population) -> set[int]:
    """A year whose fish all belong to no sample would pass for a year that caught none."""
    fish = population.fish
    year, sample = fish["year"].to_numpy(), fish["sample"].to_numpy()
    caught = fish["in_catch"].to_numpy() & np.isfinite(year)
    return set(map(int, np.setdiff1d(year[caught], year[caught & (sample >= 0)])))


def _size_structure(
    design: SamplingDesign, sampled: _Sampled, years: list[int], categories: dict[str, float]
) -> Iterator[Series]:
    fish = design.population.fish
    length, count, sample, year_of, gear_of = (
        fish[name].to_numpy() for name in ("length", "count", "sample", "year", "gear")
    )
    stock_mm = categories.get("stock", np.inf)
    is_stock = fish["in_catch"].to_numpy() & (length >= stock_mm) & (count > 0)
    names = _gear_names(sampled)
    gears = list(names.values() if design.stratum_sizes else dict.fromkeys(gear_of[is_stock]))
    for category in (name for name in _PSD_METRICS if name in categories):
        at_mm = categories[category]
        for position, gear in enumerate(gears):
            shares: dict[int, Mean | None] = {}
            if design.stratum_sizes:
                for year, own in sampled[list(names)[position]].items():
                    shares[year] = design.stratified_psd(stock_mm, at_mm, own)
            else:
                of_gear = is_stock & (gear_of == gear)
                for year, own in _each_year(years, year_of, of_gear):
                    shares[year] = psd(length[own], stock_mm, at_mm, count[own], sample[own])
            known = {year: share for year, share in shares.items() if share}
            metric = _named(_PSD_METRICS[category], gear, len(gears) > 1)
            shown = gear if len(gears) > 1 else ""
            yield Series(metric, "psd", category, at_mm, gear=shown, by_year=known)


def _each_year(years: list[int], year_of: Floats, records: Bools) -> Iterator[tuple[int, Bools]]:
    for year in years:
        own = records & (year_of == year)
        if own.any():
            yield year, own


def _condition(
    population: Population, state: PopulationState, years: list[int], options: EstimationOptions
) -> Iterator[Series]:
    if state.condition is None or state.standards.weight is None:
        return
    weighed = state.weighed
    wr = relative_weight(weighed["length"], weighed["weight"], state.standards.weight)
    used, sample = np.isfinite(wr), weighed["sample"].to_numpy()
    if options.season_months:
        used &= np.isin(weighed["month"], options.season_months)
    year_of = population.fish["year"].to_numpy()[weighed.index]
    means = {y: mean_of_fish(wr[own], sample[own]) for y, own in _each_year(years, year_of, used)}
    yield Series("wr", "wr", by_year=means)


def _length_at_age(
    population: Population, state: PopulationState, years: list[int], options: EstimationOptions
) -> Iterator[Series]:
    """Each year has its own key: another year's would hand on its own year classes."""
    whole = Catch.of(population, state.bin_width)
    if whole.rates:
        return
    by_age: dict[int, dict[int, Mean]] = {}
    year_of = population.fish["year"].to_numpy()
    for year, aged in _each_year(years, year_of, whole.aged):
        ages = age_classes(whole.age[aged], options.upper_age)
        if not len(ages):
            continue
        means = whole.part(year_of == year).length_at_age("", ages).means(len(ages))
        for age, mean, lower, upper, n in zip(
            ages, means.mean, *means.interval(), means.n, strict=True
        ):
            if n:
                by_age.setdefault(int(age), {})[year] = Mean(mean, np.nan, lower, upper, n)
    for age in sorted(by_age):
        yield Series(f"length_at_age_{age}", "length_at_age", age=age, by_year=by_age[age])


def _seasons_differ(population: Population, years: list[int]) -> list[Note]:
    month, year_of = (as_floats(population.fish[name].to_numpy()) for name in ("month", "year"))
    usual = [np.median(month[own]) for _, own in _each_year(years, year_of, np.isfinite(month))]
    apart = np.abs(np.subtract.outer(usual, usual))
    if np.minimum(apart, 12 - apart).max(initial=0) <= _MOST_MONTHS_APART:
        return []
    return [
        Note.caution(
            "years_in_other_seasons",
            "The years were not all sampled in one season, so a change between them may be the "
            "season's doing.",
        )
    ]
