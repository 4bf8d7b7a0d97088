"""Every notebook runs to its end, offline, and leaves nothing behind."""

import os
import re
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

from radar_widget.classroom.course import EXERCISES
from radar_widget.classroom.handouts import handout

ROOT = Path(__file__).parents[1] / "notebooks"
TUTORIALS = sorted(ROOT.glob("[0-9]*.ipynb"))
SOLUTIONS = sorted(ROOT.glob("solutions/*.ipynb"))
HANDOUTS = sorted(ROOT.glob("exercises/*.ipynb"))

OFFLINE = """
def _refuse_network(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise RuntimeError(f"The notebook used the network: {arguments}")

__import__("sys").addaudithook(_refuse_network)
"""

# What each tutorial's prose says, as expressions that hold after the named cell.
CLAIMS = {
    "01": {
        "gallery": """(
            widget.pair == (13, 14)
            and not widget.diagnosis.passed
            and rw.diagnose(rw.designs.halton(250, 15, scramble=True, rng=0)).passed
        )""",
        "sound": "not rw.diagnose(design).findings",
        "spoil": "not verdict.passed and verdict.findings[0].names == ('x2', 'x4')",
    },
    "02": {
        "widget": "[rw.diagnose(d).passed for d in designs.values()] == [False, True]",
        "model": "simulator(designs['Orthogonal array'].points).max() < 0.6",
        "cross-validation": "0.5 < misses.mean() / true_misses.mean() < 2",
        "repeat": """(
            (e := errors.iloc[:, 1:].to_numpy())[::2, 0].min() > 2 * e[1::2, 0].max()
            and np.mean(e[::2, 1] < e[1::2, 1]) > 0.7
        )""",
    },
    "03": {
        "example-1-widget": "round(widget.radar2d.worst_value, 3) == 0.302",
        "example-2-maps": """(
            rw.radar3d(centred).pvalue > 0.2
            and rw.diagnose(centred).findings[0].relation == (2, -1, 2)
        )""",
        "table-simulated": "np.allclose(table.iloc[1], table.iloc[2], rtol=0.04)",
        "hypercubes": "rejected > 95",
        "covariance": "abs(simulated - exact) < 0.015",
        "limit-simulated": "np.allclose(table, table.iloc[0], rtol=0.05)",
    },
    "04": {
        "random": "0.25 < np.mean(worst > inner) < 0.42",
        "unlucky": "scan.worst.pvalue < 0.05 and not rw.diagnose(design).findings",
        "six": """(
            (pvalues < 0.01).to_numpy().T.tolist()
            == [[False] * 4 + [True] * 2, [True] * 4 + [False] * 2]
        )""",
        "size-table": "[v.findings[0].severity for v in verdicts.values()]"
        " == ['minor', 'major']",
    },
    "05": {
        "widget": "[f.names for f in widget.diagnosis.findings]"
        " == [('pressure', 'flow')]",
        "candidates": """ranking.passed.to_dict() == {
            "Sobol'": True, "Repaired": True, "As sent": False
        } and ranking.index[0] == "Sobol'" """,
    },
}


def label(path):
    return path.relative_to(ROOT).as_posix()


def read(path):
    return nbformat.read(path, as_version=4)


@pytest.fixture
def execute(tmp_path):
    """Run a notebook in an empty folder, and return its cells' outputs as text."""

    def run(path, claims=()):
        book, claims = read(path), dict(claims)
        cells = [nbformat.v4.new_code_cell(OFFLINE)]
        for cell in book.cells:
            cells.append(cell)
            if cell.id in claims:
                cells.append(nbformat.v4.new_code_cell(f"assert {claims.pop(cell.id)}"))
        assert not claims, "These claims are about cells that are gone."
        book.cells = cells
        folder = tmp_path / "empty"
        folder.mkdir()
        env = os.environ | {"TMPDIR": str(folder), "IPYTHONDIR": str(tmp_path)}
        env.pop("MPLBACKEND", None)
        # With no folder to search, "python3" is the running interpreter's own kernel.
        specs = KernelSpecManager(kernel_dirs=[])
        manager = AsyncKernelManager(kernel_spec_manager=specs)
        client = NotebookClient(book, manager, timeout=300, store_widget_state=False)
        client.execute(cwd=folder, env=env, cleanup_kc=True)
        assert not list(folder.iterdir())
        outputs = [out for cell in book.cells for out in cell.get("outputs", ())]
        assert not [out.text for out in outputs if "Warning" in out.get("text", "")]
        return [out.get("data", {}).get("text/plain", "") for out in outputs]

    return run


def checked_in(path):
    code = "\n".join(cell.source for cell in read(path).cells)
    return re.findall(r'^course\.check\("(.+?)"', code, re.MULTILINE)


@pytest.mark.parametrize("path", TUTORIALS, ids=label)
def test_tutorial_runs_and_shows_what_its_prose_says(path, execute):
    texts = execute(path, CLAIMS[path.name[:2]])
    assert any(text.startswith("The design ") for text in texts)


@pytest.mark.parametrize("path", SOLUTIONS, ids=label)
def test_every_solution_passes_its_check(path, execute):
    marks = [text[0] for text in execute(path) if text.startswith(("✓", "✕", "○"))]
    assert marks == ["✓"] * len(checked_in(path))


@pytest.mark.parametrize("path", HANDOUTS, ids=label)
def test_untouched_handout_runs_to_its_end_and_earns_nothing(path, execute):
    marks = [text[0] for text in execute(path) if text.startswith(("✓", "✕", "○"))]
    assert marks == ["○"] * len(checked_in(path))


def test_the_course_is_whole():
    assert [path.name[:2] for path in TUTORIALS] == list(CLAIMS)
    assert [name for path in SOLUTIONS for name in checked_in(path)] == list(EXERCISES)


def test_handouts_are_in_step_with_the_solutions():
    assert {path.name: path.read_text(encoding="utf-8") for path in HANDOUTS} == {
        path.name: handout(path) for path in SOLUTIONS
    }, "Make them again, as docs/teaching.md says."


@pytest.mark.parametrize("path", TUTORIALS + SOLUTIONS + HANDOUTS, ids=label)
def test_notebook_is_stored_clean_and_its_links_lead_somewhere(path):
    book = read(path)
    nbformat.validate(book)
    assert "widgets" not in book.metadata
    assert book.metadata.kernelspec.name == "python3"
    for cell in book.cells:
        assert not cell.get("outputs")
        assert cell.get("execution_count") is None
        if cell.cell_type == "markdown":
            for target in re.findall(r"\]\((.+?)\)", cell.source):
                assert (path.parent / target).is_file()
