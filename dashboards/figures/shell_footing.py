"""The shell footing's section and plan to scale, and its diagrams."""

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures.reference_charts import curves, table_of, tooltips
from dashboards.figures.theme import GREY, INK, RED, SOIL, Plot, to_scale
from monitor.reference.model import Solution
from monitor.reference.shell_footing.case import Footing, stretch
from monitor.reference.shell_footing.fields import QUANTITIES
from monitor.words import label, name_and_unit

SECTION_PX, PLAN_PX = 280, 420
EDGE_SHAPES = {"clamped": "square", "hinged": "circle"}


def plots(case: Footing, solution: Solution) -> list[Plot | dict[str, Plot]]:
    plan, section = table_of(solution, "plan"), table_of(solution, "section")
    shell = section[section["method"] == "shell"]
    diagrams = [
        Plot(title, curves(rows, "y_m", key, "method", downward=key == "deflection_mm"), rows[["method", "y_m", key]])
        for title, rows, key in (
            ("Settlement minus that of the edges, halfway along", shell, "deflection_mm"),
            ("Bending moment, halfway along", shell, "moment_across_knm_m"),
            ("Arch force, halfway along", shell, "force_across_kn_m"),
            ("Shear force, halfway along", shell, "shear_across_kn_m"),
            ("Simplified methods and flat plate: deflection", section, "deflection_mm"),
            ("Simplified methods and flat plate: moment", section, "moment_across_knm_m"),
        )
    ]
    return [_drawing(case), {label(key): _plan(case, plan, key) for key in QUANTITIES}, *diagrams]


def _drawing(case: Footing) -> Plot:
    half_m = case.width_m / 2
    angles = case.half_angle_rad * np.linspace(-1, 1, 61)
    sag_m = case.rise_m - case.radius_m * (2 * np.sin(angles / 2) ** 2)
    down = 1 if case.bulge == "down" else -1
    middle = pd.DataFrame({"y_m": case.radius_m * np.sin(angles), "level_m": -down * sag_m})
    across_m, up_m = -down * case.thickness_m / 2 * np.sin(angles), case.thickness_m / 2 * np.cos(angles)
    outline = pd.concat([middle + np.c_[across_m, up_m], (middle - np.c_[across_m, up_m])[::-1]])
    bottom_m, arrow_m = outline["level_m"].min() - half_m / 8, half_m / 4
    soil = pd.concat(
        [
            middle,
            pd.DataFrame({"y_m": half_m * np.array([1.1, 1.1, -1.1, -1.1]), "level_m": [0, bottom_m, bottom_m, 0]}),
        ]
    )
    top_m = max(outline["level_m"].max(), 0) + arrow_m
    x_scale, y_scale = to_scale((-1.1 * half_m, 1.1 * half_m), (bottom_m, top_m + arrow_m), SECTION_PX)

    def placed(points: pd.DataFrame) -> alt.Chart:
        chart: alt.Chart = alt.Chart(points.assign(row=range(len(points)))).encode(
            alt.X("y_m:Q", title="y, across (m)", scale=x_scale, axis=alt.Axis(tickCount=8)),
            alt.Y("level_m:Q", title="Level (m)", scale=y_scale),
        )
        return chart

    layers = [
        placed(soil).mark_line(interpolate="linear-closed", fill=SOIL, strokeWidth=0).encode(order="row:Q"),
        placed(outline)
        .mark_line(interpolate="linear-closed", fill=GREY, color=INK, strokeWidth=1)
        .encode(order="row:Q"),
    ]
    if case.edges != "free":
        layers.append(
            placed(middle.iloc[[0, -1]]).mark_point(
                shape=EDGE_SHAPES[case.edges], size=110, color=INK, fill="white", opacity=1
            )
        )
    arrows = _arrows(case, middle, arrow_m)
    layers += [
        placed(arrows).mark_rule(color=RED, strokeWidth=1.5, yOffset=-10, y2Offset=-10).encode(y2="tail_m:Q"),
        placed(arrows).mark_point(shape="triangle-down", filled=True, color=RED, opacity=1, size=60, yOffset=-12),
        placed(arrows.assign(level_m=arrows["tail_m"]))
        .mark_text(color=RED, dy=-20, align=alt.ExprRef("datum.align"), dx=alt.ExprRef("datum.dx"))
        .encode(text="text:N"),
    ]
    return Plot(f"Section to scale, {case.edges} edges", alt.LayerChart(layer=layers, height=SECTION_PX), middle)


def _arrows(case: Footing, middle: pd.DataFrame, length_m: float) -> pd.DataFrame:
    """The loads that run the whole length. The plan shows where the others are."""
    rows = []
    if case.edge_load_kn_m:
        text = f"{case.edge_load_kn_m:g} kN/m"
        rows += [(0, length_m, text, "left", -8), (60, length_m, text, "right", 8)]
    if case.surface_load_kpa:
        rows += [
            (at, length_m / 2, f"{case.surface_load_kpa:g} kPa" if at == 30 else "", "center", 0)
            for at in range(6, 60, 6)
        ]
    arrows = pd.DataFrame(rows, columns=["at", "length_m", "text", "align", "dx"]).join(middle, on="at")
    return arrows.assign(tail_m=arrows["level_m"] + arrows["length_m"])


def _plan(case: Footing, plan: pd.DataFrame, key: str) -> Plot:
    data = plan[["x_m", "y_m", key]]
    half_length_m, half_width_m = case.length_m / 2, case.width_m / 2
    x_scale, y_scale = to_scale((-half_length_m, half_length_m), (-half_width_m, half_width_m), PLAN_PX)
    cells = data.copy()
    for axis, half_m in (("x", half_length_m), ("y", half_width_m)):
        at_m = data[f"{axis}_m"]
        reach_m = half_m / (at_m.nunique() - 1)
        cells[f"{axis}_from"], cells[f"{axis}_to"] = ((at_m + side * reach_m).clip(-half_m, half_m) for side in (-1, 1))
    place = (
        alt.X("x_from:Q", title="x, along (m)", scale=x_scale, axis=alt.Axis(tickCount=8)),
        alt.X2("x_to:Q"),
        alt.Y("y_from:Q", title="y, across (m)", scale=y_scale),
        alt.Y2("y_to:Q"),
    )
    # The floor on the range keeps rounding specks in an even field from being painted as a pattern.
    least, most = float(data[key].min()), float(data[key].max())
    if key in ("settlement_mm", "contact_pressure_kpa") and least >= 0:
        colours = alt.Scale(scheme="viridis", reverse=True, domain=[least, max(most, 1.001 * least + 1e-6)])
    else:
        reach = max(-least, most, 1e-6)
        colours = alt.Scale(scheme="blueorange", domain=[-reach, reach])
    legend = alt.Legend(title=name_and_unit(key)[1], orient="bottom", format=".3~r", gradientLength=240, tickCount=4)
    field = (
        alt.Chart(cells)
        .mark_rect(x2Offset=0.7, y2Offset=-0.7)  # cells overlap, or seams show between them
        .encode(
            *place,
            alt.Fill(f"{key}:Q", scale=colours, legend=legend),
            tooltip=tooltips(["x_m", "y_m", key]),
        )
    )
    loads = alt.Chart(_load_outlines(case)).mark_rect(filled=False, color=INK, strokeWidth=1.5).encode(*place)
    title = f"{name_and_unit(key)[0]} over the plan, to scale"
    if case.patches or case.edge_loads:
        title += "; further loads outlined"
    return Plot(title, alt.LayerChart(layer=[field, loads], height=PLAN_PX), data)


def _load_outlines(case: Footing) -> pd.DataFrame:
    rows = [
        (*stretch(patch.x_from_m, patch.x_to_m, case.length_m), *stretch(patch.y_from_m, patch.y_to_m, case.width_m))
        for patch in case.patches
    ]
    rows += [
        (*stretch(load.x_from_m, load.x_to_m, case.length_m), y_m, 1.03 * y_m)
        for load in case.edge_loads
        for y_m in load.places_m(case.width_m)
    ]
    return pd.DataFrame(rows, columns=["x_from", "x_to", "y_from", "y_to"], dtype=float)
