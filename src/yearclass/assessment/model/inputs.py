"""From a population and its options to what the model is fitted to."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

from yearclass.arrays import Floats
from yearclass.assessment.population.state import PopulationState
from yearclass.assessment.regulations.anglers import anglers_of
from yearclass.assessment.regulations.setting import (
    NO_LIMIT,
    VULNERABLE_AT_SHARE_OF_LONGEST,
)
from yearclass.assessment.side_files.trips import Trips
from yearclass.biology.growth import CURVES, GrowthCurve, VonBertalanffy
from yearclass.errors import NotEstimableError
from yearclass.model.ageing import USUAL_CV, cv_from_readers
from yearclass.model.catches import Catches, Fish, count_catches
from yearclass.model.specification import Harvest, Knowledge, Model
from yearclass.notes import Millimetres, Note
from yearclass.options.commands import AssessOptions
from yearclass.simulate.fishery import Fishery
from yearclass.simulate.regulation import Regulation
from yearclass.survey.population import NEARLY_ALL_AGED, Population

_FEWEST_READ_TWICE = 30  # fish, for their readers' agreement to say more than the usual CV
# In a random catch, this many bins almost never tie for the most fish.
_QUOTA_BINS_MM, _LEAST_QUOTA, _FULL_BINS = (10.0, 12.7, 20.0, 25.0, 25.4, 50.0), 5, 5
_OLDEST_AGE = 200  # years; past any fish, and it bounds the size of the fit


@dataclass(frozen=True)
class ModelInputs:
    """A model, and what the report and the stock need to know of how it was set up.

    Attributes
    ----------
    gears : the name of each gear of the catches; empty where the survey names none.
    vulnerable_from : mm, the length from which anglers catch fish.
    is_fished : False where the rule in force lets no fish be killed.
    """

    model: Model
    gears: tuple[str, ...]
    rule: Regulation
    vulnerable_from: float
    is_fished: bool
    has_readers: bool


def model_inputs(
    population: Population, state: PopulationState, options: AssessOptions, trips: Trips | None
) -> ModelInputs:
    """Set the model up. Raises NotEstimableError where something that it needs is missing."""
    catches, gears = _catches(population, options)
    current = Regulation.parse(options.current or NO_LIMIT)
    previous = None if options.previous is None else Regulation.parse(options.previous)
    if previous and not catches.is_dated.any():
        raise NotEstimableError(
            Note.problem(
                "history_needs_years",
                "The fish have no dates, so the change of rule in {since} cannot be placed in "
                "their lives. Give {--survey-year}, or leave out {--previous}.",
                since=options.since,
            )
        )
    stock_length = state.standards.categories.get("stock")
    stock_length = stock_length or max(
        round(VULNERABLE_AT_SHARE_OF_LONGEST * catches.longest, -1), 10
    )
    vulnerable = options.vulnerable_from or stock_length
    harvests = _harvests_per_trip(trips, state.standards.species, current, previous)
    # A slot's own fixed rates belong to the rules being tried, not to the past.
    fishery = replace(
        anglers_of(options), vulnerable_from=vulnerable, slot_cf=(None, None, None), trips=harvests
    )

    fate = fishery.main_fate(current)
    # Where no fish is killed today, F is that of the rule before, and says nothing of today.
    killed = fate.killed or fishery.legal_fate(NO_LIMIT).killed or 1.0
    ageing_cv = _ageing_cv(population.readings)
    exploitation = None
    if options.exploitation is not None:
        exploitation = (options.exploitation, options.exploitation_se or 0.0)
    known = Knowledge(
        current=_harvest(fishery, current, killed),
        previous=_harvest(fishery, previous, killed) if previous else None,
        since=options.since,
        stock_length=stock_length,
        legal_length=_legal_length(catches, current, vulnerable),
        weight_line=(state.weights.intercept, state.weights.slope) if state.weights else None,
        curve=_curve(state, options),
        fixed_growth=options.fixed_growth,
        ageing_cv=ageing_cv or USUAL_CV,
        longevity=options.max_age,
        temperature=options.temperature,
        exploitation=exploitation,
        killed_share=killed,
        harvested_share=fate.harvested / killed,
    )
    model = Model(catches, known)
    return ModelInputs(model, gears, current, vulnerable, fate.killed > 0, ageing_cv is not None)


def _catches(population: Population, options: AssessOptions) -> tuple[Catches, tuple[str, ...]]:
    table = population.fish
    columns = {name: table[name].to_numpy() for name in Fish.__annotations__}
    if options.survey_year and np.isnan(columns["year"]).all():
        columns["year"] = np.full(len(table), float(options.survey_year))
    age, count = np.floor(columns["age"]), columns["count"]
    measured = (columns["length"] > 0) & (count > 0)
    caught, aged = measured & columns["in_catch"], measured & (age <= _OLDEST_AGE)
    if not (caught.any() and aged.any()):
        raise NotEstimableError(
            Note.problem(
                "model_needs_lengths",
                "The population model needs the lengths of the catch, as well as the aged fish.",
            )
        )
    if table["is_rate"].to_numpy()[measured].any():
        raise NotEstimableError(
            Note.problem("model_needs_counts", "The population model needs counts, not rates.")
        )
    if population.is_aged_part:
        raise NotEstimableError(
            Note.problem(
                "aged_part_of_catch",
                "Only aged fish have a value in a column that {--by}, {--where} or {--exclude} "
                "names, so these are not a sample of the catch. For advice, assess them together "
                "with the unaged fish.",
            )
        )
    if count[caught & aged].sum() >= NEARLY_ALL_AGED * count[caught].sum():
        _refuse_a_quota(columns["length"][caught], count[caught], columns["year"][caught])
    gear = np.zeros(len(table), dtype=np.intp)
    gear[caught], gears = pd.factorize(columns["gear"][caught], sort=True)

    plus_ages = age[aged & table["is_plus"].to_numpy()].tolist()
    if options.upper_age and age[aged].max() > options.upper_age:
        plus_ages.append(options.upper_age + 1)
    fish = Fish(**columns | {"age": np.where(aged, age, np.nan), "gear": gear})
    return count_catches(fish, max(int(min(plus_ages)), 1) if plus_ages else None), tuple(gears)


def _refuse_a_quota(length: Floats, count: Floats, year: Floats) -> None:
    """Refuse aged fish that were picked by length, when they are offered as the whole catch."""
    years = np.unique(np.nan_to_num(year), return_inverse=True)[1]
    for width in _QUOTA_BINS_MM:
        bins = np.floor(length / width + 1e-6).astype(np.intp)
        fish = np.bincount(bins * (years.max() + 1) + years, count)
        quota = fish.max()
        if quota >= _LEAST_QUOTA and np.sum(fish == quota) >= _FULL_BINS:
            raise NotEstimableError(
                Note.problem(
                    "aged_by_quota",
                    "These fish were picked for ageing, {quota:.0f} to each {width} of "
                    "length, so they do not show how many there are of each size. Give the whole "
                    "catch as the survey, and this file as {--ages}.",
                    quota=quota,
                    width=Millimetres(width),
                )
            )


def _harvests_per_trip(
    trips: Trips | None, species: str, *rules: Regulation | None
) -> tuple[float, ...]:
    label = trips.label_for(species) if trips else None
    harvests = trips.by_species[label] if trips and label is not None else ()
    for rule in rules:
        if rule and rule.bag and not any(harvests[1:]):
            raise NotEstimableError(
                Note.problem(
                    "bag_without_trips",
                    "The {rule} needs harvests of {species} per trip, in {--trips}.",
                    rule=rule,
                    species=species,
                )
            )
    return harvests


def _harvest(fishery: Fishery, rule: Regulation, killed: float) -> Harvest:
    zones = fishery.zones(rule)[1:]  # the first is of the fish too small to catch
    return Harvest(
        tuple(zone.lower for zone in zones), tuple(zone.fate.killed / killed for zone in zones)
    )


def _legal_length(catches: Catches, rule: Regulation, vulnerable: float) -> float:
    """Return the harmonic mean length of the legal fish caught, at which M is their mean M."""
    length, fish = catches.lengths, catches.measured.sum(axis=0)
    fishable = length >= vulnerable
    for chosen in (fishable & rule.is_legal(length), fishable):
        if fish[chosen].any():
            return float(fish[chosen].sum() / (fish[chosen] / length[chosen]).sum())
    return catches.longest


def _curve(state: PopulationState, options: AssessOptions) -> type[GrowthCurve]:
    if options.growth != "best":
        return CURVES[options.growth]
    return type(state.growth.fit.curve) if state.growth else VonBertalanffy


def _ageing_cv(readings: pd.DataFrame) -> float | None:
    """Return the CV of the two readers who agree best, as final ages come from the best method."""
    columns: Floats = np.floor(readings.to_numpy(dtype=float).T)
    best, pair = -1.0, None
    for first, second in combinations(columns, 2):
        both = (first <= _OLDEST_AGE) & (second <= _OLDEST_AGE)
        if both.sum() >= _FEWEST_READ_TWICE and np.mean(first[both] == second[both]) > best:
            best, pair = np.mean(first[both] == second[both]), (first[both], second[both])
    return cv_from_readers(*pair) if pair else None
