"""The tables of compared regulations. Amounts are for the number of recruits that was set."""

from yearclass.outputs.base import Column, OutputTable

_RULE = {"regulation": Column("Regulation", "text")}
_CF, _CM = {"cf": Column("cf")}, {"cm": Column("cm")}
_YIELD = {"yield_kg": Column("Yield", "biomass")}
_HARVEST = {"n_harvested": Column("Fish harvested", "count")}
_PSD, _SPR = {"psd_q": Column("PSD", digits=0)}, {"spr": Column("SPR")}
_REACHING = {"n_at_*": Column("Fish reaching the length", "count")}
_RANK = {"rank": Column("Rank", "count")}
_OUTCOMES = {
    "exploitation": Column("u", "percent"),
    **_YIELD,
    **_HARVEST,
    "mean_length_mm": Column("Mean length kept", "length"),
    "mean_weight_g": Column("Mean weight kept", "weight"),
    **_PSD,
    **_SPR,
    **_REACHING,
}
_OTHER_FATES = {
    "n_illegal": Column("Kept illegally", "count"),
    "n_died_released": Column("Died after release", "count"),
    "n_died_naturally": Column("Died naturally", "count"),
    "n_survivors": Column("Alive at maximum age", "count"),
    "biomass_kg": Column("Standing biomass", "biomass"),
}
_YIELD_RATIO = {"yield_ratio": Column("Yield over the baseline's")}
_DETECTION = {
    "p_detect_psd": Column("Chance to detect: PSD", "percent"),
    "p_detect_large_fish": Column("Chance to detect: large fish", "percent"),
}

RECOMMENDATION = OutputTable(
    "recommendation",
    "For each goal: change the rule, keep it, or unsupported by the data; how surely, and why.",
    {
        "goal": Column("Goal", "text"),
        "verdict": Column("Verdict", "text"),
        **_RULE,
        "chance": Column("Chance", "percent"),
        "reason": Column("Reason", "text"),
    },
)
REGULATIONS = OutputTable(
    "regulations", "Each rule's outcomes at each cf and cm.", _RULE | _CF | _CM | _OUTCOMES
)
DECISION = OutputTable(
    "decision",
    "Each rule at today's fishing rate, with ratios to the baseline and chances.",
    {
        **_RULE,
        **_CM,
        "cm_source": Column("Source of cm", "text"),
        "is_baseline": Column("Baseline", "text"),
        "is_best": Column("Has most yield", "text"),
        "cf_is_what_if": Column("What-if rate", "text"),
        **_CF,
        **_OUTCOMES,
        **_OTHER_FATES,
        **_YIELD_RATIO,
        "harvest_ratio": Column("Fish harvested over the baseline's"),
        "large_fish_ratio": Column("Large fish over the baseline's"),
        "p_growth_overfishing": Column("Chance of growth overfishing", "percent"),
        "p_spr_below": Column("Chance of SPR below the threshold", "percent"),
        "p_more_yield": Column("Chance of more yield", "percent"),
        "p_more_large_fish": Column("Chance of more large fish", "percent"),
        "p_best_yield": Column("Chance of most yield", "percent"),
        "p_best_large_fish": Column("Chance of most large fish", "percent"),
        "p_less_than_best": Column("Chance of less yield than the best", "percent"),
        "p_no_fishing": Column("Chance of no fishing mortality", "percent"),
    },
)
THRESHOLDS = OutputTable(
    "thresholds",
    "The fishing rates at which overfishing begins; empty where it does not by cf 0.99.",
    {
        **_RULE,
        **_CM,
        "growth_overfishing_cf": Column("Growth overfishing: cf"),
        "growth_overfishing_u": Column("Growth overfishing: u", "percent"),
        "f01_cf": Column("F0.1: cf"),
        "f01_u": Column("F0.1: u", "percent"),
        "recruitment_overfishing_cf": Column("Recruitment overfishing: cf"),
        "recruitment_overfishing_u": Column("Recruitment overfishing: u", "percent"),
        "f01": Column("F0.1"),
        "p_growth_overfishing_possible": Column("Chance of a peak in yield", "percent"),
        "p_recruitment_overfishing_possible": Column("Chance that SPR can fall so low", "percent"),
    },
)
FATES = OutputTable(
    "fates",
    "Deaths by cause, survivors and standing biomass at each cf.",
    _RULE | _CF | _CM | _HARVEST | _OTHER_FATES,
)
COHORT_BY_AGE = OutputTable(
    "cohort_by_age",
    "One cohort at today's fishing rate, age by age.",
    {
        **_RULE,
        **_CF,
        **_CM,
        "age": Column("Age", "count"),
        "length_mm": Column("Length", "length"),
        "weight_g": Column("Weight", "weight"),
        "n_start": Column("Alive", "count"),
        "biomass_kg": Column("Biomass", "biomass"),
        **_HARVEST,
        **_YIELD,
    },
)
YIELD_CONTOUR = OutputTable(
    "yield_contour",
    "Yield by minimum length and cf.",
    {"min_length_mm": Column("Minimum length", "length")} | _CF | _YIELD,
)
BAG_LIMITS = OutputTable(
    "bag_limits",
    "The share of the recorded harvest that each bag limit would save.",
    {
        "bag": Column("Bag", "count"),
        "share_saved": Column("Share of harvest above it", "percent"),
        "n_trips": Column("Angler trips", "count"),
    },
)
SEARCH = OutputTable(
    "search",
    "Every rule that the search tried, at the estimates.",
    {
        **_RULE,
        **_YIELD,
        **_HARVEST,
        **_REACHING,
        **_SPR,
        "meets_constraints": Column("Meets the constraints", "text"),
        "on_frontier": Column("Unbeaten in yield and large fish", "text"),
        **_RANK,
    },
)
AMONG_ALL_RULES = ("is_best", "p_best_yield", "p_best_large_fish", "p_less_than_best")
"""The decision's columns that mean little among the search's near-identical finalists."""
SEARCH_BEST = OutputTable(
    "search_best",
    "The best rules of the search, and the baseline, with intervals and chances.",
    {
        **_RANK,
        **DECISION.without(*AMONG_ALL_RULES),
        "p_more_harvest": Column("Chance of more fish harvested", "percent"),
        "p_meets_constraints": Column("Chance of meeting the constraints", "percent"),
    },
)
YEARS = OutputTable(
    "years",
    "Each year after a change of rule: the median and 95% range. Year 0 is the last before it.",
    {
        **_RULE,
        "year": Column("Year", "count"),
        **_YIELD,
        **_HARVEST,
        **_PSD,
        **_REACHING,
        "share_large": Column("Share of large fish", "percent"),
        **_YIELD_RATIO,
        **_DETECTION,
    },
)
CHANGE = OutputTable(
    "change",
    "The dip and recovery after each change of rule, as ratios to no change.",
    {
        "regulation": Column("Change to", "text"),
        "lowest_year": Column("Year of the lowest yield", "count"),
        "lowest_yield_ratio": Column("Yield, at the lowest"),
        "lowest_harvest_ratio": Column("Fish harvested, at the lowest"),
        "recovery_year": Column("Yield recovers in year", "count"),
        "final_yield_ratio": Column("Yield in the last year"),
        "final_large_fish_ratio": Column("Large fish in the last year"),
        "p_recovers": Column("Chance that yield recovers", "percent"),
        **_DETECTION,
    },
)
