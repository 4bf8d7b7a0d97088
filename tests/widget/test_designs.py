"""Choosing, opening, editing and comparing designs, and taking results away."""

import json
from datetime import UTC, datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import radar_widget as rw
from radar_widget.designs.gallery import GALLERY

from .screen import Screen

UNIT = rw.designs.latin_hypercube(40, 3, rng=3).points
FRAME = pd.DataFrame(
    {"dose": 10 ** (2 * UNIT[:, 0]), "T": 200 + 100 * UNIT[:, 1], "yield": UNIT[:, 2]}
)


def upload(screen, name, text):
    file = {"name": name, "type": "", "size": len(text)}
    file |= {"content": memoryview(text.encode()), "last_modified": datetime.now(UTC)}
    screen["Upload"].value = (file,)


def fill(screen, row, **fields):
    used, _, low, high, scale = screen.all("factor")[row + 1].children
    for name, value in fields.items():
        {"used": used, "low": low, "high": high, "scale": scale}[name].value = value


def run_code(screen, **names):
    """Run the code on show, and check that it gives the view on show."""
    screen.open("Report and code")
    *lines, last = screen.text("code").rpartition("rw.RadarWidget")
    exec(f"{lines[0]}again = rw.RadarWidget{last}", names)
    widget, again = screen.widget, names["again"]
    again.close()
    assert_array_equal(again.design.unit, widget.design.unit)
    assert_array_equal(names["radar"].values, widget.radar2d.values)
    assert_array_equal(again.radar2d.values, widget.radar2d.values)
    assert (again.triplet, again.alpha) == (widget.triplet, widget.alpha)
    assert again.angle == pytest.approx(widget.angle, abs=0.01)


@pytest.mark.parametrize("label", GALLERY)
def test_each_example_opens_and_its_code_reproduces_it(make, label):
    screen = Screen(make())
    screen["Design"].label = label
    assert_array_equal(screen.widget.design.points, GALLERY[label].design().points)
    assert GALLERY[label].look_for in screen.text("banner")
    settings = {"runs": 30, "factors": 4, "seed": 5, "scramble": True}
    for name in GALLERY[label].adjustable:
        screen[name.capitalize()].value = settings[name]
    run_code(screen)


@pytest.mark.parametrize(
    ("control", "value", "holds"),
    [("Scramble", True, False), ("Factors", 4, False), ("Seed", 3, True)],
)
def test_an_examples_hint_goes_when_it_may_be_untrue(make, control, value, holds):
    screen = Screen(make())
    screen[control].value = value
    assert ("About this example" in screen.text("banner")) == holds


def test_sliders_seed_and_scramble_make_the_design(make):
    screen = Screen(make())
    for name, value in {"Runs": 64, "Factors": 3, "Seed": 7, "Scramble": True}.items():
        screen[name].value = value
    expected = stats.qmc.Halton(3, rng=7).fast_forward(1).random(64)
    assert_array_equal(screen.widget.design.points, expected)
    assert screen.widget.pair == (0, 1)


@pytest.mark.parametrize("how", ["path", "upload", "frame"])
def test_columns_bounds_and_scales_are_edited_without_code(
    make, tmp_path, monkeypatch, how
):
    monkeypatch.chdir(tmp_path)
    FRAME.to_csv("my runs.csv", index=False)
    screen = Screen(widget := make(FRAME if how == "frame" else None))
    screen["open"].value = True
    if how == "path":
        screen["Path"].value = '"my runs.csv" '
        screen["Open"].click()
    elif how == "upload":
        upload(screen, "my runs.csv", FRAME.to_csv(index=False))
    assert "estimated" in screen.text("banner")

    fill(screen, 0, low="1", high="1e2", scale="log")
    fill(screen, 1, low="250", high="300")
    fill(screen, 2, used=False)
    before = widget.design
    screen["Apply"].click()
    assert "outside its bounds" in screen.error
    assert widget.design is before

    fill(screen, 1, low="200")
    screen["Apply"].click()
    assert_allclose(widget.design.unit, UNIT[:, :2], atol=1e-12)
    assert "estimated" not in screen.text("banner")
    run_code(screen, runs=FRAME)

    fill(screen, 2, used=True)
    screen["Apply"].click()
    assert (widget.design.names, widget.design.log) == (tuple(FRAME), ("dose",))


def test_the_form_pages_through_many_factors_and_keeps_marginals(make):
    law = stats.uniform(0, 2)
    runs = rw.designs.random(20, 11, rng=0).points
    screen = Screen(widget := make(runs, bounds=(0, 1), marginals={"x1": law}))
    screen["open"].value = True
    screen["Next"].click()
    fill(screen, 1, high="2")
    screen["Previous"].click()
    screen["Apply"].click()
    assert widget.design.bounds[8:].tolist() == [[0, 1], [0, 2], [0, 1]]
    assert widget.design.marginals == {"x1": law}


def test_a_bad_file_shows_its_error_and_keeps_the_design(make):
    screen = Screen(widget := make())
    before = widget.design
    screen["open"].value = True
    text = "a,b,c\n" + "".join(
        f"0.{i}1,0.{9 - i}3,0.{i * 7 % 10}5\n" for i in range(10)
    )
    upload(screen, "holes.csv", text.replace("0.41", "<b>x</b>"))
    assert "line 6" in screen.error.lower()
    assert "<b>x" not in screen["error"].value
    assert widget.design is before
    screen["Columns"].value = "b, c"
    upload(screen, "holes.csv", text.replace("0.41", "<b>x</b>"))
    assert widget.design.names == ("b", "c")


def test_the_code_keeps_the_settings_of_a_design_object(make):
    design = rw.Design(FRAME, {"dose": (1, 100), "T": (200, 300)}, log=["dose"])
    run_code(
        Screen(make(design, pair=("T", "dose"), alpha=0.01)), runs=FRAME.to_numpy()
    )


def test_a_mapping_fills_the_selector_and_the_compare_tab(make):
    designs = {"Random": rw.designs.factorial(6, 2), "lhs": rw.Design(UNIT)}
    screen = Screen(widget := make(designs))
    screen["Design"].label = "lhs"
    assert widget.design is designs["lhs"]
    widget.design = designs["Random"]
    assert screen["Design"].label == "Random"
    screen.open("Compare")
    screen.settle()
    table = screen.text("table")
    assert 0 < table.index("lhs40 × 3✓ Passes") < table.index("Random36 × 2✕ Fails")
    drawn = [len(screen.points("overlay", f"rival-{i}")) > 0 for i in range(3)]
    assert drawn == [True, True, False]
    screen["rivals"].value = ()
    screen.settle()
    assert "Choose a design" in screen.text("table")


def test_the_table_explains_a_pass_with_findings_and_holds_the_notes(make):
    sobol = rw.designs.sobol(100, 5, scramble=True, rng=0)
    screen = Screen(make({"sobol": sobol, "guessed": FRAME[["T", "yield"]]}))
    screen.open("Compare")
    screen.settle()
    table = screen.text("table")
    assert "sobol100 × 5✓ Passes (minor findings)" in table
    assert "What was assumedNo bounds were given" in table


def test_saving_never_replaces_a_file(make, tmp_path):
    screen = Screen(make(UNIT))
    screen.open("Report and code")
    screen.settle()
    (tmp_path / "mine.json").write_text("mine")
    for name, words in (
        ("mine.json", "exists"),
        ("a.pdf", ".html"),
        ("no/a.html", "folder"),
    ):
        screen["File"].value = str(tmp_path / name)
        screen["Save report"].click()
        assert words in screen.error
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
    screen["File"].value = str(tmp_path / "new.json")
    screen["Save report"].click()
    assert json.loads((tmp_path / "new.json").read_text())["design"]["runs"] == 40
    assert "new.json" in screen.text("saved")


def test_choosing_a_finding_moves_every_view(make):
    screen = Screen(widget := make(rw.designs.randu(400, 3), pair=(2, 0)))
    screen.settle()
    screen["Show"].click()
    screen.settle()
    assert (widget.statistic, widget.triplet) == ("greenwood", (0, 1, 2))
    assert (widget.pair, screen["tabs"].selected_index) == ((0, 1), 1)
    assert widget.angle == pytest.approx(np.degrees(np.arctan2(6, -9)))
    (cube,) = screen["scene-runs"].children
    assert np.dot(cube.camera.position, [9, -6, 1]) == pytest.approx(0, abs=1e-6)
