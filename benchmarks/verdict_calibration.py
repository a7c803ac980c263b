"""Is the verdict right? Part of model_calibration.py, which prints these figures for each row.

For each goal, in percent: the lakes told to change, to keep, and given no verdict; of changes made
for a gain, those that truly improve the goal; of changes made for spawning, those where today's
SPR is truly under the threshold; and of all changes, those that truly improve the goal. Missed is
the share not told to change, of lakes where a rule that is truly safe would add 20% or more. For
large fish that rule must keep half of the harvest, as the verdict's must.
"""

import pandas as pd

from yearclass.assessment.regulations.choice import LARGE_FISH_HARVEST_FLOOR, UNSAFE_RISK

TRUE_RATIOS = {
    "yield": "true_yield_ratio",
    "harvest": "true_harvest_ratio",
    "large-fish": "true_large_fish_ratio",
}
LARGE_GAIN, SPR_THRESHOLD = 1.2, 0.2


def verdict_columns(recommendation, rules):
    """Return, with a row for each rule, each goal's verdict and whether it names that rule."""
    columns = pd.DataFrame(index=rules)
    for advice in recommendation.itertuples():
        columns[f"verdict_{advice.goal}"] = advice.verdict
        columns[f"named_{advice.goal}"] = columns.index == advice.regulation
    return columns


def score_verdicts(records):
    """Return the figures of one method, with a row for each goal."""
    records = records.set_index(["row", "seed"])
    today = records[records.is_current]
    scores = {}
    for goal, ratio in TRUE_RATIOS.items():
        verdicts = today[f"verdict_{goal}"]
        changes = records[records[f"named_{goal}"] & (records[f"verdict_{goal}"] == "change")]
        before = today.loc[changes.index]
        for_spawning = before.p_spr_below >= UNSAFE_RISK
        floor = LARGE_FISH_HARVEST_FLOOR if goal == "large-fish" else 0
        kept = records[["true_harvest_ratio", "true_yield_ratio"]].min(axis=1)
        allowed = (records.true_spr >= SPR_THRESHOLD) & (kept >= floor)
        could_gain = records.index[allowed & (records[ratio] >= LARGE_GAIN)].unique()
        scores[goal] = {
            **{name: (verdicts == name).mean() for name in ("change", "keep", "unsupported")},
            "gain_is_real": (changes[ratio][~for_spawning] > 1).mean(),
            "danger_is_real": (before.true_spr[for_spawning] < SPR_THRESHOLD).mean(),
            "any_improves": (changes[ratio] > 1).mean(),
            "missed": (verdicts.loc[could_gain] != "change").mean(),
        }
    return 100 * pd.DataFrame(scores).T
