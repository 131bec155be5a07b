"""All of a project's sensors, as one transaction sees them."""

from dataclasses import replace
from functools import cached_property

from monitor.changes.events import KINDS
from monitor.changes.renames import RENAMED
from monitor.project.folder import Project
from monitor.sensors.channels import Channels, far_horizon
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.recent import Recent, recent_readings
from monitor.sensors.targets import SurveyRecord
from monitor.sensors.thermal import Correction, Slope
from monitor.store import imports, journal, results
from monitor.store.arrivals import CLOCK_SLACK_US
from monitor.store.database import Tx
from monitor.store.journal import Event


class Sensors:
    def __init__(self, db: Tx, project: Project) -> None:
        self.db, self.project = db, project
        recorded = journal.all_events(db, cancelled=False)
        self.channels = Channels(db, project, recorded)
        self.events = [self._under_todays_name(event) for event in recorded if event.kind != RENAMED]

    def _under_todays_name(self, event: Event) -> Event:
        is_listed = any(gauge.channel == event.subject for gauge in self.project.logged)
        if is_listed or KINDS[event.kind][0] != "gauge":
            return event
        return replace(event, subject=self.channels.new_names.get(event.subject, event.subject))

    @cached_property
    def logged(self) -> dict[str, GaugeRecord]:
        """The gauges, then the instruments."""
        records = {g.channel: GaugeRecord(g, self.project, self.channels, self.events) for g in self.project.logged}
        if any(gauge.microstrain_per_c is None for gauge in self.project.gauges):
            for kept in results.cached(self.db, "thermal").values():
                for name, (slope, reference_c) in kept.content.items():
                    if name in records and records[name].gauge.microstrain_per_c is None:
                        records[name].fitted = Correction(Slope(*slope), reference_c)
        return records

    @cached_property
    def gauges(self) -> dict[str, GaugeRecord]:
        return {gauge.channel: self.logged[gauge.channel] for gauge in self.project.gauges}

    @cached_property
    def surveys(self) -> SurveyRecord:
        return SurveyRecord(self.db, self.project, self.events)

    @cached_property
    def recent(self) -> dict[str, Recent]:
        return recent_readings(self.logged, self.channels.arrivals)

    @cached_property
    def survey_horizon_us(self) -> int:
        """Surveys from this time on are not judged: one dated in the future must not hide those that follow it."""
        sound = imports.stamped_last(self.db, "survey", CLOCK_SLACK_US)
        last = imports.stamped_last(self.db, "survey")
        if sound and sound.last_us is not None and last and last.id < sound.id:
            return sound.last_us + 1
        return far_horizon()
