"""Sending the stored notices until they are delivered. One process at a time does it, many notices at once."""

import logging
import threading
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress

from monitor import clock
from monitor.notices import outcomes
from monitor.notices.sending import Sending
from monitor.site import Site
from monitor.store import notices
from monitor.store.database import Row
from monitor.store.failures import Busy
from monitor.store.notices import Notice
from monitor.verdict.recipients import missing_variable, not_delivered

_LOOK_EVERY_S = 0.1
_STOP_PATIENCE_S = 10  # after which a notice on its way is left, and sent again at the next start
_LATE_US = 2 * clock.MINUTE
log = logging.getLogger("soilshell")


def deliver(site: Site, *, now: bool = False) -> list[str]:
    """Try each notice that is due, or with `now` each that waits. Returns what failed."""
    return Delivery(site, now=now).run()


def deliver_in_background(site: Site, wait_s: float) -> list[str]:
    """Like `deliver`, but what takes longer than `wait_s` goes on by itself."""
    pool = ThreadPoolExecutor(1)
    running = pool.submit(deliver, site)
    pool.shutdown(wait=False)
    return running.result() if wait([running], wait_s).done else []


class Delivery:
    def __init__(self, site: Site, *, now: bool = False, stopping: threading.Event | None = None) -> None:
        """A worker gives `stopping`. Failures are then logged, and tried again while other notices are on their way."""
        self._site, self._now, self._stopping = site, now, stopping
        self._on_their_way: dict[int, tuple[Row, Sending]] = {}
        self._tried: set[int] = set()
        self._failures: list[str] = []

    def run(self) -> list[str]:
        """Sends until nothing is due or on its way. Notices that are stored meanwhile go at once."""
        self._failures = []
        if not self._waiting():
            return []
        with self._site.database.claim("notices") as won:
            while won and not (self._stopping and self._stopping.is_set()):
                self._record_finished()
                self._start_due()
                if not self._on_their_way:
                    break
                time.sleep(_LOOK_EVERY_S)
            deadline = time.monotonic() + _STOP_PATIENCE_S
            while won and self._on_their_way and time.monotonic() < deadline:
                time.sleep(_LOOK_EVERY_S)
                self._record_finished()
        return list(dict.fromkeys(self._failures))

    def _waiting(self) -> Sequence[Row]:
        with self._site.database.reading() as db:
            return notices.waiting_notices(db)

    def _start_due(self) -> None:
        project, waiting = self._site.project, self._waiting()
        variables = {recipient.name: recipient.url_env for recipient in project.settings.recipients}
        idle = [one for one in waiting if one.id not in self._on_their_way and one.id not in self._tried]
        # A new notice takes the recipient's earlier ones along, so that they arrive in order if they can.
        with_news = {notice.recipient for notice in idle if not notice.error}
        for notice in idle:
            url_env = variables.get(notice.recipient, notice.url_env)
            if why := outcomes.why_needless(project, notice, waiting):
                self._update(notice, error=why, delivered_us=clock.now())
            elif error := missing_variable(url_env):  # no try, so a process that has the variable need not wait
                if error != notice.error:
                    self._update(notice, error=error)
                if error != notice.error or self._now:
                    self._fail(notice, error)
            elif self._now or notice.due_us <= clock.now() or notice.recipient in with_news:
                earlier = [sending for _, sending in self._on_their_way.values() if sending.url_env == url_env]
                self._on_their_way[notice.id] = notice, Sending(url_env, self._as_sent(notice), notice.reached, earlier)
                if not self._stopping:
                    self._tried.add(notice.id)

    def _as_sent(self, notice: Row) -> Notice:
        body = notice.body
        if notice.error or clock.now() - notice.created_us > _LATE_US:
            body = f"Delayed: written at {clock.minute(notice.created_us, self._site.project.zone)}.\n{body}"
        return Notice(notice.level, notice.title, body)

    def _update(self, notice: Row, **values: object) -> None:
        with suppress(Busy), self._site.database.writing(_LOOK_EVERY_S) as db:
            notices.update_notice(db, notice.id, **values)

    def _record_finished(self) -> None:
        """Never waits for an import: what cannot be stored yet stays here, and is not sent again."""
        for notice, sending in list(self._on_their_way.values()):
            if not sending.finished:
                continue
            try:
                with self._site.database.writing(_LOOK_EVERY_S) as db:
                    outcomes.record(db, notice.id, sending)
            except Busy:
                return
            del self._on_their_way[notice.id]
            if sending.error:
                self._fail(notice, sending.error)
            else:
                log.info("Sent to %s: %s", notice.recipient, notice.title)

    def _fail(self, notice: Row, error: str) -> None:
        self._failures.append(not_delivered(notice.recipient, error))
        if self._stopping:
            log.warning("%s", self._failures[-1])
