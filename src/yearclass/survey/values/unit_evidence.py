"""What the fish themselves say of a table's units: their size, age and weight at length."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from yearclass.arrays import Floats
from yearclass.biology.species import canonical_name, split_variant
from yearclass.biology.standards import (
    StandardWeight,
    species_standards,
    standards_table,
    variants_of,
)
from yearclass.notes import Millimetres, Note
from yearclass.options.headers import TENTHS
from yearclass.survey.survey_table import SurveyTable
from yearclass.units import GRAMS_PER, MM_PER

FACTORS = {"length": {**MM_PER, TENTHS: MM_PER["in"] / 10}, "weight": GRAMS_PER}
USUAL_FULTON_K = 1.0
ODD_WEIGHTS = "odd_weights"
"""The code of the one doubt that may be the fault of the unit of weight."""
Pair = tuple[str, ...]
"""A unit of length and one of weight."""
_EVIDENCE_ROWS = 20_000  # More would only take longer.
_ADULT_AGE = 3


@dataclass(frozen=True)
class Bounds:
    """What fish can be. Each bound lies between real populations and the nearest wrong unit."""

    most_of_trophy: float
    least_of_stock_as_adults: float
    most_mm: float  # of a species with no published sizes
    relative_weight: tuple[float, float]
    fulton_k: tuple[float, float]
    fewest_weighed: int
    fewest_with_standard: int


USUAL = Bounds(1.4, 0.6, 1450, (0.63, 1.45), (0.3, 3.2), 1, 1)
"""To infer a unit."""
POSSIBLE = Bounds(1.6, 0.3, 4000, (0.5, 1.8), (0.08, 7.0), 3, 8)
"""To doubt a unit that was stated."""


@dataclass(frozen=True)
class Build:
    """A species' stock and trophy lengths in mm (NaN if not published) and its standard weight."""

    stock: float = np.nan
    trophy: float = np.nan
    weight: StandardWeight | None = None


@lru_cache(maxsize=4096)
def build_of(species: str) -> Build:
    """Return the widest sizes among a species' variants."""
    name = canonical_name(split_variant(species)[0]) or ""
    sizes = [v["mm"] for v in standards_table().get(name, {}).get("lengths", {}).values()]
    variants = ["", *sorted(variants_of(name))] if name else []
    weights = (species_standards(name, variant).weight for variant in variants)
    return Build(
        stock=min((s[0] for s in sizes), default=np.nan),
        # Quality length is about half of trophy length, where only that is published.
        trophy=max((s[4] if len(s) > 4 else 2.1 * s[1] for s in sizes), default=np.nan),
        weight=next((weight for weight in weights if weight), None),
    )


class Evidence:
    """A spread of a table's fish, against which units are tried."""

    def __init__(self, part: SurveyTable) -> None:
        self.part = part
        rows = np.flatnonzero(part.value("length") > 0)
        rows = rows if len(rows) else np.flatnonzero(part.value("weight") > 0)
        self.rows = rows[:: len(rows) // _EVIDENCE_ROWS + 1]
        species = part.labels["species"].take(self.rows)
        self.stock = species.each(lambda name: build_of(name).stock, float)
        self.trophy = species.each(lambda name: build_of(name).trophy, float)
        self.standards = [
            (species.each(name.__eq__), weight)
            for name in species.tally()
            if (weight := build_of(name).weight)
        ]
        self.age = part.value("age")[self.rows]
        self.is_single = part.value("count")[self.rows] <= 1

    def size(self, quantity: str, unit: str) -> Floats:
        """Return mm or g if `unit` is the unit of the rows that state none."""
        factors = FACTORS[quantity]
        units = self.part.label(f"{quantity}_unit").take(self.rows)
        scale = units.each(lambda own: factors.get(own or unit, np.nan), float)
        return self.part.value(quantity)[self.rows] * scale

    def doubt(self, pair: Pair, bounds: Bounds) -> Note | None:
        """Return what is wrong with a pair of units, if anything is."""
        length, weight = self.size("length", pair[0]), self.size("weight", pair[1])
        if np.isnan(length).all():
            return None
        is_weighed = not np.isnan(weight).all()
        return self._doubt_lengths(length, is_weighed, bounds) or self._doubt_weights(
            length, weight, bounds
        )

    def longer_fish_to_stock(self, unit: str) -> float:
        """Return the length of the longer fish as a share of stock length; NaN if unpublished."""
        return high(self.size("length", unit) / self.stock)

    def has_adults(self) -> bool:
        """Tell whether several fish are so old that some should be of stock length."""
        return bool((self.age > _ADULT_AGE).sum() >= 3)

    def _doubt_lengths(self, length: Floats, is_weighed: bool, bounds: Bounds) -> Note | None:
        top, is_strict = high(length), bounds is USUAL
        shown = Millimetres(top)
        too_long = Note.problem("too_long", "the longer fish would be {top}", top=shown)
        too_short = Note.problem("too_short", "the longer fish would be only {top}", top=shown)
        is_known = ~np.isnan(self.trophy)
        has_standards = is_known.mean() >= 0.5
        if has_standards:
            if high(length / self.trophy) > bounds.most_of_trophy:
                return Note.problem("too_long", "{what}, too long for the species", what=too_long)
            is_old = is_known & (self.age >= _ADULT_AGE)
            if (
                is_old.sum() >= 3
                and np.median((length / self.stock)[is_old]) < bounds.least_of_stock_as_adults
            ):
                return Note.problem(
                    "adults_too_short",
                    "fish aged {age} and over would be only {length}",
                    age=_ADULT_AGE,
                    length=Millimetres(float(np.median(length[is_old]))),
                )
            if is_strict and not is_weighed and high(length / self.stock) < 0.2:
                return too_short
        elif top > bounds.most_mm:
            return too_long
        elif is_strict and bounds.most_mm < np.nanmax(length) < 1.3 * top:
            return too_long  # The longest fish is one of many, and no slip of the pen.
        # Few gears catch fish under an inch long.
        return too_short if top < (25 if is_strict or has_standards else 15) else None

    def _doubt_weights(self, length: Floats, weight: Floats, bounds: Bounds) -> Note | None:
        is_weighed = (weight > 0) & (length > 0) & self.is_single
        if is_weighed.sum() < bounds.fewest_weighed:
            return None
        # Scales are coarse for small fish.
        is_weighed &= length >= np.median(length[is_weighed])
        relative = np.full(len(length), np.nan)
        for rows, standard in self.standards:
            relative[rows] = weight[rows] / standard.at(length[rows])
        relative = relative[is_weighed & ~np.isnan(relative)]
        if len(relative) >= max(is_weighed.sum() / 2, bounds.fewest_with_standard):
            typical, (least, most) = np.median(relative), bounds.relative_weight
        else:
            fulton = 1e5 * weight[is_weighed] / length[is_weighed] ** 3
            typical, (least, most) = np.median(fulton) / USUAL_FULTON_K, bounds.fulton_k
        if least <= typical <= most:
            return None
        return Note.problem(
            ODD_WEIGHTS,
            "fish would weigh {times:.2g} times what is usual at their length",
            times=typical,
        )


def high(values: Floats) -> float:
    """Return a value near the top that a few slips do not move; NaN if there are none."""
    if not np.isfinite(values).any():
        return np.nan
    return float(np.nanquantile(values, 0.97, method="lower"))
