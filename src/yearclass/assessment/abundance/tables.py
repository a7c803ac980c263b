"""The output tables of an estimate of abundance."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from yearclass.assessment.abundance.biomass import biomass
from yearclass.assessment.abundance.results import PopulationAbundance, Shown
from yearclass.notes import Note, Severity
from yearclass.outputs.abundance import (
    ABUNDANCE,
    ABUNDANCE_CHECKS,
    ABUNDANCE_COUNTS,
    ABUNDANCE_DETAILS,
    ABUNDANCE_SUMMARY,
    OPEN_POPULATION,
)

Row = dict[str, Any]
_ENDS = ("", "_lower", "_upper")
_OPTIONAL = ("fish_per_ha", "fish_per_km", "biomass", "kg_per_ha", "kg_per_km")


def result_tables(results: Sequence[PopulationAbundance]) -> dict[str, pd.DataFrame]:
    """Return every table that has rows, by name."""
    builders = {
        ABUNDANCE.name: estimate_rows,
        ABUNDANCE_SUMMARY.name: summary_rows,
        ABUNDANCE_COUNTS.name: count_rows,
        ABUNDANCE_CHECKS.name: check_rows,
        OPEN_POPULATION.name: _turnover_rows,
        ABUNDANCE_DETAILS.name: _detail_rows,
    }
    tables = {}
    for name, build in builders.items():
        rows = [row for result in results for row in build(result)]
        if rows:
            tables[name] = as_frame(rows)
    return tables


def as_frame(rows: list[Row]) -> pd.DataFrame:
    """Return rows as a table whose notes keep their parts, less any density that none has."""
    frame = pd.DataFrame(rows)
    if "note" in frame:
        frame["note"] = pd.Series([row["note"] for row in rows], dtype=object)
    empty = [name for name in _OPTIONAL if name in frame and frame[name].isna().all()]
    return frame.drop(columns=[name + end for name in empty for end in _ENDS])


def estimate_rows(result: PopulationAbundance) -> list[Row]:
    """Return a row for each estimator, the leading one first."""
    rows = []
    for shown in (*result.leading, *result.classes, *result.others):
        numbers = {"estimate": shown.number, "se": shown.se}
        numbers |= {"lower": shown.lower, "upper": shown.upper}
        is_leading = any(shown is one for one in result.leading)
        note = _notes_of(result, shown) if is_leading else shown.note or ""
        if shown.known and shown.estimator == "seber_two_pass" and not is_leading:
            note = Note.remark("first_two_passes", "From the first two passes only.")
        rows.append(
            _key(result, shown.part) | {"estimator": shown.estimator, **numbers, "note": note}
        )
    return rows


def summary_rows(result: PopulationAbundance) -> list[Row]:
    """Return the leading estimate with its density and biomass."""
    captures, rows = result.captures, []
    for shown in result.leading:
        fish, kg = (shown.number, shown.lower, shown.upper), biomass(shown, result.mean_weight)
        row = _key(result, shown.part) | {"estimator": shown.estimator, "in_hand": shown.in_hand}
        for name, values, extent in (
            ("estimate", fish, 1),
            ("fish_per_ha", fish, captures.hectares),
            ("fish_per_km", fish, captures.km),
            ("biomass", kg, 1),
            ("kg_per_ha", kg, captures.hectares),
            ("kg_per_km", kg, captures.km),
        ):
            row |= {name + end: value / extent for end, value in zip(_ENDS, values, strict=True)}
        rows.append(row | {"note": _notes_of(result, shown)})
    return rows


def count_rows(result: PopulationAbundance) -> list[Row]:
    """Return the counts of each occasion."""
    captures = result.captures
    if len(captures.caught) != len(captures.occasions):
        return []
    columns = {name: getattr(captures, name) for name in ABUNDANCE_COUNTS.without("occasion")}
    return [
        _key(result)
        | {"occasion": occasion}
        | {name: values[i] for name, values in columns.items() if values is not None}
        for i, occasion in enumerate(captures.occasions)
    ]


def check_rows(result: PopulationAbundance) -> list[Row]:
    """Return each test of an assumption."""
    return [
        _key(result)
        | {"assumption": check.assumption, "p": check.p}
        | {"result": "contradicted" if check.fails else "not contradicted"}
        for check in result.checks
    ]


def _turnover_rows(result: PopulationAbundance) -> list[Row]:
    if result.turnover is None:
        return []
    records = result.turnover.to_dict("records")
    return [_key(result) | {str(name): value for name, value in row.items()} for row in records]


def _detail_rows(result: PopulationAbundance) -> list[Row]:
    return [
        _key(result, part) | {"estimator": estimate.estimator, "quantity": name, "value": value}
        for part, estimate in result.formulas
        for name, value in {"N": estimate.number, "N_se": estimate.se, **estimate.details}.items()
        if not math.isnan(value)
    ]


def _key(result: PopulationAbundance, part: str = "") -> Row:
    group = " / ".join(filter(None, (*result.captures.group, part)))
    return {"species": result.captures.species, "group": group}


def _notes_of(result: PopulationAbundance, shown: Shown) -> str:
    """A leading estimate carries its cautions, so that they travel with the number."""
    notes = [shown.note] if shown.note else []
    if shown.known:
        notes += [note for note in result.notes if note.severity >= Severity.CAUTION]
    if len(notes) < 2:
        return notes[0] if notes else ""
    values = {f"note{i}": note for i, note in enumerate(notes)}
    return Note.caution("several", " ".join(f"{{{name}}}" for name in values), **values)
