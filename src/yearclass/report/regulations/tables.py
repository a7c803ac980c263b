"""The tables on compared regulations, short enough to read. The CSV files hold everything."""

import math
from collections.abc import Iterable, Mapping
from itertools import accumulate, compress
from typing import Any

import numpy as np
import pandas as pd

from yearclass.assessment.regulations.compare import Comparison
from yearclass.assessment.regulations.setting import count_column
from yearclass.frames import columns_of, frame_to_show, rows_of
from yearclass.outputs.base import Column
from yearclass.outputs.regulations import (
    BAG_LIMITS,
    CHANGE,
    COHORT_BY_AGE,
    DECISION,
    REGULATIONS,
    SEARCH_BEST,
    THRESHOLDS,
)
from yearclass.report.output.blocks import Table
from yearclass.report.output.display import Display, number, percent
from yearclass.report.regulations.wording import (
    GOALS,
    baseline_name,
    bracket,
    chance,
    change,
    per_recruits,
    ranking_rate,
    rule_label,
)

_RULE, _YIELD, _HARVEST, _PSD, _SPR = (
    DECISION.pick(name) for name in ("regulation", "yield_kg", "n_harvested", "psd_q", "spr")
)
_CHANGES = {"yield_ratio": Column("Change in yield", "text")}
_MOST_RATES_SHOWN, _MOST_AGES_SHOWN = 5, 30
_Columns = dict[str, list[Any]]


def decision_table(comparison: Comparison, display: Display) -> Table:
    """Return the rules side by side at today's fishing rate, in the headline mortality case."""
    rows, several = columns_of(comparison.case_rows(DECISION.name)), len(comparison.regulations) > 1
    columns = _RULE | _YIELD | (_CHANGES if several else {}) | _HARVEST
    columns |= DECISION.pick("mean_length_mm")
    columns |= _counted(comparison, display, large_only=True) | _PSD | _SPR
    note = f"{per_recruits(comparison).capitalize()}, at cm {number(rows['cm'][0])}."
    if not np.isnan(rows["psd_q"]).all():
        note += " PSD is of all fish in the water, with even year classes; a survey's may differ."
    if several:
        note += f" Changes are from {baseline_name(comparison, display)}."
        columns |= DECISION.pick("p_best_yield")
    return _table(f"At {ranking_rate(comparison)}", rows, columns, note, comparison, display)


def probability_table(comparison: Comparison, display: Display) -> Table:
    """Return each rule's chances of overfishing, and of doing better than the others."""
    rows = columns_of(comparison.case_rows(DECISION.name))
    labels = {
        "p_growth_overfishing": "Growth overfishing",
        "p_spr_below": f"SPR below {comparison.options.spr_threshold:g}",
    }
    note = f"Shares of {comparison.draws:,} draws."
    if len(comparison.regulations) > 1:
        labels |= {
            "p_more_yield": "More yield",
            "p_more_large_fish": "More large fish",
            "p_best_yield": "Most yield",
            "p_best_large_fish": "Most large fish",
        }
        note += f" “More” compares with {baseline_name(comparison, display)}."
        note += " Rules that tie share “most”."
    unfished = rows["p_no_fishing"][0]
    if unfished:
        note += f" In {chance(unfished)} of them there is no fishing mortality, and no rule wins."
    columns = _RULE | {name: Column(label, "text") for name, label in labels.items()}
    return _table("Chances at that rate", rows, columns, note, comparison, display)


def mortality_table(comparison: Comparison, display: Display) -> Table:
    """Return the decision under each natural mortality."""
    rows = comparison.tables[DECISION.name].drop(columns=["cf_lower", "exploitation_lower"])
    rows = rows.assign(what_if=np.where(rows["cf_is_what_if"], "what-if", "today"))
    columns = DECISION.pick("cm") | {"what_if": Column("Rate", "text")}
    columns |= DECISION.pick("cf", "exploitation") | _RULE | _YIELD | _CHANGES
    columns |= _counted(comparison, display, large_only=True) | _SPR
    note = "Where today's rate comes from a survey, less natural death means more fishing."
    title, long = "Under each natural mortality", len(rows) > 12
    return _table(title, columns_of(rows), columns, note, comparison, display, folded=long)


def threshold_table(comparison: Comparison, display: Display) -> Table:
    """Return the rates at which overfishing begins."""
    rows, columns = columns_of(comparison.tables[THRESHOLDS.name]), dict(_RULE)
    if comparison.cases > 1:
        columns = THRESHOLDS.pick("cm") | columns
    labels = {
        "growth_overfishing": "Growth overfishing",
        "f01": "F0.1",
        "recruitment_overfishing": f"SPR below {comparison.options.spr_threshold:g}",
    }
    if comparison.case_rows(DECISION.name)["spr"].isna().all():
        del labels["recruitment_overfishing"]
    records = rows_of(rows)
    for name, label in labels.items():
        for rate in ("cf",) if name == "f01" else ("cf", "u"):
            rows[f"{name}_{rate}_text"] = [_threshold(row, name, rate) for row in records]
            columns[f"{name}_{rate}_text"] = Column(f"{label}: {rate}", "text")
    note = (
        "“Never” is not by cf 0.99. Growth overfishing begins where yield peaks; at F0.1, yield "
        "rises a tenth as fast as it does under the lightest fishing."
    )
    title, long = "Where overfishing begins", len(records) > 12
    return _table(title, rows, columns, note, comparison, display, folded=long)


def _threshold(row: Mapping[str, float], name: str, rate: str) -> str:
    write = number if rate == "cf" else percent
    estimate, lower, upper = (
        "never" if math.isnan(value) else write(value)
        for value in (row[f"{name}_{rate}{end}"] for end in ("", "_lower", "_upper"))
    )
    if lower == upper:
        return estimate
    return f"{estimate} ({lower}{' to ' if upper == 'never' else '–'}{upper})"


def detail_tables(comparison: Comparison, display: Display) -> list[Table]:
    """Return the folded tables: outcomes over cf, the fate of a cohort, and the cohort by age."""
    grid, cf = columns_of(comparison.case_rows(REGULATIONS.name)), comparison.setting.cf
    shown = np.linspace(0, len(cf) - 1, min(len(cf), 2 * _MOST_RATES_SHOWN + 1)).round()
    shown = shown[1::2] if len(cf) > 2 * _MOST_RATES_SHOWN else shown
    cf_shown = {cf[int(index)] for index in shown}
    grid = _where(grid, (rate in cf_shown for rate in grid["cf"]))
    del grid["exploitation_lower"]
    rates = REGULATIONS.pick("cf", "exploitation")
    sizes = REGULATIONS.pick("mean_length_mm", "mean_weight_g")
    outcomes = _YIELD | _HARVEST | sizes | _counted(comparison, display) | _PSD | _SPR

    today = columns_of(comparison.case_rows(DECISION.name))
    others = [name for name in ("n_illegal", "n_died_released") if any(n > 0 for n in today[name])]
    fates = DECISION.pick(
        "n_harvested", *others, "n_died_naturally", "n_survivors", "biomass_kg", "mean_weight_g"
    )

    ages = columns_of(comparison.tables[COHORT_BY_AGE.name])
    cohorts_begun = accumulate(
        int(age == 0) for age in ages["age"]
    )  # the headline case's are first
    ages = _where(ages, (count <= len(comparison.regulations) for count in cohorts_begun))
    at_issue = comparison.at_issue
    ages = _where(ages, (rule in at_issue for rule in ages["regulation"]))
    by_age = COHORT_BY_AGE.without("regulation", "cf", "cm", "weight_g")

    per = per_recruits(comparison).capitalize()
    at_rate = f"{per}, at {ranking_rate(comparison)}."
    specifications = [
        (
            "Outcomes at other fishing rates",
            grid,
            rates | outcomes,
            f"{per}. Every cf and cm is in tables/regulations.csv.",
        ),
        ("What becomes of a cohort", today, fates, f"{at_rate} Other rates: tables/fates.csv."),
        (
            "A cohort, age by age",
            _where(ages, (age <= _MOST_AGES_SHOWN for age in ages["age"])),
            by_age,
            f"{at_rate} Every rule and age is in tables/cohort_by_age.csv.",
        ),
    ]
    return [
        _table(title, rows, _RULE | columns, note, comparison, display, folded=True)
        for title, rows, columns, note in specifications
    ]


def bag_table(comparison: Comparison) -> Table:
    """Return the share of harvest that each bag limit would save."""
    return Table("Bag limits", comparison.tables[BAG_LIMITS.name], BAG_LIMITS.columns)


def search_table(comparison: Comparison, display: Display) -> Table:
    """Return the best rules that the search found, and the baseline."""
    columns = SEARCH_BEST.pick("rank") | _RULE | _YIELD | _HARVEST
    columns |= _counted(comparison, display, large_only=True) | _SPR
    goal = comparison.options.goal or "yield"
    columns |= SEARCH_BEST.pick(f"p_more_{goal.replace('-', '_')}", "p_meets_constraints")
    note = (
        f"{per_recruits(comparison).capitalize()}, at {ranking_rate(comparison)}; “more” compares "
        f"with {baseline_name(comparison, display)}. Every rule tried is in tables/search.csv."
    )
    rows = columns_of(comparison.tables[SEARCH_BEST.name])
    return _table(f"The best rules for {GOALS[goal]}", rows, columns, note, comparison, display)


def change_table(comparison: Comparison, display: Display) -> Table:
    """Return the dip, the recovery and the chance of detection after each change."""
    rows, years = columns_of(comparison.tables[CHANGE.name]), comparison.options.years
    recovery = [
        f"not by {years}" if math.isnan(year) else "no dip" if year == 1 else f"{year:.0f}"
        for year in rows["recovery_year"]
    ]
    columns = CHANGE.pick("regulation", "lowest_harvest_ratio", "lowest_yield_ratio")
    columns["recovery"] = Column(CHANGE.columns["recovery_year"].label, "text")
    columns |= CHANGE.pick(
        "p_recovers",
        "final_yield_ratio",
        "final_large_fish_ratio",
        "p_detect_psd",
        "p_detect_large_fish",
    )
    note = (
        f"Against keeping {baseline_name(comparison, display)}, with steady recruitment. Detection "
        f"is by year {years}, with varying recruitment if any and yearly surveys of "
        f"{comparison.survey_fish:,} fish; with no real change it would be 5%. "
        "Each year is in tables/years.csv."
    )
    return _table(
        "Dip and recovery", rows | {"recovery": recovery}, columns, note, comparison, display
    )


def _counted(
    comparison: Comparison, display: Display, large_only: bool = False
) -> dict[str, Column]:
    lengths = [comparison.setting.large] if large_only else comparison.setting.count_at
    return {count_column(mm): Column(f"Reach {display.length(mm)}", "count") for mm in lengths}


def _where(rows: _Columns, wanted: Iterable[bool]) -> _Columns:
    is_wanted = list(wanted)
    return {name: list(compress(values, is_wanted)) for name, values in rows.items()}


def _table(
    title: str,
    rows: _Columns,
    columns: Mapping[str, Column],
    note: str,
    comparison: Comparison,
    display: Display,
    folded: bool = False,
) -> Table:
    """Put rules, ratios and chances into words, and leave out columns with nothing in them."""
    columns = {name: column for name, column in columns.items() if any(map(pd.notna, rows[name]))}
    labels = {rule: rule_label(rule, comparison, display) for rule in set(rows["regulation"])}
    shown = {"regulation": [labels[rule] for rule in rows["regulation"]]}
    for name in columns:
        if name.startswith("p_"):
            shown[name] = [_short_chance(p) for p in rows[name]]
        elif name.endswith("_ratio"):
            records = rows_of({key: rows[key] for key in rows if key.startswith(name)})
            shown[name] = [change(row[name]) + bracket(row, name, change) for row in records]
            if "is_baseline" in rows:
                shown[name] = np.where(rows["is_baseline"], "", shown[name]).tolist()
    columns |= {name: Column(columns[name].label, "text") for name in shown}
    bounds = [
        f"{name}_{end}" for name in columns if name not in shown for end in ("lower", "upper")
    ]
    kept = {name: rows[name] for name in [*columns, *bounds] if name in rows}
    return Table(title, frame_to_show(kept | shown), columns, note, folded=folded)


def _short_chance(probability: float) -> str:
    if math.isnan(probability):
        return ""
    return chance(probability).replace("over ", ">").replace("under ", "<")
