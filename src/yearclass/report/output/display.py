"""Numbers as the reader sees them. Units are converted here and nowhere else in a report."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from yearclass.notes import Voice, name_flag
from yearclass.outputs.base import Column, Kind
from yearclass.report.output.blocks import Block, Plot, Points, Table
from yearclass.simulate.regulation import Regulation
from yearclass.units import GRAMS_PER, MM_PER

NameOption = Callable[[str, str], str]
"""Given an option's flag and any setting, returns what the reader's front calls it."""
MISSING = "–"
_METRIC = {"length": ("mm", 1.0), "weight": ("g", 1.0), "biomass": ("kg", 1.0)}
_US = {
    "length": ("in", MM_PER["in"]),
    "weight": ("lb", GRAMS_PER["lb"]),
    "biomass": ("lb", GRAMS_PER["lb"] / GRAMS_PER["kg"]),
}


def number(value: float | None, digits: int = 2) -> str:
    """Format a number, or a dash for none."""
    if value is None or not math.isfinite(value):
        return MISSING
    return f"{value:z,.{digits}f}"


def percent(share: float | None, digits: int = 0) -> str:
    """Format a fraction as a percentage."""
    text = number(None if share is None else 100 * share, digits)
    return text if text == MISSING else text + "%"


def span(lower: str, upper: str) -> str:
    """Join two formatted bounds; a dash would be misread beside a minus sign."""
    if MISSING in (lower, upper):
        return ""
    if "-" in lower + upper:
        return f"{lower} to {upper}"
    return f"{lower.removesuffix('%')}–{upper}"


def open_span(lower: str, upper: str) -> str:
    """Join two formatted bounds, of which the upper may be out of reach."""
    return f"{lower} or more" if lower != MISSING == upper else span(lower, upper)


@dataclass(frozen=True)
class Display:
    """The reader's units, "metric" or "us", and how their front names an option.

    Kinds are length, weight and biomass.
    """

    units: str = "metric"
    name_option: NameOption = name_flag

    def say(self, text: str) -> str:
        """Return a note in the reader's units and terms. Plain text comes back as it is."""
        return Voice(self.us, self.name_option).say(text)

    @property
    def us(self) -> bool:
        """Whether to show inches and pounds."""
        return self.units == "us"

    def worded(self, block: Block) -> Block:
        """Return a block with every note in it said to this reader."""
        if isinstance(block, Points):
            return replace(block, sentences=[self.say(text) for text in block.sentences])
        if isinstance(block, Table):
            return replace(block, note=self.say(block.note))
        if isinstance(block, Plot):
            return replace(block, caption=self.say(block.caption))
        return self.say(block)

    def unit(self, kind: str) -> str:
        """Return the unit's symbol; empty for a kind that has none."""
        return self._unit_of(kind)[0]

    def convert(self, values: Any, kind: str) -> Any:
        """Return mm, g or kg (a number or an array) in the reader's unit."""
        return values / self._unit_of(kind)[1]

    def label(self, text: str, kind: str) -> str:
        """Return an axis or column label with its unit."""
        return f"{text} ({self.unit(kind)})" if self.unit(kind) else text

    def length(self, mm: float) -> str:
        """Return a length with its unit, as "356 mm" or "14 in"."""
        return Voice(self.us).length(mm)

    def quantity(self, value: float, kind: Kind) -> str:
        """Return a length, weight or biomass with its unit."""
        return f"{self.cell(value, Column('', kind))} {self.unit(kind)}"

    def regulation(self, rule: object) -> str:
        """Return a regulation, or its spelling, in words: "14 in minimum"."""
        return Regulation.parse(str(rule)).describe(self.length)

    def cell(self, value: Any, column: Column) -> str:
        """Format one value of a table column, without its unit."""
        return self.cells([value], column)[0]

    def cells(self, values: Sequence[Any], column: Column) -> list[str]:
        """Format the values of a table column, without their unit."""
        kind = column.kind
        if kind in ("text", "figure"):
            say = Voice(self.us, self.name_option).say
            return [str(say(v)) if isinstance(v, str) or pd.notna(v) else "" for v in values]
        values = [math.nan if value is None or value is pd.NA else value for value in values]
        if kind == "percent":
            return [percent(value, 1 if 0 < abs(value) < 0.01 else 0) for value in values]
        if kind == "p":
            return ["<0.001" if value < 0.001 else number(value, 3) for value in values]
        if kind == "count":
            return [number(v, 1 if 0 < abs(v) < 10 and v % 1 else 0) for v in values]
        by_kind = {"length": 1 if self.us else 0, "weight": 2 if self.us else 0, "biomass": 1}
        digits, per_unit = by_kind.get(kind, column.digits), self._unit_of(kind)[1]
        return [number(value / per_unit, digits) for value in values]

    def _unit_of(self, kind: str) -> tuple[str, float]:
        return (_US if self.us else _METRIC).get(kind, ("", 1.0))
