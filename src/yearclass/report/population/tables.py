"""How a population's tables are shown."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from yearclass.assessment.estimates import Estimate
from yearclass.assessment.population.catch_rate import effort_name
from yearclass.notes import Note
from yearclass.outputs.base import Column, OutputTable
from yearclass.outputs.metrics import METRICS
from yearclass.outputs.population import (
    AGE_FREQUENCY,
    AGE_LENGTH_KEY,
    CATCH_CURVES,
    CPUE,
    DRAWS,
    GROWTH_CURVES,
    NATURAL_MORTALITY,
    PSD,
    RELATIVE_WEIGHT,
    SIZE_CLASSES,
    UNCERTAINTY,
)
from yearclass.report.output.blocks import Table
from yearclass.report.output.display import Display, open_span

_INTERVALS = "Brackets hold 95% intervals."


@dataclass(frozen=True)
class _Layout:
    title: str
    note: str = ""
    hidden: tuple[str, ...] = ()  # columns that only the files hold


_LAYOUTS = {
    SIZE_CLASSES.name: _Layout("Fish by size category"),
    PSD.name: _Layout(
        "Proportional size distribution",
        f"PSD is the percentage of stock-length fish that are this long or longer. {_INTERVALS}",
    ),
    RELATIVE_WEIGHT.name: _Layout("Relative weight by size and season", _INTERVALS, ("wr_se",)),
    AGE_FREQUENCY.name: _Layout("Catch and mean length at age", _INTERVALS, ("proportion_se",)),
    GROWTH_CURVES.name: _Layout(
        "Growth curves compared",
        Note.remark(
            "aic", "ΔAIC 0 fits best; under 2, the data cannot choose. {--growth} sets the curve."
        ),
        ("n", "rss", "aic"),
    ),
    CATCH_CURVES.name: _Layout(
        "Total mortality by each method",
        "Brackets hold each method's own 95% interval, from its formula. The interval in the "
        "table of estimates comes from resampling, and allows for the key and for the samples.",
        ("first_age", "last_age"),
    ),
    NATURAL_MORTALITY.name: _Layout(
        "Natural mortality by each estimator",
        Note.remark(
            "m_estimator_needs",
            "Brackets hold the 95% error of any such prediction. Pauly's needs {--temperature}; "
            "those that use growth need a credible von Bertalanffy curve. The population model "
            "fits its own M, and takes one of these only if {--cm} names it.",
        ),
    ),
    UNCERTAINTY.name: _Layout(
        "Where the doubt in the comparison comes from",
        "Shares of the variance of the yield ratio between the rule compared with and the best "
        "other.",
    ),
    DRAWS.name: _Layout("Draws"),
}


def listed_tables(tables: dict[str, pd.DataFrame], *wanted: OutputTable) -> list[Table]:
    """Return, folded, those of the wanted tables that the population has."""
    blocks = []
    for table in wanted:
        if table.name in tables:
            layout = _LAYOUTS[table.name]
            columns = table.without(*layout.hidden)
            blocks.append(
                Table(layout.title, tables[table.name], columns, layout.note, folded=True)
            )
    return blocks


def rate_digits(rate: float) -> int:
    """Return the decimals that show a catch rate to about three figures."""
    return int(np.clip(2 - np.floor(np.log10(rate)), 0, 6)) if rate > 0 else 1


def bounds_of(estimate: Estimate, column: Column, display: Display) -> str:
    """Return an estimate's interval, which may have no upper end; empty if it has none."""
    return open_span(display.cell(estimate.lower, column), display.cell(estimate.upper, column))


def estimates_table(estimates: list[Estimate], display: Display) -> Table:
    """Return every estimate with its interval and method, and below them why any is missing."""
    rows, missing = [], defaultdict(list)
    for estimate in estimates:
        column = METRICS[estimate.metric]
        if not estimate.known and np.isnan(estimate.lower):
            missing[display.say(estimate.note)].append(column.label.rpartition(", ")[2])
            continue
        if estimate.metric == "cpue":
            column = Column(column.label, digits=rate_digits(estimate.estimate))
        value, bounds = (
            display.cell(estimate.estimate, column),
            bounds_of(estimate, column, display),
        )
        said = (estimate.method if estimate.known else "", estimate.note)
        how = ". ".join(display.say(text) for text in said if text)
        n = f"{estimate.n:,.0f}" if np.isfinite(estimate.n) else ""
        rows.append((display.label(column.label, column.kind), value, bounds, n, how))
    columns = {
        "metric": Column("", "text"),
        "value": Column("Estimate", "figure"),
        "bounds": Column("95% interval", "figure"),
        "n": Column("n", "figure"),
        "how": Column("Method and notes", "text"),
    }
    note = " ".join(f"Not estimated ({', '.join(names)}): {why}" for why, names in missing.items())
    return Table("", pd.DataFrame(rows, columns=list(columns)), columns, note)


def catch_rate_tables(tables: dict[str, pd.DataFrame]) -> list[Table]:
    """Return CPUE by gear and size class; unfolded where it is the only place to find it."""
    if CPUE.name not in tables:
        return []
    frame = tables[CPUE.name]
    digits = rate_digits(frame["cpue"].max()) + 1
    columns = CPUE.pick("gear", "size_class", "n", "samples")
    for name in ("cpue", "cpue_se", "cpue_pooled"):
        columns[name] = replace(CPUE.columns[name], digits=digits)
    columns |= CPUE.pick("effort_unit", "samples_needed")
    if not frame["gear"].any():
        del columns["gear"]
    note = f"Samples needed are those for a relative standard error of 25%. {_INTERVALS}"
    frame = frame.assign(effort_unit=[effort_name(unit) for unit in frame["effort_unit"]])
    one_gear = frame["size_class"].is_unique
    return [Table("Catch rate by gear and size", frame, columns, note, folded=one_gear)]


def age_key_tables(tables: dict[str, pd.DataFrame]) -> list[Table]:
    """Return the age-length key, a row a length bin and a column an age."""
    if AGE_LENGTH_KEY.name not in tables:
        return []
    key = tables[AGE_LENGTH_KEY.name]
    _, first, row = np.unique(key["length_mm"], return_index=True, return_inverse=True)
    ages, column = np.unique(key["age"], return_inverse=True)
    shares = np.full((len(first), len(ages)), "", dtype=object)
    shares[row, column] = [f"{100 * p:.0f}" if p >= 0.005 else "" for p in key["proportion"]]
    frame = pd.DataFrame(
        {
            "length_mm": key["length_mm"].to_numpy()[first],
            "n_measured_in_bin": key["n_measured_in_bin"].to_numpy()[first],
            "n_aged": np.bincount(row, key["n_aged"]),
            **{f"{age:g}": values for age, values in zip(ages, shares.T, strict=True)},
        }
    )
    columns = {
        **AGE_LENGTH_KEY.pick("length_mm", "n_measured_in_bin", "n_aged"),
        **{f"{age:g}": Column(f"{age:g}", "figure") for age in ages},
    }
    note = "The percentage of each length bin at each age; smoothed where none was aged."
    return [Table("Age-length key", frame, columns, note, folded=True)]
