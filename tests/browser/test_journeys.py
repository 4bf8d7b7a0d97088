"""From a file to a mended design, by mouse, in JupyterLab and in the app."""

import shutil
from contextlib import contextmanager

import pytest

from radar_widget.cli import main

from . import harness
from .harness import expect
from .screen import Screen

pytestmark = pytest.mark.browser

QUICK_START = "01-quick-start.ipynb"
LAPTOP = (1366, 768)


@contextmanager
def quick_start(browser, lab):
    """Press Shift+Enter on the first cell, on a laptop with the side bar open."""
    shutil.copy(harness.ROOT / "notebooks" / QUICK_START, lab.root)
    with harness.open_notebook(
        browser, lab, QUICK_START, size=LAPTOP, run=False
    ) as book:
        book.page.evaluate("window.jupyterapp.shell.expandLeft()")
        book.page.locator(".jp-CodeCell .cm-content").first.click()
        book.page.keyboard.press("Shift+Enter")
        yield book


@contextmanager
def app(browser, folder):
    with harness.start(folder, "app") as server, browser.new_page() as page:
        book = harness.Notebook(page)
        page.goto(harness.printed_address(server))
        yield book


@pytest.fixture(scope="module", params=["lab", "app"])
def screen(request, browser, lab):
    opened = (
        quick_start(browser, lab) if request.param == "lab" else app(browser, lab.root)
    )
    with opened as book:
        screen = Screen(book.page)
        screen.ready()
        yield screen
        assert not book.errors


def test_the_first_screen_holds_the_radar_and_both_sliders(screen):
    expect(screen.find("verdict")).to_contain_text("The design fails")
    screen.point("radar", 0, 0)  # waits for its layout
    for part in (
        screen.find("radar"),
        screen.handle("statistic"),
        screen.handle("n_angles"),
    ):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert screen.root.bounding_box()["height"] <= 640


def test_two_clicks_give_a_file_that_passes(screen, tmp_path):
    screen.find("remedy").click()
    expect(screen.find("verdicts")).to_contain_text("After✓")
    with screen.page.expect_download() as download:
        screen.root.get_by_text("Download design (CSV)").click()
    download.value.save_as(tmp_path / "mended.csv")
    assert main(["check", str(tmp_path / "mended.csv")]) == 0


def test_camels_passes_after_one_click_or_with_its_bounds(screen, shared):
    verdict, folder = screen.find("verdict"), shared / "designs"
    screen.open("2D radar")
    screen.button("Open…").click()
    screen.upload("design", folder / "camels_tng_LH.txt")
    expect(verdict).to_contain_text("The design fails")
    screen.button("Use a log scale").click()
    expect(verdict).to_contain_text("The design passes")

    screen.menu("design").select_option(value="camels_tng_LH.txt")
    expect(verdict).to_contain_text("The design fails")
    screen.button("Open…").click()
    screen.upload("bounds", folder / "camels_tng_LH.bounds.txt")
    expect(verdict).to_contain_text("The design passes")
    expect(screen.find("aside")).not_to_contain_text("No bounds")
