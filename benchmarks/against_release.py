"""Time `diagnose` beside another checkout of the project, such as the last release.

Each time is the median over new processes, which take turns. Imports are not counted.
"""

import argparse
import statistics
import subprocess
import sys
from pathlib import Path

from timing import header, machine, row

HERE = Path(__file__).resolve().parents[1]
DESIGNS = {
    "Example 1, Halton 250 × 15": "halton(250, 15)",
    "Random 100 × 5": "random(100, 5, rng=0)",
    "Random 300 × 32": "random(300, 32, rng=0)",
    "Halton 300 × 32": "halton(300, 32)",
    "Random 100,000 × 10": "random(10**5, 10, rng=0)",
    "Random 300 × 1,000": "random(300, 1000, rng=0)",
}
# Printing counts, since it describes what is shown and measures the quality.
PROGRAM = """
import sys, time
sys.path.insert(0, {root!r})
import radar_widget as rw
assert rw.__file__.startswith({root!r}), rw.__file__
design, diagnose = rw.designs.{design}, rw.diagnose
start = time.{clock}()
repr(diagnose(design, workers={workers}))
print(time.{clock}() - start)
"""


def seconds(root: Path, design: str, cpu: bool) -> float:
    clock, workers = ("process_time", 1) if cpu else ("perf_counter", None)
    program = PROGRAM.format(
        root=str(root), design=design, clock=clock, workers=workers
    )
    return float(subprocess.check_output([sys.executable, "-c", program]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the root of the other checkout")
    parser.add_argument("--cpu", action="store_true", help="CPU time, on one thread")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    roots = arguments.other.resolve(), HERE
    print(machine())
    header("`diagnose`, and printing it", "There", "Here", "Ratio")
    for title, design in DESIGNS.items():
        turns = [
            [seconds(root, design, arguments.cpu) for root in roots]
            for _ in range(arguments.repeats)
        ]
        there, here = map(statistics.median, zip(*turns, strict=True))
        row(title, f"{there:.2f} s", f"{here:.2f} s", f"{here / there:.2f}")
