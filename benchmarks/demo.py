"""The demo, from start to files written, against importing the libraries that it needs.

python benchmarks/demo.py [REPEATS]

Run it on an idle machine: it takes wall time, and the demo uses spare cores.
"""

import compileall
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yearclass

IMPORTS = "importing the libraries"
DEMO = ["-m", "yearclass", "demo"]
COMMANDS = {
    IMPORTS: ["-c", "import pandas, scipy.special, matplotlib.figure"],
    "demo": DEMO,
    "demo --no-figures": [*DEMO, "--no-figures"],
}


def seconds(arguments):
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - start


if __name__ == "__main__":
    repeats = int(sys.argv[1]) if len(sys.argv) > 1 else 5
    # An installed package has its bytecode, as the libraries do; a checkout may not.
    compileall.compile_dir(Path(yearclass.__file__).parent, quiet=1)
    # The commands take turns, so that a change in the machine's load touches all alike.
    rounds = [{name: seconds(line) for name, line in COMMANDS.items()} for _ in range(repeats)]
    medians = {name: statistics.median(times[name] for times in rounds) for name in COMMANDS}
    for name, median in medians.items():
        print(f"{name:24} {median:5.2f} s, {median / medians[IMPORTS]:.1f} times the imports")
