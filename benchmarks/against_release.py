"""Time `diagnose` and `generate` beside another checkout, such as the last release.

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
# Each case is a line of set-up and the line that is timed. Printing a verdict counts,
# since it describes what is shown and measures the quality.
CASES = {
    f"`diagnose`: {title}": (
        f"design = rw.designs.{design}",
        "repr(diagnose(design, workers=workers))",
    )
    for title, design in DESIGNS.items()
} | {
    "`diagnose`: the first verdict on a five-part mixture, 100 runs": (
        "x = np.random.default_rng(0).dirichlet([1] * 5, 100)",
        "repr(diagnose(x, bounds=(0, 1), mixture=range(5), workers=workers))",
    ),
    "`generate`: 40 runs of seven ordered factors": (
        "order = ' < '.join(f'x{j + 1}' for j in range(7))",
        "generate(rw.Space([(0, 1)] * 7, constraints=order), 40, rng=0, "
        "workers=workers)",
    ),
    "`generate`: 50 × 5": ("", "generate(5, 50, rng=0, workers=workers)"),
    "`generate`: 200 × 10": ("", "generate(10, 200, rng=0, workers=workers)"),
}
PROGRAM = """
import sys, time
sys.path.insert(0, {root!r})
import numpy as np
import radar_widget as rw
assert rw.__file__.startswith({root!r}), rw.__file__
diagnose, generate, workers = rw.diagnose, rw.generate, {workers}
{setup}
start = time.{clock}()
{timed}
print(time.{clock}() - start)
"""


def seconds(root: Path, case: tuple[str, str], cpu: bool) -> float:
    clock, workers = ("process_time", 1) if cpu else ("perf_counter", None)
    program = PROGRAM.format(
        root=str(root), setup=case[0], timed=case[1], clock=clock, workers=workers
    )
    return float(subprocess.check_output([sys.executable, "-c", program]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the root of the other checkout")
    parser.add_argument("--cpu", action="store_true", help="CPU time, on one thread")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", default="", help="cases whose title holds this text")
    arguments = parser.parse_args()
    roots = arguments.other.resolve(), HERE
    print(machine())
    header("Call", "There", "Here", "Ratio")
    for title, case in CASES.items():
        if arguments.only not in title:
            continue
        turns = [
            [seconds(root, case, arguments.cpu) for root in roots]
            for _ in range(arguments.repeats)
        ]
        there, here = map(statistics.median, zip(*turns, strict=True))
        row(title, f"{there:.2f} s", f"{here:.2f} s", f"{here / there:.2f}")
