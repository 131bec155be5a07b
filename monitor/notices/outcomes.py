"""What becomes of a stored notice: delivered, tried again, made needless by a later one, or given up."""

from collections.abc import Sequence

from monitor import clock
from monitor.notices.sending import Sending
from monitor.notices.wording import ENDINGS
from monitor.project.folder import Project
from monitor.store import notices
from monitor.store.database import Row, Tx
from monitor.store.notices import Point, points_of

_FIRST_WAIT_S, _LONGEST_WAIT_S = 2, 300
_FIRST_WAIT_UNANSWERED_S, _LONGEST_WAIT_UNANSWERED_S = 60, 1800  # longer, since each try may be a repeat
_GIVE_UP_US = clock.DAY
_REPLACED = "not sent: a later notice replaced it"


def why_needless(project: Project, notice: Row, waiting: Sequence[Row]) -> str:
    """Why a waiting notice is not to be tried any more. Empty if it is."""
    age_us, kinds = clock.now() - notice.created_us, {point.what for point in points_of(notice)}
    recipients = project.settings.recipients
    removed = not any(notice.recipient == one.name or notice.url_env == one.url_env for one in recipients)
    if removed and (not kinds & set(ENDINGS) or age_us > _GIVE_UP_US):
        return "not sent: no longer a recipient"
    if notice.reached and age_us > _GIVE_UP_US:
        return f"given up after a day: {notice.error}"
    # Reminders do not pile up, and an old all-clear must not arrive after the next alarm.
    if notice.error and kinds <= {"reminder", *ENDINGS} and any(replaces(later, notice) for later in waiting):
        return _REPLACED
    return ""


def replaces(later: Row, earlier: Row) -> bool:
    """Whether a later notice to the same recipient brings all of an earlier one's news up to date."""
    if later.recipient != earlier.recipient or later.id <= earlier.id or not earlier.about:
        return False
    return all(any(_updates(new, old) for new in points_of(later)) for old in points_of(earlier))


def _updates(new: Point, old: Point) -> bool:
    if new.topic != old.topic:
        return False
    return new.alarm_id == old.alarm_id or (old.what in ("reminder", *ENDINGS) and new.what != "past")


def record(db: Tx, number: int, sending: Sending) -> None:
    """Stores how a try went. An address that it reached is spared the earlier notices which it replaces."""
    waiting = notices.waiting_notices(db)
    if not (notice := next((one for one in waiting if one.id == number), None)):
        return
    reached, error = sending.reached | set(notice.reached), sending.error
    if not error:
        outcome = {"delivered_us": clock.now()}
    else:
        outcome = {"due_us": clock.now() + _wait_s(notice.attempts, sending.unanswered) * clock.SECOND}
    notices.update_notice(db, number, attempts=notice.attempts + 1, error=error, reached=sorted(reached), **outcome)
    for earlier in (one for one in waiting if replaces(notice, one)):
        if error:
            notices.update_notice(db, earlier.id, reached=sorted(reached | set(earlier.reached)))
        else:
            notices.update_notice(db, earlier.id, error=_REPLACED, delivered_us=clock.now())


def _wait_s(attempts: int, unanswered: bool) -> int:
    doubling = 1 << min(attempts, 20)
    if unanswered:
        return min(_FIRST_WAIT_UNANSWERED_S * doubling, _LONGEST_WAIT_UNANSWERED_S)
    return min(_FIRST_WAIT_S * doubling, _LONGEST_WAIT_S)
