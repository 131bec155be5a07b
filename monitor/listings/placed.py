"""Where each sensor of a band sits, and of what kind it is."""

import pandas as pd

from monitor.listings.prisms import zero_of
from monitor.listings.readings import Interpreter
from monitor.listings.table import table
from monitor.sensors.record import Sensors
from monitor.site import Site


def placed_sensors(site: Site) -> pd.DataFrame:
    """`to_s_m` is the other end of a tape. A target is left out until the register or a survey gives its place."""
    project = site.project
    with site.database.reading() as db:
        zeros = Interpreter(Sensors(db, project)).zeros
    rows: list[tuple[object, ...]] = [(g.channel, "gauge", g.band, g.s_m, None) for g in project.gauges if g.band]
    rows += [(one.channel, one.kind.noun, one.band, one.s_m, one.to_s_m) for one in project.instruments]
    for target in project.targets:
        if zero := zero_of(target, zeros):
            rows.append(
                (target.point, "levelling point" if zero.is_levelled else "target", target.band, zero.s_m, None)
            )
        elif target.band and target.s_m is not None:
            rows.append((target.point, "target", target.band, target.s_m, None))
    return table("sensor kind band s_m to_s_m", rows).astype({"s_m": float, "to_s_m": float})
