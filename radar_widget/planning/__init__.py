"""Improving, extending and generating designs. docs/planning.md explains the method."""

from .extend import extend
from .generate import generate
from .improve import improve
from .select import select

__all__ = ["extend", "generate", "improve", "select"]
