"""The verdict's searches across four factors or more: planes, dependence and bands."""

from .defect import WideDefect
from .messages import describe_wide
from .search import Beyond, beyond_share, search_beyond

__all__ = ["Beyond", "WideDefect", "beyond_share", "describe_wide", "search_beyond"]
