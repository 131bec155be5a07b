"""Whatever a viewer chooses from `listings.plottable`: several things against time, or one against another."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from dashboards.figures import marks, timeline
from dashboards.figures.quantities import meaning_of, name_of, sign_of, unit_of
from dashboards.figures.theme import Plot
from monitor.listings.plottable import MISFIT, Plottable
from monitor.listings.prisms import ON_GRID
from monitor.listings.table import zoned
from monitor.project.folder import Project

HEIGHT_PX = 340
Rows = Mapping[Plottable, pd.DataFrame]  # of `plottable.through_time`
_ENTRY_PX = 320  # of the legend
_UNIT_NAMES = {"microstrain": "µε", "deg c": "°C", "degc": "°C", "hz": "Hz"}


def label_of(one: Plottable) -> str:
    what = name_of(one.quantity) if one.quantity else ""
    channel = f"{one.source}/{one.name}" if one.source else one.name
    match one.kind:
        case "sensor" | "prism":
            words = f"{one.name}, {what.lower()}"
        case "temperature":
            words = f"{channel}, temperature"
        case "raw":
            words = f"{channel}, as logged"
        case "phase" | "period":
            words = f"{what}, {one.name}, by {one.kind}"
        case "fill":
            words = what
    return f"{words} ({unit_name(one)})" if unit_name(one) else words


def unit_name(one: Plottable) -> str:
    return unit_of(one.quantity) if one.quantity else _UNIT_NAMES.get(one.unit.casefold(), one.unit)


def units_in_words(things: Iterable[Plottable]) -> list[str]:
    return list(dict.fromkeys(unit_name(one) or "no unit" for one in things))


def against_time(project: Project, title: str, left: Rows, right: Rows, window: tuple[int, int]) -> Plot:
    """Each of `left` and `right` has its own axis. At least one row is needed."""
    sides = {side: rows for side, rows in (("left", left), ("right", right)) if rows}
    names = {
        (side, one): f"{side.capitalize()}: {label_of(one)}" if len(sides) > 1 else label_of(one)
        for side in sides
        for one in sides[side]
    }
    every = [(one, rows) for side in sides.values() for one, rows in side.items()]
    ends = _ends(project, pd.concat([rows for _, rows in every]), window)
    x = marks.time_axis(project.settings.timezone)
    layers: list[Any] = timeline.behind(project, x, ends)
    has_spikes = False
    for side, found in sides.items():
        axis = _Axis(project, x, ends, side, _axis_title(found), list(names.values()), side == next(iter(sides)))
        own = [layer for one, rows in found.items() for layer in axis.layers(one, names[side, one], rows)]
        has_spikes |= axis.has_spikes
        layers.append(marks.group([*own, *axis.legend(next(iter(found.values())))]))
    chart = marks.layered(layers, HEIGHT_PX)
    chart.resolve.scale["y"] = "independent"
    table = pd.concat([rows.assign(series=label_of(one)) for one, rows in every], ignore_index=True)
    table = table.assign(start=zoned(table["since_us"], project.zone), end=zoned(table["until_us"], project.zone))
    sentences = [*_meanings(project, every), timeline.STRIPS, *([timeline.SPIKES] if has_spikes else [])]
    columns = ["series", "time", "value", "low", "high", "count", "flag", "start", "end"]
    return Plot(title, chart, table[columns], " ".join(dict.fromkeys(sentences)))


def _ends(project: Project, rows: pd.DataFrame, window: tuple[int, int]) -> tuple[float, float]:
    """As far as there are data. The result of a phase may reach beyond the window."""
    ends_us = max(int(rows["since_us"].min()), window[0]), min(int(rows["until_us"].max()), window[1])
    return timeline.ends_of(marks.wall_clock(zoned(ends_us, project.zone)))


def _axis_title(found: Rows) -> str:
    if len(found) == 1:
        return label_of(next(iter(found)))
    quantities, units = {one.quantity for one in found}, ", ".join(units_in_words(found))
    if len(quantities) == 1 and (quantity := quantities.pop()):
        return f"{name_of(quantity)} ({units})"
    return "Movement (mm)" if units == "mm" else units


@dataclass
class _Axis:
    """Draws series on one vertical axis."""

    project: Project
    x: alt.X
    ends: tuple[float, float]
    side: Any
    title: str
    names: list[str]  # of all the series in the chart
    is_first: bool
    has_spikes: bool = False

    def layers(self, one: Plottable, name: str, rows: pd.DataFrame) -> list[alt.Chart]:
        rows = rows.assign(series=name)
        digits = ".1f" if unit_name(one) in ("µε", "mm") else ".6~g"
        value = alt.Tooltip("value:Q", title="Value", format=digits)
        tips = marks.estimate_tips(rows, "Value") if one.is_estimate else [value]
        tips = marks.tooltips("series:N", "when:N", *tips)
        return self._by_phase(rows, tips) if one.kind in ("phase", "fill") else self._as_line(one, rows, tips)

    def legend(self, rows: pd.DataFrame) -> list[alt.Chart]:
        """One legend for both axes, in as many columns as the screen has room for."""
        if not self.is_first or len(self.names) == 1:
            return []
        columns = alt.ExprRef(f"max(1, floor(width / {_ENTRY_PX}))")
        shown = marks.line_legend(columns=columns, labelLimit=_ENTRY_PX - 30)
        unseen = (
            rows[["value"]].dropna().head(1).assign(series=self.names[0], clock=self.ends[0])
        )  # a line of one point
        return [marks.lines(unseen, self.x, self._y("value"), self.names, legend=shown)]

    def _y(self, field: str) -> alt.Y:
        axis = alt.Axis(orient=self.side, grid=self.is_first, titleLimit=HEIGHT_PX)
        return alt.Y(f"{field}:Q", title=self.title, axis=axis, scale=alt.Scale(zero=False, nice=False, padding=20))

    def _as_line(self, one: Plottable, rows: pd.DataFrame, tips: Sequence[alt.Tooltip]) -> list[alt.Chart]:
        data, spikes = timeline.lines_and_spikes(rows, has_extremes=not one.is_estimate)
        self.has_spikes |= len(spikes) > 0
        y, colour = self._y("value"), marks.series_colour(self.names)
        dots = alt.Chart(data).mark_circle(size=16, opacity=alt.ExprRef("datum.dot ? 1 : 0"), clip=True)
        shading = marks.shaded(data, self.x, self._y("low"), self.names).mark_area(opacity=0.25, clip=True)
        return [
            *([shading] if (data["high"] > data["low"]).any() else []),
            *timeline.spike_lines(spikes, self.x, y, colour, tips[0]),
            marks.lines(data, self.x, y, self.names, legend=False, strokeWidth=1.5, clip=True),
            dots.encode(self.x, y, colour, tooltip=list(tips)).transform_calculate(when=timeline.WHEN),
        ]

    def _by_phase(self, rows: pd.DataFrame, tips: Sequence[alt.Tooltip]) -> list[alt.Chart]:
        """A horizontal bar for as long as each value holds, since a line between phases would claim to know the way."""
        since, until = (
            marks.wall_clock(zoned(rows[edge], self.project.zone)).clip(*self.ends) for edge in ("since_us", "until_us")
        )
        data = rows[["series", "value", "low", "high"]].assign(clock=since, end=until)
        data["when"] = [f"{a:%Y-%m-%d %H:%M} to {b:%Y-%m-%d %H:%M}" for a, b in _times(rows, self.project)]
        colour, x2 = marks.series_colour(self.names), alt.X2("end:T")
        ranges = (
            alt.Chart(data.dropna()).mark_rect(opacity=0.2).encode(self.x, x2, self._y("low"), alt.Y2("high:Q"), colour)
        )
        bars = alt.Chart(data).mark_rule(strokeWidth=3, strokeCap="round")
        bars = bars.encode(self.x, x2, self._y("value"), colour, tooltip=list(tips))
        return [ranges, bars] if data["low"].notna().any() else [bars]


def _times(rows: pd.DataFrame, project: Project) -> Iterable[tuple[pd.Timestamp, pd.Timestamp]]:
    return zip(zoned(rows["since_us"], project.zone), zoned(rows["until_us"], project.zone), strict=True)


def _meanings(project: Project, every: Sequence[tuple[Plottable, pd.DataFrame]]) -> Iterable[str]:
    for one, rows in every:
        is_condensed = (rows["count"] > 1).any()
        if one.kind == "prism" and one.quantity in ON_GRID:
            yield (
                "A point that is on no band is measured on the grid: from the baseline if it is a reference point, "
                "and else from its first survey."
            )
        elif one.kind in ("sensor", "prism"):
            yield "Sensors are zero at the baseline."
        if sign := meaning_of(one.quantity, project.band(one.name).arch) if one.is_estimate else sign_of(one.quantity):
            yield f"{name_of(one.quantity)}: {sign[0].lower()}{sign[1:]}"
        if one.kind == "prism" and is_condensed:
            yield "There are many surveys, so a long phase shows the median of each day."
        elif is_condensed:
            yield timeline.CONDENSED
        if one.kind == "phase":
            yield "A horizontal bar is the result of a whole phase."
        if one.is_estimate:
            yield "The shading of a result is its 95% range."
        if misfits := (rows["flag"] == MISFIT).sum():
            yield f"The model does not fit in {misfits} of these {len(rows)} {one.kind}s of {one.name}."


def one_against_another(project: Project, across: Plottable, up: Plottable, pairs: pd.DataFrame) -> Plot:
    """Plot `listings.pairs.paired`. Colour shows the time, so that a drift can be told from a loop."""
    data = pairs[["x", "y"]].assign(clock=marks.wall_clock(pairs["time"]))
    scale = alt.Scale(zero=False, nice=False, padding=12)
    x, y = alt.X("x:Q", title=label_of(across), scale=scale), alt.Y("y:Q", title=label_of(up), scale=scale)
    first, last = timeline.ends_of(data["clock"])
    dates = alt.Legend(
        title=f"Time ({project.settings.timezone})",
        orient="top",
        gradientLength=250,
        values=[first, last],
        labelExpr="utcFormat(datum.value, '%Y-%m-%d %H:%M')",
    )
    colour = alt.Color("clock:Q", scale=alt.Scale(scheme="viridis", domain=[first, last]), legend=dates)
    tips = marks.tooltips("when:N", marks.number_tip("x", label_of(across)), marks.number_tip("y", label_of(up)))
    dots = alt.Chart(data).mark_circle(size=50 if len(data) < 100 else 18, opacity=0.85)
    layers = [dots.encode(x, y, colour, tooltip=tips).transform_calculate(when=timeline.WHEN)]
    sentences = ["Each point is two values from the same time, at most an hour apart. Spikes are left out."]
    if {across.kind, up.kind} & {"phase", "period", "fill"}:
        sentences = ["Each point is a phase or a period, with the median of the other quantity during it."]
    if (pairs["count"] > 1).any():
        sentences.append(
            f"There are many, so each point is the mean of up to {pairs['count'].max()} that follow one another."
        )
    table = pairs.rename(columns={"x": label_of(across), "y": label_of(up)})
    return Plot(
        f"{label_of(up)} against {label_of(across)}", marks.layered(layers, HEIGHT_PX), table, " ".join(sentences)
    )
