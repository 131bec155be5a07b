"""One try at one notice. Each address has a thread of its own, so that a slow one delays no other."""

import threading
import time
from collections.abc import Collection, Sequence

from monitor.notices.addresses import Address, Outcome, addresses_in, failure_of
from monitor.store.notices import Notice

HEAD_START_S = 2.0  # how long a notice lets earlier ones to the same address go first


class Sending:
    def __init__(
        self, url_env: str, notice: Notice, reached: Collection[str] = (), earlier: Sequence["Sending"] = ()
    ) -> None:
        """Starts sending to the addresses whose digests are not in `reached`."""
        self.url_env, self._notice = url_env, notice
        self._addresses, self._problem = addresses_in(url_env)
        self._outcomes: dict[str, Outcome] = {}
        self._finished = {one.digest: threading.Event() for one in self._addresses if one.digest not in reached}
        for address in self._addresses:
            if address.digest in self._finished:
                ahead = [done for other in earlier if (done := other._finished.get(address.digest))]
                threading.Thread(target=self._send, args=(address, ahead), name="notice", daemon=True).start()

    def _send(self, address: Address, ahead: Sequence[threading.Event]) -> None:
        deadline = time.monotonic() + HEAD_START_S
        for done in ahead:
            done.wait(max(deadline - time.monotonic(), 0))
        try:
            self._outcomes[address.digest] = address.send(self._notice)
        except Exception:  # a traceback could show the address
            self._outcomes[address.digest] = "failed"
        finally:
            self._finished[address.digest].set()

    def wait(self) -> None:
        while not self.finished:
            time.sleep(0.02)

    @property
    def finished(self) -> bool:
        return all(done.is_set() for done in self._finished.values())

    @property
    def reached(self) -> set[str]:
        return {digest for digest, outcome in self._outcomes.copy().items() if outcome == "sent"}

    @property
    def unanswered(self) -> bool:
        """Whether every address that failed may have the notice all the same."""
        return set(self._outcomes.values()) - {"sent"} == {"unanswered"}

    @property
    def error(self) -> str:
        """Why some address lacks the notice, once it is finished. Empty if none does."""
        return failure_of(self.url_env, self._outcomes.values(), len(self._addresses)) or self._problem
