import io

import pandas as pd
import pytest

import radar_widget as rw

COUNT = [1, 2, 3, 4, 5, 6]
SHUFFLE = [4, 1, 6, 2, 5, 3]
REALS = [0.31, 0.92, 0.13, 0.74, 0.55, 0.26]


def read(table, header=True, **options):
    text = pd.DataFrame(table).to_csv(index=False, header=header)
    return rw.read_design(io.StringIO(text), **options)


@pytest.mark.parametrize(
    ("name", "values", "role"),
    [
        ("Run", COUNT, "row numbers"),
        ("Unnamed: 0", COUNT, "row numbers"),
        ("RunOrder", SHUFFLE, "row numbers"),
        ("sample", [2, 3, 5, 8, 9, 11], "row numbers"),
        ("case_id", [901, 17, 45, 3, 88, 12], "row numbers"),
        ("random_seed", [901, 17, 45, 3, 88, 17], "seeds"),
        ("folder", [f"LH_{i}" for i in COUNT], "run names"),
        ("when", [f"2024-03-0{i}" for i in COUNT], "dates"),
        ("interface", ["NO_ID"] * 6, "same text"),
        ("g", [9.81] * 6, "constant"),
    ],
)
def test_bookkeeping_is_left_out_with_a_note(name, values, role):
    design = read({name: values, "a": REALS})
    assert design.names == ("a",)
    assert repr(name) in design.notes[0]
    assert role in design.notes[0]


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("layers", COUNT),
        ("n", COUNT),
        ("index", [1.31, 1.33, 1.45, 1.5, 1.62, 1.7]),
        ("order", [1, 1, 2, 2, 3, 3]),
        ("run", [200, 200, 250, 250, 300, 300]),
        ("seed", REALS),
        ("seed_rate", SHUFFLE),
        ("pipe_id", [50, 20, 80, 65, 25, 40]),
    ],
)
def test_a_factor_is_kept_whatever_it_resembles(name, values):
    assert read({name: values, "a": REALS}).names == (name, "a")


def test_a_sorted_latin_hypercube_keeps_its_first_column():
    design = read({0: COUNT, 1: SHUFFLE}, header=False)
    assert design.points[:, 0].tolist() == COUNT
    assert "counts up by one" in design.notes[0]


def test_columns_choose_by_name_or_by_position_in_the_file():
    table = {"run": COUNT, "a": REALS, "b": SHUFFLE, "y": [1, None, 2, 3, "x", 4]}
    assert read(table, columns=["b", "a"]).points[0].tolist() == [4, 0.31]
    assert read(table, columns=[0, 1]).names == ("run", "a")
    with pytest.raises(ValueError, match="line 3, column 'y'"):
        read(table)


def test_default_names_do_not_count_row_numbers():
    design = read({0: COUNT, 1: REALS}, header=False, columns=["x1"])
    assert design.points[:, 0].tolist() == REALS


def test_responses_are_suspected():
    dakota = "%eval_id interface w mass\n1 NO_ID 0.5 3.1\n2 NO_ID 0.7 2.2\n"
    assert "responses" in " ".join(rw.read_design(io.StringIO(dakota)).notes)
    assert "responses" in read({"a": REALS, "y": SHUFFLE}).notes[0]
    assert "responses" not in " ".join(read({"x": REALS, "y": SHUFFLE}).notes)


def test_a_factor_of_words_must_be_declared():
    table = {"metal": ["steel", "brass"] * 3, "a": REALS}
    with pytest.raises(ValueError, match=r"line 2, column 'metal'.*discrete"):
        read(table)
    design = read(table, discrete=["metal"])
    assert design.points[:, 0].tolist() == [2, 1] * 3
    assert design.to_frame()["metal"].tolist() == table["metal"]
