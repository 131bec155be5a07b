"""Colours and drawing rules that every figure shares."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import altair as alt
import pandas as pd
from altair.utils.schemapi import disable_debug_mode

from dashboards.figures.vega_lite import VegaLite

disable_debug_mode()  # checking each piece of a chart against the schema would take most of a page's time

# The Okabe-Ito palette, which stays distinct under the common kinds of colour blindness.
BLUE, ORANGE, GREEN, PINK, SKY, RED = "#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00"
INK, GREY, SOIL = "#222222", "#8A8A8A", "#D9C7A3"
SERIES = (BLUE, ORANGE, GREEN, PINK, SKY, RED, INK)
DASHES = ((1, 0), (6, 3), (2, 2), (8, 3, 2, 3), (12, 4), (4, 6), (1, 4))

Chart = alt.Chart | alt.LayerChart


@dataclass(frozen=True)
class Plot:
    """A chart, with the table that a user downloads for it."""

    title: str
    chart: Chart
    data: pd.DataFrame
    caption: str = ""  # how to read it, as plain sentences

    @property
    def spec(self) -> dict[str, Any]:
        """Vega-Lite with its tables set apart as DataFrames, which is many times quicker than Altair's own JSON."""
        return self._written.with_tables(self._written.frames)

    @property
    def spec_to_send(self) -> dict[str, Any]:
        """`spec` with its tables in Arrow's format. Streamlit would otherwise convert them again for each viewer."""
        return self._written.with_tables(self._written.arrow)

    @cached_property
    def _written(self) -> VegaLite:
        return VegaLite(self.chart)


def to_scale(x_m: tuple[float, float], y_m: tuple[float, float], height_px: int) -> tuple[alt.Scale, alt.Scale]:
    """Scales that hold both ranges at one length a pixel, whatever width the screen gives the chart."""
    width, height = "max(width, 1)", f"max(height || {height_px}, 1)"
    metres_a_pixel = f"1.06 * max({float(x_m[1] - x_m[0])} / {width}, {float(y_m[1] - y_m[0])} / {height})"

    def about_middle(ends: tuple[float, float], pixels: str) -> alt.Scale:
        middle, half = float(ends[0] + ends[1]) / 2, f"{metres_a_pixel} * {pixels} / 2"
        return alt.Scale(domain=alt.ExprRef(f"[{middle} - {half}, {middle} + {half}]"), nice=False, zero=False)

    return about_middle(x_m, width), about_middle(y_m, height)
