"""Reading a sheet that has a row for each factor."""

from itertools import zip_longest

from ..core.limits import MAX_FACTORS
from .cells import Row, Sheet, is_comment, trimmed


def transposed(sheet: Sheet) -> Sheet:
    """Exchange the rows and the columns. Each new row is numbered as its column was."""
    rows = []
    for row in sheet.rows:
        if not is_comment(row):
            rows.append(trimmed(row.cells))
        if len(rows) > 2 * MAX_FACTORS:
            raise ValueError(
                f"There are over {len(rows) - 1:,} rows, too many for each to be a "
                "factor. Read the file as it stands, with a row for each run."
            )
    columns = enumerate(zip_longest(*rows, fillvalue=""), start=1)
    turned = (Row(j, [*cells], "\t".join(cells)) for j, cells in columns if any(cells))
    return Sheet(turned, "\t", notes=sheet.notes)
