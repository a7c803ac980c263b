"""Reading a side file as the survey was read, and matching its names to the survey's."""

import difflib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from yearclass.arrays import Bools
from yearclass.biology.species import canonical_name, known_species, near_matches, split_variant
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import Options
from yearclass.options.reading import ReadOptions
from yearclass.survey.side_table import SideTable, read_side_table

_MOST_NAMES_LISTED = 8
# A letter or two wrong in a species' name scores about 0.9; Blue against Black Catfish, 0.8.
_ALIKE_AS_A_TYPO = 0.87


def open_side_file(path: Path, options: Options, sheet: str | None = None) -> SideTable:
    """Return a side file's table, read as the survey is, where the run has a survey."""
    return read_side_table(
        path, sheet, reading=options if isinstance(options, ReadOptions) else None
    )


def refuse_rows(table: SideTable, is_bad: Bools, header: str, problem: str) -> None:
    """Raise InputError for the first bad row."""
    if is_bad.any():
        row = table.rows[np.argmax(is_bad)]
        place = f"{table.name}, row {row}, column '{header}'"
        raise InputError(Note.problem("side_file_cell", "{place} {why}.", place=place, why=problem))


def plain_species_key(species: str) -> str:
    """Return what two spellings of a species have in common, whatever the variant."""
    name = split_variant(species)[0]
    return (canonical_name(name) or name.strip()).casefold()


def suggestion(typed: str, choices: Iterable[str]) -> str:
    """Return a sentence that offers the nearest choice, or else lists the choices."""
    by_key = {choice.casefold(): choice for choice in choices}
    near = difflib.get_close_matches(typed.casefold(), by_key, n=1)
    near = near or [key for key in by_key if typed.casefold() in key][:1]
    if near:
        return f"Did you mean '{by_key[near[0]]}'?"
    return f"Choose from: {some(list(by_key.values()))}." if by_key else ""


def species_suggestion(typed: str, surveyed: Iterable[str]) -> str:
    """Return a sentence that offers the surveyed species that a name may mean."""
    surveyed = list(surveyed)
    meant = [name for name in near_matches(typed) if name in surveyed]
    return f"Did you mean '{meant[0]}'?" if meant else suggestion(typed, surveyed)


def some(names: list[str]) -> str:
    """Return the first few names, for a message."""
    more = len(names) - _MOST_NAMES_LISTED
    return ", ".join(names[:_MOST_NAMES_LISTED]) + (f" and {more:,} more" if more > 0 else "")


def is_kind_of(species: str, name: str) -> bool:
    """Return whether a name is the last part of a species' name, as Bass is of Rock Bass."""
    return plain_species_key(species).endswith(" " + name.strip().casefold())


def refuse_vague_species(name: str, place: str, surveyed: Iterable[str] = ()) -> None:
    """Raise InputError for a name, such as Bass, that fits several species."""
    surveyed = list(surveyed)
    if canonical_name(name) or plain_species_key(name) in map(plain_species_key, surveyed):
        return
    fitting = [one for one in dict.fromkeys([*surveyed, *known_species()]) if is_kind_of(one, name)]
    if len(fitting) > 1:
        raise InputError(
            Note.problem(
                "side_file_species_vague",
                "{place}: '{name}' fits several species: {fitting}. Which is meant? "
                "Write its full name there.",
                place=place,
                name=name,
                fitting=some(fitting),
            )
        )


def refuse_unmatched_species(file: str, named: Iterable[str], surveyed: Iterable[str]) -> None:
    """Raise InputError where a file serves none of the surveyed species, or misspells one.

    Rows for other known species are let be: one file may serve a whole state.
    """
    named, surveyed = list(named), list(surveyed)
    named_keys = set(map(plain_species_key, named))
    unserved = [one for one in surveyed if plain_species_key(one) not in named_keys]
    if not unserved:
        return
    keys = [plain_species_key(one) for one in unserved]
    surveyed_keys = set(map(plain_species_key, surveyed))
    for name in named:
        if plain_species_key(name) in surveyed_keys or canonical_name(split_variant(name)[0]):
            continue
        if any(is_kind_of(one, name) for one in unserved):
            refuse_vague_species(name, file, surveyed)
        if difflib.get_close_matches(plain_species_key(name), keys, cutoff=_ALIKE_AS_A_TYPO):
            hint = species_suggestion(name, unserved)
            raise InputError(f"{file} names '{name}', which is not in the survey. {hint}")
    if len(unserved) == len(surveyed):
        raise InputError(
            f"{file} matches no species in the survey: it has {some(named)}. "
            + species_suggestion(named[0], surveyed)
        )


def error_at(place: str, error: InputError) -> InputError:
    """Return an error with the file and row that caused it put first."""
    return InputError(Note.problem("side_file_row", "{place}: {why}", place=place, why=error.note))
