"""Phrases that the findings, tables and captions share."""

import math
from collections.abc import Callable, Mapping

import pandas as pd

from yearclass.assessment.regulations.compare import Comparison
from yearclass.assessment.regulations.wording import FIRMEST_CHANCE, named
from yearclass.outputs.regulations import (
    DECISION,
)
from yearclass.report.output.display import Display, number, percent, span
from yearclass.simulate.regulation import Regulation

GOALS = {"yield": "yield", "harvest": "fish harvested", "large-fish": "large fish"}


def rule_name(rule: object, display: Display) -> str:
    """Return a rule, or its spelling, as a sentence names it: "the 356 mm minimum"."""
    return display.say(named(Regulation.parse(str(rule))))


def rule_label(rule: object, comparison: Comparison, display: Display) -> str:
    """Return a rule as a table or a legend names it."""
    is_current = comparison.options.current and str(rule) == str(comparison.baseline)
    return capital(display.regulation(rule)) + (" (current)" if is_current else "")


def baseline_name(comparison: Comparison, display: Display) -> str:
    """Return the baseline as a sentence names it."""
    name = rule_name(comparison.baseline, display)
    return name.replace("the ", "the current ", 1) if comparison.options.current else name


def baseline_row(comparison: Comparison, table: str = DECISION.name, case: int = 0) -> pd.Series:
    """Return the baseline's row of the ``decision`` or ``thresholds`` table."""
    return comparison.case_rows(table, case).iloc[comparison.regulations.index(comparison.baseline)]


def ranking_rate(comparison: Comparison, case: int = 0) -> str:
    """Return the rate at which rules are ranked: "today's fishing rate (cf 0.35, u 30%)"."""
    rows = comparison.case_rows(DECISION.name, case)
    row = baseline_row(comparison, case=case)
    u = row["exploitation"] or rows["exploitation"].max()  # the baseline may allow no harvest
    name = "a what-if fishing rate" if row["cf_is_what_if"] else "today's fishing rate"
    return f"{name} ({rates(row['cf'], u)})"


def rates(cf: float, u: float) -> str:
    """Return a fishing rate both ways, each labelled."""
    return f"cf {number(cf, 3 if cf < 0.02 else 2)}, u {percent(u, 1 if 0 < u < 0.02 else 0)}"


def per_recruits(comparison: Comparison) -> str:
    """Return "per 1,000 recruits"."""
    recruits = comparison.options.recruits
    return "per recruit" if recruits == 1 else f"per {recruits:,.15g} recruits"


def chance(probability: float) -> str:
    """Return a probability, never firmer than the model's assumptions allow."""
    if probability > FIRMEST_CHANCE:
        return f"over {percent(FIRMEST_CHANCE)}"
    if probability < 1 - FIRMEST_CHANCE:
        return f"under {percent(1 - FIRMEST_CHANCE)}"
    return percent(probability)


def change(ratio: float) -> str:
    """Return a ratio as a signed change: "+12%"."""
    return f"{ratio - 1:+z,.0%}".replace("+0%", "0%") if math.isfinite(ratio) else number(None)


def more_or_less(ratio: float, less: str = "less") -> str:
    """Return a ratio in words: "12% more", or "under 1% less"."""
    size = abs(ratio - 1)
    return f"{percent(size) if size >= 0.01 else 'under 1%'} {'more' if ratio >= 1 else less}"


def bracket(row: Mapping[str, float], column: str, write: Callable[[float], str]) -> str:
    """Return a column's interval in brackets, after a space; empty where it has none."""
    lower, upper = (write(row[f"{column}_{end}"]) for end in ("lower", "upper"))
    text = span(lower, upper).replace("–+", " to +")
    return f" ({text})" if text and lower != upper else ""


def capital(text: str) -> str:
    """Capitalise the first letter and leave the rest alone."""
    return text[:1].upper() + text[1:]
