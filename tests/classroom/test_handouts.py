import nbformat
import pytest

from radar_widget.classroom.handouts import main, without_solutions

SOLVED = "x = 1\n# BEGIN SOLUTION\nsecret = 2\nanswer = secret\n# END SOLUTION\nanswer"


def write(folder, source):
    folder.mkdir()
    cell = nbformat.v4.new_code_cell(source, execution_count=1)
    cell.outputs = [nbformat.v4.new_output("stream", text="secret")]
    book = nbformat.v4.new_notebook(cells=[cell], metadata={"widgets": {"secret": 2}})
    nbformat.write(book, folder / "a.ipynb")
    return str(folder)


def test_a_handout_keeps_no_trace_of_the_solution(tmp_path):
    main([write(tmp_path / "masters", SOLVED), str(tmp_path / "out")])
    assert "secret" not in (tmp_path / "out/a.ipynb").read_text()
    (cell,) = nbformat.read(tmp_path / "out/a.ipynb", 4).cells
    assert cell.source == "x = 1\nanswer = ...  # your answer here\nanswer"


def test_a_function_keeps_a_body():
    source = "def f():\n    # BEGIN SOLUTION\n    return 1\n    # END SOLUTION"
    assert without_solutions(source) == "def f():\n    return ...  # your code here"


@pytest.mark.parametrize(
    ("source", "target", "words"),
    [
        (SOLVED, "masters", "erase the solutions"),
        ("answer = ...", "out", "swapped"),
        ("# BEGIN SOLUTION\nx = 1", "out", "cell 1: Put each"),
        ("# BEGIN SOLUTION\nprint(1)\n# END SOLUTION", "out", "End each solution"),
    ],
)
def test_a_mistake_is_named_and_nothing_is_written(
    tmp_path, capsys, source, target, words
):
    masters = write(tmp_path / "masters", source)
    before = {path: path.read_bytes() for path in tmp_path.rglob("*.ipynb")}
    with pytest.raises(SystemExit):
        main([masters, str(tmp_path / target)])
    assert words in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.rglob("*.ipynb")} == before
