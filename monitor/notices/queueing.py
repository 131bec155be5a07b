"""Storing notices, in the same transaction as the alarms that they tell of."""

from collections.abc import Callable, Sequence
from functools import cache

from monitor import clock
from monitor.alarms.life import News
from monitor.notices.listener import Listener
from monitor.notices.wording import notice_of
from monitor.project.folder import Project
from monitor.store import alarms, notices
from monitor.store.database import Tx
from monitor.store.notices import Heard
from monitor.verdict.standing import Standing


def queue(db: Tx, project: Project, news: Sequence[News], standing: Callable[[], Standing]) -> set[str]:
    """Store one notice for each recipient with all their news of a run, so that a backlog is a summary and no flood.

    Returns who was sent bad news. Call it on every run, since an ending that was held back may have become due.
    """
    before = notices.all_heard(db)
    if not (listeners := _listeners(project, before)):
        return set()
    warned = set()
    standing, open_alarms = cache(standing), alarms.find(db, cleared_us=None)
    logged_until_us = notices.logged_until_us(db) if any(row.due_us for row in before) else clock.EARLIEST
    for listener in listeners:
        for item in news:
            listener.hear(item)
        for row in listener.held_back(logged_until_us):
            listener.news += [News("cleared", alarm) for alarm in alarms.find(db, id=row.alarm_id)]
        listener.keep_up_with(open_alarms)
        if listener.news:
            notice = notice_of(project, listener.news, listener.remarks, standing())
            notices.queue_notice(db, listener.name, listener.url_env, notice)
            if notice.level != "cleared":
                warned.add(listener.name)
    after = [row for listener in listeners for row in listener.heard.values()]
    if set(after) != set(before):
        notices.replace_heard(db, after)
    return warned


def _listeners(project: Project, heard: Sequence[Heard]) -> list[Listener]:
    """The recipients, and those who were removed after they heard of an alarm. A renamed one is the same one."""
    repeat_us = clock.duration(project.settings.alarms.remind_minutes, clock.MINUTE)
    names = {recipient.name for recipient in project.settings.recipients}
    variables = {recipient.url_env for recipient in project.settings.recipients}
    former = [row for row in heard if row.recipient not in names]
    listeners = []
    for one in project.settings.recipients:
        theirs = [row for row in former if row.url_env == one.url_env]
        theirs += [row for row in heard if row.recipient == one.name]
        listeners.append(Listener(one.name, one.url_env, one.level, theirs, repeat_us))
    for name, url_env in {row.recipient: row.url_env for row in former if row.url_env not in variables}.items():
        listeners.append(Listener(name, url_env, None, [row for row in former if row.recipient == name], repeat_us))
    return listeners
