"""One population, taken from its fish to its compared regulations."""

import hashlib
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from yearclass.assessment.comparisons.benchmarks import Benchmarks, benchmarks
from yearclass.assessment.comparisons.over_the_years import (
    OverTheYears,
    over_the_years,
    with_prediction,
)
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
from yearclass.assessment.regulations.compare import Comparison, compare_regulations
from yearclass.assessment.regulations.recommendation import Recommendation
from yearclass.assessment.regulations.search import FINALISTS
from yearclass.assessment.regulations.verdict import unsupported
from yearclass.assessment.run_files import SideFiles
from yearclass.assessment.sampling_design import SamplingDesign
from yearclass.assessment.side_files.trips import Trips
from yearclass.assessment.stock import Stock
from yearclass.assessment.tags.study import (
    TagStudy,
    study_tags,
    with_exploitation,
)
from yearclass.errors import NotEstimableError
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.outputs.metrics import in_order
from yearclass.outputs.model import NEXT_STUDY
from yearclass.outputs.population import ESTIMATES, UNCERTAINTY
from yearclass.outputs.regulations import RECOMMENDATION
from yearclass.simulate.regulation import Regulation
from yearclass.survey.population import Population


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


def _harvested_share(options: AssessOptions) -> float:
    fate = anglers_of(options).main_fate(Regulation("none"))
    return fate.harvested / fate.killed if fate.killed else 1.0
