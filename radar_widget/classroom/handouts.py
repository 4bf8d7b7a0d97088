"""Make the students' notebooks from the solutions.

python -m radar_widget.classroom.handouts notebooks/solutions notebooks/exercises
"""

import argparse
import ast
import json
import re
import textwrap
from collections.abc import Sequence
from pathlib import Path

_BEGIN, _END = "# BEGIN SOLUTION", "# END SOLUTION"
_BLOCK = re.compile(rf"^( *){_BEGIN}\n(.*?)^ *{_END}$", re.MULTILINE | re.DOTALL)


def without_solutions(source: str) -> str:
    """Replace each marked solution by a placeholder that still runs."""
    result = _BLOCK.sub(_placeholder, source)
    if _BEGIN in result or _END in result:
        raise ValueError(f"Put each {_BEGIN!r} and its {_END!r} on lines of their own.")
    return result


def handout(solution: Path) -> str:
    """Return the text of the students' copy of a notebook."""
    book = json.loads(solution.read_text(encoding="utf-8"))
    book["metadata"].pop("widgets", None)
    for number, cell in enumerate(book["cells"], 1):
        if cell["cell_type"] == "code":
            try:
                source = without_solutions("".join(cell["source"]))
            except (SyntaxError, ValueError) as error:
                raise ValueError(f"{solution}, cell {number}: {error}") from error
            lines = source.splitlines(keepends=True)
            cell.update(source=lines, outputs=[], execution_count=None)
    return json.dumps(book, indent=1, sort_keys=True, ensure_ascii=False) + "\n"


def main(arguments: Sequence[str] | None = None) -> None:
    """Write a students' copy of every notebook in a folder."""
    parser = argparse.ArgumentParser(
        prog="python -m radar_widget.classroom.handouts",
        description="Make the students' notebooks from the solutions.",
    )
    parser.add_argument("solutions", type=Path, help="the folder of solved notebooks")
    parser.add_argument("exercises", type=Path, help="where to write, replacing files")
    options = parser.parse_args(arguments)
    solutions = sorted(options.solutions.glob("*.ipynb"))
    if not solutions:
        parser.error(f"There is no notebook in {options.solutions}.")
    if options.exercises.resolve() == options.solutions.resolve():
        parser.error("That would erase the solutions. Give two different folders.")
    try:
        texts = {solution.name: handout(solution) for solution in solutions}
    except ValueError as error:
        parser.error(str(error))
    for solution in solutions:
        if _BEGIN not in solution.read_text(encoding="utf-8"):
            parser.error(f"{solution} has no {_BEGIN!r}. Are the folders swapped?")
    options.exercises.mkdir(parents=True, exist_ok=True)
    for name, text in texts.items():
        (options.exercises / name).write_text(text, encoding="utf-8", newline="\n")
        print(options.exercises / name)


def _placeholder(block: re.Match[str]) -> str:
    indent, code = block.groups()
    match ast.parse(textwrap.dedent(code)).body:
        case [*_, ast.Return()]:
            return f"{indent}return ...  # your code here"
        case [*_, ast.Assign(targets=[ast.Name(id=name)])]:
            return f"{indent}{name} = ...  # your answer here"
    raise ValueError("End each solution with `return ...` or `name = ...`.")


if __name__ == "__main__":
    main()
