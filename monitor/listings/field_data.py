"""What the imported files hold, whether or not a register lists it: channels, and the points of one survey."""

import numpy as np

from monitor import clock
from monitor.arrays import Floats
from monitor.site import Site
from monitor.store import imports, readings, surveys
from monitor.store.imports import Import
from monitor.store.readings import Channel

_MOST_SURVEYS = 30


def channels(site: Site) -> list[Channel]:
    """Those that have a value, in the order of the files."""
    with site.database.reading() as db:
        return sorted((one for one in readings.all_channels(db) if one.last_us is not None), key=lambda one: one.id)


def survey_imports(site: Site) -> list[Import]:
    """The first surveys and the newest, in order of time."""
    with site.database.reading() as db:
        found = [one for one in imports.find(db, kind="survey", state="imported") if one.first_us is not None]
    found.sort(key=lambda one: one.first_us or 0)
    return found if len(found) <= _MOST_SURVEYS else [*found[: _MOST_SURVEYS // 2], *found[-_MOST_SURVEYS // 2 :]]


def points_of(site: Site, survey: Import) -> dict[str, Floats]:
    """Easting, northing and height of each point when this import first has it. NaN is what was not measured."""
    start_us, points = survey.first_us or 0, dict[str, Floats]()
    with site.database.reading() as db:
        for one in surveys.sightings(db, start_us, min(survey.last_us or 0, start_us + clock.DAY) + 1):
            points.setdefault(one.point, np.array(one.grid_m))
    return points
