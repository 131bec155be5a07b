"""The period that a report covers: a month, or any days, on the site's calendar."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from monitor import clock
from monitor.errors import InputError
from monitor.project.folder import Project

LAST = "last"  # in place of a month: the one before this


@dataclass(frozen=True)
class Period:
    start_us: int
    stop_us: int
    title: str


def month_period(project: Project, month: str) -> Period:
    """From a month such as 2026-03, or from `last`."""
    if month.strip().lower() == LAST:
        month = f"{clock.local(clock.now(), project.zone).date().replace(day=1) - timedelta(days=1):%Y-%m}"
    if not (found := re.fullmatch(r"(19[7-9]\d|2[01]\d\d)-(0?[1-9]|1[0-2])", month.strip())):
        raise InputError(f"month '{month}'", "it is not a month", f"Write it like 2026-03, or write {LAST}.")
    first = date(int(found[1]), int(found[2]), 1)
    following = (first + timedelta(days=31)).replace(day=1)
    return _checked(project, midnight_us(project, first), midnight_us(project, following), f"{first:%Y-%m}")


def days_period(project: Project, first: date, last: date) -> Period:
    """Both days are in it."""
    return period_between(project, midnight_us(project, first), midnight_us(project, last + timedelta(days=1)))


def period_between(project: Project, start_us: int, stop_us: int) -> Period:
    first, end = (clock.local(time_us, project.zone) for time_us in (start_us, stop_us))
    ends = [clock.minute(start_us, project.zone), clock.minute(stop_us, project.zone)]
    if first.time() == end.time() == time():
        ends = [f"{first:%Y-%m-%d}", f"{end - timedelta(days=1):%Y-%m-%d}"]
    return _checked(project, start_us, stop_us, " to ".join(dict.fromkeys(ends)))


def midnight_us(project: Project, day: date) -> int:
    """The start of a day. Where the clocks change at midnight, it is the first instant that the day has."""
    return clock.instant(datetime.combine(day, time(), project.zone), project.zone, "")


def months_of(project: Project, newest_us: int) -> list[str]:
    """From that of the newest data back to that of the baseline."""
    first, last = (clock.local(t, project.zone) for t in (project.phases[0].start_us, min(newest_us, clock.now())))
    numbers = range(12 * last.year + last.month - 1, 12 * first.year + first.month - 2, -1)
    return [f"{number // 12}-{number % 12 + 1:02}" for number in numbers]


def _checked(project: Project, start_us: int, stop_us: int, title: str) -> Period:
    place = f"period {title}"
    if stop_us <= start_us:
        raise InputError(place, "it ends before it starts", "Give a later end.")
    if start_us > clock.now():
        raise InputError(place, "it has not begun, so there is nothing to report", "Give an earlier one.")
    if not project.phases or stop_us <= project.phases[0].start_us:
        raise InputError(place, "it ends before the first phase, so there is nothing to report", "Give a later one.")
    return Period(start_us, stop_us, title)
