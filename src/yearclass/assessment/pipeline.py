"""A survey's populations, each assessed with its own options, and then compared."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

import pandas as pd

from yearclass.assessment.comparisons.benchmarks import area_of
from yearclass.assessment.comparisons.district_rule import (
    Water,
    district_rule_tables,
    without_draws,
)
from yearclass.assessment.comparisons.groups import compare_groups
from yearclass.assessment.comparisons.results import GroupComparisons
from yearclass.assessment.comparisons.settings_used import settings_tables
from yearclass.assessment.one_population import PopulationResult, assess_population
from yearclass.assessment.regulations.checks import check_regulations
from yearclass.assessment.run_files import SideFiles
from yearclass.assessment.side_files.settings import OwnOptions, population_options
from yearclass.biology.standards import variants_of
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.commands import AssessOptions
from yearclass.parallel import Progress, map_in_order
from yearclass.survey.population import Population

KeptResults = dict[tuple[str, ...], tuple[AssessOptions, PopulationResult]]
"""The latest result of each population of one survey, with the options that gave it."""


def _key(population: Population) -> tuple[str, ...]:
    return population.species, *population.group


def assess_populations(
    populations: Sequence[Population],
    options: AssessOptions,
    progress: Progress | None = None,
    surveyed: Sequence[Population] = (),
    frames: Mapping[str, pd.DataFrame] | None = None,
    kept: KeptResults | None = None,
) -> tuple[list[PopulationResult], GroupComparisons]:
    """Assess each population with its own options, then compare the groups.

    `surveyed` is all of the survey's populations, assessed or not, with fish or none. `frames`
    stand in for the tag files. `kept` is read and renewed, so that only what changed is computed.
    """
    species = list(dict.fromkeys(population.species for population in populations))
    check_regulations(options, species)
    check_variant(options.variant, species)
    area_of(options)
    side = SideFiles.read(options, frames)
    side.check_against(surveyed or populations)
    own = options_of_each(populations, options, surveyed)
    kept = {} if kept is None else kept
    jobs = list(zip(populations, own, strict=True))
    due = [(p, its) for p, its in jobs if _key(p) not in kept or kept[_key(p)][0] != its]
    fresh = map_in_order(
        partial(_assess_and_lighten, side=side),
        due,
        workers=options.workers,
        parallel_from=40,
        progress=progress,
        task="Assessing populations",
    )
    kept.update({_key(p): (its, result) for (p, its), result in zip(due, fresh, strict=True)})
    results = [kept[_key(population)][1] for population in populations]
    if progress:
        progress("Comparing populations", 0, 1)
    states, studies = [r.state for r in results], [r.analyses for r in results]
    groups = compare_groups(
        populations, states, studies, options, side.study, seed=options.seed, own_options=own
    )
    groups.tables.update(district_rule_tables(waters_of(results)))
    groups.tables.update(
        settings_tables(options, [(p.species, p.group_label, its) for p, its in jobs])
    )
    return results, groups


def waters_of(results: Sequence[PopulationResult]) -> list[Water]:
    """Return the populations whose regulations were compared."""
    return [
        Water(r.species, r.group, r.stock, r.comparison)
        for r in results
        if r.stock and r.comparison
    ]


def options_of_each(
    populations: Sequence[Population], options: AssessOptions, surveyed: Sequence[Population] = ()
) -> list[AssessOptions]:
    """Return each population's options: the run's, with its own settings laid over them."""
    settings = population_options(options, surveyed or populations)
    for (species, _), own in settings.items():
        with own.blamed():
            sets_rules = {"current", "previous", "regulations"} & set(own.names)
            check_regulations(own.options, species if sets_rules else ())
            area_of(own.options)
            if "variant" in own.names:
                check_variant(own.options.variant, [species])
    shared = OwnOptions(options.replace(settings=None, population=None))
    return [settings.get((p.species, p.group), shared).options for p in populations]


def _assess_and_lighten(job: tuple[Population, AssessOptions], side: SideFiles) -> PopulationResult:
    """A report needs no draws, and a thousand stocks' draws would fill memory."""
    result = assess_population(*job, side)
    return replace(result, stock=without_draws(result.stock) if result.stock else None, fitted=None)


def check_variant(variant: str, species: Sequence[str]) -> None:
    """Refuse a variant that none of the species has."""
    known = sorted({name for one in species for name in variants_of(one)} - {"overall"})
    if variant and variant.casefold() not in (name.casefold() for name in [*known, "overall"]):
        choice = f"Choose from: {', '.join(known)}." if known else "These species have only one."
        template = "{--variant}: there is no standard called '{variant}'. {choice}"
        raise InputError(Note.problem("unknown_variant", template, variant=variant, choice=choice))
