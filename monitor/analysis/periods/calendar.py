"""Where periods begin and end. They follow the site's wall clock, so a day runs from midnight to midnight."""

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

from monitor import clock
from monitor.analysis.stored import Outcome
from monitor.project.folder import Project

_A_MONDAY = datetime(2001, 1, 1)


@dataclass(frozen=True)
class Calendar:
    hours: int
    zone: tzinfo

    @classmethod
    def of(cls, project: Project) -> "Calendar":
        return cls(project.settings.trends.period_h, project.zone)

    def number(self, time_us: int) -> int:
        """Of the period that holds this instant."""
        return (clock.local(time_us, self.zone).replace(tzinfo=None) - _A_MONDAY) // timedelta(hours=self.hours)

    def start_us(self, number: int) -> int:
        moment = (_A_MONDAY + timedelta(hours=self.hours * number)).replace(tzinfo=self.zone)
        return clock.instant(moment, self.zone, "")

    def in_words(self, start_us: int, stop_us: int) -> str:
        if self.hours < 24:
            return f"{clock.minute(start_us, self.zone)} to {clock.minute(stop_us, self.zone)}"
        first, last = (f"{clock.local(time_us, self.zone):%Y-%m-%d}" for time_us in (start_us, stop_us - 1))
        return first if first == last else f"{first} to {last}"


def name_of_result(project: Project, outcome: Outcome) -> str:
    """A period's dates, or else the name of the phase."""
    return Calendar.of(project).in_words(*outcome.period) if outcome.period else outcome.phase
