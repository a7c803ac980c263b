"""What could make the advice wrong, and why there is none, in a commissioner's words.

The report's cautions are written for a biologist, and name options and symbols. Those that bear
on a decision are said again here, by their code.
"""

from collections.abc import Sequence

from yearclass.assessment.one_population import PopulationResult
from yearclass.assessment.regulations.recommendation import Ground, Verdict
from yearclass.notes import Note, Severity
from yearclass.report.population.chapter import population_cautions

MOST_DOUBTS = 3

_NATURAL_DEATHS = (
    "The share of fish that die naturally was {how}. If more die naturally than assumed, "
    "protecting them gains less; if fewer, it gains more."
)
_FROM_ELSEWHERE = _NATURAL_DEATHS.format(
    how="not measured here, but drawn mostly from other waters"
)
_TAGS_UNUSED = "The tagging study could not be used, so the advice does not reflect it."
_UNITS = "Some lengths or weights in the survey look wrong, and may be in other units."
_OLDEST_AGE = (
    "How long these fish live is in doubt, and the estimate of natural deaths rests on it."
)
_LARGEST_FISH = (
    "Some fish grow larger than the forecast allows, so it understates what high limits would do."
)
# The gravest first: faults in the data, then what most often alters advice, then the rest.
_DOUBTS = {
    "units_contradicted": _UNITS,
    "many_unlikely_sizes": _UNITS,
    "only_small_fish": _UNITS,
    "plus_group": "The oldest fish were recorded as one age, which distorts every forecast.",
    "exploitation_barely_agrees": "The measured harvest barely agrees with the sizes and ages of "
    "the fish, and the advice follows it.",
    "tagging_m_low": "The tagging study implies unusually few natural deaths. If it overstates "
    "the harvest, high limits look better than they are.",
    "tagging_not_used": _TAGS_UNUSED,
    "tags_not_used": _TAGS_UNUSED,
    "tags_overruled": _TAGS_UNUSED,
    "tag_year_incomplete": "Less than a year of tag returns is in, so the harvest is projected.",
    "adults_outlive_max_age": _OLDEST_AGE,
    "too_few_usable_draws": "The data are too thin to say how far off the forecasts could be.",
    "few_draws": "This was a quick trial run, so its ranges and chances are rough.",
    "catch_rate_implausible": "The deaths seen do not fit what was assumed about released fish.",
    "aged_taken_as_random": "The aged fish were taken to be a fair sample of the catch. If they "
    "were picked by size, growth and deaths are misjudged.",
    "catch_curve_over_protected_ages": "The method used can understate the harvest where a length "
    "limit is in force, and so understate what a rule would do.",
    "not_total_length": "Fish were not measured to the tip of the tail, as most limits are.",
    "not_total_lengths": "Fish were not measured to the tip of the tail, as most limits are.",
    "m_from_priors": _FROM_ELSEWHERE,
    "m_predicted": _FROM_ELSEWHERE,
    "cm_taken_as_exact": _NATURAL_DEATHS.format(how="taken as known exactly"),
    "few_aged_fish": "Few fish were aged, so growth and deaths are only roughly known.",
    "younger_reading_used": "The fish may be older than they were read to be. They would then "
    "grow more slowly, and fewer would die each year.",
    "ages_shared": "Ages were shared among waters, so growth here may differ from that assumed.",
    "maturity_assumed": "The size at which these fish first spawn was assumed. If they spawn "
    "smaller, the risk to spawning is less than shown; if larger, it is more.",
    "previous_rule_unknown": "The rule before today's was not given, though the older fish lived "
    "under it.",
    "survey_before_rule": "The surveys are older than today's rule, and anglers are taken to fish "
    "as hard as they did before it.",
    "longest_unaged": "The largest fish were not aged, so growth and harvest may be understated.",
    "lone_oldest_age": _OLDEST_AGE,
    "age_far_above_others": "One fish was read as far older than the rest, and may be a slip.",
    "max_age_too_low": _OLDEST_AGE,
    "model_misfit": "The survey fits the forecast's picture of this population only loosely, as "
    "happens where growth differs between the sexes or the years.",
    "poor_catch_curve": "Good and poor spawning years make the yearly death rate hard to measure.",
    "fish_beyond_model": _LARGEST_FISH,
    "fish_beyond_curve": _LARGEST_FISH,
}
_ALL_SURVIVE = (
    "The forecasts assume that anglers obey the limit and that released fish survive. If many do "
    "not, a stricter rule gains less."
)
_STEADY = (
    "The forecasts assume that fishing pressure and the supply of young fish stay as they are. A "
    "run of good or poor spawning years could hide the effect of any rule."
)

_UNKNOWN_GROWTH = "The ages do not show how large these fish grow."
_WHY_NO_ADVICE = {
    "needs_growth": "The survey has too few aged fish, or none, to show how fast these fish grow.",
    "needs_m": "The survey does not show how many of these fish die naturally.",
    "too_few_aged_for_advice": "Only {aged:,.0f} fish were aged, and advice needs {needed}.",
    "too_few_ages_for_advice": "The survey holds fish of too few ages to show growth and deaths.",
    "no_decline": "Old fish were caught about as often as young ones, so the survey does not show "
    "how many die each year.",
    "no_fishery": "These fish reach only {longest} and are not a known sport fish, so they are "
    "taken not to be fished.",
    "growth_not_determined": _UNKNOWN_GROWTH,
    "model_growth_undetermined": _UNKNOWN_GROWTH,
    "aged_by_quota": "These fish were picked by length, so they do not show how many there are of "
    "each size.",
    "aged_part_of_catch": "These are only the fish that were aged, and not a fair sample of the "
    "catch.",
    "model_misses_lengths": "The sizes caught do not look like those of one fairly sampled "
    "population.",
    "model_growth_too_varied": "Fish of one age differ in length far more than is usual in one "
    "population.",
    "model_gear_rises_late": "The catch holds too few small fish to show how many die each year.",
    "model_conflicts_with_exploitation": "The measured harvest does not agree with the sizes and "
    "ages of the fish.",
    "model_conflicts_with_m": "The ages caught are so unlike those expected of these fish that the "
    "catch may not reflect the population.",
}
_ONE_POPULATION = "Check the ages, and that the survey holds all the fish caught in one water."
_OLD_FISH = "Catching and ageing more of the largest fish would settle it."
# Where a full survey with ages, the usual remedy, is not what is lacking.
_REMEDIES = {
    "no_decline": "More years of surveys, with a gear that catches all sizes, would settle it.",
    "no_fishery": "If anglers do fish for them, name the rules to be compared.",
    "growth_not_determined": _OLD_FISH,
    "model_growth_undetermined": _OLD_FISH,
    "aged_by_quota": "The lengths of the whole catch would settle it.",
    "aged_part_of_catch": "Assess all of the water's fish together.",
    "model_misses_lengths": _ONE_POPULATION,
    "model_growth_too_varied": _ONE_POPULATION,
    "model_gear_rises_late": "A survey with a gear that takes smaller fish would settle it.",
    "model_conflicts_with_exploitation": "Check the measured harvest and the rule in force.",
    "model_conflicts_with_m": "Check the ages and the rule in force. A tagging study would help.",
}


def doubts(result: PopulationResult, warnings: Sequence[str]) -> list[str]:
    """Return the gravest few. `warnings` are those about the survey's files."""
    advice = result.recommendation.leading
    notes = [*warnings, *population_cautions(result)]
    raised = {note.code: note for note in notes if isinstance(note, Note)}
    found = [words for code, words in _DOUBTS.items() if code in raised]
    alarms = {code for code, note in raised.items() if note.severity is Severity.ALARM}
    if alarms - {*_DOUBTS, "no_limit_assumed"}:  # that one is said beside the verdict
        found.insert(0, "The full report raises a serious caution. Read it before acting.")
    if advice.verdict is not Verdict.UNSUPPORTED:
        options = result.options
        if not (options.release_mortality or options.illegal_harvest):
            found.append(_ALL_SURVIVE)
        found.append(_STEADY)
    return list(dict.fromkeys(found))[:MOST_DOUBTS]


def why_and_remedy(result: PopulationResult) -> tuple[str, str]:
    """Return the reason for the leading verdict, and the data that would settle it, if any."""
    advice, reason = result.recommendation.leading, result.why_no_comparison
    remedy = advice.to_settle or ""
    if advice.ground is not Ground.NO_COMPARISON:
        return advice.why, remedy
    if not (isinstance(reason, Note) and reason.code in _WHY_NO_ADVICE):
        return (
            "The survey lacks something that a forecast needs; the full report says what.",
            remedy,
        )
    why = Note.finding(reason.code, _WHY_NO_ADVICE[reason.code], **reason.values)
    return why, _REMEDIES.get(reason.code, remedy)
