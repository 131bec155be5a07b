"""Telling people. A notice is stored with its alarm, then sent until it has been delivered."""

import logging
import os
from collections.abc import Sequence

from monitor import clock
from monitor.alarms.checks import title_of
from monitor.alarms.life import News
from monitor.project.folder import Project
from monitor.project.limits import Recipient
from monitor.site import Site
from monitor.store import alarms
from monitor.store.database import Tx

_MOST_LINES = 25
_LONGEST_WAIT_S = 300
_ORDER = ("escalated", "raised", "reminder", "cleared", "past")
log = logging.getLogger("soilshell")


def queue(db: Tx, project: Project, news: Sequence[News]) -> None:
    """All the news of one run makes one notice for each recipient, so a backlog is a summary and not a flood."""
    backlog = {notice.recipient for notice in alarms.waiting_notices(db)} if news else set()
    for recipient in project.settings.recipients:
        theirs = [item for item in news if recipient.level in ("warning", item.alarm.worst)]
        # Reminders do not pile up behind a notice that cannot be delivered.
        theirs = [
            item
            for item in theirs
            if item.what != "reminder"
            or (recipient.name not in backlog and recipient.level in ("warning", item.alarm.level))
        ]
        if theirs:
            alarms.queue_notice(db, recipient.name, *_compose(project, theirs))


def _compose(project: Project, news: Sequence[News]) -> tuple[str, str, str]:
    """Level, title and body."""
    news = sorted(news, key=lambda n: (n.what in ("cleared", "past"), n.alarm.worst != "alarm", _ORDER.index(n.what)))
    first = news[0]
    words = {"reminder": f"Reminder, {first.alarm.level.upper()}", "cleared": "Cleared", "past": "Limit was crossed"}
    subject = title_of(first.alarm.name, first.alarm.band, first.alarm.subject)
    more = f" and {len(news) - 1} more" if len(news) > 1 else ""
    title = f"{words.get(first.what, first.alarm.level.upper())}: {subject}{more}"
    lines = [line_for(item, project) for item in news[:_MOST_LINES]]
    lines += [f"... and {len(news) - _MOST_LINES} more; see `soilshell alarms`."] * (len(news) > _MOST_LINES)
    lines += ["", f"Project {project.settings.name}. Times are in {project.settings.timezone}."]
    lines += ["The data of this project are simulated."] * project.simulated
    level = "cleared" if first.what == "cleared" else first.alarm.level
    return level, f"{title} - {project.settings.name}", "\n".join(lines)


def line_for(item: News, project: Project) -> str:
    alarm, since = item.alarm, clock.minute(item.alarm.raised_us, project.zone)
    if alarm.cleared_us is not None:
        state = f"{alarm.worst} from {since}, cleared at {clock.minute(alarm.cleared_us, project.zone)}"
    else:
        state = f"{alarm.level.upper()}, open since {since}" + ", not yet acknowledged" * (item.what == "reminder")
    latest = f" Latest: {item.latest.rstrip('.')}." * bool(item.latest)
    return f"No. {alarm.id}, {state}. {alarm.message.rstrip('.')}.{latest}"


def deliver(site: Site, *, now: bool = False) -> list[str]:
    """Send what is due, or with `now` all that waits, each recipient's in order. Returns what failed."""
    with site.database.reading() as db:
        if not alarms.waiting_notices(db):
            return []
    recipients, failures = {recipient.name: recipient for recipient in site.project.settings.recipients}, []
    with site.database.claim("notices") as won:
        with site.database.reading() as db:
            waiting = alarms.waiting_notices(db) if won else []
        held = set()
        for notice in waiting:
            if notice.recipient in held or (notice.due_us > clock.now() and not now):
                held.add(notice.recipient)
                continue
            recipient = recipients.get(notice.recipient)
            error = send(recipient, notice.level, notice.title, notice.body) if recipient else ""
            wait_us = min(2 ** min(notice.attempts + 1, 20), _LONGEST_WAIT_S) * clock.SECOND
            outcome = {"due_us": clock.now() + wait_us} if error else {"delivered_us": clock.now()}
            with site.database.writing() as db:
                why = error if recipient else "not sent: no longer a recipient"
                alarms.update_notice(db, notice.id, attempts=notice.attempts + 1, error=why, **outcome)
            if error:
                held.add(notice.recipient)
                failures.append(f"A notice to {notice.recipient} is not delivered yet: {error}.")
            elif recipient:
                log.info("Sent to %s: %s", notice.recipient, notice.title)
    return failures


def send(recipient: Recipient, level: str, title: str, body: str) -> str:
    """Returns why it failed, or nothing. The address is a secret, so the library's own words are never passed on."""
    if not (address := os.environ.get(recipient.url_env, "").strip()):
        return f"the environment variable {recipient.url_env} is not set"
    import apprise

    for name in ("apprise", "urllib3"):
        logging.getLogger(name).propagate = False
        logging.getLogger(name).handlers = [logging.NullHandler()]
    sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="soilshell", async_mode=False))
    if not sender.add(address):
        return f"{recipient.url_env} does not hold an address that Apprise knows"
    kinds = {"alarm": apprise.NotifyType.FAILURE, "warning": apprise.NotifyType.WARNING}
    kind = kinds.get(level, apprise.NotifyType.INFO)
    sent = sender.notify(body, " ".join(title.split()), notify_type=kind, body_format=apprise.NotifyFormat.TEXT)
    return "" if sent else f"the service in {recipient.url_env} could not be reached, or refused it"
