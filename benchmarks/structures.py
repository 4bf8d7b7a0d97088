"""How often a structure or a near repeat is seen rightly or wrongly, and the cost."""

import argparse
import time

import numpy as np
from scipy.stats import qmc
from timing import header, machine, row

import radar_widget as rw
from radar_widget.verdict.checks.repeats import repeated_rows
from radar_widget.verdict.checks.sensitivity import sensitivity_kind
from radar_widget.verdict.group.structures import recognise

SHAPES = [(8, 2), (16, 4), (16, 20), (32, 2), (32, 8), (64, 4), (128, 10), (256, 3)]
SAMPLERS = {
    "Random runs": lambda n, d, rng: rng.random((n, d)),
    "Latin hypercubes": lambda n, d, rng: qmc.LatinHypercube(d, rng=rng).random(n),
    "Centred ones": lambda n, d, rng: qmc.LatinHypercube(
        d, scramble=False, rng=rng
    ).random(n),
    "Scrambled Sobol'": lambda n, d, rng: qmc.Sobol(d, rng=rng).random(n),
}
CONSTRAINTS = ["x1 < x2", "x1 + x2 <= 1.5", "2*x1 + 3*x2 <= 3", "x1 + x2 + x3 <= 1"]
SPACES = {
    "Square": rw.Space([(0, 1)] * 2),
    "Box of six": rw.Space([(0, 1)] * 6),
    "Ball of three": rw.Space([(0, 1)] * 3, domain="ball"),
    "Ten levels, and one continuous factor": rw.Space([(0, 9)] * 2, discrete=[0]),
    "Three-part mixture": rw.Space([(0, 1)] * 3, mixture=range(3)),
    "Thin strip": rw.Space([(0, 1)] * 2, constraints="abs(x1 - x2) <= 0.04"),
}


def false_structures(count: int, rng: np.random.Generator) -> None:
    header("Sampler", "Designs", "With a structure or a plan")
    for name, draw in SAMPLERS.items():
        designs = (rw.Design(draw(*s, rng)) for s in SHAPES for _ in range(count))
        # As if each had a finding: without one, only a fixed sum is looked for.
        seen = sum(bool(sensitivity_kind(each) or recognise(each)) for each in designs)
        row(name, f"{count * len(SHAPES):,}", seen)


def false_near_repeats(count: int, rng: np.random.Generator) -> None:
    header(f"Near repeats at alpha = 0.05, of {count:,}", "30 runs", "200 runs")
    for name, space in SPACES.items():
        samples = [[space.sample(n, rng=rng) for _ in range(count)] for n in (30, 200)]
        row(name, *(sum(len(repeated_rows(d)) > 0 for d in s) for s in samples))


def true_constraints(count: int, rng: np.random.Generator) -> None:
    header(f"Proposed word for word, of {count}", "40 runs", "100 runs", "400 runs")
    for text in CONSTRAINTS:
        space, found = rw.Space([(0, 1)] * 5, constraints=text), []
        for n in (40, 100, 400):
            each = (rw.Design(space.sample(n, rng=rng).points) for _ in range(count))
            options = [getattr(s, "options", {}) for d in each for s in recognise(d)]
            found.append(sum(o.get("constraints") == [text] for o in options))
        row(f"`{text}`", *found)


def times(rng: np.random.Generator) -> None:
    header("CPU time, ms", "Plans", "Repeats", "Fixed sums", "All structures")
    steps = sensitivity_kind, repeated_rows, lambda d: recognise(d, False), recognise
    for shape in (100, 5), (300, 32), (100_000, 3), (100_000, 32):
        design, taken = rw.Design(rng.random(shape)), []
        for step in steps:
            step(design)
            start = time.process_time()
            step(design)
            taken.append(f"{1000 * (time.process_time() - start):.1f}")
        row("{:,} × {}".format(*shape), *taken)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=125, help="designs of each kind")
    count, rng = parser.parse_args().count, np.random.default_rng(0)
    print(machine())
    true_constraints(2 * count // 5, np.random.default_rng(1))
    times(rng)
    false_near_repeats(2 * count, rng)
    false_structures(count, rng)
