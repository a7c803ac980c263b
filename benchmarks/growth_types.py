"""Time the growth-type model: 1,000 types x 31 encounter rates x 18 combinations, in under 1 s.

    python benchmarks/growth_types.py

The same sweep is also run one combination and one rate at a time, for a ratio that does not
depend on the machine.
"""

import sys
import time
from functools import partial
from itertools import product

import numpy as np

from yearclass.api.catch_and_release import catch_and_release
from yearclass.simulate.growth_types.draws import GrowthDistribution
from yearclass.simulate.growth_types.equilibrium import build_stock, equilibrium, sweep
from yearclass.simulate.growth_types.fishery import Fishery
from yearclass.simulate.regulation import Regulation

TARGET_SECONDS = 1
M, REPRODUCTIVE_RATES, COUNT_AT = (0.28, 0.38, 0.48), (5, 10, 20), (305, 508)
ENCOUNTER_RATES = np.linspace(0, 1.5, 31)
LIMIT = Regulation.parse("min:305")
FISHERY = Fishery(LIMIT, LIMIT, 0.43, 0.27, 0.05, 0.92)


def bass():
    """The defaults of `yearclass release`; the covariance is of Linf, K and t0."""
    covariance = np.array([[900, 0.666, 0], [0.666, 0.0009, 0], [0, 0, 0]])
    return build_stock(
        GrowthDistribution(np.array([563, 0.279, -0.348]), covariance).draw(1000, seed=1),
        max_age=12,
        length_cv=0.05,
        lw_slope=3.2,
        maturity_length=300,
        maturity_slope=0.05,
        vulnerability=([200, 300, 350], [0, 0.75, 1]),
    )


def together():
    table = sweep(
        bass(),
        FISHERY,
        m=M,
        encounter_rates=ENCOUNTER_RATES,
        reproductive_rates=REPRODUCTIVE_RATES,
        count_at=COUNT_AT,
    )
    assert len(table) == 31 * 18


def one_at_a_time():
    stock = bass()
    for m, encounter_rate, reproductive_rate in product(M, ENCOUNTER_RATES, REPRODUCTIVE_RATES):
        equilibrium(stock, FISHERY, m, [encounter_rate], [reproductive_rate], COUNT_AT)


def median_seconds(work):
    work()
    times = []
    for _ in range(5):
        cpu, wall = time.process_time(), time.perf_counter()
        work()
        times.append((time.process_time() - cpu, time.perf_counter() - wall))
    return np.median(times, axis=0)


def main():
    jobs = {
        "sweep, with drawing the types": together,
        "the same, one at a time": one_at_a_time,
        "catch_and_release(), with its levers": partial(catch_and_release, sweep_m=M),
    }
    seconds = [median_seconds(work) for work in jobs.values()]
    for name, (cpu, wall) in zip(jobs, seconds, strict=True):
        print(f"{name}: {cpu:.3f} s CPU, {wall:.3f} s wall")
    (together_cpu, together_wall), (apart_cpu, _) = seconds[:2]
    print(f"together is {apart_cpu / together_cpu:.0f} times as fast")
    return 0 if together_wall < TARGET_SECONDS else 1


if __name__ == "__main__":
    sys.exit(main())
