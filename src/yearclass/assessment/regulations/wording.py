"""Rules, chances and changes in plain words."""

import math

from yearclass.assessment.regulations.choice import GAIN_THAT_MATTERS
from yearclass.notes import Note
from yearclass.simulate.regulation import Regulation

FIRMEST_CHANCE = 0.95
"""Draws vary only what the model knows to vary, so no chance is put nearer to 0 or 1 than this."""
_ROUNDS_UP_TO_MATTER = GAIN_THAT_MATTERS - 0.005


def named(rule: Regulation) -> Note:
    """Return a rule as a sentence names it: "the 356 mm minimum".

    A bare "no limit yields the most" would be read as saying that none does.
    """
    if rule.limits:
        name = "{rule}"
    elif rule.bag:
        name = "bag of {rule_bag} with no length limit"
    else:
        name = "no-limit rule" if rule.kind == "none" else "catch-and-release rule"
    return Note.remark("rule", f"the {name}", rule=rule, rule_bag=rule.bag)


def about(chance: float) -> str:
    """Return a chance to the nearest 5 in 100: "about 85%"."""
    return f"about {round(20 * chance) / 20:.0%}"


def more_or_less(ratio: float, less: str = "less") -> str:
    """Return a ratio in words: "12% more", "under 1% less" or "3.4 times as much"."""
    if ratio >= 2:  # few readers can picture "240% more"
        times = f"{ratio:.1f} times" if ratio < 10 else "over 10 times"
        return f"{times} as {'much' if less == 'less' else 'many'}"
    if _ROUNDS_UP_TO_MATTER <= ratio < GAIN_THAT_MATTERS:
        return f"just under {GAIN_THAT_MATTERS - 1:.0%} more"
    size = abs(ratio - 1)
    return f"{f'{size:.0%}' if size >= 0.01 else 'under 1%'} {'more' if ratio >= 1 else less}"


def likely_range(lower: float, upper: float, less: str = "less") -> str:
    """Return an interval of ratios in brackets, after a space; empty where there is none."""
    if not (math.isfinite(lower) and math.isfinite(upper)):
        return ""
    low, high = more_or_less(lower, less), more_or_less(upper, less)
    return "" if low == high else f" (it could be from {low} to {high})"
