"""Settle the units of length and weight, and convert them to mm and g."""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import product

import numpy as np

from yearclass.arrays import Floats
from yearclass.biology.species import canonical_name, split_variant
from yearclass.biology.standards import (
    StandardWeight,
    species_standards,
    standards_table,
    variants_of,
)
from yearclass.errors import InputError
from yearclass.options.headers import unit_named
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import listed
from yearclass.survey.log import Journal
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.measures import stated_unit
from yearclass.units import GRAMS_PER, MM_PER

FACTORS = {"length": MM_PER, "weight": GRAMS_PER}
USUAL_FULTON_K = 1.0
_LONG_MM = 1450
_EVIDENCE_ROWS = 20_000
_RARE_PAIRS = {("in", "kg"), ("cm", "oz"), ("cm", "lb"), ("mm", "oz"), ("mm", "lb")}
_Pair = tuple[str, ...]
"""A unit of length and one of weight."""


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


class _Evidence:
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

    def doubt(self, pair: _Pair, strict: bool) -> str:
        """Say what is wrong with a pair of units: strict when inferring, lenient when told."""
        length, weight = self.size("length", pair[0]), self.size("weight", pair[1])
        if not len(length) or np.isnan(length).all():
            return ""
        top, longest = _high(length), np.nanmax(length)
        is_known = ~np.isnan(self.trophy)
        if is_known.mean() >= 0.5:
            if _high((length / self.trophy)[is_known]) > (1.4 if strict else 1.6):
                return f"the longer fish would be {top:,.0f} mm, too long for the species"
            is_old = is_known & (self.age >= 3)
            if is_old.sum() >= 3 and np.median((length / self.stock)[is_old]) < (
                0.6 if strict else 0.3
            ):
                return f"fish aged 3 and over would be only {np.median(length[is_old]):,.0f} mm"
            if strict and _high((length / self.stock)[is_known]) < 0.2 and np.isnan(weight).all():
                return "too short"
        elif top > (_LONG_MM if strict else 4000) or (strict and _LONG_MM < longest < 1.3 * top):
            return f"the longer fish would be {top:,.0f} mm"
        if top < (25 if strict or is_known.mean() >= 0.5 else 15):
            return f"the longer fish would be only {top:,.0f} mm"
        return self._doubt_weights(length, weight, strict)

    def _doubt_weights(self, length: Floats, weight: Floats, strict: bool) -> str:
        is_weighed = (weight > 0) & (length > 0) & self.is_single
        if is_weighed.sum() < (1 if strict else 3):
            return ""
        # Scales are coarse for small fish.
        is_weighed &= length >= np.median(length[is_weighed])
        relative = np.full(len(length), np.nan)
        for rows, standard in self.standards:
            relative[rows] = weight[rows] / standard.at(length[rows])
        relative = relative[is_weighed & ~np.isnan(relative)]
        if len(relative) >= max(is_weighed.sum() / 2, 1 if strict else 8):
            typical, (low, high) = np.median(relative), (0.63, 1.45) if strict else (0.5, 1.8)
        else:
            fulton = 1e5 * weight[is_weighed] / length[is_weighed] ** 3
            typical = np.median(fulton) / USUAL_FULTON_K
            low, high = (0.3, 3.2) if strict else (0.08, 7.0)
        if low <= typical <= high:
            return ""
        return f"fish would weigh {typical:.2g} times what is usual at their length"


def _high(values: Floats) -> float:
    return (
        float(np.nanquantile(values, 0.97, method="lower")) if np.isfinite(values).any() else np.nan
    )


def _median(values: Floats) -> float:
    return float(np.nanmedian(values)) if np.isfinite(values).any() else np.nan


def convert_sizes(parts: list[SurveyTable], options: ReadOptions, journal: Journal) -> None:
    """Convert each part's lengths to mm and weights to g."""
    parts = [part for part in parts if {"length", "weight"} & set(part.values)]
    for quantity, flag in (("length", options.length_unit), ("weight", options.weight_unit)):
        if flag and not any(quantity in part.values for part in parts):
            journal.warnings.append(
                f"--{quantity}-unit {flag} was not used, as no {quantity} column was found. If "
                f"there is one, give --column {quantity}=NAME."
            )
    choices = [_choices(_Evidence(part), options, journal) for part in parts]
    settled = [
        _median(_Evidence(part).size("length", pairs[0][0]))
        for part, (pairs, _) in zip(parts, choices, strict=True)
        if len(pairs) == 1 and any(len(other) > 1 for other, _ in choices)
    ]
    for part, (pairs, hows) in zip(parts, choices, strict=True):
        if len(pairs) > 1 and settled:
            evidence, typical = _Evidence(part), _median(np.array(settled))
            ratios = [_median(evidence.size("length", pair[0])) / typical for pair in pairs]
            pairs = [
                p for p, ratio in zip(pairs, ratios, strict=True) if 0.66 < ratio < 1.5
            ] or pairs
        if len(pairs) > 1:
            raise _ambiguous(part, pairs)
        for quantity, unit, how in zip(FACTORS, pairs[0], hows, strict=True):
            if quantity in part.values:
                _convert(part, quantity, unit, how, journal)


def _choices(
    evidence: _Evidence, options: ReadOptions, journal: Journal
) -> tuple[list[_Pair], list[str]]:
    """Return the pairs of units that remain possible, and where each unit came from."""
    part = evidence.part
    offers, hows = [], []
    for quantity, flag in (("length", options.length_unit), ("weight", options.weight_unit)):
        stated = stated_unit(part.header(quantity), quantity) or _title_unit(part, quantity)
        is_needed = (part.value(quantity) > 0) & ~part.label(f"{quantity}_unit").each(bool)
        told = [unit for unit in dict.fromkeys([flag, stated]) if unit]
        if flag and not is_needed.any():
            own = part.label(f"{quantity}_unit").take(part.value(quantity) > 0).tally()
            if set(own) - {flag}:
                journal.warnings.append(
                    f"{part.name}: --{quantity}-unit {flag} was not used, as every row states "
                    f"its own unit ({listed(own)})."
                )
            told = [flag]
        if told or not is_needed.any():
            offers.append(told or [""])
            hows.append("given" if flag else "from the header" if stated else "from each row")
        else:
            offers.append(list(FACTORS[quantity]))
            hows.append("inferred")
    pairs = list(product(*offers))
    if "inferred" not in hows:
        fitting = [pair for pair in pairs if not evidence.doubt(pair, strict=False)]
        if not fitting:
            _contradicted(evidence, pairs[0], hows, journal)
        pair = (fitting or pairs)[0]
        if len(fitting) > 1:
            pair = next((p for p in fitting if not evidence.doubt(p, strict=True)), pair)
        for i, quantity in enumerate(FACTORS):
            if len(offers[i]) > 1:
                hows[i] = "given" if pair[i] == offers[i][0] else "from the header"
                why = "" if hows[i] == "given" else ", as it fits the fish better"
                journal.warnings.append(
                    f"{part.name}: --{quantity}-unit says {offers[i][0]} and the header "
                    f"'{part.header(quantity)}' says {offers[i][1]}; {pair[i]} was used{why}."
                )
        return [pair], hows
    if np.isnan(evidence.size("length", "mm")).all():
        journal.notes.append(f"{part.name}: weights with no lengths and no unit were not used.")
        part.values.pop("weight", None)
        return [pairs[0]], hows
    fitting = [pair for pair in pairs if not evidence.doubt(pair, strict=True)]
    fitting = fitting or [pair for pair in pairs if not evidence.doubt(pair, strict=False)]
    usual = [pair for pair in fitting if pair not in _RARE_PAIRS]
    if hows[0] != "inferred":
        usual = [pair for pair in fitting if pair != ("in", "kg")]
    if not fitting:
        if hows[0] == "from the header":
            _contradicted(evidence, (pairs[0][0], ""), [hows[0], ""], journal)
        raise _ambiguous(part, pairs, fits=False)
    return usual or fitting, hows


def _title_unit(part: SurveyTable, quantity: str) -> str:
    """Find "lengths in inches" in a title."""
    text = " ".join(cell for row in part.table.titles for cell in row)
    found = re.search(
        rf"(?i)\b{quantity}s?(?: are| is| measured| recorded)*(?: in |\W+)(\w+)", text
    )
    return (unit_named(found[1], quantity) or "") if found else ""


def _contradicted(evidence: _Evidence, pair: _Pair, hows: list[str], journal: Journal) -> None:
    part = evidence.part
    if not (doubt := evidence.doubt(pair, strict=False)):
        return
    involved = [0, 1] if "weigh" in doubt else [0]
    names = list(FACTORS)
    reading = " and ".join(
        f"'{part.header(names[i])}' in {pair[i] or 'its units'}" for i in involved
    )
    problem = f"{part.name}: with {reading}, {doubt}."
    if any(hows[i] == "given" for i in involved):
        journal.warnings.append(f"{problem} Check the units.")
        return
    pairs = product(MM_PER, GRAMS_PER if "weight" in part.values else [""])
    better = [p for p in pairs if not evidence.doubt(p, strict=True)]
    better.sort(key=lambda p: (-sum(map(str.__eq__, p, pair)), p in _RARE_PAIRS))
    fits = ", or ".join(" and ".join(filter(None, fit)) for fit in better[:2])
    hint = f" The values fit {fits}." if fits else ""
    flags = " and ".join(f"--{names[i]}-unit" for i in involved)
    raise InputError(f"{problem}{hint} Give the true units with {flags}.")


def _ambiguous(part: SurveyTable, pairs: list[_Pair], fits: bool = True) -> InputError:
    sentences = []
    for i, quantity in enumerate(FACTORS):
        if len(units := list(dict.fromkeys(pair[i] for pair in pairs))) > 1:
            values = part.value(quantity)
            span = f"'{part.header(quantity)}' ({np.nanmin(values):g} to {np.nanmax(values):g})"
            verdict = f"could be in {' or '.join(units)}" if fits else "fits no unit"
            sentences.append(f"The {quantity} {span} {verdict}: give --{quantity}-unit.")
    return InputError(f"{part.name} does not state its units. {' '.join(sentences)}")


def _convert(part: SurveyTable, quantity: str, unit: str, how: str, journal: Journal) -> None:
    units = part.labels[f"{quantity}_unit"].renamed(lambda own: own or unit)
    scale = units.each(lambda own: FACTORS[quantity].get(own, np.nan), float)
    values = np.round(part.values[quantity] * scale, 6)
    part.values[quantity] = np.where(values > 0, values, np.nan)
    part.labels[f"{quantity}_unit"] = units
    used = ", ".join(units.take(values > 0).tally()) or unit
    header = part.header(quantity)
    part.units[quantity] = (used, how)
    if quantity == "length" and how == "from the header":
        evidence = _Evidence(part)
        if _high(part.values[quantity][evidence.rows] / evidence.stock) < 0.35:
            journal.warnings.append(
                f"{part.name}: with '{header}' in {unit}, nearly every fish is under a third of "
                "stock length. If they are not young of the year, give --length-unit."
            )
    if how == "inferred":
        basis = (
            "the sizes of the fish"
            if len({"length", "weight"} & set(part.values)) == 1
            else "lengths and weights together"
        )
        text = (
            f"{part.name}: '{header}' has no unit and was read as {unit}, the only one that fits "
            f"{basis}. If that is wrong, give --{quantity}-unit."
        )
        is_weak = quantity == "length" and unit == "mm" and _high(values) < 250
        is_weak &= not np.isfinite(_Evidence(part).trophy).any()
        (journal.warnings if is_weak else journal.notes).append(text)
