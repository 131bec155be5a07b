"""Each pressure cell against the estimated pressure at its place, phase by phase."""

from collections.abc import Sequence

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.quantities import axis_title, name_of
from dashboards.figures.theme import Plot
from monitor.analysis.stored import Result
from monitor.arch.records import Figure
from monitor.listings.cells import against_estimate, factor_in_words

_ESTIMATE = "Estimate"


def cells(results: Sequence[Result]) -> list[Plot]:
    """A plot for each cell of one band. `results` are in order, and each cell's factor is the last one learned."""
    factors = {name: factor for result in results for name, factor in result.outcome.factors.items()}
    by_cell = against_estimate(results).groupby("sensor", sort=False)
    return [_cell(str(name), table, factors.get(str(name))) for name, table in by_cell]


def _cell(name: str, table: pd.DataFrame, factor: Figure | None) -> Plot:
    last = table.iloc[-1]
    title = axis_title(last["quantity"])
    data = table.assign(series=_ESTIMATE, state=np.where(table["used"], "Measured", "Left out"))
    axis = alt.Axis(labelAngle=-45, labelLimit=80, labelOverlap=True)
    x = alt.X("phase:N", title="Phase", scale=alt.Scale(domain=list(table["phase"])), axis=axis)
    tips = ["phase:N", marks.number_tip("read", "Cell"), *marks.estimate_tips(table, _ESTIMATE)]
    layers = [
        marks.shaded(data, x, alt.Y("low:Q", title=title), [_ESTIMATE]),
        marks.lines(data, x, alt.Y("value:Q", title=title), [_ESTIMATE]),
        marks.points(data, x, alt.Y("read:Q", title=title), "state", marks.MEASURED, tips),
    ]
    caption = "The points are the readings of the cell. The line is the estimate with its 95% range"
    if not last["used"]:
        caption += f". The cell is left out in {last['phase']}."
    else:
        caption += f", which uses the cell too. {factor_in_words(factor) if factor else ''}"
    words = f"{name} against the estimated {name_of(last['quantity']).lower()}, at s = {last['s_m']:.1f} m"
    return Plot(words, marks.layered(layers), table.rename(columns={"value": "estimate"}), caption.strip())
