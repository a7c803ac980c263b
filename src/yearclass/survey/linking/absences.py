"""The species that a group's samples could have caught, and did not."""

import numpy as np

from yearclass.survey.linking.groups import Grouping
from yearclass.survey.linking.namesakes import find_namesakes
from yearclass.survey.records import Records

WIDESPREAD = 0.5
"""A species in this share of the waters is missed in the rest; a rarer one just lives elsewhere."""


def missed_species(
    records: Records, grouping: Grouping, is_asked_for: bool
) -> list[tuple[str, int]]:
    """Return each species with each set of samples that had effort and caught none of it."""
    if not grouping.set_labels:
        return []
    species = records.labels["species"].unified()
    water = _water_of_rows(records)
    is_counted = records.value("count")[grouping.rows] > 0
    fish, groups = grouping.rows[is_counted], grouping.groups[is_counted]
    has_effort = records.value("effort")[grouping.sample_rows] > 0
    fished, sets = grouping.sample_rows[has_effort], grouping.sample_groups[has_effort]
    sets, waters = _distinct_pairs(sets, water[fished])
    caught_species, caught_sets = _distinct_pairs(species.codes[fish], grouping.samples_of[groups])
    home_species, homes = _distinct_pairs(species.codes[fish], water[fish])
    every_water = np.unique(waters)
    is_only_species = len(np.unique(caught_species)) == 1
    missed = []
    for code in np.unique(caught_species):
        is_home = np.isin(every_water, homes[home_species == code])
        is_widespread = is_home.sum() >= WIDESPREAD * len(every_water)
        is_expected = is_asked_for or is_only_species or is_widespread
        expected = sets if is_expected else sets[np.isin(waters, every_water[is_home])]
        without = np.setdiff1d(expected, caught_sets[caught_species == code])
        missed += [(species.texts[code], int(i)) for i in without]
    return missed


def _water_of_rows(records: Records) -> np.ndarray:
    waters = records.shared_role("water")
    if not waters:
        return np.zeros(len(records), np.int32)
    names, namesakes = records.linked(waters[0].cells), find_namesakes(records)
    return (namesakes.told_apart(names) if namesakes else names).codes


def _distinct_pairs(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    size = int(second.max(initial=0)) + 1
    return np.divmod(np.unique(first.astype(np.intp) * size + second), size)
