"""Settle each table's units of length and weight, and convert them to mm and g."""

import re
from dataclasses import dataclass
from enum import StrEnum
from itertools import product

import numpy as np

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.headers import TENTHS, unit_named
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import listed
from yearclass.survey.log import Journal
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.table import option
from yearclass.survey.values.measures import stated_unit
from yearclass.survey.values.unit_evidence import (
    FACTORS,
    ODD_WEIGHTS,
    POSSIBLE,
    USUAL,
    Evidence,
    Pair,
    high,
)
from yearclass.units import GRAMS_PER, MM_PER

_QUANTITIES = ("length", "weight")
_INFERABLE = {"length": list(MM_PER), "weight": list(GRAMS_PER)}
_RARE_PAIRS = {("in", "kg"), ("cm", "oz"), ("cm", "lb"), ("mm", "oz"), ("mm", "lb")}
_YOUNG_OF_STOCK = 0.35  # Adults in cm or inches, if read as mm, fall under this share.
_ALIKE = 1.5
"""Two tables' median lengths are alike within this factor, which is well short of 2.54."""


class Source(StrEnum):
    """How a unit is known."""

    GIVEN = "given"
    HEADER = "from the header"
    ROWS = "from each row"
    INFERRED = "inferred"


@dataclass
class _Choice:
    """The pairs of units that a table may still have, and the source of each of the two."""

    evidence: Evidence
    pairs: list[Pair]
    sources: list[Source]

    def median_length(self, unit: str) -> float:
        lengths = self.evidence.size("length", unit)
        return float(np.nanmedian(lengths)) if np.isfinite(lengths).any() else np.nan

    def is_like(self, unit: str, other: "_Choice") -> bool:
        """Tell whether this unit makes the fish about as long as those of a settled table."""
        ratio = self.median_length(unit) / other.median_length(other.pairs[0][0])
        return 1 / _ALIKE < ratio < _ALIKE


def convert_sizes(parts: list[SurveyTable], options: ReadOptions, journal: Journal) -> None:
    """Convert each table's lengths to mm and weights to g."""
    parts = [part for part in parts if set(_QUANTITIES) & set(part.values)]
    for quantity, given in zip(
        _QUANTITIES, (options.length_unit, options.weight_unit), strict=True
    ):
        if given and not any(quantity in part.values for part in parts):
            journal.add(
                Note.caution(
                    "unit_unused",
                    "{given} was not used, as no {quantity} column was found. If there is one, "
                    "give {--column:{quantity}=NAME}.",
                    given=_unit_option(quantity, given),
                    quantity=quantity,
                )
            )
    choices = [_choose(Evidence(part), options, journal) for part in parts]
    settled = [choice for choice in choices if len(choice.pairs) == 1]
    for choice in choices:
        if len(choice.pairs) > 1:
            _borrow_unit(choice, settled)
    for choice in choices:
        _ask_if_tenths(choice, choices)
    for choice in choices:
        if len(choice.pairs) > 1:
            raise _ambiguous(choice.evidence.part, choice.pairs, is_alone=len(choices) == 1)
    for choice in choices:
        if choice.sources[0] is not Source.GIVEN and "length" in choice.evidence.part.values:
            _doubt_small_fish(choice, journal)
        part = choice.evidence.part
        for quantity, unit, source in zip(
            _QUANTITIES, choice.pairs[0], choice.sources, strict=True
        ):
            if quantity in part.values:
                _convert(part, quantity, unit, source, journal)


def _unit_option(quantity: str, unit: str = "") -> Note:
    return option(f"--{quantity}-unit", unit)


def _borrow_unit(choice: _Choice, settled: list[_Choice]) -> None:
    """Take another table's unit where the fish are then alike.

    That two waters' fish could be made alike by different units is no evidence. An age file and
    its catch, though, hold the same fish.
    """
    purpose = choice.evidence.part.purpose
    borrowed = [
        pair
        for pair in choice.pairs
        if any(
            choice.is_like(pair[0], other)
            for other in settled
            if other.pairs[0][0] == pair[0] or other.evidence.part.purpose != purpose
        )
    ]
    choice.pairs = borrowed or choice.pairs


def _fits_tenths(choice: _Choice) -> bool:
    """Tell whether unlabelled lengths that pass for mm would pass for tenths of inches too."""
    evidence, (unit, weight_unit) = choice.evidence, choice.pairs[0]
    if choice.sources[0] is not Source.INFERRED or unit != "mm" or _has_decimals(evidence):
        return False
    weight_units = ["g", "lb", "oz"] if choice.sources[1] is Source.INFERRED else [weight_unit]
    return any(not evidence.doubt((TENTHS, other), USUAL) for other in weight_units)


def _has_decimals(evidence: Evidence) -> bool:
    return bool((evidence.part.value("length")[evidence.rows] % 1 > 0).any())


def _ask_if_tenths(choice: _Choice, choices: list[_Choice]) -> None:
    """Tenths of inches are never inferred, but are asked about where mm would be odd."""
    if not _fits_tenths(choice):
        return
    evidence, pair = choice.evidence, choice.pairs[0]
    is_odd = bool(evidence.doubt(pair, USUAL)) or pair in _RARE_PAIRS
    is_odd |= evidence.has_adults() and evidence.longer_fish_to_stock("mm") < 1
    if not np.isfinite(evidence.size("weight", "g")).any():
        in_inches = [c for c in choices if any(unit == "in" for unit, _ in c.pairs)]
        is_odd |= any(
            1 / _ALIKE < choice.median_length(TENTHS) / other.median_length("in") < _ALIKE
            for other in in_inches
        )
    if is_odd:
        raise _mm_or_tenths(evidence.part)


def _mm_or_tenths(part: SurveyTable) -> InputError:
    return InputError(
        Note.problem(
            "mm_or_tenths",
            "{file} does not state its units. The length {span} could be in mm or in "
            "tenths of inches. Give {--length-unit:mm} or {--length-unit:tenths}, or write "
            "the unit in each sheet's header, as in '{header} (tenths)'.",
            file=part.name,
            span=_span(part, "length"),
            header=part.header("length"),
        )
    )


def _choose(evidence: Evidence, options: ReadOptions, journal: Journal) -> _Choice:
    """Return the pairs of units that a table allows, on its own evidence."""
    part = evidence.part
    length_unit: str | None = options.length_unit
    if length_unit == TENTHS and _has_decimals(evidence):
        length_unit = "in"
        journal.add(
            Note.caution(
                "tenths_with_decimals",
                "{file}: '{header}' has decimals, so it was read as inches, not as tenths.",
                file=part.name,
                header=part.header("length"),
            )
        )
    lengths, length_source = _offers(part, "length", length_unit, journal)
    weights, weight_source = _offers(part, "weight", options.weight_unit, journal)
    choice = _Choice(evidence, list(product(lengths, weights)), [length_source, weight_source])
    if Source.INFERRED in choice.sources:
        _infer(choice, journal)
    else:
        _check_stated(choice, [lengths, weights], journal)
    return choice


def _offers(
    part: SurveyTable, quantity: str, given: str | None, journal: Journal
) -> tuple[list[str], Source]:
    """Return the units that the option and the header name, or else all that there are."""
    stated = stated_unit(part.header(quantity), quantity) or _title_unit(part, quantity)
    has_value, own_units = part.value(quantity) > 0, part.label(f"{quantity}_unit")
    is_needed = (has_value & ~own_units.each(bool)).any()
    if given and not is_needed:
        own = own_units.take(has_value).tally()
        if set(own) - {given}:
            journal.add(
                Note.caution(
                    "unit_overruled",
                    "{file}: {given} was not used, as every row states its own unit ({units}).",
                    file=part.name,
                    given=_unit_option(quantity, given),
                    units=listed(own),
                )
            )
        return [given], Source.GIVEN
    if given:
        return list(dict.fromkeys([given, stated or given])), Source.GIVEN
    if stated:
        return [stated], Source.HEADER
    return (_INFERABLE[quantity], Source.INFERRED) if is_needed else ([""], Source.ROWS)


def _check_stated(choice: _Choice, offers: list[list[str]], journal: Journal) -> None:
    """Hold stated units against the fish, and decide between an option and a header."""
    evidence, part = choice.evidence, choice.evidence.part
    fitting = [pair for pair in choice.pairs if not evidence.doubt(pair, POSSIBLE)]
    if not fitting:
        _contradicted(evidence, choice.pairs[0], choice.sources, journal)
    pair = (fitting or choice.pairs)[0]
    if len(fitting) > 1:
        pair = next((p for p in fitting if not evidence.doubt(p, USUAL)), pair)
    choice.pairs = [pair]
    for i, quantity in enumerate(_QUANTITIES):
        if len(offers[i]) > 1:
            given, stated = offers[i]
            choice.sources[i] = Source.GIVEN if pair[i] == given else Source.HEADER
            journal.add(
                Note.caution(
                    "option_and_header_differ",
                    "{file}: {option} says {given} and the header '{header}' says {stated}; "
                    "{unit} was used{why}.",
                    file=part.name,
                    option=_unit_option(quantity),
                    given=given,
                    header=part.header(quantity),
                    stated=stated,
                    unit=pair[i],
                    why="" if pair[i] == given else ", as it fits the fish better",
                )
            )


def _infer(choice: _Choice, journal: Journal) -> None:
    """Keep the pairs that fit the fish best."""
    evidence, part, pairs = choice.evidence, choice.evidence.part, choice.pairs
    if np.isnan(evidence.size("length", "mm")).all():
        journal.add(
            Note.remark(
                "weights_without_unit",
                "{file}: weights with no lengths and no unit were not used.",
                file=part.name,
            )
        )
        part.values.pop("weight", None)
        choice.pairs = pairs[:1]
        return
    fitting = [pair for pair in pairs if not evidence.doubt(pair, USUAL)]
    fitting = fitting or [pair for pair in pairs if not evidence.doubt(pair, POSSIBLE)]
    if not fitting:
        if choice.sources[0] is Source.HEADER:
            _contradicted(evidence, (pairs[0][0], ""), choice.sources, journal)
        if _fits_tenths(choice):
            raise _mm_or_tenths(part)
        raise _ambiguous(part, pairs, fits=False)
    rare = _RARE_PAIRS if choice.sources[0] is Source.INFERRED else {("in", "kg")}
    choice.pairs = [pair for pair in fitting if pair not in rare] or fitting


def _title_unit(part: SurveyTable, quantity: str) -> str:
    """Find "lengths in inches" in a title."""
    text = " ".join(cell for row in part.table.titles for cell in row)
    found = re.search(
        rf"(?i)\b{quantity}s?(?: are| is| measured| recorded)*(?: in |\W+)(\w+)", text
    )
    return (unit_named(found[1], quantity) or "") if found else ""


def _contradicted(evidence: Evidence, pair: Pair, sources: list[Source], journal: Journal) -> None:
    """Refuse a header's unit that the fish contradict. The user's own word brings a caution."""
    part, doubt = evidence.part, evidence.doubt(pair, POSSIBLE)
    if doubt is None:
        return
    involved = _QUANTITIES if doubt.code == ODD_WEIGHTS else _QUANTITIES[:1]
    readings = [
        f"'{part.header(q)}' in {unit or 'its units'}"
        for q, unit in zip(involved, pair, strict=False)
    ]
    problem = Note.problem(
        "units_contradicted",
        "{file}: with {readings}, {doubt}.",
        file=part.name,
        readings=readings,
        doubt=doubt,
    )
    if Source.GIVEN in sources[: len(involved)]:
        journal.add(
            Note.caution("units_contradicted", "{problem} Check the units.", problem=problem)
        )
        return
    lengths = [*MM_PER, TENTHS] if pair[0] == "in" and not _has_decimals(evidence) else [*MM_PER]
    pairs = product(lengths, GRAMS_PER if "weight" in part.values else [""])
    better = [p for p in pairs if not evidence.doubt(p, USUAL)]
    better.sort(key=lambda p: (-sum(map(str.__eq__, p, pair)), p in _RARE_PAIRS))
    fits = ", or ".join(" and ".join(filter(None, fit)) for fit in better[:2])
    raise InputError(
        Note.problem(
            "units_contradicted",
            "{problem}{hint} Give the true units with {options}.",
            problem=problem,
            hint=f" The values fit {fits}." if fits else "",
            options=[_unit_option(quantity) for quantity in involved],
        )
    )


def _span(part: SurveyTable, quantity: str) -> str:
    values = part.value(quantity)
    return f"'{part.header(quantity)}' ({np.nanmin(values):g} to {np.nanmax(values):g})"


def _ambiguous(
    part: SurveyTable, pairs: list[Pair], fits: bool = True, is_alone: bool = True
) -> InputError:
    problem = Note.problem("units_open", "{file} does not state its units.", file=part.name)
    for i, quantity in enumerate(_QUANTITIES):
        units = list(dict.fromkeys(pair[i] for pair in pairs))
        if len(units) > 1:
            problem = Note.problem(
                "units_open",
                "{so_far} The {quantity} {span} {verdict}: give {option}.",
                so_far=problem,
                quantity=quantity,
                span=_span(part, quantity),
                verdict=f"could be in {' or '.join(units)}" if fits else "fits no unit",
                option=_unit_option(quantity),
            )
    if not is_alone:
        template = "{so_far} If the tables differ in units, write each one's in its header instead."
        problem = Note.problem("units_open", template, so_far=problem)
    return InputError(problem)


def _doubt_small_fish(choice: _Choice, journal: Journal) -> None:
    """Say so where the unit makes nearly every fish a young one."""
    part, unit = choice.evidence.part, choice.pairs[0][0]
    to_stock = choice.evidence.longer_fish_to_stock(unit)
    if choice.sources[0] is Source.HEADER and to_stock < _YOUNG_OF_STOCK:
        share, other = "a third of stock length", ""
    elif to_stock < 1 and _fits_tenths(choice):
        share, other = "stock length", TENTHS
    else:
        return
    journal.add(
        Note.caution(
            "only_small_fish",
            "{file}: with '{header}' in {unit}, nearly every fish is under {share}. If they are "
            "not young fish, give {--length-unit:{other}}.",
            file=part.name,
            header=part.header("length"),
            unit=unit,
            share=share,
            other=other,
        )
    )


def _convert(part: SurveyTable, quantity: str, unit: str, source: Source, journal: Journal) -> None:
    units = part.labels[f"{quantity}_unit"].renamed(lambda own: own or unit)
    scale = units.each(lambda own: FACTORS[quantity].get(own, np.nan), float)
    values = np.round(part.values[quantity] * scale, 6)
    part.values[quantity] = np.where(values > 0, values, np.nan)
    part.units[quantity] = (", ".join(units.take(values > 0).tally()) or unit, source.value)
    part.labels[f"{quantity}_unit"] = units.renamed(lambda own: "in" if own == TENTHS else own)
    if source is not Source.INFERRED:
        return
    has_both = set(_QUANTITIES) <= set(part.values)
    # Small fish in mm look like large ones in cm, unless the species is known.
    is_weak = quantity == "length" and unit == "mm" and high(values) < 250
    grade = Note.caution if is_weak and np.isnan(Evidence(part).trophy).all() else Note.remark
    journal.add(
        grade(
            "unit_inferred",
            "{file}: '{header}' has no unit and was read as {unit}, the only one that fits "
            "{basis}. If that is wrong, give {option}.",
            file=part.name,
            header=part.header(quantity),
            unit=unit,
            basis="lengths and weights together" if has_both else "the sizes of the fish",
            option=_unit_option(quantity),
        )
    )
