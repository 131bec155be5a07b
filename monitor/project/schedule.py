"""Crontab lines, read as cron reads them."""

import re
from datetime import UTC, tzinfo
from typing import Any

_DAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat", "sun")


def cron_trigger(line: str, zone: tzinfo) -> Any:
    """An APScheduler trigger for five crontab fields, on the wall clock of `zone`. Raises ValueError."""
    from monitor.project.wall_clock import WallClockTrigger

    plain = _trigger_without_clock_changes(line)
    return WallClockTrigger(plain, zone, in_both_passes=line.split()[1].startswith("*"))


def _trigger_without_clock_changes(line: str) -> Any:
    from apscheduler.triggers.combining import OrTrigger
    from apscheduler.triggers.cron import CronTrigger

    try:
        minute, hour, day, month, weekday = line.split()
        fields = {"minute": minute, "hour": hour, "month": month, "timezone": UTC}
        weekdays = _weekday_names(weekday)
        if day.startswith("*") or weekday.startswith("*"):
            return CronTrigger(day=day, day_of_week=weekdays, **fields)
        # With both given, cron runs when either matches.
        return OrTrigger([CronTrigger(day=day, **fields), CronTrigger(day_of_week=weekdays, **fields)])
    except ValueError:
        raise ValueError(
            f"'{line}' is not a cron line. Write minute, hour, day, month and weekday, like \"*/10 6-18 * * 1-5\""
        ) from None


def _weekday_names(field: str) -> str:
    """Days by name, because cron counts from Sunday and APScheduler from Monday."""
    numbered = re.sub("[a-z]+", lambda name: str(_DAYS.index(name[0])), field.lower().replace("-sun", "-7"))
    days: list[str] = []
    for part in numbered.replace("*", "0-6").split(","):
        found = re.fullmatch(r"([0-7])(?:-([0-7]))?(?:/(\d+))?", part)
        if not found or not (run := _DAYS[int(found[1]) : int(found[2] or found[1]) + 1 : int(found[3] or 1)]):
            raise ValueError(part)
        days += run
    return ",".join(dict.fromkeys(days))
