"""`generate` beside other optimisers of Latin hypercubes, each where it is installed.

Every design has its values at the cells' centres. Times are CPU times, without imports.
What the designs are worth to a model is in surrogates.py.
"""

import argparse
import importlib.util
import shutil
import subprocess
import time
from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy.stats import qmc
from timing import header, machine, row

import radar_widget as rw

SIZES = [(50, 5), (100, 10), (300, 20)]
BRIEF = {50: 0.2, 100: 0.3, 300: 0.45}  # efforts that take less than scipy's time


def timed(make):
    def run(n, d, seed):
        make(6, 3, seed)  # for the imports
        start = time.process_time()
        x = np.array(make(n, d, seed))
        return x, time.process_time() - start

    return run


def ours(n, d, seed, effort=1):
    return rw.generate(d, n, effort=effort, rng=seed, workers=1).points


def scipy_hypercube(n, d, seed, optimization=None):
    engine = qmc.LatinHypercube(d, scramble=False, optimization=optimization, rng=seed)
    return engine.random(n)


def smt(n, d, seed):
    from smt.sampling_methods import LHS

    x = LHS(xlimits=np.array([[0.0, 1.0]] * d), criterion="ese", seed=seed)(n)
    return (x.argsort(axis=0).argsort(axis=0) + 0.5) / n


def openturns(n, d, seed):
    import openturns as ot

    ot.RandomGenerator.SetSeed(seed)
    cube = ot.JointDistribution([ot.Uniform(0, 1)] * d)
    start = ot.LHSExperiment(cube, n, True, False)
    cooling = ot.GeometricProfile(10, 0.95, 50_000)
    return ot.SimulatedAnnealingLHS(start, ot.SpaceFillingC2(), cooling).generate()


def in_r(package, call, n, d, seed):
    script = (
        f"library({package}); set.seed({seed}); n <- {n}; d <- {d}; "
        f"t <- system.time(x <- {call}); cat('\\n', t[1] + t[2], t(x))"
    )
    output = subprocess.check_output(["Rscript", "-e", script], text=True)
    seconds, *values = map(float, output.splitlines()[-1].split())
    ranks = np.reshape(values, (n, d)).argsort(axis=0).argsort(axis=0)
    return (ranks + 0.5) / n, seconds


METHODS = {
    "plain": timed(scipy_hypercube),
    "generate": timed(ours),
    "brief": timed(lambda n, d, seed: ours(n, d, seed, BRIEF.get(n, 1))),
    "scipy": timed(partial(scipy_hypercube, optimization="random-cd")),
    "smt": timed(smt),
    "openturns": timed(openturns),
    "MaxPro": partial(in_r, "MaxPro", "MaxProLHD(n, d)$Design"),
    "UniDOE": partial(in_r, "UniDOE", "GenUD(n, d, n, crit='CD2')$final_design"),
}
IN_R = ("MaxPro", "UniDOE")  # which take minutes


@cache
def installed(name):
    if name not in IN_R:
        return name not in ("smt", "openturns") or bool(importlib.util.find_spec(name))
    command = ["Rscript", "-e", f"library({name})"]
    return bool(shutil.which("Rscript")) and not (
        subprocess.run(command, capture_output=True).returncode
    )


def made(name, n, d, seed, folder):
    """Return a design and its time. Those made in R are kept in `folder`, if any."""
    if not (folder and name in IN_R):
        return METHODS[name](n, d, seed)
    path = folder / f"{name}-{n}-{d}-{seed}.npz"
    if not path.exists():
        np.savez(path, *METHODS[name](n, d, seed))
    return tuple(np.load(path).values())


def compare(n, d, names, seeds, folder):
    header(
        *(f"{n} × {d}", "Designs", "Time", "Discrepancy", "Least distance"),
        *("Largest correlation", "Pass"),
    )
    for name in names:
        if name == "UniDOE" and n > 100:  # which would take too long
            continue
        count = 1 if n > (50 if name in IN_R else 100) else seeds
        runs = [made(name, n, d, seed, folder) for seed in range(count)]
        designs, times = zip(*runs, strict=True)
        verdicts = [rw.diagnose(x) for x in designs]
        row(
            name,
            count,
            f"{np.median(times):.2g} s"
            if max(times) < 10
            else f"{np.median(times):.0f} s",
            f"{np.mean([qmc.discrepancy(x) for x in designs]):#.3g}",
            f"{np.mean([v.quality.min_distance for v in verdicts]):.2f}",
            f"{np.mean([v.quality.max_correlation for v in verdicts]):.3f}",
            sum(v.passed for v in verdicts),
        )


def time_beside_scipy(seeds):
    """Take turns with scipy, so that a drifting machine treats both alike."""
    header("Size", "scipy", "generate", "Ratio", "Brief", "Ratio", "Gain")
    for n, d in SIZES:
        names = "scipy", "generate", "brief"
        runs = [[METHODS[name](n, d, seed) for name in names] for seed in range(seeds)]
        theirs, full, brief = np.median([[t for _, t in turn] for turn in runs], 0)
        even = np.mean([[qmc.discrepancy(x) for x, _ in turn] for turn in runs], 0)
        row(
            *(f"{n} × {d}", f"{theirs:.2f} s", f"{full:.2f} s", f"{full / theirs:.1f}"),
            *(
                f"{brief:.2f} s",
                f"{brief / theirs:.1f}",
                f"{1 - even[2] / even[0]:.0%}",
            ),
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=METHODS, default=list(METHODS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--keep", type=Path, help="a folder for the designs made in R")
    parser.add_argument(
        "--times", action="store_true", help="only time it beside scipy"
    )
    arguments = parser.parse_args()
    print(machine())
    if arguments.times:
        time_beside_scipy(arguments.seeds)
    else:
        names = [name for name in arguments.only if installed(name)]
        print("Not installed:", ", ".join(set(arguments.only) - set(names)) or "none")
        for n, d in SIZES:
            compare(n, d, names, arguments.seeds, arguments.keep)
