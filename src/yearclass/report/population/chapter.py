"""One population's part of the report."""

from collections.abc import Sequence
from dataclasses import replace

from yearclass import __version__
from yearclass.assessment.one_population import PopulationResult
from yearclass.outputs.population import (
    AGE_FREQUENCY,
    CATCH_CURVES,
    DRAWS,
    GROWTH_CURVES,
    NATURAL_MORTALITY,
    PSD,
    RELATIVE_WEIGHT,
    SIZE_CLASSES,
    UNCERTAINTY,
)
from yearclass.outputs.population_study import READER_PRECISION
from yearclass.report.comparisons.benchmarks import benchmark_findings, benchmark_sections
from yearclass.report.comparisons.years import year_findings, year_sections
from yearclass.report.model.sections import model_sections
from yearclass.report.output.blocks import Block, Chapter, Points, Section
from yearclass.report.output.display import Display
from yearclass.report.population import figures
from yearclass.report.population.findings import state_findings
from yearclass.report.population.strata import strata_tables
from yearclass.report.population.study import study_sections
from yearclass.report.population.study_figures import draw_percentile_bands
from yearclass.report.population.tables import (
    age_key_tables,
    catch_rate_tables,
    estimates_table,
    listed_tables,
)
from yearclass.report.population.tags import tag_findings, tag_sections
from yearclass.report.regulations.findings import regulation_findings
from yearclass.report.regulations.sections import regulation_sections
from yearclass.report.regulations.verdict import verdict_points

_FIRST_SCREEN_CAUTIONS = 5


def population_chapter(
    result: PopulationResult, display: Display, warnings: Sequence[str] = ()
) -> Chapter:
    """Return the findings, then the evidence for them. `warnings` are those about the file."""
    among_others = [*benchmark_findings(result.benchmarks), *year_findings(result.years, display)]
    cautions = [*warnings, *population_cautions(result)]
    lead: list[Block] = [
        verdict_points(result.recommendation),
        Points(
            "The population",
            [
                *state_findings(result.state, display),
                *tag_findings(result.tags),
                *_readers(result),
                *among_others,
            ],
        ),
        Points("The regulations", rule_findings(result, display)),
        Points("What to distrust", cautions, caution=True, shown=_FIRST_SCREEN_CAUTIONS),
    ]
    comparison, ledger = result.comparison, result.state.ledger
    methods = [
        *ledger.methods,
        *result.analyses.methods,
        *(result.years.methods if result.years else ()),
        *(result.benchmarks.methods if result.benchmarks else ()),
        *(comparison.methods if comparison else ()),
    ]
    notes: list[Block] = [
        Points("", ledger.remarks),
        *listed_tables(ledger.tables, UNCERTAINTY, DRAWS),
    ]
    estimates, *evidence = state_sections(result, display)
    analyses = study_sections(result.analyses, display)
    rules = regulation_sections(comparison, display) if comparison else []
    # With no rules to compare, the sizes and ages (or the readers) are what the report is for.
    shown = [estimates, *rules] if rules else [estimates, *evidence]
    detail = [*evidence, *analyses] if rules else analyses
    if _readers(result):
        shown, detail = analyses, shown
    paragraph = " ".join([*map(display.say, methods), f"Analyses used yearclass {__version__}."])
    detail = [
        *model_sections(result, display),
        *detail,
        *tag_sections(result.tags),
        *year_sections(result.years, display),
        *benchmark_sections(result.benchmarks),
        Section("Notes", notes),
    ]
    folded = [replace(section, folded=True) for section in detail]
    return Chapter(result.name, lead, [*shown, Section("Methods", [paragraph]), *folded])


def _readers(result: PopulationResult) -> list[str]:
    """Where fish have readings but no final age, how well the readings agree is the finding."""
    table = result.analyses.tables.get(READER_PRECISION.name)
    if table is None or result.state.ages:
        return []
    return [
        f"{row.comparison}: the ages agree for {row.percent_agreement:.0f}% of {row.n:,.0f} fish, "
        f"with a mean CV of {row.acv:.1f}%."
        for row in table[table["main"]].head(3).itertuples()
    ]


def population_cautions(result: PopulationResult) -> list[str]:
    """Return what to distrust: first in the estimates, then in what is built on them."""
    compared = result.comparison.cautions if result.comparison else ()
    tags = result.tags.cautions if result.tags else ()
    own = result.state.ledger.cautions
    if result.comparison and result.recommendation.assumption:  # said beside the verdict
        own = tuple(note for note in own if note.code != "no_limit_assumed")
    return list(
        dict.fromkeys(
            [
                *tags,
                *own,
                *compared,
                *result.analyses.cautions,
                *(result.years.cautions if result.years else ()),
            ]
        )
    )


def rule_findings(result: PopulationResult, display: Display) -> list[str]:
    """Return what the comparison shows besides the verdict, and what to measure next."""
    if result.comparison is None:
        return []
    return [*regulation_findings(result.comparison, display), *filter(None, [result.advice])]


def state_sections(result: PopulationResult, display: Display) -> list[Section]:
    """Return the estimates, and the figures and tables of size, age, growth and mortality."""
    state, tables = result.state, result.state.ledger.tables
    size = [
        figures.length_frequency_plot(state, display),
        figures.weight_length_plot(state, display),
        figures.condition_plot(state, display),
        *catch_rate_tables(tables),
        *strata_tables(tables),
        *listed_tables(tables, SIZE_CLASSES, PSD, RELATIVE_WEIGHT),
    ]
    age = [
        figures.age_frequency_plot(state),
        figures.growth_plot(
            state, display, lambda ax: draw_percentile_bands(ax, result.analyses, display)
        ),
        figures.catch_curve_plot(state),
        *listed_tables(tables, AGE_FREQUENCY),
        *age_key_tables(tables),
        *listed_tables(tables, GROWTH_CURVES, CATCH_CURVES, NATURAL_MORTALITY),
    ]
    return [
        Section("Estimates", [estimates_table(result.estimates, display)]),
        Section("Catch, size and condition", [block for block in size if block]),
        Section("Age, growth and mortality", [block for block in age if block]),
    ]
