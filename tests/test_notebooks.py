"""Every notebook runs to its end, offline, and leaves nothing behind."""

import os
import re
from pathlib import Path

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from radar_widget.classroom.course import EXERCISES
from radar_widget.classroom.handouts import handout
from radar_widget.verdict.thresholds import CORRELATION, SeverityThresholds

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
FORGET = """
__import__("ipywidgets").Widget.close_all()
%reset -f
__import__("gc").collect()
"""
# In a namespace of its own, so that a claim's names do not reach the next cell.
CHECK = """
assert eval({!r}, dict(globals(), np=__import__("numpy"), _=Out.get(max([0, *Out]))))
"""

# What each tutorial's prose says, as expressions that hold after the named cell.
# `_` is that cell's result.
CLAIMS = {
    "01": {
        "gallery": """(
            _.pair == (13, 14) and abs(_.angle - 132) < 1 and not _.diagnosis.passed
            and rw.scan(_.design).pvalues.min() < 0.001
        )""",
        "sound": "not _.diagnosis.problems and _.radar2d.pvalue > 0.05",
        "fields": "not verdict.passed and problem.names == ('x2', 'x4')",
        "mend": """(
            _.diagnosis.passed and problem.remedy.label == "Improve the design"
            and (np.sort(mended.points, 0) == np.sort(spoiled.points, 0)).all()
        )""",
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
        "sobol": "verdict.pvalue < 0.001 and verdict.passed",
        "size-table": """(
            list(_.loc["severity"]) == ["minor", "major"]
            and _.loc["empty share"].nunique() == 1
            and _.loc["effective runs"].iloc[0] > 2 * _.loc["effective runs"].iloc[1]
        )""",
    },
    "05": {
        "first-verdict": "sorted(p.kind for p in _.problems)"
        " == ['alignment', 'levels', 'scale']",
        "widget": """(
            [p.names for p in widget.diagnosis.problems] == [("pressure", "flow")]
            and widget.pair == (1, 4)
        )""",
        "extend": "(extended.points[:120] == design.points).all()",
        "candidates": """(
            list(ranking.passed) == [True, True, True, False]
            and list(ranking.index[2:]) == ["Extended", "As sent"]
            and ranking.weakest_runs[:2].min() > 1.5 * ranking.weakest_runs["Extended"]
            and ranking.discrepancy_ratio["As sent"] < 0.5
        )""",
        "write": "rw.diagnose(received).passed and 'run' not in received.names",
    },
    "06": {
        "generate": "_.diagnosis.passed"
        " and _.radar2d.worst_value < _.radar2d.pointwise_threshold() / 1.5",
        "lose-runs": """(
            not _.passed and 38 <= len(left) <= 42
            and error(left, simulator) > 2.5 * error(plan, simulator)
        )""",
        "extend-runs": "np.sum(extended.unit[len(left):, :2].sum(axis=1) > 1.2) >= 8",
        # Columns 0 and 3 are the plain alternatives to 1 and 4.
        "repeat": """(
            (s := np.median(smooth, 0))[1] < 0.8 * s[0] and s[4] < 0.65 * s[3]
            and (s := smooth.to_numpy())[:, 0].min() < s[:, 1].max()
            and 0.7 < (r := np.median(rough, 0))[1] / r[0] < 1
            and 0.7 < r[4] / r[3] < 1.05
            and ((r := rough.to_numpy())[:, [0, 3]].min(0) < r[:, [1, 4]].max(0)).all()
        )""",
    },
    "07": {
        "undeclared": "not _.passed and _.problems[0].kind == 'constraint'",
        "widget": "_.diagnosis.passed",
        "corners": """(
            not _.passed and _.problems[0].remedy.options == {"respread": True}
            and np.mean(divided.points.max(axis=1) > 200 / 3) < 0.2
            and abs(np.mean(generated.points.max(axis=1) > 200 / 3) - 1 / 3) < 0.04
        )""",
        "recipe": "np.allclose(plan.points[:, :3].sum(axis=1), 100)"
        " and (plan.points[:, 1] <= plan.points[:, 0]).all()",
    },
}


def label(path):
    return path.relative_to(ROOT).as_posix()


def read(path):
    return nbformat.read(path, as_version=4)


@pytest.fixture(scope="module")
def execute(tmp_path_factory):
    """Run a notebook in an empty folder, and return its cells' outputs as text.

    All share one kernel, emptied after each, since starting one takes seconds.
    """
    folder, home = map(tmp_path_factory.mktemp, ["empty", "ipython"])
    env = os.environ | {"TMPDIR": str(folder), "IPYTHONDIR": str(home)}
    env.pop("MPLBACKEND", None)
    # With no folder to search, "python3" is the running interpreter's own kernel.
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(new_notebook(), manager, timeout=300)
    client.store_widget_state = False

    def run_cells(cells):
        client.nb.cells = cells
        for index, cell in enumerate(cells):
            client.execute_cell(cell, index)
        return [out for cell in cells for out in cell.get("outputs", ())]

    def run(path, claims=()):
        cells, claims = [], dict(claims)
        for cell in read(path).cells:
            cells.append(cell)
            if cell.id in claims:
                cells.append(new_code_cell(CHECK.format(claims.pop(cell.id))))
        assert not claims, "These claims are about cells that are gone."
        try:
            outputs = run_cells(cells)
        finally:
            run_cells([new_code_cell(FORGET)])
        assert not list(folder.iterdir())
        assert not [out.text for out in outputs if "Warning" in out.get("text", "")]
        return [out.get("data", {}).get("text/plain", "") for out in outputs]

    with client.setup_kernel(cwd=folder, env=env, cleanup_kc=True):
        run_cells([new_code_cell(OFFLINE)])
        yield run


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


def test_tutorial_4_gives_the_verdicts_own_bars():
    text = read(ROOT / "04-reading-the-verdict.ipynb").cells[-1].source
    small, large = SeverityThresholds.of(100, 2), SeverityThresholds.of(1000, 2)
    assert f"{small.effective_runs:.0f} | Under {large.effective_runs:.0f} |" in text
    assert f"15% | Over {small.empty_share:.0%} | Over {large.empty_share:.0%}" in text
    assert f"{small.misplaced_share:.0%} | Over {large.misplaced_share:.0%}" in text
    assert f"±{CORRELATION}" in text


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
