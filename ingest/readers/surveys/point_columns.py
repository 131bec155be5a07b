"""Which column of a point list is which, and above all which is north."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from statistics import median

from ingest.readers.surveys.heights import PLAIN_HEIGHT, POLE_OR_POINT, height_column
from monitor.errors import InputError
from monitor.tables.delimited import Row
from monitor.tables.headings import key, names_time, split_unit
from monitor.tables.numbers import is_number
from monitor.tables.stamps import read_stamp

_POINT = "(?:point|pt|pnt|target|prism|punkt|pkt|punto|marker|benchmark)"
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
_QUALIFIED = 10  # the rank of a heading with further words, such as Target Easting
_SURE_WORD = re.compile(
    "eastings?|northings?|rechtswert|hochwert|elev|elevation|rl|rzedna|cota|height|hgt|hoe?he|wysokosc"
)
_ON_A_POLE = re.compile("target|prism|reflector|signal|ziel|celu|lustra")
_OF_THE_POINT = re.compile(
    f"{_POINT}|{_ON_A_POLE.pattern}|measured|meas|observed|obs|surveyed|current|actual|adjusted|adj|final|corrected|mean"
    "|avg|average|reduced|grid|local|site|project|ground|coord|coordinates?|position|pos|value|new|ist|wsp|punktu"
)
# Coordinates of something else, or differences and errors.
_NOT_THE_POINTS = re.compile(
    "station|stn|instrument|inst|setup|standpunkt|stanowiska|backsight|bs|occupied|base|baseline|ref|reference|design"
    "|nominal|soll|initial|original|previous|prev|old|zero|delta|d|diff|difference|change|displacement|movement|shift"
    "|offset|residual|res|error|err|sd|std|stdev|dev|deviation|sigma|rms|precision|accuracy|quality|tolerance|pole|rod"
    "|antenna|staff|collimation|ellipsoid|ellipsoidal|ellip|ell|geoid|fill|cut|false|δ"
)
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
    if row.width < 2 or sum(map(is_number, row.cells[:6])) > 1:
        return False
    roles = _candidates(row)
    plain = [role for role in "EN" if role in roles and min(roles[role].values()) < _QUALIFIED]
    spelt_out = len(plain) == 2 and any(re.search("easting|northing", cell.lower()) for cell in row.cells)
    return spelt_out or ("P" in roles and (roles.keys() >= {"E", "N"} or roles.keys() >= {"X", "Y"}))


def names_levels(row: Row) -> bool:
    """Whether a row is the header of a list of heights alone, as from levelling."""
    if row.width < 2 or any(map(is_number, row.cells)):
        return False
    roles = _candidates(row)
    # Beside a time, Name and Level may as well be a logger's water gauges.
    named = "P" in roles and (min(roles["P"].values()) < 2 or not any(map(names_time, row.cells)))
    return named and "Z" in roles and roles.keys().isdisjoint("ENXY")


def named_columns(header: Row, rows: Sequence[Row], place: str) -> dict[str, int]:
    """The column of each role that the header names."""
    found, columns = _candidates(header), {}
    heights = found.pop("Z", {})
    for role, ranks in found.items():
        surest = [column for column, rank in ranks.items() if rank == min(ranks.values())]
        if len(surest) > 1 and role in ("E", "N"):
            cause = f"the columns '{header.cells[surest[0]]}' and '{header.cells[surest[1]]}' mean the same"
            raise InputError(place, cause, "Keep one survey to a row, with a column for its time.")
        columns[role] = surest[0]
    plan = _words(header.cell(columns.get("E", columns.get("X", header.width))))
    for column in heights:
        # After Target Easting and Target Northing, Target Height is the point's.
        if heights[column] == POLE_OR_POINT and len(plan) > 1 and plan[0] == _words(header.cells[column])[0]:
            heights[column] = PLAIN_HEIGHT
    if (height := height_column(heights, header, rows, place)) is not None:
        columns["Z"] = height
    return columns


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


def _candidates(row: Row) -> dict[str, dict[int, int]]:
    """For each role, the columns that could have it, each with a rank that is least for the surest heading."""
    found: dict[str, dict[int, int]] = {}
    for column, heading in enumerate(row.cells[:100]):
        for role, rank in _roles(heading[:100]):
            found.setdefault(role, {})[column] = rank
    return found


@lru_cache(maxsize=1024)
def _roles(heading: str) -> list[tuple[str, int]]:
    if found := _plain_roles(_bare(heading)):
        return found
    words = _words(heading)
    if any(map(_NOT_THE_POINTS.fullmatch, words)):
        return []
    for at, word in enumerate(words):
        others = [*words[:at], *words[at + 1 :]]
        known = all(_OF_THE_POINT.fullmatch(other) or unit_of(other) for other in others)
        for role, rank in _plain_roles(word):
            if role == "Z" and (known or _SURE_WORD.fullmatch(word)):
                on_pole = rank == PLAIN_HEIGHT and any(map(_ON_A_POLE.fullmatch, others))
                return [(role, POLE_OR_POINT if on_pole else rank)]
            if role in "ENXY" and (known or _SURE_WORD.fullmatch(word)):
                return [(role, _QUALIFIED if known else _QUALIFIED + 1)]
    return []


def _plain_roles(word: str) -> list[tuple[str, int]]:
    ranks = {
        role: [rank for rank, one in enumerate(all_) if re.fullmatch(one, word)] for role, all_ in _HEADINGS.items()
    }
    return [(role, found[0]) for role, found in ranks.items() if found]


def _words(heading: str) -> list[str]:
    """`TargetEasting_m` as target, easting and m."""
    return [word for part in re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", heading) if (word := key(part))]


def _bare(heading: str) -> str:
    name, bracketed = split_unit(heading)
    if key(name) in ("x", "y") and re.fullmatch("(?:east|north)(?:ing)?", key(bracketed)):
        return key(bracketed)
    return key(re.sub(r"[\s_/]+[^\s_/]+$", "", name) if not bracketed and unit_of(name) else name)
