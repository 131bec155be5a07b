"""Which column of a point list holds the points' heights, and which heights stand for none."""

import math
import re
from collections.abc import Mapping, Sequence

from ingest.readers.options import METRES_PER
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.numbers import rough_value

PLAIN_HEIGHT = 2  # the rank of a heading such as Height, which is also written over a prism's height on its pole
POLE_OR_POINT = 3  # the rank of Target Height, which more often is that
_LONGEST_POLE_M = 5.0
_HIGHEST_M = 9000.0


def height_column(ranks: Mapping[int, int], header: Row, rows: Sequence[Row], place: str) -> int | None:
    """Of the columns whose headings could mean the height, the one that does. The surest heading has the least rank."""
    values = {at: [value for row in rows if (value := rough_value(row.cell(at))) is not None] for at in ranks}
    columns = sorted(ranks, key=ranks.__getitem__)
    columns = [at for at in columns if ranks[at] < POLE_OR_POINT or not _like_a_pole(values[at])]
    columns = [at for at in columns if any(values[at])] or columns[:1]
    columns = [at for at in columns if ranks[at] < PLAIN_HEIGHT or not _like_a_pole(values[at])] or [
        at for at in columns if ranks[at] == ranks[columns[0]]
    ]
    for other in columns[1:]:
        if values[other] != values[columns[0]]:
            cause = f"the columns '{header.cells[columns[0]]}' and '{header.cells[other]}' could each be the height"
            raise InputError(place, cause, "Head the right one Elevation, and delete or rename the other.")
    if columns and ranks[columns[0]] >= PLAIN_HEIGHT and _like_a_pole(values[columns[0]]):
        _check_no_other_height(columns[0], values[columns[0]], header, rows, place)
    return columns[0] if columns else None


def is_null(height_m: float) -> bool:
    """Whether a height is one of the codes that survey programs write for none, such as -99999, in any unit."""
    if abs(height_m) > _HIGHEST_M:
        return True
    written = [f"{height_m / metres:.3f}" for metres in METRES_PER.values()]
    nines = any(re.fullmatch(r"(?:-999|9999)9*\.(?:0+|9+0*)|-3276[78]\.0+", text) for text in written)
    return nines or math.isclose(height_m, -99.999, abs_tol=1e-9)


def _like_a_pole(values: Sequence[float]) -> bool:
    """Whether the values are small and few, as the heights of prisms on poles are."""
    return all(0 <= value <= _LONGEST_POLE_M for value in values) and len(set(values)) <= max(len(values) / 3, 2)


def _check_no_other_height(column: int, heights: Sequence[float], header: Row, rows: Sequence[Row], place: str) -> None:
    """Refuse what looks like a prism's height, where an unknown heading follows the two coordinates."""
    measured = [
        at
        for at in range(header.width)
        if any(rough_value(cell := row.cell(at)) is not None and not cell.isdigit() for row in rows[:20])
    ]
    if len(set(heights)) <= 2 and len(measured) > 3 and measured[2] != column:
        cause = (
            f"'{header.cells[column]}' looks like a prism's height, and '{header.cell(measured[2])}' may be the point's"
        )
        raise InputError(place, cause, "Head the column of the points' heights Elevation.")
