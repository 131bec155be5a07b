"""Measured against predicted: sensors tied to a reference model, and foot reactions against bearing capacity."""

import altair as alt
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.quantities import name_of, unit_of
from dashboards.figures.reference_charts import stacked
from dashboards.figures.theme import BLUE, GREEN, GREY, Plot
from monitor.project.references import Reference, Tie
from monitor.reference.bearing_capacity.inclination import INCLINATION_NOTE
from monitor.words import amount

_KINDS = {
    "Measured": (BLUE, "circle"),
    "Predicted": (GREEN, "M-1.6,-.3H-.3V-1.6H.3V-.3H1.6V.3H.3V1.6H-.3V.3H-1.6Z"),  # a plus shows past a dot
}


def tie_by_phase(reference: Reference, tie: Tie, ties: pd.DataFrame) -> Plot:
    """Plot a tied sensor against its model, phase by phase. `ties` is `listings.results.ties`."""
    mine = (ties["reference"] == reference.name) & (ties["sensor"] == tie.sensor) & (ties["quantity"] == tie.quantity)
    table, unit = ties[mine], unit_of(tie.quantity)
    data, title = _both_kinds(table, "phase"), f"{name_of(tie.quantity)} ({unit})"
    x, y = _by_name("phase", table), alt.Y("value:Q", title=title)
    layers, caption = [], "Changes since the baseline."
    if tie.limit and (level := tie.limit.warning or tie.limit.alarm):
        allowed = table.assign(low=table["predicted"] - level, high=table["predicted"] + level)
        bars = alt.Chart(allowed).mark_rule(color=GREY, opacity=0.35, strokeWidth=14)
        layers.append(bars.encode(x, alt.Y("low:Q", title=title), alt.Y2("high:Q")))
        caption += f" Grey reaches the {'warning' if tie.limit.warning else 'alarm'} level, ±{amount(level, unit)}."
    layers += [
        marks.lines(data, x, y, list(_KINDS), strokeWidth=1.2, legend=False),
        marks.points(data, x, y, "series", _KINDS, _tips("phase", title), 60),
    ]
    place = ", ".join(f"{name_of(key).lower()} {amount(at, unit_of(key))}" for key, at in tie.at.items())
    words = f"{tie.sensor}: {name_of(tie.quantity).lower()} of {reference.name}, at {place}"
    return Plot(words, marks.layered(layers), table, caption)


def ties_in_phase(ties: pd.DataFrame, reference: str, phase: str) -> list[Plot]:
    """A plot for each unit, with a row for each sensor."""
    rows, plots = ties[(ties["reference"] == reference) & (ties["phase"] == phase)], []
    for unit, table in rows.groupby(rows["quantity"].map(unit_of)):
        what = "Movement" if unit == "mm" else "Strain"
        named = table.assign(tie=table["sensor"] + ", " + table["quantity"].map(name_of).str.lower())
        title, axis = f"{what} ({unit})", alt.Axis(grid=True, labelLimit=130)
        x, y = alt.X("value:Q", title=title), alt.Y("tie:N", title=None, sort=list(named["tie"]), axis=axis)
        layer = marks.points(_both_kinds(named, "tie"), x, y, "series", _KINDS, _tips("tie", title), 90)
        words = f"{what}s of {reference} at {phase}, measured and predicted"
        plots.append(Plot(words, marks.layered([layer], 34 * len(table) + 20), table, "Changes since the baseline."))
    return plots


def footing(footings: pd.DataFrame, band: str, foot: str) -> Plot:
    """Plot a foot's reaction against its bearing capacity. `footings` is `listings.results.footings`."""
    table = footings[(footings["band"] == band) & (footings["foot"] == foot)]
    names = {"vertical_kn_m": "Vertical reaction", "capacity_kn_m": "Bearing capacity"}
    data = stacked(table, ["phase", "use"], names, "value")
    x, y = _by_name("phase", table), alt.Y("value:Q", title="Force (kN/m)")
    tips = [*_tips("phase", "Force (kN/m)"), marks.number_tip("use", "Bearing use")]
    dots = alt.Chart(data).mark_circle(size=40, opacity=1)
    layers = [
        marks.lines(data, x, y, list(names.values())),
        dots.encode(x, y, marks.series_colour(list(names.values())), tooltip=marks.tooltips(*tips)),
    ]
    worst = table.sort_values("use").iloc[-1]
    caption = f"The greatest use is {worst['use']:.2f}, at {worst['phase']}. {INCLINATION_NOTE}"
    return Plot(f"{band}, {foot} foot: reaction against bearing capacity", marks.layered(layers), table, caption)


def _both_kinds(table: pd.DataFrame, by: str) -> pd.DataFrame:
    return stacked(table, [by, "note"], {kind.lower(): kind for kind in _KINDS}, "value")


def _by_name(column: str, table: pd.DataFrame) -> alt.X:
    axis = alt.Axis(labelAngle=-45, labelLimit=80, labelOverlap=True)
    return alt.X(f"{column}:N", title=column.capitalize(), scale=alt.Scale(domain=list(table[column])), axis=axis)


def _tips(by: str, title: str) -> list[str | alt.Tooltip]:
    return ["series:N", f"{by}:N", marks.number_tip("value", title)]
