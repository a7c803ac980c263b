"""Whether the groups of a survey catch different mixes of species."""

from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

import numpy as np
import pandas as pd

from yearclass.arrays import Floats, as_floats
from yearclass.assessment.comparisons.results import GroupComparisons
from yearclass.errors import NotEstimableError
from yearclass.estimate.composition import anosim, nmds
from yearclass.estimate.stats.multiple_comparisons import holm
from yearclass.notes import Note
from yearclass.outputs.comparisons import ANOSIM, NMDS
from yearclass.survey.population import Population

ALL_SPECIES = "all species"
# ANOSIM ranks every pair of samples, and NMDS moves every pair at each step: past these, the run
# would wait on them for minutes.
MAX_SAMPLES_TESTED, MAX_SAMPLES_PLACED = 2000, 300
_MAX_SAMPLES_FOR_MANY_STARTS = 100
# 999 permutations give no p below 0.001, which Holm's rule multiplies by the number of pairs.
MAX_GROUPS_IN_PAIRS = 6


def enter_composition(
    found: GroupComparisons, populations: Sequence[Population], seed: int
) -> None:
    """Enter ANOSIM and NMDS of the catch of each sample."""
    samples = {p.group_label: p.samples for p in populations if len(p.samples)}
    if len(samples) < 2:
        raise NotEstimableError(
            Note.problem(
                "composition_needs_samples",
                "It needs samples: name their column with {--column:sample=NAME}.",
            )
        )
    sizes = [len(table) for table in samples.values()]
    if sum(sizes) > MAX_SAMPLES_TESTED:
        raise NotEstimableError(
            Note.problem(
                "too_many_samples_to_test",
                "There are {samples:,} samples, and every pair must be ranked; the limit is "
                "{most:,}. Assess fewer groups at a time.",
                samples=sum(sizes),
                most=MAX_SAMPLES_TESTED,
            )
        )
    table, group = pd.concat(samples.values(), ignore_index=True), np.repeat(list(samples), sizes)
    catch, unplaced = _catch(populations, dict(zip(samples, np.cumsum([0, *sizes]), strict=False)))
    effort = as_floats(table["effort"])
    per_effort = bool((effort > 0).all()) and table["effort_unit"].nunique() == 1
    catch = catch / effort[:, None] if per_effort else catch
    basis = "catch per effort" if per_effort else "counts"

    rows = [{"comparison": "all groups"} | vars(anosim(catch, group, seed=seed))]
    if len(samples) > MAX_GROUPS_IN_PAIRS:
        found.skipped["Catch composition, pair by pair"] = Note.problem(
            "too_many_pairs",
            "Past {most} groups only the overall test is given: the permutations "
            "cannot give a p small enough for so many pairs.",
            most=MAX_GROUPS_IN_PAIRS,
        )
    elif len(samples) > 2:
        for pair in combinations(samples, 2):
            with suppress(NotEstimableError):
                both = np.isin(group, pair)
                result = anosim(catch[both], group[both], seed=seed)
                rows.append({"comparison": " vs ".join(pair)} | vars(result))
    tests = pd.DataFrame(rows).assign(basis=basis, fish_in_no_sample=unplaced)
    tests.loc[1:, "p"] = holm(as_floats(tests["p"])[1:])
    tests.insert(0, "species", ALL_SPECIES)
    found.tables[ANOSIM.name] = tests
    found.say(
        Note.method(
            "composition",
            "Catch composition was compared by ANOSIM (999 permutations) and NMDS of the "
            "Bray-Curtis distances between samples, on untransformed {basis}.",
            basis=basis,
        )
    )
    with found.attempt("Ordination of catch composition"):
        if rows[0]["samples"] > MAX_SAMPLES_PLACED:  # type: ignore[operator]
            raise NotEstimableError(
                Note.problem(
                    "too_many_samples_to_place",
                    "It is drawn for up to {most} samples.",
                    most=MAX_SAMPLES_PLACED,
                )
            )
        if np.count_nonzero(catch.sum(axis=0)) < 3:
            raise NotEstimableError(
                Note.problem(
                    "two_species", "With two species, their catch rates tell the whole story."
                )
            )
        placed = nmds(
            catch, starts=10 if len(catch) <= _MAX_SAMPLES_FOR_MANY_STARTS else 3, seed=seed
        )
        found.tables[NMDS.name] = pd.DataFrame(
            {"species": ALL_SPECIES, "group": group, "sample": table["label"]}
            | {"nmds1": placed.points[:, 0], "nmds2": placed.points[:, 1], "stress": placed.stress}
        ).dropna(subset="nmds1")


def _catch(populations: Sequence[Population], first_row: dict[str, int]) -> tuple[Floats, float]:
    """Return fish by sample and species, and the number that belong to no sample."""
    species = list(dict.fromkeys(p.species for p in populations))
    rows = max(first_row[p.group_label] + len(p.samples) for p in populations if len(p.samples))
    catch, unplaced = np.zeros((rows, len(species))), 0.0
    for population in populations:
        fish = population.fish
        sample, count = fish["sample"].to_numpy(), (fish["count"] * fish["in_catch"]).to_numpy()
        unplaced += count @ (sample < 0)
        row = first_row.get(population.group_label, 0) + sample[sample >= 0]
        catch[:, species.index(population.species)] += np.bincount(row, count[sample >= 0], rows)
    return catch, unplaced
