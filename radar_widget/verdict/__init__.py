"""The verdict on a whole design. docs/method.md explains the steps."""

from .diagnose import diagnose

__all__ = ["diagnose"]
