"""Measure false alarms on random designs, and how often good designs pass."""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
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


def verdicts(rng: np.random.Generator) -> None:
    header("Random designs", "Count", "p ≤ 0.05", "p ≤ 0.01", "Fail")
    for n, d, ball, count in VERDICTS:
        found = [rw.diagnose(draw(rng, n, d, ball), workers=1) for _ in range(count)]
        p = np.array([verdict.pvalue for verdict in found])
        rates = (p <= 0.05, p <= 0.01, [not verdict.passed for verdict in found])
        row(shape(n, d, ball), f"{count:,}", *(f"{np.mean(r):.1%}" for r in rates))


def radars(rng: np.random.Generator, count: int = 2000) -> None:
    header(f"p ≤ 0.05, of {count:,} radars", *STATISTICS)
    for n, d, ball, order, n_angles in RADARS:
        radar = rw.radar2d if order == 2 else rw.radar3d
        designs = [draw(rng, n, d, ball) for _ in range(count)]
        rates = []
        for name in STATISTICS:
            of = partial(radar, statistic=name, n_angles=n_angles, workers=1)
            rates.append(np.mean([of(design).pvalue <= 0.05 for design in designs]))
        title = f"{order}D, {shape(n, d, ball)}, {n_angles:,} angles"
        row(title, *(f"{rate:.1%}" for rate in rates))


def tails(rng: np.random.Generator) -> None:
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


def good(rng: np.random.Generator, count: int = 300) -> None:
    header(f"{count} designs of 128 × 6", "Pass", "With no finding")
    for title, make in GOOD.items():
        found = [rw.diagnose(make(128, 6, rng=rng), workers=1) for _ in range(count)]
        rates = [v.passed for v in found], [not v.findings for v in found]
        row(title, *(f"{np.mean(rate):.1%}" for rate in rates))


def sobol(rng: np.random.Generator, count: int = 60) -> None:
    header(f"{count} scrambled Sobol' sets", "Pass")
    for n, d in SOBOL:
        sets = (qmc.Sobol(d, rng=rng).random(n) for _ in range(count))
        passed = [rw.diagnose(each, workers=1).passed for each in sets]
        row(shape(n, d, False), f"{np.mean(passed):.0%}")


if __name__ == "__main__":
    studies = {
        study.__name__: study for study in (verdicts, radars, tails, good, sobol)
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=studies, default=list(studies))
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for name in options.only:
        studies[name](np.random.default_rng([options.seed, list(studies).index(name)]))
