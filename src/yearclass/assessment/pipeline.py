"""A survey's populations, each taken from its fish to its compared regulations."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from yearclass.assessment.comparisons.benchmarks import Benchmarks, area_of, benchmarks
from yearclass.assessment.comparisons.district_rule import (
    Water,
    district_rule_tables,
    without_draws,
)
from yearclass.assessment.comparisons.groups import compare_groups
from yearclass.assessment.comparisons.over_the_years import (
    OverTheYears,
    over_the_years,
    with_prediction,
)
from yearclass.assessment.comparisons.results import GroupComparisons
from yearclass.assessment.comparisons.settings_used import settings_tables
from yearclass.assessment.estimates import Estimate, estimates_frame
from yearclass.assessment.model.diagnostics import Diagnostics
from yearclass.assessment.model.fitting import FittedCase
from yearclass.assessment.model.next_study import enter_next_study
from yearclass.assessment.model.population import enter_model
from yearclass.assessment.next_step import next_step
from yearclass.assessment.population.advice_gate import require_data_for_advice
from yearclass.assessment.population.state import PopulationState, describe_population
from yearclass.assessment.population.stock import stock_of, with_maturity
from yearclass.assessment.population.strata import enter_stratified
from yearclass.assessment.population.study import study_population
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.assessment.regulations.anglers import anglers_of
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.assessment.regulations.compare import Comparison, compare_regulations
from yearclass.assessment.regulations.recommendation import Recommendation
from yearclass.assessment.regulations.search import FINALISTS
from yearclass.assessment.regulations.verdict import unsupported
from yearclass.assessment.sampling_design import SamplingDesign
from yearclass.assessment.side_files.settings import OwnOptions, population_options
from yearclass.assessment.side_files.standards import StandardsBook, read_standards
from yearclass.assessment.side_files.strata import StratumSizes, read_strata
from yearclass.assessment.side_files.study_files import StudyFiles, read_study_files
from yearclass.assessment.side_files.trips import Trips, read_trips
from yearclass.assessment.stock import Stock
from yearclass.assessment.tags.matching import TagFile, open_tags
from yearclass.assessment.tags.study import (
    TagStudy,
    refuse_other_sources_of_m,
    study_tags,
    with_exploitation,
)
from yearclass.biology.standards import variants_of
from yearclass.errors import InputError, NotEstimableError
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.outputs.metrics import in_order
from yearclass.outputs.model import NEXT_STUDY
from yearclass.outputs.population import ESTIMATES, UNCERTAINTY
from yearclass.outputs.regulations import RECOMMENDATION, REGULATIONS
from yearclass.parallel import Progress, map_in_order
from yearclass.simulate.regulation import Regulation
from yearclass.survey.population import Population


@dataclass(frozen=True)
class SideFiles:
    """The small files that options name, read once for all populations."""

    standards: StandardsBook
    study: StudyFiles
    trips: Trips | None
    tags: TagFile | None = None
    strata: StratumSizes | None = None

    @classmethod
    def read(
        cls, options: AssessOptions, frames: Mapping[str, pd.DataFrame] | None = None
    ) -> "SideFiles":
        """Read them, refusing a bad one before any long work."""
        refuse_other_sources_of_m(options)
        records = open_tags(options, frames or {})
        tags = TagFile(records) if records else None
        return cls(
            read_standards(options),
            read_study_files(options),
            read_trips(options),
            tags,
            read_strata(options),
        )

    def check_against(self, surveyed: Sequence[Population]) -> None:
        """Raise InputError for a file that serves none of a survey's populations with fish."""
        populations = [population for population in surveyed if len(population.fish)]
        species = list(dict.fromkeys(population.species for population in populations))
        self.standards.check_against(species)
        self.study.check_against(populations)
        if self.trips:
            self.trips.check_against(species)
        if self.tags:
            self.tags.check_against(populations, [p for p in surveyed if not len(p.fish)])
        if self.strata:
            self.strata.check_against(populations)


@dataclass(frozen=True)
class PopulationResult:
    """All that was found for one population.

    Attributes
    ----------
    comparison : None where regulations cannot be compared; `why_no_comparison` says why.
    stock : what they were run on, for running others; with its draws only for a population
        assessed alone.
    fitted, diagnostics : the model's fit, kept as the draws are, and its figures' data.
    advice : what to measure next.
    options : all that it was assessed with, its own settings and the u of its tags included.
    years : None with one survey year.
    benchmarks : its standing among other waters; None unless asked for.
    """

    species: str
    group: str
    state: PopulationState
    analyses: PopulationStudy
    stock: Stock | None = None
    comparison: Comparison | None = None
    why_no_comparison: str = ""
    advice: str = ""
    options: AssessOptions = field(default_factory=AssessOptions)
    tags: TagStudy | None = None
    years: OverTheYears | None = None
    benchmarks: Benchmarks | None = None
    fitted: FittedCase | None = None
    diagnostics: Diagnostics | None = None

    @property
    def name(self) -> str:
        """The species, and the group if there is one."""
        return f"{self.species}, {self.group}" if self.group else self.species

    @property
    def estimates(self) -> list[Estimate]:
        """Every metric, in the order of the estimates table."""
        found = self.state.ledger.estimates | {e.metric: e for e in self.analyses.estimates}
        return [found[metric] for metric in in_order(found)]

    @property
    def recommendation(self) -> Recommendation:
        """The verdict for each goal; all are unsupported where there is no comparison."""
        if self.comparison:
            return self.comparison.recommendation
        return unsupported(self.why_no_comparison, self.options.goal)

    def tables(self) -> dict[str, pd.DataFrame]:
        """Return every table, without species and group."""
        if self.comparison:
            compared = self.comparison.tables
        else:
            compared = {RECOMMENDATION.name: self.recommendation.table()}
        estimates = {ESTIMATES.name: estimates_frame(self.estimates)}
        others = self.tags.tables if self.tags else {}
        for part in filter(None, [self.years, self.benchmarks]):
            others = others | part.tables()
        return estimates | compared | self.state.ledger.tables | self.analyses.tables | others


KeptResults = dict[tuple[str, ...], tuple[AssessOptions, PopulationResult]]
"""The latest result of each population of one survey, with the options that gave it."""


def _key(population: Population) -> tuple[str, ...]:
    return population.species, *population.group


def assess_populations(
    populations: Sequence[Population],
    options: AssessOptions,
    progress: Progress | None = None,
    surveyed: Sequence[Population] = (),
    frames: Mapping[str, pd.DataFrame] | None = None,
    kept: KeptResults | None = None,
) -> tuple[list[PopulationResult], GroupComparisons]:
    """Assess each population with its own options, then compare the groups.

    `surveyed` is all of the survey's populations, assessed or not, with fish or none. `frames`
    stand in for the tag files. `kept` is read and renewed, so that only what changed is computed.
    """
    species = list(dict.fromkeys(population.species for population in populations))
    check_regulations(options, species)
    check_variant(options.variant, species)
    area_of(options)
    side = SideFiles.read(options, frames)
    side.check_against(surveyed or populations)
    own = options_of_each(populations, options, surveyed)
    kept = {} if kept is None else kept
    jobs = list(zip(populations, own, strict=True))
    due = [(p, its) for p, its in jobs if _key(p) not in kept or kept[_key(p)][0] != its]
    fresh = map_in_order(
        partial(_assess_and_lighten, side=side),
        due,
        workers=options.workers,
        parallel_from=40,
        progress=progress,
        task="Assessing populations",
    )
    kept.update({_key(p): (its, result) for (p, its), result in zip(due, fresh, strict=True)})
    results = [kept[_key(population)][1] for population in populations]
    if progress:
        progress("Comparing populations", 0, 1)
    states, studies = [r.state for r in results], [r.analyses for r in results]
    groups = compare_groups(
        populations, states, studies, options, side.study, seed=options.seed, own_options=own
    )
    groups.tables.update(district_rule_tables(waters_of(results)))
    groups.tables.update(
        settings_tables(options, [(p.species, p.group_label, its) for p, its in jobs])
    )
    return results, groups


def waters_of(results: Sequence[PopulationResult]) -> list[Water]:
    """Return the populations whose regulations were compared."""
    return [
        Water(r.species, r.group, r.stock, r.comparison)
        for r in results
        if r.stock and r.comparison
    ]


def options_of_each(
    populations: Sequence[Population], options: AssessOptions, surveyed: Sequence[Population] = ()
) -> list[AssessOptions]:
    """Return each population's options: the run's, with its own settings laid over them."""
    settings = population_options(options, surveyed or populations)
    for (species, _), own in settings.items():
        with own.blamed():
            sets_rules = {"current", "previous", "regulations"} & set(own.names)
            check_regulations(own.options, species if sets_rules else ())
            area_of(own.options)
            if "variant" in own.names:
                check_variant(own.options.variant, [species])
    shared = OwnOptions(options.replace(settings=None, population=None))
    return [settings.get((p.species, p.group), shared).options for p in populations]


def assess_population(
    population: Population,
    options: AssessOptions,
    side: SideFiles,
    *,
    analyses: PopulationStudy | None = None,
    finalists: int = FINALISTS,
) -> PopulationResult:
    """Assess one population. Its random numbers depend on the seed and its name alone.

    `analyses` may be those of an earlier result that differed only in the model and the rules.
    """
    name = hashlib.sha256(population.name.encode(errors="replace")).digest()
    seeds = np.random.SeedSequence([options.seed, int.from_bytes(name[:8])]).spawn(4)
    survey_rng, study_rng, stock_rng, tag_rng = map(np.random.default_rng, seeds)
    tags = study_tags(population, side.tags, options, tag_rng)
    options = with_exploitation(options, tags)
    rules = [*options.regulations, *filter(None, [options.current])]
    state = describe_population(
        population,
        options,
        draws=options.draws,
        seed=survey_rng,
        standards=side.standards.look_up(
            population.species, options, inches=population.length_unit == "in"
        ),
        cm=options.cm,
        limits=[limit for rule in rules for limit in Regulation.parse(rule).limits],
        harvested_share=_harvested_share(options),
        classic=not options.uses_model,
        rule_asked=bool(rules or options.goal or options.vulnerable_from),
    )
    design = SamplingDesign(population, side.strata.of(population) if side.strata else {})
    if side.strata:
        enter_stratified(state.ledger, design, state.standards)
    years = over_the_years(design, state, options)
    analyses = analyses or study_population(
        population, state, options, side.study, draws=options.draws, seed=study_rng
    )
    if state.ages:  # the largest arrays, no longer needed
        state = replace(state, ages=replace(state.ages, catch_draws=None, key_draws=None))
    result = PopulationResult(population.species, population.group_label, state, analyses)
    result = replace(result, options=options, tags=tags)
    result = replace(result, years=years, benchmarks=benchmarks(design, options))
    try:
        result = _with_stock(result, population, side.trips, stock_rng)
    except NotEstimableError as reason:
        return replace(result, why_no_comparison=reason.note)
    return with_rules_compared(result, options, side.trips, finalists)


def _with_stock(
    result: PopulationResult, population: Population, trips: Trips | None, rng: np.random.Generator
) -> PopulationResult:
    """Add the stock, by the method in use. One method never stands in for the other."""
    state, options = result.state, result.options
    if not options.uses_model:
        require_data_for_advice(state)
        return replace(result, stock=stock_of(population, state, rng))
    modelled = enter_model(population, state, options, trips, rng)
    stock = with_maturity(modelled.stock, state, rng)
    return replace(result, stock=stock, fitted=modelled.case, diagnostics=modelled.diagnostics)


def with_rules_compared(
    result: PopulationResult,
    options: AssessOptions,
    trips: Trips | None,
    finalists: int = FINALISTS,
) -> PopulationResult:
    """Run the rules on a result's stock, with no refit: `options` may differ only in the rules."""
    stock = result.stock
    if stock is None:
        return result
    try:
        comparison = compare_as_set(stock, options, trips, finalists)
    except NotEstimableError as reason:
        return replace(result, comparison=None, why_no_comparison=reason.note)
    tables = dict(result.state.ledger.tables)
    for of_earlier_rules in (NEXT_STUDY, UNCERTAINTY):
        tables.pop(of_earlier_rules.name, None)
    ledger = replace(result.state.ledger, tables=tables)
    state = replace(result.state, ledger=ledger)
    if result.fitted:
        advice = enter_next_study(ledger, result.fitted, comparison, stock.species)
    else:
        advice = next_step(state, stock, options, comparison)
    return replace(
        result,
        state=state,
        comparison=comparison,
        advice=advice,
        years=with_prediction(result.years, stock, comparison, options),
        options=options,
    )


def compare_as_set(
    stock: Stock,
    options: AssessOptions | SimulateOptions,
    trips: Trips | None = None,
    finalists: int = FINALISTS,
) -> Comparison:
    """Compare regulations with a command's seed and choice of figures."""
    return compare_regulations(
        stock, options, seed=options.seed, trips=trips, contour=options.figures, finalists=finalists
    )


def _assess_and_lighten(job: tuple[Population, AssessOptions], side: SideFiles) -> PopulationResult:
    """A report needs no draws, and a thousand stocks' draws would fill memory."""
    result = assess_population(*job, side)
    return replace(result, stock=without_draws(result.stock) if result.stock else None, fitted=None)


def join_tables(
    parts: Iterable[tuple[str, str, Mapping[str, pd.DataFrame]]],
) -> dict[str, pd.DataFrame]:
    """Stack the tables of each (species, group), which become their first two columns."""
    frames, labels = defaultdict(list), defaultdict(list)
    for species, group, tables in parts:
        for name, table in tables.items():
            frames[name].append(table)
            labels[name].append((species, group))
    # These two are always written, so that a script can rely on them.
    always = [name for name in REGULATIONS.columns if not name.endswith("*")]
    joined = {
        ESTIMATES.name: pd.DataFrame(),
        REGULATIONS.name: pd.DataFrame(columns=["species", "group", *always]),
    }
    for name, stacked in frames.items():
        names = np.repeat(np.array(labels[name], dtype=object), list(map(len, stacked)), axis=0)
        first = pd.DataFrame(names, columns=["species", "group"])
        joined[name] = pd.concat([first, pd.concat(stacked, ignore_index=True)], axis=1)
    return {name: table for name, table in joined.items() if len(table.columns)}


def _harvested_share(options: AssessOptions) -> float:
    fate = anglers_of(options).main_fate(Regulation("none"))
    return fate.harvested / fate.killed if fate.killed else 1.0


def check_variant(variant: str, species: Sequence[str]) -> None:
    """Refuse a variant that none of the species has."""
    known = sorted({name for one in species for name in variants_of(one)} - {"overall"})
    if variant and variant.casefold() not in (name.casefold() for name in [*known, "overall"]):
        choice = f"Choose from: {', '.join(known)}." if known else "These species have only one."
        template = "{--variant}: there is no standard called '{variant}'. {choice}"
        raise InputError(Note.problem("unknown_variant", template, variant=variant, choice=choice))
