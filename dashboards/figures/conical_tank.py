"""The tank's section to scale, the forces up its wall, the sweeps and the sizing chart."""

import altair as alt
import pandas as pd

from dashboards.figures.reference_charts import HEIGHT_PX, curves, stacked, table_of
from dashboards.figures.theme import GREY, SKY, Chart, Plot, to_scale
from monitor.reference.conical_tank.case import Tank
from monitor.reference.conical_tank.membrane import radius_m
from monitor.reference.model import Solution
from monitor.words import figure, label

FORCES = {"max_hoop_kn_m": "Greatest hoop", "base_meridional_kn_m": "Meridional at base"}
UP_THE_WALL = {
    "Forces up the wall": ("force_kn_m", {"hoop_kn_m": "Hoop", "meridional_kn_m": "Meridional"}),
    "Stresses up the wall": ("stress_mpa", {"hoop_stress_mpa": "Hoop", "meridional_stress_mpa": "Meridional"}),
    "Strains up the wall": (
        "strain_microstrain",
        {"hoop_strain_microstrain": "Hoop", "meridional_strain_microstrain": "Meridional"},
    ),
    "Movement up the wall": ("outward_movement_mm", {"radial_movement_mm": "Outward"}),
}
SWEEPS = {"angle": "inclination_deg", "radius": "base_radius_m", "height": "height_m"}


def plots(tank: Tank, solution: Solution) -> list[Plot]:
    wall, found = table_of(solution, "wall"), [_drawing(tank)]
    for title, (key, series) in UP_THE_WALL.items():
        if set(series) <= set(wall):
            chart = curves(stacked(wall, ["height_m"], series, key), key, "height_m", "series")
            found.append(Plot(title, chart, wall[["height_m", *series]]))
    found += _sizing(tank, solution)
    for name, key in SWEEPS.items():
        sweep = table_of(solution, f"{name}_sweep")
        chart = curves(stacked(sweep, [key], FORCES, "force_kn_m"), key, "force_kn_m", "series")
        found.append(
            Plot(f"Full tank: forces against {name}", _marked(chart, key, getattr(tank, key), "This tank"), sweep)
        )
    return found


def _sizing(tank: Tank, solution: Solution) -> list[Plot]:
    wanted_m3 = tank.wanted_volume_m3 or solution.summary["capacity_m3"]
    sizing, design, found = table_of(solution, "sizing"), table_of(solution, "design_chart"), []
    if len(sizing):
        holding = f"Tanks that hold {figure(wanted_m3)} m³"
        heights = curves(sizing.assign(series="Cone height"), "inclination_deg", "height_m", "series")
        forces = curves(
            stacked(sizing, ["inclination_deg"], FORCES, "force_kn_m"), "inclination_deg", "force_kn_m", "series"
        )
        found += [Plot(f"{holding}: height", heights, sizing), Plot(f"{holding}: forces", forces, sizing)]
    by_height = design.assign(series=[f"{height_m:.3g} m high" for height_m in design["height_m"]])
    for key, name in FORCES.items():
        chart: Chart = curves(by_height, "volume_m3", key, "series")
        if design["volume_m3"].min() <= wanted_m3 <= design["volume_m3"].max():
            chart = _marked(chart, "volume_m3", wanted_m3, "Wanted")
        found.append(Plot(f"{name} against volume, as the angle grows", chart, design))
    return found


def _drawing(tank: Tank) -> Plot:
    def outline(top_m: float) -> pd.DataFrame:
        """Down the left wall, across the floor and up the right."""
        heights_m = [top_m, min(top_m, tank.height_m), 0.0]
        left = pd.DataFrame({"radius_m": [-float(radius_m(tank, at)) for at in heights_m], "height_m": heights_m})
        return pd.concat([left, left[::-1] * [-1, 1]], ignore_index=True)

    wall = outline(tank.rim_m)
    reach_m = wall["radius_m"].max()
    x_scale, y_scale = to_scale((-reach_m, reach_m), (0, tank.rim_m), HEIGHT_PX)
    place = (
        alt.X("radius_m:Q", title="From the axis (m)", scale=x_scale),
        alt.Y("height_m:Q", title=label("height_m"), scale=y_scale),
        alt.Order("index:Q"),
    )
    liquid = alt.Chart(outline(tank.depth_m).reset_index()).mark_line(
        interpolate="linear-closed", fill=SKY, fillOpacity=0.5, strokeWidth=0
    )
    steel = alt.Chart(wall.reset_index()).mark_line(color=GREY, strokeWidth=3)
    chart = alt.LayerChart(layer=[liquid.encode(*place), steel.encode(*place)], height=HEIGHT_PX)
    return Plot(f"Section to scale, with {figure(tank.depth_m)} m of liquid", chart, wall)


def _marked(chart: Chart, key: str, value: float, text: str) -> alt.LayerChart:
    at = alt.Chart(pd.DataFrame({key: [value]})).encode(alt.X(f"{key}:Q", title=label(key)))
    words = at.mark_text(text=text, color=GREY, y=0, dy=-8)
    return alt.LayerChart(layer=[chart, at.mark_rule(color=GREY, strokeDash=[3, 3]), words])
