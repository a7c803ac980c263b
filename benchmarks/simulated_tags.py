"""Simulated tagging studies with a known truth, followed fish by fish and day by day.

Nothing here comes from yearclass. A fish may be caught, released and caught again; each of its
tags is shed on its own; and it grows. Lengths are in mm and rates are instantaneous, per year.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

FIRST_DAY = np.datetime64("2023-04-01")


@dataclass(frozen=True)
class Design:
    """A tagging study, and the fishery that it meets."""

    fish: int = 300
    high_reward: float = 1 / 3  # share of the fish; their tags are always reported
    double_tagged: float = 0.5
    reporting: float = 0.5
    first_year_loss: float = 0.15
    tagging_mortality: float = 0.01
    encounter: float = 0.5  # the rate at which a fish is caught
    voluntary_release: float = 0.3
    m: float = 0.3
    seasonality: float = 0  # at 1, fishing doubles in July and stops in January
    tagging_days: int = 45
    days: int = 410  # from the first tagging to the end of the returns

    @property
    def last_day(self):
        return str(FIRST_DAY + self.days)

    def effort(self, day):
        return 1 + self.seasonality * np.sin(2 * np.pi * day / 365)

    @property
    def u(self):
        """The share of fish kept within a year of the middle of the tagging."""
        days = self.tagging_days / 2 + np.arange(365)
        f = self.encounter * (1 - self.voluntary_release) * self.effort(days) / 365
        z = f + self.m / 365
        return (np.exp(z - np.cumsum(z)) * f / z * -np.expm1(-z)).sum()


def tagging_study(design, rng, lengths=None, may_keep=None, species="Largemouth Bass"):
    """Return a table of tagged fish and a table of their returns.

    `may_keep(fish, years)` tells which of the fish, given by position, are legal that long after
    tagging. Without it, all are.
    """
    n = design.fish
    lengths = rng.integers(310, 480, n) if lengths is None else lengths
    tagged_on = rng.integers(design.tagging_days, size=n)
    is_high = rng.permutation(n) < design.high_reward * n
    is_double = rng.permutation(n) < design.double_tagged * n
    numbers = np.char.zfill((1 + np.arange(2 * n).reshape(n, 2)).astype(str), 5)
    shed_rate = max(-np.log1p(-design.first_year_loss), 1e-9)
    shed_on = tagged_on[:, None] + rng.exponential(365 / shed_rate, (n, 2))
    shed_on[~is_double, 1] = -1
    dies_on = tagged_on + rng.exponential(365 / design.m, n)
    dies_on[rng.random(n) < design.tagging_mortality] = -1

    # Chances of capture come at twice the mean rate, and are thinned to the season's effort.
    fish, day, returns = np.arange(n), tagged_on.astype(float), []
    while len(fish):
        day = day + rng.exponential(365 / (2 * design.encounter), len(fish))
        is_alive = day < np.minimum(dies_on[fish], design.days)
        fish, day = fish[is_alive], day[is_alive]
        is_caught, wants_it, reports = rng.random((3, len(fish))) < [
            design.effort(day) / 2,
            np.full(len(fish), 1 - design.voluntary_release),
            np.where(is_high[fish], 1, design.reporting),
        ]
        is_legal = may_keep(fish, (day - tagged_on[fish]) / 365) if may_keep else True
        is_kept = is_caught & wants_it & is_legal
        wears = day[:, None] < shed_on[fish]
        for i in np.flatnonzero(is_caught & reports & wears.any(axis=1)):
            first, second, *_ = [*numbers[fish[i]][wears[i]], ""]
            fate = "kept" if is_kept[i] else "released"
            returns.append((first, second, str(FIRST_DAY + int(day[i])), fate))
        fish, day = fish[~is_kept], day[~is_kept]
    tags = {
        "Species": species,
        "Tag": numbers[:, 0],
        "Tag 2": np.where(is_double, numbers[:, 1], ""),
        "Length (mm)": lengths,
        "Date tagged": (FIRST_DAY + tagged_on).astype(str),
        "Reward": np.where(is_high, "$100", "$0"),
    }
    return pd.DataFrame(tags), pd.DataFrame(returns, columns=["Tag", "Tag 2", "Date", "Fate"])
