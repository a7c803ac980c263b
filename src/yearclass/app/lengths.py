"""Boxes that hold lengths or rules show them in the reader's unit, and take a bare number in it."""

import re
from typing import Any

from yearclass.errors import InputError
from yearclass.options.base import Options, split_commas
from yearclass.simulate.regulation import Regulation
from yearclass.typed_sizes import parse_length
from yearclass.units import MM_PER

_BARE_NUMBER = re.compile(r"\d+\.?\d*|\.\d+")
_BARE_RULE = re.compile(r"(?i)((?:min|max|protect|harvest)\s*:[\d.\s–-]*\d)(\s*\+.*)?")

HELP_IN_INCHES = {
    "regulation": "The lengths that may be kept: none, release, min:14, max:20, protect:12-15 or "
    "harvest:12-18, in inches.",
    "bags": "Also compare the current rule with this bag limit.",
    "density_effect": "The fall in Linf when a rule doubles the standing biomass; 1.3 in is a "
    "moderate one.",
    "bin_width": "Length bins of the age-length key: best the ones the crew aged by. Default: "
    "about an inch, or half that for small species.",
    "fix": "Hold a growth parameter (linf, k or t0) at a value, as linf=22.",
    "linf": "The length that old fish approach, as 19.",
    "linf_se": "Standard error of Linf, as 1.",
    "count_at": "Also report the fish of these lengths and longer.",
}
"""In place of an option's own help, whose bare numbers are mm but would be read as inches here."""


def holds_lengths(kind: type[Options], name: str) -> bool:
    """Return whether an option is one or more lengths of fish."""
    is_length = kind.hint(name, "metavar") in ("LENGTH", "LENGTHS", "MM") or name == "linf_se"
    return is_length and name != "stream_length"


def holds_rules(kind: type[Options], name: str) -> bool:
    """Return whether an option is one or more regulations."""
    return kind.hint(name, "metavar") == "RULE"


def with_inches(kind: type[Options], name: str, typed: Any) -> Any:
    """Return what was typed in a box of inches with its unit, to mean the same anywhere."""
    if name == "fix" and isinstance(typed, dict):
        return {k: _in_inches(v) if k.lower() == "linf" else v for k, v in typed.items()}
    if isinstance(typed, str) and holds_lengths(kind, name):
        return ", ".join(map(_in_inches, split_commas(typed)))
    if isinstance(typed, str) and holds_rules(kind, name):
        return ", ".join(map(_rule_in_inches, split_commas(typed)))
    return typed


def in_units(kind: type[Options], name: str, value: Any, us: bool) -> Any:
    """Return a stored value for its box. One that is no length or rule is left to be mended."""
    if name == "fix" and isinstance(value, dict):
        return {k: _length(v, us) if k.lower() == "linf" else v for k, v in value.items()}
    if holds_lengths(kind, name):
        return [_length(item, us) for item in split_commas(value)]
    if holds_rules(kind, name):
        return [_rule(item, us) for item in split_commas(value)]
    return value


def _in_inches(text: str) -> str:
    return f"{text}in" if _BARE_NUMBER.fullmatch(text) else text


def _rule_in_inches(text: str) -> str:
    bare = _BARE_RULE.fullmatch(text)
    return f"{bare[1]}in{bare[2] or ''}" if bare else text


def _length(stored: Any, us: bool) -> str:
    try:
        mm = parse_length(stored)
    except InputError:
        return str(stored)
    return f"{round(mm / MM_PER['in'], 2):g}" if us else f"{mm:g}"


def _rule(stored: Any, us: bool) -> str:
    try:
        rule = Regulation.parse(str(stored))
    except InputError:
        return str(stored)
    if not (us and rule.limits):
        return str(rule)
    bag = "" if rule.bag is None else f"+bag:{rule.bag}"
    return f"{rule.kind}:{'-'.join(_length(limit, us) for limit in rule.limits)}in{bag}"
