"""The unattended run: each source on its schedule, and a steady tick for edits, alarms, notices and the heartbeat."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from ingest.forecaster import Forecaster
from ingest.sources import import_source
from monitor import clock
from monitor.alarms.judge import latest_in_words
from monitor.alarms.life import OpenAlarms
from monitor.errors import InputError
from monitor.notices.messenger import Messenger
from monitor.notices.wording import line_for
from monitor.project.schedule import cron_trigger
from monitor.project.settings import Source
from monitor.refresh import refresh
from monitor.site import Site
from monitor.store import alarms
from monitor.store.database import Tx
from monitor.store.failures import Busy

DEFAULT_INTERVAL_S = 60
TICK_S = 2
HEARTBEAT_S = 10
_BEFORE_NOTICES_S = 30  # how long a backlog of files may hold up alarms and the heartbeat
_SAY_WAITING_AFTER_S = 10
log = logging.getLogger("soilshell")


class Stopped(BaseException):
    """Ends the work in hand, whose transaction is undone."""


class Worker:
    def __init__(self, site: Site, write_report: Callable[[Site], object] | None = None) -> None:
        self.site, self._write_report = site, write_report
        self.name = f"{socket.gethostname()} {os.getpid()}"
        self.stopping = threading.Event()
        self._messenger = Messenger(site)
        self._forecaster = Forecaster(site, self.stopping)
        self._beat_us = clock.EARLIEST
        self._waiting_since: dict[str, int] = {}  # by source: since when another process has had it
        self._failed: dict[str, dict[str, str]] = {}  # by source, since the last tick: each bad file's error
        self._report_error: str | None = None
        self._logged: dict[str, str] = {}
        self._scheduler: Any = None
        self._planned: object = None

    def run(self) -> None:
        """Work until `stopping` is set.

        Jobs share one thread, so that a job that hangs also stops the heartbeat. Notices and forecasts have their own.
        """
        from apscheduler.executors.pool import ThreadPoolExecutor
        from apscheduler.schedulers.background import BackgroundScheduler

        logging.getLogger("apscheduler").setLevel(logging.ERROR)  # it warns of each tick that waits its turn
        defaults = {"misfire_grace_time": None, "coalesce": True}
        self._scheduler = BackgroundScheduler(
            executors={"default": ThreadPoolExecutor(1)}, job_defaults=defaults, timezone="UTC"
        )
        self._scheduler.start()
        log.info("Watching %s", self.site.project.folder)
        self._messenger.start()
        self._forecaster.start()
        self._scheduler.add_job(
            self._guarded,
            "interval",
            [self._tick],
            seconds=TICK_S,
            next_run_time=clock.local(clock.now(), self.site.project.zone),
        )
        while not self.stopping.wait(0.2):  # in short turns, or Windows would not deliver Ctrl-C
            pass
        self._scheduler.pause()
        self.site.database.give_up.set()
        self._scheduler.shutdown(wait=True)
        self._forecaster.join()
        self.site.database.give_up.clear()
        self._messenger.stop()
        try:
            with self.site.database.writing(wait_s=5) as db:
                alarms.beat(db, self.name, stopped=True)
        except InputError as error:
            log.warning("%s", error)
        log.info("Stopped")

    def run_sources(self, sources: Sequence[Source]) -> None:
        """Import what is new in these sources, then bring results, alarms and notices up to date."""
        try:
            for source in sources:
                with self.site.database.claim(f"source {source.name}") as won:
                    if won:
                        self._waiting_since.pop(source.name, None)
                        self._import(source)
                    else:
                        self._say_waiting(source.name)
        except InputError:
            self._guarded(self._refresh_and_notify)  # what did come in is still judged
            raise
        self._refresh_and_notify()

    def _say_waiting(self, source: str) -> None:
        """Logs once that another process keeps a source to itself. Taking turns with one is not worth a line."""
        if clock.now() - self._waiting_since.setdefault(source, clock.now()) >= _SAY_WAITING_AFTER_S * clock.SECOND:
            log.warning("Waiting for another process that holds the lock on the source %s.", source)
            self._waiting_since[source] = clock.LATEST

    def _import(self, source: Source) -> None:
        failed, started_us = {}, clock.now()
        for receipt in import_source(self.site, source, "worker", self._check_stop, scheduled=True):
            if receipt.error:
                failed[receipt.file] = receipt.error
            elif entry := receipt.entry:
                log.info("Imported %s: %s. %s", entry.file, entry.counts, entry.message)
            if clock.now() - started_us > _BEFORE_NOTICES_S * clock.SECOND:
                started_us = clock.now()
                with self.site.database.writing() as db:
                    self._beat(db)
        self._failed[source.name] = failed

    def _refresh_and_notify(self) -> None:
        if self._messenger.check_recipients():
            self._beat_us = clock.EARLIEST
        for item in refresh(self.site, self._check_stop, also=self._own_state):
            log.log(
                logging.INFO if item.what == "cleared" else logging.WARNING,
                "%s",
                line_for(item, self.site.project),
            )
        self._failed, self._report_error = {}, None
        self._messenger.send_now()

    def _own_state(self, db: Tx, open_alarms: OpenAlarms) -> None:
        broken = self.site.broken
        words = f"{broken} The last good settings stay in use." if broken else "The project files are sound again"
        open_alarms.condition(("project_files", "", ""), "alarm" if broken else None, words)
        names = [source.name for source in self.site.project.settings.sources]
        for key in [key for key in open_alarms.open if key[0] == "import_failed"]:
            owners = [name for name in names if key[2].startswith(f"{name}: ")]
            if not owners or all(
                o in self._failed and key[2] not in map(partial(_subject, o), self._failed[o]) for o in owners
            ):
                open_alarms.condition(key, None, "The file is imported or gone")
        for name, failed in self._failed.items():
            for file, error in failed.items():
                open_alarms.condition(("import_failed", "", _subject(name, file)), "warning", error)
        if self._report_error is not None:
            open_alarms.condition(
                ("report_failed", "", ""), "warning" if self._report_error else None, self._report_error
            )
        if self.site.project.settings.recipients:
            open_alarms.remind(partial(latest_in_words, db, self.site.project))
        if clock.now() - self._beat_us >= HEARTBEAT_S * clock.SECOND:
            self._beat(db)

    def _beat(self, db: Tx) -> None:
        alarms.beat(db, self.name, unreachable=self._messenger.unreachable)
        self._beat_us = clock.now()

    def _tick(self) -> None:
        with self._messenger.telling_of_outages():
            self._follow_plan()

    def _follow_plan(self) -> None:
        self.site.reload()
        settings = self.site.project.settings
        if self._planned == (plan := (settings.sources, settings.report, settings.timezone)):
            self._refresh_and_notify()
            return
        self._plan()
        self.run_sources(settings.sources)  # together, so that a first load makes one summary
        self._planned = plan

    def _plan(self) -> None:
        from apscheduler.triggers.interval import IntervalTrigger

        project = self.site.project
        for job in self._scheduler.get_jobs():
            if job.name == "planned":
                job.remove()
        for source in project.settings.sources:
            every = IntervalTrigger(seconds=source.interval_s or DEFAULT_INTERVAL_S, timezone="UTC")
            trigger = cron_trigger(source.cron, project.zone) if source.cron else every
            self._scheduler.add_job(self._guarded, trigger, [partial(self._run_named, source.name)], name="planned")
        if project.settings.report.cron and self._write_report:
            self._scheduler.add_job(
                self._guarded, cron_trigger(project.settings.report.cron, project.zone), [self._report], name="planned"
            )

    def _run_named(self, name: str) -> None:
        self.site.reload()
        self.run_sources([source for source in self.site.project.settings.sources if source.name == name])

    def _report(self) -> None:
        with self.site.database.claim("report") as won:
            if won and self._write_report:
                try:
                    log.info("Wrote %s", self._write_report(self.site))
                    self._report_error = ""
                except (InputError, OSError) as error:
                    self._report_error = str(error)

    def _check_stop(self, work: str, share: float) -> None:
        if self.stopping.is_set():
            raise Stopped

    def _guarded(self, job: Callable[[], None]) -> None:
        """Run a job. A failure is logged when it first appears, and the job runs again at its next turn."""
        which = repr(getattr(job, "args", job))
        try:
            self._check_stop("", 0)
            job()
        except Stopped:
            return
        except Exception as error:
            if isinstance(error, Busy) and self.stopping.is_set():  # it gave up waiting in order to stop
                return
            self._beat_us = clock.EARLIEST
            if self._logged.get(which) != str(error):
                log.error("%s", error, exc_info=not isinstance(error, InputError | OSError))
            self._logged[which] = str(error)
        else:
            if self._logged.pop(which, None):
                log.info("Working again")


def _subject(source: str, file: str) -> str:
    return f"{source}: {file or 'its folder'}"
