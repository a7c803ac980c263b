"""Where a water stands: its CPUE and Wr beside those of like waters, sampled with like gear."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, as_floats
from yearclass.assessment.estimates import Notebook
from yearclass.assessment.population.size_structure import size_classes
from yearclass.assessment.sampling_design import SamplingDesign
from yearclass.assessment.side_files.matching import suggestion
from yearclass.biology import percentiles as published
from yearclass.biology.percentiles import Percentiles
from yearclass.biology.standards import Standards, species_standards
from yearclass.errors import InputError
from yearclass.estimate.stats.clusters import Mean, mean_of_fish
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions
from yearclass.outputs.district import BENCHMARKS

STANDINGS = ("very low", "low", "typical", "high", "very high")
"""Below the 5th percentile, below the 25th, between, above the 75th, and above the 95th."""
_ELECTROFISHING = re.compile(r"electro|shock|boom|\b[bdn]?ef\b|e-?fish", re.IGNORECASE)
_NOT_A_BOAT = re.compile(
    r"back\s?pack|\bbp\b|barge|\btow|raft|wad(e|ing)|stream|seine", re.IGNORECASE
)
_GILL_NET = re.compile(r"gill|\bgn\b", re.IGNORECASE)
_NET_NIGHT = re.compile(r"(net[- ]?)?nights?", re.IGNORECASE)
_LAST_MONTH_OF_SPRING = 6  # as the percentiles divide the year
_LONGEST_RUN_HOURS = 1.5  # a net soaks for longer than this, and an electrofishing run is shorter
_FEWEST_FISH = 5  # the mean Wr of fewer says more about the fish than about the water


@dataclass(frozen=True)
class Benchmark:
    """One of a population's measures, and that of other waters.

    Attributes
    ----------
    size_class : "stock and longer" for CPUE, and a size category for Wr.
    gear, water_type, area : those of the other waters, in words.
    """

    metric: Literal["cpue", "wr"]
    size_class: str
    gear: str
    water_type: str
    area: str
    here: Mean
    others: Percentiles

    @property
    def standing(self) -> str:
        """One of `STANDINGS`."""
        p5, p25, _, p75, p95 = self.others.values
        value = self.here.value
        return STANDINGS[sum(map(int, (value >= p5, value >= p25, value > p75, value > p95)))]


@dataclass(frozen=True)
class Benchmarks(Notebook):
    """All of a population's comparisons; its notes say what could not be compared, and why."""

    rows: list[Benchmark] = field(default_factory=list)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return the table, if it has rows, without species and group."""
        rows = [
            (
                *(row.metric, row.size_class, row.gear, row.water_type, row.area),
                *(row.here.value, row.here.lower, row.here.upper, row.here.n, row.standing),
                *(*row.others.values, row.others.waters),
            )
            for row in self.rows
        ]
        return (
            {BENCHMARKS.name: pd.DataFrame(rows, columns=list(BENCHMARKS.columns))} if rows else {}
        )


def area_of(options: AssessOptions) -> str:
    """Return the area whose percentiles are asked for; raise InputError if there is none such."""
    if not options.compare_with:
        return published.CONTINENT
    area = published.area_named(options.compare_with)
    if area is None:
        raise InputError(
            Note.problem(
                "unknown_area",
                "{--compare-with}: there are no percentiles for '{area}'. {hint}",
                area=options.compare_with,
                hint=suggestion(options.compare_with, [published.CONTINENT, *published.areas()]),
            )
        )
    return area


def benchmarks(design: SamplingDesign, options: AssessOptions) -> Benchmarks | None:
    """Return a population beside other waters; None unless an area or a water type is given.

    The published categories and standard weight are used, whatever the user's own are.
    """
    if not (options.water_type or options.compare_with):
        return None
    population, found, area = design.population, Benchmarks(), area_of(options)
    inches = population.length_unit == "in"
    standards = species_standards(
        population.species, options.variant, inches=inches, revised=options.revised_standards
    )
    if not standards.categories:
        found.say(Note.remark("no_benchmark_sizes", "{why}", why=standards.why_no_categories))
        return found
    water_types = [options.water_type] if options.water_type else list(published.WATER_TYPES)
    for gear, (samples, fish) in _by_published_gear(design, found, options).items():
        here = dict(_measures(design, samples, fish, standards, options, found))
        for water_type in water_types:
            found.rows.extend(_beside(here, standards.species, area, gear, water_type))
    found.say(*_remarks(found, area, options))
    return found


def _beside(
    here: dict[str, Mean], species: str, area: str, gear: str, water_type: str
) -> Iterator[Benchmark]:
    """Where an area has too few waters to have percentiles, the continent's serve."""
    for measure, mean in here.items():
        for where in (area, published.CONTINENT):
            others = published.published_percentiles(species, where, gear, water_type).get(measure)
            if others:
                water = published.WATER_TYPES[water_type]
                if measure == "cpue":
                    yield Benchmark("cpue", "stock and longer", gear, water, where, mean, others)
                else:
                    yield Benchmark("wr", measure, gear, water, where, mean, others)
                break


def _by_published_gear(
    design: SamplingDesign, found: Benchmarks, options: AssessOptions
) -> dict[str, tuple[Bools, Bools]]:
    """Return, for each gear that has percentiles, which samples and which fish are of it."""
    fish = design.population.fish
    sample_gear, fish_gear = design.column("gear").astype(str), fish["gear"].to_numpy().astype(str)
    unit, is_spring = design.column("effort_unit").astype(str), _is_spring(design.column("month"))
    boats, nets = [], []
    for name in np.unique(np.append(sample_gear, fish_gear[fish["in_catch"].to_numpy()])):
        runs = (sample_gear == name) & (unit == "h") & (design.effort > 0)
        is_short = runs.any() and np.median(design.effort[runs]) <= _LONGEST_RUN_HOURS
        is_electric = (
            _ELECTROFISHING.search(name) or name.casefold() == "boat" or (not name and is_short)
        )
        says_boat = re.search("boat|boom", name, re.IGNORECASE)
        may_be_boat = options.water_type != "wadeable-stream" and not _NOT_A_BOAT.search(name)
        if is_electric and (says_boat or may_be_boat):
            boats.append(name)
            if not name:
                found.say(_TAKEN_AS_BOAT)
        elif _GILL_NET.search(name):
            nets.append(name)
        else:
            found.say(_no_percentiles(name))

    per_night = np.array([bool(_NET_NIGHT.fullmatch(name)) for name in unit], dtype=bool)
    fish_in_spring = _is_spring(fish["month"].to_numpy())
    by_gear = {}
    if boats:
        by_gear[published.BOAT] = (
            np.isin(sample_gear, boats) & (unit == "h"),
            np.isin(fish_gear, boats),
        )
    for gear, season in ((published.SPRING_NETS, 1), (published.FALL_NETS, 0)):
        own_fish = np.isin(fish_gear, nets) & (fish_in_spring == season)
        own_samples = np.isin(sample_gear, nets) & (is_spring == season)
        if own_fish.any() or own_samples.any():
            by_gear[gear] = (own_samples & per_night, own_fish)
    if nets and not by_gear.keys() - {published.BOAT}:
        found.say(
            Note.remark(
                "benchmark_needs_dates", "Gill nets are compared by season, which needs dates."
            )
        )
    return by_gear


_TAKEN_AS_BOAT = Note.remark(
    "benchmark_gear_assumed",
    "No gear is named. Samples this short are taken to be boat electrofishing; if they are not, "
    "the comparison does not hold.",
)


def _no_percentiles(gear: str) -> Note:
    return Note.remark(
        "no_benchmark_gear",
        "Only boat electrofishing and gill nets are compared, so {what} left out.",
        what=f"the gear '{gear}' is" if gear else "fish with no named gear are",
    )


def _is_spring(month: np.ndarray) -> np.ndarray:
    """Return 1 in spring, 0 in fall, and NaN where there is no date."""
    month = as_floats(month)
    return np.where(np.isnan(month), np.nan, month <= _LAST_MONTH_OF_SPRING)


def _measures(
    design: SamplingDesign,
    samples: Bools,
    of_gear: Bools,
    standards: Standards,
    options: AssessOptions,
    found: Benchmarks,
) -> Iterator[tuple[str, Mean]]:
    samples = samples & design.usable
    if not samples.any() or not design.catch().any():
        found.say(
            Note.remark(
                "no_benchmark_effort",
                "CPUE is compared only where effort is in time for electrofishing, or in "
                "net-nights for gill nets.",
            )
        )
    elif not design.are_sizes_known(samples):
        found.say(
            Note.remark(
                "no_benchmark_lengths",
                "CPUE is not compared: it counts fish of stock length, and many were not measured.",
            )
        )
    else:
        yield "cpue", design.cpue(design.catch(standards.categories["stock"]), samples)

    if standards.weight is None:
        return
    fish = design.population.fish
    length, sample = fish["length"].to_numpy(), fish["sample"].to_numpy()
    wr = 100 * fish["weight"].to_numpy() / standards.weight.at(length)
    used = of_gear & fish["in_catch"].to_numpy() & (wr > 0)
    if options.season_months:
        used &= np.isin(fish["month"], options.season_months)
    for category, (low, high) in size_classes(standards.categories).items():
        own = used & (length >= low) & (length < high)
        if own.sum() >= _FEWEST_FISH:
            yield category, mean_of_fish(wr[own], sample[own])


def _remarks(found: Benchmarks, area: str, options: AssessOptions) -> Iterator[Note]:
    if not found.rows:
        yield Note.remark(
            "no_benchmarks", "There are no percentiles for this species, gear and type of water."
        )
        return
    if any(row.area != area for row in found.rows):
        yield Note.remark(
            "benchmark_of_continent",
            "Where {area} has no percentiles, those of North America are shown.",
            area=area,
        )
    if not options.water_type:
        yield Note.remark(
            "benchmark_any_water", "Every type of water is shown: choose one with {--water-type}."
        )
    yield Note.method(
        "benchmarks",
        "CPUE of stock-length fish and Wr were set beside the percentiles of {source}.",
        source=published.SOURCE,
    )
