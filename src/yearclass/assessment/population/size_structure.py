"""A population's length frequency and proportional size distribution."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import pandas as pd

from yearclass.assessment.estimates import Estimate, Ledger, caution_if
from yearclass.biology.standards import Standards
from yearclass.errors import NotEstimableError
from yearclass.estimate.size_structure import length_frequency, psd
from yearclass.notes import Note
from yearclass.outputs.population import LENGTH_FREQUENCY, PSD, SIZE_CLASSES

_PSD_METRICS = {"psd_q": "quality", "psd_p": "preferred", "psd_m": "memorable", "psd_t": "trophy"}
FEW_STOCK_FISH = 50  # with fewer, a PSD near 50 is known to worse than 14 either way
_UNMEASURED_SHARE_TO_CAUTION = 0.1  # crews leave out small fish first, so more can bias sizes


def size_classes(categories: dict[str, float]) -> dict[str, tuple[float, float]]:
    """Return the lower and upper length in mm of substock fish and of each category."""
    if not categories:
        return {}
    bounds = [0.0, *categories.values(), np.inf]
    return dict(zip(["substock", *categories], pairwise(bounds), strict=True))


def enter_length_frequency(ledger: Ledger, catch: pd.DataFrame, bin_width: float) -> None:
    """Enter the table of fish by length bin."""
    length, count = catch["length"].to_numpy(), catch["count"].to_numpy()
    ledger.tables[LENGTH_FREQUENCY.name] = length_frequency(length, bin_width, count)
    unmeasured = count[~(length > 0)].sum()
    if unmeasured:
        share = unmeasured / count.sum()
        note = Note.remark(
            "unmeasured_fish",
            "{n:,.0f} fish ({share:.0%}) have no length. They count in CPUE, and are left out of "
            "everything that needs a length.",
            n=unmeasured,
            share=share,
        )
        ledger.say(caution_if(share > _UNMEASURED_SHARE_TO_CAUTION, note))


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
    ledger.tables[SIZE_CLASSES.name] = pd.DataFrame(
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
    ledger.tables[PSD.name] = pd.DataFrame(rows, columns=columns)
    for metric, name in _PSD_METRICS.items():
        if name not in found:
            ledger.add(Estimate(metric, note=f"{standards.species} has no {name} length."))
            continue
        share = found[name]
        method = "Wilson interval" + (", widened for samples" if share.by_sample else "")
        ledger.add(
            Estimate(metric, share.value, share.se, share.lower, share.upper, share.n, method)
        )
    ledger.say(
        Note.method(
            "psd",
            "Proportional size distribution (PSD) uses the length categories of {source}, with "
            "Wilson intervals widened where samples differ.",
            source=standards.categories_source,
        )
    )
    if rows and rows[0][-1] < FEW_STOCK_FISH:
        ledger.say(
            Note.caution(
                "few_stock_fish", "PSD rests on only {n:,.0f} fish of stock length.", n=rows[0][-1]
            )
        )
