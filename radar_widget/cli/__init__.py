"""The ``radar-widget`` command, its launchers, and the ``%radar`` magic."""

from .commands import main

__all__ = ["main"]
