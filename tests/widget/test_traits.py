import inspect

import ipywidgets
import numpy as np
import pandas as pd
import pytest
import traitlets
from numpy.testing import assert_array_equal

import radar_widget as rw

from .screen import Screen

TRAITS = [
    "design",
    "statistic",
    "n_angles",
    "n_angles_3d",
    "pair",
    "triplet",
    "angle",
    "alpha",
]
RUNS = np.random.default_rng(0).random((40, 4))


def values(widget):
    return {name: getattr(widget, name) for name in TRAITS}


def test_the_gallery_opens_on_the_papers_first_example(make):
    widget = make()
    assert (widget.pair, widget.angle, widget.statistic) == ((13, 14), 132.5, "ks")
    assert widget.radar2d.worst_value == pytest.approx(0.30187, abs=5e-6)
    assert inspect.signature(rw.RadarWidget).parameters["statistic"].default == "ks"


def test_results_follow_the_traits(make):
    widget = make(RUNS, statistic="cvm", n_angles=50, pair=("x3", 0), alpha=0.2)
    widget.triplet, widget.n_angles_3d = ["x4", "x2", 0], 7
    assert (widget.pair, widget.triplet) == ((2, 0), (3, 1, 0))
    flat = rw.radar2d(RUNS, (2, 0), statistic="cvm", n_angles=50)
    solid = rw.radar3d(RUNS, (3, 1, 0), statistic="cvm", n_angles=7)
    assert_array_equal(widget.radar2d.values, flat.values)
    assert_array_equal(widget.radar3d.values, solid.values)
    assert widget.diagnosis.to_dict() == rw.diagnose(RUNS, alpha=0.2).to_dict()


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("statistic", "chi2", "ks, cvm"),
        ("n_angles", 0, "whole number"),
        ("n_angles", 2.5, "whole number"),
        ("n_angles_3d", 10**6, "n_angles_3d"),
        ("pair", (0, 0), "repeated"),
        ("pair", ("x1", "nope"), "nope"),
        ("pair", (0, 1, 2), "exactly 2"),
        ("triplet", (0, 1, 9), "no column 9"),
        ("triplet", None, "no column None"),
        ("angle", float("nan"), "finite"),
        ("angle", "east", "degrees"),
        ("alpha", 5, "0.05 means 5%"),
        ("design", [[0.1, np.nan], [0.2, 0.3]], "row 0"),
        ("design", RUNS[:, :1], "at least 2 columns"),
        ("design", {"good": RUNS, "bad": [[1, 2]]}, "'bad'"),
        ("design", {}, "at least one"),
        ("design", "absent.csv", "absent.csv"),
    ],
)
def test_a_bad_value_is_refused_and_changes_nothing(make, name, value, words):
    widget = make(RUNS)
    before = values(widget)
    for attempt in (
        lambda: setattr(widget, name, value),
        lambda: rw.RadarWidget(**{"design": RUNS, name: value}),
    ):
        with pytest.raises(ValueError, match=words) as caught:
            attempt()
        assert isinstance(caught.value, traitlets.TraitError)
    assert values(widget) == before


def test_unknown_and_misplaced_keywords_are_refused():
    with pytest.raises(ValueError, match=r"'statistc'.*statistic"):
        rw.RadarWidget(statistc="ks")
    with pytest.raises(ValueError, match="Give a design"):
        rw.RadarWidget(bounds=(0, 1))


@pytest.mark.parametrize("name", ["radar2d", "radar3d", "diagnosis"])
def test_results_are_read_only(make, name):
    with pytest.raises(AttributeError):
        setattr(make(RUNS), name, None)


def test_a_design_may_take_any_form(make, tmp_path):
    frame = pd.DataFrame(1 + RUNS, columns=list("abcd"))
    frame.to_csv(tmp_path / "runs.csv", index=False)
    widget = make(tmp_path / "runs.csv", columns=["d", "b"], bounds=(1, 2), log=["b"])
    assert (widget.design.names, widget.design.log) == (("d", "b"), ("b",))
    for given in (
        frame,
        frame.to_numpy(),
        frame.to_dict("list"),
        rw.Design(frame),
        str(tmp_path / "runs.csv"),
    ):
        widget.design = given
        np.testing.assert_allclose(widget.design.points, 1 + RUNS)
    widget.design = None
    assert widget.design.points.shape == (250, 15)


def test_columns_follow_their_names_into_another_design(make):
    widget = make(RUNS, names=list("abcd"), pair=("d", "b"))
    widget.design = pd.DataFrame(RUNS, columns=list("dcba"))
    assert widget.pair == (0, 2)
    widget.design = RUNS[:, :2]
    assert (widget.pair, widget.triplet, widget.radar3d) == ((0, 1), None, None)
    widget.design = RUNS
    assert widget.triplet == (0, 1, 2)


def test_observers_hear_each_change_once_and_see_matching_results(make):
    widget, heard = make(RUNS, pair=(2, 3), angle=0), []
    widget.observe(
        lambda c: heard.append(
            (c.name, widget.radar2d.columns, widget.diagnosis.alpha)
        ),
        TRAITS,
    )
    widget.pair = ("x3", "x4")
    widget.alpha = 0.1
    widget.design = RUNS[:, :3]
    Screen(widget)["Angle"].value = 60
    assert heard == [
        ("alpha", (2, 3), 0.1),
        ("design", (0, 1), 0.1),
        ("pair", (0, 1), 0.1),
        ("angle", (0, 1), 0.1),
    ]


def test_traits_link_both_ways(make):
    one, other, slider = make(RUNS), make(), ipywidgets.FloatSlider(max=179)
    for name in TRAITS:
        traitlets.link((one, name), (other, name))
    traitlets.link((one, "angle"), (slider, "value"))
    slider.value = 33.3
    other.pair = ("x4", "x2")
    Screen(other)["Statistic"].value = "qm"
    assert (one.angle, one.pair, one.statistic) == (33.3, (3, 1), "qm")
    other.design = RUNS[:, :2]
    assert values(one) == values(other)


def test_angles_wrap_round(make):
    widget = make(RUNS)
    for given, read in ((200, 20), (-45, 135), (180, 0), (-1e-20, 0)):
        widget.angle = given
        assert widget.angle == read


def test_own_design_opens_on_its_worst_finding(make):
    runs = RUNS.copy()
    runs[:, 3] = runs[:, 1]
    widget = make(runs)
    worst = widget.diagnosis.findings[0]
    assert (widget.pair, widget.statistic) == ((1, 3), worst.statistic)
    assert widget.angle == pytest.approx(135, abs=1)

    for chosen in ({"pair": (0, 2)}, {"angle": 10}, {"triplet": (0, 1, 2)}):
        widget = make(runs, **chosen)
        before = values(widget)
        assert not widget.diagnosis.passed
        assert values(widget) == before

    widget = make(runs, statistic="ks")
    assert not widget.diagnosis.passed
    assert (widget.pair, widget.statistic) == ((1, 3), "ks")
