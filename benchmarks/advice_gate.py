"""How often the gate for advice refuses an ordinary survey, on simulated lakes.

python benchmarks/advice_gate.py [LAKES]
"""

import sys

import numpy as np
import pandas as pd

from yearclass.assessment.population.advice_gate import (
    require_classic_fits,
    require_data_for_advice,
)
from yearclass.assessment.population.state import describe_population
from yearclass.errors import NotEstimableError
from yearclass.survey.population import Population

# Species, Linf (mm), K, t0, Z, and the length (mm) at which the gear catches half.
WORLDS = {
    "bass": ("Largemouth Bass", 550, 0.25, -0.3, 0.55, 200),
    "walleye": ("Walleye", 680, 0.18, -0.8, 0.35, 280),
    "stunted bass, fished hard": ("Largemouth Bass", 380, 0.3, -0.3, 1.5, 170),
    "slow bass, fished hard": ("Largemouth Bass", 400, 0.2, -0.5, 1.4, 150),
    "crappie, fished hard": ("White Crappie", 350, 0.4, -0.1, 1.7, 120),
    "crappie, fished harder": ("White Crappie", 330, 0.35, 0.0, 2.0, 150),
}
FISH, AGED_PER_BIN, BIN_MM = 800, 10, 25
RECRUITMENT_SD, LINF_CV, AGEING_CV = 0.5, 0.1, 0.08


def survey(world, seed):
    """Return one survey, with uneven year classes, a selective gear and errors in ageing."""
    species, linf, k, t0, z, half_caught = WORLDS[world]
    rng, ages = np.random.default_rng(seed), np.arange(1, 25)
    alive = np.exp(-z * ages + rng.normal(0, RECRUITMENT_SD, len(ages)))
    age = rng.choice(ages, 20_000, p=alive / alive.sum())
    length = linf * rng.normal(1, LINF_CV, len(age)) * -np.expm1(-k * (age - t0))
    catchable = 1 / (1 + np.exp((half_caught - length) / 20))
    caught = rng.choice(len(age), FISH, p=catchable / catchable.sum())
    read = np.maximum(np.round(age[caught] * rng.normal(1, AGEING_CV, FISH)), 1)
    fish = pd.DataFrame({"length": length[caught].round(), "age": read})
    fish.loc[fish.groupby(fish["length"] // BIN_MM).cumcount() >= AGED_PER_BIN, "age"] = np.nan
    unknown = dict.fromkeys(("weight", "year", "month", "mature"), np.nan)
    fish = fish.assign(**unknown, count=1.0, in_catch=True, sample=-1, gear="", sex="")
    return Population(species, (), fish, pd.DataFrame())


def refusals(world, lakes):
    """Return the ages seen, and how many lakes the checks of the data and of the fits refuse."""
    seen, by_data, by_fits = [], 0, 0
    for seed in range(lakes):
        state = describe_population(survey(world, seed))
        seen.append(len(state.ages.ages))
        try:
            require_data_for_advice(state)
        except NotEstimableError:
            by_data += 1
            continue
        try:
            require_classic_fits(state)
            by_fits += state.growth is None
        except NotEstimableError:
            by_fits += 1
    return {"ages seen": np.median(seen), "refused on data": by_data, "on classic fits": by_fits}


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 400
    print(pd.DataFrame({world: refusals(world, count) for world in WORLDS}).T)
