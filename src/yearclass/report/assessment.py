"""The reports of `assess` and `simulate`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from yearclass.assessment.comparisons.district_rule import Water
from yearclass.assessment.comparisons.results import GroupComparisons
from yearclass.assessment.estimates import sentences
from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.pipeline import waters_of
from yearclass.notes import listed, name_flag
from yearclass.options.base import Options, as_list
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.options.study import Study
from yearclass.outputs.base import Column
from yearclass.report.brief.overview import survey_brief
from yearclass.report.brief.sheets import assessment_sheets, simulation_sheets
from yearclass.report.comparisons.absences import absence_blocks
from yearclass.report.comparisons.attention import attention_blocks
from yearclass.report.comparisons.groups import comparison_sections
from yearclass.report.comparisons.overview import (
    overview_cautions,
    overview_findings,
    overview_table,
)
from yearclass.report.comparisons.side_by_side import (
    one_rule_findings,
    rules_table,
    settings_sections,
    side_by_side_sections,
)
from yearclass.report.output.blocks import Block, Chapter, Points, Section, Table
from yearclass.report.output.display import Display, NameOption
from yearclass.report.output.document import Document
from yearclass.report.population.chapter import population_chapter
from yearclass.report.reading import reading_blocks
from yearclass.report.regulations.findings import regulation_findings
from yearclass.report.regulations.sections import regulation_sections
from yearclass.report.regulations.verdict import verdict_points
from yearclass.survey.log import ReadLog

CLOSING_TITLE = "Terms and settings"
TERMS = {
    "CPUE": "Catch per unit of effort, an index of abundance.",
    "PSD": "Proportional size distribution: of 100 fish of stock length, those of quality length.",
    "Wr": "Relative weight: a fish's weight as a percentage of the standard for its length.",
    "A": "Total annual mortality: the share of fish that die in a year, from any cause.",
    "cf": "Conditional fishing mortality: the share that anglers would take in a year if none "
    "died naturally.",
    "cm": "Conditional natural mortality: the share that would die in a year with no fishing.",
    "u": "Exploitation: the share that anglers do take in a year. It is less than cf.",
    "SPR": "Spawning potential ratio: lifetime eggs per recruit, as a share of those unfished.",
    "Growth overfishing": "Fishing so hard that fishing less would yield more weight.",
    "Recruitment overfishing": "Fishing so hard that too few eggs are laid to replace the stock.",
}


def assessment_document(
    results: Sequence[PopulationResult],
    groups: GroupComparisons,
    log: ReadLog,
    options: AssessOptions,
    study: Study | None,
    tables: Mapping[str, pd.DataFrame],
    note: str = "",
    name_option: NameOption = name_flag,
) -> Document:
    """Return the report on a survey. `note` is said under its title."""
    display = Display(options.units, name_option)
    detail = [
        *side_by_side_sections(waters_of(results), tables, display),
        *comparison_sections(groups, display),
        *settings_sections(tables, options, display),
        Section("How the file was read", reading_blocks(log)),
        _closing_section(options),
    ]
    closing = [replace(section, folded=True) for section in detail]
    names = [path.name for path in study.files] if study else []
    files = listed(names) if len(names) < 4 else f"{len(names)} files"
    origin = f"From {files}. " if files else ""
    subtitle = f"{origin}Brackets hold 95% intervals. {note}".strip()
    species = list(dict.fromkeys(result.species for result in results))
    subject = listed(species) if len(species) < 4 else f"{len(species)} species"
    title = f"{subject}: {len(results):,} populations"
    source = f"Data: {files}. {note}".strip() if files else note
    document = partial(
        Document,
        subtitle=subtitle,
        tables=tables,
        output=options,
        study=study,
        name_option=name_option,
        brief=partial(survey_brief, title, results, source, log.warnings, display),
        sheets=partial(assessment_sheets, results, tables, display),
    )
    if len(results) == 1:
        chapter = population_chapter(results[0], display, log.warnings)
        opening = [*chapter.lead, *absence_blocks(tables)]
        return document(chapter.title, lead=opening, sections=[*chapter.sections, *closing])
    lead: list[Block] = [
        Points("", overview_findings(results, display)),
        *attention_blocks(results, display),
        Points("What to distrust", [*log.warnings, *overview_cautions(results)], caution=True),
        overview_table(results, display),
        *absence_blocks(tables),
    ]
    return document(
        title,
        lead=lead,
        chapters=[partial(population_chapter, result, display) for result in results],
        sections=closing,
    )


def simulation_document(
    waters: Sequence[Water],
    options: SimulateOptions,
    study: Study | None,
    tables: Mapping[str, pd.DataFrame],
    name_option: NameOption = name_flag,
) -> Document:
    """Return the report on regulations simulated from one set of parameters, or from several."""
    display = Display(options.units, name_option)
    intervals = " Brackets hold 95% intervals." if any(w.comparison.draws for w in waters) else ""
    subtitle = f"Simulated from the parameters given, with no survey.{intervals}"
    document = partial(
        Document,
        subtitle=subtitle,
        tables=tables,
        output=options,
        study=study,
        name_option=name_option,
        sheets=partial(simulation_sheets, waters, tables, display),
    )
    closing = [*settings_sections(tables, options, display), _closing_section(options)]
    species = listed(list(dict.fromkeys(water.species for water in waters if water.species)))
    title = f"{species}: regulations compared" if species else "Regulations compared"
    if len(waters) == 1:
        chapter = _simulated_chapter(waters[0], display)
        return document(title, lead=chapter.lead, sections=[*chapter.sections, *closing])
    return document(
        f"{title} in {len(waters):,} waters",
        lead=[Points("", one_rule_findings(tables, display)), rules_table(waters, display)],
        chapters=[partial(_simulated_chapter, water, display) for water in waters],
        sections=[*side_by_side_sections(waters, tables, display, with_growth=True), *closing],
    )


def _simulated_chapter(water: Water, display: Display) -> Chapter:
    comparison = water.comparison
    lead = [
        verdict_points(comparison.recommendation),
        Points("The regulations", regulation_findings(comparison, display)),
        Points("What to distrust", comparison.cautions, caution=True),
    ]
    methods = Section("Methods", [sentences(*comparison.methods)])
    return Chapter(water.group, lead, [*regulation_sections(comparison, display), methods])


def _closing_section(options: Options) -> Section:
    rows = []
    for name, value in options.model_dump(
        exclude_defaults=True, exclude={"workers", "population"}
    ).items():
        items = (
            [f"{k}={v}" for k, v in value.items()] if isinstance(value, dict) else as_list(value)
        )
        rows.append((options.mention(name), ", ".join(str(getattr(x, "name", x)) for x in items)))
    text = {"name": Column("", "text"), "text": Column("", "text")}
    note = "All others are at their defaults."
    return Section(
        CLOSING_TITLE,
        [
            Table("Terms", pd.DataFrame(TERMS.items(), columns=list(text)), text),
            Table(
                "Settings given", pd.DataFrame(rows, columns=list(text), dtype=object), text, note
            ),
        ],
    )
