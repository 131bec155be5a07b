"""All of a project's sensors, as one transaction sees them."""

from functools import cached_property

from monitor.project.folder import Project
from monitor.sensors.channels import Channels
from monitor.sensors.gauges import GaugeRecord
from monitor.sensors.targets import SurveyRecord
from monitor.store import journal
from monitor.store.database import Tx


class Sensors:
    def __init__(self, db: Tx, project: Project) -> None:
        self.db, self.project = db, project
        self.events = journal.all_events(db, cancelled=False)
        self.channels = Channels(db, project, self.events)

    @cached_property
    def gauges(self) -> dict[str, GaugeRecord]:
        return {g.channel: GaugeRecord(g, self.project, self.channels, self.events) for g in self.project.gauges}

    @cached_property
    def surveys(self) -> SurveyRecord:
        return SurveyRecord(self.db, self.project, self.events)
