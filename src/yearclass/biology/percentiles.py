"""Published percentiles of CPUE and Wr in North American waters."""

import csv
import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from yearclass.biology.standards import CATEGORIES

SOURCE = "Tracy, Guo, Riemer and Bonar (2023)"
CONTINENT = "North America"
RANKS = (5, 25, 50, 75, 95)
BOAT, SPRING_NETS, FALL_NETS = "boat electrofishing", "gill net spring", "gill net fall"
WATER_TYPES = {
    "large-standing": "large standing waters",
    "small-standing": "small standing waters",
    "river": "rivers",
    "wadeable-stream": "wadeable streams",
}
_GEARS = {"B": BOAT, "S": SPRING_NETS, "F": FALL_NETS}
_WATERS = dict(zip("LSRW", WATER_TYPES, strict=True))
_MEASURES = {"C": "cpue"} | dict(zip("SQPMT", CATEGORIES, strict=True))


@dataclass(frozen=True)
class Percentiles:
    """The values at `RANKS` among so many water-years."""

    values: tuple[float, ...]
    waters: int


def published_percentiles(
    species: str, area: str, gear: str, water_type: str
) -> dict[str, Percentiles]:
    """Return the percentiles of ``cpue``, and of Wr by size category, as far as there are any.

    CPUE counts fish of stock length, per hour of electrofishing or per net-night.

    References
    ----------
    Tracy, Guo, Riemer and Bonar (2023), doi 10.5281/zenodo.8169922.
    """
    return _table().get((species, area, gear, water_type), {})


def areas() -> list[str]:
    """Return the states, provinces and numbered ecoregions that have percentiles."""
    return sorted({area for _, area, _, _ in _table()})


def area_named(text: str) -> str | None:
    """Return the area that a name means, in any case, with or without its ecoregion's number."""
    wanted = " ".join(re.sub(r"[-_]", " ", text).casefold().split())
    for area in areas():
        plain = area.replace("-", " ").casefold()
        if wanted in (plain, plain.lstrip("0123456789 ")) or (
            wanted.isdigit() and plain.split()[0] == wanted
        ):
            return area
    return None


@cache
def _table() -> dict[tuple[str, str, str, str], dict[str, Percentiles]]:
    lines = files(__package__).joinpath("percentiles.csv").read_text("utf-8").splitlines()
    table: dict[tuple[str, str, str, str], dict[str, Percentiles]] = defaultdict(dict)
    species = area = ""
    for row in csv.DictReader(line for line in lines if not line.startswith("#")):
        species, area = row["species"] or species, row["area"] or area
        values = tuple(float(row[f"p{rank}"]) for rank in RANKS)
        key = (species, area, _GEARS[row["gear"]], _WATERS[row["water"]])
        table[key][_MEASURES[row["measure"]]] = Percentiles(values, int(row["n"]))
    return dict(table)
