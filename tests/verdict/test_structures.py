"""Lattices, grids, mixtures and constraints: one problem each, and its remedy."""

import itertools

import numpy as np
import pytest
from scipy.stats import norm, qmc

import radar_widget as rw
from radar_widget.planning.remedies import apply
from radar_widget.verdict.checks.sensitivity import sensitivity_kind
from radar_widget.verdict.group.structures import recognise

rng = np.random.default_rng


def hypercube(n, d, seed=0):
    return qmc.LatinHypercube(d, rng=seed).random(n)


def kinds(verdict, severity=None):
    return sorted(p.kind for p in verdict.problems if severity in (None, p.severity))


def only(points, kind, max_order=None, **options):
    design = rw.Design(points, **options)
    (problem,) = rw.diagnose(design, max_order=max_order).problems
    assert problem.kind == kind
    return design, problem


def followed(design, problem, max_order=2):
    return rw.diagnose(apply(design, problem.remedy, rng=0), max_order=max_order)


def lattice(n, vector, shift=None):
    shift = 0.5 / n if shift is None else np.array(shift)
    return (np.arange(n)[:, None] * vector / n + shift) % 1


def grid(*counts):
    return np.array(list(itertools.product(*(np.linspace(0, 1, c) for c in counts))))


def within(holds, n, bounds):
    """Return even runs, which pass in their domain with minor stripes at most."""
    x = qmc.scale(qmc.Halton(len(bounds), rng=0).random(10 * n), *np.transpose(bounds))
    return x[holds(*x.T)][:n]


def test_a_fibonacci_lattice_is_reported_from_both_sides():
    x = lattice(55, [1, 34])
    design, problem = only(x, "lattice")
    random = np.mean([qmc.discrepancy(u) for u in rng(0).random((2000, 55, 2))])
    assert random / qmc.discrepancy(x) == pytest.approx(51, rel=0.05)
    assert "random runs have 51 times" in problem.headline
    assert "(1, 34)" in problem.headline
    assert "coarse for a response" in problem.headline
    assert "shuffle" not in problem.message
    fixed = followed(design, problem)
    assert fixed.passed
    assert np.array_equal(fixed.design.points[:55], x)


@pytest.mark.parametrize(
    "points",
    [
        rng(0).permutation(lattice(89, [1, 55], [0.31, 0.77])),
        (20 + 60 * lattice(101, [1, 40, 85], [0.2, 0.5, 0.9])).round(2),
        lattice(64, [1, 19, 41, 11]),
        lattice(60, [1, 23, 12]),
    ],
    ids=["shifted and shuffled", "in units, rounded", "Korobov", "with few levels"],
)
def test_other_lattices(points):
    only(points, "lattice")


def test_a_poor_lattice_is_not_praised():
    design, problem = only(lattice(50, [1, 2]), "lattice")
    assert "very even" not in problem.message
    assert "poor" in problem.advice
    assert followed(design, problem).passed


def test_a_large_lattice_quotes_its_wrap_around_discrepancy():
    x = lattice(8191, [1, 90])
    (structure,) = recognise(rw.Design(x))
    # scipy's is the sum over all pairs, which loses digits to cancellation.
    expected = qmc.discrepancy(x, method="WD") / ((1.5**2 - (4 / 3) ** 2) / len(x))
    assert structure._discrepancy_ratio() == pytest.approx(expected, rel=0.01)


def test_a_lattice_leaves_what_it_does_not_explain():
    x = np.c_[lattice(55, [1, 34]), 1000 ** (hypercube(55, 1) - 1)]
    verdict = rw.diagnose(x)
    assert {p.kind: p.columns for p in verdict.problems} == {
        "lattice": (0, 1),
        "scale": (2,),
    }


def test_copies_are_no_lattice():
    only(lattice(50, [1] * 12), "dependence", 2)
    only(np.abs(lattice(50, [1, 1, 1]) - [0, 1, 0]), "dependence", 2)


@pytest.mark.parametrize(
    ("points", "words"),
    [
        (grid(5, 5, 5), "5 × 5 × 5"),
        (rng(0).permutation(10 + 5 * grid(3, 4, 6)), "3 × 4 × 6"),
        (np.tile(grid(3, 3), (4, 1)), "4 times over"),
        (grid(25, 25), "25 × 25"),
        (np.c_[grid(6, 6), hypercube(36, 1)], "in x1 and x2"),
    ],
)
def test_a_grid(points, words):
    design, problem = only(points, "grid")
    assert words in problem.headline
    assert not followed(design, problem).problems


def test_a_grid_can_be_spread():
    design, problem = only(grid(6, 6), "grid")
    assert "improve(design, respread=True)" in problem.advice
    assert rw.diagnose(rw.improve(design, respread=True, effort=0.2, rng=0)).passed


def test_levels_that_are_not_fully_crossed_are_no_grid():
    assert not recognise(rw.Design(grid(4, 4, 4)[1:]))
    assert not recognise(rw.Design(np.vstack([grid(4, 4)[1:], [1, 1]])))


def shares(n, k, seed=0):
    return rng(seed).dirichlet([1] * k, n)


def bounded_shares(n):
    x = shares(100 * n, 3)
    return x[((x > [0.2, 0.1, 0.05]) & (x < [0.5, 0.6, 0.4])).all(axis=1)][:n]


@pytest.mark.parametrize(
    ("points", "parts", "total"),
    [
        (shares(60, 3), (0, 1, 2), 1),
        (shares(12, 3), (0, 1, 2), 1),
        ((100 * shares(80, 4)).round(1), (0, 1, 2, 3), 100),
        (shares(50, 4).round(2), (0, 1, 2, 3), 1),
        (
            np.c_[250 * shares(70, 3), hypercube(70, 2)][:, [0, 3, 1, 4, 2]],
            (0, 2, 4),
            250,
        ),
        (np.c_[100 * shares(40, 2), 300 + 50 * hypercube(40, 1)], (0, 1), 100),
        (bounded_shares(80), (0, 1, 2), 1),
    ],
    ids=["plain", "few", "percent", "rounded", "scattered", "two parts", "bounded"],
)
def test_a_mixture(points, parts, total):
    design, problem = only(points, "mixture")
    assert (problem.columns, problem.severity) == (parts, "major")
    assert f"sum to {total} in every run" in problem.headline
    assert f"mixture={[f'x{j + 1}' for j in parts]}" in problem.advice
    assert followed(design, problem).passed


def test_normalised_rows_fail_once_declared():
    x = hypercube(1000, 7)
    design, problem = only(x / x.sum(axis=1, keepdims=True), "mixture", 2)
    assert "bounds" not in problem.remedy.options
    (after,) = followed(design, problem, 1).problems
    assert after.severity == "major"
    assert "crowded in the middle" in after.headline


def test_a_mixture_leaves_a_copy_among_the_free_factors():
    free = hypercube(80, 1)
    verdict = rw.diagnose(np.c_[shares(80, 3), free, free], max_order=2)
    found = {p.kind: p.columns for p in verdict.problems}
    assert found == {"mixture": (0, 1, 2), "dependence": (3, 4)}


def test_only_one_of_two_mixtures_can_be_declared():
    x = np.c_[shares(60, 3), shares(60, 3, 1)]
    problems = rw.diagnose(x, max_order=2).problems
    assert sorted(p.columns for p in problems) == [(0, 1, 2), (3, 4, 5)]
    (other,) = [p for p in problems if p.remedy is None]
    assert "'x4 + x5 <= 1'" in other.advice
    declared = rw.Design(x[:, :5], mixture=[0, 1, 2], constraints="x4 + x5 <= 1")
    assert rw.diagnose(declared, max_order=1).passed


def test_more_parts_than_runs():
    (structure,) = recognise(rw.Design(np.c_[hypercube(15, 2), shares(15, 20)]))
    assert structure.columns == tuple(range(2, 22))


CUBE = [(0, 1)] * 4
HEAT = [(20, 80), (40, 100), (1, 10)]


@pytest.mark.parametrize(
    ("points", "options", "texts"),
    [
        (within(lambda a, b, c, d: a + b <= 1, 100, CUBE), {}, ["x1 + x2 <= 1"]),
        (within(lambda a, b, c, d: a + d >= 0.8, 80, CUBE), {}, ["x1 + x4 >= 0.8"]),
        (
            within(lambda a, b, c: a < b, 150, HEAT),
            {"names": ["t_in", "t_out", "flow"]},
            ["t_in < t_out"],
        ),
        (
            within(lambda a, b, c: a + 25 <= b, 100, HEAT),
            {"names": ["T in (°C)", "class", "flow"], "bounds": HEAT},
            ["`T in (°C)` + 25 <= `class`"],
        ),
        (
            within(lambda a, b: 2 * a + 3 * b <= 6, 120, [(0, 3), (0, 2)]),
            {},
            ["2*x1 + 3*x2 <= 6"],
        ),
        (np.sort(rng(0).random((80, 3))), {}, ["x1 < x2", "x2 < x3"]),
        (100 * shares(150, 5)[:, :4], {}, ["x1 + x2 + x3 + x4 <= 100"]),
        (within(lambda a, b: a < b, 80, [(0.2, 0.6)] * 2), {}, ["x1 < x2"]),
        (
            np.sort(1000 ** rng(0).random((100, 2))),
            {"log": [0, 1], "bounds": (1, 1000)},
            ["x1 < x2"],
        ),
        (
            within(lambda a, b, c, d: (a + b <= 1) & (b < c), 200, CUBE),
            {"constraints": ["x1 + x2 <= 1"]},
            ["x2 < x3"],
        ),
    ],
    ids=[
        *("sum", "at least", "ordering", "names to quote", "weights", "chain"),
        *("four terms", "assumed bounds", "log scale", "one more"),
    ],
)
def test_a_constraint(points, options, texts):
    design = rw.Design(points, **options)
    verdict = rw.diagnose(design, max_order=2)
    assert kinds(verdict, "major") == ["constraint"]
    problem = verdict.problems[0]
    assert problem.remedy.options["constraints"] == texts
    after = followed(design, problem)
    assert after.passed
    assert "constraint" not in kinds(after)


def test_no_rounded_run_breaks_the_constraint():
    x = within(lambda a, b: a + b <= 1, 150, CUBE[:2]).round(2)
    x[0] = 0.51, 0.5
    design, problem = only(x, "constraint")
    assert problem.remedy.options["constraints"] == ["x1 + x2 <= 1.01"]
    assert followed(design, problem).passed


def test_a_constraint_among_levels_allows_ties():
    x = within(lambda a, b: a // 1 <= b // 1, 200, [(0, 20)] * 2) // 1
    design, problem = only(np.c_[x, hypercube(200, 1)], "constraint", discrete=[0, 1])
    assert problem.remedy.options == {"constraints": ["x1 <= x2"]}
    assert followed(design, problem).passed


def test_a_constraint_leaves_a_fault_elsewhere():
    x = within(lambda a, b, c, d: a + b <= 1, 120, CUBE)
    x[:, 3] = x[:, 2]
    assert kinds(rw.diagnose(x, max_order=2)) == ["constraint", "dependence"]


def correlated(r, n=200):
    return rng(0).multivariate_normal([0, 0], [[1, r], [r, 1]], n)


@pytest.mark.parametrize(
    "points",
    [
        norm.cdf(correlated(0.9)),
        correlated(-0.7),
        1000 ** hypercube(300, 6),
        np.c_[hypercube(100, 3), hypercube(100, 3) @ [1, 2, 3]],
        within(lambda a, b: a * a + b * b < 1, 400, [(-1, 1)] * 2),
        rw.designs.halton(250, 15).points,
        rw.designs.halton(50, 25).points,
        np.eye(4)[rng(0).integers(4, size=40)],
    ],
    ids=[
        *("copula", "normal", "log-uniform", "response", "disc"),
        *("Halton", "short Halton", "dummies"),
    ],
)
def test_other_empty_corners_are_no_structure(points):
    assert not recognise(rw.Design(points))


@pytest.mark.parametrize("shape", [(8, 2), (16, 20), (32, 5), (128, 8)])
def test_ordinary_designs_have_no_structure(shape):
    n, d = shape
    for seed in range(10):
        sobol = qmc.Sobol(d, rng=seed).random(n)
        for x in (rng(seed).random(shape), hypercube(n, d, seed), sobol):
            design = rw.Design(x)
            assert (recognise(design), sensitivity_kind(design)) == ([], None)
