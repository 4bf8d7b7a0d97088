"""Kinds of design from public bug reports, which once got a wrong verdict or advice."""

import numpy as np
import pytest
from scipy import stats
from scipy.stats import qmc

import radar_widget as rw

rng = np.random.default_rng
UNIT = {"bounds": (0, 1)}


def hypercube(n, d, seed=0):
    return qmc.LatinHypercube(d, rng=seed).random(n)


def by_kind(design, **options):
    problems = rw.diagnose(design, workers=1, **options).problems
    return {problem.kind: problem for problem in reversed(problems)}


def text(verdict):
    return " ".join(repr(verdict).split())


@pytest.mark.parametrize("levels", [[0, 3, 4, 7], [10, 30, 40, 60, 80], [0, 2, 3, 5]])
def test_skipped_levels_are_mentioned(levels):
    x = np.c_[rng(0).choice(levels, 120), hypercube(120, 2)]
    assert "unevenly spaced" in by_kind(x, discrete=[0])["levels"].headline


@pytest.mark.parametrize("options", [{}, UNIT], ids=["assumed", "given"])
def test_a_reshaped_sequence_is_not_explained_away_as_a_mixture(options):
    found = by_kind(qmc.Sobol(1, rng=2).random(512).reshape(128, 4), **options)
    assert found["bounds"].columns == found["dependence"].columns == (0, 1, 2, 3)
    assert "50%" in found["bounds"].headline
    assert "copies of each other" in found["dependence"].headline
    assert "sampler is probably at fault" in found["mixture"].advice
    assert "mixture=" in found["mixture"].advice
    assert "bounds=" not in found["mixture"].advice


def test_a_shared_seed_is_not_first_to_be_declared():
    rows = []
    for seed in range(300):
        u = np.random.RandomState(seed).rand(2)
        z = stats.norm.ppf(u)
        rows.append(0.5 + 0.5 * u[0] * z / np.abs(z).max())
    verdict = rw.diagnose(rows, **UNIT)
    assert verdict.problems[0].remedy.action == "improve"
    (problem,) = [p for p in verdict.problems if p.kind == "constraint"]
    assert problem.advice.index("sampler") < problem.advice.index("constraints=")


def shares(n, k):
    return rng(0).dirichlet([1] * k, n)


def test_a_mixture_does_not_absorb_parts_that_are_copies():
    x = shares(100, 3)
    found = by_kind(np.c_[x[:, :2], x[:, 2] / 2, x[:, 2] / 2])
    assert (found["mixture"].columns, found["dependence"].columns) == (
        (0, 1, 2, 3),
        (2, 3),
    )


def test_a_mixture_does_not_absorb_a_wide_hole():
    x = shares(1000, 3)
    found = by_kind(x[np.abs(x[:, 0] - x[:, 1]) > 0.5][:150])
    assert {"mixture", "gap"} <= set(found)


@pytest.mark.parametrize(
    ("kind", "points"),
    [
        ("mixture", shares(60, 3)),
        ("constraint", np.sort(rng(0).random((80, 2)))),
        ("grid", rw.designs.factorial(5, 2)),
        ("lattice", rw.designs.lattice(55, [1, 34])),
        ("lattice", rw.designs.lattice(50, [1, 2])),
    ],
)
def test_an_inferred_structure_has_both_readings(kind, points):
    (problem,) = rw.diagnose(points).problems
    assert problem.kind == kind
    assert "meant" in problem.advice
    assert "the sampler is at fault" in problem.advice


@pytest.mark.parametrize("log", [[], [0]])
@pytest.mark.parametrize(("mean", "deviation"), [(1, 1.2), (-9, 0.6), (12, 2.5)])
def test_a_log_normal_factor_is_named_and_its_remedy_passes(log, mean, deviation):
    x = hypercube(200, 2)
    x[:, 0] = np.exp(stats.norm.ppf(x[:, 0], mean, deviation))
    verdict = rw.diagnose(x, log=log)
    (problem,) = verdict.problems
    assert "log-normal" in problem.advice
    declared = problem.remedy.apply(verdict.design)
    assert not rw.diagnose(declared).problems
    assert declared.space.sample(500, rng=0).points[:, 0].min() > 0


@pytest.mark.parametrize("power", [2, 3])
def test_other_skewed_factors_are_not_called_log_normal(power):
    for seed in range(10):
        x = rng(seed).random((60, 2)) ** [power, 1]
        assert "log-normal" not in repr(rw.diagnose(x, max_order=1))


def test_a_blob_is_reported_by_how_little_it_covers():
    x = 0.3 + 0.03 * rng(0).normal(size=(128, 2))
    (problem,) = rw.diagnose(x).problems
    assert f"{np.ptp(x, axis=0).prod():.1%} of the cube" in problem.headline
    assert "middle" not in problem.headline
    (problem,) = rw.diagnose(np.c_[x[:, 0], hypercube(128, 1)]).problems
    assert f"{np.ptp(x[:, 0]):.0%} of the [0, 1] that was assumed" in problem.headline


def test_thin_arms_raise_few_false_alarms():
    space = rw.Space([(0, 1)] * 3, constraints="min(x1, x2) <= 0.001")
    alarms = 0
    for seed in range(40):
        g = rng(seed)
        x = g.random((40, 3))
        x[np.arange(40), g.integers(2, size=40)] *= 0.001
        alarms += rw.diagnose(space.design(x), workers=1).pvalue <= 0.05
    assert alarms <= stats.binom.ppf(0.99, 40, 0.05)


@pytest.mark.parametrize(
    ("end", "options"), [(0.85, UNIT), (0.85, {}), (0.55, UNIT)], ids=str
)
def test_no_finding_borrows_a_pvalue_or_a_stretched_relation(end, options):
    x = hypercube(50, 4) * [end, 1, 1, 0.85]
    x[:, 1] = 3 * x[:, 0] % 1
    findings = rw.diagnose(x, **options).findings
    (lines,) = [f for f in findings if f.columns == (0, 1)]
    assert lines.relation == (3, -1)
    assert "constant 3·x1 − x2:" in lines.headline
    assert all(f.pvalue > 1e-20 for f in findings if 3 in f.columns)


def test_a_failing_verdict_says_how_even_the_design_is_overall():
    verdict = rw.diagnose(qmc.Sobol(10, rng=0).random(64))
    assert not verdict.passed
    assert "Overall, the design is more even than random runs" in text(verdict)
    assert "more even than random runs" in verdict._repr_html_()
    diagonal = np.tile(np.linspace(0.01, 0.99, 64)[:, None], 2)
    assert "less even than random runs" in text(rw.diagnose(diagonal))


def test_lines_in_a_pair_are_reported_before_the_planes_that_hold_them():
    (problem,) = rw.diagnose(rw.designs.halton(100, 8).unit[:, [3, 4, 6, 7]]).problems
    assert len(min(problem.findings, key=lambda f: f.effective_runs).columns) == 3
    assert len(problem.worst.columns) == 2
    assert problem.headline.startswith(problem.worst.headline)


def test_a_fault_of_several_factors_is_described_once():
    (problem,) = rw.diagnose(0.5 * hypercube(100, 3), **UNIT).problems
    assert problem.headline.count("fill") == 1
    assert all(problem.headline.count(name) == 1 for name in problem.names)


def test_runs_that_all_have_results_are_not_to_be_reordered():
    runs = rw.designs.faure(40, 4).to_frame().assign(y=rng(0).random(40))
    assert rw.diagnose(runs.drop(columns="y")).problems[0].remedy.action == "improve"
    assert rw.diagnose(runs, responses=["y"]).problems[0].remedy.action == "extend"
