"""Time and peak memory of each notebook, on one core. Linux only.

python benchmarks/notebooks.py [NOTEBOOK ...]

The time includes the kernel's start. The memory is the kernel's peak resident size:
the Jupyter server and the browser are not counted. Exits with 1 past a target.
"""

import argparse
import os
import re
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[1] / "notebooks"
SECONDS, MEGABYTES = 60, 450


def measure(path):
    book = nbformat.read(path, as_version=4)
    probe = "print(__import__('pathlib').Path('/proc/self/status').read_text())"
    book.cells.append(nbformat.v4.new_code_cell(probe))
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(book, manager, extra_arguments=["--log-level=ERROR"])
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        client.execute(cwd=folder, cleanup_kc=True)
        seconds = time.perf_counter() - start
    status = "".join(output.get("text", "") for output in book.cells[-1].outputs)
    return seconds, int(re.search(r"VmHWM:\s+(\d+) kB", status)[1]) * 1024 / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all")
    paths = parser.parse_args().notebooks or sorted(ROOT.glob("**/[0-9]*.ipynb"))
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # kernels inherit it
    print(f"| Notebook | Seconds (target {SECONDS}) | Peak MB (target {MEGABYTES}) |")
    print("|---|---|---|")
    missed = False
    for path in paths:
        if ".ipynb_checkpoints" not in path.parts:
            seconds, peak = measure(path)
            missed |= seconds > SECONDS or peak > MEGABYTES
            name = os.path.relpath(path, ROOT)
            print(f"| {name} | {seconds:.1f} | {peak:.0f} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
