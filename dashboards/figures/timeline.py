"""What the charts of readings against time share: gaps, spikes, the strips of the phases, and dragging to zoom."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from scipy.ndimage import median_filter

from dashboards.figures import marks
from dashboards.figures.theme import BLUE, SOIL
from monitor.arrays import Floats
from monitor.clock import LATEST
from monitor.listings.table import table
from monitor.project.folder import Project

ZOOM = "zoom"  # the name of the selection that a drag makes
WHEN = "utcFormat(datum.clock, '%Y-%m-%d %H:%M:%S')"
STRIPS = "Shaded strips are phases."
CONDENSED = "The line is the median of each short interval, and the shading reaches its lowest and highest reading."
SPIKES = "A thin vertical line is a spike or another short peak."
_GAP = 5  # times the usual interval: no line is drawn across more
_FEW = 200  # so few readings each get a dot
_STANDS_OUT = 3  # times as far from its median as the periods beside it reach: the extreme of a period is then a peak
_UNSEEN = 0.02  # of the height of a series: a peak smaller than this is left in the shading
Columns = dict[str, Any]


def lines_and_spikes(
    readings: pd.DataFrame, by: str = "series", *, has_extremes: bool = True
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Split the columns `time`, `value`, `low`, `high` and `flag` into what a line can show, and what it cannot.

    A line or a shading through a spike would be a triangle as wide as two intervals. So the first table passes the
    spikes by, and has an empty row in each gap. In the second, each spike reaches from `value` to `peak`.
    Unless it `has_extremes`, `low` and `high` are a 95% range, and are left as they are.
    """
    columns = {name: readings[name].to_numpy(float) for name in ("value", "low", "high")}
    columns |= {
        "clock": marks.wall_clock(readings["time"]).to_numpy(),
        "spike": readings["flag"].eq("spike").to_numpy(),
    }
    lines, spikes = [], []
    for name, rows in readings.groupby(by, sort=False).indices.items():
        own = {key: column[rows] for key, column in columns.items()}
        line, peaks = _without_spikes(own, has_extremes)
        lines.append(_named(_with_gaps(line), by, name))
        spikes.append(_named(peaks, by, name))
    return _joined(lines), _joined(spikes)


def _without_spikes(own: Columns, has_extremes: bool) -> tuple[Columns, Columns]:
    spike = own.pop("spike") & np.isfinite(own["value"])
    line = {key: column[~spike] for key, column in own.items()}
    known = np.isfinite(line["value"])
    under = np.interp(own["clock"][spike], line["clock"][known], line["value"][known]) if known.any() else np.nan
    peaks = [(own["clock"][spike], under + np.zeros(spike.sum()), own["value"][spike])]
    height = float(np.ptp(line["value"][known])) if known.any() else 0.0
    for edge, sign in (("low", -1), ("high", 1)) if has_extremes else ():
        reach = np.nan_to_num(sign * (line[edge] - line["value"]))
        usual = median_filter(reach, 5, mode="mirror")
        lone = reach > _STANDS_OUT * usual + _UNSEEN * height
        peaks.append((line["clock"][lone], line["value"][lone], line[edge][lone]))
        line[edge] = np.where(lone, line["value"] + sign * usual, line[edge])
    return line, dict(zip(("clock", "value", "peak"), map(np.concatenate, zip(*peaks, strict=True)), strict=True))


def _with_gaps(line: Columns) -> Columns:
    """Also marks with `dot` each reading that is one of few, or that no line would reach."""
    steps = np.diff(line["clock"])
    gaps = np.flatnonzero(steps > _GAP * np.median(steps)) + 1 if len(steps) else np.empty(0, int)
    broken: Columns = {key: np.insert(column, gaps, np.nan) for key, column in line.items()}
    broken["clock"] = np.insert(line["clock"], gaps, line["clock"][gaps] - 1)
    known = np.r_[False, np.isfinite(broken["value"]), False]
    return broken | {"dot": known[1:-1] & ((known.sum() < _FEW) | ~(known[:-2] | known[2:]))}


def _named(columns: Columns, by: str, name: object) -> Columns:
    return columns | {by: np.full(len(columns["clock"]), name, object)}


def _joined(parts: list[Columns]) -> pd.DataFrame:
    return pd.DataFrame({key: np.concatenate([part[key] for part in parts]) for key in parts[0]})


def spike_lines(spikes: pd.DataFrame, x: alt.X, y: alt.Y, colour: alt.Color, *tips: alt.Tooltip) -> list[alt.Chart]:
    """The second table of `lines_and_spikes`. `y` is the axis, on the field `value`."""
    if spikes.empty:
        return []
    shown = [*tips, marks.text_tip("when"), alt.Tooltip("peak:Q", title="Peak", format=".6~g")]
    rules = alt.Chart(spikes).mark_rule(strokeWidth=1, clip=True).encode(x, y, alt.Y2("peak:Q"), colour, tooltip=shown)
    return [rules.transform_calculate(when=WHEN)]


def ends_of(clock: "pd.Series[float] | Floats") -> tuple[float, float]:
    first, last = float(np.min(clock)), float(np.max(clock))
    return (first, last) if last > first else (first - 1000, last + 1000)


def _strips(project: Project) -> pd.DataFrame:
    """Those of a load test lie on top of the phase in which it is made, and so are darker."""
    windows = [(phase.name, *project.window(phase)) for phase in project.every_phase]
    rows = [(name, start, stop if stop < LATEST else None) for name, start, stop in windows]
    found = table("phase clock_us end_us", rows, project.zone)
    return found.assign(clock=marks.wall_clock(found["clock"]), end=marks.wall_clock(found["end"]))


def behind(project: Project, x: alt.X, ends: tuple[float, float]) -> list[alt.Chart]:
    """The layers under the readings: a strip for each phase, and the selection that a drag makes."""
    strips, (first, last) = _strips(project), ends
    strips = strips.assign(clock=strips["clock"].clip(first), end=strips["end"].fillna(last).clip(None, last))
    base = alt.Chart(strips[strips["clock"] < strips["end"]]).encode(x)
    # A name is written only where its strip has room for a line of text, and a white edge only where that has room.
    pixels = f"(datum.end - datum.clock) * width / {last - first}"
    edge, roomy = (alt.ExprRef(f"{pixels} >= {least} ? 1 : 0") for least in (3, 9))
    names = base.mark_text(angle=90, align="left", baseline="bottom", y=3, dy=-1, fontSize=10, limit=90, opacity=roomy)
    drag = alt.BrushConfig(fill=BLUE, fillOpacity=0.15, stroke=BLUE)
    dragged = alt.Chart(pd.DataFrame({"clock": ends})).mark_rule(opacity=0, aria=False).encode(x)
    dragged.params = [
        alt.SelectionParameter(
            ZOOM, alt.IntervalSelectionConfig("interval", encodings=["x"], mark=drag, translate=False, zoom=False)
        )
    ]
    return [
        base.mark_rect(color=SOIL, fillOpacity=0.35, opacity=1, stroke="white", strokeWidth=edge).encode(
            alt.X2("end:T"), tooltip=marks.text_tip("phase")
        ),
        names.encode(alt.Text("phase:N"), alt.ColorValue("#6B5B35")),
        dragged,
    ]
