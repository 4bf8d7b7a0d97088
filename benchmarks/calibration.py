"""Measure false alarms on random designs, and how often good designs pass."""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
from parts import add_options, false_alarms, generators, is_chosen, rate
from scipy.stats import qmc
from timing import header, row

import radar_widget as rw
from radar_widget.core import kernel
from radar_widget.core.directions import grid
from radar_widget.core.distributions import box_distribution
from radar_widget.core.statistics import STATISTICS
from radar_widget.inference.simultaneous import RadarNull

VERDICTS = [  # runs, factors, in a ball, designs
    (10, 2, False, 4000),
    (49, 3, False, 2000),
    (100, 5, False, 1000),
    (250, 8, False, 600),
    (60, 4, True, 1000),
    (5000, 3, False, 1000),
    (300, 32, False, 200),
]
RADARS = [  # runs, factors, in a ball, order, angles: on no table's grid
    (7, 2, False, 2, 50),
    (77, 2, False, 2, 200),
    (333, 2, False, 2, 100),
    (3000, 2, False, 2, 25),
    (20, 2, False, 2, 5000),
    (45, 3, False, 3, 25),
    (13, 3, False, 3, 90),
    (50, 2, True, 2, 100),
    (40, 6, True, 3, 17),
]
TAILS = [(100, 2, 60, 400_000), (49, 3, 20, 200_000)]  # runs, order, angles, designs
SOBOL = [(32, 10), (64, 10), (128, 8), (256, 12), (512, 10), (1024, 8)]
GOOD: dict[str, Callable[..., rw.Design]] = {
    "Latin hypercube": rw.designs.latin_hypercube,
    "Scrambled Sobol'": partial(rw.designs.sobol, scramble=True),
    "Scrambled Halton": partial(rw.designs.halton, scramble=True),
}


def draw(rng: np.random.Generator, n: int, d: int, ball: bool) -> rw.Design:
    if not ball:
        return rw.designs.random(n, d, rng=rng)
    x = rng.normal(size=(n, d))
    x *= rng.random((n, 1)) ** (1 / d) / np.linalg.norm(x, axis=1, keepdims=True)
    return rw.Design(x, (-1, 1), domain="ball")


def shape(n: int, d: int, ball: bool) -> str:
    return f"{n:,} × {d}{', ball' if ball else ''}"


def verdicts(options: argparse.Namespace) -> None:
    rows = [
        (shape(n, d, ball), partial(draw, n=n, d=d, ball=ball), count)
        for n, d, ball, count in VERDICTS
    ]
    false_alarms("Random designs", rows, options)


def radars(options: argparse.Namespace) -> None:
    rng, count = np.random.default_rng([options.seed, 1]), options.count or 2000
    header(f"p ≤ 0.05, of {count:,} radars", *STATISTICS)
    for n, d, ball, order, n_angles in RADARS:
        radar = rw.radar2d if order == 2 else rw.radar3d
        designs = [draw(rng, n, d, ball) for _ in range(count)]
        rates = []
        for name in STATISTICS:
            of = partial(radar, statistic=name, n_angles=n_angles, workers=1)
            rates.append(np.mean([of(design).pvalue <= 0.05 for design in designs]))
        title = f"{order}D, {shape(n, d, ball)}, {n_angles:,} angles"
        row(title, *(f"{share:.1%}" for share in rates))


def tails(options: argparse.Namespace) -> None:
    rng = np.random.default_rng([options.seed, 2])
    levels, names = (1e-2, 1e-3, 1e-4), ["ks", "greenwood"]
    header("Radars under a level: seen / expected", *(f"{x:g}" for x in levels))
    for n, order, n_angles, count in TAILS:
        distribution = box_distribution(grid(order, n_angles))
        blocks = (2 * rng.random((order, 200, n), "f") - 1 for _ in range(count // 200))
        worst = np.hstack(
            [kernel.measure(x, distribution, names).max(axis=1) for x in blocks]
        )
        for name, values in zip(names, worst, strict=True):
            p = RadarNull(name, n, order, n_angles).tail(values)
            seen = (f"{np.sum(p <= x):,} / {x * count:,.0f}" for x in levels)
            row(f"{order}D, {n} runs, {n_angles} angles, {name}", *seen)


def good(options: argparse.Namespace) -> None:
    header("Designs of 128 × 6", "Count", "Pass", "With no finding")
    for number, (title, make) in enumerate(GOOD.items(), 1):
        if is_chosen(options, number):
            designs = (
                make(128, 6, rng=rng) for rng in generators(options, number, 300)
            )
            found = [rw.diagnose(design, workers=1) for design in designs]
            rates = [v.passed for v in found], [not v.problems for v in found]
            row(title, len(found), *map(rate, rates))


def sobol(options: argparse.Namespace) -> None:
    header("Scrambled Sobol' sets", "Count", "Pass")
    for number, (n, d) in enumerate(SOBOL, 1):
        if is_chosen(options, number):
            engines = (qmc.Sobol(d, rng=rng) for rng in generators(options, number, 60))
            passed = [rw.diagnose(each.random(n), workers=1).passed for each in engines]
            row(shape(n, d, False), len(passed), rate(passed))


if __name__ == "__main__":
    studies = {
        study.__name__: study for study in (verdicts, radars, tails, good, sobol)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=studies, default=list(studies))
    add_options(parser)  # the radars and the tails have no rows or parts
    arguments = parser.parse_args()
    for name in arguments.only:
        studies[name](arguments)
