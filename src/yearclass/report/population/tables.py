"""How a population's tables are shown."""

from collections import defaultdict

import numpy as np
import pandas as pd

from yearclass.assessment.estimates import Estimate
from yearclass.assessment.population.catch_rate import effort_name
from yearclass.outputs.base import Column
from yearclass.outputs.metrics import METRICS
from yearclass.report.output.blocks import Table
from yearclass.report.output.display import Display, span

_FISH, _AGE = Column("Fish", "count"), Column("Age", "count")
_INTERVALS = "Brackets hold 95% intervals."

_LAYOUTS: dict[str, tuple[str, dict[str, Column], str]] = {
    "size_classes": (
        "Fish by size category",
        {"size_class": Column("Category", "text"), "from_mm": Column("From", "length"), "n": _FISH},
        "",
    ),
    "psd": (
        "Proportional size distribution",
        {
            "category": Column("Category", "text"),
            "length_mm": Column("From", "length"),
            "psd": Column("PSD", digits=0),
            "n_stock": Column("Stock-length fish", "count"),
        },
        f"PSD is the percentage of stock-length fish that are this long or longer. {_INTERVALS}",
    ),
    "relative_weight": (
        "Relative weight by size and season",
        {"subset": Column("Fish", "text"), "n": Column("n", "count"), "wr": Column("Wr", digits=0)},
        _INTERVALS,
    ),
    "age_frequency": (
        "Catch and mean length at age",
        {
            "age": _AGE,
            "n_aged": Column("Aged", "count"),
            "catch": Column("Catch", digits=1),
            "proportion": Column("Share", "percent"),
            "mean_length_mm": Column("Mean length", "length"),
        },
        _INTERVALS,
    ),
    "growth_curves": (
        "Growth curves compared",
        {
            "curve": Column("Curve", "text"),
            "linf_mm": Column("L∞", "length"),
            "linf_mm_se": Column("SE", "length"),
            "k": Column("K or g", digits=3),
            "k_se": Column("SE", digits=3),
            "t0": Column("t₀ or inflection"),
            "t0_se": Column("SE"),
            "delta_aic": Column("ΔAIC", digits=1),
            "verdict": Column("Verdict", "text"),
        },
        "ΔAIC 0 fits best; under 2, the data cannot choose. --growth sets the curve.",
    ),
    "catch_curves": (
        "Total mortality by each method",
        {
            "method": Column("Method", "text"),
            "z": Column("Z"),
            "z_se": Column("SE", digits=3),
            "a": Column("A", "percent"),
            "r2": Column("r²"),
            "note": Column("Note", "text"),
        },
        "Brackets hold each method's own 95% interval, from its formula. The interval in the "
        "table of estimates comes from resampling, and allows for the key and for the samples.",
    ),
    "natural_mortality": (
        "Natural mortality by each estimator",
        {
            "estimator": Column("Estimator", "text"),
            "m": Column("M"),
            "cm": Column("cm"),
            "in_mean": Column("In the mean and lowest", "text"),
        },
        "Brackets hold the 95% error of any such prediction. Pauly's needs --temperature; those "
        "that use growth need a credible von Bertalanffy curve.",
    ),
    "uncertainty": (
        "Where the doubt in the comparison comes from",
        {"source": Column("Source", "text"), "share": Column("Share", "percent")},
        "Shares of the variance of the yield ratio between the rule compared with and the best "
        "other, each source varied alone.",
    ),
    "draws": (
        "Resamples",
        {"outcome": Column("Outcome", "text"), "draws": Column("Draws", "count")},
        "",
    ),
}


def listed_tables(tables: dict[str, pd.DataFrame], *names: str) -> list[Table]:
    """Return, folded, those of the named tables that the population has."""
    return [
        Table(_LAYOUTS[name][0], tables[name], *_LAYOUTS[name][1:], folded=True)
        for name in names
        if name in tables
    ]


def rate_digits(rate: float) -> int:
    """Return the decimals that show a catch rate to about three figures."""
    return int(np.clip(2 - np.floor(np.log10(rate)), 0, 6)) if rate > 0 else 1


def bounds_of(estimate: Estimate, column: Column, display: Display) -> str:
    """Return an estimate's interval, which may have no upper end; empty if it has none."""
    lower, upper = display.cell(estimate.lower, column), display.cell(estimate.upper, column)
    open_ended = np.isfinite(estimate.lower) and np.isnan(estimate.upper)
    return f"{lower} or more" if open_ended else span(lower, upper)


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
    if "cpue" not in tables:
        return []
    frame = tables["cpue"]
    digits = rate_digits(frame["cpue"].max()) + 1
    columns = {
        "gear": Column("Gear", "text"),
        "size_class": Column("Size", "text"),
        "n": _FISH,
        "samples": Column("Samples", "count"),
        "cpue": Column("Mean CPUE", digits=digits),
        "cpue_se": Column("SE", digits=digits),
        "cpue_pooled": Column("Pooled", digits=digits),
        "per": Column("Fish per", "text"),
        "samples_needed": Column("Samples needed", "count"),
    }
    if not frame["gear"].any():
        del columns["gear"]
    note = f"Samples needed are those for a relative standard error of 25%. {_INTERVALS}"
    frame = frame.assign(per=[effort_name(unit) for unit in frame["effort_unit"]])
    one_gear = frame["size_class"].is_unique
    return [Table("Catch rate by gear and size", frame, columns, note, folded=one_gear)]


def age_key_tables(tables: dict[str, pd.DataFrame]) -> list[Table]:
    """Return the age-length key, a row a length bin and a column an age."""
    if "age_length_key" not in tables:
        return []
    key = tables["age_length_key"]
    _, first, row = np.unique(key["length_mm"], return_index=True, return_inverse=True)
    ages, column = np.unique(key["age"], return_inverse=True)
    shares = np.full((len(first), len(ages)), "", dtype=object)
    shares[row, column] = [f"{100 * p:.0f}" if p >= 0.005 else "" for p in key["proportion"]]
    frame = pd.DataFrame(
        {
            "length_mm": key["length_mm"].to_numpy()[first],
            "measured": key["n_measured_in_bin"].to_numpy()[first],
            "aged": np.bincount(row, key["n_aged"]),
            **{f"{age:g}": values for age, values in zip(ages, shares.T, strict=True)},
        }
    )
    columns = {
        "length_mm": Column("From", "length"),
        "measured": Column("Measured", "count"),
        "aged": Column("Aged", "count"),
        **{f"{age:g}": Column(f"{age:g}", "figure") for age in ages},
    }
    note = "The percentage of each length bin at each age; smoothed where none was aged."
    return [Table("Age-length key", frame, columns, note, folded=True)]
