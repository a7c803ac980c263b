"""The bundled example: three simulated lakes. Run this module to write its file again."""

import filecmp
from dataclasses import replace
from pathlib import Path

import pandas as pd

from yearclass.biology.growth import VonBertalanffy
from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey

EXAMPLE_FILE = Path(__file__).with_name("example_survey.csv")
EXAMPLE_NOTE = "These data are simulated, and the three lakes are invented."

_UNEVEN = replace(BASS, recruitment_cv=0.15)
TRUE_LAKES = {
    "Cedar Lake": replace(_UNEVEN, growth=VonBertalanffy(540, 0.25, -0.3), m=0.33, f=0.5),
    "Heron Reservoir": replace(_UNEVEN, m=0.36, f=0.3, year_classes={2019: 2.2}),
    "Mill Pond": replace(
        _UNEVEN, growth=VonBertalanffy(420, 0.24, -0.6), lw_intercept=-5.37, f=0.1, l50=250
    ),
}


def example_survey() -> pd.DataFrame:
    """Return the bundled example, a simulated survey of Largemouth Bass in three lakes."""
    return pd.read_csv(EXAMPLE_FILE)


def is_example(path: Path) -> bool:
    """Tell whether a file is the example or a copy of it, so that it is called simulated."""
    return path.is_file() and filecmp.cmp(path, EXAMPLE_FILE, shallow=False)


def simulate_lakes() -> pd.DataFrame:
    """Simulate the example: 24 electrofishing runs a lake, 10 fish aged per 25 mm."""
    design = SurveyDesign(fish=900, samples=24, effort_minutes=30)
    lakes = {
        name: simulate_survey(truth, replace(design, fish=fish), seed)
        for seed, fish, (name, truth) in zip(
            (1, 2, 3), (1000, 750, 1300), TRUE_LAKES.items(), strict=True
        )
    }
    return pd.concat(lakes, names=["Lake"]).reset_index("Lake").reset_index(drop=True)


if __name__ == "__main__":
    simulate_lakes().to_csv(EXAMPLE_FILE, index=False, float_format="%g", lineterminator="\n")
