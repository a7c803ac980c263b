"""A state's data in one command: 2 million simulated fish in 1,000 populations, and a tenth.

Memory is the peak, over time, of all the command's processes together (Linux only).

    python benchmarks/whole_state.py
"""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pandas as pd

from yearclass.example.simulator import BASS, SurveyDesign, simulate_survey

PAGE_BYTES = 4096  # the unit of /proc/PID/statm


def resident_mb(pid):
    """Return the memory of a process and all its descendants; 0 once it has ended."""
    with suppress(OSError):
        process = Path(f"/proc/{pid}")
        children = [c for task in process.glob("task/*/children") for c in task.read_text().split()]
        own = int((process / "statm").read_text().split()[1]) * PAGE_BYTES / 1e6
        return own + sum(map(resident_mb, children))
    return 0


def measure(populations):
    truth, design = replace(BASS, recruitment_cv=0.3), SurveyDesign(fish=2020)
    lakes = (simulate_survey(truth, design, i).assign(Lake=f"Lake {i}") for i in range(populations))
    frame = pd.concat(lakes)
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(Path(folder, "state.csv"), index=False, float_format="%g")
        command = [sys.executable, "-m", "yearclass", "assess", "state.csv", "--by", "Lake"]
        start, peak = time.perf_counter(), 0
        run = subprocess.Popen([*command, "--no-figures"], cwd=folder, stdout=subprocess.DEVNULL)
        while run.poll() is None:
            peak = max(peak, resident_mb(run.pid))
            time.sleep(0.1)
        seconds = time.perf_counter() - start
        assert run.returncode == 0
        index_mb = Path(folder, "yearclass-report", "report.html").stat().st_size / 1e6
    print(
        f"{len(frame):,} fish in {populations:,} populations: {seconds:.1f} s, {peak:,.0f} MB; "
        f"index page {index_mb:.1f} MB"
    )
    return seconds


if __name__ == "__main__":
    tenth, whole = measure(100), measure(1000)
    print(f"ten times the data takes {whole / tenth:.1f} times as long")
