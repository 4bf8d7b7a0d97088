import io

import numpy as np
import pandas as pd
import pytest

import radar_widget as rw

FRAME = pd.DataFrame({"speed": [2.0, 3.0, 4.0], "k_wall": [1.0, 10.0, 100.0]})


def with_bounds(text, points=FRAME, **options):
    return rw.Design(points, io.StringIO(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        "speed 1.5 5\nk_wall 1 100\n",
        "# name low high\nk_wall 1 100\nspeed 1.5 5\n",
        "speed,1.5,5,flow\nk_wall,1,100,wall\n",
        "speed 1.5 5 NA unif\nk_wall 1 100 NA unif\nunused 0 1 NA unif\n",
        "Bounds of the study\nFactor;Unit;Max;Min\nSpeed;m/s;5;1,5\nKWall;W;100;1\nEnd",
        '"lower" "upper"\n"speed" 1.5 5\n"k_wall" 1 100\n',
        "name,min,max\n-,[SI],[SI]\nspeed,1.5,5\nk_wall,1,100\n",
        ",speed,k_wall\nmin,1.5,1\nmax,5,100\n",
        "1.5 5\n1 100\n",
    ],
)
def test_layout(text):
    design = with_bounds(text)
    assert design.bounds.tolist() == [[1.5, 5], [1, 100]]
    assert (design.names, design.log) == (("speed", "k_wall"), ())


@pytest.mark.parametrize(
    "text",
    [
        "ParamName,LogFlag,Fiducial,MinVal,MaxVal\nv,0,3,1,5\nkwall,1,10,1,100\n",
        "name min max scale\nspeed 1 5 linear\nk_wall 1 100 log\n",
        "name,min,max,log\nspeed,1,5,\nk_wall,1,100,TRUE\n",
        "speed 1 5 NA unif\nk_wall 1 100 NA logunif\n",
    ],
)
def test_log_scale(text):
    design = with_bounds(text)
    assert design.unit == pytest.approx(np.array([[0.25, 0], [0.5, 0.5], [0.75, 1]]))
    assert "puts k_wall on a log scale" in " ".join(design.notes)
    assert with_bounds(text, discrete=["k_wall"]).log == ()


def test_salib_distributions_take_a_mean_and_a_deviation():
    ln10 = float(np.log(10))
    design = with_bounds(f"speed 3 1 g norm\nk_wall {ln10} {ln10} g lognorm\n")
    one_sigma = [0.158655, 0.5, 0.841345]
    assert pytest.approx(np.array([one_sigma] * 2), abs=1e-6) == design.unit.T
    assert "speed is norm(3, 1)" in design.notes[0]


def test_rows_are_matched_in_order_with_a_note():
    assert "v is taken for speed" in with_bounds("v 1 5\nk_wall 1 100").notes[0]


def test_factors_without_a_row_get_estimated_bounds():
    design = with_bounds("k_wall 1 100")
    assert design.bounds.tolist() == [[1, 5], [1, 100]]
    assert "No bounds were given for speed" in design.notes[0]


def test_unnamed_columns_take_the_names_of_the_bounds(tmp_path):
    runs, bounds = tmp_path / "runs.txt", tmp_path / "bounds.txt"
    np.savetxt(runs, FRAME)
    bounds.write_text("v 1 5\nk 1 100\n")
    assert rw.Design(FRAME.to_numpy(), str(bounds)).names == ("v", "k")
    chosen = rw.read_design(runs, bounds=bounds, columns=["k"])
    assert (chosen.names, chosen.bounds.tolist()) == (("k",), [[1, 100]])


def test_order_is_that_of_the_file_when_columns_are_chosen():
    runs, bounds = io.StringIO(FRAME.to_csv()), io.StringIO("v 1 5\nk 1 100\n")
    design = rw.read_design(runs, bounds=bounds, columns=["k_wall", "speed"])
    assert design.bounds.tolist() == [[1, 100], [1, 5]]


def test_a_workbook(tmp_path):
    table = pd.DataFrame({"min": [1, 1], "max": [5, 100]}, index=FRAME.columns)
    table.to_excel(tmp_path / "bounds.xlsx")
    assert rw.Design(FRAME, tmp_path / "bounds.xlsx").bounds.tolist() == [
        [1, 5],
        [1, 100],
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "speed 1 5 g triang\nk_wall 1 100 g unif",
            "'triang' on line 1 is not supported",
        ),
        ("speed 1 5 0\nk_wall 1 100 1", "could be a group, a log flag"),
        ("speed 1 3 5\nk_wall 1 10 100", "could be a group, a log flag"),
        ("name mean sd\nspeed 3 4\nk_wall 1 100", "which columns hold the minimum"),
        ("speed 5 1\nk_wall 1 100", "Line 1 has the bounds 5 and 1"),
        ("speed 1 five\nk_wall 1 100", "line 1, column 3"),
        ("speed 1 5\nk_wall 1", "line 2, column 3"),
        ("name,min,max,log\nspeed,1,5,maybe", "log flag 'maybe'"),
        ("speed 1 5\nspeed 1 100", "'speed' is repeated"),
        ("k_wall 1 100\nvelocity 1 5", "has velocity, but nothing for speed"),
        ("0 1\n0 1\n0 1", "3 rows with no names"),
        ("", "No bounds"),
    ],
)
def test_refusal(text, message):
    with pytest.raises(ValueError, match=message):
        with_bounds(text)
