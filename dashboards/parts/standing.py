"""The status as HTML: the verdict, the age of the data, the open alarms and the use of each limit."""

from dashboards.parts.markup import Html, bullets, chip, dotted, sign, tag, tile
from monitor import clock
from monitor.changes.phase_log import phase_in_words
from monitor.project.folder import Project
from monitor.verdict.now import Status
from monitor.verdict.uses import LimitUse
from monitor.words import amount, range_in_words

_STATES = {"ok": "Inside", "warning": "Warning", "alarm": "Alarm", "unknown": "Was inside", "no limit": "No limit"}
_LAPSED = "This page has stopped updating, so it cannot say how things stand. Reload it."


def verdict(status: Status, project: Project) -> Html:
    lines = [tag("h2", "", sign(status.colour), status.headline)]
    if (use := status.governing) and use.value is not None:
        words = f"{use.check.title}, at {use.value_in_words}, {_share(use)}"
        if use.check.reached(use.value) == 1 and use.check.warning and use.check.alarm:
            words += f", and beyond the warning level of {amount(use.check.warning, use.check.unit)}"
        lines.append(tag("p", "", tag("b", "", "Governs: "), f"{words}."))
    if status.phase:
        lines.append(tag("p", "", tag("b", "", "Phase: "), phase_in_words(status.phase, project)))
    lines.append(bullets(status.reasons + status.cautions))
    checked = clock.local(status.now_us, project.zone)
    lines.append(tag("p", "small", f"Checked at {checked:%H:%M:%S}, {project.settings.timezone} time."))
    return tag("div", f"verdict {status.colour}", *lines, tag("div", "lapsed", _LAPSED))


def freshness(status: Status, project: Project) -> list[Html]:
    """A tile for the alarms, the automatic import and each source."""
    alarms, unseen = status.open_alarms, sum(alarm.state == "raised" for alarm in status.open_alarms)
    detail = f"{unseen} not acknowledged" if unseen else "all acknowledged" if alarms else ""
    tiles = [tile("Open alarms", str(len(alarms) or "None"), detail, alarms[0].level if alarms else "")]
    seen_us = status.worker_seen_us
    if status.worker_alive and seen_us:
        tiles.append(tile("Automatic import", "Running", f"last active {clock.age(status.now_us - seen_us)} ago", "ok"))
    else:
        heard = f"Last active {clock.age(status.now_us - seen_us)} ago. " if seen_us else ""
        tiles.append(
            tile("Automatic import", "Not running", f"{heard}Nothing is imported or sent by itself.", "warning")
        )
    for source in status.sources:
        if source.newest_us is None:
            tiles.append(tile(f"Data from {source.name}", "Nothing yet", "", "unknown"))
            continue
        age, newest = clock.age(status.now_us - source.newest_us), clock.minute(source.newest_us, project.zone)
        detail, state = (f"Stale, from {newest}", "unknown") if source.stale else (newest, "ok")
        tiles.append(tile(f"Data from {source.name}", f"{age} old", detail, state))
    return tiles


def limit_row(use: LimitUse, status: Status) -> Html:
    check, state, words = use.check, use.state, _STATES[use.state]
    if use.may_cross:
        state, words = "warning", "May be beyond"
    elif state == "unknown" and use.value is None:
        words = "No value"
    value = "not known" if use.value is None else use.value_in_words
    top = tag("span", "", f"{check.title}: ", tag("b", "", value))
    badge = tag("span", "small", words) if state == "no limit" else chip(state, words)
    details = [_share(use)] if check.limited and use.value is not None else []
    if use.low is not None and use.high is not None:
        details.append(range_in_words(use.low, use.high))
    if use.where:
        details.append(use.where)
    if use.newest_us is not None and check.name not in ("fill_difference_m", "source_silent_h"):
        details.append(f"newest data {clock.age(status.now_us - use.newest_us)} old")
    parts = tag("div", "row", top, badge), _bar(use), tag("div", "small", dotted(details))
    return tag("div", f"limit {state.replace(' ', '-')}", *parts)


def _share(use: LimitUse) -> str:
    check = use.check
    name, level = ("alarm", check.alarm) if check.alarm is not None else ("warning", check.warning or 0.0)
    if use.use is None:
        return f"{name} {check.when} {amount(level, check.unit)}"
    return f"{use.use_in_words} of the {name} level of {amount(level, check.unit)}"


def _bar(use: LimitUse) -> Html:
    """A bar of the limit's use. Its full length is the higher level, and a tick marks the warning level."""
    if use.use is None:
        return Html()
    parts = [tag("div", "used", style=f"width: {min(use.use, 1):.1%}")]
    if use.check.warning and use.check.alarm:
        parts.append(tag("div", "tick", style=f"left: {use.check.warning / use.check.alarm:.1%}"))
    return tag("div", "bar", *parts)
