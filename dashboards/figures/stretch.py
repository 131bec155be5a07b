"""One band's results in a stretch of time, whether they are of phases or of periods, each at the time of its data."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.quantities import axis_title, meaning_of, name_of, unit_of
from dashboards.figures.theme import BLUE, Plot
from monitor.analysis.stored import Outcome
from monitor.listings.table import zoned
from monitor.project.folder import Project

_NEAR = 0.5  # of a limit: one that is further from every value would flatten the line, and is left out


def through_stretch(project: Project, outcomes: Sequence[Outcome], key: str) -> Plot:
    """Points that are not joined, so that a time with no result stays empty."""
    own, band, title = [one for one in outcomes if key in one.figures], outcomes[0].band, axis_title(key)
    table = pd.DataFrame([vars(one.figures[key]) for one in own], dtype=float).drop(columns="s_m")
    table.insert(0, "time", zoned([((one.first_us or 0) + (one.last_us or 0)) // 2 for one in own], project.zone))
    base = alt.Chart(table.drop(columns="time").assign(clock=marks.wall_clock(table["time"])))
    x, scale = marks.time_axis(project.settings.timezone), alt.Scale(zero=False)
    layers = [
        base.mark_rule(color=BLUE, opacity=0.4, strokeWidth=1.5).encode(
            x, alt.Y("low:Q", title=title, scale=scale), alt.Y2("high:Q")
        ),
        base.mark_circle(color=BLUE, size=22, opacity=1).encode(x, alt.Y("value:Q", title=title, scale=scale)),
    ]
    caption = f"{meaning_of(key, project.band(band).arch)} Vertical bars are the 95% range."
    if limit := getattr(project.settings.limits_of(band), key, None):
        reach = {sign: (sign * table[["low", "high"]]).to_numpy().max() for sign in (1, -1)}
        signs = [sign for sign in reach if reach[sign] > _NEAR * (limit.warning or limit.alarm)]
        layers += marks.limit_lines(limit, title, unit_of(key), signs) if signs else []
        caption += "" if signs else " The limits are far off the chart."
    return Plot(name_of(key), marks.layered(layers), table, caption.strip())
