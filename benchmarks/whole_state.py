"""A state's data in one command: 2 million simulated fish in 1,000 populations, and a tenth.

Memory is the peak, over time, of all the command's processes together (Linux only).

    python benchmarks/whole_state.py
    python benchmarks/whole_state.py --against a46cd5a --populations 200
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey

PROJECT = Path(__file__).resolve().parents[1]
PAGE_BYTES = 4096  # the unit of /proc/PID/statm


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float


def resident_mb(pid):
    """Return the memory of a process and all its descendants; 0 once it has ended."""
    with suppress(OSError):
        process = Path(f"/proc/{pid}")
        children = [c for task in process.glob("task/*/children") for c in task.read_text().split()]
        own = int((process / "statm").read_text().split()[1]) * PAGE_BYTES / 1e6
        return own + sum(map(resident_mb, children))
    return 0


def write_survey(populations, folder):
    truth, design = replace(BASS, recruitment_cv=0.3), SurveyDesign(fish=2020)
    lakes = (simulate_survey(truth, design, i).assign(Lake=f"Lake {i}") for i in range(populations))
    frame, path = pd.concat(lakes), folder / f"{populations}.csv"
    frame.to_csv(path, index=False, float_format="%g")
    print(f"{len(frame):,} fish in {populations:,} populations", flush=True)
    return path


def source_of(version, folder):
    """Return a version's src folder: the one named, or that of a git revision."""
    if Path(version, "yearclass").is_dir():
        return Path(version).resolve()
    archive = subprocess.check_output(["git", "archive", version, "src"], cwd=PROJECT)
    subprocess.run(["tar", "-x"], input=archive, cwd=folder, check=True)
    return folder / "src"


def children_cpu():
    times = os.times()
    return times.children_user + times.children_system


def measure(name, source, survey, workers):
    environment = os.environ | {"PYTHONPATH": str(source)}
    command = [sys.executable, "-m", "yearclass", "assess", survey, "--by", "Lake", "--no-figures"]
    command += ["--workers", str(workers)]
    with tempfile.TemporaryDirectory() as folder:
        start, cpu_before, peak = time.perf_counter(), children_cpu(), 0
        run = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
        while run.poll() is None:
            peak = max(peak, resident_mb(run.pid))
            time.sleep(0.1)
        cost = Cost(time.perf_counter() - start, children_cpu() - cpu_before)
        assert run.returncode == 0
        index_mb = Path(folder, "yearclass-report", "report.html").stat().st_size / 1e6
    print(
        f"  {name}: {cost.seconds:.1f} s, {cost.cpu_seconds:.1f} s of CPU, {peak:,.0f} MB; "
        f"index page {index_mb:.1f} MB",
        flush=True,
    )
    return cost


def print_ratio(words, cost, other):
    cpu = cost.cpu_seconds / other.cpu_seconds
    print(f"{words}: {cost.seconds / other.seconds:.2f} times as long, {cpu:.2f} times the CPU")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--against", help="an earlier version: its src folder, or a git revision")
    parser.add_argument("--populations", type=int, default=1000)
    parser.add_argument("--workers", type=int, default=0, help="0 uses every core")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, ours = Path(name), PROJECT / "src"
        earlier = given.against and source_of(given.against, folder)
        survey = write_survey(max(given.populations // 10, 1), folder)
        tenth = measure("this version", ours, survey, given.workers)
        survey = write_survey(given.populations, folder)
        whole = measure("this version", ours, survey, given.workers)
        print_ratio("against a tenth of the data", whole, tenth)
        if earlier:
            before = measure(given.against, earlier, survey, given.workers)
            # A run on each side of the other's, as a shared machine's speed drifts over minutes.
            again = measure("this version", ours, survey, given.workers)
            mean = Cost(*map(statistics.mean, zip(whole, again, strict=True)))
            print_ratio(f"against {given.against}", mean, before)


if __name__ == "__main__":
    main()
