"""The gate for estimates: whether the data can carry one. The command and Python share it.

Each `require_` function raises NotEstimableError with the reason and what would settle it.
"""

import numpy as np

from yearclass.arrays import Floats
from yearclass.errors import NotEstimableError
from yearclass.notes import Millimetres, Note

MIN_FISH_FOR_GROWTH = 8
"""Three parameters leave five degrees of freedom, the fewest that give a useful error."""
MIN_FISH_FOR_LINE = 5
"""Weighed fish; two parameters leave three degrees of freedom."""
MIN_FISH_FOR_MATURITY = 10
"""Staged fish; five for each parameter of the curve."""
MIN_AGES_FOR_CATCH_CURVE = 3
"""Two ages always lie on a line, and so give Z no error."""
CLEAR_DECLINE = 2.0
"""A catch curve that falls this many times over its ages declines, however wide its interval.

One year class is often twice another, so a smaller fall must be shown by the interval of Z.
"""
_NO_SLOPE = 1e-9  # rounding error in the Z of equal catches


def require_fish_for_growth(fish: float) -> None:
    """Refuse a growth curve through too few aged fish."""
    if fish < MIN_FISH_FOR_GROWTH:
        raise NotEstimableError(
            Note.problem(
                "too_few_for_growth",
                "Only {fish:g} fish were aged; growth needs {needed}.",
                fish=fish,
                needed=MIN_FISH_FOR_GROWTH,
            )
        )


def require_fish_for_line(fish: int) -> None:
    """Refuse a weight-length line, or a trend in condition, through too few fish."""
    if fish < MIN_FISH_FOR_LINE:
        raise NotEstimableError(
            Note.problem(
                "too_few_weighed",
                "{found} had a length and a weight; {needed} are needed.",
                found=f"Only {fish} fish" if fish else "No fish",
                needed=MIN_FISH_FOR_LINE,
            )
        )


def require_fish_for_maturity(fish: float) -> None:
    """Refuse a maturity curve through too few fish."""
    if fish < MIN_FISH_FOR_MATURITY:
        raise NotEstimableError(
            Note.problem(
                "too_few_staged",
                "A maturity curve needs {needed} fish with length and maturity; "
                "there are {fish:g}.",
                fish=fish,
                needed=MIN_FISH_FOR_MATURITY,
            )
        )


def require_ages_for_catch_curve(ages: Floats, catch: Floats) -> None:
    """Refuse a catch curve over too few of the fully recruited ages."""
    found = np.count_nonzero(catch)
    if found < MIN_AGES_FOR_CATCH_CURVE:
        raise NotEstimableError(
            Note.problem(
                "too_few_ages",
                "A catch curve needs fish in at least {needed} fully recruited ages; from "
                "age {first:g} on there are {found}. {--catch-curve-ages} sets the ages.",
                needed=MIN_AGES_FOR_CATCH_CURVE,
                first=ages[0],
                found=found,
            )
        )


def require_decline(ages: Floats, z: float, z_lower: float = np.inf) -> None:
    """Refuse a Z from catches that rise with age.

    Given the lower end of its interval, also refuse one from catches that may well be level.
    """
    slight = z * (ages[-1] - ages[0]) < np.log(CLEAR_DECLINE)
    if z <= _NO_SLOPE or (slight and z_lower <= 0):
        raise NotEstimableError(
            Note.problem(
                "no_decline",
                "Catch does not decline clearly over ages {first:g}-{last:g}, so it gives no "
                "mortality. Recruitment may be uneven: pool more years of surveys, or set the "
                "ages with {--catch-curve-ages}.",
                first=ages[0],
                last=ages[-1],
            )
        )


def require_l50_within(l50: float, length: Floats) -> None:
    """Refuse a length at maturity (mm) that lies outside the lengths of the fish examined."""
    if length.min() <= l50 <= length.max():
        return
    below = l50 < length.min()
    raise NotEstimableError(
        Note.problem(
            "l50_outside_data",
            "Most fish are {state} at every length examined, {shortest} to {longest}, so the "
            "length at which half are mature was not seen. Examine {wanted} fish, or give "
            "{--maturity-length}.",
            state="mature" if below else "immature",
            wanted="smaller" if below else "larger",
            shortest=Millimetres(length.min()),
            longest=Millimetres(length.max()),
        )
    )
