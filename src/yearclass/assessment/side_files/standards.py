"""The user's own length categories and standard weights, in place of the published ones."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from yearclass.assessment.side_files.matching import (
    error_at,
    open_side_file,
    refuse_unmatched_species,
)
from yearclass.biology.species import canonical_name, split_variant
from yearclass.biology.standards import CATEGORIES, Standards, StandardWeight, species_standards
from yearclass.errors import InputError
from yearclass.notes import Grams, Millimetres, Note
from yearclass.options.estimation import EstimationOptions
from yearclass.options.reading import unit_named
from yearclass.typed_sizes import is_possible_weight
from yearclass.units import MM_PER

_EQUATION = ("intercept", "slope", "quadratic", "min_length", "max_length")
_SHORTEST_STOCK_MM = 30  # below this, the lengths are in inches or cm
_USUAL_FISH_MM = 200  # at which an equation is tried, for a species with no quality length


@dataclass(frozen=True)
class StandardsBook:
    """The published standards, with the user's own laid over them."""

    own: dict[str, Standards] = field(default_factory=dict)
    file: str = ""

    def check_against(self, surveyed: Sequence[str]) -> None:
        """Raise InputError where the user's file serves none of these species, or misspells one."""
        if self.own:
            named = [standards.species for standards in self.own.values()]
            refuse_unmatched_species(self.file, named, surveyed)

    def look_up(self, species: str, options: EstimationOptions, *, inches: bool) -> Standards:
        """Return a species' standards; a part that the user left blank stays as published."""
        standards = species_standards(
            species, options.variant, inches=inches, revised=options.revised_standards
        )
        own = self.own.get(species_key(species)) or self.own.get(species_key(standards.species))
        if own and own.categories:
            standards = replace(
                standards, categories=own.categories, categories_source=own.categories_source
            )
        if own and own.weight:
            standards = replace(standards, weight=own.weight)
        return replace(standards, cautions=()) if own else standards


def species_key(species: str) -> str:
    """Return what two spellings of one species have in common."""
    name, variant = split_variant(species)
    return f"{canonical_name(name) or name.strip()} {variant}".casefold()


def read_standards(options: EstimationOptions) -> StandardsBook:
    """Read a table with a row a species: its categories, its standard weight, or both."""
    if options.standards is None:
        return StandardsBook()
    table = open_side_file(options.standards, options)
    species = table.text("species")
    unknown = [h for h in table.headers if h not in map(table.find, _headers())]
    if unknown:
        raise InputError(
            f"{table.name} has a column '{unknown[0]}' that a table of standards does not. "
            f"Use only: {', '.join(_headers())}."
        )
    blank = np.full(len(species), np.nan)
    numbers = {h: table.numbers(h) if table.find(h) else blank for h in (*CATEGORIES, *_EQUATION)}
    texts = {h: table.text(h) if table.find(h) else [""] * len(species) for h in ("unit", "source")}
    own = {}
    for position, name in enumerate(species):
        row = {header: float(values[position]) for header, values in numbers.items()}
        source = texts["source"][position] or table.name
        try:
            if not name or species_key(name) in own:
                raise InputError("each row needs a species of its own.")
            own[species_key(name)] = _standards(name, row, texts["unit"][position] or "mm", source)
        except InputError as error:
            raise error_at(f"{table.name}, row {table.rows[position]}", error) from None
    return StandardsBook(own, table.name)


def _headers() -> tuple[str, ...]:
    return ("species", "unit", *CATEGORIES, *_EQUATION, "source")


def _standards(species: str, row: dict[str, float], unit: str, source: str) -> Standards:
    short_unit = unit_named(unit, "length")
    if short_unit is None:
        raise InputError(f"the unit '{unit}' is not mm, cm or in.")
    mm = {name: round(value * MM_PER[short_unit], 6) for name, value in row.items()}
    categories = {name: mm[name] for name in CATEGORIES if np.isfinite(mm[name])}
    in_order = tuple(categories) == CATEGORIES[: len(categories)]
    each_longer = (np.diff(list(categories.values())) > 0).all()
    if categories and not (in_order and each_longer and len(categories) > 1):
        raise InputError("give stock, quality and any further lengths with no gap, each longer.")
    if categories and categories["stock"] < _SHORTEST_STOCK_MM:
        raise InputError(
            Note.problem(
                "stock_length_too_short",
                "a stock length of {length} is too short: add a unit column.",
                length=Millimetres(categories["stock"]),
            )
        )
    if all(np.isnan(row[name]) for name in _EQUATION):
        return Standards(species, categories, None, source)
    if np.isnan(row["intercept"] + row["slope"]):
        raise InputError("a standard weight needs both intercept and slope.")
    weight = StandardWeight(
        intercept=row["intercept"],
        slope=row["slope"],
        quadratic=float(np.nan_to_num(row["quadratic"])),
        min_mm=float(np.nan_to_num(mm["min_length"])),
        max_mm=float(np.nan_to_num(mm["max_length"], nan=np.inf)),
        source=source,
    )
    length = min(max(categories.get("quality", _USUAL_FISH_MM), weight.min_mm), weight.max_mm)
    with np.errstate(over="ignore"):
        grams = float(weight.at(length))
    if not is_possible_weight(grams, length):
        raise InputError(
            Note.problem(
                "standard_weight_impossible",
                "by this standard a {length} fish weighs {weight}. The intercept and slope must "
                "be for log10 g on log10 mm, and min_length below max_length.",
                length=Millimetres(length),
                weight=Grams(grams),
            )
        )
    return Standards(species, categories, weight, source)
