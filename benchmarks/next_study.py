"""Does "what to measure next" promise the narrowing that such studies then give?

    python benchmarks/next_study.py [lakes]

Each simulated lake is assessed on its first survey, and again with each further study really done.
Figures are the mean width of the 95% interval of u, in points.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from simulated_lakes import AGE_BIN_MM, LAST_YEAR, SCENARIOS, Lake

import yearclass as yc

TWO_YEARS = replace(SCENARIOS["spring"], years=(LAST_YEAR - 1, LAST_YEAR), aged_per_bin=20)


def with_ten_aged(survey):
    aged = survey[survey["Age"].notna()].sample(frac=1, random_state=0)
    place = aged.groupby([aged["Date"], aged["Length (mm)"] // AGE_BIN_MM]).cumcount()
    return survey.assign(Age=aged["Age"].where(place < 10))


def assess(survey, keywords):
    result = yc.assess(survey, figures=False, cf=0.3, **keywords)
    u = result.estimates.set_index("metric").loc["u"]
    return result, u["upper"] - u["lower"]


def one_lake(seed):
    lake = Lake(TWO_YEARS, seed)
    is_first = lake.survey["Date"] < str(LAST_YEAR)
    both = with_ten_aged(lake.survey)
    result, now = assess(both[is_first], lake.keywords)
    if "next_study" not in result.tables:
        return None
    studies = {
        "one more survey": (both, lake.keywords),
        "twice the aged fish": (lake.survey[is_first], lake.keywords),
    }
    for tags in (100, 300, 1000):
        tagged = Lake(replace(TWO_YEARS, tagged_fish=tags), seed)
        studies[f"{tags:,} tags"] = (both[is_first], tagged.keywords)
    found = pd.Series({name: assess(*study)[1] for name, study in studies.items()})
    promised = result.tables["next_study"].set_index("study")["u_width"]
    return pd.DataFrame({"before": now, "promised": promised, "found": found}).dropna()


if __name__ == "__main__":
    lakes = int(sys.argv[1]) if sys.argv[1:] else 60
    each = pd.concat(one_lake(seed) for seed in np.arange(1, lakes + 1))
    each["fall_found"] = each["before"] - each["found"]
    table = 100 * each.groupby(level=0).mean()
    table["its_se"] = 100 * each.groupby(level=0)["fall_found"].sem()
    table["fall_promised"] = table["before"] - table["promised"]
    table["promised_over_found"] = table["fall_promised"] / table["fall_found"]
    print(table.round(2).to_string())
