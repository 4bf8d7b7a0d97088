"""Time the widget: in the kernel, from input to repaint, and on a large design.

python benchmarks/widget.py
"""

import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.browser import harness
from tests.browser.screen import CURVE, NEEDLE

REPEATS = 30
# Run in the kernel, so that the cost of sending the messages is counted.
KERNEL = """
import itertools, time
import radar_widget as rw
from radar_widget import RadarWidget

CHANGES = {
    "statistic": ["cvm", "ad", "kuiper", "greenwood", "qm", "ks"],
    "n_angles": [180, 720, 360],
    "pair": [(0, 1), (4, 7), (8, 9)],
    "angle": [10, 50, 100, 150],
}

def time_changes(widget, repeats, settle, clock=time.perf_counter):
    seconds = {name: [] for name in CHANGES}
    for name, values in CHANGES.items():
        for value in itertools.islice(itertools.cycle(values), repeats):
            while settle and widget._state.pending():
                time.sleep(0.01)
            start = clock()
            setattr(widget, name, value)
            seconds[name].append(clock() - start)
            time.sleep(0.05)  # the pace of a hand on a slider
    return seconds
"""
# From the input event to the frame after the one in which a mark has changed.
WATCH = """([selector, event]) => {
    const mark = document.querySelector(selector), before = mark.getAttribute('d');
    window.measured = new Promise(done => addEventListener(event, input => {
        const look = () => requestAnimationFrame(
            mark.getAttribute('d') == before
                ? look : () => done(performance.now() - input.timeStamp));
        look();
    }, {once: true, capture: true}));
}"""
# From running the cell to the frame after the one in which the curve appears.
FIRST = """selector => {
    const start = performance.now();
    window.measured = new Promise(done => {
        const look = () => requestAnimationFrame(
            document.querySelector(selector)
                ? () => done(performance.now() - start) : look);
        look();
    });
    window.jupyterapp.commands.execute('notebook:run-cell');
}"""
MEASURED = """() => Promise.race([window.measured, new Promise((_, fail) =>
    setTimeout(fail, 60000, new Error('The picture did not change.')))])"""


def show(title, seconds):
    median, worst = statistics.median(seconds), max(seconds)
    print(f"  {title:<28}{1000 * median:7.1f} ms median{1000 * worst:8.1f} ms worst")


def time_inputs(notebook, name, repeats, settle):
    page, seconds = notebook.page, []
    mark = NEEDLE if name == "angle" else CURVE
    for step in range(repeats):
        # The last change must be drawn, or it would be taken for this one.
        notebook.until("not w._state.pending()" if settle else "w.radar2d")
        page.wait_for_timeout(300)
        page.evaluate(WATCH, [mark, "change" if name == "pair" else "keydown"])
        if name == "pair":
            page.locator(".rw-pair-0 select").select_option(index=2 + step % 2)
        else:
            key = "ArrowLeft" if step % 2 else "ArrowRight"
            page.locator(f".rw-{name} .noUi-handle").press(key)
        seconds.append(page.evaluate(MEASURED) / 1000)
    return seconds


def first_picture(notebook):
    """Time a cell that builds the widget, until its curve is in the page."""
    page = notebook.page
    notebook.command("notebook:move-cursor-down")
    seconds = []
    for _ in range(10):
        notebook.run("w = globals().get('w'); w and w.close()")
        harness.expect(page.locator(CURVE)).to_have_count(0)
        page.wait_for_timeout(1000)  # for the page to let go of the last widget
        page.evaluate(FIRST, f"{CURVE}[d]")
        seconds.append(page.evaluate(MEASURED) / 1000)
        notebook.run("w.diagnosis")
    print("First picture, from running the cell (imports done)")
    show("in a fresh page", seconds[:1])  # which also loads bqplot's JavaScript
    show("later", seconds[1:])


def large_design(notebook):
    def restart():  # another level needs another verdict
        notebook.run("w.alpha *= 0.99")

    def still_running():
        if notebook.value("w._state.result('diagnosis') is not None"):
            print("  (The verdict came before the last of these.)")

    notebook.run("w.design = rw.designs.random(100_000, 10, rng=0); w.pair = (0, 1)")
    print("100,000 × 10, while the verdict runs")
    for name, seconds in notebook.value("time_changes(w, 6, False)").items():
        show(f"{name}, in the kernel", seconds)
    still_running()
    notebook.run("w.statistic = 'ks'; w.radar2d")
    for name in ("angle", "statistic"):
        restart()
        show(f"{name}, to repaint", time_inputs(notebook, name, 6, False))
        still_running()


def main():
    cells = [KERNEL, "w = RadarWidget()\nw"]
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.open_browser() as browser,
        harness.serve("lab", folder) as server,
        harness.open_notebook(browser, server, cells, run=False) as notebook,
    ):
        notebook.command("notebook:run-cell")
        first_picture(notebook)
        # The clock also counts the time for which the browser has taken the core.
        for clock, title in (("thread_time", "CPU time"), ("perf_counter", "elapsed")):
            print(f"250 × 15, in the kernel, {title}")
            call = f"time_changes(w, {REPEATS}, True, time.{clock})"
            for name, seconds in notebook.value(call).items():
                show(name, seconds)
        print("250 × 15, from input to repaint")
        notebook.run("w.statistic, w.n_angles, w.pair = 'ks', 360, (13, 14)")
        for name in ("statistic", "n_angles", "pair", "angle"):
            show(name, time_inputs(notebook, name, REPEATS, True))

        large_design(notebook)
        assert not notebook.errors, notebook.errors


if __name__ == "__main__":
    main()
