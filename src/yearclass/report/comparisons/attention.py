"""Which of a district's populations need attention, and why."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import pandas as pd

from yearclass.assessment.comparisons.benchmarks import STANDINGS
from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.regulations.choice import UNSAFE_RISK
from yearclass.assessment.regulations.recommendation import Ground, Verdict
from yearclass.assessment.regulations.search import least_spr
from yearclass.outputs.base import Column
from yearclass.report.comparisons.years import change_in_words, clear_trends, label_of
from yearclass.report.output.blocks import Block, Table
from yearclass.report.output.display import Display, number
from yearclass.report.regulations.wording import GOALS, capital, change

_FEWEST_POPULATIONS = 5  # with fewer, the opening sentences name them all
_MOST_ROWS = 40  # a state's list must not push the cautions out of sight


class Worry(IntEnum):
    """Why a population needs attention, the gravest first."""

    SPAWNING = 0
    FALLING = 1
    BETTER_RULE = 2
    LOW = 3


@dataclass(frozen=True)
class Concern:
    """One reason for attention, in a few words. Of two alike, the larger `size` goes first."""

    worry: Worry
    words: str
    size: float = 0.0


def concerns_of(result: PopulationResult, display: Display) -> list[Concern]:
    """Return a population's reasons for attention, the gravest first."""
    found, recommendation = [], result.recommendation
    advice = recommendation.leading
    is_at_todays_rate = result.comparison is not None and result.comparison.basis == "today"
    if is_at_todays_rate and advice.ground is not Ground.FISHING_UNSEEN:
        today = recommendation.rules[0]
        if today.spawning_risk >= UNSAFE_RISK or today.spr < least_spr(result.options):
            words = f"too few spawners (SPR {number(today.spr)})"
            words = words if today.spawning_risk >= UNSAFE_RISK else f"perhaps {words}"
            found.append(Concern(Worry.SPAWNING, words, -today.spr))
    falling = [
        (series, shift) for series, shift in clear_trends(result.years) if shift.estimate < 0
    ]
    if falling:
        series, shift = falling[0]
        words = f"{label_of(series)} {change_in_words(series, shift, display)} a year"
        found.append(Concern(Worry.FALLING, words, -shift.p))
    if advice.ground is Ground.GAIN and advice.rival:
        ratio = advice.rival.effects[advice.goal].ratio
        gain = change(ratio) if ratio < float("inf") else "more"
        found.append(
            Concern(Worry.BETTER_RULE, f"another rule gives {gain} {GOALS[advice.goal]}", ratio)
        )
    if result.benchmarks and result.options.water_type:
        low = {row.metric for row in result.benchmarks.rows if row.standing == STANDINGS[0]}
        for metric, label in (("cpue", "CPUE"), ("wr", "Wr")):
            if metric in low:
                found.append(Concern(Worry.LOW, f"{label} in the lowest 5% of like waters"))
    return found


def advice_in_brief(result: PopulationResult, display: Display) -> str:
    """Return the verdict for the leading goal, as a table's cell."""
    advice = result.recommendation.leading
    if advice.verdict is Verdict.CHANGE:
        return f"Change to {display.regulation(advice.regulation)}"
    if advice.verdict is Verdict.KEEP:
        return f"Keep {display.regulation(advice.regulation)}"
    return "Cannot say"


def rule_in_force(result: PopulationResult, display: Display) -> str | None:
    """Return the current rule in words, if one was given."""
    current = result.options.current
    return capital(display.regulation(current)) if current else None


def attention_blocks(results: Sequence[PopulationResult], display: Display) -> list[Block]:
    """Return a table of the populations that need attention, the gravest first."""
    if len(results) < _FEWEST_POPULATIONS:
        return []
    concerns = {position: concerns_of(result, display) for position, result in enumerate(results)}
    flagged = [position for position, own in concerns.items() if own]
    if not flagged:
        return []
    flagged.sort(key=lambda position: (concerns[position][0].worry, -concerns[position][0].size))
    shown = flagged[:_MOST_ROWS]
    frame = pd.DataFrame(
        {
            "group": results[position].group or None,
            "species": results[position].species,
            "why": capital("; ".join(concern.words for concern in concerns[position])),
            "current": rule_in_force(results[position], display),
            "advice": advice_in_brief(results[position], display),
        }
        for position in shown
    )
    labels = {
        "group": "Water",
        "species": "Species",
        "why": "Why",
        "current": "Rule now",
        "advice": "Advice",
    }
    columns = {
        name: Column(label, "text") for name, label in labels.items() if frame[name].notna().any()
    }
    note = "The gravest come first."
    if len(shown) < len(flagged):
        note += f" For the other {len(flagged) - len(shown):,}, see the advice in the table below."
    if any(concern.worry is Worry.FALLING for position in shown for concern in concerns[position]):
        note += " Among so many series, a few fall by chance."
    title = f"Needing attention: {len(flagged):,} of {len(results):,}"
    return [Table(title, frame, columns, note, links=shown)]
