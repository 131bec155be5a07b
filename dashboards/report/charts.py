"""The dashboard's charts as vector drawings for the page."""

from collections.abc import Iterable
from typing import Any

import altair as alt
import pandas as pd
import vl_convert

from dashboards.figures.theme import Plot
from dashboards.report.blocks import Block
from dashboards.report.typeset import printable

PAGE_PX = 760  # the width of the text, which sets the size of a chart's lettering
HEIGHT_PX = 165
_STYLE = {
    "font": "Libertinus Serif",
    "axis": {"labelFontSize": 12, "titleFontSize": 12, "titleFontWeight": "normal", "gridColor": "#E8E8E8"},
    "legend": {"labelFontSize": 12},
    "text": {"fontSize": 12},
}


def charts(plots: Iterable[Plot], across: int = 2) -> Block:
    drawn = [{"title": p.title, "caption": p.caption, "svg": _svg(p, PAGE_PX // across)} for p in plots]
    return {"kind": "charts", "across": across, "charts": drawn}


def _svg(plot: Plot, width_px: int) -> str:
    chart = plot.chart.copy(deep=True)
    _write_out_data(chart)
    spec = printable(chart.to_dict(validate=False)) | {"width": width_px, "height": HEIGHT_PX}
    return vl_convert.vegalite_to_svg(spec, config=_STYLE, allowed_base_urls=[])


def _write_out_data(chart: Any) -> None:
    """Altair's own step is global, and Streamlit swaps it while it draws for another user, which would lose the data."""
    if isinstance(chart.data, pd.DataFrame):
        chart.data = alt.to_values(chart.data)
    for layer in getattr(chart, "layer", ()):
        _write_out_data(layer)
