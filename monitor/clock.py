"""Instants are whole microseconds since 1970 in UTC. Zones matter only on the way in and on the way out."""

import re
import time
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

from monitor.errors import InputError
from monitor.validation import suggestion

SECOND = 1_000_000
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
EARLIEST, LATEST = -(2**60), 2**60  # before and after every reading, with room for arithmetic
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def duration(count: float, unit_us: int) -> int:
    """So many hours or minutes from a setting, in microseconds. An absurd number gives the longest that can be held."""
    return round(min(count * unit_us, LATEST))


def now() -> int:
    return time.time_ns() // 1000


def zone_named(name: str) -> tzinfo:
    """An IANA zone such as Europe/Warsaw, or a fixed offset such as +01:00. Raises ValueError."""
    if fixed := re.fullmatch(r"(?:UTC|GMT)?\s*([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", name.strip()):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        near = suggestion(name, available_timezones())
        hint = near if near.startswith("Did") else 'Write it like "Europe/Warsaw" or "+01:00".'
        raise ValueError(f"'{name}' is not a time zone. {hint}") from None


def instant(moment: datetime, zone: tzinfo, place: str) -> int:
    """A time that a person wrote, in `zone` unless it names its own. One that the clock change blurs is refused."""
    if moment.tzinfo is None:
        moment = moment.replace(tzinfo=zone)
        later = moment.replace(fold=1)
        if moment.utcoffset() != later.utcoffset():
            raise InputError(
                place,
                f"the clocks changed at {moment:%Y-%m-%d %H:%M}, so that time came twice or not at all",
                f"Write its offset: {moment.isoformat(' ', 'minutes')} or {later.isoformat(' ', 'minutes')}.",
            )
    return (moment - _EPOCH) // timedelta(microseconds=1)


def local(time_us: int, zone: tzinfo) -> datetime:
    return (_EPOCH + timedelta(microseconds=int(time_us))).astimezone(zone)


def written(time_us: int, zone: tzinfo) -> str:
    """The site's wall-clock time, with the offset only where it is needed to read it back."""
    moment = local(time_us, zone)
    if moment.replace(fold=0).utcoffset() == moment.replace(fold=1).utcoffset():
        moment = moment.replace(tzinfo=None)
    return moment.isoformat(" ", "minutes" if moment.second == 0 else "seconds")


def minute(time_us: int, zone: tzinfo) -> str:
    return written(time_us // MINUTE * MINUTE, zone)


def age(span_us: int) -> str:
    """A length of time in the unit that a person would choose."""
    for size, unit, least in ((DAY, "days", 2), (HOUR, "h", 2), (MINUTE, "min", 2)):
        if span_us >= least * size:
            return f"{span_us // size} {unit}"
    return f"{max(span_us, 0) // SECOND} s"
