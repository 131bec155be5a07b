"""Telling people that the worker cannot use its database. These notices cannot be stored, so they are sent directly."""

from monitor import clock
from monitor.notices.sending import Sending
from monitor.notices.wording import from_project
from monitor.project.folder import Project

PATIENCE_US = 2 * clock.MINUTE  # a restart of the server is no news
_RETRY_US = clock.MINUTE


class Outage:
    """One period in which the database fails."""

    def __init__(self) -> None:
        self._since_us, self._tried_us = clock.now(), clock.EARLIEST
        self._sendings: dict[str, Sending] = {}
        self._reached: dict[str, set[str]] = {}

    def goes_on(self, project: Project, error: str) -> None:
        """Once it has lasted, tells each address once."""
        if clock.now() - self._since_us < PATIENCE_US or clock.now() - self._tried_us < _RETRY_US:
            return
        self._tried_us = clock.now()
        lines = [f"Nothing has been imported or judged since {clock.minute(self._since_us, project.zone)}.", error]
        notice = from_project(project, "alarm", "Monitoring has stopped", lines)
        for url_env in {recipient.url_env for recipient in project.settings.recipients}:
            reached = self._reached.setdefault(url_env, set())
            if last := self._sendings.get(url_env):
                if not last.finished or last.unanswered:
                    continue
                reached |= last.reached
            self._sendings[url_env] = Sending(url_env, notice, reached)

    def ends(self, project: Project) -> None:
        notice = from_project(project, "cleared", "Monitoring works again", ["See `soilshell status`."])
        for url_env, last in self._sendings.items():
            Sending(url_env, notice, earlier=[last])
