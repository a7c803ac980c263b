"""What a call was given: a survey in any form, its options, and the study that repeats it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

import pandas as pd

from yearclass.assessment.side_files.standards import species_key
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import as_list
from yearclass.options.reading import ReadOptions
from yearclass.options.study import Study, is_study, load_study
from yearclass.survey.files.sources import Source
from yearclass.survey.population import Population
from yearclass.survey.read import read_survey
from yearclass.survey.survey import Survey

AnySurvey = Survey | Source | Sequence[Source]
WithReading = TypeVar("WithReading", bound=ReadOptions)
_MOST_GROUPS_LISTED = 20


@dataclass(frozen=True)
class Inputs(Generic[WithReading]):
    """Checked options, with the survey not yet read.

    Attributes
    ----------
    study : None where part of the data is in no file, so that none could repeat the run.
    frames : the tables that were given as DataFrames, by option.
    """

    options: WithReading
    study: Study | None
    sources: Sequence[Any]
    frames: Mapping[str, pd.DataFrame]

    def survey(self) -> Survey:
        """Read the survey, grouped as the options say."""
        if self.sources and isinstance(self.sources[0], Survey):
            return self.sources[0].grouped_by(self.options.by)
        frames = {name: f for name, f in self.frames.items() if name in ReadOptions.model_fields}
        return read_as_set(self.sources, self.options, **frames)


def take_inputs(
    command: str,
    kind: type[WithReading],
    survey: AnySurvey | None,
    given: Mapping[str, Any],
    *,
    tables: Sequence[str] = (),
    after_reading: Sequence[str] = (),
) -> Inputs[WithReading]:
    """Check a call's options against those of its study.toml or of its survey.

    Parameters
    ----------
    tables : further options that may be DataFrames.
    after_reading : further reading options that still mean something once the survey is read.
    """
    given = kind.without_unset(given)
    named = (name for name in (*ReadOptions.file_options(), *tables) if name in given)
    frames = {name: given[name] for name in named if isinstance(given[name], pd.DataFrame)}
    given |= dict.fromkeys(frames, Path("DataFrame"))  # stands in while the options are checked
    if isinstance(survey, Survey):
        late = sorted(
            set(given) & set(ReadOptions.model_fields) - {"by", "species", *after_reading}
        )
        if late:
            raise InputError(f"This survey is already read: give {late[0]} to read_survey.")
        options = kind.parse(survey.options.model_dump(exclude_unset=True) | given)
        is_repeatable = survey.files and not frames
        study = Study(command, options, survey.files) if is_repeatable else None
        return Inputs(options, study, [survey], frames)
    sources = [survey] if isinstance(survey, pd.DataFrame) else as_list(survey)
    paths = [Path(source) for source in sources if isinstance(source, str | Path)]
    stored, options = load_study(command, kind, paths, given)
    study = stored if not frames and len(paths) == len(sources) else None
    is_all_files = len(paths) == len(sources) or any(map(is_study, paths))
    return Inputs(options, study, stored.files if is_all_files else sources, frames)


def read_as_set(files: Sequence[Source], options: ReadOptions, **frames: pd.DataFrame) -> Survey:
    """Read the data files of a study, with those of its options that concern reading."""
    if not len(files):
        raise InputError('The study names no data file. Add a line like: files = ["survey.csv"]')
    reading = options.model_dump(include=set(ReadOptions.model_fields), exclude_unset=True)
    return read_survey(list(files), **(reading | frames))


def chosen_populations(
    survey: Survey, species: Sequence[str], only: Sequence[str]
) -> list[Population]:
    """Return the populations of the groups in `only`, and of species chosen after reading."""
    populations = survey.populations()
    if species and species != survey.options.species:
        present = {species_key(population.species) for population in populations}
        missing = [name for name in species if species_key(name) not in present]
        if missing:
            raise InputError(
                f"This survey has no {missing[0]}. To name its fish, give species to read_survey."
            )
        keys = set(map(species_key, species))
        populations = [p for p in populations if species_key(p.species) in keys]

    wanted = {name.strip().casefold(): name for name in only}
    unknown = wanted.keys() - set().union(*map(_group_names, populations))
    if unknown and len(unknown) < len(wanted):  # beside a group with fish, one with none will do
        unknown -= set().union(*map(_group_names, survey.absences()))
    if unknown:
        groups = list(dict.fromkeys(p.group_label for p in populations if p.group))
        raise InputError(
            Note.problem(
                "unknown_group",
                "{--only}: there is no group '{name}'. "
                + ("The groups include: {groups}." if groups else "Give {--by} too."),
                name=wanted[min(unknown)],
                groups=", ".join(groups[:_MOST_GROUPS_LISTED]),
            )
        )
    return [p for p in populations if not wanted or _group_names(p) & wanted.keys()]


def chosen_absences(
    survey: Survey, populations: Sequence[Population], only: Sequence[str]
) -> list[Population]:
    """Return the groups, of those in `only`, that caught none of these populations' species."""
    species = {population.species for population in populations}
    wanted = {name.strip().casefold() for name in only}
    absences = [absence for absence in survey.absences() if absence.species in species]
    return [absence for absence in absences if not wanted or _group_names(absence) & wanted]


def _group_names(population: Population) -> set[str]:
    return {text.casefold() for text in (*population.group, population.group_label) if text}
