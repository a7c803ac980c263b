"""Is the advice right on simulated lakes that have a rule in force?

Assesses each lake of simulated_lakes.py by the population model and by the classic chain.

    python benchmarks/model_calibration.py --rows spring tags --lakes 40 --save lakes.csv

All figures are percentages, or points of u. Coverage is of 95% intervals: for SPR over all rules,
and for the ratios over all but the current one. Error is the mean absolute error of u, and bias
its mean error. Regret is the share of the best rule's yield that the advised rule loses. Unsafe is
the share truly under an SPR of 0.2, of the rules given a chance of 5% or less of that.
verdict_calibration.py explains the figures on the verdicts.
"""

import argparse

import pandas as pd
from joblib import Parallel, delayed
from simulated_lakes import SCENARIOS, Lake
from verdict_calibration import score_verdicts, verdict_columns

import yearclass as yc

METHODS = ("classic", "model")
RULE_METRICS = ("spr", "yield_ratio", "large_fish_ratio")
COVERAGES = ("cover_u", "cover_spr", "cover_yield", "cover_large")
SPR_THRESHOLD, SMALL_CHANCE = 0.2, 0.05
ROUNDING = 1e-6  # a ratio that is exactly 1 in truth may differ from 1 by this much

# What the model must reach: the least coverage, and the most error, width and regret.
TARGETS = {
    "spring": (90, 9, 46, 5),
    "autumn": (90, 9, 46, 5),
    "no-limit": (85, 9, 46, 7),
    "light-fishing": (85, 10, 32, 7),
    "dome": (88, 13, 54, 6.5),
    "four-surveys": (90, 6, 33, 4),
    "new-limit": (90, 6, 33, 4),
    "tags": (90, 4, 18, 2.5),
    "tag-file": (90, 4, 18, 2.5),
}
MOST_WITHOUT_ADVICE, MOST_UNSAFE = 5, 4


def true_values(lake):
    """Return the truth, with a row for each rule."""
    outcomes = pd.DataFrame([vars(lake.outcome(rule)) for rule in lake.rules], index=lake.rules)
    ratios = outcomes / outcomes.loc[lake.current]
    return pd.DataFrame(
        {
            "kind": lake.kind_name,
            "in_force": lake.in_force,
            "is_current": outcomes.index == lake.current,
            "true_m": lake.m,
            "true_f": lake.f,
            "true_u": lake.u,
            "true_spr": outcomes.spr,
            "true_yield_ratio": ratios.yield_g,
            "true_harvest_ratio": ratios.harvested,
            "true_large_fish_ratio": ratios.large_fish,
            "regret": 1 - outcomes.yield_g / outcomes.yield_g.max(),
        }
    )


def with_bounds(*metrics):
    return [metric + end for metric in metrics for end in ("", "_lower", "_upper")]


def assessed_values(lake, method, draws, seed):
    """Return what yearclass says, with a row for each rule; blank where it gives nothing."""
    result = yc.assess(
        lake.survey, method=method, figures=False, draws=draws, seed=seed, cf=0.3, **lake.keywords
    )
    decision = result.tables.get("decision", pd.DataFrame({"regulation": []}))
    columns = [*with_bounds(*RULE_METRICS), "p_spr_below", "is_best"]
    found = decision.set_index("regulation").reindex(index=lake.rules, columns=columns)
    estimates = result.estimates.set_index("metric").reindex(["m", "f", "u"])
    for metric, row in estimates.iterrows():
        found[with_bounds(metric)] = row[["estimate", "lower", "upper"]].to_list()
    return found.astype(float).join(verdict_columns(result.tables["recommendation"], lake.rules))


def one_lake(row, seed, methods, draws):
    lake = Lake(SCENARIOS[row], seed)
    truth = true_values(lake).assign(row=row, seed=seed).rename_axis("regulation")
    return pd.concat(
        truth.join(assessed_values(lake, method, draws, seed)).assign(method=method)
        for method in methods
    ).reset_index()


def calibrate(row, seeds, methods=METHODS, draws=1000, workers=1):
    """Return a record for each lake, method and rule: the truth beside what yearclass said."""
    lakes = Parallel(workers)(delayed(one_lake)(row, seed, methods, draws) for seed in seeds)
    return pd.concat(lakes, ignore_index=True)


def coverage(records, metric):
    given = records.dropna(subset=f"{metric}_lower")
    true = given[f"true_{metric}"]
    too_low = given[f"{metric}_upper"] < true - ROUNDING
    too_high = given[f"{metric}_lower"] > true + ROUNDING
    return (~too_low & ~too_high).mean()


def score(records):
    """Return the figures of one row and method, in percent."""
    lakes, changes = records[records.is_current], records[~records.is_current]
    advised = records[records.is_best == 1]
    called_safe = records[records.p_spr_below <= SMALL_CHANCE]
    error = lakes.u - lakes.true_u
    return 100 * pd.Series(
        {
            "cover_u": coverage(lakes, "u"),
            "cover_spr": coverage(records, "spr"),
            "cover_yield": coverage(changes, "yield_ratio"),
            "cover_large": coverage(changes, "large_fish_ratio"),
            "bias": error.mean(),
            "error": error.abs().mean(),
            "width": (lakes.u_upper - lakes.u_lower).mean(),
            "regret": advised.regret.mean(),
            "no_advice": 1 - len(advised) / len(lakes),
            "unsafe": (called_safe.true_spr < SPR_THRESHOLD).mean(),
        }
    )


def targets(row):
    """Return a row's targets, named as in `score`."""
    least_coverage, error, width, regret = TARGETS[row]
    most = {"error": error, "width": width, "regret": regret}
    most |= {"no_advice": MOST_WITHOUT_ADVICE, "unsafe": MOST_UNSAFE}
    return pd.Series(dict.fromkeys(COVERAGES, least_coverage) | most, dtype=float)


def missed_targets(row, figures):
    """Return the names of the figures that fall short of the row's targets."""
    return [
        name
        for name, target in targets(row).items()
        if (figures[name] < target if name in COVERAGES else figures[name] > target)
    ]


def print_row(row, records):
    scores = {method: score(own) for method, own in records.groupby("method")}
    table = pd.DataFrame(scores)
    if row in TARGETS:
        table["target"] = targets(row)
    print(f"\n{row}: {records.seed.nunique()} simulated lakes")
    print(table.T.round(1).to_string(na_rep=""), flush=True)
    if row in TARGETS and "model" in scores:
        print("The model misses:", ", ".join(missed_targets(row, scores["model"])) or "nothing")
    print_verdicts(records)


def print_verdicts(records):
    scores = {method: score_verdicts(own) for method, own in records.groupby("method")}
    print(pd.concat(scores).round(1).to_string(na_rep=""), flush=True)


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--rows", nargs="+", choices=SCENARIOS, default=list(SCENARIOS))
    parser.add_argument("--lakes", type=int, default=160, help="lakes in each row")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--draws", type=int, default=1000)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--workers", type=int, default=1, help="-1 uses every core")
    parser.add_argument("--save", metavar="CSV", help="write each lake's records to this file")
    given = parser.parse_args()

    seeds = range(given.first_seed, given.first_seed + given.lakes)
    records = []
    for row in given.rows:
        records.append(calibrate(row, seeds, given.methods, given.draws, given.workers))
        print_row(row, records[-1])
        if given.save:
            pd.concat(records).to_csv(given.save, index=False)
    if len(records) > 1:
        print("\nAll rows together")
        print_verdicts(pd.concat(records))


if __name__ == "__main__":
    main()
