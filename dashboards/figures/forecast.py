"""A figure against fill height: as measured, and running on into the forecast with its range and the limits."""

from collections.abc import Sequence

import altair as alt
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.quantities import axis_title, meaning_of, name_of, unit_of
from dashboards.figures.theme import BLUE, PINK, Plot
from monitor.analysis.stored import Outcome
from monitor.forecasts.kept import Forecast
from monitor.project.folder import Project
from monitor.project.plan import Lift

_COLOURS = (BLUE, PINK)  # a forecast is never green
_COLUMNS = ["series", "phase", "fill_m", "value", "low", "high"]


def running_on(project: Project, outcomes: Sequence[Outcome], forecast: Forecast, key: str, name: str) -> Plot:
    """`outcomes` are those of the forecast's band, and `name` is what the forecast is called in the legend."""
    placed = {phase.name: Lift(phase.name, phase.fill_left_m, phase.fill_right_m) for phase in project.begun_phases()}
    found = [("Measured", placed[o.phase], o.figures[key]) for o in outcomes if key in o.figures and o.phase in placed]
    found += [(name, lift, figures[key]) for lift, figures in forecast.lifts.items()]
    rows = [(series, lift.name, sum(lift.fill) / 2, f.value, f.low, f.high) for series, lift, f in found]
    table = pd.DataFrame(rows, columns=_COLUMNS)
    measured, ahead = table[table["series"] != name], table[table["series"] == name]
    joined = pd.concat([measured.tail(1).assign(series=name), ahead])  # so that the line has no gap
    names, title = ["Measured", name], axis_title(key)
    x, y = alt.X("fill_m:Q", title=axis_title("fill_m")), alt.Y("value:Q", title=title)
    low, colour = alt.Y("low:Q", title=title), marks.series_colour(names, colours=_COLOURS)
    tips = marks.tooltips(
        "series:N", "phase:N", marks.number_tip("fill_m", "Fill (m)"), *marks.estimate_tips(table, title)
    )
    reach = max(table["high"].max(), -table["low"].min())
    signs = [sign for sign, edge in ((1, "high"), (-1, "low")) if (sign * table[edge] > 0.2 * reach).any()] or [1]
    layers = [
        marks.shaded(joined, x, low, names).encode(colour),
        alt.Chart(table).mark_rule(strokeWidth=1.5, opacity=0.6).encode(x, low, alt.Y2("high:Q"), colour),
        marks.lines(pd.concat([measured, joined]), x, y, names, colours=_COLOURS),
        alt.Chart(measured).mark_circle(size=40, opacity=1).encode(x, y, colour, tooltip=tips),
        alt.Chart(ahead).mark_point(size=40, opacity=1, fill="white").encode(x, y, colour, tooltip=tips),
        *marks.limit_lines(getattr(project.settings.limits_of(forecast.band), key), title, unit_of(key), signs),
    ]
    words = name_of(key).lower()
    words = f"peak {words}" if key in ("steel_stress_mpa", "section_use") else words
    table = table.rename(columns={"value": key, "low": f"{key}_low", "high": f"{key}_high"})
    caption = (
        f"{meaning_of(key, project.band(forecast.band).arch)} The vertical bars and the shading are the 95% range."
    )
    return Plot(f"{name}: {words}", marks.layered(layers), table, caption)
