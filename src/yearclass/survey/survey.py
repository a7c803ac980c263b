"""A checked survey, and the populations in it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from yearclass.arrays import Ints
from yearclass.options.reading import ReadOptions
from yearclass.options.roles import ROLES, Parser
from yearclass.survey.cells import (
    Cells,
    combine,
    counted,
    differing,
    first_rows,
    listed,
    natural_key,
)
from yearclass.survey.limits import check_limit
from yearclass.survey.linking.absences import missed_species
from yearclass.survey.linking.groups import Grouping, group_rows, grouping_columns
from yearclass.survey.linking.provenance import Provenance
from yearclass.survey.linking.unknown_counts import uncounted_samples, without_effort
from yearclass.survey.log import ReadLog
from yearclass.survey.population import Population
from yearclass.survey.records import Records

_READ_AS_WRITTEN = tuple(  # so that declaring such a role is all that it needs
    role.name
    for role in ROLES.values()
    if role.parser in (Parser.LABEL, Parser.NUMBER) and not role.of_sample
)
_FISH_COLUMNS = (
    *("length", "weight", "age", "count", "in_catch", "sample", "gear", *_READ_AS_WRITTEN, "sex"),
    *("year", "month", "mature", "row"),
)
_FLAGS = ("is_plus", "is_rate")
_CHOSEN_BY_HAND = re.compile(r"(?i)fixed|subjective|index|permanent|non.?random|hand|^f$")


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """Fish and samples in mm, g and hours, with a record of how they were read.

    Attributes
    ----------
    options : the options that it was read with.
    files : the main files; empty where any of the data came from a DataFrame.
    log : columns used, rows left out, suspect values, notes and warnings.
    """

    options: ReadOptions
    files: tuple[Path, ...]
    log: ReadLog
    _records: Records
    _grouping: Grouping = field(compare=False)

    @cached_property
    def fish(self) -> pd.DataFrame:
        """One row a record: its ``species``, the columns of `Population.fish`, and its labels.

        ``length`` is in mm and ``weight`` in g. ``sample`` is the sample's label here.
        """
        records = self._records
        rows = np.flatnonzero(records.is_fish())
        columns = {"species": records.labels["species"].take(rows).categorical()}
        for name in _FISH_COLUMNS:
            is_text = name in records.labels
            columns[name] = (
                records.labels[name].take(rows).categorical()
                if is_text
                else _numbers(records, name)[rows]
            )
        columns["sample"] = pd.Categorical.from_codes(
            records.sample[rows], pd.Index(records.sample_labels).unique()
        )
        for header in self.grouping_columns:
            if header.casefold() not in columns:
                cells = records.linked(records.shared(header).cells)
                columns[header] = cells.take(rows).categorical()
        frame = pd.DataFrame(columns)
        for name in frame.select_dtypes("category"):
            frame[name] = frame[name].cat.remove_unused_categories()
        return frame

    @cached_property
    def grouping_columns(self) -> tuple[str, ...]:
        """The headers that `by` could sensibly take."""
        return grouping_columns(self._records)

    def grouped_by(self, by: str | Sequence[str] | None) -> "Survey":
        """Return the survey as if it had been read with this `by`, its warnings included."""
        options = self.options if by is None else self.options.replace(by=by)
        if options.by == self.options.by:
            return self
        grouping = group_rows(self._records, options.by)
        others = [text for text in self.log.warnings if text not in self._grouping.warnings]
        log = replace(self.log, warnings=(*grouping.warnings, *others))
        return replace(self, options=options, log=log, _grouping=grouping)

    def populations(self, by: str | Sequence[str] | None = None) -> list[Population]:
        """Return each species within each combination of the `by` columns, in natural order."""
        survey = self.grouped_by(by)
        return _populations(self._records, survey._grouping, survey.options)

    def absences(self, by: str | Sequence[str] | None = None) -> list[Population]:
        """Return, with no fish, each species in each group that was fished and gave none of it.

        A species is missed only where it could be expected: in a water where it was caught at
        another time or place, or in any water if it is in half of them or was asked for by name.
        """
        survey = self.grouped_by(by)
        return _absences(self._records, survey._grouping, is_asked_for=bool(self.options.species))

    def __repr__(self) -> str:
        totals = self.log.species.groupby("name")["fish"].sum().sort_values(ascending=False)
        totals = totals[totals > 0]
        samples = len(self._records.sample_labels)
        lines = [
            f"Survey of {totals.sum():,} fish"
            + (f" in {counted(samples, 'sample')}" if samples else "")
            + f", from {listed(dict.fromkeys(self.log.rows['file']))}",
            f"  species: {listed(f'{name} ({fish:,})' for name, fish in totals.items())}",
            f"  {counted(self.log.rows_left_out, 'row')} left out, "
            f"{counted(len(self.log.suspects), 'suspect value')} (see .log)",
        ]
        if self.grouping_columns:
            lines.append(f"  can be grouped by: {listed(self.grouping_columns, 10)}")
        return "\n".join(lines + [f"  warning: {text}" for text in self.log.warnings])


def passed_over(survey: Survey, populations: Sequence[Population]) -> list[Population]:
    """Return, with no fish, what the file names beside `populations`: absent or filtered out.

    One file of settings or tags serves a district, so its rows for these are no mistake.
    """
    names = [(absence.species, absence.group) for absence in survey.absences()]
    names += Provenance(survey._records, survey.options).filtered_out()
    present = {(population.species, population.group) for population in populations}
    empty = pd.DataFrame()
    return [Population(*name, empty, empty) for name in dict.fromkeys(names) if name not in present]


def _numbers(records: Records, name: str) -> np.ndarray:
    if name == "in_catch":
        return records.is_for("catch")
    if name in _FLAGS:
        return records.value(name) > 0
    if name == "row":
        return np.concatenate([part.table.rows for part in records.parts])
    return records.sample if name == "sample" else records.value(name)


def _sample_tables(records: Records, grouping: Grouping) -> tuple[pd.DataFrame, Ints, Ints]:
    """Return every set of samples end to end, where each set starts, and each row's position."""
    order = np.argsort(grouping.sample_groups, kind="stable")
    rows, sets = grouping.sample_rows[order], grouping.sample_groups[order]
    samples = combine([sets, records.sample[rows]], len(rows))
    first = first_rows(samples)
    starts = np.searchsorted(
        sets[first], np.arange(max(sets.max(initial=0), grouping.samples_of.max(initial=0)) + 2)
    )
    effort = records.value("effort")[rows]
    with_effort = rows[first]
    with_effort[samples[effort > 0]] = rows[effort > 0]
    site_type = records.labels["site_type"]
    table = pd.DataFrame(
        {
            "label": np.array(records.sample_labels, object)[records.sample[rows[first]]],
            "gear": records.labels["gear"].take(rows[first]).array(),
            "effort_unit": records.labels["effort_unit"].take(with_effort).array(),
            "effort": np.where(
                differing(samples, effort), np.nan, records.value("effort")[with_effort]
            ),
            "year": records.value("year")[rows[first]],
            "month": _of_each_sample(records.value("month")[rows], samples, np.nan),
            "stratum": _label_of_each_sample(records.labels["stratum"].take(rows), samples),
            "is_fixed": np.bincount(samples, site_type.each(_CHOSEN_BY_HAND.search)[rows]) > 0,
        }
    )
    # A sample with no effort takes its gear's unit, so that it is not a kind of its own.
    units = table["effort_unit"].where(table["effort_unit"] != "")
    table["effort_unit"] = units.fillna(units.groupby(table["gear"]).transform("first")).fillna("")
    position = np.full(len(records), -1)
    position[rows] = samples - np.searchsorted(sets[first], sets)
    return table, starts, position


def _of_each_sample(values: np.ndarray, samples: Ints, blank: float) -> np.ndarray:
    """Return the first value of each sample that is above 0, as months and labels' codes are."""
    rows = np.flatnonzero(values > 0)[::-1]
    known = np.full(samples.max(initial=-1) + 1, blank, values.dtype)
    known[samples[rows]] = values[rows]
    return known


def _label_of_each_sample(cells: Cells, samples: Ints) -> np.ndarray:
    return np.array(cells.texts, object)[_of_each_sample(cells.codes, samples, 0)]


def _populations(records: Records, grouping: Grouping, options: ReadOptions) -> list[Population]:
    provenance = Provenance(records, options)
    samples, starts, position = _sample_tables(records, grouping)
    species = records.labels["species"].unified()
    keys = combine([species.codes[grouping.rows], grouping.groups], len(grouping.rows))
    check_limit("The survey", "populations", keys.max(initial=0))
    order = np.argsort(keys, kind="stable")
    columns = _fish_columns(records, position)
    units = records.labels["length_unit"].unified()
    uncounted = uncounted_samples(records)
    populations = []
    for members in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        rows, group = grouping.rows[members], grouping.groups[members[0]]
        fish = {name: values[rows] for name, values in columns.items()}
        if not fish["count"].any():
            continue
        first, last = starts[grouping.samples_of[group] :][:2]
        is_measured = fish["length"] > 0
        is_caught = is_measured & fish["in_catch"]
        unit_codes = units.codes[rows[is_caught if is_caught.any() else is_measured]]
        readings = {name: ages[rows] for name, ages in records.readings.items()}
        radii = None if records.radii is None else records.radii[rows]
        has_radii = radii is not None and not np.isnan(radii).all()
        populations.append(
            Population(
                species=species[rows[0]],
                group=grouping.labels[group],
                fish=pd.DataFrame(fish, copy=False),
                samples=without_effort(samples.iloc[first:last], uncounted.get(species[rows[0]])),
                readings=pd.DataFrame({k: v for k, v in readings.items() if (v >= 0).any()}),
                radii=radii if has_radii else None,
                edge=records.values["edge"][rows] if has_radii else None,
                length_unit=units.texts[np.bincount(unit_codes, minlength=1).argmax()] or "mm",
                waters=provenance.waters(rows),
                is_aged_part=provenance.are_aged_part(rows),
            )
        )
    return sorted(populations, key=_natural_order)


def _absences(records: Records, grouping: Grouping, is_asked_for: bool) -> list[Population]:
    missed = missed_species(records, grouping, is_asked_for)
    if not missed:
        return []
    check_limit("The survey", "populations", len(missed))
    samples, starts, position = _sample_tables(records, grouping)
    no_fish = pd.DataFrame(
        {name: values[:0] for name, values in _fish_columns(records, position).items()}
    )
    uncounted = uncounted_samples(records)
    absences = [
        Population(
            species,
            grouping.set_labels[i],
            no_fish,
            without_effort(samples.iloc[starts[i] : starts[i + 1]], uncounted.get(species)),
        )
        for species, i in missed
    ]
    return sorted(absences, key=_natural_order)


def _natural_order(population: Population) -> list[tuple[Any, ...]]:
    return [natural_key(text) for text in (population.species, *population.group)]


def _fish_columns(records: Records, position: Ints) -> dict[str, Any]:
    columns: dict[str, Any] = {
        name: records.labels[name].array() if name in records.labels else _numbers(records, name)
        for name in (*_FISH_COLUMNS, *_FLAGS)
    }
    columns["sample"] = position
    return columns
