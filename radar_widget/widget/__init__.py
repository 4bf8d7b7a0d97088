"""The interactive radar, for Jupyter."""

from .main import RadarWidget

__all__ = ["RadarWidget"]
