"""The bundled example: three simulated lakes. Run this module to write its survey again."""

import csv
import filecmp
from dataclasses import replace
from pathlib import Path

import pandas as pd

from yearclass.biology.growth import VonBertalanffy
from yearclass.example.simulator import (
    BASS,
    Management,
    SurveyDesign,
    simulate_managed_lake,
)

EXAMPLE_FILE = Path(__file__).with_name("example_survey.csv")
# Each lake's rules, as a settings file: the same as MANAGEMENT below.
EXAMPLE_RULES = Path(__file__).with_name("example_rules.csv")
EXAMPLE_NOTE = "These data are simulated, and the three lakes are invented."

_BASS = replace(BASS, length_cv=0.10, recruitment_cv=0.3, max_age=18)
TRUE_LAKES = {
    # Fast growth and heavy fishing: the limit is too low, and a higher one is clearly better.
    "Cedar Lake": replace(_BASS, growth=VonBertalanffy(560, 0.26, -0.3), m=0.30, f=0.7),
    # The limit came in between the second and third surveys. One year class is strong.
    "Heron Reservoir": replace(_BASS, m=0.35, f=0.5, year_classes={2019: 2.2}),
    # Slow growth: the limit that is too low for Cedar Lake suits this one, and should be kept.
    "Mill Pond": replace(
        _BASS, growth=VonBertalanffy(420, 0.25, -0.5), lw_intercept=-5.37, m=0.33, f=0.45, l50=240
    ),
}
_STOCK_LENGTH, _TEN_INCHES, _FOURTEEN_INCHES = 200, 254, 355.6
MANAGEMENT = {
    "Cedar Lake": Management(_TEN_INCHES),
    # With no limit, anglers keep fish from stock length.
    "Heron Reservoir": Management(_FOURTEEN_INCHES, previous_minimum=_STOCK_LENGTH, since=2021),
    "Mill Pond": Management(_TEN_INCHES),
}
_SURVEY_YEARS = {
    "Cedar Lake": (2020, 2022, 2024),
    "Heron Reservoir": (2018, 2020, 2022, 2024),
    "Mill Pond": (2020, 2022, 2024),
}
_DESIGN = SurveyDesign(fish=400, samples=12, effort_minutes=30, gear_l50=160)


def example_survey() -> pd.DataFrame:
    """Load the bundled example: simulated surveys of Largemouth Bass in three lakes.

    Cedar Lake and Mill Pond have the rule ``min:10in``. Heron Reservoir has had ``min:14in``
    since 2021, and had no limit before.

    Returns
    -------
    A row for each fish, with its lake, date, site and length in mm. Some have a weight in g, and
    an age, sex and maturity.
    """
    return pd.read_csv(EXAMPLE_FILE)


def example_rules() -> list[dict[str, str]]:
    """Return each lake's rules, as rows of settings."""
    with EXAMPLE_RULES.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def is_example(path: Path) -> bool:
    """Tell whether a file is the example or a copy of it, so that it is called simulated."""
    return path.is_file() and filecmp.cmp(path, EXAMPLE_FILE, shallow=False)


def simulate_lakes() -> pd.DataFrame:
    """Simulate the example: 12 electrofishing runs a survey, 10 fish aged per 25 mm."""
    lakes = {}
    for seed, (name, truth) in enumerate(TRUE_LAKES.items(), start=1):
        designs = [replace(_DESIGN, year=year) for year in _SURVEY_YEARS[name]]
        lakes[name] = simulate_managed_lake(truth, MANAGEMENT[name], designs, seed)
    return pd.concat(lakes, names=["Lake"]).reset_index("Lake").reset_index(drop=True)


if __name__ == "__main__":
    simulate_lakes().to_csv(EXAMPLE_FILE, index=False, float_format="%g", lineterminator="\n")
