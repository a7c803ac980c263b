"""Published length categories and standard weights of a species."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.biology.species import canonical_name, near_matches, split_variant
from yearclass.notes import Note
from yearclass.units import MM_PER

CATEGORIES = ("stock", "quality", "preferred", "memorable", "trophy")
_OVERALL, _REVISED = "overall", "2025"
_LENGTH_TYPES = {"FL": "fork length", "BL": "eye-to-fork length", "CL": "caudal length"}


@dataclass(frozen=True)
class StandardWeight:
    """log10 Ws = intercept + slope log10 L + quadratic (log10 L)^2, in g and `unit`."""

    intercept: float
    slope: float
    quadratic: float = 0.0
    min_mm: float = 0.0
    max_mm: float = np.inf
    unit: str = "mm"
    source: str = ""

    def at(self, length: ArrayLike) -> Floats:
        """Return Ws in g at lengths in mm; NaN outside the equation's range."""
        length = as_floats(length)
        inside = (length >= self.min_mm) & (length <= self.max_mm) & (length > 0)
        x = np.log10(np.where(inside, length, np.nan) / MM_PER[self.unit])
        return as_floats(10 ** (self.intercept + self.slope * x + self.quadratic * x**2))


@dataclass(frozen=True)
class Standards:
    """What is published for a species. A missing part comes with the reason.

    Attributes
    ----------
    categories : lower length in mm of each of `CATEGORIES` that the species has; may be empty.
    weight : its standard-weight equation, if any.
    cautions : what a user of these figures should know.
    """

    species: str
    categories: dict[str, float] = field(default_factory=dict)
    weight: StandardWeight | None = None
    categories_source: str = ""
    why_no_categories: str = ""
    why_no_weight: str = ""
    cautions: tuple[Note, ...] = ()


@cache
def standards_table() -> dict[str, Any]:
    """Return the bundled table: species, then ``lengths`` and ``weights``, then variant."""
    return tomllib.loads(files(__package__).joinpath("standards.toml").read_text("utf-8"))


def species_standards(
    species: str, variant: str = "", *, inches: bool = False, revised: bool = True
) -> Standards:
    """Look up a species by name or common abbreviation.

    Parameters
    ----------
    species : such as ``"largemouth bass"``, ``"LMB"`` or ``"Brown Trout (lotic)"``.
    variant : such as ``"lentic"`` or ``"lotic"``; ignored by a species that has no such variant.
    inches : use the published inch categories, as a survey measured in inches should.
    revised : use the 2025 standards of Alabama and Spotted Bass, rather than the earlier ones.

    Returns
    -------
    Standards : its `categories` in mm and its standard `weight`, each with its source.

    References
    ----------
    The primary sources are named in the result. The figures were read from FSA 0.10.0.
    """
    base, named_variant = split_variant(species)
    name = canonical_name(base) or species
    entry = standards_table().get(name, {})
    wanted = [(named_variant or variant).casefold(), *([_REVISED] if revised else []), _OVERALL]
    lengths, why_no_lengths = _choose(name, entry, "lengths", wanted, "length categories")
    weights, why_no_weight = _choose(name, entry, "weights", wanted, "standard weight")

    limits = lengths.get("mm", [])
    if inches:
        limits = [round(inch * MM_PER["in"], 6) for inch in lengths.get("inches", [])]
    cautions = [
        Note.caution("standard_in_doubt", "{doubt}", doubt=part["caution"])
        for part in (lengths, weights)
        if "caution" in part
    ]
    if "measure" in weights:
        cautions.append(
            Note.caution(
                "standard_not_total_length",
                "The standard weight of {species} is for {measure}, not total length.",
                species=name,
                measure=_LENGTH_TYPES[weights["measure"]],
            )
        )
    equation = {k: v for k, v in weights.items() if k in StandardWeight.__dataclass_fields__}
    return Standards(
        species=name,
        categories=dict(zip(CATEGORIES, map(float, limits), strict=False)),
        weight=StandardWeight(**equation) if weights else None,
        categories_source=lengths.get("source", ""),
        why_no_categories=why_no_lengths,
        why_no_weight=why_no_weight,
        cautions=tuple(cautions),
    )


def variants_of(species: str) -> set[str]:
    """Return the variant names that the table has for a species."""
    entry = standards_table().get(canonical_name(split_variant(species)[0]) or "", {})
    return {variant for part in entry.values() for variant in part}


def _choose(
    name: str, entry: dict[str, Any], part: str, wanted: list[str], what: str
) -> tuple[dict[str, Any], str]:
    """Return the first of the wanted variants that a species has, or else why there is none."""
    variants = {key.casefold(): value for key, value in entry.get(part, {}).items()}
    for key in wanted:
        if key in variants:
            return variants[key], ""
    if variants.keys() - {_REVISED}:
        # Lake and stream standards differ too much to guess between them.
        return {}, Note.problem(
            "several_standards",
            "{species} has more than one standard: choose with {--variant} {variants:or}.",
            species=name,
            variants=list(variants),
        )
    near = [] if entry else near_matches(name)
    template = "No published {what} on hand for '{species}'."
    template += " Did you mean {near:or}?" if near else ""
    if entry:
        template += " Give your own with {--standards}."
    else:
        template += " Name the species with {--species} or {--species-code}, or use {--standards}."
    return {}, Note.problem("no_standard", template, what=what, species=name, near=near)
