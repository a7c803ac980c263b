"""The words of a study of abundance, in headers and in cells."""

import math
import re
from collections.abc import Callable, Collection

from yearclass.survey.cells import label_key, name_key
from yearclass.survey.table import Table

PASS = "(?:pass|run|removal|sweep|shock|depletion|passage)"
PASS_HEADER = (
    f"(?:ef|efish|electrofishing|removal|depletion|sample)?{PASS}(?:no|num|nbr|number|id)?"
)
_OCCASION = "(?:occasion|occ|event|period|visit|session|trip|sample|samp|survey)"
_OF = "(?:(?:total|tot|number|num|no|n)(?:of)?)?(?:fish)?"
_END = "(?:fish)?(?:[cmnru][ti]?|count|no|num|number|total|(?:day|run|pass|sample)[12])?"
_RECAPTURE = "(?:recaps?|recapts?|recaptur(?:e|es|ed)|recaught|resighted)"
_MARKS = "(?:marks?|marked|tags|tagged|clips?|clipped)"
_REACH = "(?:reach|site|section|station|stream|segment|transect|unit|sampled?)"
HEADERS = {
    "history": ("ch|(?:capture|cap|encounter|enc)?hist(?:ory|ories)?",),
    "recaptures": (
        f"{_OF}(?:is|was)?{_RECAPTURE}(?:yn|flag|status|code|{_END})",
        f"{_OF}(?:{_MARKS}(?:fish)?(?:caught|incatch|insample|{_RECAPTURE})|withmarks?){_END}",
        f"(?:previously|prev|already|has|had){_MARKS}|{_MARKS}(?:present|status)",
    ),
    "unmarked": (f"{_OF}(?:un{_MARKS}(?:caught)?|newfish|newcaptures|new){_END}|u[ti]?",),
    "new_marks": (f"{_OF}new(?:ly)?{_MARKS}(?:released)?{_END}|{_MARKS}(?:added|applied)",),
    "at_large": (
        f"{_OF}(?:{_MARKS}(?:fish)?)?(?:atlarge|inpop(?:ulation)?|available){_END}",
        f"(?:cum|cumulative){_MARKS}{_END}",
    ),
    "released": (
        f"{_OF}(?:ret|returned|rel|released)(?:with)?{_MARKS}{_END}",
        f"{_OF}(?:{_MARKS}(?:fish)?(?:and)?)?(?:released|returned|releases){_END}",
    ),
    "marks": (f"{_OF}(?:fin)?{_MARKS}(?:yn|{_END})",),
    "deaths": (f"{_OF}(?:morts?|mortality|mortalities|dead|deaths|died|killed|losses){_END}",),
    "catch": (
        f"{_OF}(?:catch|catches|caught|captured?|captures|examined|checked|collected)"
        f"(?:lbs?|kg|{_END})",
        f"{_OF}(?:count|removed|harvest|harvested)|(?:number|num|no|n)(?:of)?fish|c[ti]?|n[ti]?",
        "number|total|qty|quantity|abundance",
    ),
    "tag": (
        "(?:pit|floy|fish)?tag(?:id|no|num|number|code)?|pit(?:id|no|number|code)?",
        "(?:fish|individual|indiv|animal)(?:id|code)|id|individual",
    ),
    "effort": (
        "(?:total|fishing|shock|ef)?effort(?!units?$).*",
        "(?:shock|shocking|ef|pedal|fishing)?(?:seconds|secs?|minutes|hours)(?:fished|shocked)?",
        "(?:shock|shocking|ef|pedal|fishing)time.*|duration.*|(?:net|trap)(?:nights|days|lifts)",
        f"{_OF}(?:nets|traps|hauls|sets)|f",
    ),
    "mean_weight": ("(?:mean|avg|average)(?:weight|wt|mass).*",),
    "area": (f"(?:surface|wetted|lake|pond|{_REACH})?area.*|hectares|acres",),
    "stream_length": (f"{_REACH}(?:length|len).*|lengthof{_REACH}.*|length(?:m|km|ft|feet)",),
    "width": (f"(?:mean|avg|average)?(?:wetted|{_REACH})?width.*",),
}
"""For each role, its families of headers from the likeliest. A header goes to its first role."""
OCCASION_HEADERS = (
    PASS_HEADER,
    f"(?:capture|sampling|sample|trip|run)?{_OCCASION}(?:no|num|number|type)?|(?:run|pass)type",
    "t|i|time|day|night|week|haul|set|lift",
)
NOT_A_CATCH = re.compile(
    "temp|depth|cond|flow|secchi|turbid|volt|amp|wind|cpu?e|rate|cum|total|sum|mean|crew|^ph$|^do$"
    "|^k[ti]?$|lat|lon|elev|note|comment|remark"
)
"""Columns beside the effort that are no species' catch."""
MARKING_RUN, RECAPTURE_RUN = 1.0, 2.0
_MARKING = re.compile("(?:m|mark|marking|marked|tagging|capture)(?:run|pass|sample|event)?[0-9]?")
_RECAPTURING = re.compile(f"(?:r|c|census|{_RECAPTURE})(?:run|pass|sample|event)?[0-9]?")
_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_NUMBER_WORDS = {
    word: number
    for words in (_ORDINALS, "one two three four five six", "i ii iii iv v vi vii viii")
    for number, word in enumerate(words.split(), 1)
}
_YES = re.compile(f"1|y|yes|t|true|x|r|rc|{_RECAPTURE}|marked|tagged|clip|clipped|old")
_NO = re.compile("|0|n|no|f|false|u|um|new|none|unmarked|untagged|unclipped|noclip|nomark|first")


def headers_like(pattern: str, headers: list[str]) -> list[str]:
    """Return the headers that fit a pattern, with or without what they hold in brackets."""
    return [
        header
        for header in headers
        if re.fullmatch(pattern, name_key(header))
        or re.fullmatch(pattern, name_key(re.sub(r"[(\[].*", "", header)))
    ]


def numbered(text: str) -> tuple[str, float]:
    """Return the words and the one number of "Pass 2", "2nd run" or "second"; NaN if none."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", text).casefold()
    spaced = re.sub(r"(?<=[0-9])(st|nd|rd|th)\b|\.0$", "", spaced)
    words = re.findall(r"[0-9]{1,9}|[^\W\d_]+", spaced)
    numbers = [word for word in words if word.isdecimal()]
    numbers = numbers or [word for word in words if word in _NUMBER_WORDS]
    if len(numbers) != 1:
        return "".join(words), math.nan
    words.remove(numbers[0])
    return "".join(words), float(_NUMBER_WORDS.get(numbers[0]) or int(numbers[0]))


def run_of(text: str) -> float:
    """Return `MARKING_RUN` or `RECAPTURE_RUN` for a run that is named so, else NaN."""
    key = name_key(text)
    if _MARKING.fullmatch(key):
        return MARKING_RUN
    return RECAPTURE_RUN if _RECAPTURING.fullmatch(key) else math.nan


def names_a_pass(text: str) -> bool:
    """Tell "Pass 2" from "Spot shock"."""
    words, number = numbered(text)
    return bool(re.search(PASS, words)) and not math.isnan(number)


def yes_or_no(text: str) -> float:
    """Return 1 for a tick, 0 for none or a blank, and NaN for anything else."""
    key = label_key(text).replace(" ", "")
    if _YES.fullmatch(key):
        return 1.0
    return 0.0 if _NO.fullmatch(key) else math.nan


def says_recaptured(texts: Collection[str]) -> bool:
    """Tell whether a column's cells, such as "New" and "Recap", say which fish had a mark."""
    has_word = any(re.fullmatch(_RECAPTURE, name_key(text)) for text in texts)
    return has_word and not any(math.isnan(yes_or_no(text)) for text in texts)


def share_of_rows(table: Table, header: str, test: Callable[[str], bool]) -> float:
    """Return the share of a column's filled cells that pass a test of their text."""
    cells = table.columns[header]
    return float(cells.each(test)[cells.filled].mean()) if cells.filled.any() else 0.0
