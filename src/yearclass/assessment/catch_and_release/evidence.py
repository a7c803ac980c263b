"""What the user's data say: growth from a survey's radii, and vulnerability from tag returns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from yearclass.arrays import Bools
from yearclass.assessment.catch_and_release.tagged_fish import TaggedFish
from yearclass.errors import InputError, NotEstimableError
from yearclass.estimate.back_calculation import back_calculate, has_radii, runs_backwards
from yearclass.estimate.individual_growth.fit import (
    TYPED_GROWTH,
    IndividualGrowth,
    fit_individual_growth,
)
from yearclass.estimate.vulnerability import (
    ReturnRegression,
    Vulnerability,
    estimate_vulnerability,
    regress_returns,
)
from yearclass.notes import Note
from yearclass.options.catch_and_release import ReleaseStudy
from yearclass.parallel import Progress
from yearclass.survey.cells import listed
from yearclass.survey.population import Population

_MOST_SECTORS = 10  # more cannot be told apart in a figure


@dataclass(frozen=True)
class GrowthEvidence:
    """A population's fitted growth. `notes` count the records that were left out."""

    name: str
    species: str
    fit: IndividualGrowth
    notes: tuple[Note, ...]


@dataclass(frozen=True)
class TagEvidence:
    """Vulnerability from tags. Without a `regression`, `why_no_regression` gives the reason.

    `with_plateau` is the curve scaled by its plateau, whether or not that is the one in use.
    """

    tags: TaggedFish
    vulnerability: Vulnerability
    with_plateau: Vulnerability
    regression: ReturnRegression | None
    why_no_regression: str = ""


def only_population_with_radii(populations: Sequence[Population]) -> Population:
    """Return the population to model, or say how to narrow the survey down to one."""
    usable = [p for p in populations if p.radii is not None and np.isfinite(p.radii).any()]
    if not usable:
        raise InputError(
            Note.problem(
                "no_radii",
                "The survey has no radii, and each fish's growth is fitted to its lengths at past "
                "annuli. Name the columns with {--column:radii=FIRST..LAST} and "
                "{--column:edge=NAME}, or leave out the file and type the growth: {options}.",
                options=TYPED_GROWTH,
            )
        )
    if len(usable) > 1:
        raise InputError(
            Note.problem(
                "several_stocks",
                "The survey has {count} populations with radii ({names}), and this model is of one "
                "stock. Choose one with {--species} or, where {--by} is given, with {--only}.",
                count=len(usable),
                names=listed(population.name for population in usable),
            )
        )
    return usable[0]


def fit_growth(
    population: Population, options: ReleaseStudy, progress: Progress | None = None
) -> GrowthEvidence:
    """Back-calculate each fish's lengths and fit the hierarchical model to them."""
    fish, radii, edge = population.fish, population.radii, population.edge
    if radii is None or edge is None or not np.isfinite(edge).any():
        raise InputError(
            Note.problem(
                "no_edge", "No radius at capture was found. Name it with {--column:edge=NAME}."
            )
        )
    length = fish["length"].to_numpy()
    keep, notes = np.ones(len(fish), bool), []

    def leave_out(wrong: Bools, what: str) -> None:
        rows = fish["row"][keep & wrong]
        if len(rows):
            notes.append(
                Note.caution(
                    "fish_left_out",
                    "{what}: {count:,} left out ({word} {rows}).",
                    what=what,
                    count=len(rows),
                    word="row" if len(rows) == 1 else "rows",
                    rows=listed(rows),
                )
            )
        keep[wrong] = False

    try:
        lengths = back_calculate(
            length,
            radii,
            edge,
            options.back_calculation,
            intercept_length=options.intercept_length,
            intercept_radius=options.intercept_radius,
        )
        leave_out(~has_radii(length, radii, edge), "Fish with no length, annulus or edge radius")
        impossible = (lengths <= 0).any(axis=1) | np.isnan(lengths).all(axis=1)
        leave_out(
            np.asarray(impossible), "Fish with no positive back-calculated length at an annulus"
        )
        shrinking = fish["row"][keep & runs_backwards(lengths, length)]
        if len(shrinking):
            notes.append(
                Note.caution(
                    "fish_shrink",
                    "Fish that seem to shrink between annuli or before capture: {count:,} "
                    "(rows {rows}). They are kept; check their radii.",
                    count=len(shrinking),
                    rows=listed(shrinking),
                )
            )
        fit = fit_individual_growth(
            lengths[keep],
            fish["gear"][keep].tolist(),
            reference_gear=options.reference_gear,
            iterations=options.iterations,
            seed=options.seed,
            progress=progress,
        )
    except NotEstimableError as reason:
        raise InputError(
            Note.problem(
                "growth_not_fitted",
                "{name}: {reason} Leave out the survey file and type the growth instead: "
                "{options}.",
                name=population.name,
                reason=reason.note,
                options=TYPED_GROWTH,
            )
        ) from None
    identity = fish.loc[keep, ["row", "fish_id"]].reset_index(drop=True)
    fit = replace(fit, fish=pd.concat([identity, fit.fish], axis=1))
    return GrowthEvidence(population.name, population.species, fit, tuple(notes))


def analyse_tags(tags: TaggedFish, vulnerable_from: float, plateau: bool) -> TagEvidence:
    """Estimate vulnerability, and compare the sectors where the returns allow it."""
    fish = tags.fish
    try:
        in_use, with_plateau = (
            estimate_vulnerability(
                fish["length_mm"], fish["returned"], vulnerable_from=vulnerable_from, plateau=choice
            )
            for choice in (plateau, True)
        )
    except NotEstimableError as reason:
        raise InputError(
            Note.problem(
                "vulnerability_not_fitted",
                "{reason} Leave out {--tags} and type a curve with {--vulnerability}.",
                reason=reason.note,
            )
        ) from None
    try:
        return TagEvidence(tags, in_use, with_plateau, _regress(tags))
    except NotEstimableError as reason:
        return TagEvidence(tags, in_use, with_plateau, None, reason.note)


def _regress(tags: TaggedFish) -> ReturnRegression:
    length, returned, sector = (
        tags.fish[c].to_numpy() for c in ("length_mm", "returned", "sector")
    )
    sectors = sorted(set(sector) - {""})
    if tags.sector_at_tagging:
        return regress_returns(length, returned, sector)
    if len(sectors) < 2:
        return regress_returns(length, returned, np.full(len(length), "all anglers"))
    if len(sectors) > _MOST_SECTORS:
        raise NotEstimableError(
            f"There are {len(sectors)} sectors; group them into {_MOST_SECTORS} or fewer."
        )
    # Any sector could have returned any fish.
    fish, by = np.tile(np.arange(len(length)), len(sectors)), np.repeat(sectors, len(length))
    return regress_returns(length[fish], sector[fish] == by, by, fish)
