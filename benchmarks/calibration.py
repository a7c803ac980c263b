"""Do the classic chain's 95% intervals hold the truth 95% of the time?

Simulates surveys of known populations with no length limit, and assesses each twice: as yearclass
does, and by the usual workflow, in which fish count as independent, growth is fitted to the aged
fish unweighted, the catch curve is unweighted, and yield is one number with no interval.

    python benchmarks/calibration.py [SURVEYS]
"""

import sys
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
from joblib import Parallel, delayed
from scipy import optimize, stats

import yearclass as yc
from yearclass.biology.growth import VonBertalanffy
from yearclass.biology.rates import conditional
from yearclass.estimate.natural_mortality import mean_natural_mortality
from yearclass.example.simulator import (
    BASS,
    GEAR_WIDTH_MM,
    SAUGER,
    SurveyDesign,
    expected_catch,
    simulate_survey,
    year_class_strengths,
)

LIMITS = ["min:305", "min:356"]
STOCK, QUALITY = 200, 300  # of both species
METRICS = ["cpue", "psd_q", "linf", "k", "z", "yield_ratio"]
DESIGN = SurveyDesign()
SCENARIOS = {
    "bass, CV 0": (BASS, DESIGN),
    "bass, CV 0.5": (replace(BASS, recruitment_cv=0.5), DESIGN),
    "sauger, CV 0": (SAUGER, DESIGN),
    "sauger, CV 0.5": (replace(SAUGER, recruitment_cv=0.5), DESIGN),
}
# Each breaks an assumption of the method, to show what that costs.
STRESSES = {
    "bass, gear misses small fish": (
        replace(BASS, recruitment_cv=0.5),
        replace(DESIGN, gear_l50=160, yearling_catchability=1, fish=1250),
    ),
    "bass, heavy fishing": (replace(BASS, recruitment_cv=0.5, f=0.8), DESIGN),
}


def yield_ratio(life, f):
    """Yield under the higher limit over that under the lower, at a fishing rate above zero."""
    fishery, cf = yc.Fishery(vulnerable_from=STOCK), [conditional(max(f, 1e-9))]
    low, high = (yc.per_recruit(life, rule, cf, fishery=fishery).yield_kg[0] for rule in LIMITS)
    return high / low if low > 0 else np.nan


def true_values(truth, design, strength):
    """What an endless survey of this lake, in this year, would find."""
    sd = np.sqrt(np.log1p(truth.length_cv**2))
    median = truth.growth.length_at(truth.ages)[:, None] * np.exp(-(sd**2) / 2)
    mm = np.arange(1.0, 1200)  # lengths are recorded to the nearest mm
    share = np.diff(stats.norm.cdf(np.log((np.r_[mm, 1200] - 0.5) / median) / sd), axis=1)
    if design.gear_l50:
        share = share * stats.logistic.cdf(mm, design.gear_l50, GEAR_WIDTH_MM)
    catch = expected_catch(truth, design, strength) @ share
    life = yc.LifeHistory(truth.growth, truth.lw_intercept, truth.lw_slope, truth.max_age, truth.m)
    return {
        "cpue": catch.sum() / (design.samples * design.effort_minutes / 60),
        "psd_q": 100 * catch[mm >= QUALITY].sum() / catch[mm >= STOCK].sum(),
        "linf": truth.growth.linf,
        "k": truth.growth.k,
        "z": truth.z,
        "yield_ratio": yield_ratio(life, truth.f),
    }


def ours(frame, seed, draws):
    """Estimate, lower and upper bound of each metric, from the product's own tables."""
    result = yc.assess(
        frame,
        method="classic",
        regulations=LIMITS,
        current=LIMITS[0],
        cf=0.3,
        draws=draws,
        seed=seed,
        figures=False,
    )
    table = result.estimates.set_index("metric")
    found = {m: tuple(table.loc[m, ["estimate", "lower", "upper"]]) for m in METRICS[:-1]}
    if np.isfinite(found["linf"][1]) and np.isnan(found["linf"][2]):
        found["linf"] = (*found["linf"][:2], np.inf)  # reported as having no upper bound
    if "decision" in result.tables:
        row = result.tables["decision"].set_index("regulation").loc[LIMITS[1]]
        found["yield_ratio"] = tuple(row[["yield_ratio", "yield_ratio_lower", "yield_ratio_upper"]])
    return found


def usual(frame, design):
    """The same, as a spreadsheet, nls and a yield program would give them."""
    fish = frame.dropna(subset="Species")
    length, age = fish["Length (mm)"].to_numpy(), fish["Age"].to_numpy()
    rates = frame.groupby("Site")["Species"].count() / (design.effort_minutes / 60)
    share = stats.binomtest(int((length >= QUALITY).sum()), int((length >= STOCK).sum()))
    found = {
        "cpue": (rates.mean(), *stats.t.interval(0.95, len(rates) - 1, rates.mean(), rates.sem())),
        "psd_q": tuple(100 * np.r_[share.statistic, share.proportion_ci()]),
    }
    with suppress(RuntimeError, yc.YearclassError):
        key = yc.age_length_key(length, age, design.bin_width)
        curve = yc.catch_curve(key.ages, key.catch, method="unweighted")
        found["z"] = (curve.z, curve.lower, curve.upper)
        aged = np.isfinite(age)
        best, covariance = optimize.curve_fit(
            lambda t, linf, k, t0: -linf * np.expm1(-k * (t - t0)),
            age[aged],
            length[aged],
            [length.max(), 0.3, 0],
        )
        for name, value, se in zip(("linf", "k"), best, np.sqrt(np.diag(covariance)), strict=False):
            found[name] = (value, value - 1.96 * se, value + 1.96 * se)
        line, (linf, k, t0) = yc.weight_length(length, fish["Weight (g)"]), best
        winf, oldest = 10**line.intercept * linf**line.slope, age[aged].max()
        m = mean_natural_mortality(
            yc.natural_mortality(max_age=oldest, linf=linf, k=k, t0=t0, winf=winf)
        )
        life = yc.LifeHistory(VonBertalanffy(*best), line.intercept, line.slope, oldest, m)
        found["yield_ratio"] = (yield_ratio(life, curve.z - m), np.nan, np.nan)
    return found


def one_survey(truth, design, seed, draws):
    rng = np.random.default_rng(seed)
    strength = year_class_strengths(truth, design.year, rng)
    frame = simulate_survey(truth, design, rng, strength)
    true = true_values(truth, design, strength)
    workflows = {"ours": ours(frame, seed, draws), "usual": usual(frame, design)}
    return [
        (workflow, metric, true[metric], *found.get(metric, (np.nan,) * 3))
        for workflow, found in workflows.items()
        for metric in METRICS
    ]


def calibrate(truth, design, seeds, draws=1000, workers=1):
    """Return, by metric and workflow, the median bias, the coverage and the surveys with none."""
    runs = Parallel(workers)(delayed(one_survey)(truth, design, seed, draws) for seed in seeds)
    columns = ["workflow", "metric", "true", "estimate", "lower", "upper"]
    rows = pd.DataFrame([row for run in runs for row in run], columns=columns)
    held = (rows.lower <= rows.true) & (rows.true <= rows.upper)
    rows = rows.assign(
        bias=100 * (rows.estimate / rows.true - 1),
        coverage=(100.0 * held).where(rows.lower.notna()),
        no_estimate=rows.estimate.isna(),
    )
    summary = {"bias": "median", "coverage": "mean", "no_estimate": "sum"}
    return rows.groupby(["metric", "workflow"]).agg(summary).unstack().loc[METRICS]


if __name__ == "__main__":
    surveys = int(sys.argv[1]) if sys.argv[1:] else 600
    for position, (name, scenario) in enumerate((SCENARIOS | STRESSES).items(), 1):
        seeds = range(position * 1_000_000, position * 1_000_000 + surveys)
        print(f"\n{name}: {surveys} simulated surveys; bias and coverage in percent")
        print(calibrate(*scenario, seeds, workers=-1).round(1).to_string(), flush=True)
