"""A time zone that a file states, in a line above its table, a heading or a column."""

import re
from collections.abc import Iterable
from datetime import timedelta
from zoneinfo import ZoneInfo

import numpy as np

from ingest.readers.preamble import statement, text_of
from monitor.arrays import Ints
from monitor.clock import HOUR, MINUTE
from monitor.tables.delimited import Row
from monitor.tables.headings import key
from monitor.tables.stamps import EPOCH, zone_seconds

ZONE_KEY = re.compile(
    r"(?:logger|device|data|site|local)?(?:time(?:stamp)?zone[a-z]*|tz|(?:utc|gmt|tz|time)offset[a-z]*|offset(?:from|to)utc"
    r"|zeitzone|strefa(?:czasowa)?|fuseau(?:horaire)?|zonahoraria|fusoorario|tijdzone)"
)
_OFFSET = re.compile(r"(?i)(?<![a-z])(?:utc|gmt)(?: ?[+-] ?\d{1,2}(?::?\d\d)?)?(?![a-z\d]|[.,]\d| ?[+-] ?\d)")
_REGION = re.compile(r"\b[A-Z][a-z]+(?:/[A-Z][A-Za-z_-]+){1,2}\b")
_ABOUT_TIMES = re.compile(
    r"(?i)\b(?:times?|time ?stamps?|clock|dates?|zeit(?:en)?|zeitangaben|czas|heures?|horas?|time ?zone|zeitzone)\b"
)
_STEP_US = 15 * MINUTE  # every change of the clocks falls on a quarter of an hour


def zone_in(text: str) -> str:
    """The one zone that a text names, as a region such as Europe/Warsaw or an offset such as +02:00; else empty."""
    text = text.replace("−", "-")
    if region := next(filter(_is_region, _REGION.findall(text)), None):
        return str(region)
    # Windows writes "(UTC+01:00) Warsaw" all the year round, for a zone that has summer time.
    if re.search(r"\((?:UTC|GMT)[^)]*\) *(?!Coordinated)[A-Z][a-z]|(?i:daylight|summer|\bdst\b)", text):
        return ""
    spelt = [word.replace(" ", "") for word in _OFFSET.findall(text)]
    spelt += re.findall(r"\b[A-Z]{3,4}\b|(?<![\w:])[+-]\d\d:?\d\d\b", _OFFSET.sub("", text))
    offsets = {seconds for word in spelt if (seconds := zone_seconds(word)) is not None}
    return _written(offsets.pop()) if len(offsets) == 1 else ""


def offset_of(cell: str) -> int | None:
    """The offset in seconds that a cell under a zone's heading gives: `UTC`, `+02:00`, or hours such as `5.5`."""
    if found := re.fullmatch(r"([+-]?\d\d?(?:[.,](?:0+|50?|75))?) ?(?:h|hours?)?", cell):
        hours = float(found[1].replace(",", "."))
        return round(hours * 3600) if abs(hours) <= 14 else None
    return zone_seconds(cell.replace(" ", ""))


def stated_zone(rows: Iterable[Row]) -> tuple[Row, str] | None:
    """The line that gives the zone of the records, and that zone. A zone beside a date is only that date's."""
    for row in rows:
        name, value = statement(row)
        text = text_of(row)
        if ZONE_KEY.fullmatch(name):
            seconds = None if "min" in name or "sec" in name else offset_of(value)
            zone = zone_in(text[text.find(value) :]) if seconds is None else _written(seconds)
        elif name == "zone" or (_ABOUT_TIMES.search(text) and not re.search(r"\d[-/.]\d+[-/.]\d|\d{4} ", text)):
            zone = "" if "offset" in key(text) or "local" in key(text) else zone_in(text)
        else:
            zone = ""
        if zone:
            return row, zone
    return None


def offsets_s(zone: str, times_us: Ints, previous: tuple[int, int] | None = None) -> Ints:
    """The offset of each time as written. `previous` is the time and offset of the record before them.

    In the hour that the clocks repeat, a time that does not follow the one before it is in the second pass.
    """
    if (fixed := zone_seconds(zone)) is not None:
        return np.full(len(times_us), fixed, np.int64)
    steps, which = np.unique(times_us // _STEP_US, return_inverse=True)
    moments = [EPOCH + timedelta(microseconds=step * _STEP_US) for step in steps.tolist()]
    passes = [[moment.replace(tzinfo=ZoneInfo(zone), fold=fold).utcoffset() for moment in moments] for fold in (0, 1)]
    first, second = (np.array([o.total_seconds() if o else 0 for o in one], np.int64)[which] for one in passes)
    for index in np.flatnonzero(first > second):
        time_us, offset = (times_us[index - 1], first[index - 1]) if index else previous or (0, 0)
        if 0 <= time_us - times_us[index] < HOUR or (offset == second[index] and 0 < times_us[index] - time_us < HOUR):
            first[index] = second[index]
    return np.asarray(first)


def _is_region(name: str) -> bool:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        return False
    return True


def _written(seconds: int) -> str:
    return f"{'-' if seconds < 0 else '+'}{abs(seconds) // 3600:02}:{abs(seconds) // 60 % 60:02}"
