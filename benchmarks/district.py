"""Simulate a district of 30 lakes, 3 species and 10 years, and write its report.

python benchmarks/district.py FOLDER [LAKES] [DRAWS]
"""

import sys
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import yearclass as yc
from yearclass.biology.growth import VonBertalanffy
from yearclass.example.simulator import (
    BASS,
    Management,
    SurveyDesign,
    TruePopulation,
    simulate_managed_lake,
)

YEARS = range(2015, 2025)
# Each species with its usual minimum length. Smallmouth Bass and Walleye are invented throughout.
SPECIES = [
    (BASS, 305),
    (
        TruePopulation(
            "Smallmouth Bass", VonBertalanffy(460, 0.25, -0.3), -5.33, 3.19, 0.35, 0, 14, 260
        ),
        305,
    ),
    (TruePopulation("Walleye", VonBertalanffy(640, 0.25, -0.6), -5.46, 3.17, 0.3, 0, 16, 400), 381),
]
# Lakes by number. The rest are fished moderately, under a rule that suits them.
OVERFISHED, DECLINING, NEW_RULE = (2, 11, 23), (4, 17), (1, 8)


def district(lakes, seed=1):
    """Return the survey and each population's rules."""
    rng, surveys, rules = np.random.default_rng(seed), [], []
    for lake in range(1, lakes + 1):
        name = f"Lake {lake}"
        for position, (usual, minimum) in enumerate(SPECIES):
            growth = replace(usual.growth, linf=usual.growth.linf * rng.uniform(0.92, 1.08))
            truth = replace(usual, growth=growth, f=rng.uniform(0.15, 0.35), recruitment_cv=0.4)
            management, rule = Management(minimum), {"current": f"min:{minimum}"}
            is_bass = position == 0
            if is_bass and lake in OVERFISHED:
                truth, management, rule = (
                    replace(truth, f=0.9),
                    Management(200),
                    {"current": "none"},
                )
            if is_bass and lake in NEW_RULE:
                truth, management = replace(truth, f=0.7), Management(356, 200, 2020)
                rule = {"current": "min:356", "previous": "none", "since": 2020}
            left = 0.8 if truth.species == "Walleye" and lake in DECLINING else 1.0
            designs = [
                SurveyDesign(int(200 * left**i), 8, 30, year, gear_l50=150, aged_per_bin=3)
                for i, year in enumerate(YEARS)
            ]
            survey = simulate_managed_lake(truth, management, designs, int(rng.integers(2**31)))
            surveys.append(survey.assign(Lake=name))
            rules.append({"species": truth.species, "Lake": name} | rule)
    return pd.concat(surveys, ignore_index=True), rules


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    lakes, draws = [*map(int, sys.argv[2:]), *(30, 200)[len(sys.argv) - 2 :]]
    survey, rules = district(lakes)
    started = time.process_time()
    options = {"by": "Lake", "water_type": "small-standing", "draws": draws, "workers": 1}
    result = yc.assess(survey, settings=rules, **options)
    print(f"{result}\n\nAssessed in {time.process_time() - started:.0f} CPU seconds.")
    print(result.save(folder))
