"""Find lengths, weights and ages that cannot be right, or that look odd."""

from enum import Enum

import numpy as np

from yearclass.arrays import Bools, Floats, Ints
from yearclass.notes import Note
from yearclass.survey.cells import combine
from yearclass.survey.checks.water_names import doubt_spellings
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.records import Records
from yearclass.survey.values.ages import screen_zero_ages
from yearclass.survey.values.unit_evidence import USUAL_FULTON_K, build_of

LONGEST_MM = 6000
"""Longer than any fish of fresh water."""
FRY_MM = 30
"""A length in inches, read as mm, is nearly always below this."""
IMPOSSIBLE_LENGTH = 1.8
"""Times the trophy length, which is about three quarters of the world record."""
ODD_LENGTH = 1.3
"""Times the trophy length: about the world record."""
IMPOSSIBLE_WEIGHT = 7
"""Times, or parts of, the weight usual at that length: a slipped decimal point is past it."""
ODD_WEIGHT = 2
"""A relative weight of 200, or of 50."""
ODD_LENGTH_AT_AGE = 1.7
"""Times, or parts of, the median of its age: over four SDs where lengths vary by 12%."""
SCALE_ERROR_G = 2
"""What a field scale may be off by, which is much of a small fish's weight."""
MANY_UNLIKELY = 0.05
"""Slips of the pen are rarer than this share of a water's fish; a change of unit is not."""
RULE = Note.method(
    "suspect_rule",
    "A length over {length} times the species' trophy length, or a weight over "
    "{weight} times or under 1/{weight} of what is usual at that length, "
    "is impossible: the faulty value is left out and the fish is still counted, unless "
    "{--keep-suspect} is given. Values that are only odd are listed and kept.",
    length=IMPOSSIBLE_LENGTH,
    weight=IMPOSSIBLE_WEIGHT,
)


class Problem(Enum):
    """What can be wrong with a fish: the role at fault, whether it is impossible, and the words."""

    TOO_LONG = "length", True, "too long for the species"
    LENGTH_AGAINST_WEIGHT = "length", True, "impossible for its weight"
    WEIGHT_AGAINST_LENGTH = "weight", True, "impossible for its length"
    VERY_LONG = "length", False, "very long for the species"
    VERY_SHORT = "length", False, "very short beside the others; is it in another unit?"
    VERY_LIGHT = "weight", False, "very light for its length"
    VERY_HEAVY = "weight", False, "very heavy for its length"
    AGE_AGAINST_LENGTH = "age", False, "far off its length"
    VERY_OLD = "age", False, "far older than any other fish"

    def __init__(self, role: str, is_impossible: bool, words: str) -> None:
        self.role, self.is_impossible, self.words = role, is_impossible, words


_SIGNS_OF_ANOTHER_UNIT = (
    Problem.TOO_LONG,
    Problem.LENGTH_AGAINST_WEIGHT,
    Problem.WEIGHT_AGAINST_LENGTH,
    Problem.VERY_LONG,
    Problem.VERY_SHORT,
)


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
    found = {problem: np.zeros(len(records), bool) for problem in Problem}
    fish = np.flatnonzero(is_fish)
    fish = fish[np.argsort(species.codes[fish], kind="stable")]
    for rows in np.split(fish, np.flatnonzero(np.diff(species.codes[fish])) + 1):
        if len(rows):
            own = _problems(species[rows[0]], length[rows], weight[rows], age[rows], water[rows])
            for problem, has_it in own.items():
                found[problem][rows] = has_it
    is_absurd = length > 2 * LONGEST_MM
    for problem, rows in found.items():
        role = problem.role
        drop = np.logical_and(rows, problem.is_impossible)
        if keep:
            drop &= is_absurd & (role == "length")
        records.suspect(journal, role, drop, problem.words, f"{role} left out; fish kept")
        records.suspect(journal, role, np.logical_xor(rows, drop), problem.words, KEPT)
        if drop.any():
            records.values[role][drop] = np.nan
    journal.notes.append(RULE)
    for column in waters:
        doubt_spellings(records, column, journal)
    is_unlikely = np.any([found[problem] for problem in _SIGNS_OF_ANOTHER_UNIT], axis=0)
    allowed = np.maximum(MANY_UNLIKELY * np.bincount(water, is_fish), 2)
    has_many = np.bincount(water, is_unlikely) > allowed
    if has_many.any():
        journal.warnings.append(
            Note.caution(
                "many_unlikely_sizes",
                "{fish:,} fish have an impossible or unlikely size, many of them near {place}. "
                "Part of the file may be in other units: see the suspect values.",
                fish=is_unlikely.sum(),
                place=records.place(int(np.argmax(is_unlikely & has_many[water]))),
            )
        )
    oldest = np.flatnonzero(found[Problem.VERY_OLD])
    if len(oldest):
        journal.warnings.append(
            Note.caution(
                "age_far_above_others",
                "An age of {age:g} ({place}) is far above all others. "
                "It was kept, and bears on growth and mortality: check it.",
                age=age[oldest[0]],
                place=records.place(oldest[0]),
            )
        )


def _problems(
    name: str, length: Floats, weight: Floats, age: Floats, water: Ints
) -> dict[Problem, Bools]:
    """Return which fish of one species have each problem."""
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
    return {
        Problem.TOO_LONG: too_long,
        Problem.LENGTH_AGAINST_WEIGHT: blame_length,
        Problem.WEIGHT_AGAINST_LENGTH: impossible & ~blame_length,
        Problem.VERY_LONG: (length > ODD_LENGTH * trophy)
        | ((length > 2 * longest) & np.isnan(trophy)),
        Problem.VERY_SHORT: (length < FRY_MM) & (length < typical / 8) & ~(age < 1),
        Problem.VERY_LIGHT: ~impossible & (light < 1 / ODD_WEIGHT),
        Problem.VERY_HEAVY: ~impossible & (heavy > ODD_WEIGHT),
        Problem.AGE_AGAINST_LENGTH: _off_its_length(length, age, water),
        Problem.VERY_OLD: _stands_apart(age),
    }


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
