"""A population's catch rate."""

from contextlib import suppress

import numpy as np
import pandas as pd

from yearclass.assessment.estimates import Estimate, Ledger, sentences
from yearclass.assessment.population.size_structure import size_classes
from yearclass.biology.standards import Standards
from yearclass.errors import NotEstimableError
from yearclass.estimate.catch_rate import CatchRate, cpue
from yearclass.notes import Note
from yearclass.outputs.population import CPUE
from yearclass.survey.population import Population

_RENAMED = {name: f"cpue_{name}" for name in ("se", "lower", "upper", "pooled")}


def enter_catch_rate(
    ledger: Ledger, population: Population, catch: pd.DataFrame, standards: Standards
) -> None:
    """Enter CPUE, with a table by gear and size class."""
    samples = population.samples
    if samples.empty or not (samples["effort"].to_numpy() > 0).any():
        raise NotEstimableError(
            Note.problem(
                "no_effort", "No effort is recorded. Name its column, or use {--effort:FILE}."
            )
        )
    sample, count, length = (catch[name].to_numpy() for name in ("sample", "count", "length"))
    placed, measured = sample >= 0, length > 0
    if len(catch) and not placed.any():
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
    gears = list(zip(samples["gear"].tolist(), samples["effort_unit"].tolist(), strict=True))
    for gear, unit in dict.fromkeys(gears):
        members = np.array([pair == (gear, unit) for pair in gears])
        with suppress(NotEstimableError):
            for name, values in catches.items():
                rate = cpue(values[members], effort[members])
                overall.setdefault((gear, unit), rate)
                columns = {_RENAMED.get(field, field): value for field, value in vars(rate).items()}
                rows.append({"gear": gear, "effort_unit": unit, "size_class": name, **columns})
    ledger.tables[CPUE.name] = pd.DataFrame(rows)
    ledger.say(
        Note.method(
            "cpue",
            "Catch per unit of effort is the mean over all samples of a gear, empty ones included.",
        )
    )

    notes, no_effort = [], int((~(effort > 0)).sum())
    if no_effort:
        notes.append(
            Note.remark(
                "samples_without_effort",
                "Samples with no effort, left out of CPUE: {n:,}.",
                n=no_effort,
            )
        )
    if not placed.all():
        notes.append(
            Note.remark(
                "fish_in_no_sample",
                "Fish in no sample, left out of CPUE: {n:,.0f}.",
                n=count[~placed].sum(),
            )
        )
    ledger.say(*notes)
    if len(overall) > 1:
        raise NotEstimableError(
            Note.problem("several_gears", "Gears are never pooled: see the table of CPUE by gear.")
        )
    (((_, unit), rate),) = overall.items()
    if rate.samples == 1:
        notes.append(Note.remark("one_sample", "One sample gives no standard error."))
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
            sentences(*notes),
        )
    )


def effort_name(unit: str) -> str:
    """Return an effort unit as it reads after "fish per"."""
    return {"h": "hour", "": "unit of effort"}.get(unit, unit)
