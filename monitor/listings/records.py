"""Phases, limits, alarms and the logs. Times are in the site's zone."""

from collections.abc import Iterable

import pandas as pd

from monitor.changes.events import in_words
from monitor.listings.table import table
from monitor.project.folder import Project
from monitor.site import Site
from monitor.store import alarms as stored_alarms
from monitor.store import imports as stored_imports
from monitor.store import journal, readings, surveys
from monitor.verdict.now import Status
from monitor.verdict.uses import LimitUse

MOST = 1000


def phases(project: Project) -> pd.DataFrame:
    """With a last column, `unloaded`, if there is a load test."""
    unloaded = {load.name: load.unloaded.name for load in project.loads}
    rows = [(*vars(phase).values(), unloaded.get(phase.name, "")) for phase in project.every_phase]
    frame = table("phase start_us end_us fill_left_m fill_right_m unloaded", rows, project.zone)
    return frame if unloaded else frame.drop(columns="unloaded")


def verdict(standing: Status) -> pd.DataFrame:
    lines = {
        "headline": (standing.headline,),
        "reason": standing.reasons,
        "caution": standing.cautions,
        "note": standing.notes,
        "forecast": standing.next_lift.lines,
    }
    return table("verdict kind text", [(standing.verdict, kind, text) for kind in lines for text in lines[kind]])


def limits(uses: Iterable[LimitUse], project: Project) -> pd.DataFrame:
    rows = [
        (
            *u.check.key,
            u.state,
            u.value,
            u.low,
            u.high,
            u.check.unit,
            u.check.warning,
            u.check.alarm,
            u.use,
            u.where,
            u.newest_us,
        )
        for u in uses
    ]
    frame = table("name band subject state value low high unit warning alarm use where time_us", rows, project.zone)
    return frame.astype(dict.fromkeys(("value", "low", "high", "warning", "alarm", "use"), float))


def alarms(site: Site, *, only_open: bool = False, most: int | None = None) -> pd.DataFrame:
    with site.database.reading() as db:
        found = stored_alarms.find(db, most, **({"cleared_us": None} if only_open else {}))
    rows = [
        (
            a.name,
            a.band,
            a.level,
            a.state,
            a.raised_us,
            a.id,
            a.subject,
            a.cleared_us,
            a.acknowledged_us,
            a.acknowledged_by,
            a.note,
            a.message,
        )
        for a in found
    ]
    columns = "name band level state raised_us id subject cleared_us acknowledged_us acknowledged_by note message"
    return table(columns, rows, site.project.zone)


def alarm_history(site: Site, most: int = MOST) -> pd.DataFrame:
    with site.database.reading() as db:
        rows = stored_alarms.history(db, most)
    frame = table("time_us alarm name band subject what who note level reopened id", rows, site.project.zone)
    return frame.drop(columns=["reopened", "id"])


def imports(site: Site, most: int = MOST) -> pd.DataFrame:
    with site.database.reading() as db:
        return import_entries(stored_imports.find(db, most), site.project)


def import_entries(entries: Iterable[stored_imports.Import], project: Project) -> pd.DataFrame:
    columns = "id imported_us file source state new repeated conflicting refused who format"
    columns += " first_byte end_byte sha256 message"
    return table(columns, ([getattr(entry, name) for name in columns.split()] for entry in entries), project.zone)


def bad_lines(site: Site, most: int = MOST) -> pd.DataFrame:
    with site.database.reading() as db:
        return table("import file line cause text", stored_imports.kept_bad_lines(db, most))


def conflicts(site: Site, most: int = MOST) -> pd.DataFrame:
    with site.database.reading() as db:
        rows = [tuple(row) for row in readings.conflicts(db, most)]
        for used, rival in surveys.conflicts(db)[-most:]:
            axes = zip(("easting", "northing", "height"), used.grid_m, rival.grid_m, strict=True)
            rows += [(used.time_us, f"{used.point} {axis}", a, b, rival.import_id) for axis, a, b in axes if a != b]
    return table("time_us sensor value_in_use other_value import", rows, site.project.zone)


def events(site: Site, most: int = MOST) -> pd.DataFrame:
    with site.database.reading() as db:
        found = journal.all_events(db)[::-1][:most]
    rows = [
        (
            e.id,
            e.time_us,
            e.kind,
            e.subject,
            "cancelled" if e.cancelled else "in force",
            e.who,
            e.why,
            in_words(e, site.project),
        )
        for e in found
    ]
    return table("id time_us kind subject state who why what", rows, site.project.zone)


def changes(site: Site, most: int = MOST) -> pd.DataFrame:
    with site.database.reading() as db:
        return table("time_us who what why", journal.entries(db, most), site.project.zone)
