"""Exercises for a class: mystery designs from a seed, and checks that give hints."""

from .course import Course

__all__ = ["Course"]
