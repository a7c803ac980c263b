"""1,000 bootstrap growth fits, beside R's boot with nls. Needs Rscript.

YEARCLASS_SHARED=FOLDER python benchmarks/bootstrap_growth.py
"""

import os
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd

from yearclass.assessment.resampling import draw_ages
from yearclass.estimate.age_key import age_length_key
from yearclass.estimate.growth.fit import fit_growth_draws

DRAWS = 1000
IN_R = """
fish <- read.csv(commandArgs(TRUE)[1])
model <- tl ~ linf * (1 - exp(-k * (age - t0)))
start <- coef(nls(model, fish, list(linf = 350, k = 0.08, t0 = -4)))
refit <- function(data, rows)
  tryCatch(coef(nls(model, data[rows, ], start)), error = function(e) rep(NA, 3))
set.seed(1)
seconds <- system.time(fits <- boot::boot(fish, refit, R = 1000))[["elapsed"]]
cat(seconds, sum(is.na(fits$t[, 1])), quantile(fits$t[, 1], c(0.025, 0.5, 0.975), na.rm = TRUE))
"""


def by_fish(age, length, rng):
    """The very job that R does: resample fish, and refit."""
    ages, position = np.unique(age, return_inverse=True)
    picks = rng.integers(len(age), size=(DRAWS, len(age)))
    # One cell for each draw and age, so that a single count serves all the draws.
    cells = (position[picks] + len(ages) * np.arange(DRAWS)[:, None]).ravel()
    n = np.bincount(cells, minlength=DRAWS * len(ages)).reshape(DRAWS, -1)
    total = np.bincount(cells, length[picks].ravel(), n.size).reshape(DRAWS, -1)
    return fit_growth_draws(ages, n, total / np.maximum(n, 1))


def by_key(age, length, rng):
    """What an assessment does: resample lengths, then ages within length bins, and refit."""
    key = age_length_key(length, age, 10)
    draws = draw_ages(key, rng.poisson(key.measured, (DRAWS, len(key.bins))).astype(float), rng)
    return fit_growth_draws(key.ages, draws.growth_weight, draws.growth_length)


def main():
    file = Path(os.environ["YEARCLASS_SHARED"], "data", "RockBassLO1.csv")
    answer = subprocess.check_output(["Rscript", "-e", IN_R, file], text=True)
    r_seconds, failed, *linf = map(float, answer.split())
    print(f"R boot + nls: {r_seconds:.2f} s, {failed:.0f} failed, Linf {np.round(linf)}")
    fish = pd.read_csv(file).to_numpy(float).T
    for method in (by_fish, by_key):
        times = []
        for seed in range(5):
            start = time.perf_counter()
            curves = method(*fish, np.random.default_rng(seed))
            times.append(time.perf_counter() - start)
        seconds, linf = np.median(times), np.nanquantile(curves.linf, [0.025, 0.5, 0.975])
        print(
            f"{method.__name__}: {seconds:.4f} s, {np.isnan(curves.linf).sum()} failed, "
            f"Linf {linf.round()}, {r_seconds / seconds:.0f} times faster"
        )


if __name__ == "__main__":
    main()
