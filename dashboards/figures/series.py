"""Readings against time, over the phases and with the sensors' events and flags."""

from collections.abc import Collection

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.theme import BLUE, GREEN, GREY, INK, ORANGE, PINK, RED, SOIL, Plot
from monitor.listings.records import phases
from monitor.project.folder import Project

_FLAGS = {
    "spike": (RED, marks.CROSS),
    "flat line": (ORANGE, "square"),
    "fault code": (INK, "diamond"),
    "out of range": (PINK, "triangle-up"),
    "out of service": (GREY, "triangle-down"),
    "no temperature": (GREEN, "circle"),
}
_GAP = 5  # times the usual interval: no line is drawn across more
_WHEN = "utcFormat(datum.clock, '%Y-%m-%d %H:%M:%S')"
_CONDENSED = " Readings are condensed: the line is each period's median, and the shading reaches its extremes."


def one_channel(
    project: Project, name: str, readings: pd.DataFrame, events: pd.DataFrame, column: str, unit: str
) -> Plot:
    """The `column`, value or microstrain, of `listings.series.of_channel`, with rows of `listings.records.events`."""
    calibrated = column == "microstrain"
    title = f"{'Strain since the baseline' if calibrated else 'Raw reading'} ({unit})"
    data = _drawn(readings.assign(series=name), column)
    x, y = (
        marks.time_axis(project.settings.timezone),
        alt.Y("value:Q", title=title, scale=alt.Scale(zero=False, nice=False, padding=40)),
    )
    tips = [alt.Tooltip("when:N", title="Time"), alt.Tooltip("value:Q", title=title, format=".7~g"), "flag:N"]
    flagged = marks.points(data[data["flag"].isin(list(_FLAGS))], x, y, "flag", _FLAGS, tips)
    dots = alt.Chart(data).mark_circle(color=BLUE, size=12, opacity=1 if len(data) < 200 else 0)
    layers = [
        *_phases(project, data),
        marks.shaded(data, x, alt.Y("low:Q", title=title), [name]).mark_area(opacity=0.45),
        marks.lines(data, x, y, [name], strokeWidth=1.5),
        *(layer.transform_calculate(when=_WHEN) for layer in (dots.encode(x, y, tooltip=tips), flagged)),
        *_events(events, data, x),
    ]
    caption = "Shaded strips are phases." + _CONDENSED * bool((readings["count"] > 1).any())
    columns = ["time", column, f"{column}_low", f"{column}_high", "count", "flag"]
    return Plot(f"{name}, {'calibrated' if calibrated else 'raw'}", marks.layered(layers), readings[columns], caption)


def all_gauges(project: Project, title: str, readings: pd.DataFrame, doubted: Collection[str]) -> Plot:
    """`listings.series.of_gauges`, a line for each gauge. A few have a legend, and many are told by their face."""
    faces = {g.channel: ("Crest" if g.at_crest else "Valley") if g.band else "Gauge" for g in project.gauges}
    kinds = faces | dict.fromkeys(doubted, "Suspect")
    few = readings["channel"].nunique() <= 6
    readings = readings.assign(series=readings["channel"] if few else readings["channel"].map(kinds))
    data = pd.concat([_drawn(rows, "microstrain").assign(gauge=name) for name, rows in readings.groupby("channel")])
    data = data.drop(columns="flag")
    names, words = sorted(set(data["series"]), key=lambda name: (name == "Suspect", name)), "Strain (µε)"
    x, y = marks.time_axis(project.settings.timezone), alt.Y("value:Q", title=words)
    tips: list[str | alt.Tooltip] = ["gauge:N", alt.Tooltip("when:N", title="Time"), marks.number_tip("value", words)]
    lines = marks.lines(data, x, y, names, strokeWidth=1.2).encode(detail="gauge:N", tooltip=tips)
    condensed = bool((readings["count"] > 1).any())
    extremes = marks.shaded(data, x, alt.Y("low:Q", title=words), names).encode(detail="gauge:N")
    layers = [*_phases(project, data), *[extremes] * condensed, lines.transform_calculate(when=_WHEN)]
    caption = "Since the baseline; tension is positive. Shaded strips are phases." + _CONDENSED * condensed
    columns = ["time", "channel", "microstrain", "microstrain_low", "microstrain_high", "count", "flag"]
    return Plot(title, marks.layered(layers, 360), readings[columns], caption)


def _drawn(readings: pd.DataFrame, column: str) -> pd.DataFrame:
    """One channel's rows, with an empty row in each gap so that the line breaks there."""
    lines = {"value": readings[column], "low": readings[f"{column}_low"], "high": readings[f"{column}_high"]}
    data = pd.DataFrame({"clock": marks.wall_clock(readings["time"]), **lines}).join(readings[["series", "flag"]])
    data, steps = data.reset_index(drop=True), readings["time"].diff().reset_index(drop=True)
    gaps = data[steps > _GAP * steps.median()].assign(value=np.nan, low=np.nan, high=np.nan, flag="")
    gaps = gaps.assign(clock=gaps["clock"] - 1).set_axis(gaps.index - 0.5)
    return pd.concat([data, gaps]).sort_index()


def _window(data: pd.DataFrame) -> tuple[float, float]:
    first, last = float(data["clock"].min()), float(data["clock"].max())
    return first, max(last, first + 1000)


def _phases(project: Project, data: pd.DataFrame) -> list[alt.Chart]:
    found, (first, last) = phases(project), _window(data)
    start, end = marks.wall_clock(found["start"]), marks.wall_clock(found["end"]).fillna(last)
    strips = pd.DataFrame({"phase": found["phase"], "clock": start.clip(first), "end": end.clip(None, last)})
    base = alt.Chart(strips[strips["clock"] < strips["end"]]).encode(marks.time_axis(project.settings.timezone))
    # A name is written only where its strip has room for a line of text.
    roomy = alt.ExprRef(f"(datum.end - datum.clock) * width / {last - first} >= 9 ? 1 : 0")
    names = base.mark_text(angle=90, align="left", baseline="bottom", y=3, dy=-1, fontSize=10, limit=90, opacity=roomy)
    return [
        base.mark_rect(color=SOIL, fillOpacity=0.35, opacity=1, stroke="white", strokeWidth=1).encode(
            alt.X2("end:T"), tooltip="phase:N"
        ),
        names.encode(text="phase:N", color=alt.value("#6B5B35")),
    ]


def _events(events: pd.DataFrame, data: pd.DataFrame, x: alt.X) -> list[alt.Chart]:
    rows = events[["kind", "what", "why"]].assign(clock=marks.wall_clock(events["time"]))
    base = alt.Chart(rows[rows["clock"].between(*_window(data))]).encode(x, tooltip=["what:N", "why:N"])
    return [
        base.mark_rule(color=INK, strokeDash=[4, 3], strokeWidth=1.5),
        base.mark_text(angle=270, align="left", baseline="bottom", y="height", dx=3, dy=-3).encode(text="kind:N"),
    ]
