"""The gate for advice: whether the data can carry a ranking of rules, and their chances.

Each `require_` function raises NotEstimableError with the reason and what would settle it.
docs/validation.md gives how often ordinary surveys pass.
"""

from typing import TYPE_CHECKING

import numpy as np

from yearclass.assessment.population.age_key import AgeStructure
from yearclass.assessment.population.growth import OTHER_CURVE, Growth
from yearclass.biology.standards import Standards
from yearclass.errors import NotEstimableError
from yearclass.estimate.growth.fit import MAX_LINF_OVER_LONGEST
from yearclass.notes import Millimetres, Note

if TYPE_CHECKING:
    from yearclass.assessment.population.state import PopulationState

MIN_AGED_FISH = 30
"""Ten each for growth's three parameters; fewer seldom include an old fish either."""
MIN_AGES = 4
"""One more than a growth curve has parameters."""
MIN_AGES_OF_LARGE_CATCH, LARGE_CATCH = 3, 200
"""Among this many measured fish, a lack of old ones shows heavy mortality, not a thin sample."""
LEVEL_CATCH = 2 / 3
"""A catch of at least this share of another is level with it: year classes differ by more."""
SMALLEST_STOCK_MM = 75
"""The stock length of sunfishes, the smallest fish that anglers keep."""
SMALLEST_UNLISTED_MM = 250
"""A species with no length categories is taken to be fished if it grows this long."""
MAX_RELATIVE_SE_OF_K = 1.0
"""Past this, K might as well be zero or three times its estimate."""
LARGE_CATCH_ALLOWANCE = 2.0
"""The limits on K and Linf are this much wider for a large catch, which shows all ages alive.

Fish that are fished hard die while still growing fast, and that is where advice is most needed.
"""


def require_data_for_advice(state: "PopulationState") -> None:
    """Refuse advice, by any method, for an unfished species or from too thin a survey."""
    if state.no_fishery:
        raise NotEstimableError(state.no_fishery)
    if state.ages is None or state.ages.key is None:
        raise NotEstimableError(
            Note.problem("needs_growth", "They need a growth curve. {why}", why=state["linf"].note)
        )
    _require_fish_and_ages(state.ages)
    if state.plus_group is None:  # which would pass for a rise in catch
        _require_fewer_old_fish(state.ages)


def require_classic_fits(state: "PopulationState") -> None:
    """Refuse the classic chain's advice where its K, Linf or Z is not determined."""
    if state.growth and state.ages:
        _require_determined_growth(state.growth, state.ages.catch.sum())
    if state["z"].reason == "no_decline":
        raise NotEstimableError(state["z"].note)


def why_no_fishery(standards: Standards, longest: float) -> str:
    """Return why a species, whose longest fish (mm) is given, is taken not to be fished; or ""."""
    if standards.categories.get("stock", 0) >= SMALLEST_STOCK_MM:
        return ""
    if np.isnan(longest) or longest >= SMALLEST_UNLISTED_MM:
        return ""
    return Note.problem(
        "no_fishery",
        "These fish reach only {longest} and are not a known sport fish, so no fishery is "
        "assumed. If they are fished, name the rules to compare with {--regulation}.",
        longest=Millimetres(longest),
    )


def _require_fish_and_ages(structure: AgeStructure) -> None:
    if structure.aged < MIN_AGED_FISH:
        raise NotEstimableError(
            Note.problem(
                "too_few_aged_for_advice",
                "Only {aged:,.0f} fish were aged, and advice needs {needed}. Age up to ten in each "
                "length bin, above all the largest.",
                aged=structure.aged,
                needed=MIN_AGED_FISH,
            )
        )
    needed = MIN_AGES_OF_LARGE_CATCH if structure.catch.sum() >= LARGE_CATCH else MIN_AGES
    if len(structure.ages) < needed:
        raise NotEstimableError(
            Note.problem(
                "too_few_ages_for_advice",
                "Advice needs fish of {needed} ages, and there are {found}. Sample with a gear "
                "that takes the large fish, and age them.",
                found=len(structure.ages),
                needed=needed,
            )
        )


def _require_fewer_old_fish(structure: AgeStructure) -> None:
    """Compare the older half of the ages with the younger, from the first well-caught age on."""
    past_first_year = structure.ages >= 1
    ages, catch = structure.ages[past_first_year], structure.catch[past_first_year]
    first, last = ages[catch >= LEVEL_CATCH * catch.max()][0], ages[catch > 0][-1]
    middle = (first + last) / 2
    younger, older = catch[(ages >= first) & (ages < middle)].sum(), catch[ages > middle].sum()
    if older >= LEVEL_CATCH * younger:
        raise NotEstimableError(
            Note.problem(
                "no_decline",
                "Catch does not decline with age, up to the oldest at {last:g}, so it shows "
                "nothing of mortality. That takes more years of surveys, a gear that catches all "
                "sizes, and the unaged fish in the file too.",
                last=last,
            )
        )


def _require_determined_growth(growth: Growth, measured: float) -> None:
    fit = growth.fit
    allowance = LARGE_CATCH_ALLOWANCE if measured >= LARGE_CATCH else 1.0
    linf_se, k_se, _ = fit.se  # NaN where the user fixed the parameter
    far_beyond = fit.linf > allowance * MAX_LINF_OVER_LONGEST * growth.longest
    vague_k = k_se > allowance * MAX_RELATIVE_SE_OF_K * fit.k
    if vague_k or (far_beyond and np.isfinite(linf_se)):
        raise NotEstimableError(
            Note.problem(
                "growth_not_determined",
                "Growth is not determined: Linf is {linf} where the longest fish is {longest}, "
                "and K is {k:.2f} (SE {k_se}). More of the oldest and youngest fish would settle "
                "it. {remedy}",
                linf=Millimetres(fit.linf),
                longest=Millimetres(growth.longest),
                k=fit.k,
                k_se=f"{k_se:.2f}" if np.isfinite(k_se) else "none",
                remedy=OTHER_CURVE,
            )
        )
