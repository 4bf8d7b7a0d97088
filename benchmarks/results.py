"""What `influence`, `select` and `extend` achieve with results, failures and a goal.

Name the tables to print. It needs the extra "benchmarks".
"""

import argparse
import resource
import time

import numpy as np
import pandas as pd
from judges import Response
from scipy import stats
from scipy.spatial.distance import cdist
from scipy.stats import qmc
from timing import header, machine, row

import radar_widget as rw


def study(n, d, seed, function):
    x = qmc.LatinHypercube(d, rng=seed).random(n)
    return pd.DataFrame(x).add_prefix("x").assign(y=function(x))


def shares():
    header("Function", "Runs", "Score: least of 5", "Error of a share: largest")
    for name, n, d in (
        ("WingWeight", 100, 10),
        ("Borehole", 80, 8),
        ("OTLCircuit", 60, 6),
        ("Friedman6D", 100, 6),
        ("Ishigami", 150, 3),
    ):
        response = Response(name, d, 0)
        total = stats.sobol_indices(
            func=lambda x, f=response: f(x.T),
            n=2**14,
            dists=[stats.uniform()] * d,
            rng=0,
        ).total_order
        found = [rw.influence(study(n, d, s, response), "y") for s in range(5)]
        error = max(np.abs(f.shares - total / total.sum()).max() for f in found)
        row(name, n, f"{min(f.score for f in found):.3f}", f"{error:.3f}")


def noise():
    header("Size", "Noise", "Claims, of 100", "Largest score")
    rng = np.random.default_rng(0)
    for n, d in (10, 2), (15, 8), (40, 6):
        for name, draw in ("normal", rng.normal), ("log-normal", rng.lognormal):
            tables = (study(n, d, s, len).assign(y=draw(size=n)) for s in range(100))
            scores = np.array([rw.influence(table, "y").score for table in tables])
            row(f"{n} × {d}", name, np.sum(scores >= 0.5), f"{scores.max():.2f}")


def cloud(d, seed):
    """Return 1,500 points near a curve, or near a curved sheet past three factors."""
    rng = np.random.default_rng(seed)
    s, t = rng.random((2, 1500, 1))
    angles = np.pi * (1.5 * t + (d > 3) * s * rng.normal(size=d)) + np.arange(d) * 1.3
    return 0.5 + 0.35 * np.sin(angles) + rng.uniform(-0.05, 0.05, (1500, d))


def select():
    header("Factors", "Rows", "Goal", "Mean distance, worst of 5", "Largest distance")
    for d, n in (2, 20), (3, 60), (6, 40):
        for goal in ("even", "model"):
            ratios = []
            for seed in range(5):
                x, rng = cloud(d, seed), np.random.default_rng(seed)
                choices = [rw.select(x, n, goal=goal, rng=seed)]
                choices += [rng.choice(len(x), n, replace=False) for _ in range(20)]
                gaps = np.array([cdist(x, x[rows]).min(axis=1) for rows in choices])
                both = np.c_[gaps.mean(axis=1), gaps.max(axis=1)]
                ratios.append(both[0] / both[1:].mean(axis=0))
            row(d, n, goal, *(f"{r:.2f}" for r in np.max(ratios, axis=0)))


def passes():
    header("Size", "Seeds", "Pass", "Moved towards the bounds")
    for n, d, seeds in (25, 2, 20), (40, 3, 20), (60, 6, 10), (100, 10, 10):
        made = [rw.generate(d, n, goal="model", rng=s, workers=1) for s in range(seeds)]
        passed = sum(rw.diagnose(x.points, workers=1).passed for x in made)
        row(f"{n} × {d}", seeds, passed, sum(x.points.min() < 0.45 / n for x in made))


def failures():
    def crashes(x):
        return (x[:, 1] > 0.7) & (x[:, 3] > 0.7)

    header("Goal", "New runs, in 15 studies", "In the crashing corner of 9%")
    for goal in ("even", "model"):
        inside = 0
        for seed in range(15):
            table = study(100, 5, seed, Response("DetteExp", 5, seed))
            failed = crashes(table.to_numpy())
            table.loc[failed, "y"] = np.nan
            design = rw.Design(table, responses=["y"], failed=failed)
            new = rw.extend(design, 20, goal=goal, rng=seed, workers=1).points[-20:]
            inside += crashes(new).sum()
        row(goal, 300, inside)


def cost():
    header("With results", "Added", "Time", "CPU time", "Peak memory")
    rw.extend(study(20, 2, 0, Response("Franke1", 2, 0)), 2, responses=["y"])  # imports
    for n, d in (200, 10), (2000, 20):
        table = study(n, d, 0, Response("WingWeight", d, 0))
        wall, cpu = time.perf_counter(), time.process_time()
        rw.extend(table, 50, responses=["y"], rng=0)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000  # on Linux
        row(f"{n:,} × {d}", 50, f"{wall:.1f} s", f"{cpu:.1f} s", f"{peak:.0f} MB")


TABLES = {f.__name__: f for f in (cost, shares, noise, select, passes, failures)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=TABLES)
    arguments = parser.parse_args()
    print(machine())
    for table in arguments.tables:
        TABLES[table]()
