"""A harvest regulation: the lengths at which a fish may be kept, and how many."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Bools, as_floats
from yearclass.errors import InputError
from yearclass.typed_sizes import parse_length

_LIMIT_COUNT = {"none": 0, "release": 0, "min": 1, "max": 1, "protect": 2, "harvest": 2}
_SPELLING = (
    "Write none, release, min:356, max:500, protect:305-381 or harvest:305-457, in mm or with a "
    "unit (min:14in). Add a bag limit as min:356+bag:2."
)
_BAG = re.compile(r"(?:(.+?)\s*\+\s*)?bag\s*:\s*(\d{1,6})")


@dataclass(frozen=True)
class Regulation:
    """A length rule, with or without a bag limit. Make one with `Regulation.parse`.

    Attributes
    ----------
    kind : ``none``, ``release``, ``min``, ``max``, ``protect`` or ``harvest``.
    limits : its lengths in mm, ascending: one for a minimum or maximum, two for a slot.
    bag : fish that an angler may keep on a trip, where that is part of the rule.
    """

    kind: str
    limits: tuple[float, ...] = ()
    bag: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "limits", tuple(round(float(x), 6) for x in self.limits))
        if _LIMIT_COUNT.get(self.kind) != len(self.limits):
            raise InputError(f"'{self}' is not a regulation. {_SPELLING}")
        if not all(0 < limit < math.inf for limit in self.limits):
            raise InputError(f"The lengths in '{self}' must be above 0. For no limit, write none.")
        if self.is_slot and self.limits[0] >= self.limits[1]:
            raise InputError(
                f"The slot '{self}' is reversed or empty. Write the shorter length first, "
                f"like {self.kind}:305-381."
            )
        if self.bag is not None and (self.bag < 1 or self.kind == "release"):
            raise InputError(f"'{self}' lets no fish be kept. For that, write release alone.")

    @classmethod
    def parse(cls, text: "str | Regulation") -> "Regulation":
        """Read a rule such as ``min:356``, ``protect:12-15in`` or ``min:14in+bag:2``."""
        if isinstance(text, Regulation):
            return text
        rule, bag = str(text).strip().lower().replace("–", "-"), None
        if with_bag := _BAG.fullmatch(rule):
            rule, bag = with_bag[1] or "none", int(with_bag[2])
        kind, colon, lengths = (part.strip() for part in rule.partition(":"))
        parts = lengths.split("-") if colon else []
        # A unit written once, as in 12-15in, holds for both ends of a slot.
        unit = re.search(r'mm|cm|in|"|$', lengths)
        try:
            limits = tuple(parse_length(part, (unit and unit[0]) or "mm") for part in parts)
        except InputError:
            limits = None
        if limits is None or _LIMIT_COUNT.get(kind) != len(limits):
            raise InputError(f"'{text}' is not a regulation. {_SPELLING}")
        return cls(kind, limits, bag)

    def __str__(self) -> str:
        lengths = "-".join(f"{limit:.12g}" for limit in self.limits)
        bag = "" if self.bag is None else f"+bag:{self.bag}"
        return f"{self.kind}:{lengths}{bag}" if lengths else f"{self.kind}{bag}"

    @property
    def is_slot(self) -> bool:
        """Whether this is a protected slot or a harvest slot."""
        return self.kind in ("protect", "harvest")

    def is_legal(self, length_mm: ArrayLike) -> Bools:
        """Return whether fish of these lengths may be kept. A limit belongs to the fish above."""
        limits_passed = np.searchsorted(self.limits, as_floats(length_mm), side="right")
        shortest_are_legal = self.kind in ("none", "max", "protect")
        return np.asarray((limits_passed % 2 == 0) == shortest_are_legal)

    def describe(self, length: Callable[[float], str] = "{:g} mm".format) -> str:
        """Return the rule in words, such as "356 mm minimum"; `length` writes a length in mm."""
        ends = [length(limit) for limit in self.limits]
        if self.is_slot:
            ends = [f"{ends[0].split()[0]}–{ends[1]}"]
        words = {
            "none": "no limit" if self.bag is None else "no length limit",
            "release": "catch and release",
            "min": "{} minimum",
            "max": "{} maximum",
            "protect": "{} protected slot",
            "harvest": "{} harvest slot",
        }[self.kind].format(*ends)
        return words if self.bag is None else f"{words} with a bag of {self.bag}"
