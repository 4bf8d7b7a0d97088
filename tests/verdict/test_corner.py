"""An empty corner is found, named in the user's units, and told once."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.stats import qmc

import radar_widget as rw
from radar_widget.verdict import checks
from radar_widget.verdict.checks import corner

rng = np.random.default_rng


def hypercube(n, d, seed=0):
    return qmc.LatinHypercube(d, rng=seed).random(n)


def without_corner(n, d, side, seed=0):
    x = hypercube(n, d, seed)
    return x[~(x[:, :2] > 1 - side).all(axis=1)]


def reported(design, **options):
    verdict = rw.diagnose(design, workers=1, max_order=2, **options)
    return [(p.kind, p.severity, p.names) for p in verdict.problems]


@pytest.fixture
def alone(monkeypatch):
    monkeypatch.setattr(checks, "CHECKS", [corner.CHECK])


def test_a_corner_of_a_sixth_fails():
    designs = (without_corner(100, 5, 0.4, seed) for seed in range(20))
    verdicts = [rw.diagnose(x, bounds=(0, 1), workers=1) for x in designs]
    firsts = [(p.kind, p.severity, p.names) for v in verdicts for p in v.problems[:1]]
    assert firsts.count(("corner", "major", ("x1", "x2"))) >= 18


@pytest.mark.parametrize(("share", "severity"), [(0.08, "minor"), (0.12, "major")])
def test_a_tenth_of_the_domain_parts_minor_from_major(share, severity, alone):
    x = without_corner(1000, 2, share**0.5)
    assert reported(x, bounds=(0, 1)) == [("corner", severity, ("x1", "x2"))]


def test_it_accounts_for_what_the_radars_see_and_each_remedy_works():
    u = without_corner(400, 3, 0.5)
    frame = pd.DataFrame({"t": 200 - 180 * u[:, 0], "k": 100 ** u[:, 1], "c": u[:, 2]})
    bounds = {"t": (20, 200), "k": (1, 100), "c": (0, 1)}
    verdict = rw.diagnose(frame, bounds=bounds, log=["k"], workers=1)
    (problem,) = verdict.problems
    assert len(problem.findings) > 1
    assert "25% of their domain: there is no run where t < 110 and k > 10," in (
        problem.headline
    )
    assert pickle.loads(pickle.dumps(problem)).headline == problem.headline
    declare = [s for s in problem._advice if getattr(s, "action", "") == "declare"]
    assert reported(declare[0].apply(verdict.design)) == []


def test_a_missing_combination_of_levels_is_named():
    x = without_corner(120, 3, 0.5)
    frame = pd.DataFrame({"metal": np.where(x[:, 0] > 0.5, "steel", "brass")})
    frame = frame.assign(n=1 + np.floor(4 * x[:, 1]), c=x[:, 2])
    levels = {"metal": ["brass", "steel"], "n": [1, 2, 3, 4]}
    problems = rw.diagnose(frame, discrete=levels, workers=1).problems
    (problem,) = (p for p in problems if p.kind == "corner")
    assert "25% of their domain: there is no run where metal is steel and n > 2" in (
        problem.headline
    )


def test_a_corner_is_found_in_a_constrained_domain():
    x = rng(0).random((600, 3))
    x = x[(x[:, 0] + x[:, 1] < 1.5) & ~(x[:, :2] < 0.36).all(axis=1)][:150]
    assert reported(x, bounds=(0, 1), constraints="x1 + x2 < 1.5") == [
        ("corner", "major", ("x1", "x2"))
    ]


def test_a_corner_is_found_among_very_many_pairs(alone):
    x = without_corner(300, 300, 0.35)[:, ::-1]
    assert reported(x, bounds=(0, 1)) == [("corner", "major", ("x299", "x300"))]


def correlated():
    z = rng(0).normal(size=(200, 2))
    return stats.norm.cdf(z @ [[1, 0.9], [0, 0.44]])


def triangle():
    x = hypercube(300, 2)
    return x[x.sum(axis=1) < 1.2]


@pytest.mark.parametrize(
    "x",
    [correlated(), triangle(), hypercube(100, 2) * [0.8, 1], hypercube(200, 2) ** 4],
    ids=["correlation", "constraint", "short range", "skewed factors"],
)
def test_other_defects_that_empty_a_corner_are_not_called_one(x):
    found = reported(x, bounds=(0, 1))
    assert found
    assert "corner" not in [kind for kind, *_ in found]


def test_the_tail_bound_is_close_to_simulation():
    n, share, x = 50, 0.14, rng(0).random((2, 20_000, 50))
    # By brute force: each run in turn closes the rectangle's width.
    nearer = x[0][:, None, :] < x[0][:, :, None]
    heights = np.where(nearer, x[1][:, None, :].astype(np.float32), 1).min(axis=2)
    largest = np.maximum((x[0] * heights).max(axis=1), x[1].min(axis=1))
    assert np.mean(largest >= share) == pytest.approx(
        corner._tail(share, n, True), 0.25
    )


SPACES = {
    "box": rw.Space([(0, 1)] * 4),
    "levels": rw.Space({"a": (0, 1)}, discrete={"b": [1, 2], "c": list("xyz")}),
    "constraint": rw.Space([(0, 1)] * 3, constraints="x1 < x2"),
    "copula": rw.Space([(0, 1)] * 3, correlations=[("x1", "x2", 0.7)]),
}


@pytest.mark.parametrize("name", SPACES)
def test_random_runs_raise_no_more_than_its_share_of_alarms(name, alone):
    # At alpha = 0.5 its share is 5%: 10 of 200, with a standard deviation of 3.
    designs = (SPACES[name].sample(40, rng=seed) for seed in range(200))
    assert sum(rw.diagnose(d, workers=1).pvalue <= 0.5 for d in designs) <= 17
