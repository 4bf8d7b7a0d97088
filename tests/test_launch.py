import json
import sys
from pathlib import Path

import numpy as np
import pytest

import radar_widget as rw
from radar_widget.cli import launch, main


@pytest.fixture(autouse=True)
def started(tmp_path, monkeypatch):
    """The command lines of the servers, which tests/browser starts for real."""
    monkeypatch.chdir(tmp_path)
    calls = []
    monkeypatch.setattr(launch, "_run", lambda *call: calls.append(call))
    return calls


def test_lab_copies_the_notebooks_but_never_over_an_edited_one(started, capsys):
    assert main(["lab"]) == 0
    first = Path("radar-notebooks/01-quick-start.ipynb")
    exercise = next(Path("radar-notebooks/exercises").glob("*.ipynb"))
    first.write_text("my work")
    exercise.unlink()
    assert main(["lab", "--port", "9000", "--ServerApp.base_url=/x/"]) == 0
    assert first.read_text() == "my work"
    assert json.loads(exercise.read_bytes())["cells"]
    assert "Copied 1 file into radar-notebooks, and kept 1" in capsys.readouterr().out
    module, arguments = started[1]
    assert module == "jupyterlab"
    assert {"--ip=127.0.0.1", "--port=9000", "--ServerApp.base_url=/x/"} <= {*arguments}


def test_the_app_opens_the_file_with_its_options(monkeypatch):
    name = "Bob's 温度 runs.txt"
    np.savetxt(name, 1 + rw.designs.random(20, 2, rng=0).points)
    designs = []

    def run(module, arguments):
        (cell,) = json.loads(Path(arguments[0]).read_bytes())["cells"]
        exec(cell["source"], {})

    monkeypatch.setattr(launch, "_run", run)
    monkeypatch.setattr(
        "radar_widget.widget.RadarWidget",
        lambda file, **options: designs.append(rw.read_design(file, **options)),
    )
    assert main(["app", name, "--log", "1"]) == 0
    assert (len(designs[0]), designs[0].log) == (20, ("x2",))


def test_the_app_needs_a_token_beyond_loopback(started):
    main(["app"])
    main(["app", "--ip", "0.0.0.0"])
    assert started[0][1][1:] == ["--Voila.ip=127.0.0.1"]
    assert started[1][1][-1].startswith("--token=")


@pytest.mark.parametrize("line", ["app absent.csv", "app --log a", "lab --port 99999"])
def test_bad_input_starts_nothing(line, started):
    assert (main(line.split()), started) == (2, [])


@pytest.mark.parametrize(
    ("command", "module"), [("lab", "jupyterlab"), ("app", "voila")]
)
def test_a_missing_server_gives_the_install_command(
    command, module, monkeypatch, capsys
):
    monkeypatch.setitem(sys.modules, module, None)
    assert main([command]) == 2
    assert f"-m pip install {module}" in capsys.readouterr().err
    assert not list(Path().iterdir())
