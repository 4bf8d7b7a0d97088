"""False alarms in constrained domains, or with --times the verdict's speed there."""

import argparse
import subprocess
import sys
from pathlib import Path

import numpy as np
from timing import header, machine, row

import radar_widget as rw

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.designs.domains import DOMAINS

# A new process, so that the imports, the domain's sample and its laws all count.
COLD = """
import time
start = time.perf_counter()
import numpy as np, radar_widget as rw
rng = np.random.default_rng(0)
for _ in range(2):
    rw.diagnose(rw.Design({}))
    print(f"{{time.perf_counter() - start:.1f}} s")
    start = time.perf_counter()
"""
TIMED = {
    "Five-part mixture": "rng.dirichlet([1] * 5, 100), mixture=range(5)",
    "Ordering of five factors": "np.sort(rng.random((100, 5))), "
    "constraints='x1 < x2 < x3 < x4 < x5'",
}


def false_alarms(count: int, seed: int) -> None:
    rng = np.random.default_rng(seed)
    header(f"p ≤ 0.05, of {count:,} designs", "30 runs", "200 runs")
    for name, (space, draw) in DOMAINS.items():
        rates = []
        for n in (30, 200):
            designs = (space.design(draw(rng, n)) for _ in range(count))
            found = [rw.diagnose(design, workers=1).pvalue for design in designs]
            rates.append(f"{np.mean(np.array(found) <= 0.05):.1%}")
        row(name, *rates)


def times() -> None:
    print(machine())
    header("Verdict on 100 × 5", "In a new process", "Again in that space")
    for name, arguments in TIMED.items():
        command = [sys.executable, "-c", COLD.format(arguments)]
        row(name, *subprocess.check_output(command, text=True).splitlines())


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--times", action="store_true")
    parser.add_argument("--count", type=int, default=600)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    times() if arguments.times else false_alarms(arguments.count, arguments.seed)
