"""``radar-widget lab`` and ``radar-widget app``, as a user starts them."""

import secrets
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

import radar_widget as rw

from . import harness

pytestmark = pytest.mark.browser


def start(folder, *arguments):
    port = harness.free_port()
    command = [sys.executable, "-m", "radar_widget", *arguments]
    return harness.launch([*command, "--no-browser", f"--port={port}"], folder, port)


def test_lab_opens_on_the_quick_start(browser, tmp_path):
    token = f"t{secrets.token_hex(16)}"
    options = [
        f"--IdentityProvider.token={token}",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with start(tmp_path, "lab", *options) as server, browser.new_page() as page:
        notebook = harness.Notebook(page)
        page.goto(f"{server.url}/?token={token}")
        expect(
            page.locator(".lm-TabBar-tab", has_text="01-quick-start")
        ).to_be_visible()
        notebook.run_all()
        expect(page.locator(".rw-root").first).to_be_attached()


def test_app_shows_the_verdict_on_a_file(browser, tmp_path):
    points = rw.designs.halton(250, 15).points[:, 13:]
    np.savetxt(tmp_path / "my runs.txt", points, header="speed heat")
    with start(tmp_path, "app", "my runs.txt") as server, browser.new_page() as page:
        notebook = harness.Notebook(page)
        page.goto(server.url)
        expect(page.locator(".rw-root")).to_contain_text("speed and heat")
        assert not notebook.errors
