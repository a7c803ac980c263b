"""Species names as people write them."""

import difflib
import re
import tomllib
from functools import cache
from importlib.resources import files

# Each agency has its own codes, so only those are kept that public survey files show in use:
# the FSA and FSAdata packages' (Minnesota, Wisconsin), Mississippi's and Montana's.
_CODES = {
    "BC": "Black Crappie",
    "BG": "Bluegill",
    "BRK": "Brook Trout",
    "BRN": "Brown Trout",
    "LMB": "Largemouth Bass",
    "NOP": "Northern Pike",
    "RBT": "Rainbow Trout",
    "SMB": "Smallmouth Bass",
    "WAE": "Walleye",
    "WC": "White Crappie",
    "YEP": "Yellow Perch",
}
# The first meaning is the commoner; RES and PKS have the second in Minnesota.
_SEVERAL_MEANINGS = {
    "FHC": ["Flathead Catfish", "Flathead Chub"],
    "PKS": ["Pumpkinseed", "Pink Salmon"],
    "RES": ["Redear Sunfish", "Redfin Shiner"],
}
# Longer and shorter forms of the name itself.
_OTHER_NAMES = {
    "Bluegill": "Bluegill Sunfish",
    "Brook Trout": "Brook Char",
    "Common Carp": "Carp",
    "Cutthroat Trout": "Cutthroat",
    "Kokanee": "Kokanee Salmon",
    "Largemouth Bass": "Largemouth",
    "Muskellunge": "Muskie, Musky",
    "Pumpkinseed": "Pumpkinseed Sunfish",
    "Redear Sunfish": "Redear",
    "Smallmouth Bass": "Smallmouth",
    "Striped Bass X White Bass": "Hybrid Striped Bass",
}
# As in the NCBI Taxonomy database; Rock Bass and White Crappie as in WordNet 3.0.
_SCIENTIFIC_NAMES = {
    "Black Bullhead": "Ameiurus melas",
    "Black Crappie": "Pomoxis nigromaculatus",
    "Blue Catfish": "Ictalurus furcatus",
    "Bluegill": "Lepomis macrochirus",
    "Brook Trout": "Salvelinus fontinalis",
    "Brown Trout": "Salmo trutta",
    "Burbot": "Lota lota",
    "Channel Catfish": "Ictalurus punctatus",
    "Common Carp": "Cyprinus carpio",
    "European Perch": "Perca fluviatilis",
    "Flathead Catfish": "Pylodictis olivaris",
    "Freshwater Drum": "Aplodinotus grunniens",
    "Gizzard Shad": "Dorosoma cepedianum",
    "Green Sunfish": "Lepomis cyanellus",
    "Lake Trout": "Salvelinus namaycush",
    "Largemouth Bass": "Micropterus salmoides",
    "Muskellunge": "Esox masquinongy",
    "Northern Pike": "Esox lucius",
    "Pumpkinseed": "Lepomis gibbosus",
    "Rainbow Trout": "Oncorhynchus mykiss",
    "Redear Sunfish": "Lepomis microlophus",
    "Rock Bass": "Ambloplites rupestris",
    "Sauger": "Sander canadensis",
    "Smallmouth Bass": "Micropterus dolomieu",
    "Striped Bass": "Morone saxatilis",
    "Walleye": "Sander vitreus",
    "White Bass": "Morone chrysops",
    "White Crappie": "Pomoxis annularis",
    "Yellow Perch": "Perca flavescens",
}


def _key(text: str) -> str:
    return re.sub(r"[\W_]+", "", text.casefold())


@cache
def known_species() -> tuple[str, ...]:
    """Return the names of all species that have a published standard."""
    return tuple(tomllib.loads(files(__package__).joinpath("standards.toml").read_text("utf-8")))


@cache
def _names() -> dict[str, str]:
    names = {_key(name): name for name in known_species()}
    for name, others in (*_OTHER_NAMES.items(), *_SCIENTIFIC_NAMES.items()):
        names |= {_key(other): name for other in others.split(",")}
    return names | {_key(code): name for code, name in _CODES.items()}


def canonical_name(text: str) -> str | None:
    """Return the species that a name or abbreviation means, whatever its case and spacing."""
    last, comma, first = text.partition(",")
    return _names().get(_key(first + last if comma else text))


def is_code(text: str) -> bool:
    """Tell a number or an abbreviation from a name, which is longer or a word such as "Gar"."""
    key = _key(text)
    if re.search("[0-9]", key) and " " not in text.strip():
        return True
    is_word = any(key == name.split()[-1].casefold() for name in known_species())
    return 0 < len(key) <= 4 and not is_word and (len(key) < 4 or not text.istitle())


def possible_species(text: str) -> list[str]:
    """Return the species that a code such as RES or a name such as "Bass" may mean, if several."""
    if canonical_name(text):
        return []
    if _key(text).upper() in _SEVERAL_MEANINGS:
        return list(_SEVERAL_MEANINGS[_key(text).upper()])
    word = re.sub(r"\W+(spp?|species)\W*$", "", text.casefold().strip())
    fitting = [name for name in known_species() if word in name.casefold().split()]
    return fitting if len(fitting) > 1 else []


def near_matches(text: str) -> list[str]:
    """Return up to three species that a misspelt name may mean."""
    keys = difflib.get_close_matches(_key(text), _names(), n=3, cutoff=0.75)
    return list(dict.fromkeys(_names()[key] for key in keys))


def split_variant(text: str) -> tuple[str, str]:
    """Split ``"Brown Trout (lotic)"`` into the species and its variant."""
    name, bracket, rest = text.strip().partition("(")
    return (name.strip(), rest[:-1].strip()) if bracket and rest.endswith(")") else (text, "")
