"""Run every yearclass command, Python block and study of the manual, on simulated stand-in files.

    python tools/run_manual.py [PAGE.md ...]

Each page runs in a folder of its own, from the top down. Commands get few draws and no figures.
Lines that install or test are listed, and not run.
"""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from yearclass.example.lakes import EXAMPLE_FILE
from yearclass.example.tagging import simulate_radii, simulate_tags

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(sh|python|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)
YEARCLASS = [sys.executable, "-m", "yearclass"]
QUICKER = {
    "assess": ["--no-figures", "--draws", "100"],
    "simulate": ["--no-figures", "--draws", "100"],
    "release": ["--no-figures"],
    "abundance": ["--no-figures"],
    "demo": ["--no-figures"],
}


def write_stand_ins(folder):
    """Write each file that the manual's commands name."""
    pd.read_csv(EXAMPLE_FILE).to_excel(folder / "bass.xlsx", index=False)
    growth, spread = {"boat": [np.log(550), np.log(0.3), -0.2]}, np.diag([0.004, 0.01, 0.01])
    tagged, returns = simulate_tags(600, {"anglers": lambda length: np.full(len(length), 0.18)})
    tables = {
        "scales.csv": simulate_radii(40, growth, spread, residual_sd=5),
        "tagged.csv": tagged.assign(Lake="Cedar Lake"),
        "returns.csv": returns,
        "creel.csv": pd.DataFrame({"harvest": np.random.default_rng(1).poisson(1.5, 200)}),
        "passes.csv": pd.DataFrame({"Pass": [1, 2, 3], "Catch": [80, 41, 19]}),
    }
    for name, table in tables.items():
        table.to_csv(folder / name, index=False)
    shutil.copytree(ROOT / "docs" / "examples", folder / "docs" / "examples")


def failure_of(command, folder):
    """Return what a command said if it failed, and nothing if it ran."""
    run = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    return f"{run.stderr or run.stdout} (status {run.returncode})" if run.returncode else ""


def failure_of_yearclass(arguments, folder):
    if arguments[0] == "release" and "scales.csv" in arguments:
        arguments = [*arguments, "--iterations", "100"]
    if arguments[0] != "app":
        return failure_of([*YEARCLASS, *arguments, *QUICKER.get(arguments[0], [])], folder)
    command = [*YEARCLASS, *arguments, "--no-browser"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as app:
        greeting = app.stdout.readline()
        app.terminate()
    return "" if "http://" in greeting else "The app gave no address."


def run_page(page, folder):
    """Yield each thing that a page says to run, with its failure: None if it is not run."""
    python = ""
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            python += text  # a later block uses the names of an earlier one
        elif language == "toml":
            (folder / "study.toml").write_text(text, "utf-8")
            yield "study.toml", failure_of_yearclass(["assess", "study.toml"], folder)
        else:
            for line in re.split(r"\n| && ", text.strip()):
                program, *arguments = shlex.split(line.removeprefix("python -m "))
                is_ours = program == "yearclass"
                yield line, failure_of_yearclass(arguments, folder) if is_ours else None
    if python:
        yield "the Python blocks", failure_of([sys.executable, "-c", python], folder)


def main(pages):
    failures = 0
    with TemporaryDirectory() as scratch:
        stand_ins = Path(scratch) / "stand-ins"
        stand_ins.mkdir()
        write_stand_ins(stand_ins)
        for page in pages:
            folder = shutil.copytree(stand_ins, Path(scratch) / page.stem)
            for what, failure in run_page(page, folder):
                outcome = "not run" if failure is None else "FAILED" if failure else "ok"
                print(f"{outcome:8}{page.name}: {what}\n{failure or ''}".rstrip(), flush=True)
                failures += bool(failure)
    return failures


if __name__ == "__main__":
    sys.exit(bool(main([Path(name) for name in sys.argv[1:]] or PAGES)))
