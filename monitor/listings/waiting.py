"""Surveys that count for nothing yet, because their time lies in no phase."""

from monitor.site import Site
from monitor.store import imports

_MOST_RECENT = 50


def waiting_surveys(site: Site) -> list[int]:
    """The time of each that is newer than every phase, oldest first."""
    after_us = max((phase.stop_us for phase in site.project.phases), default=0)
    with site.database.reading() as db:
        found = imports.find(db, _MOST_RECENT, kind="survey", state="imported")
    return sorted({one.first_us for one in found if one.first_us is not None and one.first_us >= after_us})
