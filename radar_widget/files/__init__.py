"""Users' files as tables and bounds. Nothing here knows what a design is.

`reader` makes a `Table` of any file. Text and workbooks first become rows of text
(`delimited`, `workbook`), among which `layout` finds the header and the runs. Frames
and arrays become tables in `typed`. Then `roles` separates the factors from ids and
the like, `doubts` says what else they could be, and `column_values` extracts them.

`writers` makes new files. `text_update` and `workbook_update` write changed or new runs
into the file that a table came from, and leave the rest of it as it is.
"""
