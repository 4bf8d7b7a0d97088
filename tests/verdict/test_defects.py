"""Designs with a known defect get that finding, once."""

import numpy as np
import pytest

import radar_widget as rw

designs = rw.designs


def major(design, **options):
    findings = rw.diagnose(design, **options).findings
    return {f.columns: f for f in findings if f.severity == "major"}


def degrees_between(a, b):
    cosine = abs(np.dot(a, b)) / np.linalg.norm(a) / np.linalg.norm(b)
    return np.degrees(np.arccos(min(cosine, 1)))


def at(angle):
    return np.cos(np.radians(angle)), np.sin(np.radians(angle))


def hypercube(n=200, d=4):
    return designs.latin_hypercube(n, d, rng=0).unit.copy()


def test_example_1():
    verdict = rw.diagnose(designs.halton(250, 15))
    (finding,) = [f for f in verdict.findings if f.columns == (13, 14)]
    assert finding.severity == "major"
    assert degrees_between(finding.direction, at(132.5)) < 0.5
    assert "x14 and x15" in finding.message
    assert len(verdict.findings) > 100
    assert "Runs line up" in repr(verdict)
    order = [(f.severity, f.effective_runs) for f in verdict.findings]
    assert order == sorted(order)


@pytest.mark.parametrize("offset", [0.5, 0])
def test_example_2(offset):
    found = major(designs.orthogonal_array(offset=offset))
    assert set(found) == {(0,), (1,), (2,), (0, 1, 2)}
    assert found[0, 1, 2].relation == (2, -1, 2)
    assert "4 parallel planes" in found[0, 1, 2].message
    assert "7 levels" in found[1,].message
    assert "discrete=['x2']" in found[1,].message


@pytest.mark.parametrize("seed", range(10))
def test_example_2_jittered(seed):
    found = major(designs.orthogonal_array(jitter=True, rng=seed))
    assert set(found) == {(0, 1, 2)}
    # Any multiple of (1, 3, 1), modulo 7, is a true relation.
    assert not (np.cross(found[0, 1, 2].relation, (1, 3, 1)) % 7).any()


def test_example_3():
    finding = major(designs.halton(100, 8).unit[:, [2, 5]])[0, 1]
    assert degrees_between(finding.direction, at(27.5)) < 1
    assert finding.effective_runs <= 2 / 0.0586 - 2 + 0.1


def test_randu():
    (finding,) = rw.diagnose(designs.randu(400, 3)).findings
    assert (finding.relation, finding.severity) == ((9, -6, 1), "major")
    assert "15 parallel planes" in finding.message
    assert finding.effective_runs == pytest.approx(2 / 0.086 - 2, abs=0.3)


def test_unscrambled_sobol():
    design = designs.sobol(80, 8)
    worst = rw.scan(design, statistic="greenwood").worst
    finding = major(design)[worst.columns]
    assert degrees_between(finding.direction, worst.worst_direction) < 1


def test_a_hypercube_on_the_diagonal():
    u = hypercube()
    u[:, [1, 3]] = np.sort(u[:, [1, 3]], axis=0)
    found = major(u)
    assert set(found) == {(1, 3)}
    assert (found[1, 3].cause, found[1, 3].relation) == ("copied columns", (1, -1))


@pytest.mark.parametrize(
    ("change", "cause", "words"),
    [
        (lambda u: u / 2, "unfilled bounds", "50% of [0, 1]"),
        (lambda u: 1000 ** (u - 1), "log-uniform", "log=['x2']"),
        (lambda u: np.round(u * 3) / 3, "few levels", "4 levels"),
        (lambda u: np.round(u * 40) / 40, "repeated values", "41 are distinct"),
        (lambda u: (u * 30 // 1 + u) / 31 + 0.01, "bunched", "in bunches"),
        (lambda u: 0.7 * u + 0.3 * (u > 0.5), "empty band", "30% of its range"),
        (lambda u: 0.5 + np.arctanh(1.99 * u - 0.995) / 6, "bell-shaped", "'norm("),
    ],
)
def test_a_bad_column_is_reported_once(change, cause, words):
    u = hypercube()
    u[:, 1] = change(u[:, 1])
    (finding,) = rw.diagnose(u, bounds=(0, 1)).findings
    assert (finding.columns, finding.cause, finding.severity) == ((1,), cause, "major")
    assert words in finding.message


def test_the_advice_cures_the_finding():
    u = hypercube()
    u[:, 0], u[:, 1] = 1000 ** u[:, 0], np.floor(u[:, 1] * 4)
    assert set(major(u)) == {(0,), (1,)}
    assert rw.diagnose(rw.Design(u, log=["x1"], discrete=["x2"])).passed


@pytest.mark.parametrize(("copies", "severity"), [(1, "minor"), (60, "major")])
def test_repeated_runs(copies, severity):
    u = hypercube()
    (finding,) = rw.diagnose(np.vstack([u, u[:copies]])).findings
    assert (finding.cause, finding.severity) == ("repeated runs", severity)
    assert "row 200" in finding.message


def test_correlation():
    u = hypercube()
    u[:, 2] = np.argsort(np.argsort(u[:, 2] - u[:, 0])) / 200
    found = major(u)
    assert set(found) == {(0, 2)}
    assert found[0, 2].cause == "correlation"


def test_an_empty_band_is_found_off_the_grid():
    u = np.random.default_rng(0).random((3000, 3))
    u = u[np.abs((u[:, :2] - 0.5) @ at(31.37)) > 0.02]
    (finding,) = rw.diagnose(u).findings
    # It is under 5% of the square, which costs 3,000 runs next to nothing.
    assert (finding.columns, finding.severity) == ((0, 1), "minor")
    assert finding.cause == "empty band"
    assert degrees_between(finding.direction, at(31.37)) < 0.2


def test_a_bad_column_does_not_hide_planes():
    found = major(designs.randu(400, 3).unit * [0.5, 1, 1], bounds=(0, 1))
    assert set(found) == {(0,), (0, 1, 2)}
    assert degrees_between(found[0, 1, 2].direction, (18, -6, 1)) < 0.5


def test_a_bad_pair_does_not_hide_planes_that_hold_it():
    u = np.random.default_rng(0).random((300, 4))
    u[:, 1] = (u[:, 0] + u[:, 1] / 2) % 1
    u[:, 2] = (2 * u[:, 0] + 3 * u[:, 1]) % 1
    found = major(u)
    assert found[0, 1, 2].relation == (2, 3, -1)
    assert (0, 1) in found
    assert not [columns for columns in found if 3 in columns]


def test_a_defect_in_a_ball():
    rng = np.random.default_rng(0)
    x = rng.uniform(-1, 1, (1500, 3))
    x = x[np.linalg.norm(x, axis=1) < 1]
    assert rw.diagnose(rw.Design(x, (-1, 1), domain="ball")).passed
    assert not rw.diagnose(rw.Design(x, (-1, 1))).passed
    x = x[np.abs(x @ [1, 2, 2]) > 0.2]
    finding = major(rw.Design(x, (-1, 1), domain="ball"))[0, 1, 2]
    assert degrees_between(finding.direction, (1, 2, 2)) < 2
