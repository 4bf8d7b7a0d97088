"""Time and peak memory of each notebook, on one core. Linux only.

python benchmarks/notebooks.py [NOTEBOOK ...]

The time includes the kernel's start. CPU time and peak resident memory are the
kernel's: the Jupyter server and the browser are not counted. Exits with 1 past a
target.
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[1] / "notebooks"
SECONDS, MEGABYTES = 60, 350  # Binder promises 450 MB, and the server needs some
PROBE = """
import pathlib, time
peak = pathlib.Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
print(time.process_time(), int(peak) * 1024 / 1e6)
"""


def measure(path):
    book = nbformat.read(path, as_version=4)
    book.cells.append(nbformat.v4.new_code_cell(PROBE))
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(book, manager, extra_arguments=["--log-level=ERROR"])
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        client.execute(cwd=folder, cleanup_kc=True)
        seconds = time.perf_counter() - start
    printed = "".join(output.get("text", "") for output in book.cells[-1].outputs)
    return seconds, *map(float, printed.split())


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("notebooks", nargs="*", type=Path, help="by default, all")
    paths = parser.parse_args().notebooks or sorted(ROOT.glob("**/[0-9]*.ipynb"))
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})  # kernels inherit it
    print(f"| Notebook | Seconds (target {SECONDS}) | CPU | MB (target {MEGABYTES}) |")
    print("|---|---|---|---|")
    missed = False
    for path in paths:
        if ".ipynb_checkpoints" not in path.parts:
            seconds, cpu, peak = measure(path)
            missed |= seconds > SECONDS or peak > MEGABYTES
            name = os.path.relpath(path, ROOT)
            print(f"| {name} | {seconds:.1f} | {cpu:.1f} | {peak:.0f} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
