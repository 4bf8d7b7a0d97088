"""Repeats, exact and near."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from scipy.stats import qmc

import radar_widget as rw
from radar_widget.planning.remedies import apply
from radar_widget.verdict.checks.repeats import repeated_rows

rng = np.random.default_rng


def hypercube(n, d):
    return qmc.LatinHypercube(d, rng=0).random(n)


def echoed(x, count, noise=1e-3):
    return np.vstack([x, x[:count] + rng(0).normal(0, noise, (count, x.shape[1]))])


def test_a_stuck_sampler_is_reported_by_its_repeats_alone():
    verdict = rw.diagnose(np.repeat([[-np.pi] * 3, [0.0] * 3], 8, axis=0))
    (problem,) = verdict.problems
    assert [f.kind for f in verdict.findings] == [problem.kind] == ["repeats"]
    assert "only 2 of its 16 runs" in problem.headline
    assert "extend(design)" in problem.advice
    assert rw.diagnose(
        rw.extend(apply(verdict.design, problem.remedy), 20, rng=0)
    ).passed


def test_removing_repeats_works():
    verdict = rw.diagnose(echoed(hypercube(60, 3), 20, noise=0))
    (problem,) = verdict.problems
    assert (problem.kind, problem.severity) == ("repeats", "major")
    assert not rw.diagnose(apply(verdict.design, problem.remedy)).problems


def test_runs_on_few_levels_repeat_by_chance():
    for seed in range(20):
        design = rw.Design(rng(seed).integers(3, size=(60, 2)), discrete=[0, 1])
        assert not len(repeated_rows(design))


def test_ordinary_verdicts_import_no_scipy():
    code = (
        "import sys, numpy as np, radar_widget as rw\n"
        "random = rw.Design(np.random.default_rng(0).random((2001, 5)))\n"
        "rw.diagnose(random, max_order=2), rw.diagnose(rw.designs.halton(100, 8))\n"
        "assert not {'scipy.special', 'scipy.spatial'} & {*sys.modules}"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_near_repeats():
    x = echoed(hypercube(80, 3), 20).clip(0, 1)
    verdict = rw.diagnose(x)
    (problem,) = verdict.problems
    assert (problem.kind, problem.severity) == ("near_repeats", "major")
    assert problem.headline.startswith("20 runs of 100 ")
    assert f"at most {np.sort(pdist(x))[19]:.2g}" in problem.headline
    assert rw.diagnose(rng(0).permutation(x)).pvalue == verdict.pvalue
    assert rw.diagnose(apply(verdict.design, problem.remedy, rng=0)).passed


def in_levels():
    x = echoed(0.01 + 0.98 * hypercube(100, 3), 25, 1e-4)
    x[:, 0] = np.resize(rng(0).integers(3, size=100), 125)
    return rw.Design(x, discrete=[0])


def in_a_mixture():
    x = np.abs(echoed(rng(0).dirichlet([1] * 4, 80), 20, 3e-4))
    return rw.Design(x / x.sum(axis=1, keepdims=True), mixture=range(4))


@pytest.mark.parametrize(
    ("make", "wasted", "severity"),
    [
        (lambda: rw.Design(echoed(hypercube(100, 12), 30, 0.01)), 30, "major"),
        (lambda: rw.Design(echoed(hypercube(100, 5), 2, 1e-6)), 2, "minor"),
        (lambda: rw.Design(echoed(hypercube(6000, 4), 900, 1e-5)), 900, "major"),
        (
            lambda: rw.Design(echoed(echoed(hypercube(30, 3), 30), 30, 5e-4)),
            60,
            "major",
        ),
        (lambda: rw.Design(1000 ** echoed(hypercube(80, 3), 20, 1e-4)), 20, "major"),
        (in_levels, 25, "major"),
        (in_a_mixture, 20, "major"),
        (
            lambda: rw.Design(
                echoed(hypercube(80, 3) - 0.5, 20), (-1, 1), domain="ball"
            ),
            20,
            "major",
        ),
    ],
    ids=["wide", "two", "many", "threes", "wrong scale", "levels", "mixture", "ball"],
)
def test_near_repeats_elsewhere(make, wasted, severity):
    design = make()
    problems = rw.diagnose(design, max_order=1).problems
    (problem,) = [p for p in problems if "repeats" in p.kind]
    assert (problem.kind, problem.severity) == ("near_repeats", severity)
    assert len(repeated_rows(design)) == pytest.approx(wasted, rel=0.05)


@pytest.mark.parametrize(
    "draw",
    [
        lambda g: g.random((30, 2)),
        lambda g: g.random((200, 6)),
        lambda g: 1e6 ** g.random((200, 2)),
        lambda g: np.repeat(g.random((200, 1)), 3, axis=1),
        lambda g: np.c_[g.integers(10, size=300), g.random(300)],
        lambda g: g.dirichlet([1, 1, 1], 100),
    ],
    ids=["few", "random", "log-uniform", "diagonal", "levels", "mixture"],
)
def test_crowding_is_not_taken_for_near_repeats(draw):
    g = rng(0)
    for _ in range(40):
        assert not len(repeated_rows(rw.Design(draw(g))))


@pytest.mark.parametrize("copies", [2, 20])
def test_a_column_that_was_left_out_tells_repeats_apart(tmp_path, copies):
    x = np.tile(hypercube(80 // copies, 2), (copies, 1))
    table = pd.DataFrame(x, columns=["a", "b"])
    table.insert(0, "run_id", range(1, 81))
    table["lab"], table["seconds"] = "north", rng(0).random(80)
    table["solver"] = np.repeat([f"v{k}" for k in range(copies)], 80 // copies)
    table.to_csv(tmp_path / "study.csv", index=False)
    design = rw.read_design(tmp_path / "study.csv", columns=["a", "b"])
    (problem,) = rw.diagnose(design).problems
    assert "differ in solver, which is not among the factors" in problem.headline
    assert problem.remedy is None

    table[["run_id", "a", "b", "lab"]].to_csv(tmp_path / "study.csv", index=False)
    design = rw.read_design(tmp_path / "study.csv", columns=["a", "b"])
    assert rw.diagnose(design).problems[0].remedy.action == "deduplicate"


@pytest.mark.parametrize(("shift", "place"), [(0, "is row 30 "), (1, "rows 5 and 30 ")])
def test_rows_are_counted_with_the_failed_ones(shift, place):
    x = qmc.LatinHypercube(2, rng=0).random(30)
    copies = x[5:20] + shift * 1e-6 * np.arange(1, 16)[:, None]
    verdict = rw.diagnose(rw.Design(np.r_[x, copies], failed=[0, 2]), workers=1)
    assert any(place in problem.headline for problem in verdict.problems)
