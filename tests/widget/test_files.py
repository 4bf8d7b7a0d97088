"""The form for a design's file, its bounds, its factors and its constraints."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import radar_widget as rw

from .screen import Screen

UNIT = rw.designs.latin_hypercube(40, 3, rng=3).points
FRAME = pd.DataFrame(
    {"dose": 10 ** (2 * UNIT[:, 0]), "T": 200 + 100 * UNIT[:, 1], "yield": UNIT[:, 2]}
)
BOUNDS = "name,min,max,scale\ndose,1,100,log\nT,200,300,linear\nyield,0,1,linear\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    FRAME.to_csv("my runs.csv", index=False)
    (tmp_path / "bounds.csv").write_text(BOUNDS)
    return tmp_path


def fill(screen, row, **fields):
    used, _, low, high, scale = screen.all("factor")[row + 1].children
    for name, value in fields.items():
        {"used": used, "low": low, "high": high, "scale": scale}[name].value = value


def opened(make, how):
    screen = Screen(make(FRAME if how == "frame" else None))
    screen.unfold("open")
    if how == "path":
        screen["design-path"].value = '"my runs.csv" '
        screen["Apply"].click()
    elif how == "upload":
        screen.upload("design", "my runs.csv", FRAME.to_csv(index=False))
    return screen


@pytest.mark.parametrize("how", ["path", "upload", "frame"])
def test_columns_bounds_and_scales_are_edited_without_code(make, how):
    screen = opened(make, how)
    widget = screen.widget
    assert "estimated" in screen.text("aside")

    screen.unfold("factors")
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
    assert "estimated" not in screen.text("aside")
    screen.run_code(runs=FRAME)

    screen.unfold("factors")
    fill(screen, 2, used=True)
    screen["Apply"].click()
    assert (widget.design.names, widget.design.log) == (tuple(FRAME), ("dose",))


@pytest.mark.parametrize(
    ("how", "page", "act"),
    [
        ("path", "open", "apply"),
        ("path", "factors", "enter"),
        ("upload", "open", "upload"),
        ("frame", "factors", "upload"),
    ],
)
def test_a_bounds_file_joins_an_open_design_unread(make, folder, how, page, act):
    screen = opened(make, how)
    (folder / "my runs.csv").rename("moved.csv")
    screen.unfold(page)
    if act == "upload":
        screen.upload("bounds", "bounds.csv", BOUNDS)
    else:
        screen["bounds-path"].value = "bounds.csv"
        if act == "apply":
            screen["Apply"].click()
        else:
            screen["bounds-path"]._handle_custom_msg({"event": "submit"}, [])
    assert_allclose(screen.widget.design.unit, UNIT, atol=1e-12)
    (folder / "moved.csv").rename("my runs.csv")
    screen.run_code(runs=FRAME)


def test_bounds_may_come_before_their_design(make):
    screen = Screen(make())
    screen.unfold("open")
    screen.upload("bounds", "bounds.csv", BOUNDS)
    assert "Upload the design too" in screen.error
    screen.upload("design", "my runs.csv", FRAME.to_csv(index=False))
    assert_allclose(screen.widget.design.unit, UNIT, atol=1e-12)


def test_the_next_file_does_not_inherit_the_last_ones_options(make):
    screen = Screen(widget := make("my runs.csv", bounds="bounds.csv", columns=[0, 1]))
    screen.unfold("open")
    screen.upload("design", "other.csv", pd.DataFrame(UNIT).add_prefix("a").to_csv())
    assert widget.design.names == ("a0", "a1", "a2")


def test_a_file_is_read_as_the_form_says(make):
    screen = Screen(widget := make())
    screen.unfold("open")
    for name, value in {"Separator": "/", "Header": "no"}.items():
        screen[name].value = value
    screen["A column for each run"].value = True
    rows = ("/".join(map(repr, factor)) for factor in UNIT.T.tolist())
    screen.upload("design", "wide.txt", "\n".join(rows))
    assert widget.design.points.tolist() == UNIT.tolist()


@pytest.mark.parametrize(
    ("field", "value", "names"),
    [("Separator", ",", ("dose", "T")), ("Columns", "yield, dose", ("yield", "dose"))],
)
def test_typed_bounds_outlast_another_reading(make, field, value, names):
    screen = opened(make, "path")
    screen.unfold("factors")
    fill(screen, 0, low="1", high="100", scale="log")
    fill(screen, 2, used=False)
    screen["Apply"].click()
    screen.unfold("open")
    screen[field].value = value
    screen["Apply"].click()
    design = screen.widget.design
    assert design.names == names
    assert_allclose(design.unit[:, names.index("dose")], UNIT[:, 0], atol=1e-12)
    screen.run_code()


def test_an_error_names_the_field_that_settles_it(make):
    screen = Screen(widget := make())
    screen.unfold("open")
    text = FRAME.assign(metal=["tin", "zinc"] * 20).to_csv(index=False)
    screen.upload("design", "metals.csv", text)
    assert "“metal” for “Levels” under Open…" in screen.error
    screen["Levels"].value = "metal"
    screen["Apply"].click()
    assert set(widget.design.to_frame()["metal"]) == {"tin", "zinc"}


def test_a_doubt_about_the_file_comes_before_the_verdict(make):
    screen = Screen(make(FRAME.assign(seed=np.arange(40) * 7919 % 1000)))
    assert "seed" in screen.text("doubt")
    assert screen["banner"].children[0] is screen["doubt"]


def test_the_readers_notes_outlast_the_form(make):
    FRAME.to_csv("numbered.csv", index_label="run")
    screen = Screen(make("numbered.csv"))
    (note,) = (note for note in screen.widget.design.notes if "'run'" in note)
    screen.unfold("factors")
    screen.upload("bounds", "bounds.csv", BOUNDS)
    assert note in screen.text("aside")


def test_constraints_and_a_mixture_are_declared_in_the_form(make):
    parts = np.random.default_rng(0).dirichlet([1, 1, 1], 80)
    runs = pd.DataFrame(parts[parts[:, 0] < parts[:, 1]], columns=list("abc"))
    screen = Screen(widget := make(runs))
    screen.unfold("factors")
    screen["Mixture"].value, screen["Constraints"].value = "a, b, c", "a > b"
    screen["Apply"].click()
    assert "a > b" in screen.error
    screen["Constraints"].value = "a < b; c < 2"
    screen["Apply"].click()
    assert widget.design.mixture == ("a", "b", "c")
    assert widget.design.constraints == ("a < b", "c < 2")
    assert widget.diagnosis.passed
    screen.run_code(runs=runs)


def test_the_form_pages_through_many_factors_and_keeps_marginals(make):
    distribution = stats.uniform(0, 2)
    runs = rw.designs.random(20, 9, rng=0).points
    screen = Screen(widget := make(runs, bounds=(0, 1), marginals={"x1": distribution}))
    screen.unfold("factors")
    screen["Next"].click()
    fill(screen, 1, high="2")
    screen["Previous"].click()
    screen["Apply"].click()
    assert widget.design.bounds[6:].tolist() == [[0, 1], [0, 2], [0, 1]]
    assert widget.design.marginals == {"x1": distribution}


def test_a_bad_file_shows_its_error_and_keeps_the_design(make):
    screen = Screen(widget := make())
    before = widget.design
    screen.unfold("open")
    rows = "".join(f"0.{i}1,0.{9 - i}3,0.{i * 7 % 10}5\n" for i in range(10))
    text = f"a,b,c\n{rows}".replace("0.41", "<b>x</b>")
    screen.upload("design", "holes.csv", text)
    assert "line 6" in screen.error.lower()
    assert "<b>x" not in screen["error"].value
    assert widget.design is before
    screen["Columns"].value = "b, c"
    screen["Apply"].click()
    assert widget.design.names == ("b", "c")


def test_the_code_keeps_the_settings_of_a_design_object(make):
    design = rw.Design(FRAME, {"dose": (1, 100), "T": (200, 300)}, log=["dose"])
    Screen(make(design, pair=("T", "dose"), alpha=0.01)).run_code(runs=FRAME.to_numpy())


def test_a_space_serves_as_bounds(make):
    screen = Screen(make(FRAME, bounds=rw.Space("bounds.csv")))
    assert_allclose(screen.widget.design.unit, UNIT, atol=1e-12)
    screen.run_code(runs=FRAME)
