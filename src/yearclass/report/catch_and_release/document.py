"""The whole report of a catch-and-release study."""

import pandas as pd

from yearclass.assessment.catch_and_release.analysis import CatchAndReleaseAnalysis
from yearclass.assessment.catch_and_release.tables import input_table
from yearclass.notes import name_flag
from yearclass.options.catch_and_release import vulnerability_points
from yearclass.outputs.catch_and_release import INPUTS
from yearclass.report.catch_and_release.cautions import cautions, convergence_warning
from yearclass.report.catch_and_release.findings import findings
from yearclass.report.catch_and_release.growth import growth_section
from yearclass.report.catch_and_release.model import lever_table, model_sections
from yearclass.report.catch_and_release.tags import tag_section
from yearclass.report.output.blocks import Points, Section, Table
from yearclass.report.output.display import Display, NameOption, number
from yearclass.report.output.document import Document
from yearclass.report.reading import reading_blocks
from yearclass.simulate.regulation import Regulation
from yearclass.survey.log import ReadLog

_TITLE = "Catch-and-release and tournament fishery"
_LENGTHS = ("linf", "linf_sd", "maturity_length", "vulnerable_from")


def catch_and_release_document(
    analysis: CatchAndReleaseAnalysis,
    log: ReadLog | None = None,
    name_option: NameOption = name_flag,
) -> Document:
    """Return the report's text and figures. `log` is of how the survey was read."""
    options, display = analysis.options, Display(analysis.options.units, name_option)
    warning = convergence_warning(analysis)
    sections = model_sections(analysis, display)
    if analysis.growth:
        sections.append(growth_section(analysis.growth, options.back_calculation, display))
    if analysis.tags:
        sections.append(tag_section(analysis.tags, display))
    sections.append(_inputs(analysis, display))
    if log:
        sections.append(Section("How the survey was read", reading_blocks(log)))
    take_note = [*cautions(analysis), *(log.warnings if log else ())]
    growth = f"Growth fitted to {analysis.growth.name}" if analysis.growth else "Typed growth"
    return Document(
        title=f"NOT CONVERGED: {_TITLE.lower()}" if warning else _TITLE,
        subtitle=f"{growth}; vulnerability {'from tag returns' if analysis.tags else 'typed'}",
        lead=[
            *([Points("", [warning], caution=True)] if warning else []),
            Points("What the model finds", findings(analysis)),
            Points("Take note", take_note, caution=True),
            lever_table(analysis, display),
        ],
        sections=sections,
        output=options,
    )


def _inputs(analysis: CatchAndReleaseAnalysis, display: Display) -> Section:
    inputs, options = input_table(analysis), analysis.options
    inputs["value"] = [
        _shown(n, v, display) for n, v in zip(inputs["option"], inputs["value"], strict=True)
    ]
    named = [name and options.mention(name) for name in inputs["option"]]
    inputs["option"] = pd.Series(named, dtype=object)  # a column of text would drop the notes
    method = (
        f"The model follows {options.growth_types:,} growth curves from age 1 to {options.max_age} "
        "in steps of a year, and finds the recruitment at which the fished stock settles. It has "
        "no year-to-year variation, no faster growth in a thinned stock and no illegal harvest, "
        "and fish do not learn to avoid hooks."
    )
    table = Table(
        "Where each input came from",
        inputs,
        INPUTS.pick("description", "value", "source", "option"),
        note="Pullen 2024 is an MS thesis, Auburn University. An input that equals its default is "
        "listed as assumed. The spread of growth was not published; those defaults were chosen "
        "because they give Pullen's results.",
    )
    return Section("Inputs and assumptions", [method, table])


def _shown(name: str, value: str, display: Display) -> str:
    if name in _LENGTHS:
        return display.length(float(value))
    if name in ("regulation", "tournament_limit"):
        return display.regulation(Regulation.parse(value))
    if name == "vulnerability":
        points = zip(*vulnerability_points(value), strict=True)
        return ", ".join(f"{number(share)} at {display.length(at)}" for at, share in points)
    return value.removesuffix(".0")
