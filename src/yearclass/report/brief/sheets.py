"""The readable sheets of the workbook: the advice, each population's state, and the rules."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

import pandas as pd

from yearclass.assessment.comparisons.district_rule import Water
from yearclass.assessment.estimates import Estimate, sentences
from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.regulations.recommendation import Recommendation, Verdict
from yearclass.assessment.regulations.wording import FIRMEST_CHANCE
from yearclass.outputs.base import Column
from yearclass.outputs.metrics import METRICS
from yearclass.outputs.regulations import DECISION
from yearclass.report.brief.overview import how_sure
from yearclass.report.brief.population import AIMS
from yearclass.report.output.display import Display
from yearclass.report.output.readable import Sheet
from yearclass.report.regulations.wording import capital

_WHO = [Column("Species", "text"), Column("Group", "text")]
_VERDICTS = {Verdict.CHANGE: "Change", Verdict.KEEP: "Keep", Verdict.UNSUPPORTED: "Cannot say"}
_STATE = ("n", "cpue", "psd_q", "psd_p", "wr", "age_at_quality", "linf", "k", "a", "cm", "u")
_WITH_INTERVALS = ("cpue", "psd_q", "wr", "a", "u", "yield_kg", "n_harvested", "spr")
# The decision table's columns, with the words for those that it labels by a symbol.
_RULES = {
    "cm": "Conditional natural mortality, cm",
    "exploitation": "Exploitation, u",
    "yield_kg": "",
    "n_harvested": "",
    "mean_length_mm": "",
    "mean_weight_g": "",
    "yield_ratio": "",
    "harvest_ratio": "",
    "large_fish_ratio": "",
    "spr": "Spawning potential ratio, SPR",
    "p_spr_below": "",
}


def assessment_sheets(
    results: Sequence[PopulationResult], tables: Mapping[str, pd.DataFrame], display: Display
) -> list[Sheet]:
    """Return the readable sheets on a survey."""
    advised = [(result.species, result.group, result.recommendation) for result in results]
    return [_advice_sheet(advised, display), _state_sheet(results), _rules_sheet(tables, display)]


def simulation_sheets(
    waters: Sequence[Water], tables: Mapping[str, pd.DataFrame], display: Display
) -> list[Sheet]:
    """Return the readable sheets on rules simulated from parameters."""
    advised = [(water.species, water.group, water.comparison.recommendation) for water in waters]
    return [_advice_sheet(advised, display), _rules_sheet(tables, display)]


def _advice_sheet(advised: Sequence[tuple[str, str, Recommendation]], display: Display) -> Sheet:
    """Return a row for each goal of each species and group, the leading goal first."""
    labels = ("Goal", "Verdict", "Rule advised", "How sure", "Why", "What follows")
    rows = [
        (
            species,
            group,
            capital(AIMS[advice.goal]),
            _VERDICTS[advice.verdict],
            capital(display.regulation(advice.regulation)) if advice.regulation else "",
            how_sure(advice, recommendation),
            sentences(advice.why, (recommendation.assumption or "")),
            " ".join(map(display.say, filter(None, [advice.costs, advice.to_settle]))),
        )
        for species, group, recommendation in advised
        for advice in recommendation.by_goal.values()
    ]
    description = "For each goal: change the rule or keep it, how sure that is, and what it costs."
    return Sheet("Advice", description, [*_WHO, *(Column(one, "text") for one in labels)], rows)


def _state_sheet(results: Sequence[PopulationResult]) -> Sheet:
    """Return a row for each population, of its main estimates."""
    columns = [*_WHO, Column("Catch rate is in", "text")]
    for metric in _STATE:
        columns += _with_bounds(metric, METRICS[metric])
    rows = []
    for result in results:
        cpue = result.state["cpue"]
        row: list[object] = [result.species, result.group]
        row.append(cpue.method.partition(";")[0] if cpue.known else "")
        for metric in _STATE:
            row += _values(metric, result.state[metric])
        rows.append(row)
    description = "Catch, size, condition, growth and mortality. 'estimates' explains any blank."
    return Sheet("Population state", description, columns, rows)


def _rules_sheet(tables: Mapping[str, pd.DataFrame], display: Display) -> Sheet:
    """Return the decision table's main columns; no rows where no rules were compared."""
    name = "Rules compared"
    description = "What each rule gives in the long run, per 1,000 recruits unless you set another."
    if DECISION.name not in tables or tables[DECISION.name].empty:
        return Sheet(name, description, [], [])
    table, in_words = tables[DECISION.name], cache(display.regulation)
    columns = [*_WHO, *(Column(label, "text") for label in ("Rule", "Baseline", "Fishing rate"))]
    values = [
        *(
            table[who].fillna("") if who in table else [""] * len(table)
            for who in ("species", "group")
        ),
        [capital(in_words(rule)) for rule in table["regulation"]],
        ["Yes" if is_baseline else "" for is_baseline in table["is_baseline"]],
        ["What-if" if is_what_if else "Today's" for is_what_if in table["cf_is_what_if"]],
    ]
    for key, label in _RULES.items():
        declared = DECISION.columns[key]
        own = _with_bounds(key, replace(declared, label=label or declared.label))
        for column, ending in zip(own, ("", "_lower", "_upper"), strict=False):
            if key + ending in table:
                numbers = table[key + ending].astype(float)
                if key == "p_spr_below":
                    numbers = numbers.clip(1 - FIRMEST_CHANCE, FIRMEST_CHANCE)
                columns.append(column)
                values.append(numbers.tolist())
    return Sheet(name, description, columns, list(zip(*values, strict=True)))


def _with_bounds(name: str, column: Column) -> Iterator[Column]:
    yield column
    if name in _WITH_INTERVALS:
        short = column.label.rpartition(", ")[2]
        yield replace(column, label=f"{short}: lower 95% limit")
        yield replace(column, label=f"{short}: upper 95% limit")


def _values(metric: str, estimate: Estimate) -> list[float]:
    bounds = [estimate.lower, estimate.upper] if metric in _WITH_INTERVALS else []
    return [estimate.estimate, *bounds]
