"""Choose the column of species. Names win over codes, which differ among agencies."""

import re

from yearclass.biology.species import canonical_name, is_code
from yearclass.options.reading import ReadOptions
from yearclass.survey.cells import differing, label_key
from yearclass.survey.columns.contents import mostly
from yearclass.survey.survey_table import Roles
from yearclass.survey.table import Table
from yearclass.survey.vocabulary import Meaning, meaning_of

_ANOTHER_FISH = re.compile("(?i)target|prey|diet|stomach|bait|sought|heading|group|family")
_OF_NAMES = re.compile("(?i)^(?:fish|sp+|species)?[ _.]*(?:name|desc|description)$")


def species_columns(
    table: Table, free: list[str], by_header: list[tuple[str, Meaning]], options: ReadOptions
) -> Roles:
    """Return the best column of species, then a column of codes for the rows that it leaves blank.

    `by_header` are those whose header says species; any of `free` may hold their names.
    """
    ranks = {header: meaning.rank for header, meaning in by_header}
    for header in free:
        if header not in ranks and _holds_species(table, header, [h for h, _ in by_header]):
            ranks[header] = len(table.columns)
    if len(ranks) < 2:
        return {"species": list(ranks)} if ranks else {}
    explained = {label_key(code) for code in options.species_codes}
    asked_for = {label_key(name) for name in options.species if not canonical_name(name)}

    def badness(header: str) -> tuple[bool, bool, int, int]:
        cells = table.columns[header]
        tally = {label_key(text): rows for text, rows in cells.tally().items()}
        is_users_choice = bool((explained | asked_for) & set(tally))
        unnamed = sum(
            n for key, n in tally.items() if not (key in explained or canonical_name(key))
        )
        return not is_users_choice, mostly(cells, is_code), unnamed, ranks[header]

    best, *others = sorted(ranks, key=badness)
    is_blank = ~table.columns[best].filled
    fills_gaps = [h for h in others if (table.columns[h].filled & is_blank).any()]
    return {"species": [best, *fills_gaps[:1]]}


def _holds_species(table: Table, header: str, known: list[str]) -> bool:
    """Tell a column of fishes' names, or a "Name" that goes one for one with the species code."""
    cells, meaning = table.columns[header], meaning_of(header)
    if (meaning and meaning.role != "fish_id") or _ANOTHER_FISH.search(header):
        return False
    if not known:
        return mostly(cells, canonical_name)
    if not (_OF_NAMES.match(header) or mostly(cells, canonical_name)):
        return False
    both = cells.filled & table.columns[known[0]].filled
    names, codes = (table.columns[h].take(both).unified().codes for h in (header, known[0]))
    is_paired = both.any() and not differing(codes, names).any()
    # A name that never changes tells nothing of being the species', unless it is a fish's.
    return bool(
        is_paired
        and (
            mostly(cells, canonical_name)
            or (names.min() < names.max() and not differing(names, codes).any())
        )
    )
