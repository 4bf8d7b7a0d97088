"""Saltelli's and Morris's plans are judged as what they are."""

import numpy as np
import pytest
from scipy import stats
from scipy.stats import qmc

import radar_widget as rw
from radar_widget.planning.remedies import apply
from radar_widget.verdict.checks.sensitivity import sensitivity_kind

rng = np.random.default_rng


def halves(n=64, d=3):
    return np.hsplit(qmc.LatinHypercube(2 * d, rng=0).random(n), 2)


def blocks(a, b, second_order=False, groups=None):
    """Return SALib's layout, as [base run][row][column]."""
    taken = np.eye(a.shape[1], dtype=bool) if groups is None else np.array(groups, bool)
    taken = np.vstack([taken, ~taken]) if second_order else taken
    return np.stack([a, *(np.where(row, b, a) for row in taken), b], axis=1)


def saltelli(a, b, **options):
    return blocks(a, b, **options).reshape(-1, a.shape[1])


def from_scipy():
    calls = []

    def model(x):
        calls.append(x.T)
        return x.sum(axis=0)

    stats.sobol_indices(func=model, n=128, dists=[stats.uniform()] * 3, rng=0)
    return np.vstack(calls)


def morris(paths=100, d=8, levels=6, start=None):
    g, rows, jump = rng(0), [], levels // 2
    for _ in range(paths):
        up = g.random(d) < 0.5
        x = (g.integers(jump, size=d) if start is None else start(g)) + jump * ~up
        rows.append(x.copy())
        for j in g.permutation(d):
            x[j] += jump if up[j] else -jump
            rows.append(x.copy())
    return np.array(rows) / (levels - 1)


def only(points, kind, **options):
    verdict = rw.diagnose(points, **options)
    (problem,) = verdict.problems
    assert problem.kind == sensitivity_kind(verdict.design) == kind
    assert verdict.passed == all(f.severity == "minor" for f in verdict.findings)
    return verdict, problem


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (
            saltelli(*np.hsplit(qmc.Sobol(12, rng=0).random(64), 2)),
            "64 base runs make 8",
        ),
        (saltelli(*halves(), second_order=True), "second-order terms: 64 base runs"),
        (saltelli(*halves(d=2)), "64 base runs make 4"),
        (saltelli(*halves(d=4), groups=[[1, 1, 0, 0], [0, 0, 1, 1]]), "make 4 runs"),
        (np.vstack(blocks(*halves()).swapaxes(0, 1)[[0, 4, 1, 2, 3]]), "make 5 runs"),
        (from_scipy(), "128 base runs make 5"),
        (rng(0).permutation(saltelli(*halves(d=4))), "64 base runs make 6"),
        (rng(0).permutation(saltelli(*halves(), second_order=True)), "make 8 runs"),
    ],
    ids=[
        *("SALib", "second order", "two factors", "groups", "stacked", "scipy"),
        *("shuffled", "second order, shuffled"),
    ],
)
def test_a_sound_saltelli_plan_passes(points, words):
    verdict, problem = only(points, "saltelli")
    assert verdict.passed
    assert words in problem.headline
    assert problem.remedy is None  # each would break the plan


def test_runs_that_a_saltelli_plan_has_lost_are_reported():
    verdict, _ = only(np.delete(saltelli(*halves()), [7, 100], axis=0), "saltelli")
    assert any("8 of the runs are in no whole block of 5" in n for n in verdict.notes)


@pytest.mark.parametrize("name", ["A", "B"])
def test_a_bad_base_sample_fails_the_plan(name):
    base = dict(zip("AB", halves(), strict=True))
    base[name][:, 2] = (base[name][:, 0] + base[name][:, 1]) % 1
    verdict, problem = only(saltelli(*base.values()), "saltelli")
    assert not verdict.passed
    assert f"base sample {name} fails" in problem.headline
    assert problem.worst.relation == (1, 1, -1)
    assert "Latin hypercube" in problem.advice
    assert rw.diagnose(saltelli(*halves())).passed


def test_b_must_not_follow_a():
    a, b = halves()
    b[:, 1] = 1 - a[:, 1]
    verdict, problem = only(saltelli(a, b), "saltelli")
    assert not verdict.passed
    assert "x2 in B follows x2 in A (r = -1.00)" in problem.headline


def test_no_advice_would_break_a_plan():
    verdict = rw.diagnose(saltelli(*halves()) * [0.5, 1, 1], bounds=(0, 1))
    assert [p.kind for p in verdict.problems] == ["bounds", "saltelli"]
    assert "(design" not in repr(verdict)


def test_a_scale_is_declared_for_the_whole_plan():
    x = saltelli(*halves())
    x[:, 1] = 1000 ** x[:, 1]
    verdict = rw.diagnose(x)
    assert [p.kind for p in verdict.problems] == ["scale", "saltelli"]
    after, _ = only(apply(verdict.design, verdict.problems[0].remedy), "saltelli")
    assert after.passed


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (morris(), "100 paths of 9 runs"),
        (10 + 30 * morris(4, 5, 4), "4 paths of 6 runs"),
        (morris(20, 3, 4).round(3), "4 for each factor"),
        (0.125 + 0.75 * morris(20, 2, 4), "balanced"),
        (blocks(*halves(20, 4))[:, :-1].reshape(-1, 4), "Their starts"),
    ],
    ids=["plain", "few paths", "rounded", "cell centres", "radial"],
)
def test_a_sound_morris_plan_passes(points, words):
    verdict, problem = only(points, "morris")
    assert verdict.passed
    assert words in problem.headline


def test_morris_levels_are_counted():
    x = morris()
    visits = [
        sum(level in path for path in column.reshape(100, 9))
        for column in x.T
        for level in np.unique(x)
    ]
    assert f"{min(visits)} to {max(visits)} paths" in only(x, "morris")[1].headline


@pytest.mark.parametrize(
    ("points", "columns"),
    [
        (morris(60, 3, start=lambda g: g.integers([3, 1, 3])), {1}),
        (morris(60, 3, start=lambda g: g.choice(3, 3, p=[0.8, 0.1, 0.1])), {0, 1, 2}),
        (morris(30, 2, 4, start=lambda g: np.zeros(2, int)), {0, 1}),
    ],
    ids=["one factor", "lopsided starts", "levels that no path uses"],
)
def test_unbalanced_morris_levels_fail(points, columns):
    verdict, problem = only(points, "morris")
    assert not verdict.passed
    assert "unevenly" in problem.headline
    assert {f.columns[0] for f in problem.findings if f.severity == "major"} == columns


def test_morris_levels_that_leave_the_bounds_unused_fail():
    verdict, problem = only(0.4 + 0.2 * morris(20, 3), "morris", bounds=(0, 1))
    assert not verdict.passed
    assert "cover 20% of its bounds" in problem.headline


def test_runs_on_levels_are_no_plan():
    for seed in range(50):
        assert sensitivity_kind(rw.Design(rng(seed).integers(2, size=(24, 3)))) is None
    ordered = np.indices((2, 2, 2, 2)).reshape(4, -1).T
    assert sensitivity_kind(rw.Design(ordered)) is None
    assert sensitivity_kind(rw.Design(np.indices((8, 2)).reshape(2, -1).T)) is None
