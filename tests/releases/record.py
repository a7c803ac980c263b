"""Record a release, so that test_releases.py holds every later version to it.

With that release installed, and its extra `bayes`:

    python tests/releases/record.py NAME

This writes the folder NAME: the release's interface, its own study.toml for each run below, and
the tables that they gave. Add a run for whatever is new. The files in inputs/ are simulated, and
must never change.
"""

import json
import re
import shutil
import sys
import tempfile
from pathlib import Path

import pandas as pd

import yearclass as yc

HERE = Path(__file__).parent
INPUTS = HERE / "inputs"
FUNCTIONS = {
    "assess": yc.assess,
    "simulate": yc.simulate_regulations,
    "release": yc.catch_and_release,
    "abundance": yc.abundance,
}

# name: command, data file, options
RUNS = {
    "defaults": ("assess", "three_lakes.csv", {"by": "Lake", "only": "Cedar Lake", "draws": 20}),
    "regulations": ("assess", "three_lakes.csv", {
        "by": "Lake", "only": "Heron Reservoir", "draws": 20, "figures": False,
        "growth": "gompertz", "current": "min:12in", "cf": "0.2,0.5", "cm": "0.25,lowest",
        "regulations": ["none", "protect:305-381", "harvest:305-457"], "release_mortality": 0.05,
        "illegal_harvest": 0.1, "trips": INPUTS / "trips.csv", "bags": [2], "goal": "yield",
        "years": 4, "replicates": 100,
    }),
    "population-study": ("assess", "two_lakes.csv", {
        "by": "Lake", "draws": 0, "figures": False, "cf": 0.3, "covariate": INPUTS / "flows.csv",
        "growth_standard": "500,0.27,-0.3", "exploitation": 0.1, "exploitation_se": 0.02,
    }),
    "radii": ("assess", "radii.csv", {
        "back_calculation": "fraser-lee", "intercept_length": 20, "draws": 20, "figures": False,
        "cf": 0.3,
    }),
    "parameters": ("simulate", None, {
        "species": "Walleye", "linf": 650, "k": 0.22, "t0": -0.6, "lw_intercept": -5.45,
        "lw_slope": 3.17, "max_age": 14, "cm": "0.2,0.3", "present_cf": 0.35, "cf": "0.1,0.4",
        "regulations": ["min:381", "protect:406-508"], "fams": True, "figures": False,
    }),
    "tournaments": ("release", None, {
        "tags": INPUTS / "tagged.csv", "returns": INPUTS / "returns.csv", "growth_types": 50,
        "sweep_encounter_rate": "0.2,0.8", "figures": False,
    }),
    "district": ("assess", "three_lakes.csv", {
        "by": "Lake", "exclude": {"Lake": "Heron Reservoir"}, "settings": INPUTS / "rules.csv",
        "water_type": "small-standing", "draws": 0, "figures": False, "cf": 0.3,
    }),
    "classic": ("assess", "three_lakes.csv", {
        "by": "Lake", "where": {"Lake": "Mill Pond"}, "method": "classic", "draws": 0,
        "figures": False, "cf": 0.3,
    }),
    "spread": ("simulate", None, {
        "linf": 500, "k": 0.27, "t0": -0.3, "lw_intercept": -5.31, "lw_slope": 3.19, "max_age": 14,
        "cm": 0.3, "present_cf": 0.4, "cf": 0.3, "linf_cv": 0.1, "figures": False,
    }),
    "passes": ("abundance", "passes.csv", {"stream_length": "100m", "figures": False}),
}  # fmt: skip
# Too slow to repeat in the tests, so only its columns are kept.
FITTED_GROWTH = {"survey": INPUTS / "radii.csv", "iterations": 20, "growth_types": 50}

WHOLE_TABLES = ("estimates", "decision")
SAMPLED_ROWS = 6  # of any other table
# Text that says which row this is. Other text is wording, which may change.
KEYS = ("species", "group", "metric", "regulation", "parameter", "sex", "gear", "estimator")
UNCERTAINTY = re.compile(r"(^|_)(lower|upper|se)$|^p_")


def point_estimates(table, with_more_draws):
    """Return a table's keys, and its numbers that are neither intervals nor made of draws."""
    numbers = table.select_dtypes(["number", "bool"]).columns
    points = [
        name
        for name in numbers
        if not UNCERTAINTY.search(name) and table[name].equals(with_more_draws.get(name))
    ]
    keys = [name for name in KEYS if name in table and name not in numbers]
    return table[keys].join(table[points].astype(float))


def describe_table(name, table, with_more_draws):
    points = point_estimates(table, with_more_draws)
    if name not in WHOLE_TABLES:
        points = points.iloc[:: max(len(points) // SAMPLED_ROWS, 1)]
    rows = [list(map(shortened, row)) for row in points.itertuples(index=False)]
    return {"columns": list(table), "held": list(points), "rows": rows}


def shortened(value):
    if pd.isna(value):
        return None
    return float(f"{value:.7g}") if isinstance(value, float) else value


def record_run(name, folder):
    """Keep the study.toml that the release writes for a run, and return its tables."""
    command, file, options = RUNS[name]
    function, data = FUNCTIONS[command], file and INPUTS / file
    result = again = function(data, **options)
    if options.get("draws"):
        again = function(data, **options | {"draws": 3 * options["draws"]})
    # Beside the release's folder, so that the study's paths hold there too.
    with tempfile.TemporaryDirectory(dir=HERE) as report:
        result.save(report)
        shutil.copy(Path(report, "study.toml"), folder / f"{name}.toml")
    tables = result.tables.items()
    return {name: describe_table(name, table, again.tables[name]) for name, table in tables}


def write_json(path, content):
    """Write each innermost list on one line."""
    text = json.dumps(content, indent=1)
    text = re.sub(r"\[\n[^\[\]{}]*\]", lambda found: json.dumps(json.loads(found[0])), text)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def record(release):
    import interface

    folder = HERE / release
    folder.mkdir()  # a release is recorded once
    results = {name: record_run(name, folder) for name in RUNS}
    write_json(folder / "results.json", results)
    fitted = yc.catch_and_release(**FITTED_GROWTH).tables
    offered = {
        "names": interface.names(),
        "flags": interface.flags(),
        "fitted_growth_tables": {name: list(table) for name, table in fitted.items()},
    }
    write_json(folder / "interface.json", offered)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    record(sys.argv[1])
