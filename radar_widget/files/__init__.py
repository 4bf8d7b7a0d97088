"""Users' files as tables and bounds. Nothing here knows what a design is.

A file becomes rows of text (`source`, then `delimited` or `workbook`). `layout` finds
the header and the runs among them, `table` turns the runs into columns, and `roles`
tells the factors from the bookkeeping.
"""
