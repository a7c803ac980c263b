"""Harvest per angler trip, for bag limits."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from yearclass.assessment.side_files.matching import (
    is_kind_of,
    open_side_file,
    refuse_unmatched_species,
    refuse_vague_species,
)
from yearclass.biology.species import canonical_name, split_variant
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.regulations import RegulationOptions

_MOST_FISH_A_TRIP = 5000  # past even a night of dipping smelt
_MOST_TRIPS = 1e9
# Anglers and creel clerks count the two crappies as one, and by bass they mean a black bass.
_CRAPPIE, _BASS = "Crappie", "Bass"
_BLACK_BASSES = ("Largemouth Bass", "Smallmouth Bass", "Spotted Bass", "Alabama Bass")


@dataclass(frozen=True)
class Trips:
    """A creel file.

    Attributes
    ----------
    name : the file's name.
    by_species : trips on which 0, 1, 2, ... fish were kept; under "" if no species is named.
    left_out : rows with no harvest or no species recorded.
    """

    name: str
    by_species: dict[str, tuple[float, ...]]
    left_out: int = 0

    def label_for(self, species: str) -> str | None:
        """Return the key of a species' trips. A group, such as Crappie, serves its members."""
        labels = list(self.by_species)
        if labels == [""] or (not species and len(labels) == 1):
            return labels[0]
        if not species:
            raise InputError(
                Note.problem(
                    "trips_of_several_species",
                    "{file} has trips for several species. Name one with {--species}.",
                    file=self.name,
                )
            )
        name = _species_name(species)
        if name in labels:
            return name
        for label in labels:
            if is_kind_of(name, label):
                if label != _CRAPPIE and not (label == _BASS and name in _BLACK_BASSES):
                    refuse_vague_species(label, self.name, [name])
                return label
        return None

    def check_against(self, surveyed: Sequence[str]) -> None:
        """Raise InputError where the file serves none of these species, or does not say which."""
        labels = {name: self.label_for(name) for name in map(_species_name, surveyed)}
        if list(labels.values()).count(_BASS) > 1:
            refuse_vague_species(_BASS, self.name, labels)
        served = [name for name, label in labels.items() if label is not None]
        unused = [label for label in self.by_species if label not in labels.values()]
        refuse_unmatched_species(self.name, [*served, *unused], labels)


def read_trips(options: RegulationOptions) -> Trips | None:
    """Read the file named by ``--trips``, if there is one."""
    if options.trips is None:
        return None
    table = open_side_file(options.trips, options)
    header = table.find("harvest", "harvested", "kept", "fish kept", "number harvested", "creel")
    if header is None:
        raise InputError(
            f"{table.name} needs a column named harvest: the fish kept on each angler trip."
        )
    harvest = np.asarray(table.numbers(header), dtype=float)
    species_header = table.find("species", "species code", "spp")
    trips_header = table.find("trips", "number of trips", "frequency")
    trips = np.ones(len(harvest))
    if trips_header is not None:
        trips = np.asarray(table.numbers(trips_header), dtype=float)
    for column, values, most in (
        (header, harvest, _MOST_FISH_A_TRIP),
        (trips_header, trips, _MOST_TRIPS),
    ):
        wrong = np.flatnonzero((values < 0) | (values > most) | (np.floor(values) < values))
        if len(wrong):
            raise InputError(
                f"{table.name}, row {table.rows[wrong[0]]}, column {column}: "
                f"{values[wrong[0]]:g} is not a whole number from 0 to {most:,.0f}. "
                "Give one row for each angler trip, not a party's mean."
            )
    labels = np.full(len(harvest), "")
    known = ~np.isnan(harvest + trips)
    if species_header is not None:
        typed, position = np.unique(list(table.text(species_header)), return_inverse=True)
        labels = np.array([_species_name(text) for text in typed], dtype=str)[position]
        known &= labels != ""
    by_species = {}
    for label in np.unique(labels[known]):
        rows = known & (labels == label)
        by_species[str(label)] = tuple(np.bincount(harvest[rows].astype(int), trips[rows]).tolist())
    if not by_species:
        raise InputError(f"{table.name} has no trips with a number in column {header}.")
    return Trips(table.name, by_species, int((~known).sum()))


def _species_name(text: str) -> str:
    name = split_variant(text)[0].strip()
    return canonical_name(name) or name.title()
