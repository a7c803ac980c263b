"""A catch-and-release fishery: who catches a fish, and what then becomes of it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.biology.rates import exploitation
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.simulate.regulation import Regulation

CAUSES = ("harvest", "tournament", "release", "sublegal")
_SHARES = ("tournament_share", "weigh_in_mortality", "release_mortality", "voluntary_release")


@dataclass(frozen=True)
class Fishery:
    """How anglers treat the fish that they catch.

    Attributes
    ----------
    regulation : the lengths that may be kept.
    tournament_limit : the lengths that may be brought to a weigh-in.
    tournament_share : share of catches that are made in tournaments (Pt).
    weigh_in_mortality : share of weighed-in fish that die (dt).
    release_mortality : share of fish released at the boat that die (dn).
    voluntary_release : share of legal fish that anglers outside tournaments release (r).
    """

    regulation: Regulation
    tournament_limit: Regulation
    tournament_share: float
    weigh_in_mortality: float
    release_mortality: float
    voluntary_release: float

    def __post_init__(self) -> None:
        for name in _SHARES:
            if not 0 <= getattr(self, name) <= 1:
                raise InputError(
                    f"{name} is {getattr(self, name)}, but a share lies between 0 and 1. "
                    "Write 43% as 0.43."
                )
        for rule in (self.regulation, self.tournament_limit):
            if rule.bag is not None:
                raise InputError(
                    f"'{rule}' has a bag limit, which the catch-and-release model cannot apply. "
                    "Leave the bag out: the share of legal fish released already reflects it."
                )

    def deaths_per_capture(self, keepable: ArrayLike, weighable: ArrayLike) -> Floats:
        """Return the chance of dying of one capture, with a leading axis of `CAUSES`.

        `keepable` and `weighable` are the chances of meeting the regulation and the tournament
        limit. A fish outside the limit that applies to its captor counts as sublegal.
        """
        weighed = self.tournament_share * as_floats(weighable)
        legal = (1 - self.tournament_share) * as_floats(keepable)
        return np.stack(
            [
                legal * (1 - self.voluntary_release),
                weighed * self.weigh_in_mortality,
                legal * self.voluntary_release * self.release_mortality,
                np.maximum(1 - weighed - legal, 0) * self.release_mortality,
            ]
        )

    @property
    def legal_fish_risk(self) -> float:
        """The chance that one capture kills a fish of legal length."""
        keepable, weighable = (
            r.kind != "release" for r in (self.regulation, self.tournament_limit)
        )
        return float(self.deaths_per_capture(keepable, weighable).sum())

    def captures_at(self, encounter_rate: ArrayLike, m: float) -> Floats:
        """Return a year's captures of a fully vulnerable legal fish, F0 (1 - exp(-Z)) / Z."""
        rate = as_floats(encounter_rate)
        risk = self.legal_fish_risk
        return exploitation(rate * risk, m) / risk if risk else rate * -np.expm1(-m) / m

    def encounter_rate_for(self, captures: float, m: float) -> float:
        """Return the F0 (per year) that gives these captures per fish per year, at M per year."""
        if captures * self.legal_fish_risk >= 1:
            raise InputError(
                Note.problem(
                    "too_many_captures",
                    "{--captures} cannot be {captures:g}: each capture kills {risk:.0%} of legal "
                    "fish, so a fish is caught fewer than {most:.2f} times on average before it "
                    "dies. Lower it, or give {--encounter-rate}.",
                    captures=captures,
                    risk=self.legal_fish_risk,
                    most=1 / self.legal_fish_risk,
                )
            )
        # Bisection by hand, since importing scipy.optimize would take longer than the whole model.
        low, high = 0.0, float(captures)
        while self.captures_at(high, m) < captures and high < 1e15:
            low, high = high, 2 * high
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if self.captures_at(middle, m) < captures else (low, middle)
        return high
