"""What the comparison shows besides the verdict, in a few sentences."""

import math

import pandas as pd

from yearclass.assessment.regulations.compare import Comparison
from yearclass.assessment.regulations.recommendation import Verdict
from yearclass.assessment.regulations.search import least_spr
from yearclass.notes import Note, listed
from yearclass.outputs.base import Column
from yearclass.outputs.regulations import (
    CHANGE,
    DECISION,
    SEARCH,
    SEARCH_BEST,
    THRESHOLDS,
)
from yearclass.report.output.display import Display, number, percent
from yearclass.report.regulations.wording import (
    GOALS,
    baseline_name,
    baseline_row,
    bracket,
    capital,
    chance,
    change,
    more_or_less,
    per_recruits,
    ranking_rate,
    rates,
    rule_name,
)

_WHY_WHAT_IF = {
    "unknown": "Today's fishing rate is not known. ",
    "undetectable": "Fishing mortality cannot be told from zero, so any rule may do little today. ",
    "implausible": "Today's fishing rate does not fit the release rates given. ",
}


def regulation_findings(comparison: Comparison, display: Display) -> list[Note]:
    """Return the findings that follow the verdict, already in the reader's units."""
    # Where no rule can be advised, the bare rankings are still what a what-if run is for.
    is_advised = comparison.recommendation.leading.verdict is not Verdict.UNSUPPORTED
    findings = {
        "most_yield": "" if is_advised else _bare_ranking(comparison, display),
        "other_mortalities": _other_mortalities(comparison, display),
        "overfishing": _overfishing(comparison, display),
        "search": "" if is_advised else search_finding(comparison, display),
        "after_change": _after_change(comparison, display),
    }
    return [Note.finding(code, "{text}", text=text) for code, text in findings.items() if text]


def _bare_ranking(comparison: Comparison, display: Display) -> str:
    opening = f"{_WHY_WHAT_IF.get(comparison.basis, '')}At {ranking_rate(comparison)}, "
    if not comparison.case_rows(DECISION.name)["yield_kg"].max() > 0:
        return opening + "no rule compared gives any yield."
    return opening + _most_yield(comparison, display)


def best_row(comparison: Comparison, case: int = 0) -> pd.Series:
    """Return the decision table's row for the rule with the most yield."""
    rows = comparison.case_rows(DECISION.name, case)
    return rows.iloc[int(rows["is_best"].to_numpy().argmax())]


def _row_of(comparison: Comparison, rule: object) -> pd.Series:
    rows = comparison.case_rows(DECISION.name)
    return rows.iloc[rows["regulation"].tolist().index(str(rule))]


def _most_yield(comparison: Comparison, display: Display) -> str:
    best, base = best_row(comparison), baseline_name(comparison, display)
    weight = Column("", "biomass")
    spread = bracket(best, "yield_kg", lambda kg: display.cell(kg, weight))
    amount = f"{display.quantity(best['yield_kg'], 'biomass')}{spread} {per_recruits(comparison)}"
    if comparison.challenger is None:
        return f"{base} yields {amount}."
    if best["is_baseline"]:
        second = _row_of(comparison, comparison.challenger)
        gap = (
            "the same" if second["yield_ratio"] > 1 - 1e-9 else more_or_less(second["yield_ratio"])
        )
        gap = gap if second["yield_kg"] else "none"
        return (
            f"{base} yields the most: {amount}. Next is "
            f"{rule_name(second['regulation'], display)}, with {gap}"
            f"{bracket(second, 'yield_ratio', change)}."
        )
    gain = f"against none under {base}"
    if math.isfinite(best["yield_ratio"]):
        gain = (
            f"{more_or_less(best['yield_ratio'])}{bracket(best, 'yield_ratio', change)} than {base}"
        )
    return f"{rule_name(best['regulation'], display)} yields the most: {amount}, {gain}."


def _other_mortalities(comparison: Comparison, display: Display) -> str:
    if comparison.cases == 1 or comparison.challenger is None:
        return ""
    winners: dict[str, list[float]] = {}
    for case in range(comparison.cases):
        best = best_row(comparison, case)
        winners.setdefault(best["regulation"], []).append(best["cm"])

    def values(cm: list[float]) -> str:
        if len(cm) > 3:
            return f"{number(min(cm))} to {number(max(cm))}"
        return listed([number(value) for value in cm])

    if len(winners) == 1:
        return f"The same rule yields the most at cm {values(*winners.values())}."
    parts = [f"{rule_name(rule, display)} at cm {values(cm)}" for rule, cm in winners.items()]
    return f"The answer depends on natural mortality: the most yield is from {listed(parts)}."


def _overfishing(comparison: Comparison, display: Display) -> str:
    base, limits = baseline_row(comparison), baseline_row(comparison, THRESHOLDS.name)
    threshold, best = comparison.options.spr_threshold, best_row(comparison)
    text = f"Under {baseline_name(comparison, display)}, growth overfishing "
    peak = limits["growth_overfishing_cf"]
    if math.isnan(peak):
        text += "does not begin at any cf up to 0.99"
    else:
        side = "above" if base["cf"] > peak else "below"
        rate = "the what-if rate" if base["cf_is_what_if"] else "today's rate"
        rate += f" ({rates(base['cf'], base['exploitation'])})"
        text += (
            f"begins at {rates(peak, limits['growth_overfishing_u'])}, and {rate} is {side} that"
        )
    is_today = comparison.draws and comparison.basis == "today"
    if is_today and (base["p_growth_overfishing"] >= 0.05 or not math.isnan(peak)):
        text += f" (chance of growth overfishing {chance(base['p_growth_overfishing'])})"
    if math.isnan(base["spr"]):
        return text + "."
    side = "below" if base["spr"] < threshold else "above"
    text += (
        f". SPR is {number(base['spr'])}{bracket(base, 'spr', number)}, {side} the threshold of "
        f"{threshold:g} for recruitment overfishing"
    )
    if not best["is_baseline"] and min(best["spr"], base["spr"]) < threshold:
        text += f"; under {rule_name(best['regulation'], display)} it is {number(best['spr'])}"
    return text + "."


def search_finding(comparison: Comparison, display: Display) -> str:
    """Return what the search over all limits found; empty if there was none."""
    options = comparison.options
    if not options.goal:
        return ""
    constraints = [f"SPR at least {least_spr(options):g}"] if least_spr(options) else []
    if options.min_harvest:
        constraints.append(f"at least {percent(options.min_harvest)} of the baseline's harvest")
    among = f"Of the {len(comparison.tables[SEARCH.name]):,} rules searched"
    top = comparison.tables[SEARCH_BEST.name].iloc[0]
    if math.isnan(top["rank"]):
        return f"{among}, none keeps {listed(constraints)}."
    keeping = f" while keeping {listed(constraints)}" if constraints else ""
    name = baseline_name(comparison, display)
    start = (
        f"{among}, {name if top['is_baseline'] else rule_name(top['regulation'], display)} gives"
    )
    text = f"{start} the most {GOALS[options.goal]}{keeping}"
    column = options.goal.replace("-", "_") + "_ratio"
    if not top["is_baseline"] and math.isfinite(top[column]):
        gap = more_or_less(top[column], "less" if options.goal == "yield" else "fewer")
        text += f": {gap}{bracket(top, column, change)} than {name}"
    if comparison.draws and constraints:
        text += f". The chance that it keeps to that is {chance(top['p_meets_constraints'])}"
    return text + "."


def _after_change(comparison: Comparison, display: Display) -> str:
    if CHANGE.name not in comparison.tables:
        return ""
    rows, years = comparison.tables[CHANGE.name], comparison.options.years
    row = rows.iloc[rows["regulation"].tolist().index(str(comparison.alternative))]
    lowest, recovery = row["lowest_yield_ratio"], row["recovery_year"]
    if not math.isfinite(lowest):
        course = "there is no earlier yield to compare with"
    elif recovery == 1:
        course = "yield does not dip"
    else:
        back = f"has not recovered by year {years}"
        back = back if math.isnan(recovery) else f"has recovered in year {recovery:.0f}"
        course = f"yield is {more_or_less(lowest)} in year {row['lowest_year']}, and {back}"
    text = f"after a change to {rule_name(row['regulation'], display)}, {course}"
    if not math.isnan(row["p_detect_large_fish"]):
        text += (
            f". Yearly surveys of {comparison.survey_fish:,} fish have a chance of "
            f"{chance(row['p_detect_large_fish'])} of detecting the change in the share of large "
            f"fish by year {years}"
        )
    return capital(text) + "."
