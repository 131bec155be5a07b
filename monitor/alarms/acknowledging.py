"""A person says that they have seen an alarm."""

from dataclasses import replace

from monitor import clock
from monitor.alarms.checks import title_of
from monitor.changes.settings_log import FILE_CHANGED
from monitor.errors import InputError
from monitor.site import Site
from monitor.store import alarms, journal, results

# These tell of something that is over, or that a person may accept, so acknowledging them clears them.
ONE_OFF = ("phase_overruled", "conflict", "register_lost")


def acknowledge(site: Site, number: int, who: str, note: str = "") -> None:
    if not who.strip():
        raise InputError(f"alarm {number}", "the log needs to know who acknowledges it", "Give a name.")
    with site.database.writing() as db:
        if not (0 < number < 2**31 and (found := alarms.find(db, id=number))):
            raise InputError(f"alarm {number}", "there is no such alarm", "See `soilshell alarms`.")
        alarm = found[0]
        if alarm.acknowledged_us is not None:
            raise InputError(f"alarm {number}", f"{alarm.acknowledged_by} has already acknowledged it")
        seen = replace(alarm, acknowledged_us=clock.now(), acknowledged_by=who, note=note)
        if alarm.name in ONE_OFF:
            seen = replace(seen, cleared_us=clock.now())
        if alarm.name == "register_lost":  # the alarms that it held open are judged again
            results.note_change(db, FILE_CHANGED + alarm.subject)
            db.touch(analysed="")
        alarms.save(db, seen, "acknowledged", clock.now(), who, note)
        journal.log(db, who, f"Acknowledged alarm {number}: {title_of(*alarm.key)}", note)
