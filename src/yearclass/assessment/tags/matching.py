"""Which tagged fish belong to which population."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from yearclass.arrays import Bools
from yearclass.assessment.side_files.matching import (
    plain_species_key,
    some,
    species_suggestion,
    suggestion,
)
from yearclass.biology.species import canonical_name
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.tags import TagReading
from yearclass.survey.cells import label_key
from yearclass.survey.population import Population
from yearclass.survey.tags.columns import FEWEST_ALIKE
from yearclass.survey.tags.read import read_tags
from yearclass.survey.tags.records import WATER, TagRecords, rows_note

_SPECIES = "species"


def open_tags(options: TagReading, frames: Mapping[str, pd.DataFrame]) -> TagRecords | None:
    """Return the records of the tag files, if any. `frames` stand in for files, by option."""
    if options.tags is None:
        return None
    tags, returns = frames.get("tags", options.tags), frames.get("returns", options.returns)
    return read_tags(tags, returns, options)


def quotable(labels: pd.Series) -> list[str]:
    """Return the labels that are safe to put in a message, the commonest first."""
    counts = labels[labels != ""].value_counts()
    return list(counts.index[counts >= FEWEST_ALIKE])


@dataclass
class TagFile:
    """The tags of a whole run.

    Attributes
    ----------
    strays : notes on the fish of no surveyed population, which `check_against` finds.
    is_one_water : whether it found the file's one water to be the survey's under another name.
    """

    records: TagRecords
    strays: list[Note] = field(default_factory=list)
    is_one_water: bool = False

    @cached_property
    def _labels(self) -> pd.DataFrame:
        """Each fish's species and groups, so far as the file has them."""
        labels = self.records.groups
        species = self.records.fish["species"]
        return labels.assign(**{_SPECIES: species}) if (species != "").any() else labels

    @cached_property
    def _keys(self) -> dict[str, np.ndarray]:
        return {
            column: labels.map({text: _key(column, text) for text in labels.unique()}).to_numpy()
            for column, labels in self._labels.items()
        }

    def _names(self, population: Population) -> dict[str, str]:
        groups = dict(zip(self.records.by, population.group, strict=False))
        return {_SPECIES: population.species} | groups

    @cached_property
    def _waters(self) -> list[str]:
        """The waters that the file names, where the survey is not grouped by them."""
        if WATER in self.records.by or WATER not in self._labels:
            return []
        return [name for name in self._labels[WATER].unique() if label_key(name)]

    def _fish_of(self, population: Population) -> Bools:
        fits = self._fitting(self._names(population))
        if not self._waters or self.is_one_water:
            return fits
        own = list(map(label_key, population.waters))
        # A file of one water may name it on only some rows.
        is_implied = len(self._waters) == 1 and label_key(self._waters[0]) in own
        return fits if is_implied else fits & np.isin(self._keys[WATER], own)

    def _fitting(self, names: Mapping[str, str]) -> Bools:
        fits = np.ones(len(self._labels), bool)
        for column in names.keys() & self._keys.keys():
            fits &= self._keys[column] == _key(column, names[column])
        return fits

    def of_population(self, population: Population) -> TagRecords:
        """Return the records of a population's fish, which may be none."""
        return self.records.of(self._fish_of(population))

    def of_species(self, species: str) -> TagRecords:
        """Return the records of a species in every water."""
        return self.records.of(self._fitting({_SPECIES: species}))

    def check_against(
        self, populations: Sequence[Population], passed_over: Sequence[Population] = ()
    ) -> None:
        """Raise InputError where the fish fit no population, or could be those of several.

        The fish of those `passed_over` are left out too, but are no cause for a caution.
        """
        self.strays = self._settle_waters(populations)
        names = [self._names(population) for population in populations]
        owner = np.full(len(self._labels), -1)
        for position, own in enumerate(names):
            fits = self._fish_of(populations[position])
            if (owner[fits] >= 0).any():
                self._refuse_two_owners(names[owner[fits].max()], own)
            owner[fits] = position
        if (owner < 0).all():
            raise InputError(
                Note.problem(
                    "tags_match_nothing",
                    "{file} matches no population of the survey. {why}",
                    file=self.records.fish_file,
                    why=self._mismatch(self._labels, names),
                )
            )
        is_elsewhere = np.zeros(len(owner), bool)
        if self._waters and not self.is_one_water:
            surveyed = list({label_key(name) for p in populations for name in p.waters})
            is_elsewhere = (owner < 0) & ~np.isin(self._keys[WATER], surveyed)
            self.strays += self._elsewhere_notes(self._labels[is_elsewhere], populations)
        is_stray = (owner < 0) & ~is_elsewhere
        is_passed = np.zeros(len(owner), bool)
        for population in passed_over if is_stray.any() else ():
            is_passed |= is_stray & self._fitting(self._names(population))
        if is_passed.any():
            what, rows = "Fish of groups that are not assessed", self._labels.index[is_passed]
            self.strays.append(rows_note(what, self.records.fish_file, list(rows)))
        self.strays += self._stray_notes(self._labels[is_stray & ~is_passed], names)

    def _settle_waters(self, populations: Sequence[Population]) -> list[Note]:
        """Where the file and the survey share no water's name, only one water can be matched."""
        surveyed = list(dict.fromkeys(name for p in populations for name in p.waters))
        self.is_one_water = False
        if not self._waters or set(map(label_key, self._waters)) & set(map(label_key, surveyed)):
            return []
        file, named = self.records.fish_file, quotable(self._labels[WATER])
        if len(named) > 1:
            raise InputError(
                Note.problem(
                    "tags_of_several_waters",
                    "{file} has fish from {waters}, and the survey names none of them. Give the "
                    "survey a column with its water's name, or keep only that water's tags.",
                    file=file,
                    waters=some(named),
                )
            )
        self.is_one_water = True
        if not (surveyed and named):
            return []
        template = "The tags are from '{tagged}', which was taken to be the survey's {surveyed}."
        return [
            Note.caution("tags_water_differs", template, tagged=named[0], surveyed=some(surveyed))
        ]

    def _elsewhere_notes(self, fish: pd.DataFrame, populations: Sequence[Population]) -> list[Note]:
        if fish.empty:
            return []
        left_out = rows_note(
            "Tagged fish of other waters", self.records.fish_file, list(fish.index)
        )
        template = "{rows} Those of {waters} were used."
        used = [name for p in populations for name in p.waters]
        tagged = set(map(label_key, self._waters))
        waters = some([name for name in dict.fromkeys(used) if label_key(name) in tagged])
        return [Note.caution("tags_of_other_waters", template, rows=left_out, waters=waters)]

    def _refuse_two_owners(self, one: Mapping[str, str], other: Mapping[str, str]) -> None:
        column = next(name for name in one if one[name] != other[name])
        remedy = (
            "or choose one with {--species}" if column == _SPECIES else "or leave it out of {--by}"
        )
        raise InputError(
            Note.problem(
                "tags_match_several",
                "{file} does not say whether its fish are of '{one}' or '{other}'. "
                "Give it a column '{column}', " + remedy + ".",
                file=self.records.fish_file,
                one=one[column],
                other=other[column],
                column=column,
            )
        )

    def _mismatch(self, labels: pd.DataFrame, names: Sequence[Mapping[str, str]]) -> str:
        """Say which label the survey lacks, and what it may mean."""
        for column in reversed([name for name in labels if name in names[0]]):
            present = list(dict.fromkeys(own[column] for own in names if column in own))
            keys = {_key(column, name) for name in present}
            for text in quotable(labels[column]):
                if _key(column, text) not in keys:
                    suggest = species_suggestion if column == _SPECIES else suggestion
                    return f"The survey has no {column} '{text}'. {suggest(text, present)}"
        return f"Check its {' and '.join(reversed(list(labels)))} against the survey's."

    def _stray_notes(self, strays: pd.DataFrame, names: Sequence[Mapping[str, str]]) -> list[Note]:
        file, notes = self.records.fish_file, []
        if _SPECIES in strays:
            surveyed = {plain_species_key(own[_SPECIES]) for own in names}
            others = [
                name
                for name in strays[_SPECIES].unique()
                if canonical_name(name) and plain_species_key(name) not in surveyed
            ]
            is_other = strays[_SPECIES].isin(others)
            if is_other.any():
                notes.append(rows_note("Fish of other species", file, list(strays.index[is_other])))
            strays = strays[~is_other]
        if len(strays):
            notes.append(
                Note.caution(
                    "tags_of_no_population",
                    "{rows} {why}",
                    rows=rows_note(
                        "Tagged fish that match no population", file, list(strays.index)
                    ),
                    why=self._mismatch(strays, names),
                )
            )
        return notes


def _key(column: str, text: str) -> str:
    return plain_species_key(text) if column == _SPECIES else label_key(text)
