"""CPUE and size structure of a stratified random survey, in place of the unweighted ones."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from yearclass.arrays import Bools
from yearclass.assessment.estimates import Estimate, Ledger
from yearclass.assessment.population.size_structure import size_classes
from yearclass.assessment.sampling_design import SamplingDesign
from yearclass.assessment.side_files.matching import some
from yearclass.biology.standards import Standards
from yearclass.estimate.catch_rate import TARGET_RELATIVE_SE
from yearclass.estimate.stats.clusters import Mean
from yearclass.notes import Note
from yearclass.outputs.district import STRATA
from yearclass.outputs.population import CPUE, PSD

_PSD_METRICS = {"quality": "psd_q", "preferred": "psd_p", "memorable": "psd_m", "trophy": "psd_t"}


def enter_stratified(ledger: Ledger, design: SamplingDesign, standards: Standards) -> None:
    """Weight the CPUE and PSD in a ledger by stratum, and name every stratum that is left out."""
    if not design.stratum_sizes or not design.gears:
        ledger.say(
            Note.caution(
                "not_stratified",
                "The {--strata} file gives no size for any stratum sampled here with known effort, "
                "so CPUE and PSD take all samples alike.",
            )
        )
        return
    ledger.notes[:] = [note for note in ledger.notes if note.code != "cpue"]  # its plain method
    ledger.say(*_left_out(design))
    ledger.tables[STRATA.name] = pd.DataFrame(_strata_rows(design))
    if CPUE.name in ledger.tables:
        _enter_catch_rates(ledger, design, standards)
    if PSD.name in ledger.tables:
        _enter_psd(ledger, design, standards.categories["stock"])
    ledger.say(
        Note.method(
            "stratified",
            "CPUE is the mean of the strata's means, weighted by their sizes, and PSD a ratio of "
            "two such means. The tables of counts, condition, growth and mortality take every "
            "fish alike.",
        )
    )


def _enter_catch_rates(ledger: Ledger, design: SamplingDesign, standards: Standards) -> None:
    catches = {"all": design.catch(), "not measured": design.unmeasured}
    if standards.categories:
        catches["stock and longer"] = design.catch(standards.categories["stock"])
    catches |= {name: design.catch(*mm) for name, mm in size_classes(standards.categories).items()}
    rows = []
    for row in ledger.tables[CPUE.name].to_dict("records"):
        samples = design.gears.get((row["gear"], row["effort_unit"]))
        if samples is None:
            continue
        catch = catches[row["size_class"]]
        rate = design.cpue(catch, samples)
        # More samples are taken to be spread over the strata as these were.
        relative_se = rate.se / rate.value if rate.value else np.nan
        stratified = {
            "cpue": rate.value,
            "cpue_se": rate.se,
            "cpue_lower": rate.lower,
            "cpue_upper": rate.upper,
            "cpue_pooled": catch[samples].sum() / design.effort[samples].sum(),
            "n": catch[samples].sum(),
            "samples": int(rate.n),
            "samples_with_none": int((catch[samples] == 0).sum()),
            "samples_needed": np.ceil(rate.n * (relative_se / TARGET_RELATIVE_SE) ** 2),
        }
        rows.append({**row, **stratified})
    ledger.tables[CPUE.name] = pd.DataFrame(rows)
    unweighted = ledger.estimates["cpue"]
    if unweighted.known:
        (samples,) = design.gears.values()
        unit = unweighted.method.partition(";")[0]
        ledger.add(
            _with(unweighted, design.cpue(catches["all"], samples), f"{unit}; stratified mean")
        )


def _enter_psd(ledger: Ledger, design: SamplingDesign, stock_mm: float) -> None:
    """Gears' catch rates cannot be added, so PSD is that of the gear with most stock fish."""
    stock = design.catch(stock_mm)
    (gear, _), samples = max(design.gears.items(), key=lambda item: stock[item[1]].sum())
    method = "ratio of stratified means" + (f"; {gear}" if len(design.gears) > 1 else "")
    if len(design.gears) > 1:
        ledger.say(
            Note.caution(
                "stratified_psd_of_one_gear",
                "Stratified PSD is that of {gear}, the gear with most fish of stock length.",
                gear=gear,
            )
        )
    rows = []
    for category, length in ledger.tables[PSD.name][["category", "length_mm"]].to_numpy():
        share = design.stratified_psd(stock_mm, length, samples)
        metric = _PSD_METRICS.get(category)
        if share:
            rows.append((category, length, share.value, share.lower, share.upper, share.n))
        if metric and share:
            ledger.add(_with(Estimate(metric), share, method))
        elif metric:
            why = Note.problem(
                "no_stratified_stock", "No stratified sample has a stock-length fish."
            )
            ledger.add(Estimate(metric, note=why))
    ledger.tables[PSD.name] = pd.DataFrame(rows, columns=ledger.tables[PSD.name].columns)


def _with(estimate: Estimate, mean: Mean, method: str) -> Estimate:
    found = {"se": mean.se, "lower": mean.lower, "upper": mean.upper, "n": mean.n}
    return replace(estimate, estimate=mean.value, method=method, **found)  # type: ignore[arg-type]


def _strata_rows(design: SamplingDesign) -> Iterator[dict[str, object]]:
    total, catch = sum(design.stratum_sizes.values()), design.catch()
    for (gear, _), samples in design.gears.items():
        for position, (name, size) in enumerate(design.stratum_sizes.items()):
            own = samples & (design.stratum == position)
            rate = np.mean(catch[own] / design.effort[own]) if own.any() else np.nan
            yield dict(
                zip(STRATA.columns, (gear, name, size / total, own.sum(), rate), strict=True)
            )


def _left_out(design: SamplingDesign) -> Iterator[Note]:
    is_fixed = design.column("is_fixed") == 1
    unsized = (design.stratum < 0) & ~is_fixed
    if unsized.any():
        yield Note.caution(
            "strata_without_size",
            "The {--strata} file gives no size for {strata}. Samples there, left out of CPUE and "
            "PSD: {n:,}.",
            strata=some(
                [name or "(no stratum)" for name in np.unique(design.column("stratum")[unsized])]
            ),
            n=int(unsized.sum()),
        )
    if is_fixed.any():
        yield Note.remark(
            "fixed_sites",
            "Samples at sites chosen by hand, left out of stratified CPUE and PSD: {n:,}.",
            n=int(is_fixed.sum()),
        )
    for (gear, _), samples in design.gears.items():
        yield from _thin_strata(design, samples, f" with {gear}" if len(design.gears) > 1 else "")


def _thin_strata(design: SamplingDesign, samples: Bools, with_gear: str) -> Iterator[Note]:
    names, sizes = (
        np.array(list(design.stratum_sizes)),
        np.array(list(design.stratum_sizes.values())),
    )
    taken = np.bincount(design.stratum[samples], minlength=len(names))
    if (taken == 0).any():
        yield Note.caution(
            "strata_without_samples",
            "No random sample was taken{with_gear} in {strata}, so CPUE and PSD describe only the "
            "other {share:.0%} of the water.",
            with_gear=with_gear,
            strata=some(list(names[taken == 0])),
            share=sizes[taken > 0].sum() / sizes.sum(),
        )
    if (taken == 1).any() and taken.max() > 1:
        yield Note.remark(
            "strata_with_one_sample",
            "Only one sample was taken{with_gear} in {strata}; its variance is taken to be the "
            "largest of the other strata's.",
            with_gear=with_gear,
            strata=some(list(names[taken == 1])),
        )
