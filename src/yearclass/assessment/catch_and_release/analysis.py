"""Run the growth-type model on fitted or typed growth and vulnerability."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.catch_and_release.evidence import GrowthEvidence, TagEvidence
from yearclass.assessment.catch_and_release.levers import Lever, list_levers
from yearclass.errors import InputError
from yearclass.estimate.stats.intervals import percentile_interval
from yearclass.notes import Millimetres, Note
from yearclass.options.catch_and_release import ReleaseStudy, vulnerability_points
from yearclass.simulate.growth_types.draws import GrowthDistribution
from yearclass.simulate.growth_types.equilibrium import (
    RECRUITMENT_CURVES,
    Stock,
    abundance_column,
    build_stock,
    equilibrium,
    per_recruit,
    sweep,
)

INTERVAL_DRAWS = 200  # each runs every lever, so more would slow the app's sliders
_RAREST = 1e-4  # fish per unfished recruit; below it a ratio is only the tail of a normal curve
_SWEEP_STEPS = 30
# The sweep runs to a multiple of this encounter rate, a little past today's.
_SWEEP_SPAN, _FULL_SWEEP = 1.5, 1.4


@dataclass(frozen=True)
class CatchAndReleaseAnalysis:
    """Everything that a catch-and-release study finds.

    Attributes
    ----------
    levers : today's fishery first.
    count_at, out_of_reach : the chosen lengths in mm that unfished fish do and do not reach.
    outcomes : a row for each lever and recruitment curve, in the order of `levers`.
    sweep : today's fishery at each M, reproductive rate, recruitment curve and encounter rate.
    length_at_age : mean length of the survivors, unfished and today.
    """

    options: ReleaseStudy
    growth: GrowthEvidence | None
    tags: TagEvidence | None
    levers: tuple[Lever, ...]
    count_at: tuple[float, ...]
    out_of_reach: tuple[float, ...]
    outcomes: pd.DataFrame
    sweep: pd.DataFrame
    length_at_age: pd.DataFrame

    @property
    def today(self) -> pd.DataFrame:
        """Today's rows of `outcomes`, indexed by recruitment curve."""
        return self.outcomes.iloc[: len(RECRUITMENT_CURVES)].set_index("recruitment")


def change_column(length_mm: float) -> str:
    """Return the name of the column of the change from today in abundance from this length up."""
    return f"change_n_at_{length_mm:.12g}"


def analyse(
    options: ReleaseStudy, growth: GrowthEvidence | None = None, tags: TagEvidence | None = None
) -> CatchAndReleaseAnalysis:
    """Model today's fishery, each lever and the sweep."""
    levers = list_levers(options)
    today = levers[0]
    if growth:
        distribution = GrowthDistribution(growth.fit.mean, growth.fit.covariance, logged=True)
    else:
        distribution = _typed_growth(options)
    if tags:
        lengths, values = tags.vulnerability.lengths, tags.vulnerability.values
    else:
        lengths, values = map(as_floats, vulnerability_points(options.vulnerability))
    stock = _stock(options, distribution, lengths, values)
    chosen = sorted(set(options.count_at))
    cohort = per_recruit(stock, today.fishery, options.m, [0, today.encounter_rate], chosen)
    count_at = tuple(x for x, n in zip(chosen, cohort.abundance[0], strict=True) if n >= _RAREST)
    if not count_at:
        raise InputError(
            Note.problem(
                "no_length_reached",
                "Even unfished, almost no fish lives to reach {length}: at age {age} they average "
                "{oldest}, and M is {m:g}. Give a shorter {--count-at}.",
                length=Millimetres(chosen[0]),
                age=options.max_age,
                oldest=Millimetres(cohort.mean_length[0, -1]),
                m=options.m,
            )
        )

    outcomes = _describe(levers).assign(**_lever_outcomes(stock, levers, options, count_at))
    if growth or tags:
        stocks = _plausible_stocks(options, growth, tags, distribution, lengths, values)
        draws = [_lever_outcomes(plausible, levers, options, count_at) for plausible in stocks]
        outcomes = _with_intervals(outcomes, draws, count_at)
    unfished, fished = cohort.mean_length
    return CatchAndReleaseAnalysis(
        options=options,
        growth=growth,
        tags=tags,
        levers=tuple(levers),
        count_at=count_at,
        out_of_reach=tuple(x for x in chosen if x not in count_at),
        outcomes=outcomes,
        sweep=_sweep(stock, today, options, count_at),
        length_at_age=pd.DataFrame(
            {
                "age": np.arange(1, options.max_age + 1),
                "unfished_mm": unfished,
                "fished_mm": fished,
                "shift_mm": fished - unfished,
            }
        ),
    )


def _typed_growth(options: ReleaseStudy) -> GrowthDistribution:
    sd = np.array([options.linf_sd, options.k_sd, options.t0_sd])
    a, b, c = options.linf_k_correlation, options.linf_t0_correlation, options.k_t0_correlation
    correlation = np.array([[1, a, b], [a, 1, c], [b, c, 1]])
    mean = np.array([options.linf, options.k, options.t0])
    return GrowthDistribution(mean, correlation * np.outer(sd, sd))


def _stock(
    options: ReleaseStudy, growth: GrowthDistribution, lengths: Floats, values: Floats
) -> Stock:
    return build_stock(
        growth.draw(options.growth_types, options.seed),
        max_age=options.max_age,
        length_cv=options.length_cv,
        lw_slope=options.lw_slope,
        maturity_length=options.maturity_length,
        maturity_slope=options.maturity_slope,
        vulnerability=(lengths, values),
    )


def _plausible_stocks(
    options: ReleaseStudy,
    growth: GrowthEvidence | None,
    tags: TagEvidence | None,
    distribution: GrowthDistribution,
    lengths: Floats,
    values: Floats,
) -> Iterator[Stock]:
    """Yield stocks that differ by the uncertainty in fitted growth and in the tag returns."""
    rng = np.random.default_rng(options.seed)
    curves = tags.vulnerability.draw(INTERVAL_DRAWS, rng) if tags else [values] * INTERVAL_DRAWS
    for curve in curves:
        if growth:
            draw = rng.integers(len(growth.fit.mean_draws))
            mean, covariance = growth.fit.mean_draws[draw], growth.fit.covariance_draws[draw]
            distribution = GrowthDistribution(mean, covariance, logged=True)
        yield _stock(options, distribution, lengths, curve)


def _describe(levers: list[Lever]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "lever": lever.name,
            "tournament_share": lever.fishery.tournament_share,
            "weigh_in_mortality": lever.fishery.weigh_in_mortality,
            "tournament_limit": str(lever.fishery.tournament_limit),
        }
        for lever in levers
        for _ in RECRUITMENT_CURVES
    )


def _lever_outcomes(
    stock: Stock, levers: list[Lever], options: ReleaseStudy, count_at: tuple[float, ...]
) -> dict[str, np.ndarray]:
    rates = [options.reproductive_rate]
    parts = [
        equilibrium(stock, lever.fishery, options.m, [lever.encounter_rate], rates, count_at)
        for lever in levers
    ]
    columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    for length in count_at:
        abundance = columns[abundance_column(length)]
        today = np.tile(parts[0][abundance_column(length)], len(levers))
        # In points of unfished abundance, which stays defined where today's stock has collapsed.
        columns[change_column(length)] = abundance - today
    return columns


def _with_intervals(
    outcomes: pd.DataFrame, draws: list[dict[str, np.ndarray]], count_at: tuple[float, ...]
) -> pd.DataFrame:
    for name in ["spr", *map(abundance_column, count_at), *map(change_column, count_at)]:
        lower, upper = percentile_interval(np.array([draw[name] for draw in draws]))
        position = outcomes.columns.get_loc(name)
        outcomes.insert(position + 1, f"{name}_lower", lower)
        outcomes.insert(position + 2, f"{name}_upper", upper)
    return outcomes


def _sweep(
    stock: Stock, today: Lever, options: ReleaseStudy, count_at: tuple[float, ...]
) -> pd.DataFrame:
    m, a = options.m, options.reproductive_rate
    top = _SWEEP_SPAN * max(1, math.ceil(today.encounter_rate / _FULL_SWEEP))
    rates = options.sweep_encounter_rate or np.linspace(0, top, _SWEEP_STEPS + 1).round(10)
    other_m = options.sweep_m or (round(0.75 * m, 10), round(1.25 * m, 10))
    other_a = options.sweep_reproductive_rate or (a / 2 if a > 2 else (a + 1) / 2, 2 * a)
    return sweep(
        stock,
        today.fishery,
        m=sorted({m, *other_m}),
        encounter_rates=np.unique(rates),
        reproductive_rates=sorted({a, *other_a}),
        count_at=count_at,
    )
