"""The rules side by side at one fishing rate, all on the same draws."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from yearclass.arrays import Floats, ratio
from yearclass.assessment.regulations.ensemble import Ensemble, probability, with_intervals
from yearclass.assessment.regulations.setting import count_column
from yearclass.biology.rates import conditional
from yearclass.simulate.outcomes import NEGLIGIBLE_RATE, Fished, Regulated
from yearclass.simulate.regulation import Regulation

_TIE = 1 + 1e-9
_TRACE = NEGLIGIBLE_RATE**0.5


def lightly_fished(ensemble: Ensemble, cohort: Regulated) -> Fished:
    """Fish at the ranking rate, but never at exactly 0, so that ratios take their limit there."""
    return cohort.fished(np.maximum(ensemble.f, NEGLIGIBLE_RATE), ensemble.options.recruits)


def outcomes_today(ensemble: Ensemble, cohort: Regulated) -> dict[str, Floats]:
    """Return every outcome of one rule at the ranking rate."""
    setting, fished = ensemble.setting, lightly_fished(ensemble, cohort)
    outcomes = fished.outcomes(setting.count_at, setting.psd_lengths)
    columns = {name: values for name, values in vars(outcomes).items() if name != "n_at"}
    counts = {count_column(length): n for length, n in outcomes.n_at.items()}
    return columns | counts | {"yield_slope": fished.yield_slope}


def side_by_side(each: Sequence[Mapping[str, Floats]]) -> dict[str, Floats]:
    """Join the `outcomes_today` of several rules, with a column a rule."""
    return {name: np.hstack([columns[name] for columns in each]) for name in each[0]}


def decide(
    ensemble: Ensemble, rules: Sequence[Regulation], today: Mapping[str, Floats]
) -> dict[str, Any]:
    """Return the columns of the decision table, for rules that include the baseline.

    In a draw with no fishing mortality no rule beats another or is best; ratios there are those
    of ever lighter fishing.
    """
    setting, count = ensemble.setting, len(rules)
    base, is_fished = rules.index(setting.baseline), ensemble.f > 0
    weight, large, spr = today["yield_kg"], today[setting.large_column], today["spr"]
    compared = {"yield": weight, "harvest": today["n_harvested"], "large_fish": large}
    outcomes = {name: without_trace(v) for name, v in today.items() if name != "yield_slope"}
    ratios = {f"{name}_ratio": relative(v, v[:, [base]]) for name, v in compared.items()}
    cf = np.round(conditional(np.repeat(ensemble.f, count, axis=1)), 12)

    def beats_baseline(values: Floats) -> Floats:
        share = probability((values > _TIE * values[:, [base]]) & is_fished)
        return np.where(np.arange(count) == base, np.nan, share)

    def is_best(values: Floats) -> Floats:
        top = (_TIE * values >= values.max(axis=1, keepdims=True)) & (values > 0) & is_fished
        return probability(top / np.maximum(top.sum(axis=1, keepdims=True), 1))

    # The baseline leads where it ties: there is no reason to change for nothing.
    leader = base if _TIE * weight[0, base] >= weight[0].max() else int(weight[0].argmax())
    return {
        "regulation": [str(rule) for rule in rules],
        "cm": np.full(count, ensemble.cm),
        "cm_source": [ensemble.label] * count,
        "is_baseline": np.arange(count) == base,
        "is_best": np.arange(count) == leader,
        "cf_is_what_if": np.full(count, ensemble.basis != "today"),
        **with_intervals({"cf": cf} | outcomes | ratios),
        "p_growth_overfishing": probability((today["yield_slope"] < 0) & is_fished),
        "p_spr_below": probability(spr < ensemble.options.spr_threshold, ~np.isnan(spr)),
        "p_more_yield": beats_baseline(weight),
        "p_more_large_fish": beats_baseline(large),
        "p_best_yield": is_best(weight),
        "p_best_large_fish": is_best(large),
        "p_less_than_best": probability((_TIE * weight < weight[:, [leader]]) & is_fished),
        "p_no_fishing": np.repeat(probability(~is_fished), count),
    }


def relative(values: Floats, baseline: Floats) -> Floats:
    """Divide; a real harvest (at a slot's own cf) over a negligible one is infinite."""
    quotient = without_trace(ratio(values, baseline))
    return np.where(quotient > 1 / _TRACE, np.inf, quotient)


def without_trace(values: Floats) -> Floats:
    """Set to 0 what is left by the negligible rate that stands in for no fishing."""
    return np.where(values < _TRACE, 0.0, values)
