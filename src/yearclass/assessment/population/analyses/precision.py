"""Precision and bias among the readers and structures of one population."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.population.aged_catch import flagged
from yearclass.assessment.population.study_results import PopulationStudy
from yearclass.errors import NotEstimableError
from yearclass.estimate.precision import age_bias, consensus_age, reader_precision, symmetry_tests
from yearclass.notes import Note
from yearclass.outputs.population_study import READER_AGE_BIAS, READER_PRECISION, READER_SYMMETRY
from yearclass.survey.population import Population

_STRUCTURE = re.compile(r"otolith|scale|spine|cleithr(?:um|a)|opercle|vertebra|fin.?ray", re.I)
_MEASURES = ("percent_agreement", "asd", "aad", "acv", "ape")
_WORTH_A_CAUTION = 0.25  # years of mean difference


def enter_readers(analyses: PopulationStudy, populations: Sequence[Population]) -> None:
    """Enter precision for each set of readings, and symmetry and bias for each pair."""
    count, used = (np.concatenate([p.fish[c] for p in populations]) for c in ("count", "age"))
    if (count % 1).any() or any(flagged(p.fish, "is_rate").any() for p in populations):
        raise NotEstimableError("Reader precision needs counts of fish, not rates.")
    table = pd.concat([p.readings.reindex(p.fish.index) for p in populations])
    times = count.astype(np.intp) * table.notna().any(axis=1).to_numpy()
    readings = {str(name): np.repeat(as_floats(ages), times) for name, ages in table.items()}
    used = np.repeat(used, times)
    precision: list[dict[str, Any]] = []
    tests, bias, crossed = [], [], []
    for label, ages, main in _comparisons(readings):
        with suppress(NotEstimableError):
            found = reader_precision(np.column_stack(list(ages.values())))
            row: dict[str, Any] = {
                "comparison": label,
                "n": found.n,
                "left_out": found.left_out,
            }
            for name in _MEASURES:
                row[name] = getattr(found, name)
                row[f"{name}_lower"], row[f"{name}_upper"] = found.intervals[name]
            precision.append(row | {"main": main})
            if len(ages) == 2:
                (reference, first), (other, second) = ages.items()
                names = {"reference": reference, "other": other}
                bias.append(pd.DataFrame(names | dict(age_bias(first, second))))
                crossed.append(pd.DataFrame(names | {"main": main} | _crossed(first, second)))
                gap = float(np.nanmean(second - first))
                test = symmetry_tests(first, second)
                tests.append(pd.DataFrame(names | {"mean_difference": gap} | dict(test)))
                if main and test["p"][1] < 0.05 and abs(gap) >= _WORTH_A_CAUTION:
                    _caution_if_younger(analyses, used, ages, gap)
    if not precision:
        raise NotEstimableError("No fish has two readings of its age.")
    analyses.tables[READER_PRECISION.name] = pd.DataFrame(precision)
    for name, parts in ((READER_SYMMETRY.name, tests), (READER_AGE_BIAS.name, bias)):
        if parts:
            analyses.tables[name] = pd.concat(parts, ignore_index=True)
    if crossed:
        analyses.plotted["readings"] = pd.concat(crossed, ignore_index=True)
    analyses.say(
        Note.method(
            "reader_precision",
            "Ageing precision is the mean over fish of each one's CV (ACV) and percent error "
            "(APE); bias was tested by the McNemar, Evans-Hoenig and Bowker tests of symmetry.",
        )
    )


def _caution_if_younger(
    analyses: PopulationStudy, used: Floats, pair: dict[str, Floats], gap: float
) -> None:
    """Caution where the ages in use follow the reading that misses annuli."""
    older, younger = list(pair)[:: -1 if gap > 0 else 1]
    if np.nansum(np.abs(used - pair[younger]) - np.abs(used - pair[older])) < 0:
        analyses.say(
            Note.caution(
                "younger_reading_used",
                "The ages in use follow {younger}, which average {gap:.1f} years younger than "
                "{older}. If those are too young, growth and mortality are overestimated.",
                younger=younger,
                older=older,
                gap=abs(gap),
            )
        )


def _comparisons(readings: dict[str, Floats]) -> Iterator[tuple[str, dict[str, Floats], bool]]:
    """Yield each comparison's label, its readings, and whether it is one of the main ones."""
    # Otoliths are the usual yardstick, so they come first and serve as the reference.
    readings = dict(sorted(readings.items(), key=lambda item: "otolith" not in item[0].lower()))
    structures: dict[str, dict[str, Floats]] = {}
    for name, ages in readings.items():
        match = _STRUCTURE.search(name)
        structures.setdefault(match[0].lower() if match else "", {})[name] = ages
    if "" in structures or len(structures) in (1, len(readings)):
        if len(readings) > 2:
            yield ", ".join(readings), readings, True
        yield from _pairs(readings, main=len(readings) <= 3)
        return
    medians = {}
    for structure, readers in structures.items():
        if len(readers) > 1:
            yield f"{structure} readers", readers, True
        name = f"{structure} (median)" if len(readers) > 1 else next(iter(readers))
        medians[name] = consensus_age(np.column_stack(list(readers.values())))
    yield from _pairs(medians, main=True)
    for readers in structures.values():
        if len(readers) > 2:
            yield from _pairs(readers, main=False)


def _pairs(
    readings: dict[str, Floats], main: bool
) -> Iterator[tuple[str, dict[str, Floats], bool]]:
    for pair in combinations(readings, 2):
        yield " vs ".join(pair), {name: readings[name] for name in pair}, main


def _crossed(first: Floats, second: Floats) -> dict[str, Any]:
    both = np.isfinite(first + second)
    pairs, n = np.unique(first[both] + 1j * second[both], return_counts=True)
    return {"reference_age": pairs.real, "other_age": pairs.imag, "n": n}
