"""Recording what happened to a gauge or an instrument, a prism or a logger's clock."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from monitor import clock
from monitor.changes.people import require_signature
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.site import Site
from monitor.store import journal, results
from monitor.validation import suggestion

KINDS = {  # what each happens to, the details it needs, and those it may have
    "rezeroed": ("gauge", (), ()),
    "replaced": ("gauge", (), ("factor",)),
    "new-factor": ("gauge", ("factor",), ()),
    "out-of-service": ("gauge", (), ()),
    "back-in-service": ("gauge", (), ()),
    "prism-moved": ("point", (), ("by_mm",)),
    "clock-corrected": ("source", ("fast_s",), ("since_us",)),
}
_OPTIONS = {"factor": "--factor", "by_mm": "--by-mm", "fast_s": "--fast-s", "since_us": "--since"}


def subjects(project: Project, kind: str) -> list[str]:
    """The names that an event of this kind can be about."""
    return {
        "gauge": [gauge.channel for gauge in project.logged],
        "point": [target.point for target in project.targets],
        "source": [source.name for source in project.settings.sources if source.kind == "strain"],
    }[KINDS[kind][0]]


def record_event(
    site: Site,
    kind: str,
    subject: str,
    time_us: int,
    who: str,
    why: str,
    *,
    factor: float | None = None,
    by_mm: Sequence[float] | None = None,
    fast_s: float | None = None,
    since_us: int | None = None,
) -> int:
    """Record an event and return its number. Results are redone by the next refresh."""
    given = {"factor": factor, "by_mm": by_mm and list(by_mm), "fast_s": fast_s, "since_us": since_us}
    details = {name: value for name, value in given.items() if value is not None}
    _check(site.project, kind, subject, time_us, details)
    require_signature(who, why)
    with site.database.writing() as db:
        if same := journal.all_events(db, kind=kind, subject=subject, time_us=time_us, cancelled=False):
            raise InputError(f"event {same[0].id}", "this is already recorded", "To change it, cancel it first.")
        number = journal.add_event(db, kind, subject, time_us, details, who, why)
        event = journal.all_events(db, id=number)[0]
        journal.log(db, who, f"Recorded event {number}: {in_words(event, site.project)}", why)
        results.note_change(db, "event")
    return number


def _check(project: Project, kind: str, subject: str, time_us: int, details: Mapping[str, Any]) -> None:
    if kind not in KINDS:
        raise InputError(f"event '{kind}'", "there is no such kind", suggestion(kind, KINDS))
    (about, needed, optional), place = KINDS[kind], f"event {kind}"
    if subject not in (known := subjects(project, kind)):
        about = "gauge or instrument" if about == "gauge" and project.instruments else about
        raise InputError(place, f"the project has no {about} '{subject}'", suggestion(subject, known))
    for name, option in _OPTIONS.items():
        if name in needed and name not in details:
            raise InputError(place, f"it needs {option}", "Add it.")
        if name in details and name not in needed + optional:
            raise InputError(place, f"it takes no {option}", "Leave it out.")
    numbers = [*details.get("by_mm", ()), details.get("factor", 1), details.get("fast_s", 1)]
    if not all(math.isfinite(number) and abs(number) < 1e10 for number in numbers) or 0 in numbers[-2:]:
        raise InputError(place, "a number is zero or out of range", "Correct it.")
    if details.get("since_us", clock.EARLIEST) >= time_us:
        raise InputError(place, "--since is not before --at", "Give the time at which the clock went wrong.")
    if time_us > clock.now() + clock.DAY:
        raise InputError(place, "its time lies in the future", "Give the time at which it happened.")


def in_words(event: journal.Event, project: Project) -> str:
    words = [f"{event.subject} {event.kind.replace('-', ' ')} at {clock.written(event.time_us, project.zone)}"]
    if "was" in event.details:
        words.append(f"from {event.details['was']}")
    if "factor" in event.details:
        words.append(f"factor {event.details['factor']:g}")
    if "by_mm" in event.details:
        words.append("by {:g} mm east, {:g} mm north, {:g} mm up".format(*event.details["by_mm"]))
    if "fast_s" in event.details:
        words.append(f"{abs(event.details['fast_s']):g} s {'fast' if event.details['fast_s'] > 0 else 'slow'}")
    if "since_us" in event.details:
        words.append(f"since {clock.written(event.details['since_us'], project.zone)}")
    return ", ".join(words)


def cancel_event(site: Site, number: int, who: str, why: str) -> None:
    require_signature(who, why)
    with site.database.writing() as db:
        if not (found := journal.all_events(db, id=number, cancelled=False)):
            raise InputError(f"event {number}", "no such event is in force", "See `soilshell log events`.")
        journal.cancel_event(db, number)
        journal.log(db, who, f"Cancelled event {number}: {in_words(found[0], site.project)}", why)
        results.note_change(db, "event")
