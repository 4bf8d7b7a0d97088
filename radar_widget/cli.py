"""The ``radar-widget`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from . import __version__, launch
from .core.limits import MAX_FILE_BYTES, check_probability
from .core.workers import check_workers
from .designs.printing import paragraph
from .options import Parser, add_design_options, design_options, open_design

_PASSED, _FAILED, _BAD_INPUT, _BROKEN, _INTERRUPTED = 0, 1, 2, 3, 130


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack a name's letters
            stream.reconfigure(errors="backslashreplace")
    try:
        return _run(argv)
    except KeyboardInterrupt:
        return _stop("Interrupted.", _INTERRUPTED)
    except (ValueError, OSError) as error:
        return _stop(str(error), _BAD_INPUT)
    except MemoryError:
        return _stop("Out of memory. Check fewer runs or columns.", _BAD_INPUT)
    except Exception as error:
        # Python would exit with 1, which a script would take for a verdict.
        return _stop(f"Internal error, please report it: {error!r}", _BROKEN)


def _run(argv: Sequence[str] | None) -> int:
    parser = _parser()
    arguments, extra = parser.parse_known_args(argv)
    if arguments.command is None and not extra:
        parser.error("choose a command: check, lab or app")
    if extra and arguments.command in (None, "check"):
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    if arguments.command == "check":
        return _check(arguments)
    server = launch.Server(arguments.ip, arguments.port, arguments.browser, extra)
    if arguments.command == "lab":
        launch.lab(server)
    else:
        launch.app(arguments.file, design_options(arguments), server)
    return 0


def _check(arguments: argparse.Namespace) -> int:
    from .analysis.verdict import diagnose
    from .report.saving import check_report_path, save_report, to_json

    # Refuse what can be refused before the long work.
    alpha = check_probability("--alpha", arguments.alpha)
    workers = check_workers(arguments.workers)
    if arguments.report is not None:
        check_report_path(arguments.report)
    source = arguments.file
    if source == "-":
        source = io.BytesIO(sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
    design = open_design(source, design_options(arguments))
    verdict = diagnose(
        design, alpha=alpha, max_order=arguments.max_order, workers=workers
    )
    if arguments.json:
        _show(to_json(verdict))
    else:
        text = repr(verdict).replace("in .findings.", "which --report and --json list.")
        _show(f"{paragraph(repr(design).splitlines()[0])}\n{text}\n")
    if arguments.report is not None:
        path = save_report(verdict, arguments.report)
        if not arguments.json:
            _show(f"{_one_line(f'The report is in {path}')}\n")
    return _PASSED if verdict.passed else _FAILED


def _show(text: str) -> None:
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        # The reader has seen enough, as `head` does. The exit code still counts.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _one_line(text: str) -> str:
    return " ".join(paragraph(text).splitlines())


def _stop(message: str, code: int) -> int:
    print(f"radar-widget: {_one_line(message)}", file=sys.stderr)
    return code


def _parser() -> Parser:
    parser = Parser(
        prog="radar-widget",
        description="Find where a space-filling design is not uniform.",
    )
    parser.add_argument(
        "--version", action="version", version=f"%(prog)s {__version__}"
    )
    commands = parser.add_subparsers(
        dest="command", title="commands", metavar="COMMAND"
    )

    check = commands.add_parser(
        "check",
        help="give the verdict on a design file",
        description="Give the verdict on a design: is it sound, and where is it not?",
        epilog="Exits with 0 on a pass, 1 on a major finding and 2 on bad input.",
    )
    check.add_argument(
        "file",
        metavar="FILE",
        help="delimited text, .xlsx or .npy; - for standard input",
    )
    add_design_options(check)
    check.add_argument(
        "--max-order",
        type=int,
        choices=[1, 2, 3],
        default=3,
        help="search single factors, also pairs, or also triplets (default: 3)",
    )
    check.add_argument(
        "--alpha", type=float, default=0.05, help="the false-alarm rate (default: 0.05)"
    )
    check.add_argument(
        "--workers", type=int, metavar="N", help="threads (default: one for each core)"
    )
    check.add_argument("--report", metavar="OUT", help="save a report, .html or .json")
    check.add_argument(
        "--json", action="store_true", help="print JSON and nothing else"
    )

    lab = commands.add_parser(
        "lab",
        help="copy the notebooks here and open JupyterLab",
        description=f"Copy the notebooks into ./{launch.FOLDER}, never over a file "
        "that is there, and open JupyterLab.",
        epilog="Other options go to JupyterLab, written as --name=value.",
        allow_abbrev=False,
    )
    app = commands.add_parser(
        "app",
        help="open the widget alone in a browser",
        description="Open the widget alone in a browser.",
        epilog="Other options go to Voila, written as --name=value.",
        allow_abbrev=False,
    )
    app.add_argument("file", metavar="FILE", nargs="?", help="default: the gallery")
    add_design_options(app)
    for server in (lab, app):
        server.add_argument(
            "--ip", default="127.0.0.1", help="default: 127.0.0.1, this machine only"
        )
        server.add_argument("--port", type=int, help="default: the first free one")
        server.add_argument(
            "--no-browser",
            dest="browser",
            action="store_false",
            help="only print the address",
        )
    return parser
