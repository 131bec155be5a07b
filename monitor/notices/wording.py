"""News of alarms in words: a line for each, and one notice for all the news of a run."""

import json
from collections.abc import Mapping, Sequence

from monitor import clock
from monitor.alarms.checks import LIMITED, title_of
from monitor.alarms.life import News
from monitor.alarms.wording import what_to_do, worst_in_words
from monitor.project.folder import Project
from monitor.store.alarms import Alarm
from monitor.store.notices import Notice, Point
from monitor.verdict.standing import Standing

ENDINGS = ("cleared", "ended")  # by the data, and by an edit
_MOST_LINES = 25
_ORDER = ("escalated", "raised", "reminder", "ended", "cleared", "past")


def topic_of(alarm: Alarm) -> str:
    """Names the check that an alarm belongs to."""
    return json.dumps([alarm.name, alarm.band, alarm.subject])


def notice_of(project: Project, news: Sequence[News], remarks: Mapping[int, str], standing: Standing) -> Notice:
    """One notice, the gravest news first. `remarks` holds a further sentence for some alarms, by their number."""
    news = sorted(news, key=lambda n: (n.what in (*ENDINGS, "past"), n.alarm.worst != "alarm", _ORDER.index(n.what)))
    first = news[0]
    level = first.alarm.level.upper()
    words = {"reminder": f"Reminder, {level}", "cleared": "Cleared", "ended": "Ended", "past": "Limit was crossed"}
    title = f"{words.get(first.what, level)}: {title_of(first.alarm.name, first.alarm.band, first.alarm.subject)}"
    if len(news) > 1:
        title += f" and {len(news) - 1} more"
    lines = [f"{line_for(item, project)} {remarks.get(item.alarm.id, '')}".rstrip() for item in news[:_MOST_LINES]]
    if len(news) > _MOST_LINES:
        lines.append(f"... and {len(news) - _MOST_LINES} more; see `soilshell alarms`.")
    lines += ["", f"Status when this was written: {standing.headline}.", *standing.reasons]
    about = [Point(topic_of(item.alarm), item.what, item.alarm.id) for item in news]
    return from_project(project, "cleared" if first.what in ENDINGS else first.alarm.level, title, lines, about)


def from_project(project: Project, level: str, title: str, lines: Sequence[str], about: Sequence[Point] = ()) -> Notice:
    """A notice that names its project. That the data are simulated comes first, where no service cuts it off."""
    head = ["The data of this project are simulated."] if project.simulated else []
    foot = ["", f"Project {project.settings.name}. Times are in {project.settings.timezone}."]
    return Notice(level, f"{title} - {project.settings.name}", "\n".join([*head, *lines, *foot]), about)


def line_for(item: News, project: Project) -> str:
    alarm, since = item.alarm, clock.minute(item.alarm.raised_us, project.zone)
    if alarm.cleared_us is not None:
        ended = "ended" if item.what == "ended" else "cleared"
        state = f"{alarm.worst} from {since}, {ended} at {clock.minute(alarm.cleared_us, project.zone)}"
    else:
        state = f"{alarm.level.upper()}, open since {since}"
        if item.what == "reminder":
            state += ", not yet acknowledged"
    sentences = [f"No. {alarm.id}, {state}"]
    if item.what == "ended":
        sentences += [alarm.message, item.latest]
    elif item.latest and alarm.name in LIMITED:
        sentences += [f"Latest: {item.latest}", worst_in_words(alarm, after_latest=True)]
    elif item.latest:
        sentences += [f"It was: {alarm.message}", f"Latest: {item.latest}"]
    else:
        sentences.append(worst_in_words(alarm, after_latest=False))
    if alarm.cleared_us is None:
        sentences.append(what_to_do(alarm))
    return " ".join(f"{sentence.rstrip('.')}." for sentence in sentences if sentence)
