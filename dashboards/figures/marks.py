"""The layers that the monitoring figures are made of. Colour never tells things apart alone."""

from collections.abc import Mapping, Sequence
from itertools import cycle, islice
from typing import Any

import altair as alt
import pandas as pd

from dashboards.figures.theme import BLUE, DASHES, GREEN, INK, ORANGE, PINK, RED, SKY
from monitor.project.limits import Levels
from monitor.words import amount, decimals_for

HEIGHT_PX = 250
CROSS = "M-1.5,-.9L-.9,-1.5L0,-.6L.9,-1.5L1.5,-.9L.6,0L1.5,.9L.9,1.5L0,.6L-.9,1.5L-1.5,.9L-.6,0Z"
Style = tuple[str, str]  # a colour and a shape
MEASURED: Mapping[str, Style] = {"Measured": (INK, "circle"), "Left out": (RED, CROSS)}
_SERIES = (BLUE, GREEN, PINK, INK, SKY, ORANGE)  # the warm colours are left to the limits for as long as can be
_LEVELS = {"warning": ("#A36A00", [6, 4], -9), "alarm": (RED, [1, 0], 8)}
_TIP_TITLES = {"series": "Name", "when": "Time", "tie": "Sensor", "point": "Target"}
# A date always has its year under it. A time is on the 24-hour clock, and the first on an axis has its date under it.
_CLOCK = "utcFormat(datum.value, datum.value % 1000 ? '%H:%M:%S.%L' : datum.value % 60000 ? '%H:%M:%S' : '%H:%M')"
_DAY, _YEAR = "utcFormat(datum.value, '%-d %b')", "utcFormat(datum.value, '%Y')"
_TIME_LABEL = f"datum.value % 86400000 ? (datum.index ? {_CLOCK} : [{_CLOCK}, {_DAY}, {_YEAR}]) : [{_DAY}, {_YEAR}]"


def layered(layers: Sequence[alt.Chart], height_px: int = HEIGHT_PX) -> alt.LayerChart:
    """Each layer keeps its own legend. That of the lines goes above and that of the points below, to fit a phone."""
    chart = group(layers)
    chart.height, chart.autosize = height_px, alt.AutoSizeParams(type="fit-x", contains="padding")
    return chart


def layered_to_scale(
    layers: Sequence[alt.Chart], across: tuple[float, float], up: tuple[float, float], tallest_px: int
) -> alt.LayerChart:
    """On a narrow screen the chart is only as tall as the drawing needs."""
    chart, shape = layered(layers, tallest_px), float((up[1] - up[0]) / (across[1] - across[0]))
    chart.params = [alt.VariableParameter("height", expr=f"min({tallest_px}, round(width * {shape:.3f}))")]
    return chart


def group(layers: Sequence[alt.Chart]) -> alt.LayerChart:
    """Layers that share their axes, as a whole chart or as the part of one that has an axis of its own."""
    own: dict[str, Any] = dict.fromkeys(("color", "shape", "strokeDash"), "independent")
    chart = alt.LayerChart(resolve=alt.Resolve(scale=own))
    chart.layer = list(layers)  # the constructor would copy each layer twice
    return chart


def legend_of(names: Sequence[str], **more: Any) -> alt.Legend:
    columns = 2 if max(map(len, names), default=0) > 9 else 3
    usual: dict[str, Any] = {"title": None, "columns": columns, "labelLimit": 150}
    return alt.Legend(**usual | more)


def line_legend(names: Sequence[str] = (), **more: Any) -> alt.Legend:
    return legend_of(names, orient="top", symbolType="stroke", symbolSize=400, symbolStrokeWidth=2, **more)


def series_colour(
    names: Sequence[str], legend: alt.Legend | None = None, colours: Sequence[str] = _SERIES
) -> alt.Color:
    scale = alt.Scale(domain=list(names), range=list(islice(cycle(colours), len(names))))
    return alt.Color("series:N", scale=scale, legend=legend)


def lines(
    data: pd.DataFrame,
    x: alt.X,
    y: alt.Y,
    names: Sequence[str],
    *,
    legend: bool | alt.Legend = True,
    colours: Sequence[str] = _SERIES,
    **mark: Any,
) -> alt.Chart:
    """A line for each name in the column `series`, in the order of its rows and broken where it has no value."""
    shown = line_legend(names) if legend is True and len(names) > 1 else None
    shown = legend if isinstance(legend, alt.Legend) else shown
    dashes = alt.Scale(domain=list(names), range=list(islice(cycle(DASHES[:5]), len(names))))
    dashed = alt.StrokeDash("series:N", scale=dashes, legend=shown)
    chart: alt.Chart = (
        alt.Chart(data.assign(row=range(len(data))))
        .mark_line(invalid="break-paths-filter-domains", **mark)
        .encode(x, y, series_colour(names, shown, colours), dashed, alt.Order("row:Q"))
    )
    return chart


def shaded(data: pd.DataFrame, x: alt.X, y: alt.Y, names: Sequence[str]) -> alt.Chart:
    """Shade from `low` to `high` in the colour of each series. `y` is the axis, on the field `low`."""
    chart: alt.Chart = alt.Chart(data).mark_area(opacity=0.2).encode(x, y, alt.Y2("high:Q"), series_colour(names))
    return chart


def points(
    data: pd.DataFrame, x: alt.X, y: alt.Y, by: str, styles: Mapping[str, Style], tips: Sequence[Any], size: int = 45
) -> alt.Chart:
    """Points whose colour and shape both follow the column `by`. The legend lists only what is there."""
    names = [name for name in styles if name in set(data[by])]
    colours, shapes = ([styles[name][part] for name in names] for part in (0, 1))
    legend = legend_of(names, orient="bottom", offset=6, symbolOpacity=1) if names else None
    chart: alt.Chart = (
        alt.Chart(data)
        .mark_point(filled=True, opacity=0.9, size=size)
        .encode(
            x,
            y,
            alt.Color(f"{by}:N", scale=alt.Scale(domain=names, range=colours), legend=legend),
            alt.Shape(f"{by}:N", scale=alt.Scale(domain=names, range=shapes), legend=legend),
            tooltip=tooltips(*tips),
        )
    )
    return chart


def limit_lines(limit: Levels | None, title: str, unit: str, signs: Sequence[int] = (1,)) -> list[alt.Chart]:
    """A labelled line for each level, on each side of zero that `signs` names."""
    layers = []
    for name, (colour, dash, side) in _LEVELS.items():
        if (level := getattr(limit, name, None)) is not None:
            rows = [(sign * level, f"{name.capitalize()} {amount(sign * level, unit)}") for sign in signs]
            base = alt.Chart(pd.DataFrame(rows, columns=["level", "words"])).encode(alt.Y("level:Q", title=title))
            # The labels take opposite sides of their lines, so that close levels cannot hide each other.
            outward = alt.ExprRef(f"datum.level > 0 ? {-side} : {side}")
            label: dict[str, Any] = {"x": 4, "dy": outward, "align": "left", "fontWeight": "bold"}
            layers.append(base.mark_rule(color=colour, strokeDash=dash, strokeWidth=1.5))
            layers += haloed(base.encode(text=alt.Text("words:N")), color=colour, **label)
    return layers


def haloed(words: alt.Chart, **mark: Any) -> list[alt.Chart]:
    """Text with a white edge, which stays readable across a line."""
    return [words.mark_text(**mark, stroke="white", strokeWidth=3, aria=False), words.mark_text(**mark)]


def tooltips(*tips: str | alt.Tooltip) -> list[alt.Tooltip]:
    return [text_tip(tip.removesuffix(":N")) if isinstance(tip, str) else tip for tip in tips]


def text_tip(field: str, title: str = "") -> alt.Tooltip:
    """Altair takes a field's bare name too, but then searches its whole schema for the class, which is slow."""
    return alt.Tooltip(f"{field}:N", title=title or _TIP_TITLES.get(field, field.capitalize()))


def estimate_tips(data: pd.DataFrame, title: str) -> list[alt.Tooltip]:
    """The columns `value`, `low` and `high`, with no more digits than their usual 95% range supports."""
    widths = (data["high"] - data["low"]).dropna()
    if widths.empty:
        return [number_tip("value", title)]
    titles = {"value": title, "low": "95% range, from", "high": "95% range, to"}
    digits = f".{decimals_for(float(widths.median()))}f"
    return [alt.Tooltip(f"{field}:Q", title=words, format=digits) for field, words in titles.items()]


def number_tip(field: str, title: str) -> alt.Tooltip:
    return alt.Tooltip(f"{field}:Q", title=title, format=".4~r")


def wall_clock(times: "pd.Series[pd.Timestamp]") -> "pd.Series[float]":
    """The site's clock as milliseconds. Drawn on a UTC scale, it reads the same in a browser in any zone."""
    return (times.dt.tz_localize(None) - pd.Timestamp(0)) / pd.Timedelta(milliseconds=1)


def time_axis(zone_name: str) -> alt.X:
    """A time axis for the field `clock`, which `wall_clock` makes."""
    axis = alt.Axis(
        labelExpr=_TIME_LABEL, tickCount=alt.ExprRef("max(5, width / 90)"), labelFlush=False, labelOverlap=True
    )
    return alt.X("clock:T", title=f"Time ({zone_name})", scale=alt.Scale(type="utc"), axis=axis)
