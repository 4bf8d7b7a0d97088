"""The pages of the manual, and running the examples of one: ``python pages.py PAGE``.

A page's fenced blocks run from top to bottom, in one folder and one namespace.

- ``python`` and ``ipython`` blocks are executed.
- Each command of an ``sh`` block must exit with 0, or as its comment says
  (``# exits with 1``).
- A block whose paragraph ends in a file's name and a colon is saved as that file.
- Any other ``text`` block is output, which the block before it must have printed. Its
  white space is ignored, and ``...`` stands for anything.
"""

import contextlib
import io
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
PAGES = [
    ROOT / "README.md",
    ROOT / "CHANGELOG.md",
    *sorted(p for p in ROOT.glob("docs/**/*.md") if "_build" not in p.parts),
]
FENCE = re.compile(r"^( *)```(\S*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"`([\w./-]+\.\w+)`:\s*\Z")


class Block(NamedTuple):
    language: str
    text: str
    line: int
    file: str | None


def blocks(page):
    for found in FENCE.finditer(page):
        name = FILE_NAME.search(page[: found.start()][-200:])
        line = page.count("\n", 0, found.start(3))
        yield Block(found[2], textwrap.dedent(found[3]), line, name and name[1])


def commands(block):
    return block.text.replace("\\\n", " ").strip().splitlines()


def run_python(block, namespace, page):
    code = compile("\n" * block.line + block.text, page, "exec")
    with contextlib.redirect_stdout(io.StringIO()) as output:
        exec(code, namespace)
    return output.getvalue()


def run_ipython(block, namespace, page):
    from IPython.core.interactiveshell import InteractiveShell

    shell = InteractiveShell.instance()
    shell.push(namespace)
    with contextlib.redirect_stderr(io.StringIO()) as errors:
        shell.run_cell(block.text).raise_error()
    assert not errors.getvalue(), f"line {block.line}: {errors.getvalue()}"
    return ""


def run_shell(block, namespace, page):
    output = ""
    for command in commands(block):
        expected = re.search(r"# .*exits with (\d)", command)
        result = subprocess.run(
            ["bash", "-c", command], capture_output=True, encoding="utf-8"
        )
        output += result.stdout + result.stderr
        assert result.returncode == int(expected[1] if expected else 0), (
            f"line {block.line}: {command} exited with {result.returncode}\n{output}"
        )
    return output


def check_output(block, output):
    parts = [re.escape("".join(part.split())) for part in block.text.split("...")]
    assert re.search(".*".join(parts), "".join(output.split())), (
        f"line {block.line}: the output is\n{output}"
    )


RUNNERS = {"python": run_python, "ipython": run_ipython, "sh": run_shell}


def main(page):
    os.environ["PATH"] = (
        f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    )
    namespace, output = {"__name__": "__main__"}, ""
    for block in blocks(Path(page).read_text(encoding="utf-8")):
        if block.file:
            Path(block.file).write_text(block.text, encoding="utf-8")
        elif block.language in RUNNERS:
            output = RUNNERS[block.language](block, namespace, page)
        elif block.language == "text":
            check_output(block, output)


if __name__ == "__main__":
    main(sys.argv[1])
