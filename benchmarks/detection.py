"""Compare how often three tests detect defects planted in random designs of 100 × 4.

Each test's threshold is its own 5% point on the same random designs, so all three
have the same false-alarm rate.
"""

from functools import partial

import numpy as np
from scipy.stats import norm, qmc
from timing import header, row

import radar_widget as rw
from radar_widget.core.arrays import Floats

RUNS, FACTORS = 100, 4
TESTS = {  # larger is worse
    "`diagnose`": lambda u: -rw.diagnose(u, workers=1).pvalue,
    "KS radar, all pairs": lambda u: rw.scan(u, 2, workers=1).values.max(),
    "KS radar, all triplets": lambda u: rw.scan(u, 3, workers=1).values.max(),
    "Centred discrepancy": qmc.discrepancy,
}


def random(rng: np.random.Generator) -> Floats:
    return rng.random((RUNS, FACTORS))


def empty_band(share: float, rng: np.random.Generator) -> Floats:
    u, angle = rng.random((3 * RUNS, FACTORS)), rng.uniform(0, np.pi)
    direction = np.array([np.cos(angle), np.sin(angle)])
    position = rw.projection_cdf((2 * u[:, :2] - 1) @ direction, direction)
    return u[np.abs(position - rng.uniform(0.3, 0.7)) > share / 2][:RUNS]


def correlation(r: float, rng: np.random.Generator) -> Floats:
    z = rng.normal(size=(RUNS, FACTORS))
    z[:, 1] = r * z[:, 0] + np.sqrt(1 - r * r) * z[:, 1]
    return norm.cdf(z)


def planes(blur: float, rng: np.random.Generator) -> Floats:
    u = random(rng)
    u[:, 2] = (3 * u[:, 0] - 2 * u[:, 1] + rng.normal(rng.random(), blur, RUNS)) % 1
    return u


DEFECTS = {
    "Empty band, 10% of a pair": partial(empty_band, 0.10),
    "Empty band, 15% of a pair": partial(empty_band, 0.15),
    "Correlation 0.3": partial(correlation, 0.3),
    "Correlation 0.5": partial(correlation, 0.5),
    "Planes in a triplet, sharp": partial(planes, 0.0),
    "Planes, blurred by 0.2 of their spacing": partial(planes, 0.2),
}

if __name__ == "__main__":
    rng = np.random.default_rng(1)

    def scores(designs: list[Floats]) -> Floats:
        return np.array([[test(u) for test in TESTS.values()] for u in designs])

    thresholds = np.quantile(scores([random(rng) for _ in range(1000)]), 0.95, axis=0)
    header("Detected, of 200", *TESTS)
    for title, plant in DEFECTS.items():
        found = scores([plant(rng) for _ in range(200)]) > thresholds
        row(title, *(f"{rate:.0%}" for rate in found.mean(axis=0)))
