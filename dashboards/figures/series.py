"""Readings against time, over the phases and with the sensors' events and flags."""

from collections.abc import Collection

import altair as alt
import pandas as pd

from dashboards.figures import marks, timeline
from dashboards.figures.theme import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, Plot
from monitor.project.folder import Project

_FLAGS = {
    "spike": (RED, marks.CROSS),
    "flat line": (ORANGE, "square"),
    "fault code": (INK, "diamond"),
    "out of range": (PINK, "triangle-up"),
    "out of service": (GREY, "triangle-down"),
    "no temperature": (GREEN, "circle"),
}


def one_channel(
    project: Project,
    name: str,
    readings: pd.DataFrame,
    events: pd.DataFrame,
    column: str,
    unit: str,
    what: str = "Strain",
) -> Plot:
    """The `column`, value or microstrain, of `listings.series.of_channel`, with rows of `listings.records.events`."""
    calibrated = column == "microstrain"
    title = f"{what} since the baseline ({unit})" if calibrated else f"Raw reading ({unit})"
    rows = _as_values(readings, column).assign(series=name)
    data, spikes = timeline.lines_and_spikes(rows)
    ends, x = timeline.ends_of(data["clock"]), marks.time_axis(project.settings.timezone)
    y = alt.Y("value:Q", title=title, scale=alt.Scale(zero=False, nice=False, padding=40))
    tips = [marks.text_tip("when"), alt.Tooltip("value:Q", title=title, format=".1f" if unit == "µε" else ".7~g")]
    odd = rows[rows["flag"].isin(list(_FLAGS))]
    odd = odd[["value", "flag"]].assign(clock=marks.wall_clock(odd["time"]))
    dots = alt.Chart(data).mark_circle(color=BLUE, size=12, opacity=alt.ExprRef("datum.dot ? 1 : 0"))
    layers = [
        *timeline.behind(project, x, ends),
        marks.shaded(data, x, alt.Y("low:Q", title=title), [name]).mark_area(opacity=0.45),
        *timeline.spike_lines(spikes, x, y, marks.series_colour([name])),
        marks.lines(data, x, y, [name], strokeWidth=1.5),
        dots.encode(x, y, tooltip=tips).transform_calculate(when=timeline.WHEN),
        *_events(events, ends, x),
    ]
    if len(odd):
        layers.append(
            marks.points(odd, x, y, "flag", _FLAGS, [*tips, "flag:N"]).transform_calculate(when=timeline.WHEN)
        )
    columns = ["time", column, f"{column}_low", f"{column}_high", "count", "flag"]
    words = f"{name}, {'calibrated' if calibrated else 'raw'}"
    return Plot(words, marks.layered(layers), readings[columns], _caption(readings, spikes))


def all_gauges(project: Project, title: str, readings: pd.DataFrame, doubted: Collection[str]) -> Plot:
    """Plot `listings.series.of_gauges`, a line for each gauge. A few have a legend; many are coloured by position."""
    faces = {g.channel: g.position.capitalize() or "Gauge" for g in project.gauges}
    kinds = faces | dict.fromkeys(doubted, "Suspect")
    few = readings["channel"].nunique() <= 6
    data, spikes = (
        rows.assign(series=rows["channel"] if few else rows["channel"].map(kinds))
        for rows in timeline.lines_and_spikes(_as_values(readings, "microstrain"), "channel")
    )
    names, words = sorted(set(data["series"]), key=lambda name: (name == "Suspect", name)), "Strain (µε)"
    x, y, gauge = marks.time_axis(project.settings.timezone), alt.Y("value:Q", title=words), alt.Detail("channel:N")
    tips = [
        marks.text_tip("channel", "Gauge"),
        marks.text_tip("when"),
        alt.Tooltip("value:Q", title=words, format=".0f"),
    ]
    lines = marks.lines(data, x, y, names, strokeWidth=1.2).encode(gauge, tooltip=tips)
    layers = timeline.behind(project, x, timeline.ends_of(data["clock"]))
    if (readings["count"] > 1).any():
        layers.append(marks.shaded(data, x, alt.Y("low:Q", title=words), names).encode(gauge))
    layers += timeline.spike_lines(spikes, x, y, marks.series_colour(names), tips[0])
    layers.append(lines.transform_calculate(when=timeline.WHEN))
    caption = f"Since the baseline; tension is positive. {_caption(readings, spikes)}"
    columns = ["time", "channel", "microstrain", "microstrain_low", "microstrain_high", "count", "flag"]
    return Plot(title, marks.layered(layers, 360), readings[columns], caption)


def _as_values(readings: pd.DataFrame, column: str) -> pd.DataFrame:
    return readings.assign(value=readings[column], low=readings[f"{column}_low"], high=readings[f"{column}_high"])


def _caption(readings: pd.DataFrame, spikes: pd.DataFrame) -> str:
    sentences = [timeline.STRIPS]
    if (readings["count"] > 1).any():
        sentences.append(timeline.CONDENSED)
    if len(spikes):
        sentences.append(timeline.SPIKES)
    return " ".join(sentences)


def _events(events: pd.DataFrame, ends: tuple[float, float], x: alt.X) -> list[alt.Chart]:
    rows = events[["kind", "what", "why"]].assign(clock=marks.wall_clock(events["time"]))
    rows = rows[rows["clock"].between(*ends)]
    if rows.empty:
        return []
    base = alt.Chart(rows).encode(x, tooltip=[marks.text_tip("what", "Event"), marks.text_tip("why", "Reason")])
    words = base.mark_text(angle=270, align="left", baseline="bottom", y="height", dx=3, dy=-3)
    return [base.mark_rule(color=INK, strokeDash=[4, 3], strokeWidth=1.5), words.encode(alt.Text("kind:N"))]
