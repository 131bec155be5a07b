"""The addresses in a recipient's variable, and sending to one of them with Apprise.

An address is a secret, so the library's own words are never passed on.
"""

import copy
import hashlib
import logging
import os
import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from monitor.project.limits import Recipient
from monitor.store.notices import Notice
from monitor.verdict.recipients import missing_variable

CONNECT_S, ANSWER_S = 10.0, 30.0  # Apprise's own 4 s would take a slow service for a failed one, and send again
_SHORTENED = "... (shortened)"
Outcome = Literal["sent", "failed", "unanswered"]


@dataclass(frozen=True)
class Address:
    digest: str  # tells it from the variable's others, and gives nothing away
    service: Any = field(repr=False)

    def send(self, notice: Notice) -> Outcome:
        import apprise

        kinds = {"alarm": apprise.NotifyType.FAILURE, "warning": apprise.NotifyType.WARNING}
        title, started = " ".join(notice.title.split()), time.monotonic()
        sent = apprise.Apprise(self.service, asset=self.service.asset).notify(
            self._fitted(title, notice.body),
            title,
            notify_type=kinds.get(notice.level, apprise.NotifyType.INFO),
            body_format=apprise.NotifyFormat.TEXT,
        )
        if sent:
            return "sent"
        return "unanswered" if time.monotonic() - started >= self.service.socket_read_timeout else "failed"

    def _fitted(self, title: str, body: str) -> str:
        """Shortens a body to what the service takes, and says so. The gravest news is at its start."""
        room = self.service.body_maxlen
        if self.service.title_maxlen <= 0 or self.service.overflow_amalgamate_title:
            room -= len(title) + 2  # the title shares the room
        if len(body) <= room or self.service.overflow_mode == "split":
            return body
        return body[: max(room - len(_SHORTENED), 0)].rstrip() + _SHORTENED


def addresses_in(url_env: str) -> tuple[list[Address], str]:
    """Each address that a variable holds, and what is wrong with the variable, if anything."""
    if problem := missing_variable(url_env):
        return [], problem
    import apprise

    for name in ("apprise", "urllib3"):
        logging.getLogger(name).propagate = False
        logging.getLogger(name).handlers = [logging.NullHandler()]
    services = apprise.Apprise(asset=apprise.AppriseAsset(app_id="soilshell", async_mode=False))
    if not services.add(os.environ[url_env].strip()):
        problem = f"{url_env} holds an address that Apprise does not know"
    found, seen = [], []
    for service in (one for several in services for one in _one_for_each_target(several)):
        seen.append(masked := service.url(privacy=True))
        found.append(Address(hashlib.sha256(f"{seen.count(masked)} {masked}".encode()).hexdigest()[:8], service))
        _set_defaults(service)
    return found, problem


def _one_for_each_target(service: Any) -> list[Any]:
    """Splits a URL with several mailboxes, numbers or channels. Apprise fails them all if one is refused."""
    for name in ("targets", "channels"):
        if isinstance(targets := vars(service).get(name), list) and len(targets) > 1:
            copies = [copy.copy(service) for _ in targets]
            for one, target in zip(copies, targets, strict=True):
                setattr(one, name, [target])
            return copies
    return [service]


def _set_defaults(service: Any) -> None:
    """Changes what the URL has left at Apprise's defaults."""
    import apprise

    if service.socket_read_timeout == type(service).socket_read_timeout:
        service.socket_read_timeout = max(service.socket_read_timeout, ANSWER_S)
    if service.socket_connect_timeout == type(service).socket_connect_timeout:
        service.socket_connect_timeout = max(service.socket_connect_timeout, CONNECT_S)
    if service.overflow_mode == apprise.OverflowMode.UPSTREAM:  # escaping may lengthen a text that was fitted
        service.overflow_mode = apprise.OverflowMode.TRUNCATE


def failure_of(url_env: str, outcomes: Iterable[Outcome], count: int) -> str:
    """Says what went wrong at a variable's `count` addresses. Empty if nothing did."""
    if not (failed := [outcome for outcome in outcomes if outcome != "sent"]):
        return ""
    place = f"the service in {url_env}" if count == 1 else f"{len(failed)} of the {count} addresses in {url_env}"
    if set(failed) == {"unanswered"}:
        return f"{place} gave no answer in time"
    return f"{place} could not be reached, or refused it"


def unreachable(recipients: Iterable[Recipient]) -> dict[str, str]:
    """Those whose variable is of no use in this process, each with the cause."""
    return {one.name: problem for one in recipients if (problem := addresses_in(one.url_env)[1])}
