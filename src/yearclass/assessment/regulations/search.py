"""A search over all minimum and slot limits for the rules that best serve a goal."""

import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pandas as pd

from yearclass.arrays import Bools, Floats, as_floats, ratio
from yearclass.assessment.regulations.choice import keeps_enough
from yearclass.assessment.regulations.decision import (
    decide,
    lightly_fished,
    outcomes_today,
    side_by_side,
)
from yearclass.assessment.regulations.ensemble import Ensemble, probability
from yearclass.assessment.regulations.recommendation import Goal
from yearclass.assessment.regulations.setting import NO_LIMIT
from yearclass.options.regulations import RegulationOptions
from yearclass.outputs.regulations import AMONG_ALL_RULES, SEARCH, SEARCH_BEST
from yearclass.simulate.regulation import Regulation

MOST_STEPS = 60  # which makes 3,600 slots
FINALISTS = 8  # as many as a reader will look at
# The best rule at the estimates often sits on the SPR constraint, and so is as likely to break it
# as not. The verdict also weighs the best that keep this many times the least SPR.
_SPR_MARGINS = (1.0, 1.5, 2.0)


def search_limits(ensemble: Ensemble) -> Floats:
    """Return the round lengths in mm between the vulnerable length and the oldest fish's.

    They are an inch or 25 mm apart, or a multiple of that for the very largest species.
    """
    setting, longest = ensemble.setting, ensemble.setting.old_length
    shortest = setting.fishery.vulnerable_from
    step = setting.inch * max(1, math.ceil((longest - shortest) / setting.inch / MOST_STEPS))
    steps = np.arange(math.floor(shortest / step + 0.2) + 1, math.ceil(longest / step))
    return as_floats(step * steps)


def search(ensemble: Ensemble, finalists: int = FINALISTS) -> dict[str, pd.DataFrame]:
    """Return every candidate at the estimate, and the best `finalists` of them with intervals.

    Candidates keep the baseline's bag limit. The second table starts with the best rule and
    also holds the baseline; it has only the baseline if no rule meets the constraints.
    """
    setting, limits = ensemble.setting, search_limits(ensemble)
    candidates = [NO_LIMIT, *(Regulation("min", (limit,)) for limit in limits)]
    for kind in ("protect", "harvest"):
        candidates += [Regulation(kind, ends) for ends in combinations(limits, 2)]
    candidates = [replace(rule, bag=setting.baseline.bag) for rule in candidates]
    rules = list(dict.fromkeys([setting.baseline, *candidates]))

    estimate, rows = ensemble.estimate, []
    for rule in rules:
        fished = lightly_fished(estimate, estimate.cohort(rule))
        spr, large = fished.spr, fished.n_at(setting.large)
        rows.append(np.ravel([fished.yield_kg, fished.n_harvested, large, spr]))
    names = ["yield_kg", "n_harvested", setting.large_column, "spr"]
    table = pd.DataFrame(rows, columns=names)
    table.insert(0, "regulation", [str(rule) for rule in rules])
    harvest = table["n_harvested"].to_numpy()
    table["meets_constraints"] = _allowed(ensemble, table["spr"].to_numpy(), harvest, harvest[0])
    table["on_frontier"] = _unbeaten(*(table[name].to_numpy() for name in names[::2]))

    goal = _goal_column(ensemble, Goal(ensemble.options.goal or Goal.YIELD))
    # Many rules tie for large fish, by protecting all shorter ones; yield then decides.
    order = np.lexsort([-table[name].to_numpy(dtype=np.float32) for name in ("yield_kg", goal)])
    ranked = [index for index in order if table["meets_constraints"].iloc[index]]
    table["rank"] = pd.Series(range(1, len(ranked) + 1), index=ranked, dtype=float)
    chosen = list(dict.fromkeys([*ranked[:finalists], 0]))
    best = _with_draws(ensemble, [rules[index] for index in chosen])
    best.insert(1, "rank", table["rank"].to_numpy()[chosen])
    return {SEARCH.name: table, SEARCH_BEST.name: best}


def contenders(ensemble: Ensemble, searched: pd.DataFrame) -> list[Regulation]:
    """Return the searched rules that the verdicts weigh: each goal's best minimums and slots."""
    options, spellings = ensemble.options, searched["regulation"].tolist()
    harvest, weight, spr = (
        searched[name].to_numpy() for name in ("n_harvested", "yield_kg", "spr")
    )
    best: dict[tuple[Goal, float, bool], str] = {}
    for goal, margin in product(Goal, _SPR_MARGINS):
        served = searched[_goal_column(ensemble, goal)].to_numpy(dtype=np.float32)
        order = np.lexsort([-harvest, -served])
        allowed = keeps_enough(goal, harvest, weight, options.min_harvest)
        allowed &= ~(spr < margin * least_spr(options))
        for row in order[allowed[order]]:
            is_slot = spellings[row].startswith(("protect", "harvest"))
            best.setdefault((goal, margin, is_slot), spellings[row])
    return [Regulation.parse(spelling) for spelling in dict.fromkeys(best.values())]


def _goal_column(ensemble: Ensemble, goal: Goal) -> str:
    columns = {Goal.HARVEST: "n_harvested", Goal.LARGE_FISH: ensemble.setting.large_column}
    return columns.get(goal, "yield_kg")


def _with_draws(ensemble: Ensemble, rules: list[Regulation]) -> pd.DataFrame:
    today = side_by_side([outcomes_today(ensemble, ensemble.cohort(rule)) for rule in rules])
    harvest, base = today["n_harvested"], rules.index(ensemble.setting.baseline)
    allowed = _allowed(ensemble, today["spr"], harvest, harvest[:, [base]])
    columns = decide(ensemble, rules, today)
    for name in AMONG_ALL_RULES:
        del columns[name]
    more_fish = probability((harvest > harvest[:, [base]]) & (ensemble.f > 0))
    columns["p_more_harvest"] = np.where(columns["is_baseline"], np.nan, more_fish)
    return pd.DataFrame(columns | {"p_meets_constraints": probability(allowed)})


def least_spr(options: RegulationOptions) -> float:
    """Return the SPR that a rule must keep."""
    return options.spr_threshold if options.min_spr is None else options.min_spr


def _allowed(ensemble: Ensemble, spr: Floats, harvest: Floats, today: Floats) -> Bools:
    spawns_enough = np.nan_to_num(spr) >= least_spr(ensemble.options) - 1e-12
    return spawns_enough & ~(ratio(harvest, today) < (ensemble.options.min_harvest or 0) - 1e-12)


def _unbeaten(first: Floats, second: Floats) -> Bools:
    """Mark the rules that no other matches on one count and betters on the other."""
    first, second = first.astype(np.float32), second.astype(np.float32)  # rounding is not a win
    order = np.lexsort([-second, -first])
    best_so_far = np.append(-np.inf, np.maximum.accumulate(second[order])[:-1])
    unbeaten = np.empty(len(first), dtype=bool)
    unbeaten[order] = second[order] > best_so_far
    return unbeaten
