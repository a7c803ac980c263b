"""How headers and the units in them are written."""

import re
from dataclasses import dataclass
from enum import StrEnum, auto

TENTHS = "tenths"
"""Lengths in tenths of an inch, written without the point: 125 for 12.5 inches."""

UNIT_SPELLINGS = {
    "length": {
        "mm": "mm|millimet(?:er|re)s?",
        "cm": "cm|centimet(?:er|re)s?",
        "in": 'in|ins|inch|inches|"',
        TENTHS: "(?:tenths?|10ths)(?: ?of)?(?: ?an)?(?: ?(?:in|inch|inches))?",
    },
    "weight": {
        "g": "g|gr|gms?|grams?|grammes?",
        "kg": "kgs?|kilos?|kilograms?",
        "lb": "lbs?|pounds?",
        "oz": "ozs?|ounces?",
    },
    "effort": {"s": "s|secs?|secon(?:ds?)?", "min": "mins?|minut(?:es?)?", "h": "h|hrs?|hours?"},
}
"""Patterns for the ways in which each unit is written."""


class Kind(StrEnum):
    """What sets a header apart from the others of its role."""

    USUAL = ""
    WEAK = auto()  # could be something else, so the values must agree
    FORK = auto()
    STANDARD = auto()
    BIN = auto()
    RATE = auto()
    LONG = auto()  # one column, in a table with a row for each annulus
    UNIT = auto()  # nothing but a unit, as "mm"
    WORDY = auto()  # a length and its unit among other words


@dataclass(frozen=True)
class Headers:
    """A family of headers, as a regular expression."""

    pattern: str
    kind: Kind = Kind.USUAL


def unit_named(text: str, quantity: str) -> str | None:
    """Return the unit of length, weight or effort (time) that a word such as "Inches" means."""
    word = text.strip(" .()[]").casefold()
    spellings = UNIT_SPELLINGS[quantity].items()
    return next((unit for unit, pattern in spellings if re.fullmatch(pattern, word)), None)
