"""Lengths and weights as people type them, and whether any fish could have them."""

import re

from yearclass.errors import InputError
from yearclass.notes import Millimetres, Note
from yearclass.units import MM_PER

_LENGTH = re.compile(r'\s*(\d+\.?\d*|\.\d+)\s*(mm|cm|in|inch|inches|")?\s*', re.IGNORECASE)
# Fulton's K is near 0.15 in a gar or an eel and 3 in a sunfish; a wrong unit is 30 times off.
_LOWEST_FULTON_K, _HIGHEST_FULTON_K = 0.03, 12


def parse_length(text: str | float, default_unit: str = "mm") -> float:
    """Return in mm a length such as ``356``, ``"35.6cm"`` or ``"14in"``."""
    match = _LENGTH.fullmatch(str(text))
    if match is None:
        raise InputError(f"'{text}' is not a length. Write it like 356 (mm), 35.6cm or 14in.")
    unit = (match[2] or default_unit).lower()
    # Rounded so that 14in is exactly 355.6, as a fish of 14 inches is.
    return round(float(match[1]) * MM_PER.get(unit, MM_PER["in"]), 6)


def is_possible_weight(grams: float, mm: float) -> bool:
    """Return whether any fish is this heavy for its length, as one in other units would not be."""
    return _LOWEST_FULTON_K * mm**3 <= 1e5 * grams <= _HIGHEST_FULTON_K * mm**3


def check_weight_line(intercept: float, slope: float, mm: float) -> None:
    """Refuse a weight-length line that gives a fish of this length an impossible weight."""
    grams = 10**intercept * mm**slope
    if not is_possible_weight(grams, mm):
        raise InputError(
            Note.problem(
                "impossible_weight_line",
                "With these {--lw-intercept} and {--lw-slope}, a {length} fish weighs "
                "{grams:.3g} g. They must be for log10 weight in g on log10 length in mm, "
                "like -5.3 and 3.2.",
                length=Millimetres(mm),
                grams=grams,
            )
        )
