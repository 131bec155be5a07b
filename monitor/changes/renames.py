"""A gauge, instrument or source that gets a new name keeps its readings, events and withdrawn imports."""

from collections.abc import Mapping
from fnmatch import fnmatch
from pathlib import PurePath

from monitor import clock
from monitor.changes.settings_text import Items
from monitor.project.folder import Project
from monitor.project.settings import Source
from monitor.site import Site
from monitor.store import imports, journal
from monitor.store.database import Tx

RENAMED = "renamed"  # the kind of event. Its subject is the new name, and `was` the old one
_IDENTITY = ("band", "s_m", "position", "face", "kind", "to_s_m", "unit")


def follow_renamed_gauges(db: Tx, file: str, before: Items, now: Items) -> None:
    """Record an event for each gauge or instrument of this file that has taken the one place of one that is gone."""
    gone = {item: _place(row) for item, row in before.items() if item not in now}
    new = {item: _place(row) for item, row in now.items() if item not in before}
    for item, place in new.items():
        earlier = [other for other in gone if gone[other] == place]
        if len(earlier) == 1 and list(new.values()).count(place) == 1:
            name, was = (text.partition(" ")[2] for text in (item, earlier[0]))
            why = f"It took the place of {was}. If it is another {item.partition(' ')[0]}, record it as replaced."
            number = journal.add_event(db, RENAMED, name, clock.now(), {"was": was}, file, why)
            journal.log(db, file, f"Recorded event {number}: {name} is the new name of {was}", why)


def _place(gauge: Mapping[str, str]) -> list[str]:
    row = {"face": "inside", **gauge}  # settings that an earlier release saw have no face
    return [row.get(key, "") for key in _IDENTITY]


def before_importing(site: Site, source: Source) -> None:
    """Follow a source's new name before anything is stored under it."""
    with site.database.reading() as db:
        renamed = _former_name(db, site.project, source)
    if renamed:
        with site.database.writing() as db:
            follow_renamed_sources(db, site.project)


def follow_renamed_sources(db: Tx, project: Project) -> None:
    for source in project.settings.sources:
        if former := _former_name(db, project, source):
            imports.rename_source(db, former, source.name)
            journal.log(db, "project.toml", f"The record of source {former} goes on under the name {source.name}")


def _former_name(db: Tx, project: Project, source: Source) -> str | None:
    """For a source with no imports: the one source, no longer listed, that imported files named like its own."""
    if imports.find(db, 1, source=source.name):
        return None
    pattern = PurePath(source.files.lower())
    unlisted = imports.files_by_source(db, other_than=[one.name for one in project.settings.sources])
    alike = [
        row for row in unlisted if row.kind == source.kind and fnmatch(PurePath(row.file.lower()).name, pattern.name)
    ]
    same_folder = [row for row in alike if fnmatch(row.file.lower(), f"*{pattern.as_posix()}")]
    names = {row.source for row in same_folder or alike}
    return names.pop() if len(names) == 1 else None
