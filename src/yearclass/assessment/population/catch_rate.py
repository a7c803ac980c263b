"""A population's catch rate and size structure."""

from collections.abc import Iterable
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pandas as pd

from yearclass.assessment.estimates import Estimate, Ledger
from yearclass.biology.standards import Standards
from yearclass.errors import NotEstimableError
from yearclass.estimate.catch_rate import CatchRate, cpue
from yearclass.estimate.size_structure import length_frequency, psd
from yearclass.survey.population import Population

_PSD_METRICS = {"psd_q": "quality", "psd_p": "preferred", "psd_m": "memorable", "psd_t": "trophy"}
FEW_STOCK_FISH = 50


def size_classes(categories: dict[str, float]) -> dict[str, tuple[float, float]]:
    """Return the lower and upper length in mm of substock fish and of each category."""
    if not categories:
        return {}
    bounds = [0.0, *categories.values(), np.inf]
    return dict(zip(["substock", *categories], pairwise(bounds), strict=True))


def enter_catch_rate(
    ledger: Ledger, population: Population, catch: pd.DataFrame, standards: Standards
) -> None:
    """Enter CPUE, with a table by gear and size class."""
    samples = population.samples
    if samples.empty or not samples["effort"].gt(0).any():
        raise NotEstimableError("No effort is recorded. Name its column, or use --effort FILE.")
    sample, count, length = (catch[name].to_numpy() for name in ("sample", "count", "length"))
    placed, measured = sample >= 0, length > 0
    if not placed.any():
        raise NotEstimableError("None of these fish belongs to a sample with effort.")
    classes = {"all": placed}
    if standards.categories and measured.any():
        classes["stock and longer"] = placed & (length >= standards.categories["stock"])
        for name, (low, high) in size_classes(standards.categories).items():
            classes[name] = placed & (length >= low) & (length < high)
        if not measured.all():
            classes["not measured"] = placed & ~measured
    catches = {n: np.bincount(sample[f], count[f], len(samples)) for n, f in classes.items()}

    effort, rows = samples["effort"].to_numpy(), []
    overall: dict[tuple[str, str], CatchRate] = {}
    gears = list(zip(samples["gear"], samples["effort_unit"], strict=True))
    for gear, unit in dict.fromkeys(gears):
        members = np.array([pair == (gear, unit) for pair in gears])
        with suppress(NotEstimableError):
            for name, values in catches.items():
                rate = cpue(values[members], effort[members])
                overall.setdefault((gear, unit), rate)
                rows.append({"gear": gear, "effort_unit": unit, "size_class": name, **vars(rate)})
    renamed = {name: f"cpue_{name}" for name in ("se", "lower", "upper", "pooled")}
    ledger.tables["cpue"] = pd.DataFrame(rows).rename(columns=renamed)
    ledger.methods.append(
        "Catch per unit of effort is the mean over all samples of a gear, empty ones included."
    )

    notes = []
    if no_effort := int((~(effort > 0)).sum()):
        notes.append(f"Samples with no effort, left out of CPUE: {no_effort:,}.")
    if not placed.all():
        notes.append(f"Fish in no sample, left out of CPUE: {count[~placed].sum():,.0f}.")
    ledger.remarks += notes
    if len(overall) > 1:
        raise NotEstimableError("Gears are never pooled: see the table of CPUE by gear.")
    (((_, unit), rate),) = overall.items()
    if rate.samples == 1:
        notes.append("One sample gives no standard error.")
    method = f"fish per {effort_name(unit)}; mean of samples"
    ledger.add(
        Estimate(
            "cpue",
            rate.cpue,
            rate.se,
            rate.lower,
            rate.upper,
            rate.samples,
            method,
            " ".join(notes),
        )
    )


def effort_name(unit: str) -> str:
    """Return an effort unit as it reads after "fish per"."""
    return {"h": "hour", "": "unit of effort"}.get(unit, unit)


def enter_length_frequency(ledger: Ledger, catch: pd.DataFrame, bin_width: float) -> None:
    """Enter the table of fish by length bin."""
    length, count = catch["length"].to_numpy(), catch["count"].to_numpy()
    ledger.tables["length_frequency"] = length_frequency(length, bin_width, count)
    if unmeasured := count[~(length > 0)].sum():
        share = unmeasured / count.sum()
        (ledger.cautions if share > 0.1 else ledger.remarks).append(
            f"{unmeasured:,.0f} fish ({share:.0%}) have no length. They count in CPUE, and are "
            "left out of everything that needs a length."
        )


def enter_size_structure(
    ledger: Ledger, catch: pd.DataFrame, standards: Standards, limits: Iterable[float]
) -> None:
    """Enter PSD at each category's length and at each legal limit (mm)."""
    length, count, sample = (catch[name].to_numpy() for name in ("length", "count", "sample"))
    categories = standards.categories
    if not (length > 0).any():
        raise NotEstimableError("No fish were measured.")
    if not categories:
        raise NotEstimableError(standards.why_no_categories)
    ledger.tables["size_classes"] = pd.DataFrame(
        [
            (name, low, count[(length >= low) & (length < high)].sum())
            for name, (low, high) in size_classes(categories).items()
        ],
        columns=["size_class", "from_mm", "n"],
    )
    stock, *larger = categories.items()
    rows, found = [], {}
    for name, at in [
        *larger,
        *(("legal limit", mm) for mm in sorted(set(limits)) if mm > stock[1]),
    ]:
        found[name] = share = psd(length, stock[1], at, count, sample)
        rows.append((name, at, share.value, share.lower, share.upper, share.n))
    columns = ["category", "length_mm", "psd", "psd_lower", "psd_upper", "n_stock"]
    ledger.tables["psd"] = pd.DataFrame(rows, columns=columns)
    for metric, name in _PSD_METRICS.items():
        if name not in found:
            ledger.add(Estimate(metric, note=f"{standards.species} has no {name} length."))
            continue
        share = found[name]
        method = "Wilson interval" + (", widened for samples" if share.by_sample else "")
        ledger.add(
            Estimate(metric, share.value, share.se, share.lower, share.upper, share.n, method)
        )
    ledger.methods.append(
        f"Proportional size distribution (PSD) uses the length categories of "
        f"{standards.categories_source}, with Wilson intervals widened where samples differ."
    )
    if rows and rows[0][-1] < FEW_STOCK_FISH:
        ledger.cautions.append(f"PSD rests on only {rows[0][-1]:,.0f} fish of stock length.")
