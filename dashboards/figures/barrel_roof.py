"""The roof's sections to scale, its diagrams along and across, and the Copenhagen roof's steps as tables."""

import math

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures.reference_charts import curves, stacked, table_of, tooltips
from dashboards.figures.theme import BLUE, GREEN, GREY, INK, RED, Plot, to_scale
from monitor.reference.barrel_roof.case import RoofCase
from monitor.reference.barrel_roof.copenhagen import copenhagen_steps
from monitor.reference.model import Solution
from monitor.words import figure

DRAWING_PX = 400
PARTS = {"Compressed": BLUE, "Cracked": GREY, "Steel": RED, "Neutral axis": INK, "Prop": GREEN}
ZONES = {"span": "In the span", "support": "Over the support"}
ACROSS = {
    "Transverse moment (positive: inside face in tension)": "transverse_moment_knm_m",
    "Shear flow where the shear force is greatest": "shear_flow_kn_m",
    "Compression in the concrete": "concrete_stress_mpa",
}
ALONG = {
    "Beam moment (positive: sagging)": "moment_knm",
    "Beam shear force": "shear_kn",
    "Deflection of the section's middle": "deflection_mm",
}
FORMULAS = {"statics_knm_m": "Statics", "eq_12_knm_m": "Eq. 12", "eq_13_knm_m": "Eq. 13 (series)"}


def plots(case: RoofCase, solution: Solution) -> list[Plot]:
    section, along = table_of(solution, "section"), table_of(solution, "along_the_roof")
    zones = [zone for zone in ZONES if f"{zone}_shear_flow_kn_m" in section]
    found = [_drawing(case, solution, zone) for zone in zones]
    for title, key in ACROSS.items():
        series = {f"{zone}_{key}": ZONES[zone] for zone in zones}
        found.append(Plot(title, _across(section, series, key), section[["s_m", *series]]))
    if "arc_formulas" in solution.tables:
        table = table_of(solution, "arc_formulas")
        chart = _across(table, FORMULAS, "transverse_moment_knm_m").encode(detail="from_end:N")
        found.append(Plot("Johansen's formulas, from each end of the arc to a stringer", chart, table))
    for title, key in ALONG.items():
        if key in along:
            chart = curves(along.assign(series=title), "x_m", key, "series", downward=key != "shear_kn")
            found.append(Plot(title, _titled(chart, "Along the roof (m)"), along[["x_m", key]]))
    return found


def copenhagen_table() -> pd.DataFrame:
    """A row for each step. `printed` is empty where the paper gives no figure."""
    return pd.DataFrame({"stage": stage, **vars(step)} for stage, steps in copenhagen_steps().items() for step in steps)


def _across(table: pd.DataFrame, series: dict[str, str], key: str) -> alt.Chart:
    kept = [column for column in ("s_m", "from_end") if column in table]
    chart = curves(stacked(table, kept, series, key), "s_m", key, "series")
    return _titled(chart, "Along the section from the left (m)")


def _titled(chart: alt.Chart, title: str) -> alt.Chart:
    titled: alt.Chart = chart.encode(x=chart.encoding.x.title(title))
    return titled


def _drawing(case: RoofCase, solution: Solution, zone: str) -> Plot:
    shell = table_of(solution, "section").rename(columns={f"{zone}_concrete_stress_mpa": "concrete_stress_mpa"})
    shell = shell[["s_m", "y_m", "z_m", "concrete_stress_mpa"]]
    compressed = shell["concrete_stress_mpa"] > 0
    runs = shell.assign(part="Compressed", run=(~compressed).cumsum())[compressed]
    stringers = table_of(solution, "stringers")
    steel = stringers[(stringers["zone"] == zone) & (stringers["material"] == "steel")].assign(part="Steel")
    axis, prop = _neutral_axis(shell, solution, zone), _prop(shell, case)
    whole = pd.concat([shell, axis, prop])
    ranges = [(whole[key].min(), whole[key].max()) for key in ("y_m", "z_m")]
    x_scale, y_scale = to_scale(ranges[0], ranges[1], DRAWING_PX)
    parts = [part for part in PARTS if part != "Prop" or len(prop)]
    legend = alt.Legend(title=None, orient="bottom", columns=3, symbolType="circle", symbolOpacity=1)
    place = (
        alt.X("y_m:Q", title="Across (m)", scale=x_scale, axis=alt.Axis(grid=False, labelBound=True)),
        alt.Y("z_m:Q", title="Height (m)", scale=y_scale, axis=alt.Axis(grid=False, labelBound=True)),
        alt.Color("part:N", scale=alt.Scale(domain=parts, range=[PARTS[part] for part in parts]), legend=legend),
    )
    along = alt.Order("s_m:Q")
    layers = [
        alt.Chart(shell.assign(part="Cracked"))
        .mark_line(strokeWidth=3)
        .encode(*place, along, tooltip=tooltips(["s_m"])),
        alt.Chart(runs).mark_line(strokeWidth=6).encode(*place, along, detail="run:N"),
        alt.Chart(axis).mark_line(strokeWidth=1, strokeDash=[6, 4]).encode(*place),
        alt.Chart(prop).mark_line(strokeWidth=4).encode(*place),
        alt.Chart(steel).mark_circle(size=130, opacity=1).encode(*place, tooltip=tooltips(["s_m", "area_cm2"])),
    ]
    title = f"Section {ZONES[zone].lower()} to scale, with {figure(steel['area_cm2'].sum())} cm² of steel"
    return Plot(title, alt.LayerChart(layer=layers, height=DRAWING_PX), shell)


def _neutral_axis(shell: pd.DataFrame, solution: Solution, zone: str) -> pd.DataFrame:
    """The neutral axis, drawn as long as the section is when seen along it."""
    prefix = "" if zone == "span" else f"{zone}_"
    tilt = math.radians(solution.summary[f"{prefix}neutral_axis_tilt_deg"])
    along, normal = np.array([math.cos(tilt), math.sin(tilt)]), np.array([-math.sin(tilt), math.cos(tilt)])
    points = shell[["y_m", "z_m"]].to_numpy()
    heights = points @ normal
    if (heights - heights.mean()) @ shell["concrete_stress_mpa"] < 0:
        normal, heights = -normal, -heights
    level = heights.max() - solution.summary[f"{prefix}neutral_axis_depth_m"]
    ends = np.outer([(points @ along).min(), (points @ along).max()], along) + level * normal
    return pd.DataFrame(ends, columns=["y_m", "z_m"]).assign(part="Neutral axis")


def _prop(shell: pd.DataFrame, case: RoofCase) -> pd.DataFrame:
    """A short strut along the tangent at the propped edge."""
    points = shell[["y_m", "z_m"]].to_numpy()[:: -1 if case.propped_edge == "right" else 1]
    outward = (points[0] - points[1]) / np.linalg.norm(points[0] - points[1])
    strut = pd.DataFrame([points[0], points[0] + outward * shell["s_m"].max() / 12], columns=["y_m", "z_m"])
    return strut.assign(part="Prop")[: 0 if case.propped_edge == "none" else 2]
