"""Species names as people write them."""

import difflib
import re
import tomllib
from functools import cache
from importlib.resources import files

# Only codes that mean one species wherever they are in common use; WB, for one, does not.
_OTHER_NAMES = {
    "Black Bullhead": "BLB",
    "Black Crappie": "BLC, BKC, BCR, BC",
    "Blue Catfish": "BCF",
    "Bluegill": "BG, BLG, BGL, Bluegill Sunfish",
    "Brook Trout": "BKT, BRK, Brook Char",
    "Brown Bullhead": "BRB",
    "Brown Trout": "BNT, BRN",
    "Burbot": "BUR",
    "Channel Catfish": "CCF, CHC",
    "Common Carp": "Carp, CAP",
    "Cutthroat Trout": "CUT, CTT, Cutthroat",
    "Flathead Catfish": "FCF, FHC",
    "Freshwater Drum": "FWD, FRD",
    "Gizzard Shad": "GZS, GIS",
    "Green Sunfish": "GSF",
    "Kokanee": "KOK, Kokanee Salmon",
    "Lake Trout": "LAT, LKT",
    "Largemouth Bass": "LMB, Largemouth",
    "Mountain Whitefish": "MWF",
    "Muskellunge": "MUE, Muskie, Musky",
    "Northern Pike": "NOP, NP",
    "Pumpkinseed": "PKS, PMK, Pumpkinseed Sunfish",
    "Rainbow Trout": "RBT",
    "Redear Sunfish": "RES, Redear, Shellcracker",
    "Rock Bass": "RKB",
    "Sauger": "SAR, SGR",
    "Smallmouth Bass": "SMB, Smallmouth",
    "Spotted Bass": "SPB",
    "Striped Bass": "STB",
    "Striped Bass X White Bass": "Hybrid Striped Bass, HSB, Wiper",
    "Walleye": "WAE",
    "White Bass": "WHB",
    "White Crappie": "WHC, WCR, WC",
    "White Sucker": "WTS",
    "Yellow Bullhead": "YEB",
    "Yellow Perch": "YEP, YP",
}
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
    "Largemouth Bass": "Micropterus salmoides, Micropterus nigricans",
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
    return names


def canonical_name(text: str) -> str | None:
    """Return the species that a name or abbreviation means, whatever its case and spacing."""
    last, comma, first = text.partition(",")
    return _names().get(_key(first + last if comma else text))


def near_matches(text: str) -> list[str]:
    """Return up to three species that a misspelt name may mean."""
    keys = difflib.get_close_matches(_key(text), _names(), n=3, cutoff=0.75)
    return list(dict.fromkeys(_names()[key] for key in keys))


def split_variant(text: str) -> tuple[str, str]:
    """Split ``"Brown Trout (lotic)"`` into the species and its variant."""
    name, bracket, rest = text.strip().partition("(")
    return (name.strip(), rest[:-1].strip()) if bracket and rest.endswith(")") else (text, "")
