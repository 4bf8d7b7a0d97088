"""Voilà as ``radar-widget app`` needs it. The widget reads and writes files."""

import html
import ipaddress
import threading
import webbrowser
from pathlib import Path
from typing import Any
from urllib.parse import quote

from voila.app import Voila


class AppServer(Voila):  # type: ignore[misc]
    """Checks the Host header on loopback, and gives out the token with its address."""

    @property
    def display_url(self) -> str:
        """The address to open. Voilà's own hides a token that it did not make."""
        address = super().display_url.partition("?")[0]
        token = self.identity_provider.token
        return f"{address}?token={quote(token, safe='')}" if token else address

    def init_settings(self) -> dict[str, Any]:
        """Refuse other hosts' names, which a web page could point at this machine."""
        remote = not is_loopback(self.ip)
        return super().init_settings() | {"allow_remote_access": remote}

    def launch_browser(self) -> None:
        """Open the address through a private file: a command line is public."""
        page = Path(self.connection_dir, "open.html")
        address = html.escape(self.display_url)
        page.write_text(
            f'<meta http-equiv="refresh" content="0;url={address}">'
            f'<a href="{address}">Open the radar</a>',
            encoding="utf-8",
        )
        # A text browser would block until it is closed.
        threading.Thread(target=webbrowser.open, args=[page.as_uri()]).start()


def is_loopback(ip: str) -> bool:
    """Tell whether only this machine can reach an address."""
    try:
        return ipaddress.ip_address(ip).is_loopback
    except ValueError:
        return ip == "localhost"
