"""Does the interval of exploitation from tags hold the truth?

    python benchmarks/tag_calibration.py --studies 400

Each simulated study of simulated_tags.py is read from its raw tables. Cover is the percentage of
95% intervals that hold the true u; bias and width are in points of u. Planned is the SE that the
planner expects, over the SD of the estimates.
"""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd
from simulated_tags import Design, tagging_study

from yearclass.assessment.tags.matching import TagFile, open_tags
from yearclass.assessment.tags.study import planned_se, study_tags
from yearclass.options.commands import AssessOptions
from yearclass.survey.population import Population

USUAL = Design()
DESIGNS = {
    "reward-tags": USUAL,
    "light-fishing": replace(USUAL, encounter=0.08),
    "heavy-fishing": replace(USUAL, encounter=1.3),
    "seasonal": replace(USUAL, seasonality=1),
    "half-a-year": replace(USUAL, seasonality=0.5, days=205),
    "tagged-all-year": replace(USUAL, tagging_days=365, days=550),
    "four-years": replace(USUAL, days=1510),
    "no-corrections-measured": replace(USUAL, high_reward=0, double_tagged=0),
}
SPECIES = "Largemouth Bass"


def study_of(tags, returns, seed=1, **given):
    """Return what yearclass makes of two tables, for one population without a survey."""
    options = AssessOptions.parse({"tags": "tags", "returns": "returns"} | given)
    file = TagFile(open_tags(options, {"tags": tags, "returns": returns}))
    population = Population(SPECIES, (), pd.DataFrame(), pd.DataFrame())
    return study_tags(population, file, options, np.random.default_rng(seed))


def calibrate(design, seeds):
    """Return the figures of one design."""
    found, planned, z_held = [], [], []
    true_z = design.m + design.encounter * (1 - design.voluntary_release)
    for seed in seeds:
        rng, met = np.random.default_rng(seed), design
        if not design.high_reward:  # then waters differ in what is not measured
            met = replace(
                design, reporting=rng.uniform(0.3, 0.8), first_year_loss=rng.uniform(0, 0.3)
            )
        study = study_of(*tagging_study(met, rng), seed, returns_until=design.last_day)
        if study.u.known:
            found.append((study.u.estimate, study.u.lower, study.u.upper))
            planned.append(planned_se(design.u, design.fish, SPECIES, study))
            z = study.estimates["z"]
            z_held += [z.lower <= true_z <= z.upper] if z.known else []
    u, lower, upper = np.array(found).T
    return {
        "true_u": 100 * design.u,
        "cover": 100 * np.mean((lower <= design.u) & (design.u <= upper)),
        "bias": 100 * (u.mean() - design.u),
        "width": 100 * (upper - lower).mean(),
        "withheld": 100 * (1 - len(u) / len(seeds)),
        "planned": np.mean(planned) / u.std(),
        "cover_z": 100 * np.mean(z_held) if z_held else np.nan,
    }


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--rows", nargs="+", choices=DESIGNS, default=list(DESIGNS))
    parser.add_argument("--studies", type=int, default=400, help="studies in each row")
    given = parser.parse_args()
    rows = {row: calibrate(DESIGNS[row], range(given.studies)) for row in given.rows}
    print(pd.DataFrame(rows).T.round(2).to_string(na_rep=""))


if __name__ == "__main__":
    main()
