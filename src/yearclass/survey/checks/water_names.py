"""A water that is spelt two ways, and so becomes two waters, each with samples of its own."""

import difflib
import re
from collections import defaultdict

from yearclass.notes import Note
from yearclass.survey.cells import listed, name_key
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.records import Records, Shared

_KINDS = {"lake": "lake", "lk": "lake", "reservoir": "reservoir", "res": "reservoir"}
_KINDS |= {"river": "river", "riv": "river", "creek": "creek", "cr": "creek", "ck": "creek"}
_RARITY = 5  # The right spelling has at least this many rows for each of a slip's.
_LIKENESS = 0.88  # one letter in nine; Long Lake and Lone Lake fall just short
_MOST_SEARCHED = 50  # of the rarest names, as comparing every pair in a state is slow


def doubt_spellings(records: Records, water: Shared, journal: Journal) -> None:
    """List the rows of each name that may be another's, and caution of them once."""
    tally = {name: rows for name, rows in water.cells.tally().items() if name}
    meant = _slips(tally) | _other_forms(tally)
    for name, usual in meant.items():
        rows = water.cells.each(name.__eq__)
        problem = f"may be a misspelling of {usual}"
        records.suspect(journal, "water", rows, problem, f"{KEPT} as another water")
    if meant:
        journal.add(
            Note.caution(
                "water_spelt_two_ways",
                "'{header}' has names that were taken as different waters, but may be one: "
                "{pairs}. If so, spell them alike.",
                header=water.header,
                pairs=listed((f"{name} / {usual}" for name, usual in meant.items()), 3),
            )
        )


def _slips(tally: dict[str, int]) -> dict[str, str]:
    """Return each rare name that is within a letter or so of a common one, with that one."""
    keys = {name: (name_key(name), re.findall("[0-9]+", name)) for name in tally}
    meant = {}
    for name in sorted(tally, key=lambda name: tally[name])[:_MOST_SEARCHED]:
        common = {
            key: other
            for other, (key, digits) in keys.items()
            if tally[other] >= _RARITY * tally[name] and digits == keys[name][1]
        }
        near = difflib.get_close_matches(keys[name][0], common, n=1, cutoff=_LIKENESS)
        if near:
            meant[name] = common[near[0]]
    return meant


def _other_forms(tally: dict[str, int]) -> dict[str, str]:
    """Pair "Cedar Lk", "Lake Cedar" and "Cedar" with "Cedar Lake", but not "Cedar River"."""
    alike: dict[tuple[str, ...], list[tuple[str, set[str]]]] = defaultdict(list)
    meant = {}
    for name in sorted(tally, key=lambda name: -tally[name]):
        words = re.findall(r"[^\W_]+", re.sub("['’]", "", name.casefold()))
        kinds = {_KINDS[word] for word in words if word in _KINDS}
        stem = "".join(word for word in words if word not in _KINDS)
        if not re.search(r"[^\W0-9]", stem):
            continue  # In an id, the punctuation may be all that tells 1-12 from 11-2.
        key = (stem, *re.findall("[0-9]+", name))
        for other, its_kinds in alike[key]:
            if kinds == its_kinds or not kinds or not its_kinds:
                meant[name] = other
                break
        alike[key].append((name, kinds))
    return meant
