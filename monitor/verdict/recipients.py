"""Whether people can be told: recipients who cannot be reached, and notices that are held up."""

import os

from monitor.project.folder import Project
from monitor.store import alarms, notices
from monitor.store.database import Tx
from monitor.verdict.sources import is_alive


def cautions(db: Tx, project: Project) -> list[str]:
    found = [cannot_be_told(name, cause) for name, cause in unreachable_recipients(db, project).items()]
    return found + [not_delivered(one.recipient, one.error) for one in notices.waiting_notices(db) if one.error]


def unreachable_recipients(db: Tx, project: Project) -> dict[str, str]:
    """Those who cannot be reached for want of their variable, each with the cause.

    Running workers are believed rather than this process, which may have been started in another environment.
    """
    recipients = project.settings.recipients
    if not (running := [beat for beat in alarms.heartbeats(db) if is_alive(beat)]):
        return {one.name: cause for one in recipients if (cause := missing_variable(one.url_env))}
    causes = {name: f"where the worker runs, {cause}" for beat in running for name, cause in beat.unreachable.items()}
    return {one.name: causes[one.name] for one in recipients if one.name in causes}


def missing_variable(url_env: str) -> str:
    """Says that a variable is not set in this process. Empty if it is."""
    return "" if os.environ.get(url_env, "").strip() else f"the environment variable {url_env} is not set"


def cannot_be_told(recipient: str, cause: str) -> str:
    return f"Notices cannot reach {recipient}: {cause}."


def not_delivered(recipient: str, error: str) -> str:
    return f"A notice to {recipient} is not delivered yet: {error}."
