"""The slip-line net to scale, the stresses on the bed, and the two forces against the rise."""

import altair as alt
import pandas as pd

from dashboards.figures.reference_charts import curves, stacked, table_of
from dashboards.figures.theme import BLUE, GREEN, INK, RED, SOIL, Plot, to_scale
from monitor.reference.bearing_capacity.case import BearingCase
from monitor.reference.bearing_capacity.results import against_rise
from monitor.reference.model import Solution

DRAWING_PX = 380
ACROSS = "From the middle of the bed (m)"
ZONES = {"Core": RED, "Fan": BLUE, "Passive zone": GREEN}


def plots(case: BearingCase, solution: Solution) -> list[Plot]:
    bed, rises = table_of(solution, "bed"), pd.DataFrame(against_rise(case))
    return [
        _drawing(bed, table_of(solution, "slip_lines")),
        _pair("On the bed at failure (inward shear is positive)", bed, "x_m", "stress_kpa", ("normal", "shear")),
        _pair("Stresses in the soil just under the bed", bed, "x_m", "stress_kpa", ("vertical", "horizontal")),
        _pair("Limit force against the rise", rises, "rise_m", "force_kn_m", ("equilibrium", "published")),
        _pair("Gain factor k against the rise", rises, "rise_m", "gain_factor", ("equilibrium", "published")),
    ]


def _pair(title: str, table: pd.DataFrame, against: str, key: str, names: tuple[str, str]) -> Plot:
    series = {f"{name}_{key}": name.capitalize() for name in names}
    chart = curves(stacked(table, [against], series, key), against, key, "series")
    if against == "rise_m":
        chart = chart.encode(y=chart.encoding.y.scale(zero=False))
    else:
        chart = chart.encode(x=chart.encoding.x.title(ACROSS))
    return Plot(title, chart, table[[against, *series]])


def _drawing(bed: pd.DataFrame, lines: pd.DataFrame) -> Plot:
    """The whole bed, with the net on its right; the left is the mirror image."""
    edge_m, reach_m, floor_m = bed["x_m"].max(), lines["x_m"].max(), 1.04 * lines["height_m"].min()
    ground = pd.concat([bed[["x_m", "height_m"]], pd.DataFrame({"x_m": [reach_m], "height_m": [0.0]})])
    x_scale, y_scale = to_scale((-edge_m, reach_m), (floor_m, bed["height_m"].max()), DRAWING_PX)
    x = alt.X("x_m:Q", title=ACROSS, scale=x_scale, axis=alt.Axis(grid=False, labelBound=True))
    y = alt.Y("height_m:Q", title="Height (m)", scale=y_scale, axis=alt.Axis(grid=False, labelBound=True))
    soil = alt.Chart(ground.assign(floor_m=floor_m)).mark_area(color=SOIL, opacity=0.4).encode(x, y, y2="floor_m:Q")
    legend = alt.Legend(title=None, orient="bottom", symbolType="stroke", symbolStrokeWidth=2)
    zone = alt.Color("zone:N", scale=alt.Scale(domain=list(ZONES), range=list(ZONES.values())), legend=legend)
    net = alt.Chart(lines.reset_index()).mark_line(strokeWidth=1).encode(x, y, zone, detail="line:N", order="index:Q")
    footing = alt.Chart(bed).mark_line(color=INK, strokeWidth=4).encode(x, y)
    chart = alt.LayerChart(layer=[soil, net, footing], height=DRAWING_PX)
    return Plot("Slip lines to scale, right half", chart, lines)
