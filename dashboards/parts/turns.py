"""Viewers' pages are made one after the other, in the order in which they were asked for.

Python runs one thread at a time, so pages that are made together are all ready last, and later than that, since the
threads hinder each other. A page that takes long, as with an import or a forecast, lets the next one start beside it.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

LONGEST_TURN_S = 1.0


class _Turn:
    def __init__(self) -> None:
        self.begun, self.ended = threading.Event(), threading.Event()
        self.due_s = 0.0


class Queue:
    def __init__(self, longest_s: float = LONGEST_TURN_S) -> None:
        self._longest_s, self._lock = longest_s, threading.Lock()
        self._last: _Turn | None = None

    @contextmanager
    def turn(self) -> Iterator[None]:
        own = _Turn()
        with self._lock:
            before, self._last = self._last, own
        try:
            if before:
                before.begun.wait()
                before.ended.wait(max(before.due_s - time.monotonic(), 0))
            own.due_s = time.monotonic() + self._longest_s
            own.begun.set()
            yield
        finally:
            own.begun.set()
            own.ended.set()


PAGES = Queue()
