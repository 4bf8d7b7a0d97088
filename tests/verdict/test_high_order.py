"""Defects that only four factors or more show together."""

import itertools

import numpy as np
import pytest
from scipy.stats import qmc, rankdata

import radar_widget as rw
from radar_widget.core.domains import Ball
from radar_widget.verdict.checks.high_order import CHECK, search_high_order
from radar_widget.verdict.locate.high_order import own_defects

rng = np.random.default_rng


def ranks(values):
    return (rankdata(values) - 0.5) / len(values)


def planes(n, d, columns, relation):
    x = rng(0).random((n, d))
    x[:, columns[-1]] = -(x[:, columns[:-1]] @ relation[:-1]) * relation[-1] % 1
    return x


def strength_three_array(p=7):
    a = np.array(list(itertools.product(range(p), repeat=3)))
    a = np.c_[a, a.sum(axis=1) % p]
    return (a + rng(0).random(a.shape)) / p


def derived(n, d, follower, terms):
    x = rng(0).random((n, d))
    x[:, follower] = ranks(x[:, terms].sum(axis=1))
    return x


def band_in_six(n=200):
    x = rng(0).random((20 * n, 6))
    height = np.abs(x @ [1, -1, 1, -1, 1, -1])
    return x[height > np.quantile(height, 0.2)][:n]


def banded(n, direction, low, high):
    x = rng(0).random((20 * n, len(direction)))
    position = ranks(x @ direction)
    return x[(position < low) | (position > high)][:n]


def cosine(a, b):
    return abs(np.dot(a, b)) / np.linalg.norm(a) / np.linalg.norm(b)


def search(x, findings=(), report=None):
    found = search_high_order(x, CHECK.share, report)
    return own_defects([each for each in found if each.pvalue <= 0.05], findings)


def after_triplets(x):
    x = rng(0).permutation(x)
    return search(x, rw.diagnose(x, max_order=3).findings)


@pytest.mark.parametrize(
    ("n", "d", "columns", "relation"),
    [
        (30, 4, (0, 1, 2, 3), (4, -3, 2, 1)),
        (60, 9, (0, 2, 3, 5, 7, 8), (1, 2, -2, 1, -1, 1)),
        (100, 40, (3, 17, 18, 39), (2, 1, -1, -1)),
        (60, 300, (200, 203, 207, 211), (1, -1, -1, 1)),
    ],
)
def test_planes(n, d, columns, relation):
    (defect,) = search(planes(n, d, list(columns), np.array(relation)))
    assert defect.kind == "alignment"
    assert (defect.columns, defect.mode) == (columns, relation)


def test_planes_at_half_the_spacing_are_named_in_lowest_terms():
    x = planes(100, 5, [0, 1, 2, 3], np.ones(4))
    x[::2, 3] = (x[::2, 3] + 0.5) % 1
    assert [defect.mode for defect in search(x)] == [(2, 2, 2, 2)]
    assert rw.diagnose(x).findings[0].relation == (1, 1, 1, 1)


def test_two_sets_of_planes_are_reported_and_their_sums_are_not():
    x = planes(100, 8, [0, 1, 2, 3], np.ones(4))
    x[:, 7] = (x[:, 0] + 2 * x[:, 4] - x[:, 5]) % 1
    assert [d.columns for d in search(x)] == [(0, 1, 2, 3), (0, 4, 5, 7)]


@pytest.mark.parametrize(
    ("n", "d", "terms"),
    [(200, 6, range(1, 4)), (300, 50, range(10, 50)), (120, 200, range(50, 58))],
)
def test_a_dependence_names_just_its_terms(n, d, terms):
    (defect,) = search(derived(n, d, 0, terms))
    assert (defect.kind, defect.columns) == ("dependence", (0, *terms))
    assert defect.follower == 0
    assert defect.correlation > 0.95


def test_a_dependence_is_reported_beside_the_correlated_pairs_that_it_causes():
    (defect,) = after_triplets(derived(200, 5, 3, [0, 1, 2]))
    assert defect.columns == (0, 1, 2, 3)


@pytest.mark.parametrize(
    ("n", "direction", "low", "high"),
    [
        (200, [0.9, -0.53, 0.71, 0.62, -1, 0.8], 0.15, 0.35),
        (250, [0.9, -0.53, 0.71, 0.62, -1, 0.8, 0.66, -0.75], 0.5, 0.7),
        (200, [0, 0.83, 0, -1, 0.57, 0, 0.7, 0], 0.4, 0.6),
        (200, [1, 0.8, 0.9, 0.7, 0.6], 0.75, 1),
        (1000, [0.9, -0.53, 0.71, 0.62, -1], 0.6, 0.68),
    ],
)
def test_an_empty_band_along_any_direction(n, direction, low, high):
    (defect,) = search(banded(n, direction, low, high))
    assert defect.kind == "gap"
    assert defect.columns == tuple(np.flatnonzero(direction))
    assert cosine(defect.direction, np.take(direction, defect.columns)) > 0.98
    assert defect.strength == pytest.approx(high - low, abs=0.06)


@pytest.mark.parametrize(
    "x",
    [
        rw.designs.halton(100, 8).unit,
        (np.arange(251)[:, None] * [1, 44, 179, 95, 164, 188] % 251 + 0.5) / 251,
        np.tile(ranks(range(50))[:, None], 6),
        banded(200, [1, -1, 0, 0, 0], 0.35, 0.65),
        derived(200, 5, 3, [0, 1]),
        qmc.Sobol(8, seed=0).random(128),
    ],
    ids=["Halton", "lattice", "copies", "a pair's band", "a triplet's sum", "Sobol'"],
)
def test_what_pairs_and_triplets_account_for_is_not_reported_again(x):
    assert search(rng(0).permutation(x))
    assert not after_triplets(x)


def test_a_bad_pair_does_not_hide_planes():
    x = planes(100, 6, [0, 1, 2, 3], np.ones(4))
    x[:, 5] = x[:, 0]
    assert [defect.mode for defect in after_triplets(x)] == [(1, 1, 1, 1)]


def test_false_alarms_keep_to_the_share():
    draw = rng(0).random
    found = (search_high_order(draw((30, 5)), 1) for _ in range(150))
    p = [min((each.pvalue for each in defects), default=1) for defects in found]
    assert 0.02 < np.mean(np.array(p) <= 0.2) < 0.2


def test_the_pvalue_does_not_depend_on_alpha():
    strict, usual = (rw.diagnose(band_in_six(), alpha=a) for a in (1e-30, 0.05))
    assert strict.pvalue == usual.pvalue
    assert (len(strict.findings), len(usual.findings)) == (0, 1)


def test_max_order_is_kept_to():
    x = planes(100, 6, [0, 1, 2, 3, 4], np.ones(5))
    assert not rw.diagnose(x).passed
    verdict = rw.diagnose(x, max_order=3)
    assert verdict.passed
    assert "Larger sets were not searched (max_order=3)." in verdict.notes


def test_only_unconstrained_columns_are_searched():
    x = planes(100, 7, [2, 3, 5, 6], np.ones(4))
    x[:, :2] = np.sort(x[:, :2])
    verdict = rw.diagnose(x, bounds=(0, 1), constraints="x1 < x2")
    assert [f.columns for f in verdict.findings] == [(2, 3, 5, 6)]
    assert any("2 constrained factors" in note for note in verdict.notes)
    verdict = rw.diagnose(Ball(5).sample(100, 5, rng(0)), bounds=(0, 1), domain="ball")
    assert any("not a box" in note for note in verdict.notes)


def test_the_notes_say_what_was_cut(monkeypatch):
    assert not rw.diagnose(rng(0).random((100, 6)), bounds=(0, 1)).notes
    monkeypatch.setattr("radar_widget.verdict.checks.CHECKS", [CHECK])
    (note,) = rw.diagnose(rng(0).random((2001, 40)), bounds=(0, 1)).notes
    assert all(cut in note for cut in ["2,000 runs", "neighbouring", "16 most suspect"])


def test_progress_is_reported_in_order():
    seen = []
    search(band_in_six(), report=lambda done, total: seen.append(done / total))
    assert len(seen) > 20
    assert seen == sorted(seen)


@pytest.mark.parametrize(
    ("x", "kind", "columns", "relation"),
    [
        (planes(100, 8, [0, 2, 4, 6], np.ones(4)), "alignment", (0, 2, 4, 6), (1,) * 4),
        (
            planes(200, 10, [0, 1, 4, 6, 9], np.array([2, -1, 1, 3, 1])),
            "alignment",
            (0, 1, 4, 6, 9),
            (2, -1, 1, 3, 1),
        ),
        (strength_three_array(), "alignment", (0, 1, 2, 3), (1, 1, 1, -1)),
        (derived(100, 12, 10, range(10)), "dependence", tuple(range(11)), None),
        (band_in_six(), "gap", tuple(range(6)), None),
    ],
    ids=[
        "planes in four",
        "planes in five",
        "strength three",
        "derived",
        "band in six",
    ],
)
def test_the_verdict_fails_for_one_problem(x, kind, columns, relation):
    verdict = rw.diagnose(x)
    (problem,) = verdict.problems
    finding = problem.findings[0]
    assert not verdict.passed
    assert (problem.kind, problem.columns) == (kind, columns)
    assert (finding.kind, finding.columns, finding.relation) == (
        kind,
        columns,
        relation,
    )


def test_the_verdict_is_the_same_for_any_row_order_and_workers():
    x = band_in_six()
    first = rw.diagnose(x, workers=1).findings[0]
    second = rw.diagnose(rng(1).permutation(x), workers=2).findings[0]
    assert cosine(first.direction, [1, -1, 1, -1, 1, -1]) > 0.99
    assert first.pvalue == second.pvalue
    assert first.direction.tolist() == second.direction.tolist()
