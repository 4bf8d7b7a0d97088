"""The Python examples of each page of the manual run, top to bottom."""

import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^( *)```python\n(.*?)^\1```", re.MULTILINE | re.DOTALL)


def script_of(page):
    """Return a page's examples, on the lines where they stand in the page."""
    script = ""
    for block in BLOCK.finditer(page):
        line = page.count("\n", 0, block.start(2))
        script += "\n" * (line - script.count("\n")) + textwrap.dedent(block[2])
    return script


def run(page, folder):
    script = folder / "page.py"
    script.write_text(script_of(page), encoding="utf-8")
    (folder / "empty").mkdir()
    return subprocess.run(
        [sys.executable, "-X", "utf8", script],
        cwd=folder / "empty",
        env=os.environ | {"MPLBACKEND": "agg"},
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )


@pytest.mark.parametrize(
    "path",
    [path for path in PAGES if "```python" in path.read_text(encoding="utf-8")],
    ids=lambda path: path.name,
)
def test_examples_run(path, tmp_path):
    page = path.read_text(encoding="utf-8")
    assert len(BLOCK.findall(page)) == page.count("```python")
    result = run(page, tmp_path)
    assert result.returncode == 0, result.stderr


def test_a_broken_example_is_caught_at_its_line(tmp_path):
    page = "Text\n```python\nx = 0\n```\n- Item\n  ```python\n  1 / x\n  ```\n"
    result = run(page, tmp_path)
    assert result.returncode == 1
    assert "line 7" in result.stderr
    assert "ZeroDivisionError" in result.stderr
