"""Time the reading of a large simulated survey, against pandas reading the same file.

python benchmarks/reading.py [ROWS]
"""

import pickle
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from yearclass.survey.read import read_survey

FISH_PER_LAKE = 8000
FISH_PER_SAMPLE = 50
LINF = {"LMB": 520, "Bluegill": 230, "Walleye": 650, "Black Crappie": 330}


def write_survey(path: Path, rows: int) -> None:
    """Write a state's database: four species in each lake, a tenth of the fish aged."""
    random = np.random.default_rng(1)
    row = np.arange(rows)
    species = random.integers(len(LINF), size=rows)
    age = np.minimum(random.geometric(0.35, rows), 14)
    mean = np.array(list(LINF.values()))[species] * (1 - np.exp(-0.3 * (age + 0.3)))
    length = np.round(mean * random.lognormal(0, 0.08, rows))
    weight = np.round(1.3e-5 * length**3 * random.lognormal(0, 0.1, rows), 1)
    lake, site = row // FISH_PER_LAKE, row % FISH_PER_LAKE // FISH_PER_SAMPLE
    columns = {
        "Lake": pd.Series(lake).map("Lake {}".format),
        "Date": pd.Series(13 + lake % 15).map("5/{}/2024".format),
        "Site": site + 1,
        "Gear": "Boat electrofishing",
        "Effort (min)": 10 + site % 6,
        "Fish ID": row + 1,
        "Species": np.array(list(LINF))[species],
        "Length (mm)": length.astype(int),
        "Weight (g)": np.where(random.random(rows) < 0.5, weight, np.nan),
        "Age": pd.array(np.where(random.random(rows) < 0.1, age, np.nan)).astype("Int64"),
        "Sex": random.choice(["F", "M", ""], rows),
    }
    pd.DataFrame(columns).to_csv(path, index=False)


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    """Return a result and the CPU seconds that it took."""
    start = time.process_time()
    return work(), time.process_time() - start


def measure(path: Path, rows: int) -> None:
    """Print one line of results."""
    write_survey(path, rows)
    _, plain = timed(lambda: pd.read_csv(path))
    survey, reading = timed(lambda: read_survey(path, by="Lake"))
    populations, splitting = timed(survey.populations)
    pickled = len(pickle.dumps(populations[0])) / len(populations[0].fish)
    tracemalloc.start()
    read_survey(path, by="Lake")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(
        f"{rows:>9,} rows: read and checked in {reading:.1f} s ({reading / plain:.1f} x "
        f"pandas.read_csv), peak {peak / 1e6:,.0f} MB; {len(populations):,} populations in "
        f"{splitting:.1f} s, pickled at {pickled:.0f} bytes a fish"
    )


if __name__ == "__main__":
    most = int(sys.argv[1]) if len(sys.argv) > 1 else 2_000_000
    with tempfile.TemporaryDirectory() as folder:
        for share in (4, 2, 1):
            measure(Path(folder) / "survey.csv", most // share)
