"""How often each group test rejects when the simulated lakes do not differ.

Run as ``python benchmarks/group_tests.py [COMPARISONS] [SCENARIO ...]``. A test that keeps its
level rejects about 5% of the time.
"""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pandas as pd

from yearclass.assessment.comparisons.groups import compare_groups
from yearclass.assessment.population.state import describe_population
from yearclass.assessment.population.study import study_population
from yearclass.assessment.side_files.study_files import StudyFiles
from yearclass.example.simulator import BASS, SAUGER, SurveyDesign, simulate_survey
from yearclass.options.population_study import PopulationStudyOptions
from yearclass.survey.read import read_survey

LEVEL = 0.05
# name: the population, its survey, and the number of lakes compared
SCENARIOS = {
    "bass": (BASS, SurveyDesign(), 3),
    "sauger": (SAUGER, SurveyDesign(), 2),
    "few-samples": (BASS, SurveyDesign(fish=300, samples=5), 8),
    # Each lake has its own year classes, so here mean length and age truly differ.
    "uneven": (replace(BASS, recruitment_cv=0.5), SurveyDesign(), 3),
}


def percent_rejected(p_values):
    """Return, for each column, the percentage under the level; NaN where there is no test."""
    rejected = np.where(np.isnan(p_values), np.nan, p_values < LEVEL)
    return 100 * rejected.mean(axis=0)


def rejection_rates(scenario: str, comparisons: int) -> pd.DataFrame:
    """Return the percentage of p-values below 0.05, ours beside the textbook test's."""
    truth, design, groups = SCENARIOS[scenario]
    surveys = {seed: simulate_survey(truth, design, seed) for seed in range(2 * comparisons)}
    table = pd.concat(surveys, names=["Lake"]).reset_index("Lake").reset_index(drop=True)
    lakes = read_survey(table, by="Lake").populations()
    settings = (PopulationStudyOptions(), StudyFiles())
    p_values = defaultdict(list)  # for each test, pairs of ours and the textbook's
    results = []
    for lake in lakes:
        state = describe_population(lake)
        analyses = study_population(lake, state, *settings, draws=0, seed=1)
        results.append((lake, state, analyses))
        for name in analyses.tables.keys() & {"sex_ratio", "growth_by_sex_tests"}:
            p_values[name].append(analyses.tables[name][["p", "p_textbook"]].to_numpy()[0])
    rng = np.random.default_rng(1)
    for _ in range(comparisons):
        chosen = [results[i] for i in rng.choice(len(lakes), groups, replace=False)]
        tables = compare_groups(*zip(*chosen, strict=True), *settings, seed=1).tables
        for row in tables["comparison_tests"].itertuples():
            test = "ANOVA" if row.test == "ANOVA" else "ranks"
            p_values[f"{row.measure}: {test}"].append((row.p, row.p_textbook))
        for (measure, _), pairs in tables["comparison_pairs"].fillna(0).groupby(["measure", "age"]):
            p_values[f"{measure}: any Tukey pair"].append((pairs["p_tukey"].min(), np.nan))
        for row in tables["comparison_age_by_group"].itertuples():
            p_values[f"two-way: {row.term}"].append((row.p, row.p_textbook))
        p_values["growth curves"].append(
            tables["comparison_growth_tests"][["p", "p_textbook"]].iloc[0]
        )
        if "comparison_synchrony_pairs" in tables:
            p_values["synchrony"] += [
                (x, np.nan) for x in tables["comparison_synchrony_pairs"]["p"]
            ]
    rates = {name: percent_rejected(np.array(pairs)) for name, pairs in sorted(p_values.items())}
    return pd.DataFrame(rates, index=["ours", "textbook"]).T


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 400
    found = {name: rejection_rates(name, count) for name in sys.argv[2:] or SCENARIOS}
    print(pd.concat(found, axis=1).round(1).to_string(na_rep=""))
