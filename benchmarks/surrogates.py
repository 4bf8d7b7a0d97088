"""What a design is worth to models that are not ours, beside other packages' designs.

Each figure is a geometric mean of errors, over those with a plain Latin hypercube, with
its standard error over the replicates. It needs the extra "benchmarks". R's MaxPro
takes part where it is installed.
"""

import argparse
import contextlib
import hashlib
import io
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd
from judges import FUNCTIONS, JUDGES, Response, errors, functions_for
from peers import installed
from scipy.stats import qmc
from smt.sampling_methods import LHS
from timing import header, machine, row

import radar_widget as rw


def hypercube(n, d, seed):
    return qmc.LatinHypercube(d, rng=seed).random(n)


def with_empty_band(seed):
    x = np.random.default_rng(seed).random((400, 3))
    return x[np.abs(x[:, 0] + x[:, 1] - 1) >= 0.2][:40]


HALTON = rw.designs.halton(60, 15).points
# The first runs, by seed, and the number of runs to add.
STARTS = {
    "collapsed pair": (lambda seed: HALTON[:, -2:], 20),
    "Halton, last six": (lambda seed: HALTON[:, -6:], 30),
    "example 2": (lambda seed: rw.designs.orthogonal_array().points, 14),
    "empty band": (with_empty_band, 10),
    "20x2": (lambda seed: hypercube(20, 2, seed), 10),
    "40x6": (lambda seed: hypercube(40, 6, seed), 40),
    "60x10": (lambda seed: hypercube(60, 10, seed), 40),
}
SIZES = {"25x2": (25, 2), "40x3": (40, 3), "60x6": (60, 6), "100x10": (100, 10)}
ROWS = {"extend": list(STARTS), "results": ["40x6", "60x10"], "generate": list(SIZES)}


def in_r(call, x, seed):
    """Return the design from a call to MaxPro, in which `x` holds the first runs."""
    script = (
        f"suppressMessages(library(MaxPro)); set.seed({seed}); "
        f"d <- {x.shape[1]}; "
        "x <- matrix(scan('stdin', quiet=TRUE), ncol=d, byrow=TRUE); "
        f"made <- {call}; options(digits=15); cat('\\n', t(made$Design))"
    )
    values = " ".join(map(str, x.ravel()))
    output = subprocess.check_output(["Rscript", "-e", script], input=values, text=True)
    return np.array(output.splitlines()[-1].split(), float).reshape(-1, x.shape[1])


def smt(d, seed):
    return LHS(xlimits=np.array([[0.0, 1.0]] * d), criterion="ese", seed=seed)


def expand_lhs(x, n, seed):
    # Given an integer seed, SMT 2.15 shuffles every column alike, which puts the new
    # runs on a diagonal. With a generator it behaves as it does with no seed.
    rng = np.random.default_rng(seed)
    with contextlib.redirect_stdout(io.StringIO()):  # it warns unless n is a multiple
        return smt(x.shape[1], seed).expand_lhs(x, n, seed=rng)


def extended(goal):
    return lambda x, n, seed: rw.extend(x, n, goal=goal, rng=seed, workers=1).points


def generated(goal):
    return lambda x, n, seed: (
        rw.generate(x.shape[1], n, goal=goal, rng=seed, workers=1).points
    )


def following(x, n, seed, y):
    table = pd.DataFrame(x).add_prefix("x").assign(y=y)
    return rw.extend(table, n, responses=["y"], rng=seed, workers=1).points


# Each takes the first runs (none for a new design), the number to add, and a seed.
EXTENDING = {
    "extend": extended(None),
    'extend, "even"': extended("even"),
    'extend, "model"': extended("model"),
    "SMT expand_lhs, basic": expand_lhs,
    "MaxPro augment": lambda x, n, seed: in_r(
        f"MaxProAugment(x, CandPoints(10000, d), {n})", x, seed
    ),
}
METHODS = {
    "extend": EXTENDING,
    "results": {"extend, with results": following} | EXTENDING,
    "generate": {
        'generate, "even"': generated("even"),
        'generate, "model"': generated("model"),
        "SMT ESE": lambda x, n, seed: smt(x.shape[1], seed)(n),
        "MaxPro": lambda x, n, seed: in_r(f"MaxPro(MaxProLHD({n}, d)$Design)", x, seed),
    },
}


def cached(folder, key, make):
    """Return what `make` does, kept in `folder` if there is one."""
    if folder is None:
        return make()
    path = folder / f"{hashlib.sha256(repr(key).encode()).hexdigest()[:20]}.npy"
    if not path.exists():
        np.save(path, make())
    return np.load(path)


def log_ratios(table, start, method, seed, arguments):
    """Return one replicate's mean log ratio to a plain hypercube, for each judge."""
    if table == "generate":
        n, d = SIZES[start]
        x = np.empty((0, d))
    else:
        x, n = STARTS[start][0](seed), STARTS[start][1]
        d = x.shape[1]
    make, folder = METHODS[table][method], arguments.cache
    # Our own designs are never cached, since the code may have changed.
    kept = folder if method.startswith(("SMT", "MaxPro")) else None
    if make is not following:
        design = cached(kept, (start, method, seed), lambda: make(x, n, seed))

    def log_errors(unit, response, name):
        key = unit.tobytes(), name, seed
        return np.log(cached(folder, key, lambda: errors(unit, response)))

    ratios = []
    for i, name in enumerate(functions_for(d, arguments.functions)):
        response = Response(name, d, seed)
        if make is following:
            design = following(x, n, seed, response(x))
        plain = np.vstack([x, hypercube(n, d, 1000 * seed + i)])
        ratios.append(
            log_errors(design, response, name) - log_errors(plain, response, name)
        )
    return np.mean(ratios, axis=0)


def figure(logs):
    ratio = np.exp(logs.mean())
    return f"{ratio:.2f} ± {ratio * logs.std(ddof=1) / len(logs) ** 0.5:.2f}"


def compare(table, arguments):
    starts = [start for start in ROWS[table] if start in (arguments.rows or [start])]
    methods = [
        method
        for method in METHODS[table]
        if (not method.startswith("MaxPro") or installed("MaxPro"))
        and any(word in method for word in arguments.methods or [""])
    ]
    seeds, found = range(1, arguments.replicates + 1), []
    header(f"{table}: {JUDGES[0]}", *methods)
    for start in starts:
        found.append(
            [
                [log_ratios(table, start, m, s, arguments) for s in seeds]
                for m in methods
            ]
        )
        row(start, *(figure(logs[:, 0]) for logs in np.array(found[-1])))
    overall = np.mean(found, axis=0)  # by method, replicate and judge
    header(f"{table}: all rows", *methods)
    for k, judge in enumerate(JUDGES):
        row(judge, *(figure(logs[:, k]) for logs in overall))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=ROWS)
    parser.add_argument("--rows", nargs="+", choices=[*STARTS, *SIZES])
    parser.add_argument("--methods", nargs="+", help="words that their names contain")
    parser.add_argument("--replicates", type=int, default=5)
    parser.add_argument("--functions", choices=FUNCTIONS, default="reporting")
    parser.add_argument(
        "--cache", type=Path, help="a folder for the peers' designs and all errors"
    )
    arguments = parser.parse_args()
    if arguments.replicates < 2:
        parser.error("a standard error needs at least 2 replicates")
    if arguments.cache:
        arguments.cache.mkdir(parents=True, exist_ok=True)
    print(machine())
    if not installed("MaxPro"):
        print("Not installed: MaxPro")
    for table in arguments.tables:
        compare(table, arguments)
    print(f"\nCPU time, less R's: {time.process_time():.0f} s")
