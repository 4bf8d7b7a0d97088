"""Options to run some rows of a long study, or one part of each row."""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence

import numpy as np
from timing import header, row

import radar_widget as rw


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rows", nargs="+", type=int, help="counting from 1")
    parser.add_argument("--count", type=int, help="designs in each row")
    parser.add_argument(
        "--part",
        nargs=2,
        type=int,
        default=(1, 1),
        metavar=("K", "N"),
        help="only the K-th of N parts of each row, whose counts then add up",
    )
    parser.add_argument("--seed", type=int, default=1)


def is_chosen(options: argparse.Namespace, number: int) -> bool:
    return not options.rows or number in options.rows


def generators(
    options: argparse.Namespace, number: int, count: int
) -> Iterator[np.random.Generator]:
    """Yield one for each design, so that no row or part depends on another."""
    part, parts = options.part
    for i in range(part - 1, options.count or count, parts):
        yield np.random.default_rng([options.seed, number, i])


def rate(flags: Sequence[bool]) -> str:
    return f"{np.mean(flags):.1%} ({np.sum(flags):,})"


Row = tuple[str, Callable[[np.random.Generator], rw.Design], int]


def false_alarms(title: str, rows: Sequence[Row], options: argparse.Namespace) -> None:
    """Print a line for each chosen (name, draw, count) of designs that are uniform."""
    header(title, "Count", "p ≤ 0.05", "p ≤ 0.01", "Fail", "CPU seconds each")
    for number, (name, draw, count) in enumerate(rows, 1):
        if not is_chosen(options, number):
            continue
        start, results = time.process_time(), []
        for rng in generators(options, number, count):
            verdict = rw.diagnose(draw(rng), workers=1)
            p = verdict.pvalue
            results.append((p <= 0.05, p <= 0.01, not verdict.passed))
        seconds = (time.process_time() - start) / len(results)
        rates = map(rate, zip(*results, strict=True))
        row(name, f"{len(results):,}", *rates, f"{seconds:.3f}")
