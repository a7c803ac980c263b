"""What anglers do with the fish they catch, at each length, under a regulation."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.biology.rates import instantaneous
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.simulate.regulation import Regulation


class Fate(NamedTuple):
    """Shares of the fish caught that are kept legally, kept illegally, or die after release."""

    harvested: float = 0.0
    poached: float = 0.0
    lost: float = 0.0

    @property
    def killed(self) -> float:
        """The share that dies in any of these ways."""
        return self.harvested + self.poached + self.lost


class Zone(NamedTuple):
    """Lengths from `lower` (mm) to the next zone, caught at ``follows * F + fixed`` a year."""

    lower: float
    fate: Fate
    follows: float = 1.0
    fixed: float = 0.0


@dataclass(frozen=True)
class Fishery:
    """Anglers' behaviour. With the defaults every legal fish caught is kept, and no other dies.

    Attributes
    ----------
    vulnerable_from : length in mm from which fish are caught.
    release_mortality : share of the fish that must be released that die of it.
    voluntary_release : share of legal fish that are released.
    voluntary_release_mortality : share of those that die; None for `release_mortality`.
    illegal_harvest : share of the protected fish caught that are kept.
    slot_cf : a fixed cf below, in and above any slot; None where it follows the scenario's cf.
        As in FAMS, fish are harvested at that rate even where the slot protects them.
    trips : trips on which 0, 1, 2, ... fish were harvested; needed for a rule with a bag limit.
    """

    vulnerable_from: float = 0.0
    release_mortality: float = 0.0
    voluntary_release: float = 0.0
    voluntary_release_mortality: float | None = None
    illegal_harvest: float = 0.0
    slot_cf: tuple[float | None, float | None, float | None] = (None, None, None)
    trips: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if not self.vulnerable_from >= 0:
            raise InputError(f"vulnerable_from cannot be {self.vulnerable_from}: it is a length.")
        for name in (f.name for f in fields(self) if "release" in f.name or "harvest" in f.name):
            if not 0 <= (getattr(self, name) or 0) <= 1:
                raise InputError(f"{name} cannot be {getattr(self, name)}: it is a share, 0 to 1.")
        fishing_rate([cf for cf in self.slot_cf if cf is not None])

    def legal_fate(self, regulation: Regulation) -> Fate:
        """Return what becomes of a legal fish once caught. Fish over the bag are released."""
        wanted = 1 - self.voluntary_release
        over_bag = (
            0.0 if regulation.bag is None else wanted * bag_saving(self.trips, regulation.bag)
        )
        dies = self.voluntary_release_mortality
        lost = self.voluntary_release * (self.release_mortality if dies is None else dies)
        return Fate(wanted - over_bag, 0.0, lost + over_bag * self.release_mortality)

    def main_fate(self, regulation: Regulation) -> Fate:
        """Return the fate that quoted rates refer to: a legal fish's, where there are any."""
        return self._protected_fate if regulation.kind == "release" else self.legal_fate(regulation)

    def zones(self, regulation: Regulation) -> list[Zone]:
        """Return the zones from short to long. The first holds the fish too small to catch."""
        zones = [Zone(-np.inf, Fate(), follows=0.0)]
        starts, ends = (0.0, *regulation.limits), (*regulation.limits, np.inf)
        for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
            if end <= self.vulnerable_from:
                continue
            lower = max(start, self.vulnerable_from)
            own_cf = self.slot_cf[index] if regulation.is_slot else None
            if own_cf is not None:
                rate = float(instantaneous(own_cf))
                zones.append(Zone(lower, self.legal_fate(regulation), follows=0.0, fixed=rate))
            elif regulation.is_legal(start):
                zones.append(Zone(lower, self.legal_fate(regulation)))
            elif self._protected_fate.killed:
                zones.append(Zone(lower, self._protected_fate))
            elif zones[-1].fate.killed:  # otherwise the unfished zone below just runs on
                zones.append(Zone(lower, Fate(), follows=0.0))
        return zones

    @property
    def _protected_fate(self) -> Fate:
        return Fate(0.0, self.illegal_harvest, (1 - self.illegal_harvest) * self.release_mortality)


def fishing_rate(cf: ArrayLike) -> Floats:
    """Return F from cf, refusing a cf outside [0, 1)."""
    cf = as_floats(cf)
    possible = (cf >= 0) & (cf < 1)
    if not possible.all():
        raise InputError(f"cf cannot be {cf[~possible][0]:g}: it runs from 0 to below 1.")
    return instantaneous(cf)


def bag_saving(trips: ArrayLike, bag: int) -> float:
    """Return the share of harvest that lies above a bag limit.

    Parameters
    ----------
    trips : the number of angler trips on which 0, 1, 2, ... fish were harvested.
    bag : fish allowed a trip.
    """
    trips = as_floats(trips)
    fish = np.arange(len(trips))
    if not trips @ fish > 0:
        raise InputError(
            Note.problem(
                "bag_needs_trips",
                "A bag limit needs angler trips with some harvest. Give {--trips:FILE}.",
            )
        )
    return float(trips @ np.maximum(fish - bag, 0) / (trips @ fish))
