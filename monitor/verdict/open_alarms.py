"""What a screen says of an open alarm, with the value that the verdict has for its limit now."""

from monitor import clock
from monitor.alarms.wording import what_to_do, with_latest, worst_in_words
from monitor.project.folder import Project
from monitor.store.alarms import Alarm
from monitor.verdict.now import Status


def alarm_in_words(alarm: Alarm, status: Status, project: Project) -> str:
    since = clock.minute(alarm.raised_us, project.zone)
    return f"{alarm.level.capitalize()} no. {alarm.id}, since {since}. {advised(alarm, status, project)}"


def advised(alarm: Alarm, status: Status, project: Project) -> str:
    """The alarm's values, and what to do."""
    use = next((use for use in status.uses if use.check.key == alarm.key), None)
    if use and use.value is not None:
        values = with_latest(alarm, use.check, use.value, use.where, project.settings.alarms.hysteresis_percent)
    else:
        values = [worst_in_words(alarm, after_latest=False)]
    return " ".join([*values, what_to_do(alarm)]).rstrip()
