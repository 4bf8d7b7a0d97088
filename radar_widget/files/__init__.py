"""Users' files as tables and bounds. Nothing here knows what a design is.

`reader` makes a `Table` of any file. Text and workbooks first become rows of text
(`delimited`, `workbook`), among which `layout` finds the header and the runs. Frames
and arrays become tables in `typed`. Then `roles` tells the factors from the
bookkeeping, `doubts` says what else they could be, and `column_values` takes them.
"""
