"""``radar-widget lab`` and ``radar-widget app``, as a user starts them."""

import http.client
import secrets
import uuid
from contextlib import closing
from urllib.parse import urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

import radar_widget as rw

from . import harness
from .screen import Screen

pytestmark = pytest.mark.browser


def test_lab_opens_on_the_quick_start(browser, tmp_path):
    token = f"t{secrets.token_hex(16)}"
    options = [
        f"--IdentityProvider.token={token}",
        "--expose-app-in-browser",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    with harness.start(tmp_path, "lab", *options) as server, browser.new_page() as page:
        notebook = harness.Notebook(page)
        page.goto(f"{server.url}/?token={token}")
        expect(
            page.locator(".lm-TabBar-tab", has_text="01-quick-start")
        ).to_be_visible()
        notebook.run_all()
        expect(page.locator(".rw-root").first).to_be_attached()


def status(address, route="/", **headers):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)
    with closing(connection):
        connection.request("GET", route, headers=headers)
        return connection.getresponse().status


def test_the_app_needs_its_printed_address(browser, tmp_path):
    points = rw.designs.halton(250, 15).points[:, 13:]
    np.savetxt(tmp_path / "my runs.txt", points, header="speed heat")
    with (
        harness.start(tmp_path, "app", "my runs.txt") as server,
        browser.new_page() as page,
    ):
        address = harness.printed_address(server)
        kernel = f"/api/kernels/{uuid.uuid4()}"
        with_token = f"{kernel}?{urlsplit(address).query}"
        assert status(address) == 302  # to the login page
        assert status(address, kernel) == 403
        assert status(address, f"{kernel}?token=wrong") == 403
        assert status(address, with_token) == 404  # let in, but there is no such kernel
        assert status(address, with_token, Host="elsewhere.invalid") == 403
        notebook = harness.Notebook(page)
        page.goto(address)
        Screen(page).ready()
        expect(page.locator(".rw-root")).to_contain_text("speed and heat")
        assert not notebook.errors
