"""An open alarm in words: its level, its value now and at its worst, and what to do."""

from monitor.alarms.checks import LEVELS, LIMITED, MISDATED, SUSPECT, Check, title_of
from monitor.store.alarms import Alarm

_ON_THE_STRUCTURE = {
    "warning": "Ask the responsible engineer before more fill or load is added.",
    "alarm": "Add no fill or other load, and tell the responsible engineer now.",
}
_BY_NAME = {
    "fill_difference_m": "Fill the lower side before the higher side gets more.",
    "source_silent_h": "Check the instrument, its power and the transfer of its files.",
    "suspect_sensors": "See on the Sensors page why they are left out, and check them on site.",
    "channel": "Check this sensor and what it measures, and tell the responsible engineer.",
    "phase_overruled": "Check which is right, and then acknowledge this warning.",
}


def what_to_do(alarm: Alarm) -> str:
    """Empty for an alarm whose own message gives the remedy, such as that of a broken file."""
    if alarm.name in _BY_NAME or alarm.name not in LIMITED:
        return _BY_NAME.get(alarm.name, "")
    action = _ON_THE_STRUCTURE[alarm.level]
    if alarm.subject.endswith(SUSPECT):
        return f"The sensor may be faulty, or the steel there may be overloaded. {action}"
    if alarm.subject.endswith(MISDATED):
        return f"{action} Check the logger's clock too."
    return action


def worst_in_words(alarm: Alarm, *, after_latest: bool) -> str:
    """The alarm's own message. It gives the worst value so far, and says so where that is not the value now."""
    message, title = f"{alarm.message.rstrip('.')}.", f"{title_of(*alarm.key)}: "
    has_eased = alarm.level != alarm.worst
    if not (after_latest or has_eased):
        return message
    lead = "It has eased from an alarm. At its worst" if has_eased else "At its worst"
    return f"{lead}: {message.removeprefix(title) if after_latest else message}"


def with_latest(alarm: Alarm, check: Check, value: float, where: str, hysteresis_percent: float) -> list[str]:
    """The sentences on the values of an open alarm whose latest value is known."""
    level = LEVELS.index(alarm.level)
    latest = check.words(value, where, level)
    sentences = [f"{latest}."]
    if latest == alarm.message:
        return sentences
    if check.reached(value) < level <= check.reached(value, hysteresis_percent):
        sentences.append(f"It stays open until the value is {hysteresis_percent:g}% inside that level.")
    return [*sentences, worst_in_words(alarm, after_latest=True)]
