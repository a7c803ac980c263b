"""Coverage of the stratified intervals, in simulated surveys with unequal strata.

python benchmarks/stratified.py [SURVEYS]
"""

import sys

import numpy as np

from yearclass.estimate.stats.stratified import Strata, stratified_mean, stratified_percent

SIZES = np.array([700.0, 250.0, 50.0])
CPUE = np.array([8.0, 30.0, 90.0])
PSD = np.array([0.6, 0.4, 0.2])
DESIGNS = {"even": (10, 10, 10), "most in the smallest": (5, 10, 20), "few": (4, 4, 4)}


def coverage(samples, surveys, patchiness=2.0, seed=1):
    """Return the shares of intervals that hold the true CPUE and PSD.

    Catches are negative binomial with k = `patchiness`, and sites differ in the size of their fish.
    """
    rng, stratum = np.random.default_rng(seed), np.repeat(range(3), samples)
    strata, shape = Strata(stratum, SIZES), (surveys, len(stratum))
    effort = rng.uniform(0.2, 0.5, shape)
    caught = rng.poisson(effort * rng.gamma(patchiness, CPUE[stratum] / patchiness, shape))
    large = rng.binomial(caught, rng.beta(10 * PSD[stratum], 10 * (1 - PSD[stratum]), shape))
    truths = SIZES @ CPUE / SIZES.sum(), 100 * (SIZES * CPUE) @ PSD / (SIZES @ CPUE)
    held = []
    for hours, fish, big in zip(effort, caught, large, strict=True):
        found = stratified_mean(fish / hours, strata), stratified_percent(big, fish, hours, strata)
        held.append([m.lower <= truth <= m.upper for m, truth in zip(found, truths, strict=True)])
    return np.mean(held, axis=0)


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 2000
    for name, samples in DESIGNS.items():
        for k in (2.0, 0.7):
            cpue, psd = coverage(samples, count, k)
            print(f"{name:22} k {k}: CPUE {cpue:.1%}, PSD {psd:.1%}")
