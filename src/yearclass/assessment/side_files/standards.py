"""The user's own length categories and standard weights, in place of the published ones."""

from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from yearclass.biology.species import canonical_name, split_variant
from yearclass.biology.standards import CATEGORIES, Standards, StandardWeight, species_standards
from yearclass.errors import InputError
from yearclass.options.reading import unit_named
from yearclass.survey.side_table import read_side_table
from yearclass.typed_sizes import is_possible_weight
from yearclass.units import MM_PER

_EQUATION = ("intercept", "slope", "quadratic", "min_length", "max_length")


@dataclass(frozen=True)
class StandardsBook:
    """The published standards, with the user's own laid over them."""

    own: dict[str, Standards] = field(default_factory=dict)
    variant: str = ""

    def look_up(self, species: str, *, inches: bool) -> Standards:
        """Return a species' standards; a part that the user left blank stays as published."""
        standards = species_standards(species, self.variant, inches=inches)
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


def read_standards(path: Path | None, variant: str) -> StandardsBook:
    """Read a table with a row a species: its categories, its standard weight, or both."""
    if path is None:
        return StandardsBook(variant=variant)
    table = read_side_table(path)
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
            raise InputError(f"{table.name}, row {table.rows[position]}: {error}") from None
    return StandardsBook(own, variant)


def _headers() -> tuple[str, ...]:
    return ("species", "unit", *CATEGORIES, *_EQUATION, "source")


def _standards(species: str, row: dict[str, float], unit: str, source: str) -> Standards:
    if (short_unit := unit_named(unit, "length")) is None:
        raise InputError(f"the unit '{unit}' is not mm, cm or in.")
    mm = {name: round(value * MM_PER[short_unit], 6) for name, value in row.items()}
    categories = {name: mm[name] for name in CATEGORIES if np.isfinite(mm[name])}
    in_order = tuple(categories) == CATEGORIES[: len(categories)]
    if categories and not (
        in_order and len(categories) > 1 and (np.diff(list(categories.values())) > 0).all()
    ):
        raise InputError("give stock, quality and any further lengths with no gap, each longer.")
    if categories and categories["stock"] < 30:
        raise InputError(
            f"a stock length of {categories['stock']:g} mm is too short: add a unit column."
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
    length = min(max(categories.get("quality", 200), weight.min_mm), weight.max_mm)
    with np.errstate(over="ignore"):
        grams = float(weight.at(length))
    if not is_possible_weight(grams, length):
        raise InputError(
            f"by this standard a {length:g} mm fish weighs {grams:.3g} g. The intercept and slope "
            "must be for log10 g on log10 mm, and min_length below max_length."
        )
    return Standards(species, categories, weight, source)
