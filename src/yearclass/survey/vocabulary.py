"""What a header means: its role, from the declarations in options/roles.py, and its unit."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from yearclass.options.headers import TENTHS, UNIT_SPELLINGS, Kind, unit_named
from yearclass.options.roles import LENGTH, ROLES
from yearclass.survey.cells import name_key

NUMBERED = "numbered"
"""The stand-in role of Age1 or R2, which may be a reader, a radius or a tally."""
_NUMBERED = "(?:age|r|a|s)([0-9]{1,3})(?:plus)?"
_NOT_EFFORT = ("min", "minute", "hour", "sec", "second")  # A minimum, a time of day, a section.
_NOT_A_FISH = re.compile(
    "(?i)net|gear|reach|station|site|transect|stream|mesh|seine|panel|min|max|upper|mean|av|sd"
    "|(?<![a-z])se|group|bin|class|limit|age|head|prey|otolith|scale|back|error"
)
_IN_TENTHS = re.compile(r"(?i)tenth|10th|(?:(?<![\d.])0?\.1|1/10)\W*in|in(?:ch|ches)? ?[x*] ?10\b")
_OF_THE_DAY = re.compile(r"(?i):|24|h+\.?mm|military|local|utc|gmt|\b([ap]m|[ecmp][sd]t)\b")
_PACKED_TIME = re.compile(
    r"(?i)(?<![a-z])(?:(?P<h>h+|hrs?|hours?)(?P<h_point>\.?)(?:mm|mins?|minutes)"
    r"|(?:m+|mins?|minutes)(?P<point>\.?)(?:ss|secs?|seconds))(?![a-z])"
)
_EFFORT_LABELS = {"(?:no|num|number)?(?:of)?(?:net|trap)?nights?": "net-night"}
_INCH_PARTS = {
    1: "frac|fractions?",
    4: "quarters|4ths",
    8: "eighths?|eights|1?8ths?|18s?",
    10: "tenths?|10ths",
    16: "sixteenths?|1?16ths|116s?",
}
_FISH_LEVEL = re.compile(
    ".*(origin|clip|mark|strain|stocked|hatchery|recap|struc|stage|morph|ploidy|cohort|yearclass"
    "|sizeclass|family|fate|disposition|tagged).*"
)


@dataclass(frozen=True)
class Meaning:
    """A header's role, its rank among that role's headers (0 is best), and its unit or number."""

    role: str
    rank: int = 0
    kind: Kind = Kind.USUAL
    unit: str = ""
    number: int = 0


@lru_cache(maxsize=1 << 14)
def meaning_of(header: str) -> Meaning | None:
    """Return what a header means, if it is recognised."""
    if len(header) > 100:
        return None
    if header.casefold() in ("efforts", "durations"):  # Plurals, not seconds.
        return Meaning("effort")
    found = _whole(name_key(header))
    if found:
        is_inches = found.role == "length" and not found.unit and header.count('"') == 1
        return replace(found, unit="in") if is_inches else found
    bracket = re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]\W*", header, re.DOTALL)
    found = _whole(name_key(bracket[1])) if bracket else None
    if bracket and found:
        remark = bracket[2].strip()
        unit = found.unit or survey_unit_in(header, found.role)
        if found.role == "length" and re.search(r"(?i)\b(fork|fl)\b", remark):
            return Meaning("length", 3, Kind.FORK, unit)
        if found.role == "length" and name_key(remark) in ("m", "ft", "feet", "meters", "metres"):
            return None  # A net or a reach.
        if found.role == "age" and re.match(r"(?i)(d|days?|months?|weeks?)$", remark):
            return None
        if found.role == "time" and unit_in(header, "effort") and not _OF_THE_DAY.search(remark):
            return Meaning("effort", 4, unit=unit_in(header, "effort"))
        return replace(found, unit=unit)
    is_length = re.match(r"(?i)(total[\W_]*)?(length|tl)[\W_]", header) and not _NOT_A_FISH.search(
        header
    )
    unit = survey_unit_in(header, "length") if is_length else ""
    if unit:
        return Meaning("length", 7, Kind.WORDY, unit)
    label = re.fullmatch(r"(?i)effort[\W_]+(m2|m|km|ft|sqft|ha|hauls?|nets?|sets?)", header)
    return Meaning("effort", unit=label[1]) if label else None


def role_of(header: str) -> str:
    """Return the role that a header suggests, or nothing."""
    meaning = meaning_of(header)
    return meaning.role if meaning else ""


def survey_unit_in(header: str, quantity: str) -> str:
    """Return the unit that a survey's header names, which may be tenths of inches, or nothing."""
    is_tenths = _IN_TENTHS.search(header) and not re.search("(?i)nearest|mm|cm", header)
    return TENTHS if is_tenths and quantity == "length" else unit_in(header, quantity)


def unit_in(header: str, quantity: str) -> str:
    """Return the unit that any header names, or nothing."""
    if quantity not in UNIT_SPELLINGS:
        return ""
    words = re.findall(r'[A-Z]?[a-z]+|[A-Z]+(?![a-z])|"', header)
    named = (unit_named(word, quantity) for word in words)
    units = [unit for unit in named if unit and unit != TENTHS]
    bracket = re.search(r"[(\[](.+)[)\]]", header)
    if quantity == "effort" and bracket and re.search(r"(?i)net|trap|hook|angler", bracket[1]):
        return bracket[1].strip()
    packed = packed_time(header) if quantity == "effort" else None
    if packed:
        return packed[0]
    if quantity == "effort" and ":" in header:
        return "min" if re.search(r"(?i)(?<![:a-z])m+(in)?:s", header) else "h"
    if units:
        return units[-1]  # "Length in mm"
    return bracket[1].strip() if bracket and quantity == "effort" else ""


def packed_time(header: str) -> tuple[str, int] | None:
    """Return the larger unit of a time such as "min.sec" or "hhmm", and how one is written.

    That is 1 for "min.sec", where 10.30 is ten and a half, and 100 for "hhmm", where 130 is 1.5.
    """
    found = _PACKED_TIME.search(header)
    if not found:
        return None
    return "h" if found["h"] else "min", 1 if found["h_point"] or found["point"] else 100


def parts_of_an_inch(header: str) -> int:
    """Return 8 for a header such as "Eighths", 1 for "Fraction", and 0 for any other."""
    key = name_key(header)
    found = (
        parts
        for parts, pattern in _INCH_PARTS.items()
        if re.fullmatch(f"(?:{LENGTH}|tl|inch)?(?:{pattern})(?:ofan)?(?:in|inch|inches)?", key)
        and (not key.isdigit() or "/" in header)
    )
    return next(found, 0)


def words_of(header: str) -> list[str]:
    """Return a header's words in lower case: "PatOtolith_2" gives pat, otolith and 2."""
    return [word.lower() for word in re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[0-9]+", header)]


def describes_fish(header: str) -> bool:
    """Tell whether a header names something that differs between the fish of one sample."""
    return bool(_FISH_LEVEL.fullmatch(name_key(header)))


def _whole(key: str) -> Meaning | None:
    for role, patterns in _compiled().items():
        for rank, (pattern, kind) in enumerate(patterns):
            found = pattern.fullmatch(key)
            if found:
                written = found.groupdict().get("unit") or ""
                if kind is Kind.BIN and not written:
                    written = next((u for u in ("inch", "cm", "mm") if key.startswith(u)), "")
                unit = (unit_named(written, ROLES[role].unit) or "") if written else ""
                return Meaning(role, rank, Kind.USUAL if kind is Kind.WEAK and unit else kind, unit)
    numbered = [(role.name, series) for role in ROLES.values() for series in role.series]
    for role, series in [*numbered, (NUMBERED, _NUMBERED)]:
        found = re.fullmatch(series, key)
        if found:
            return Meaning(role, number=int(found[1]))
    for quantity in ("length", "weight"):
        named = unit_named(key, quantity)
        if named and named != TENTHS and key not in ("in", "ins", "gr"):
            return Meaning(quantity, 2, Kind.UNIT, named)
    timed = re.fullmatch("(?:time|shock|ef|pedal|soak|total|run)?(.{3,7}?)(?:fished|shocked)?", key)
    named = unit_named(timed[1], "effort") if timed and key not in _NOT_EFFORT else None
    if named:
        return Meaning("effort", 4, unit=named)
    for nights, label in _EFFORT_LABELS.items():
        if re.fullmatch(f"(?:effort)?{nights}", key):
            return Meaning("effort", 4, unit=label)
    return None


@lru_cache(maxsize=1)
def _compiled() -> dict[str, list[tuple[re.Pattern[str], Kind]]]:
    compiled = {}
    for role in ROLES.values():
        units = "|".join(UNIT_SPELLINGS.get(role.unit, {}).values())
        tail = f"(?:(?:in)??(?P<unit>{units}))?" if units else ""
        compiled[role.name] = [
            (re.compile(f"(?:{family.pattern}){tail}"), family.kind) for family in role.headers
        ]
    return compiled
