"""The dashboard's charts as vector drawings for the page."""

from collections.abc import Iterable

import altair as alt
import vl_convert

from dashboards.figures.theme import Plot
from dashboards.report.blocks import Block
from dashboards.report.typeset import printable

WIDTH_PX = 380  # drawn half the text wide, which sets the size of the lettering
_STYLE = {
    "font": "Libertinus Serif",
    "axis": {"labelFontSize": 12, "titleFontSize": 12, "titleFontWeight": "normal", "gridColor": "#E8E8E8"},
    "legend": {"labelFontSize": 12},
    "text": {"fontSize": 12},
}


def charts(plots: Iterable[Plot], height_px: int) -> Block:
    """Two to a row."""
    drawn = [{"title": p.title, "caption": p.caption, "svg": _svg(p, height_px)} for p in plots]
    return {"kind": "charts", "charts": drawn}


def _svg(plot: Plot, height_px: int) -> str:
    rows = {name: alt.to_values(table)["values"] for name, table in plot.spec["datasets"].items()}
    spec = plot.spec | {"datasets": rows, "width": WIDTH_PX, "height": height_px}
    return vl_convert.vegalite_to_svg(printable(spec), config=_STYLE, allowed_base_urls=[])
