"""Reading designs and their bounds from users' files.

A file becomes rows of text (`source`, then `delimited` or `workbook`). `layout` finds
the header and the runs among them, `table` turns the runs into columns, and `roles`
tells the factors from the bookkeeping.
"""

from .reader import read_design

__all__ = ["read_design"]
