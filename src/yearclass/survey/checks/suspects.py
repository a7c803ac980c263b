"""Find lengths, weights and ages that cannot be right, or that look odd."""

import difflib
import re

import numpy as np

from yearclass.arrays import Floats, Ints
from yearclass.survey.cells import combine, name_key
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.records import Records, Shared
from yearclass.survey.values.ages import screen_zero_ages
from yearclass.survey.values.sizes import USUAL_FULTON_K, build_of

LONGEST_MM = 6000
IMPOSSIBLE_LENGTH = 1.8
"""Times the trophy length, which is about three quarters of the world record."""
ODD_LENGTH = 1.3
IMPOSSIBLE_WEIGHT = 7
"""Times, or parts of, the weight usual at that length: a slipped decimal point is past it."""
ODD_WEIGHT = 2
ODD_LENGTH_AT_AGE = 1.7
SCALE_ERROR_G = 2
RULE = (
    f"A length over {IMPOSSIBLE_LENGTH} times the species' trophy length, or a weight over "
    f"{IMPOSSIBLE_WEIGHT} times or under 1/{IMPOSSIBLE_WEIGHT} of what is usual at that length, "
    "is impossible: the faulty value is left out and the fish is still counted, unless "
    "--keep-suspect is given. Values that are only odd are listed and kept."
)

# problem: (the role at fault, whether it is impossible)
_PROBLEMS = {
    "too long for the species": ("length", True),
    "impossible for its weight": ("length", True),
    "impossible for its length": ("weight", True),
    "very long for the species": ("length", False),
    "very short beside the others; is it in another unit?": ("length", False),
    "very light for its length": ("weight", False),
    "very heavy for its length": ("weight", False),
    "far off its length": ("age", False),
    "far older than any other fish": ("age", False),
}


def screen(records: Records, keep: bool, journal: Journal) -> None:
    """List suspect values, and blank the impossible ones unless `keep`."""
    length, weight, age = (records.value(name) for name in ("length", "weight", "age"))
    is_fish = records.is_fish() & (records.value("count") > 0)
    species = records.labels["species"].unified()
    waters = records.shared_role("water")[:1]
    water = waters[0].cells.codes.astype(np.intp) if waters else np.zeros(len(records), np.intp)
    # Half of trophy length is about quality length, which no young of the year reach.
    adult_mm = np.array([build_of(name).trophy / 2 for name in species.texts])
    screen_zero_ages(records, species.codes.astype(np.intp), water, adult_mm, keep, journal)
    found = np.zeros((len(_PROBLEMS), len(records)), bool)
    fish = np.flatnonzero(is_fish)
    fish = fish[np.argsort(species.codes[fish], kind="stable")]
    for rows in np.split(fish, np.flatnonzero(np.diff(species.codes[fish])) + 1):
        if len(rows):
            found[:, rows] = _problems(
                species[rows[0]], length[rows], weight[rows], age[rows], water[rows]
            )
    is_absurd = length > 2 * LONGEST_MM
    for rows, (problem, (role, is_impossible)) in zip(found, _PROBLEMS.items(), strict=True):
        drop = np.logical_and(rows, is_impossible)
        if keep:
            drop &= is_absurd & (role == "length")
        records.suspect(journal, role, drop, problem, f"{role} left out; fish kept")
        records.suspect(journal, role, np.logical_xor(rows, drop), problem, KEPT)
        if drop.any():
            records.values[role][drop] = np.nan
    journal.notes.append(RULE)
    for column in waters:
        _list_misspelt(records, column, journal)
    is_unlikely = found[:5].any(axis=0)
    unlikely = np.bincount(water, is_unlikely) > np.maximum(np.bincount(water, is_fish) / 20, 2)
    if unlikely.any():
        journal.warnings.append(
            f"{is_unlikely.sum():,} fish have an impossible or unlikely size, many of them near "
            f"{records.place(int(np.argmax(is_unlikely & unlikely[water])))}. Part of the file "
            "may be in other units: see the suspect values."
        )
    if (oldest := np.flatnonzero(found[-1])).size:
        journal.warnings.append(
            f"An age of {age[oldest[0]]:g} ({records.place(oldest[0])}) is far above all others. "
            "It was kept, and the oldest age drives natural mortality: check it."
        )


def _list_misspelt(records: Records, water: Shared, journal: Journal) -> None:
    """A slip in a lake's name makes a lake, and a sample, of its own."""
    tally = {name: rows for name, rows in water.cells.tally().items() if name}
    for name in sorted(tally, key=lambda name: tally[name])[:50]:
        digits = re.findall("[0-9]+", name)
        common = {
            name_key(n): n
            for n in tally
            if tally[n] >= 5 * tally[name] and re.findall("[0-9]+", n) == digits
        }
        if near := difflib.get_close_matches(name_key(name), common, n=1, cutoff=0.88):
            problem = f"may be a misspelling of {common[near[0]]}"
            rows = water.cells.each(name.__eq__)
            records.suspect(journal, "water", rows, problem, f"{KEPT} as another water")


def _problems(
    name: str, length: Floats, weight: Floats, age: Floats, water: Ints
) -> list[np.ndarray]:
    """Return, in the order of `_PROBLEMS`, which fish of one species have each."""
    trophy = build_of(name).trophy
    too_long = length > np.fmin(IMPOSSIBLE_LENGTH * trophy, LONGEST_MM)
    length = np.where(too_long, np.nan, length)
    shortest, typical, longest = _quantiles(length)
    usual = _usual_weight(length, weight)
    heavy, light = (weight - SCALE_ERROR_G) / usual, (weight + SCALE_ERROR_G) / usual
    impossible = (heavy > IMPOSSIBLE_WEIGHT) | (light < 1 / IMPOSSIBLE_WEIGHT)
    lightest, _, heaviest = _quantiles(weight)
    is_stray = ((length > 1.3 * longest) & (light < 1)) | ((length < shortest / 2) & (heavy > 1))
    blame_length = impossible & is_stray & (weight >= lightest / 2) & (weight <= 1.5 * heaviest)
    length = np.where(blame_length, np.nan, length)
    return [
        too_long,
        blame_length,
        impossible & ~blame_length,
        (length > ODD_LENGTH * trophy) | ((length > 2 * longest) & np.isnan(trophy)),
        (length < 30) & (length < typical / 8) & ~(age < 1),
        ~impossible & (light < 1 / ODD_WEIGHT),
        ~impossible & (heavy > ODD_WEIGHT),
        _off_its_length(length, age, water),
        _stands_apart(age),
    ]


def _quantiles(values: Floats) -> Floats:
    """Return a low, the middle and a high value, which a few strays do not move."""
    known = values[~np.isnan(values)]
    if len(known) < 8:
        return np.full(3, np.nan)
    tail = max(len(known) // 100, 1)
    places = [tail, len(known) // 2, len(known) - 1 - tail]
    return np.partition(known, places)[places]


def _usual_weight(length: Floats, weight: Floats) -> Floats:
    """Follow the species' own median condition, allowing for its rise with length."""
    condition = np.log(1e5 * weight / length**3)
    is_known = ~np.isnan(condition)
    if is_known.sum() < 5:
        # Too few to have a norm, so only a weight that no fish could have stands out.
        return np.clip(weight, *(k * USUAL_FULTON_K * length**3 / 1e5 for k in (0.4, 1.6)))
    size, condition = np.log(length[is_known]), condition[is_known]
    small, large = size <= np.quantile(size, 1 / 3), size >= np.quantile(size, 2 / 3)
    run = np.median(size[large]) - np.median(size[small])
    rise = np.median(condition[large]) - np.median(condition[small])
    slope = np.clip(rise / run, -0.2, 0.4) if run > 0.1 else 0.0
    return np.exp(np.median(condition - slope * size)) * length ** (3 + slope) / 1e5


def _off_its_length(length: Floats, age: Floats, water: Ints) -> np.ndarray:
    """Compare each fish with the others of its age in its water."""
    is_off = np.zeros(len(length), bool)
    rows = np.flatnonzero((length > 0) & (age >= 0))
    if len(rows) < 6:
        return is_off
    size = np.log(length[rows])
    groups = combine([water[rows], age[rows].astype(int)], len(rows))
    counts = np.bincount(groups)

    def medians(values: Floats) -> Floats:
        ordered = values[np.lexsort((values, groups))]
        return ordered[np.cumsum(counts) - counts + counts // 2][groups]

    gap = size - medians(size)
    limit = np.maximum(np.log(ODD_LENGTH_AT_AGE), 6 * medians(np.abs(gap)))
    limit[age[rows] < 2] += 0.3  # Young fish grow much within the season.
    is_off[rows] = (counts[groups] >= 4) & (np.abs(gap) > limit)
    # An age with few fish has no norm, but its fish should not be shorter than the young.
    young = np.quantile(age[rows], 0.3, method="lower")
    is_lone = (counts[groups] < 4) & (age[rows] >= 2 * young + 3)
    is_off[rows] |= is_lone & (size < np.median(size[age[rows] <= young]) - 0.1)
    return is_off


def _stands_apart(age: Floats) -> np.ndarray:
    ages = np.unique(age[~np.isnan(age)])
    if (age >= 0).sum() < 10 or len(ages) < 3:
        return np.zeros(len(age), bool)
    jumps = ages[1:][(ages[1:] >= 2 * ages[:-1] + 3) & (ages[1:] >= 12)]
    is_apart = age >= jumps.min(initial=np.inf)
    return is_apart & (is_apart.sum() <= max((age >= 0).sum() / 20, 1))
