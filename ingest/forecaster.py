"""A worker's forecasts and earlier periods, worked out in a thread of their own so that no alarm waits for them."""

import copy
import logging
import threading

from monitor.errors import InputError
from monitor.forecasting import update_forecasts
from monitor.history import work_out_some
from monitor.project.plan import plan_file
from monitor.site import Site

_LOOK_EVERY_S = 2.0
_LOOKS_BETWEEN_TRIES = 30  # while nothing changes: a forecast may have failed, or found the database busy
log = logging.getLogger("soilshell")


class _Stopped(BaseException):
    """Ends the forecast in hand."""


class Forecaster:
    def __init__(self, site: Site, stopping: threading.Event) -> None:
        self._site, self._stopping = site, stopping
        self._thread = threading.Thread(target=self._keep_forecasting, name="forecasts", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def join(self) -> None:
        """Once `stopping` is set, waits for the lift in hand."""
        self._thread.join()

    def _keep_forecasting(self) -> None:
        seen: object = None
        logged, looks = None, 0
        while not self._stopping.wait(_LOOK_EVERY_S):
            site, looks = copy.copy(self._site), looks + 1  # the worker's own may take up edited files at any time
            try:
                with site.database.reading() as db:
                    inputs = db.project().version, site.project.digest, plan_file(site.project.folder)
                if inputs != seen or looks >= _LOOKS_BETWEEN_TRIES:
                    seen, looks = inputs, 0
                    self._work(site)
                    logged = None
            except _Stopped:
                return
            except Exception as error:
                if str(error) != logged:
                    log.error(
                        "No forecast, or no estimate of earlier periods: %s",
                        error,
                        exc_info=not isinstance(error, InputError | OSError),
                    )
                logged = str(error)

    def _work(self, site: Site) -> None:
        try:
            if update_forecasts(site, self._check_stop):
                log.info("Made a new forecast")
        finally:  # a failed forecast must not hold these up
            if count := work_out_some(site, self._check_stop):
                log.info("Estimated %d earlier periods", count)

    def _check_stop(self, work: str, share: float) -> None:
        if self._stopping.is_set():
            raise _Stopped
