"""Tell the columns of single readers from the age that they agreed on."""

import re

import numpy as np

from yearclass.options.roles import STRUCTURE
from yearclass.survey.columns.contents import Found, holds_ages
from yearclass.survey.parsing.numbers import read_numbers
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import Meaning, meaning_of, words_of

_OF_AGEING = re.compile(f"{STRUCTURE}|ages?|read|reader|reading|rdr|ager")
_AGREED = re.compile("con|cons|consensus|concert|agreed?|final|resolved|assigned|best")
NOT_AN_AGE = re.compile(
    "rad|radius|diameter|width|length|len|tl|mm|um|weight|wt|mass|g|mg|id|no|num|number|code|cv"
    "|ape|sd|se|mean|avg|average|median|mode|min|max|diff|difference|bias|error|agreement|conf"
    "|confidence|certainty|quality|readability|score|date|days?|months?|year|taken|sample|edge"
    "|margin|method|type|struc|structure|count|plus|at|line|lateral|box|tray|slide|envelope|time"
    "|rank|grade"
)
"""Words that make a header of something else that is noted as fish are aged."""
_QUALIFIED = re.compile(r"(?i)[(\[](?!(?:y|yrs?|years?|annuli)\b)[a-z]")
_FEWEST_PAIRS = 10
_LEAST_CORRELATION = 0.5  # Poor readers of scales still pass; a score of confidence does not.
_PART_OF_AN_AGE = re.compile("(?i)ocean|salt|sea|marine|fresh|smolt")
_AGREED_RANK = 5  # below every header that plainly says "age"


def settle_readers(table: Table, free: list[str], found: Found) -> None:
    """Add readers who go by name to `found`, and move a consensus from the readers to the age."""
    readers = found.pop("readers", [])
    qualified = [pair for pair in found.get("age", []) if _QUALIFIED.search(pair[0])]
    if len(qualified) >= 2:  # "Age (Pat)" and "Age (Lee)"
        readers += qualified
        found["age"] = [pair for pair in found["age"] if pair not in qualified]
        if not found["age"]:
            del found["age"]
    named = [
        h for h in free if not meaning_of(h) and _is_of_ageing(h) and holds_ages(table.columns[h])
    ]
    others = [*named, *(header for header, _ in readers)]
    readers += [
        (header, Meaning("readers"))
        for header in named
        if any(_go_together(table, header, other) for other in others if other != header)
    ]
    order = list(table.columns)
    readers = sorted(readers, key=lambda pair: order.index(pair[0]))
    headers = [header for header, _ in readers]
    agreed = [header for header in headers if _is_consensus(header, headers)]
    if agreed and "age" not in found:
        # Otoliths are the usual yardstick.
        best = min(agreed, key=lambda header: "oto" not in header.casefold())
        found["age"] = [(best, Meaning("age", _AGREED_RANK))]
    # A structure that has nothing but its consensus is compared by that.
    single = [pair for pair in readers if pair[0] not in agreed]
    if len(single) >= 2:
        readers = single
    if readers:
        found["readers"] = readers


def _is_of_ageing(header: str) -> bool:
    if _PART_OF_AN_AGE.search(header):
        return False
    words = words_of(header)
    is_named = any(map(_OF_AGEING.fullmatch, words)) or _AGREED.fullmatch("".join(words))
    return bool(is_named) and not any(map(NOT_AN_AGE.fullmatch, words))


def _go_together(table: Table, one: str, other: str) -> bool:
    """Two readings of the same fish rise together, even where one runs low."""
    both = np.flatnonzero(table.columns[one].filled & table.columns[other].filled)[:1000]
    ages = np.array([read_numbers(table.take(both), h, "age").values for h in (one, other)])
    ages = ages[:, ~np.isnan(ages).any(axis=0)]
    if ages.shape[1] < _FEWEST_PAIRS or not np.ptp(ages, axis=1).all():
        return True  # The header has the last word.
    return bool(np.corrcoef(ages)[0, 1] > _LEAST_CORRELATION or np.mean(ages[0] == ages[1]) > 0.6)


def _is_consensus(header: str, headers: list[str]) -> bool:
    """C is a third reader after A and B, but the consensus after 1 and 2."""
    if any(map(_AGREED.fullmatch, words_of(header))):
        return True
    stem, last = header[:-1].casefold().strip(" _."), header[-1].casefold()
    numbered = [
        h for h in headers if re.fullmatch(rf"{re.escape(stem)}[ _.]*r?[0-9]", h.casefold())
    ]
    return last == "c" and len(numbered) >= 2
