"""How the runs are drawn: their states, their results, and unusual factors."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import radar_widget as rw

from .screen import TABS, Screen

UNIT = rw.designs.latin_hypercube(60, 3, rng=3).points
FAILED, PENDING = [4, 17, 30], [58, 59]
DONE = np.setdiff1d(np.arange(60), FAILED + PENDING)


def study(response=None):
    table = pd.DataFrame(UNIT, columns=list("abc"))
    table.insert(0, "run_id", [f"R{k:03}" for k in range(60)])
    table["y"] = 2 * UNIT[:, 0] - UNIT[:, 1] if response is None else response
    table["z"] = UNIT[:, 2] ** 2
    table.loc[FAILED + PENDING, ["y", "z"]] = np.nan
    return rw.Design(table, (0, 1), responses=["y", "z"])


def drawn(rows):
    return 2 * UNIT[rows, :2] - 1


def test_done_failed_and_pending_runs_have_their_own_markers(make):
    screen = Screen(make(study(), pair=(0, 1)))
    assert_allclose(screen.points("runs", "runs"), drawn(DONE), atol=1e-6)
    for ring in ("pending", "hole"):
        assert_allclose(screen.points("runs", ring), drawn(PENDING), atol=1e-6)
    crosses = screen.points("runs", "failed").reshape(2, 3, 2, 2)
    assert_allclose(crosses.mean(axis=(0, 2)), drawn(FAILED), atol=1e-6)
    for entry in ("55 done", "2 not yet run", "3 failed"):
        assert entry in screen.text("area-runs")
    assert "run_id = R017: failed" in screen["tips"].value

    screen.open("3D radar")
    (cube,) = screen["scene-runs"].children
    counts = {dots.geo: len(dots.x) for dots in cube.scatters if dots.visible}
    assert counts == {"sphere": 57, "diamond": 3}


def test_new_runs_are_squares_in_the_radar_tab_and_in_fix(make):
    screen = Screen(widget := make(study(), pair=(0, 1)))
    widget.design = rw.extend(widget.design, 7, rng=0, workers=1)
    widget.pair = (0, 1)
    new = 2 * widget.design.points[-7:, :2] - 1
    assert_allclose(screen.points("runs", "new"), new, atol=1e-6)
    assert "7 new" in screen.text("area-runs")
    screen.open("Fix")
    screen.settle()
    assert_allclose(screen.points("changes", "new"), new, atol=1e-6)
    assert len(screen.points("changes", "failed")) == 4 * len(FAILED)


def test_a_response_colours_the_runs_from_low_to_high(make):
    screen = Screen(widget := make(study(), pair=(0, 1)))
    screen["colour-by"].label = "By y"
    shades = [screen.points("runs", f"response-{k}") @ [2, -1] for k in range(5)]
    assert [len(shade) for shade in shades] == [11] * 5
    assert all(shades[k].max() < shades[k + 1].min() for k in range(4))
    assert not len(screen.points("runs", "runs"))

    widget.design = UNIT  # which has no results
    assert "rw-hidden" in screen["colour-by"]._dom_classes
    assert not len(screen.points("runs", "response-4"))
    assert len(screen.points("runs", "runs")) == 60


def test_the_responses_radar_points_along_its_gradient_and_shares_are_a_click_away(
    make,
):
    screen = Screen(make(study(), pair=(0, 1)))
    screen.settle()
    curve = screen.points("radar", "response")
    x, y = curve[np.hypot(*curve.T).argmax()]
    assert y / x == pytest.approx(-1 / 2, abs=0.03)
    screen.side("Shares")
    assert "a80%b20%c0%" in screen.text("shares")
    screen["response"].label = "z"
    screen.settle()
    assert "c100%" in screen.text("shares")


def test_noise_has_no_radar_and_no_shares(make):
    screen = Screen(make(study(np.random.default_rng(0).random(60)), pair=(0, 1)))
    screen.side("Shares")
    screen.settle()
    assert "cannot tell" in screen.text("shares")
    assert "%" not in screen.text("shares")
    assert not screen.marks("radar", "response")


@pytest.mark.parametrize("pair", [(0, 1), (2, 0)])
def test_three_parts_of_a_mixture_lie_in_an_equilateral_triangle(make, pair):
    runs = np.vstack([np.eye(3), np.random.default_rng(0).dirichlet([1] * 3, 30)])
    screen = Screen(
        make(runs, names=list("abc"), mixture=[0, 1, 2], pair=pair, angle=0)
    )
    xy = screen.points("runs", "runs")
    sides = np.hypot(*(xy[:3] - np.roll(xy[:3], 1, axis=0)).T)
    assert_allclose(sides, sides[0], rtol=1e-3)
    assert_allclose(xy, runs @ xy[:3], atol=1e-3)
    assert all(any(name in label for label in screen.labels("runs")) for name in "abc")
    assert "outside the domain" not in screen.text("area-runs")
    # Along the first factor, the needle runs from its corner to the opposite side.
    ends = screen.points("runs", "needle")
    opposite = np.delete(xy[:3], pair[0], axis=0).mean(axis=0)
    assert_allclose(ends, [opposite, xy[pair[0]]], atol=1e-3)


def test_an_empty_corner_is_outlined_in_either_order_of_its_pair(make):
    runs = rw.designs.latin_hypercube(150, 4, rng=0).points
    runs = runs[(runs[:, 1] < 0.5) | (runs[:, 3] > 0.4)]
    screen = Screen(widget := make(runs, bounds=(0, 1)))
    assert widget.diagnosis.problems[0].kind == "corner"
    screen.settle()
    assert widget.pair == (1, 3)
    outline = (screen.points("runs", "outside") + 1) / 2
    assert_allclose([outline.min(0), outline.max(0)], [[0.5, 0], [1, 0.4]], atol=0.06)
    widget.pair = (3, 1)
    outline = (screen.points("runs", "outside") + 1) / 2
    assert_allclose([outline.min(0), outline.max(0)], [[0, 0.5], [0.4, 1]], atol=0.06)
    widget.pair = (0, 1)
    assert not len(screen.points("runs", "outside"))


def test_the_region_where_runs_fail_holds_their_crosses(make):
    table = rw.designs.latin_hypercube(80, 3, rng=0).to_frame()
    table["y"] = table["x1"].where(table["x3"] < 0.8)
    failed = table["y"].isna().to_numpy()
    screen = Screen(
        widget := make(table, bounds=(0, 1), responses=["y"], failed=failed)
    )
    assert "failures" in [problem.kind for problem in widget.diagnosis.problems]
    screen.settle()
    for other in (0, 1):  # one factor's region shows beside any other
        widget.pair = (other, 2)
        outline = (screen.points("runs", "outside") + 1) / 2
        assert_allclose([outline.min(0), outline.max(0)], [[0, 0.8], [1, 1]], atol=0.03)
        assert "runs fail" in screen.text("area-runs")


def test_a_crowded_mixture_shows_its_runs_by_distance_from_the_centre(make):
    runs = np.random.default_rng(0).random((100, 3))
    screen = Screen(widget := make(runs / runs.sum(axis=1)[:, None], mixture=[0, 1, 2]))
    assert not widget.diagnosis.passed
    screen.settle()
    assert screen["side"].label == "Centre"
    counts = [
        int(n) for n in re.findall('"rw-number">([0-9]+)', screen["shells"].value)
    ]
    assert sum(counts) == 100
    assert counts[0] > 3 * counts[-1]
    circle = screen.points("runs", "excess")
    radii = np.hypot(*(circle - (circle.min(0) + circle.max(0)) / 2).T)
    assert np.ptp(radii) < 0.05 * radii.mean()
    widget.design = UNIT
    assert screen["side"].label == "All pairs"


def test_an_undeclared_response_with_blanks_is_shown_though_no_factor(make, tmp_path):
    study().table.to_csv(tmp_path / "study.csv", index=False)
    screen = Screen(widget := make(tmp_path / "study.csv"))
    assert widget.diagnosis.problems[0].kind == "response"
    screen["Show"].click()
    for title in TABS:
        screen.open(title)
        screen.settle()
        assert "y and z" in screen.text("verdict")


SPACE = {
    "cooling": {"levels": ["air", "water"], "weights": [1, 3]},
    "flow": {"min": 1, "max": 10, "when": 'cooling == "water"'},
    "n": {"min": 1, "max": 4, "step": 1},
    "E": {"distribution": "norm(200, 10)"},
    "strength": {"distribution": "norm(350, 20)"},
}


def test_weighted_inactive_stepped_and_correlated_factors(make):
    design = rw.Space(SPACE, correlations=[("E", "strength", 0.7)]).sample(40, rng=0)
    screen = Screen(widget := make(design, pair=("cooling", "n")))
    borders = screen.points("runs", "grid")
    assert_allclose(borders[:2, 0], -0.5)  # air has a quarter of the axis
    assert_allclose(borders[2::2, 1], [-0.5, 0, 0.5])

    widget.pair = ("flow", "n")
    air = (design.to_frame()["cooling"] == "air").sum()
    assert len(screen.points("runs", "gone")) == air
    assert f"{air} inactive" in screen.text("area-runs")
    assert screen["tips"].value.count("flow is inactive") == air

    widget.pair = ("E", "strength")
    assert "Intended correlation: 0.7" in screen.text("area-runs")
    assert not len(screen.points("runs", "barred"))
    for title in TABS:
        screen.open(title)
        screen.settle()
        assert not screen.error
        assert "nan" not in screen.text("tabs").split()
