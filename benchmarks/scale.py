"""Measure growth with size, peak memory, and the wait from a cold start."""

import subprocess
import sys
import time
import tracemalloc
from functools import partial

from timing import header, machine, median_times, row

import radar_widget as rw

GROWTH = {  # runs, factors, order, angles
    "Runs, 250 to 2,500": [(250, 15, 2, 360), (2500, 15, 2, 360)],
    "Runs, 10,000 to 100,000": [(10**4, 2, 2, 360), (10**5, 2, 2, 360)],
    "Runs, 100,000 to 1,000,000": [(10**5, 2, 2, 360), (10**6, 2, 2, 360)],
    "Angles, 360 to 3,600": [(250, 15, 2, 360), (250, 15, 2, 3600)],
    "Pairs, 105 to 1,081": [(250, 15, 2, 360), (250, 47, 2, 360)],
    "Triplets, 56 to 560": [(80, 8, 3, 60), (80, 16, 3, 60)],
}
MEMORY = {
    "`radar2d` of 1,000,000 × 2": (10**6, 2, rw.radar2d),
    "Triplet of 1,000,000 × 3, 12 angles": (
        10**6,
        3,
        partial(rw.scan, order=3, n_angles=12),
    ),
    "All triplets of 300 × 32": (300, 32, partial(rw.scan, order=3)),
}
COLD = {
    "`diagnose`, 100 × 5": "rw.diagnose(rw.designs.random(100, 5, rng=0))",
    "`diagnose`, 300 × 32": "rw.diagnose(rw.designs.random(300, 32, rng=0))",
    "`diagnose`, Halton 300 × 32": "rw.diagnose(rw.designs.halton(300, 32))",
    "`diagnose`, 100,000 × 10": "rw.diagnose(rw.designs.random(10**5, 10, rng=0))",
    "`diagnose`, 300 × 1,000": "rw.diagnose(rw.designs.random(300, 1000, rng=0))",
    "First simultaneous threshold, n = 250": (
        "rw.radar2d(rw.designs.random(250, 2, rng=0)).simultaneous_threshold()"
    ),
}


def scan_of(n: int, d: int, order: int, n_angles: int) -> partial[rw.Scan]:
    design = rw.designs.random(n, d, rng=0)
    return partial(rw.scan, design, order, n_angles=n_angles, progress=False)


if __name__ == "__main__":
    print(machine())
    header("Tenfold growth in", "Multiplies the time by")
    for title, sizes in GROWTH.items():
        small, large = median_times(*(scan_of(*size) for size in sizes))
        row(title, f"{large / small:.1f}")

    header("Work", "Peak memory beyond the design", "Time")
    for title, (n, d, work) in MEMORY.items():
        design = rw.designs.random(n, d, rng=0)
        tracemalloc.start()
        start = time.perf_counter()
        work(design, progress=False)
        taken, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        row(title, f"{peak / 1e6:.0f} MB", f"{taken:.1f} s")

    header("In a new process, with start-up and imports", "Time")
    for title, code in COLD.items():
        start = time.perf_counter()
        command = [sys.executable, "-c", f"import radar_widget as rw; {code}"]
        subprocess.run(command, check=True, capture_output=True)
        row(title, f"{time.perf_counter() - start:.2f} s")
