"""Minimum-limit scenarios a second on one core, beside a plain loop over scenarios.

A scenario is one limit, cf and cm; it gives yield, harvest, mean size and one counted length.
Run it as: python benchmarks/kernel.py
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import itertools
import math
import sys
import time

import numpy as np
from scipy.special import beta, betainc

from yearclass.assessment.regulations import compare_regulations
from yearclass.assessment.stock import stock_from_parameters
from yearclass.biology.growth import VonBertalanffy
from yearclass.options.regulations import LifeHistoryOptions, RegulationOptions
from yearclass.simulate.cohort import per_recruit
from yearclass.simulate.life_history import LifeHistory

TARGET = 500_000
# Largemouth Bass of Pool 13, Mississippi River (Sterling 2022).
LINF, K, T0, MAX_AGE, INTERCEPT, SLOPE = 478.356, 0.296, -0.42, 13, -5.31, 3.19
LIMITS, COUNTED = range(200, 401, 20), 420
CF, CM = np.linspace(0.01, 0.95, 95), np.linspace(0.1, 0.6, 101)


def with_kernel():
    """The public function, which also works out SPR, biomass and every cause of death."""
    life = LifeHistory(VonBertalanffy(LINF, K, T0), INTERCEPT, SLOPE, MAX_AGE, -np.log1p(-CM))
    each = [per_recruit(life, f"min:{limit}", CF, count_at=[COUNTED]) for limit in LIMITS]
    results = [
        (o.yield_kg, o.n_harvested, o.mean_weight_g, o.mean_length_mm, o.n_at[COUNTED])
        for o in each
    ]
    return np.moveaxis(results, 1, -1).reshape(-1, 5)


def one_scenario(limit, cm, cf):
    """Jones's closed form, as FAMS has it."""
    m, f = -math.log(1 - cm), -math.log(1 - cf)
    z = m + f
    r = -math.log(1 - limit / LINF) / K  # years from t0 to legal length
    entering = 1000 * math.exp(-m * (r + T0))

    def harvest_of_length_to(power):
        p, q = z / K, power + 1
        area = betainc(p, q, math.exp(-K * r)) - betainc(p, q, math.exp(-K * (MAX_AGE - T0)))
        return f * entering * math.exp(z * r) * LINF**power / K * beta(p, q) * area

    fish = entering * f / z * (1 - math.exp(-z * (MAX_AGE - T0 - r)))
    grams = 10**INTERCEPT * harvest_of_length_to(SLOPE)
    years_to_counted = -math.log(1 - COUNTED / LINF) / K - r
    reaching = entering * math.exp(-z * years_to_counted)
    return grams / 1000, fish, grams / fish, harvest_of_length_to(1) / fish, reaching


def with_loop():
    scenarios = itertools.product(LIMITS, CM.tolist(), CF.tolist())
    return np.array([one_scenario(*scenario) for scenario in scenarios])


def whole_comparison():
    """Return a function that makes every table for 1,000 draws, 6 rules and 19 values of cf."""
    rules = "none,min:305,min:356,min:400,protect:305-381,harvest:305-457"
    options = RegulationOptions.parse({"regulations": rules})
    life = {"linf": LINF, "k": K, "t0": T0, "max_age": MAX_AGE, "species": "Largemouth Bass"}
    life |= {"lw_intercept": INTERCEPT, "lw_slope": SLOPE, "linf_se": 20, "k_se": 0.03}
    stock = stock_from_parameters(LifeHistoryOptions.parse(life | {"present_cf": 0.3}), options)
    return lambda: compare_regulations(stock, options, contour=False)


def fastest(run, repeats):
    seconds = math.inf
    for _ in range(repeats):
        start = time.process_time()
        result = run()
        seconds = min(seconds, time.process_time() - start)
    return seconds, result


def main():
    kernel_seconds, ours = fastest(with_kernel, 7)
    loop_seconds, plain = fastest(with_loop, 2)
    rate = len(ours) / kernel_seconds
    print(
        f"{len(ours):,} scenarios; largest relative difference {np.abs(ours / plain - 1).max():.0e}"
    )
    print(f"kernel      {rate:12,.0f} a second (target {TARGET:,})")
    print(f"plain loop  {len(plain) / loop_seconds:12,.0f} a second")
    print(f"ratio       {loop_seconds / kernel_seconds:12,.0f}")
    print(f"a whole comparison with 1,000 draws: {fastest(whole_comparison(), 15)[0]:.3f} s of CPU")
    return 0 if rate >= TARGET and np.allclose(ours, plain, rtol=1e-6, atol=0) else 1


if __name__ == "__main__":
    sys.exit(main())
