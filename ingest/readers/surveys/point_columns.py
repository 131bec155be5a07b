"""Which column of a point list is which, and above all which is north."""

import math
import re
from collections.abc import Sequence
from statistics import median

from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.headings import key, split_unit
from monitor.tables.numbers import is_number
from monitor.tables.stamps import read_stamp

_POINT = "(?:point|pt|pnt|target|prism|punkt|pkt|punto|marker)"
# For each role, its headings from the surest to the least sure. X and Y may each be north or east.
_HEADINGS = {
    "P": (
        f"{_POINT}(?:name|nazwa)|nazwapunktu",
        f"{_POINT}(?:id|no|nr|num|number|nummer)?|(?:nr|numer)(?:punktu|pkt)|p|pid|pno",
        "name|nazwa|label",
        "id|station|nr|numer|number|no",
    ),
    "E": ("[xy]?(?:grid|local)?east(?:ings?)?[xy]?|rechts(?:wert)?|ost(?:wert)?|este?|wschod", "e|ecoord"),
    "N": ("[xy]?(?:grid|local)?north(?:ings?)?[xy]?|hoch(?:wert)?|nord(?:wert)?|norte|polnoc", "n|ncoord"),
    "X": ("x|xcoord(?:inate)?|coordx|posx|positionx",),
    "Y": ("y|ycoord(?:inate)?|coordy|posy|positiony",),
    "Z": (
        "z?(?:grid|local|point)?elev(?:ation)?z?|ortho(?:metric)?(?:height|hgt)|reducedlevel|rl|rzedna|cota",
        "z|zcoord(?:inate)?|coordz|posz|positionz",
        "height[hz]?|h|hgt|el|level|alt(?:itude)?|hoe?he|wysokosc|up",
    ),
    "S": ("epoch|epoka|survey|campaign|cycle|phase|lift",),
}
_UNITS = {
    "m": "m|met(?:re|er)s?",
    "mm": "mm",
    "cm": "cm",
    "us-ft": "us(?:survey)?f(?:ee|oo)?t|ftus|sft",
    "ft": "i(?:nt|ntl|nternational)?f(?:ee|oo)?t",
    "feet": "f(?:ee|oo)?t",
}
_ON_SITE_M = 300.0


def names_points(row: Row) -> bool:
    """Whether a row is the header of a point list. Time with x, y and z alone is an accelerometer."""
    roles = _candidates(row).keys()
    spelt_out = roles >= {"E", "N"} and any(re.search("easting|northing", cell.lower()) for cell in row.cells)
    return spelt_out or ("P" in roles and (roles >= {"E", "N"} or roles >= {"X", "Y"}))


def named_columns(row: Row, place: str) -> dict[str, int]:
    """The column of each role that the header names."""
    found = _candidates(row)
    for role, columns in found.items():
        if len(columns) > 1 and role in ("E", "N", "Z"):
            cause = f"the columns '{row.cells[columns[0]]}' and '{row.cells[columns[1]]}' mean the same"
            raise InputError(place, cause, "Keep one survey to a row, with a column for its time.")
    return {role: columns[0] for role, columns in found.items()}


def unit_of(heading: str) -> str | None:
    """The length unit in a heading such as `Easting (m)` or `north_ft`, or in a cell of a row of units."""
    words = (key(split_unit(heading)[1]), key(re.split(r"[\s_/]", heading.strip())[-1]))
    return next((unit for word in words for unit, pattern in _UNITS.items() if re.fullmatch(pattern, word)), None)


def looks_like_points(rows: Sequence[Row]) -> bool:
    """Whether most rows are a name, which is no time, and then two or more numbers."""

    def is_point(row: Row) -> bool:
        cells = [cell for cell in row.cells if cell.isdigit() or not read_stamp(cell)]
        timed_first = bool(read_stamp(row.cells[0])) and not row.cells[0].isdigit()
        return len(cells) > 2 and all(map(is_number, cells[1:3])) and not (timed_first and is_number(cells[0]))

    last = rows[-20:]
    return 2 * sum(map(is_point, last)) >= len(last) > 0


def east_is_first(pairs: Sequence[tuple[float, float]], near: Sequence[tuple[float, float]]) -> bool | None:
    """Which way round the pairs lie at the known places; None unless one way is on site and the other far off."""
    if not (pairs and near):
        return None
    as_written = median(min(math.dist(pair, place) for place in near) for pair in pairs[:500])
    swapped = median(min(math.dist(pair[::-1], place) for place in near) for pair in pairs[:500])
    closer, further = sorted((as_written, swapped))
    return as_written < swapped if closer < _ON_SITE_M and further > 5 * closer + 50 else None


def _candidates(row: Row) -> dict[str, list[int]]:
    """For each role, the columns with its surest heading."""
    keys = [_bare(cell) for cell in row.cells[:100]]
    found = {}
    for role, patterns in _HEADINGS.items():
        matches = ([at for at, word in enumerate(keys) if re.fullmatch(pattern, word)] for pattern in patterns)
        if columns := next(filter(None, matches), None):
            found[role] = columns
    return found


def _bare(heading: str) -> str:
    name, bracketed = split_unit(heading)
    if key(name) in ("x", "y") and re.fullmatch("(?:east|north)(?:ing)?", key(bracketed)):
        return key(bracketed)
    return key(re.sub(r"[\s_/]+[^\s_/]+$", "", name) if not bracketed and unit_of(name) else name)
