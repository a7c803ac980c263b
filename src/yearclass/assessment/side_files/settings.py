"""Each population's own options: the run's, with its rows of the settings laid over them."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from typing import Any, Generic, TypeVar

from yearclass.assessment.side_files.matching import (
    error_at,
    plain_species_key,
    refuse_vague_species,
    species_suggestion,
    suggestion,
)
from yearclass.assessment.side_files.settings_rows import SettingsRow, settings_rows
from yearclass.biology.species import canonical_name, split_variant
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions, SimulateOptions
from yearclass.survey.cells import label_key
from yearclass.survey.population import Population

AnyOptions = TypeVar("AnyOptions", AssessOptions, SimulateOptions)
_SPECIES, _GROUP, _NAME = "species", "group", "name"
_USUAL_COLUMNS = (
    "current",
    "previous",
    "since",
    "regulations",
    "max age",
    "catch curve ages",
    "growth",
    "exploitation",
    "exploitation se",
    "variant",
)


@dataclass(frozen=True)
class OwnOptions(Generic[AnyOptions]):
    """All the options of one population.

    Attributes
    ----------
    names : the names of those that its rows gave.
    place : those rows, for a message.
    """

    options: AnyOptions
    names: tuple[str, ...] = ()
    place: str = ""

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Name the rows in any InputError that is raised."""
        try:
            yield
        except InputError as error:
            raise error_at(self.place, error) from None


def population_options(
    options: AssessOptions, populations: Sequence[Population]
) -> dict[tuple[str, tuple[str, ...]], OwnOptions[AssessOptions]]:
    """Return the options of each population that has settings, by its species and group.

    A row serves every population that its filled cells fit. Where two rows differ, one that
    names more (a species at a lake, against the species) wins; otherwise they are refused.
    """
    if not options.has_settings:
        return {}
    picking: dict[str, Sequence[str]] = {_SPECIES: ("species name", "common name", "spp")}
    picking |= {_GROUP: ()} | dict.fromkeys(options.by, ())
    names = [_names(population, options.by) for population in populations]
    positions: dict[tuple[str, str], set[int]] = defaultdict(set)
    for position, own_names in enumerate(names):
        for column, text in own_names.items():
            positions[column, _key(column, text)].add(position)
        positions[_SPECIES, plain_species_key(own_names[_SPECIES])].add(position)

    rows_of: dict[int, list[SettingsRow]] = defaultdict(list)
    for row in settings_rows(options, picking):
        fitting = set(range(len(populations)))
        for column, text in row.picks.items():
            fitting &= positions[column, _key(column, text)]
        if not row.picks and len(populations) > 1:
            raise InputError(
                f"{row.place} does not say which population it is for. "
                f"Fill in its {' or '.join([_SPECIES, *options.by])}."
            )
        if not fitting and not _is_species_left_out(row, options):
            _refuse_unmatched(row, names)
        for position in fitting:
            rows_of[position].append(row)

    found = {}
    for position, rows in sorted(rows_of.items()):
        population = populations[position]
        _refuse_disagreement(options, rows, population.name)
        own = _laid_over(AssessOptions, options, rows)
        if own.names:
            found[population.species, population.group] = own
    return found


def parameter_sets(options: SimulateOptions) -> dict[str, OwnOptions[SimulateOptions]]:
    """Return the options of each typed set of parameters, by its name."""
    rows = settings_rows(options, {_NAME: (_GROUP, "population", "water", "lake", "river")})
    if not rows:
        raise InputError("The settings have no rows. Give a row for each set of parameters.")
    sets: dict[str, OwnOptions[SimulateOptions]] = {}
    places: dict[str, str] = {}
    for row in rows:
        name = row.picks.get(_NAME)
        if not name:
            raise InputError(f"{row.place} needs a name, in a column headed name.")
        if places.setdefault(label_key(name), row.place) != row.place:
            raise InputError(
                f"{places[label_key(name)]} and {row.place} are both named '{name}'. "
                "Give each set of parameters a name of its own."
            )
        sets[name] = _laid_over(SimulateOptions, options, [row])
    return sets


def write_settings_file(path: Path, populations: Sequence[Population], by: Sequence[str]) -> None:
    """Write a settings file to be filled in: a row a population, and the usual columns."""
    blanks = [""] * len(_USUAL_COLUMNS)
    try:
        with path.open("x", encoding="utf-8-sig", newline="") as file:
            writer = csv.writer(file)
            writer.writerow([*map(_as_text, [_SPECIES, *by]), *_USUAL_COLUMNS])
            writer.writerows([*map(_as_text, [p.species, *p.group]), *blanks] for p in populations)
    except FileExistsError:
        raise InputError(
            f"{path} is already there, and is left as it is. Choose another name."
        ) from None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Check its folder.") from None


def _as_text(label: str) -> str:
    """Keep a spreadsheet from running a name as a formula."""
    return "'" + label if label.lstrip().startswith(("=", "+", "-", "@")) else label


def _names(population: Population, by: Sequence[str]) -> dict[str, str]:
    names = {_SPECIES: population.species, _GROUP: population.group_label}
    return names | dict(zip(by, population.group, strict=False))


def _key(column: str, text: str) -> str:
    text = text.removeprefix("'")
    if column != _SPECIES:
        return label_key(text)
    return f"{plain_species_key(text)} {split_variant(text)[1].casefold()}".strip()


def _is_species_left_out(row: SettingsRow, options: AssessOptions) -> bool:
    """One file serves a district, also in a run on only some of its species."""
    named = split_variant(row.picks.get(_SPECIES, ""))[0]
    chosen = set(map(plain_species_key, options.species))
    return bool(chosen and canonical_name(named) and plain_species_key(named) not in chosen)


def _refuse_unmatched(row: SettingsRow, names: Sequence[Mapping[str, str]]) -> None:
    for column, text in row.picks.items():
        present = list(dict.fromkeys(own[column] for own in names if own.get(column)))
        if _key(column, text) in {_key(column, name) for name in present}:
            continue
        if column == _SPECIES:
            refuse_vague_species(text, row.place, present)
        suggest = species_suggestion if column == _SPECIES else suggestion
        template = "{place} matches no population: the survey has no {column} '{text}'. {hint}"
        raise InputError(
            Note.problem(
                "settings_no_population",
                template if present else template + "Give {--by} too.",
                place=row.place,
                column=column,
                text=text,
                hint=suggest(text, present),
            )
        )
    raise InputError(
        f"{row.place} matches no population: the survey has none that is "
        f"{', '.join(row.picks.values())}. Mend the row or remove it."
    )


def _refuse_disagreement(options: AssessOptions, rows: Sequence[SettingsRow], name: str) -> None:
    for first, second in combinations(rows, 2):
        ours, theirs = _named_columns(first, options), _named_columns(second, options)
        if ours < theirs or theirs < ours:
            continue
        for option in first.values.keys() & second.values.keys():
            one, other = first.values[option], second.values[option]
            if _spelling(one) != _spelling(other):
                raise InputError(
                    f"{first.place} and {second.place} disagree on {option} for {name}: "
                    f"{one} and {other}. Keep one."
                )


def _spelling(value: Any) -> str:
    items = value if isinstance(value, list) else [value]
    return label_key(",".join(map(str, items))).replace(" ", "")


def _named_columns(row: SettingsRow, options: AssessOptions | SimulateOptions) -> set[str]:
    by = getattr(options, "by", ())
    if _GROUP in row.picks and _GROUP not in by:
        return set(row.picks) - {_GROUP} | set(by)
    return set(row.picks)


def _laid_over(
    kind: type[AnyOptions], options: AnyOptions, rows: Sequence[SettingsRow]
) -> OwnOptions[AnyOptions]:
    own: dict[str, Any] = {}
    for row in sorted(rows, key=lambda row: len(_named_columns(row, options))):
        own |= row.values
    shared = options.model_dump(exclude_unset=True, exclude={"settings", "population"})
    place = " and ".join(row.place for row in rows if row.values) or rows[0].place
    try:
        return OwnOptions(kind.parse(shared | own), tuple(own), place)
    except InputError as error:
        raise error_at(place, error) from None
