"""A load test: its envelope along the band, and the load on the drawing."""

import altair as alt
import pandas as pd

from dashboards.figures import arch, diagrams, marks
from dashboards.figures.quantities import axis_title, name_of, sign_of
from dashboards.figures.theme import GREY, Plot
from monitor.analysis.stored import Result
from monitor.listings.loads import EDGES, Tested
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.project.loads import LoadPosition

CURVES = ("moment_knm_m", "thrust_kn_m", "pressure_kpa", "shear_kpa", "radial_mm", "load_stress_mpa")


def envelope(project: Project, tested: Tested, key: str) -> Plot:
    """The largest and the least value that any position adds. The test must have a result."""
    edges = {word.capitalize(): tested.envelope(sign) for word, sign in EDGES.items()}
    drawn = {name: edge for name, edge in edges.items() if edge and (name == "Largest" or key != "load_stress_mpa")}
    outer, each = (
        pd.concat(pd.DataFrame({"series": name, "s_m": e.s_m, **vars(e.curves[key])}) for name, e in found.items())
        for found in (drawn, tested.estimates)
    )
    structure, title, names = project.band(tested.band).arch, axis_title(key), list(drawn)
    x, y = diagrams.along([structure]), alt.Y("value:Q", title=title)
    tips = marks.tooltips("series:N", marks.number_tip("s_m", "s (m)"), *marks.estimate_tips(outer, title))
    layers = [
        *diagrams.landmarks(structure, x),
        marks.shaded(outer, x, alt.Y("low:Q", title=title), names),
        alt.Chart(each).mark_line(color=GREY, strokeWidth=0.8).encode(x, y, alt.Detail("series:N"), tooltip=tips),
        marks.lines(outer, x, y, names).encode(tooltip=tips),
    ]
    table = pd.concat([outer, each]).rename(columns={"value": key, "low": f"{key}_low", "high": f"{key}_high"})
    caption = f"{sign_of(key)} Shading is the 95% range. The thin lines are the positions."
    return Plot(f"{name_of(key)}, envelope", marks.layered(layers), table, caption.strip())


def under_load(band: Band, load: LoadPosition, result: Result) -> Plot:
    """The movement that the load adds, with the declared axles, or else the place that the readings give."""
    arrows = {axle.from_crown_m: f"{axle.load_kn:g}" for axle in load.axles}
    caption = " The arrows are the declared axles, in kN."
    if not arrows:
        found = result.outcome.figures.get("load_from_crown_m")
        arrows = {found.value: "Load"} if found else {}
        caption = " The arrow is the centre of the load, as the readings show it." if found else ""
    plot = arch.section(band, load.phase, result, loads=arrows)
    return Plot(plot.title, plot.chart, plot.data, plot.caption + caption)
