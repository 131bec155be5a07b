"""A result's figures from phase to phase, with their limits and the designer's predictions."""

from collections.abc import Sequence
from typing import Literal

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.periods import title_of
from dashboards.figures.quantities import axis_title, meaning_of, unit_of
from dashboards.figures.theme import Plot
from monitor.analysis.stored import Outcome
from monitor.listings.records import phases
from monitor.listings.results import figures
from monitor.listings.table import zoned
from monitor.project.folder import Project

Against = Literal["fill", "time"]


def trend(project: Project, outcomes: Sequence[Outcome], key: str, against: Against = "fill") -> Plot:
    """A line for each band in `outcomes`, with a point for each phase that has this figure."""
    when = phases(project).rename(columns={"start": "time"})
    when["fill_m"] = (when["fill_left_m"] + when["fill_right_m"]).astype(float) / 2
    found = figures(outcomes).query("quantity == @key").merge(when[["phase", "time", "fill_m"]], on="phase")
    if newest := {(o.band, o.phase): o.last_us for o in outcomes if o.period}:
        dated = zoned([newest.get(place) for place in zip(found["band"], found["phase"], strict=True)], project.zone)
        found["time"] = dated.fillna(found["time"])
    bands = list(dict.fromkeys(outcome.band for outcome in outcomes))
    found, predicted = found.assign(series=found["band"]), _predicted(project, bands, key)
    if against == "time":
        predicted = _at_phases(predicted, when[when["phase"].isin(found["phase"])])
    columns = ["series", "phase", "time", "fill_m", "value", "low", "high"]
    table = pd.concat([found[columns], predicted], ignore_index=True)
    names, title = [*bands, *dict.fromkeys(predicted["series"])], axis_title(key)
    drawn = table.drop(columns="time").assign(clock=marks.wall_clock(table["time"]))
    x = (
        marks.time_axis(project.settings.timezone)
        if against == "time"
        else alt.X("fill_m:Q", title=axis_title("fill_m"))
    )
    y, own = alt.Y("value:Q", title=title), drawn[: len(found)]
    tips = marks.tooltips(
        "series:N", "phase:N", marks.number_tip("fill_m", "Fill (m)"), *marks.estimate_tips(own, title)
    )
    # Whiskers and not a shaded strip, since the fill may stand still or go down from one phase to the next.
    whiskers = alt.Chart(own).mark_rule(strokeWidth=1.5).encode(x, alt.Y("low:Q", title=title), alt.Y2("high:Q"))
    signs = [sign for sign in (1, -1) if (sign * drawn["value"] > 0.2 * drawn["value"].abs().max()).any()] or [1]
    limit = getattr(project.settings.limits_of(*bands), key, None)
    layers = [
        whiskers.encode(marks.series_colour(names)),
        marks.lines(drawn, x, y, names),
        alt.Chart(own).mark_circle(size=40, opacity=1).encode(x, y, marks.series_colour(names), tooltip=tips),
        *marks.limit_lines(limit, title, unit_of(key), signs),
    ]
    table = table.rename(columns={"value": key, "low": f"{key}_low", "high": f"{key}_high"})
    caption = f"{meaning_of(key, project.band(bands[0]).arch)} Vertical bars are the 95% range.".strip()
    if newest:
        caption += " A long phase is drawn at its newest period."
    if any(getattr(project.settings.limits_of(band), key, None) != limit for band in bands):
        caption += " The limits are those of the smallest band."
    return Plot(
        f"{title_of(key)} against {'time' if against == 'time' else 'fill height'}",
        marks.layered(layers),
        table,
        caption,
    )


def _predicted(project: Project, bands: Sequence[str], key: str) -> pd.DataFrame:
    rows = [
        (f"Predicted, {p.band}" if p.band else "Predicted", p.fill_m, p.value)
        for p in project.predictions
        if p.quantity == key and p.band in ("", *bands)
    ]
    return pd.DataFrame(sorted(rows), columns=["series", "fill_m", "value"]).astype({"fill_m": float, "value": float})


def _at_phases(predicted: pd.DataFrame, when: pd.DataFrame) -> pd.DataFrame:
    """The predictions at each phase's fill height, and nothing beyond the heights that they cover."""
    parts = [
        when[["phase", "time", "fill_m"]].assign(
            series=str(name), value=np.interp(when["fill_m"], rows["fill_m"], rows["value"], np.nan, np.nan)
        )
        for name, rows in predicted.groupby("series")
    ]
    return pd.concat(parts) if parts else predicted
