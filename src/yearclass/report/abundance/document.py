"""The whole report of an estimate of abundance."""

import math
from collections.abc import Sequence
from functools import partial

import pandas as pd

from yearclass.assessment.abundance import tables
from yearclass.assessment.abundance.results import PopulationAbundance, Shown
from yearclass.notes import Millimetres, Note, Severity, gravest_first
from yearclass.options.abundance import HECTARES_PER, KM_PER, AbundanceOptions
from yearclass.outputs.abundance import (
    ABUNDANCE,
    ABUNDANCE_CHECKS,
    ABUNDANCE_COUNTS,
    ABUNDANCE_SUMMARY,
    ESTIMATORS,
    OPEN_POPULATION,
)
from yearclass.outputs.base import Column
from yearclass.report.abundance.figures import diagnostic_plots
from yearclass.report.output.blocks import Block, Chapter, Points, Section, Table
from yearclass.report.output.display import Display, NameOption, number
from yearclass.report.output.document import Document
from yearclass.report.reading import reading_blocks
from yearclass.survey.captures.read import CaptureFile
from yearclass.survey.captures.records import Design
from yearclass.survey.values.species import UNNAMED

MOST_NAMED = 3
"""A caution that more populations share names only the first few."""
_RUNS_LOW = "It runs low when some fish are harder to catch than others, which tests often miss."
_DESIGNS = {
    Design.REMOVAL: (
        "Removal",
        "Removal assumes that no fish entered or left, and that every pass had the same effort. "
        + _RUNS_LOW,
    ),
    Design.DEPLETION: (
        "Depletion",
        "Depletion assumes that only the catch changed the population, and gives the starting "
        "amount in the unit of the catch. " + _RUNS_LOW,
    ),
    Design.CLOSED: (
        "Mark-recapture, closed population",
        "The estimate assumes that no fish arrived between the samples, and that marks stayed on "
        "and were seen. " + _RUNS_LOW,
    ),
    Design.OPEN: (
        "Mark-recapture, open population",
        "Jolly-Seber assumes that every fish was released, that tags stayed on, and that fish "
        "which left never came back. " + _RUNS_LOW,
    ),
}
_METHODS = (
    "Intervals are 95%, and none goes below the fish in hand. The leading estimate has a "
    "likelihood interval, widened where the counts vary more than chance allows; Leslie's has "
    "Fieller's, and Jolly-Seber and a sum of size classes a log-normal one. The other estimators "
    "have their textbook intervals. Biomass is the number of fish times their mean weight, with "
    "unweighed fish given the weight usual at their length."
)
_US_DENSITIES = {
    "fish_per_ha": ("Fish per acre", HECTARES_PER["acres"]),
    "fish_per_km": ("Fish per mile", KM_PER["mi"]),
    "kg_per_ha": ("lb per acre", HECTARES_PER["acres"]),
    "kg_per_km": ("lb per mile", KM_PER["mi"]),
}


def abundance_document(
    file: CaptureFile,
    results: Sequence[PopulationAbundance],
    options: AbundanceOptions,
    name_option: NameOption,
) -> Document:
    """Return the report: the leading estimates, and then each population's evidence."""
    display = Display(options.units, name_option)
    title, assumptions = _DESIGNS[results[0].captures.design]
    chapter = partial(population_chapter, display=display, has_length_unit=file.has_length_unit)
    lead: list[Block] = [Points("Take note", [*_cautions(results), *file.log.warnings], True)]
    sections = [
        Section("Methods", [_METHODS]),
        Section("How the file was read", reading_blocks(file.log)),
    ]
    chapters = []
    if len(results) == 1:
        only = chapter(results[0])
        lead = [Points("", _findings(results[0])), *lead, _summary(results, display, [])]
        sections[:0] = only.sections
    else:
        shown = [result for result in results if not result.captures.problem]
        unread = [result for result in results if result.captures.problem]
        links = [i for i, result in enumerate(shown) for _ in result.leading]
        chapters = [partial(chapter, result) for result in shown]
        lead += [_summary(shown, display, links)] if shown else []
        if unread:
            sections.insert(0, Section("Not counted", [_reasons(unread)]))
            lead.append(
                f"{len(unread):,} of the {len(results):,} populations could not be counted; the "
                "report and the table of estimates give each reason."
            )
    return Document(
        title="Abundance",
        subtitle=f"{title}: {file.name}, read as {file.shape.value}",
        lead=[*lead, assumptions],
        sections=sections,
        chapters=chapters,
        output=options,
        name_option=name_option,
    )


def population_name(result: PopulationAbundance) -> str:
    """Return the species and the group, leaving out a species that has no name."""
    captures = result.captures
    parts = (captures.species if captures.species != UNNAMED else "", " / ".join(captures.group))
    return ", ".join(filter(None, parts)) or "All fish"


def population_chapter(
    result: PopulationAbundance, display: Display, has_length_unit: bool
) -> Chapter:
    """Return one population's estimates, plots, tests and counts."""
    notes = gravest_first(result.notes)
    evidence: list[Block] = [*diagnostic_plots(result, display if has_length_unit else None)]
    checks = pd.DataFrame(tables.check_rows(result))
    evidence.append(Table("Assumptions that the data can test", checks, ABUNDANCE_CHECKS.columns))
    if not result.checks and result.leading[0].known:
        evidence.append("These data can test none of the assumptions.")
    counts = pd.DataFrame(tables.count_rows(result))
    columns = ABUNDANCE_COUNTS.without("at_large" if result.turnover is not None else "")
    evidence.append(Table("Counts", counts, columns))
    evidence.append(Points("Notes", [note for note in notes if note.severity < Severity.CAUTION]))
    cautions = [note for note in notes if note.severity >= Severity.CAUTION]
    return Chapter(
        population_name(result),
        [Points("", _findings(result)), Points("Take note", cautions, caution=True)],
        [Section("Estimates", _estimates(result, display)), Section("Evidence", evidence)],
    )


def _findings(result: PopulationAbundance) -> list[Note]:
    known = [shown for shown in result.leading if shown.known]
    if not known:
        reasons = [shown.note for shown in result.leading]
        return [Note.finding("no_abundance", "No estimate. {why}", why=reasons[len(reasons) // 2])]
    shown = known[-1]
    return [
        Note.finding(
            "abundance",
            "About {number:,.0f} {what} (95% interval {interval}), by {estimator}{when}; "
            "{in_hand:,.0f} were in hand.",
            number=shown.number,
            what="at the start" if shown.estimator == "leslie" else "fish",
            interval=_interval(shown),
            estimator=ESTIMATORS[shown.estimator],
            when=f" at the latest sample with an estimate, {shown.part}" if shown.part else "",
            in_hand=shown.in_hand,
        )
    ]


def _interval(shown: Shown) -> str:
    if math.isinf(shown.upper):
        return f"{number(shown.lower, 0)} or more"
    return f"{number(shown.lower, 0)}–{number(shown.upper, 0)}" if shown.known else ""


def _cautions(results: Sequence[PopulationAbundance]) -> list[Note]:
    """Say each caution once, with the populations that it concerns."""
    concerned: dict[Note, list[str]] = {}
    for result in results:
        known = [shown for shown in result.leading if shown.known]
        notes = [*(shown.note for shown in known if shown.note), *result.notes] if known else []
        for note in dict.fromkeys(notes):
            if note.severity >= Severity.CAUTION:
                concerned.setdefault(note, []).append(population_name(result))
    if len(results) == 1:
        return list(concerned)
    cautions = []
    for note, names in concerned.items():
        more = f"; and {len(names) - MOST_NAMED} more" if len(names) > MOST_NAMED else ""
        who = "; ".join(names[:MOST_NAMED]) + more
        cautions.append(Note.caution(note.code, "{note} ({who})", note=note, who=who))
    return cautions


def _summary(results: Sequence[PopulationAbundance], display: Display, links: list[int]) -> Table:
    frame = tables.as_frame([row for result in results for row in tables.summary_rows(result)])
    pairs = [(result, shown) for result in results for shown in result.leading]
    frame["name"] = [
        shown.part
        if shown.part and not links
        else f"{population_name(result)} {shown.part}".strip()
        for result, shown in pairs
    ]
    frame["interval"] = [_interval(shown) for _, shown in pairs]
    frame["estimator"] = frame["estimator"].map(ESTIMATORS)
    frame["note"] = pd.Series(["" if s.known else s.note for _, s in pairs], dtype=object)
    frame = frame.drop(columns=["estimate_lower", "estimate_upper"])
    columns = {"name": Column("Population" if links or len(pairs) == 1 else "Sample", "text")}
    columns |= ABUNDANCE_SUMMARY.pick("estimator", "in_hand", "estimate")
    columns |= {"interval": Column("95% interval", "figure")}
    columns |= ABUNDANCE_SUMMARY.without("estimator", "in_hand", "estimate", "note")
    columns |= {"note": Column("Why none", "text")} if any(frame["note"]) else {}
    for name, (label, size) in _US_DENSITIES.items():
        if display.us and name in frame:
            factor = display.convert(size, "biomass") if name.startswith("kg") else size
            frame[[name, f"{name}_lower", f"{name}_upper"]] *= factor
            columns[name] = Column(label, digits=columns[name].digits)
    return Table("How many fish", frame, columns, sortable=bool(links), links=links)


def _reasons(results: Sequence[PopulationAbundance]) -> Table:
    rows = [{"name": population_name(r), "note": r.captures.problem} for r in results]
    columns = {"name": Column("Population", "text"), "note": Column("Why", "text")}
    return Table("Populations with no usable passes or samples", tables.as_frame(rows), columns)


def _estimates(result: PopulationAbundance, display: Display) -> list[Block]:
    if result.turnover is not None:
        return [Table("Survival and arrivals", result.turnover, OPEN_POPULATION.columns)]
    frame = tables.as_frame(tables.estimate_rows(result))
    everything = [*result.leading, *result.classes, *result.others]
    names = [ESTIMATORS[shown.estimator] for shown in everything]
    for i, (low, high) in enumerate(result.class_limits, len(result.leading)):
        template = "{low} and over" if math.isinf(high) else "{low} to under {high}"
        size = Note.remark("size_class", template, low=Millimetres(low), high=Millimetres(high))
        names[i] = f"Chapman, {display.say(size)}"
    frame["estimator"], frame["interval"] = names, list(map(_interval, everything))
    frame["note"] = pd.Series([result.leading[0].note or "", *frame["note"][1:]], dtype=object)
    columns = ABUNDANCE.pick("estimator", "estimate") | {
        "interval": Column("95% interval", "figure")
    }
    columns |= ABUNDANCE.pick("se", *(["note"] if any(frame["note"]) else []))
    return [Table("Every estimator, the leading one first", frame, columns)]
