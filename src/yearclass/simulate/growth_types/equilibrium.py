"""The growth-type model: an equilibrium of many growth curves, fished in annual steps."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from yearclass.arrays import Floats, as_floats
from yearclass.biology.growth import GrowthCurve, weight_at
from yearclass.errors import InputError
from yearclass.notes import Millimetres, Note
from yearclass.simulate.growth_types.fishery import CAUSES, Fishery
from yearclass.simulate.regulation import Regulation

RECRUITMENT_CURVES = ("beverton-holt", "ricker")
RECRUITS = 1000
"""Counts are per year, in a stock that has this many age-1 recruits when unfished."""
_CELLS_PER_BATCH = 200_000  # few enough for the arrays to stay in the processor's cache
# With a smaller share mature at the oldest age, spawning rests on the tail of the maturity curve.
_FEWEST_MATURE = 0.01


@dataclass(frozen=True)
class Stock:
    """Every growth type at ages 1, 2, ..., as (age, type) arrays. Make one with `build_stock`."""

    length: Floats
    length_cv: float
    spawning_weight: Floats
    vulnerability: Floats

    def share_from(self, length_mm: float) -> Floats:
        """Return the share of each type and age that is at least this long."""
        from scipy.special import ndtr

        if self.length_cv == 0:
            return as_floats(self.length >= length_mm)
        return ndtr((1 - length_mm / np.maximum(self.length, 1e-9)) / self.length_cv)

    def share_legal(self, rule: Regulation) -> Floats:
        """Return the share of each type and age that a rule allows to be kept."""
        # The rule's limits cut the lengths into ranges, each wholly legal or wholly not.
        everyone, nobody = np.ones_like(self.length), np.zeros_like(self.length)
        ranges = pairwise([everyone, *map(self.share_from, rule.limits), nobody])
        share = np.zeros_like(self.length)
        for is_legal, (reach, outgrow) in zip(
            rule.is_legal([0, *rule.limits]), ranges, strict=True
        ):
            share += is_legal * (reach - outgrow)
        return share


def build_stock(
    curves: GrowthCurve,
    *,
    max_age: int,
    length_cv: float,
    lw_slope: float,
    maturity_length: float,
    maturity_slope: float,
    vulnerability: tuple[ArrayLike, ArrayLike],
) -> Stock:
    """Lay out the growth types by age.

    Parameters
    ----------
    curves : one for each growth type.
    length_cv : CV of length about a type's curve, which decides what is legal and what is counted.
    lw_slope : exponent of weight on length. Its intercept cancels out of every result.
    maturity_length, maturity_slope : the logistic curve of maturity; mm and per mm.
    vulnerability : lengths in mm and the vulnerability at each, joined by straight lines. It is 0
        below the first length, and stays level after the last.
    """
    length = curves.length_at(np.arange(1, max_age + 1)[:, None])
    mature = (1 + np.tanh(maturity_slope * (length - maturity_length) / 2)) / 2
    spawning_weight = weight_at(length, 0.0, lw_slope) * mature
    if not mature[-1].mean() > _FEWEST_MATURE:
        raise InputError(
            Note.problem(
                "hardly_any_mature",
                "Hardly any fish matures: at age {age} they average {oldest}, and half mature at "
                "{maturity}. Check {--maturity-length}, {--max-age} and the unit of the lengths.",
                age=max_age,
                oldest=Millimetres(length[-1].mean()),
                maturity=Millimetres(maturity_length),
            )
        )
    knots, values = map(as_floats, vulnerability)
    return Stock(length, length_cv, spawning_weight, np.interp(length, knots, values, left=0))


@dataclass(frozen=True)
class PerRecruit:
    """What one age-1 recruit gives over its life. The first axis is the encounter rate.

    Attributes
    ----------
    spawning : spawning biomass, on an arbitrary scale.
    abundance : (rate, counted length), summed over ages.
    deaths : (rate, cause), for `CAUSES` and then natural death.
    mean_length : (rate, age), in mm, of the survivors.
    """

    spawning: Floats
    abundance: Floats
    captures: Floats
    deaths: Floats
    mean_length: Floats


def per_recruit(
    stock: Stock, fishery: Fishery, m: float, encounter_rates: ArrayLike, count_at: Sequence[float]
) -> PerRecruit:
    """Follow a cohort at natural mortality M and each encounter rate F0, both per year."""
    rates = as_floats(encounter_rates)
    legal = map(stock.share_legal, (fishery.regulation, fishery.tournament_limit))
    risks = stock.vulnerability * fishery.deaths_per_capture(*legal)
    risk = risks.sum(axis=0)
    past_risk = np.cumsum(risk, axis=0) - risk
    # Survival is split into that of the safest type and the rest, so that means of the survivors
    # stay defined under fishing so heavy that survival itself underflows.
    least_risk = past_risk.min(axis=1, keepdims=True)
    n_ages, n_types = risk.shape
    years = np.arange(n_ages)[:, None]
    standing = np.stack([stock.spawning_weight, *map(stock.share_from, count_at)])
    flows = np.stack([stock.vulnerability, *risks, np.ones_like(risk)])

    def follow(batch: Floats) -> tuple[Floats, ...]:
        rate = batch[:, None, None]
        relative = np.exp(-rate * (past_risk - least_risk))
        alive = relative * np.exp(-m * years - rate * least_risk) / n_types
        z = m + rate * risk
        totals = np.tensordot(alive, standing, ((1, 2), (1, 2)))
        events = np.tensordot(alive * -np.expm1(-z) / z, flows, ((1, 2), (1, 2)))
        events[:, :-1] *= batch[:, None]
        events[:, -1] *= m
        mean_length = (relative * stock.length).sum(axis=2) / relative.sum(axis=2)
        return totals[:, 0], totals[:, 1:], events[:, 0], events[:, 1:], mean_length

    step = max(1, _CELLS_PER_BATCH // risk.size)
    batches = [follow(rates[i : i + step]) for i in range(0, len(rates), step)]
    return PerRecruit(*(np.concatenate(parts) for parts in zip(*batches, strict=True)))


def relative_recruitment(spr: ArrayLike, reproductive_rate: float, curve: str) -> Floats:
    """Return equilibrium recruitment over unfished: 0 where the stock cannot replace itself."""
    if curve not in RECRUITMENT_CURVES or not reproductive_rate > 1:
        raise InputError(
            "Recruitment needs the curve beverton-holt or ricker, and a reproductive rate above 1."
        )
    a = reproductive_rate
    replacement = np.maximum(a * as_floats(spr), 1.0)
    surplus = np.log(replacement) / np.log(a) if curve == "ricker" else (replacement - 1) / (a - 1)
    return surplus * a / replacement


def abundance_column(length_mm: float) -> str:
    """Return the name of the column of abundance from this length up, relative to unfished."""
    return f"relative_n_at_{length_mm:.12g}"


def equilibrium(
    stock: Stock,
    fishery: Fishery,
    m: float,
    encounter_rates: ArrayLike,
    reproductive_rates: Sequence[float],
    count_at: Sequence[float],
) -> dict[str, np.ndarray]:
    """Return the columns of `sweep` for one M."""
    rates = as_floats(encounter_rates)
    cohort = per_recruit(stock, fishery, m, np.append(0.0, rates), count_at)
    spr = cohort.spawning[1:] / cohort.spawning[0]
    unfished = cohort.abundance[0]
    abundance = cohort.abundance[1:] / np.where(unfished > 0, unfished, np.inf)
    captures_per_fish = fishery.captures_at(rates, m)
    parts = []
    for a, curve in product(reproductive_rates, RECRUITMENT_CURVES):
        recruits = relative_recruitment(spr, a, curve)
        deaths = RECRUITS * recruits * cohort.deaths[1:].T
        parts.append(
            {
                "m": np.full(len(rates), m),
                "reproductive_rate": np.full(len(rates), a),
                "recruitment": np.full(len(rates), curve),
                "encounter_rate": rates,
                "captures_per_fish": captures_per_fish,
                "spr": spr,
                "relative_recruits": recruits,
                **dict(zip(map(abundance_column, count_at), recruits * abundance.T, strict=True)),
                "n_captures": RECRUITS * recruits * cohort.captures[1:],
                **{f"deaths_{c}": d for c, d in zip((*CAUSES, "natural"), deaths, strict=True)},
            }
        )
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def sweep(
    stock: Stock,
    fishery: Fishery,
    *,
    m: Sequence[float],
    encounter_rates: ArrayLike,
    reproductive_rates: Sequence[float],
    count_at: Sequence[float],
) -> pd.DataFrame:
    """Return a row for each M, reproductive rate, recruitment curve and encounter rate.

    M and the encounter rates are per year, and `count_at` in mm. Columns ``relative_`` are
    fractions of unfished; ``n_captures`` and ``deaths_`` are per `RECRUITS` unfished recruits.
    """
    parts = [
        equilibrium(stock, fishery, x, encounter_rates, reproductive_rates, count_at) for x in m
    ]
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)
