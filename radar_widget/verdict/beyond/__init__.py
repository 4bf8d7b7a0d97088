"""The verdict's searches across four factors or more: planes, dependence and bands."""

from .messages import describe_wide
from .search import beyond_share, search_beyond

__all__ = ["beyond_share", "describe_wide", "search_beyond"]
