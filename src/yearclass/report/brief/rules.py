"""The brief's table and figure of what each rule would do."""

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from yearclass.assessment.regulations.recommendation import (
    Goal,
    Recommendation,
    RuleOutlook,
    Verdict,
)
from yearclass.assessment.regulations.wording import about, more_or_less
from yearclass.report.output.blocks import Plot
from yearclass.report.output.brief_blocks import BriefBlock, Grid
from yearclass.report.output.display import Display
from yearclass.report.output.style import BLACK, BLUE
from yearclass.report.regulations.wording import capital

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_RULES = 6
OUTCOMES = {
    Goal.YIELD: "Weight harvested",
    Goal.HARVEST: "Fish harvested",
    Goal.LARGE_FISH: "Large fish",
}
_SLOTS = {
    "protect": " In a protected slot, fish between the two lengths must be released.",
    "harvest": " In a harvest slot, only fish between the two lengths may be kept.",
}
_LONGEST_BAR = 900  # percent more; words stop at "over 10 times" too
_PALE = "#b9c0c6"


def rule_blocks(
    recommendation: Recommendation, least_spr: float, display: Display
) -> list[BriefBlock]:
    """Return the table and the figure. `least_spr` is the SPR below which spawners are too few."""
    rules, advised = _worth_showing(recommendation), recommendation.leading.regulation
    names = [capital(display.regulation(rule.regulation)) for rule in rules]
    marked = next((row for row, rule in enumerate(rules) if rule.regulation == advised), None)
    rows = []
    for row, (name, rule) in enumerate(zip(names, rules, strict=True)):
        roles = ["assumed today" if recommendation.assumption else "today"] * (row == 0)
        roles += ["advised"] * (row == marked)
        effects = [effect_in_words(rule, goal) if row else "as now" for goal in Goal]
        risk = about(rule.spawning_risk) if math.isfinite(rule.spawning_risk) else "not known"
        rows.append([f"{name} ({', '.join(roles)})" if roles else name, *effects, risk])
    note = (
        "Each rule is set against today's, once the population has settled to it. Large fish are "
        f"those that live to reach {display.length(recommendation.large or math.nan)}. Too few "
        f"spawners means that fish lay under {least_spr:.0%} of the eggs that they would with no "
        "fishing, which could mean fewer young fish."
    )
    kinds = {rule.regulation.kind for rule in rules}
    note += "".join(words for kind, words in _SLOTS.items() if kind in kinds)
    if len(rules) < len(recommendation.rules):
        note += f" These are {len(rules)} of the {len(recommendation.rules)} rules compared."
    headings = ["Rule", *OUTCOMES.values(), "Chance of too few spawners"]
    table = Grid(headings, rows, (3.2, 1.6, 1.6, 2.1, 1.9), note, marked)
    caption = "Bars to the right are gains on today's rule, and bars to the left are losses."
    caption += " Each panel has its own scale."
    if math.isfinite(rules[1].effects[Goal.YIELD].upper):
        caption += " Each thin line spans the likely range (19 chances in 20)."
    if marked:
        caption += " The advised rule is the dark one."
    draw = partial(_draw, rules[1:], names[1:], marked - 1 if marked else None)
    return [table, Plot("trade-off", caption, draw, (1, 3), (7.0, 0.7 + 0.3 * len(rules)))]


def effect_in_words(rule: RuleOutlook, goal: Goal) -> str:
    """Return a rule's outcome against today's, as "26% more"."""
    ratio = rule.effects[goal].ratio
    if math.isnan(ratio):
        return "not known"
    if math.isinf(ratio):
        return "some; none now"
    if abs(ratio - 1) < 0.01:
        return "about the same"
    return more_or_less(ratio, "less" if goal is Goal.YIELD else "fewer") if ratio else "none"


def _worth_showing(recommendation: Recommendation) -> list[RuleOutlook]:
    """Today's rule; then, by length, those that a verdict names and the best for the goal."""
    rules, goal = recommendation.rules, recommendation.leading.goal
    named = [
        advice.rival
        for advice in recommendation.by_goal.values()
        if advice.rival and (advice.goal is goal or advice.verdict is Verdict.CHANGE)
    ]
    best = sorted(rules, key=lambda rule: -rule.effects[goal].ratio)
    shown = list(dict.fromkeys(rule.regulation for rule in [rules[0], *named, *best]))[:MOST_RULES]
    others = [rule for rule in rules[1:] if rule.regulation in shown]
    return [rules[0], *sorted(others, key=lambda rule: rule.regulation.limits)]


def _signed(ratio: float) -> str:
    if not math.isfinite(ratio):
        return ""
    if ratio >= 2:  # as in the table
        return f"{ratio:.1f}×" if ratio < 10 else ">10×"
    return f"{ratio - 1:+z.0%}"


def _draw(
    rules: Sequence[RuleOutlook], names: Sequence[str], advised: int | None, *axes: "Axes"
) -> None:
    rows = np.arange(len(rules))
    colours = [BLUE if row == advised else _PALE for row in rows]
    for goal, ax in zip(Goal, axes, strict=True):
        ratios = np.array([rule.effects[goal] for rule in rules]).T
        change, lower, upper = np.minimum(100 * (ratios - 1), _LONGEST_BAR)
        ax.barh(rows, change, 0.62, color=colours)
        ax.hlines(rows, lower, upper, color=BLACK, linewidth=0.9)
        ax.axvline(0, color=BLACK, linewidth=0.8)
        # Every panel spans at least a halving and a gain of a half, so small changes look small.
        least, most = np.nanmin([-50, *change, *lower]) - 5, np.nanmax([50, *change, *upper])
        edge = most + 0.45 * (most - least)  # room for the numbers
        ax.set_xlim(least, edge)
        for row, ratio in enumerate(ratios[0]):
            weight = "bold" if row == advised else "normal"
            ax.text(edge, row, _signed(ratio), ha="right", va="center", size=8, weight=weight)
        ax.set_ylim(len(rules) - 0.5, -0.5)
        ax.set_title(OUTCOMES[goal], weight="bold", size=9)
        ax.set_xticks([0], ["today"], size=8)
        ax.set_yticks([])
        ax.spines[["left", "bottom"]].set_visible(False)
    labels = [name.replace(" with a bag", "\nwith a bag") for name in names]
    axes[0].set_yticks(rows, labels, size=8.5)
    axes[0].tick_params(axis="y", length=0)
    figure = axes[0].figure
    longest = max(len(line) for label in labels for line in label.splitlines())
    height = 0.7 + 0.3 * (len(rules) + 1)
    figure.subplots_adjust(left=0.03 + 0.0095 * longest, bottom=0.3 / height, wspace=0.18)
