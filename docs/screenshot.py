"""Retake docs/images/widget.png from a real JupyterLab: python docs/screenshot.py."""

import io
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
sys.path.insert(0, str(DOCS.parent))
from tests.browser import harness  # noqa: E402
from tests.browser.screen import Screen  # noqa: E402

CELL = "import radar_widget as rw\nw = rw.RadarWidget()\nw"


def main():
    """Open the gallery's first example, wait for all its results, and save it."""
    with (
        tempfile.TemporaryDirectory() as folder,
        harness.open_browser() as browser,
        harness.serve("lab", folder) as server,
        harness.open_notebook(browser, server, [CELL], size=(1366, 1100)) as notebook,
    ):
        notebook.page.evaluate("window.jupyterapp.shell.expandLeft()")
        screen = Screen(notebook.page)
        screen.ready()
        harness.expect(screen.find("verdict")).to_contain_text("The design")
        harness.expect(screen.find("area-pairs")).to_contain_text("105 pairs")
        harness.expect(screen.find("progress")).to_be_hidden()
        for figure in ("runs", "radar", "pairs"):
            screen.point(figure, 0, 0)  # waits for its layout
        box = screen.root.bounding_box()
        margin = {"x": -4, "y": -2, "width": 8, "height": 5}
        clip = {side: box[side] + more for side, more in margin.items()}
        shot = notebook.page.screenshot(clip=clip, animations="disabled")
    target = DOCS / "images" / "widget.png"
    target.parent.mkdir(exist_ok=True)
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    picture.quantize(kmeans=2).save(target, optimize=True)
    print(f"{target}: {target.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()
