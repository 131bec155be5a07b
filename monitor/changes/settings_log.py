"""Every change of a limit, a factor, the geometry, a recipient or any other setting is logged, with both values."""

from collections.abc import Iterator, Mapping

from monitor.changes.renames import follow_renamed_gauges
from monitor.changes.settings_text import NOT_SET, Items, settings_text
from monitor.project.folder import Project
from monitor.project.limits import IN_MM
from monitor.store import journal, results
from monitor.store.database import Tx

LOGGED_FILES = ("project.toml", "gauges.csv", "targets.csv", "instruments.csv")
# The kinds of change, for `results.note_change`. Each is followed by the name of the limit or of the file.
LIMIT_CHANGED, FILE_CHANGED = "limit ", "file "
_NO_BEARING_ON_VALUES = ("recipient ", "[report]", "[access]", "[registers]")


def log_settings_changes(db: Tx, project: Project, earlier: Project | None, who: str = "", why: str = "") -> None:
    """Log how the settings differ from those last seen, or from `earlier` where the database has seen none.

    With no `who` a file was edited, and its name stands for the person. A form's change begins with that name, by
    which the report finds it. What a form sets before there is any phase is the first set-up, and no change.
    """
    now, seen = settings_text(project), journal.last_seen(db, "settings")
    before = seen or (settings_text(earlier) if earlier else now)
    kinds: set[str] = set()
    for file in LOGGED_FILES:
        for item, key, what in _differences(before.get(file, {}), now[file]):
            place = project.file_of(file) if project.phases else f"First set-up of {project.file_of(file)}"
            journal.log(db, who or project.file_of(file), f"{place}: {what}" if who else what, why)
            kinds |= _kinds(project.file_of(file), item, key)
    for file in ("gauges.csv", "instruments.csv"):
        follow_renamed_gauges(db, project.file_of(file), before.get(file, {}), now[file])
    for kind in sorted(kinds):
        results.note_change(db, kind)
    if seen != now:
        journal.see(db, "settings", now)


def _differences(before: Items, now: Items) -> Iterator[tuple[str, str, str]]:
    """The item, the key if only one changed, and the change in words."""
    for item in dict.fromkeys([*before, *now]):
        if item not in now:
            yield item, "", f"Removed {item}: {_in_words(before[item])}"
        elif item not in before:
            yield item, "", f"Added {item}: {_in_words(now[item])}"
        else:
            for key in _keys_to_compare(item, before[item], now[item]):
                if (old := before[item].get(key, NOT_SET)) != (new := now[item].get(key, NOT_SET)):
                    yield item, key, f"Changed {key} of {item} from {old} to {new}"


def _keys_to_compare(item: str, before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """A saved case holds only the keys that were written. Other items gain or lose a key only with a new release."""
    if item.startswith("reference "):
        return list({**now, **before})
    return [key for key in now if key in before]


def _in_words(settings: Mapping[str, str]) -> str:
    return "; ".join(f"{key} {text}" for key, text in settings.items() if text != NOT_SET)


def _kinds(file: str, item: str, key: str) -> set[str]:
    if item == "[limits]":
        return {LIMIT_CHANGED + IN_MM.get(key, key)}
    if item.startswith("the limit on channel "):
        return {LIMIT_CHANGED + "channel"}
    if key == "silent_h":
        return {LIMIT_CHANGED + "source_silent_h"}
    return set() if item.startswith(_NO_BEARING_ON_VALUES) else {FILE_CHANGED + file}
