"""A worker's notices, sent from a thread of their own so that no recipient delays an import or the heartbeat."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from monitor.errors import InputError
from monitor.notices import addresses
from monitor.notices.delivery import Delivery
from monitor.notices.outage import Outage
from monitor.project.limits import Recipient
from monitor.site import Site
from monitor.store.failures import StoreError
from monitor.verdict.recipients import cannot_be_told

_LOOK_EVERY_S = 1.0
log = logging.getLogger("soilshell")


class Messenger:
    def __init__(self, site: Site) -> None:
        self._site = site
        self._stopping, self._woken = threading.Event(), threading.Event()
        self._delivery = Delivery(site, stopping=self._stopping)
        self._thread = threading.Thread(target=self._keep_sending, name="notices", daemon=True)
        self._checked: tuple[Recipient, ...] = ()
        self._outage: Outage | None = None
        self.unreachable: dict[str, str] = {}  # by recipient, the cause

    def start(self) -> None:
        self.check_recipients()
        self._thread.start()

    def stop(self) -> None:
        """Lets notices that are on their way arrive first."""
        self._stopping.set()
        self._woken.set()
        self._thread.join()

    def send_now(self) -> None:
        """Wakes the thread. If that was not started, this sends, and returns when it has."""
        if self._thread.is_alive():
            self._woken.set()
        else:
            self._delivery.run()

    def check_recipients(self) -> bool:
        """Logs who cannot be reached, if the recipients have changed. Returns whether they have."""
        if (recipients := self._site.project.settings.recipients) == self._checked:
            return False
        self._checked, self.unreachable = recipients, addresses.unreachable(recipients)
        for name, cause in self.unreachable.items():
            log.warning("%s Correct the variable, and start soilshell again.", cannot_be_told(name, cause))
        return True

    @contextmanager
    def telling_of_outages(self) -> Iterator[None]:
        """Wraps each turn of the worker, and tells people when the database keeps failing."""
        try:
            yield
        except StoreError as error:
            self._outage = self._outage or Outage()
            self._outage.goes_on(self._site.project, str(error))
            raise
        if self._outage:
            self._outage.ends(self._site.project)
            self._outage = None

    def _keep_sending(self) -> None:
        logged = None
        while not self._stopping.is_set():
            self._woken.clear()
            try:
                self._delivery.run()
                logged = None
            except Exception as error:
                if str(error) != logged:
                    log.error("Notices are delayed: %s", error, exc_info=not isinstance(error, InputError | OSError))
                logged = str(error)
            self._woken.wait(_LOOK_EVERY_S)
