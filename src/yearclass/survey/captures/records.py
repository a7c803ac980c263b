"""What the rest of yearclass sees of a study of abundance: one population at a time."""

import math
from dataclasses import dataclass, field
from enum import StrEnum, auto

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.notes import Note


class Design(StrEnum):
    """The kind of study."""

    REMOVAL = auto()
    DEPLETION = auto()
    CLOSED = auto()
    OPEN = auto()


@dataclass(frozen=True)
class Fish:
    """Each capture, or batch of like captures.

    Attributes
    ----------
    occasion : its position among the population's occasions.
    has_mark, gets_mark : it was caught with a mark; it was given its first and released.
    length, weight : mm and g of one fish; NaN if unknown.
    """

    occasion: Ints
    count: Floats
    has_mark: Bools
    gets_mark: Bools
    length: Floats
    weight: Floats


@dataclass
class Captures:
    """One species in one place, over the occasions of one study.

    Attributes
    ----------
    caught, effort, recaptured, at_large : for each occasion; `at_large` is the marks before it.
    histories : which occasions each fish was caught on, and how many fish have each history.
    hectares, km, mean_weight : of the water, the reach and one fish (g); NaN if unknown.
    problem : why these counts can give no estimate.
    """

    species: str
    group: tuple[str, ...]
    design: Design
    occasions: list[str] = field(default_factory=list)
    caught: Floats = field(default_factory=lambda: np.zeros(0))
    effort: Floats | None = None
    recaptured: Floats | None = None
    at_large: Floats | None = None
    histories: tuple[Bools, Floats] | None = None
    fish: Fish | None = None
    hectares: float = math.nan
    km: float = math.nan
    mean_weight: float = math.nan
    problem: Note | None = None
    notes: list[Note] = field(default_factory=list)


def marks_before(net_new_marks: Floats) -> Floats:
    """Return the marks at large before each occasion, from those that each one added."""
    return np.cumsum(net_new_marks) - net_new_marks
