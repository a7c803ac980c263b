"""What headers mean. Patterns match a whole header, so "Target species" is not the species."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from yearclass.options.reading import UNIT_SPELLINGS, unit_named
from yearclass.survey.cells import name_key

_ID = "(?:id|no|num|nbr|number|code|cd|name)"
_LENGTH = "(?:length|lengths|lenght|lenth|len|lgth|lngth|lngt|lgt|lth)"
_WEIGHT = "(?:weight|weights|wieght|wt|wgt|wght|mass)"
_CAPTURE = "(?:(?:at)?cap(?:ture)?)?"
_TAKEN = "(?:sample|sampling|sampled|samp|survey|trip|capture|cap|catch|collection|coll|event)"
_STRUCTURE = "(?:otoliths?|oto|scales?|spines?|finrays?|rays?|cleithrum|cleithra|opercle|vertebra)"
_WATER = "(?:lake|water|waterbody|bodyofwater|reservoir|river|stream|creek|pond|impoundment|wb)"
_SPECIES = "(?:species|specie|spp|sp|spec|taxon|taxa)"

# For each role, (pattern, kind) from the most to the least preferred.
_PATTERNS: dict[str, list[tuple[str, str]]] = {
    "length": [
        (f"(?:fish)?(?:(?:max)?(?:total|tot|tl|t){_LENGTH}|{_LENGTH}(?:total|tl)|tl)", ""),
        (f"(?:fish|ind|individual|body|capture|measured)?{_LENGTH}{_CAPTURE}|tl{_CAPTURE}", ""),
        ("longueur(?:totale)?|longitud(?:total)?|talla|lange|laenge|lengde|langd|lt", ""),
        (f"(?:fish)?(?:(?:fork|frk|fl|f){_LENGTH}|{_LENGTH}(?:fork|fl)|fl|fork)", "fork"),
        (f"(?:standard|std|sl){_LENGTH}|{_LENGTH}(?:standard|sl)|sl", "standard"),
        (f"(?:{_LENGTH}|tl|size|inch|cm|mm|l)(?:group|grp|bin|class|cat|category|interval)", "bin"),
        ("l|lc|size|fishsize", "weak"),
    ],
    "weight": [
        (f"(?:fish|ind|individual|body|wet|whole|round|live)?{_WEIGHT}{_CAPTURE}", ""),
        (f"(?:total|tot){_WEIGHT}|tw|bw|poids|masse|peso|gewicht|vekt|vikt", ""),
        ("w", "weak"),
    ],
    "age": [
        ("(?:final|consensus|agreed|assigned|resolved)age|age(?:final|consensus)|consensus", ""),
        (f"(?:fish|est|estimated)?age{_CAPTURE}(?:in)?(?:y|yrs?|years?)?|edad|alter|alder", ""),
        ("age(?:class|group|est|estimate)|annuli|(?:no|num|number)(?:of)?annuli", ""),
    ],
    "species": [
        (f"(?:fish|{_SPECIES})?(?:common|com)name|(?:fish)?{_SPECIES}(?:name|common)?", ""),
        (f"(?:fish)?{_SPECIES}(?:{_ID}|abbr|abbrev|abbreviation|caught)|fishcode|fishname", ""),
        ("espece|especie|art|fischart|(?:scientific|sci|latin)name|common", ""),
    ],
    "count": [
        ("(?:fish)?(?:count|cnt|tally|freq|frequency|qty|quantity)|anzahl|nombre", ""),
        (
            "(?:number|num|no|n)(?:of)?(?:individuals|indiv|ind|fish|caught|captured|collected)",
            "",
        ),
        ("(?:total)?(?:catch|caught|count)|total(?:number|no|fish|n)|catchn|abundance", "weak"),
        ("n|number|num|no|individuals|(?:number|num|no|n)measured", "weak"),
        ("cpue|cpe|catchrate", "rate"),
    ],
    "effort": [
        ("(?:total|sample|sampling|fishing|shock|ef|electrofishing)?effort(?:time|value)?", ""),
        ("(?:sample|set|run|soak|shock)?duration|timefished|timeshocked|(?:soak|run)time", ""),
        ("(?:shock|shocking|pedal|on|ef|electrofishing|fishing|generator|power)time", ""),
    ],
    "nets": [
        (
            "(?:number|num|no|n|total)?(?:of)?(?:gill|trap|fyke|hoop)?(?:nets|traps|fykes)"
            "(?:set|fished|used|lifted)?|(?:net|trap)count",
            "",
        ),
    ],
    "sample": [
        (f"(?:sample|samp|event|collection|effort|survey|visit){_ID}|sample|uid", ""),
        (
            f"(?:sample|samp|sampling)?(?:station|stn|sta|site|transect|reach|segment|section){_ID}?",
            "",
        ),
        (f"(?:net|set|netset|filet|run|haul|tow|trap|lift|pass|rep|replicate){_ID}?", ""),
    ],
    "water": [
        (f"{_WATER}(?:name)?|lac|lago|gewasser", ""),
        (f"{_WATER}{_ID}|wbic|dow(?:{_ID})?|pool{_ID}?", ""),
        (f"(?:location|loc|locality){_ID}?", "weak"),
        ("basin|drainage|watershed|system|population", "weak"),
        ("county|region|district", "weak"),
    ],
    "date": [
        (f"{_TAKEN}?(?:date|dt)(?:time)?|date(?:of)?(?:{_TAKEN}|collected|caught|captured)", ""),
        ("(?:set|start|lift|pull|end)date|date(?:set|lifted|pulled)|datum|fecha", ""),
    ],
    "year": [(f"{_TAKEN}?(?:year|yr)|(?:year|yr){_TAKEN}|yyyy|yy|annee|ano|jahr", "")],
    "month": [(f"{_TAKEN}?(?:month|mon|mo)|mois|mes|monat", "")],
    "day": [(f"{_TAKEN}?day|dd|dy|jour|dia", "")],
    "time": [("(?:start|s|set|sample)?time|timeofday", "")],
    "gear": [
        (f"gear(?:type|used|{_ID})?|engin", ""),
        (f"{_TAKEN}?(?:method|gear)(?:type|code)?|nettype", ""),
    ],
    "sex": [("(?:fish)?(?:sex|gender)(?:code|mf|mfu)?|sexe|sexo|geschlecht", "")],
    "maturity": [
        ("(?:sexual)?(?:maturity|mature|mat)(?:code|stage|status|state|yn)?|maturite", "")
    ],
    "fish_id": [
        (f"(?:fish|specimen|individual|indiv){_ID}|fish|specimen", ""),
        (f"id|idno|indiv|(?:envelope|otolith|scale|tag|age){_ID}|tag|envelope", ""),
    ],
    "length_unit": [(f"(?:{_LENGTH}|tl)(?:units?|uom)", "")],
    "weight_unit": [(f"{_WEIGHT}(?:units?|uom)", "")],
    "effort_unit": [("(?:effort|duration)(?:units?|uom)|units?ofeffort", ""), ("units?", "weak")],
    "readers": [
        (
            f"(?:age)?{_STRUCTURE}?(?:age)?(?:reader|read|rdr|ager|reading)(?:[0-9]+|[a-z])(?:age)?",
            "",
        ),
        (f"(?:age)?{_STRUCTURE}(?:age)?(?:r?[0-9]|[abc])?(?:age)?|ager[0-9]|r[0-9]age", ""),
    ],
    "edge": [
        (f"(?:rad|radius|r)(?:at)?(?:cap|capture|edge|total)|rc|sc|{_STRUCTURE}rad(?:ius)?", ""),
        ("(?:total|edge|capture)rad(?:ius)?|edge|margin|edgedistance", ""),
    ],
    "annulus": [("(?:annulus|anu|ann|ring|increment|inc)(?:no|num|number)|annulus|agei|ann", "")],
    "radii": [("(?:annulus|annular|anu)?(?:radius|rad)|ri|radi|distance|anu", "long")],
    "increments": [("inc|increment|incrementwidth", "long")],
    "reader": [(f"(?:reader|ager){_ID}?|agedby", "")],
}
_SERIES = [
    ("radii", "(?:anu|ann|annulus|annuli|rad|radius|radii|ring)([0-9]{1,3})(?:mm|um)?"),
    ("radii", "([0-9]{1,3})(?:st|nd|rd|th)(?:annulus|ann|ring|radius)?(?:mm|um)?"),
    ("increments", "(?:inc|incr|increment)([0-9]{1,3})(?:mm|um)?"),
    ("numbered", "(?:age|r|a|s)([0-9]{1,3})(?:plus)?"),
]
_NOT_EFFORT = ("min", "minute", "hour", "sec", "second")  # A minimum, a time of day, a section.
_NOT_A_FISH = re.compile(
    "(?i)net|gear|reach|station|site|transect|stream|mesh|seine|panel|min|max|upper|mean|av|sd"
    "|(?<![a-z])se|group|bin|class|limit|age|head|prey|otolith|scale|back|error"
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
    kind: str = ""
    unit: str = ""
    number: int = 0


@lru_cache(maxsize=1 << 14)
def meaning_of(header: str) -> Meaning | None:
    """Return what a header means, if it is recognised."""
    if len(header) > 100:
        return None
    if header.casefold() in ("efforts", "durations"):  # Plurals, not seconds.
        return Meaning("effort")
    if found := _whole(name_key(header)):
        is_inches = found.role == "length" and not found.unit and header.count('"') == 1
        return replace(found, unit="in") if is_inches else found
    bracket = re.fullmatch(r"(.+?)\s*[(\[](.*)[)\]]\W*", header, re.DOTALL)
    if bracket and (found := _whole(name_key(bracket[1]))):
        remark = bracket[2].strip()
        unit = found.unit or unit_in(header, found.role)
        if found.role == "length" and re.search(r"(?i)\b(fork|fl)\b", remark):
            return Meaning("length", 3, "fork", unit)
        if found.role == "length" and name_key(remark) in ("m", "ft", "feet", "meters", "metres"):
            return None  # A net or a reach.
        if found.role == "age" and re.match(r"(?i)(d|days?|months?|weeks?)$", remark):
            return None
        if found.role == "time" and (unit := unit_in(header, "effort")) and ":" not in remark:
            return Meaning("effort", 4, unit=unit)
        return replace(found, unit=unit)
    is_length = re.match(r"(?i)(total[\W_]*)?(length|tl)[\W_]", header) and not _NOT_A_FISH.search(
        header
    )
    if is_length and (unit := unit_in(header, "length")):
        return Meaning("length", 7, "wordy", unit)
    label = re.fullmatch(r"(?i)effort[\W_]+(m2|m|km|ft|sqft|ha|hauls?|nets?|sets?)", header)
    return Meaning("effort", unit=label[1]) if label else None


def unit_in(header: str, quantity: str) -> str:
    """Return the unit that any header names, or nothing."""
    if quantity not in UNIT_SPELLINGS:
        return ""
    words = re.findall(r'[A-Z]?[a-z]+|[A-Z]+(?![a-z])|"', header)
    units = [unit for word in words if (unit := unit_named(word, quantity))]
    bracket = re.search(r"[(\[](.+)[)\]]", header)
    if quantity == "effort" and bracket and re.search(r"(?i)net|trap|hook|angler", bracket[1]):
        return bracket[1].strip()
    if quantity == "effort" and ":" in header:
        return "min" if re.search(r"(?i)m:s|min:sec", header) else "h"
    if units:
        return units[-1]  # "Length in mm"
    return bracket[1].strip() if bracket and quantity == "effort" else ""


def parts_of_an_inch(header: str) -> int:
    """Return 8 for a header such as "Eighths", 1 for "Fraction", and 0 for any other."""
    key = name_key(header)
    found = (
        parts
        for parts, pattern in _INCH_PARTS.items()
        if re.fullmatch(f"(?:{_LENGTH}|tl|inch)?(?:{pattern})(?:ofan)?(?:in|inch|inches)?", key)
        and (not key.isdigit() or "/" in header)
    )
    return next(found, 0)


def describes_fish(header: str) -> bool:
    """Tell whether a header names something that differs between the fish of one sample."""
    return bool(_FISH_LEVEL.fullmatch(name_key(header)))


def _whole(key: str) -> Meaning | None:
    for role, patterns in _compiled().items():
        for rank, (pattern, kind) in enumerate(patterns):
            if found := pattern.fullmatch(key):
                written = found.groupdict().get("unit") or ""
                if kind == "bin" and not written:
                    written = next((u for u in ("inch", "cm", "mm") if key.startswith(u)), "")
                unit = (unit_named(written, role) or "") if written else ""
                return Meaning(role, rank, "" if kind == "weak" and unit else kind, unit)
    for role, series in _SERIES:
        if found := re.fullmatch(series, key):
            return Meaning(role, number=int(found[1]))
    for quantity in ("length", "weight"):
        if key not in ("in", "ins", "gr") and (named := unit_named(key, quantity)):
            return Meaning(quantity, 2, "unit", named)
    timed = re.fullmatch("(?:time|shock|ef|pedal|soak|total|run)?(.{3,7}?)(?:fished|shocked)?", key)
    if timed and key not in _NOT_EFFORT and (named := unit_named(timed[1], "effort")):
        return Meaning("effort", 4, unit=named)
    for nights, label in _EFFORT_LABELS.items():
        if re.fullmatch(f"(?:effort)?{nights}", key):
            return Meaning("effort", 4, unit=label)
    return None


@lru_cache(maxsize=1)
def _compiled() -> dict[str, list[tuple[re.Pattern[str], str]]]:
    compiled = {}
    for role, patterns in _PATTERNS.items():
        units = "|".join(UNIT_SPELLINGS.get(role, {}).values())
        tail = f"(?:(?:in)??(?P<unit>{units}))?" if units else ""
        tail = "(?:mm|um)?" if role in ("edge", "radii", "increments") else tail
        compiled[role] = [(re.compile(f"(?:{p}){tail}"), kind) for p, kind in patterns]
    return compiled
