"""Effective draws per second of the hierarchical growth model, against JAGS, on SMBassWB.

    python benchmarks/individual_growth.py path/to/SMBassWB.csv

Needs JAGS and the R package rjags, and takes about 15 minutes. On Linux both run on one core.
Our time includes importing JAX, compiling and warm-up; JAGS's includes compiling and adaptation.
JAGS starts from the same approximate fit. ESS and R-hat come from one function for both, and are
the worst over each gear's three means. The priors on the means are the same; those on the
covariance and residual differ, since JAGS is given its conjugate ones.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from yearclass.estimate.back_calculation import back_calculate
from yearclass.estimate.individual_growth.diagnostics import (
    HIGHEST_R_HAT,
    LOWEST_ESS,
    r_hat_and_ess,
)
from yearclass.estimate.individual_growth.fit import fit_individual_growth
from yearclass.estimate.individual_growth.start import (
    GEAR_PRIOR_SD,
    MEAN_PRIOR_SD,
    Annuli,
    approximate,
)

MEANS = ("linf_mm", "k", "t0")
TARGET_RATIO = 20


def run_ours(lengths, gears):
    cpu, wall = time.process_time(), time.perf_counter()
    fit = fit_individual_growth(lengths, gears)
    seconds = time.process_time() - cpu, time.perf_counter() - wall
    print(f"yearclass, over all population parameters: {fit.convergence}")
    return fit.parameters[fit.parameters.parameter.isin(MEANS)], seconds, fit.gears


def run_jags(lengths, gears, gear_order, iterations):
    fish, column = np.nonzero(np.isfinite(lengths))
    annuli = Annuli(
        fish, column + 1.0, lengths[fish, column], pd.Index(gear_order).get_indexer(gears)
    )
    inputs = {
        "annuli": np.column_stack([annuli.fish + 1, annuli.age, annuli.length]),
        "gear": annuli.gear + 1,
        "priors": [annuli.prior_mean, MEAN_PRIOR_SD, GEAR_PRIOR_SD],
        "start": approximate(annuli).fish,
    }
    with tempfile.TemporaryDirectory() as name:
        folder, script = Path(name), Path(__file__)
        for stem, values in inputs.items():
            np.savetxt(folder / f"{stem}.csv", values, delimiter=",")
        files = [script.with_suffix(".R"), script.with_suffix(".jags"), folder]
        subprocess.run(["Rscript", *files, str(iterations)], check=True)
        chains = [pd.read_csv(folder / f"chain{chain}.csv") for chain in (1, 2)]
        seconds = tuple(map(float, (folder / "time").read_text().split()))
    rows = []
    for g, gear in enumerate(gear_order, start=1):
        for p, parameter in enumerate(MEANS, start=1):
            draws = np.stack([chain[f"gear_mean[{g},{p}]"] for chain in chains])
            draws = draws if parameter == "t0" else np.exp(draws)
            summary = np.quantile(draws, [0.5, 0.025, 0.975])
            rows.append((parameter, gear, *summary, *r_hat_and_ess(draws)))
    columns = ["parameter", "gear", "estimate", "estimate_lower", "estimate_upper", "r_hat", "ess"]
    return pd.DataFrame(rows, columns=columns), seconds


def report(name, means, seconds):
    ess, (cpu, wall) = means.ess.min(), seconds
    print(means.round(4).to_string(index=False))
    print(
        f"{name}: ESS {ess:.0f}, R-hat {means.r_hat.max():.3f}, {cpu:.0f} s CPU, "
        f"{wall:.0f} s wall, {ess / cpu:.3f} ESS per CPU second\n",
        flush=True,
    )
    return ess / cpu, ess / wall


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file", type=Path, help="SMBassWB.csv, from the R package FSA")
    parser.add_argument("--jags-iterations", type=int, default=100_000)
    arguments = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    fish = pd.read_csv(arguments.file)
    lengths = back_calculate(fish.lencap, fish.filter(regex=r"^anu\d+$"), fish.radcap, "dahl-lea")
    print(f"{len(lengths)} fish, {np.isfinite(lengths).sum():,} annuli")
    means, seconds, gear_order = run_ours(lengths, fish.gear)
    ours = report("yearclass", means, seconds)
    jags = report("JAGS", *run_jags(lengths, fish.gear, gear_order, arguments.jags_iterations))
    by_cpu, by_wall = np.divide(ours, jags)
    print(f"ESS per second over JAGS's: {by_cpu:.0f} by CPU time, {by_wall:.0f} by wall time")
    converged = means.r_hat.max() <= HIGHEST_R_HAT and means.ess.min() >= LOWEST_ESS
    return 0 if converged and by_cpu >= TARGET_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
