"""Axes and curves that take their labels from the keys of a reference model's tables."""

from collections.abc import Mapping, Sequence

import altair as alt
import pandas as pd

from dashboards.figures.marks import number_tip
from dashboards.figures.theme import DASHES, SERIES
from monitor.reference.model import Solution
from monitor.words import label

HEIGHT_PX = 360


def table_of(solution: Solution, name: str) -> pd.DataFrame:
    return pd.DataFrame(dict(solution.tables[name]))


def stacked(table: pd.DataFrame, kept: Sequence[str], series: Mapping[str, str], key: str) -> pd.DataFrame:
    """The columns in `series` one under the other as `key`, with their new names in a column `series`."""
    return table.rename(columns=series).melt(list(kept), list(series.values()), "series", key)


def curves(data: pd.DataFrame, x: str, y: str, by: str, downward: bool = False) -> alt.Chart:
    """A line for each value of `by`, told apart by colour and dash, joining its rows in order."""
    names = list(dict.fromkeys(data[by]))
    legend = alt.Legend(
        title=None, orient="bottom", columns=2, symbolType="stroke", symbolSize=500, symbolStrokeWidth=2
    )
    shown = legend if len(names) > 1 else None
    chart: alt.Chart = (
        alt.Chart(data.assign(row=range(len(data))), height=HEIGHT_PX)
        .mark_line()
        .encode(
            alt.X(
                f"{x}:Q",
                title=label(x),
                scale=alt.Scale(zero=False, nice=False),
                axis=alt.Axis(tickCount=5, labelFlush=False),
            ),
            alt.Y(f"{y}:Q", title=label(y), scale=alt.Scale(reverse=downward)),
            alt.Color(f"{by}:N", scale=alt.Scale(domain=names, range=SERIES[: len(names)]), legend=shown),
            alt.StrokeDash(f"{by}:N", scale=alt.Scale(domain=names, range=DASHES[: len(names)]), legend=shown),
            alt.Order("row:Q"),
            tooltip=[alt.Tooltip(f"{by}:N"), *tooltips([x, y])],
        )
    )
    return chart


def tooltips(keys: Sequence[str]) -> list[alt.Tooltip]:
    return [number_tip(key, label(key)) for key in keys]
