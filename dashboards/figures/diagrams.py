"""Results unrolled along the band, and each measurement beside its fitted value."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.quantities import axis_title, name_of, sign_of, unit_of
from dashboards.figures.theme import GREY, Plot
from monitor.analysis.stored import Result
from monitor.arch.frame import Arch, origin_of
from monitor.listings.measured import fits, measured_points
from monitor.project.folder import Project
from monitor.words import listed

_MOST_SHADED = 3  # more bands than this hide one another
_WILD = 3  # a curve this many times the size of the first would flatten the rest


def diagram(project: Project, results: Mapping[str, Result], key: str, *, cut_wild: bool = False) -> Plot:
    """A line for each result that has this curve, under its label. The measured points are those of the first.

    With `cut_wild` the axis suits the first curve, and others may leave the chart.
    """
    names, first, title = list(results), next(iter(results.values())), axis_title(key)
    arch = project.band(first.outcome.band).arch
    curves = pd.concat([_curve(result, key).assign(series=name) for name, result in results.items()], ignore_index=True)
    measured = measured_points(arch, first).query("quantity == @key")
    measured = measured.assign(series=np.where(measured["used"], "Measured", "Left out"))
    reach = _WILD * float(_curve(first, key)[["value", "low", "high"]].abs().max().max())
    wild = ~measured["used"] & (measured["value"].abs() > reach)
    cut = list(curves["series"][curves["value"].abs() > reach].unique()) if cut_wild and reach else []
    seen = pd.concat(
        [curves["value"].clip(-reach / 2, reach / 2), curves["low"], curves["high"], measured["value"][~wild]]
    )
    scale = alt.Scale(domain=[min(seen.min(), 0), max(seen.max(), 0)]) if cut else alt.Scale()
    x = along([project.band(result.outcome.band).arch for result in results.values()])
    y, banded = alt.Y("value:Q", title=title, scale=scale), curves.dropna(subset="low")
    banded = banded if banded["series"].nunique() <= _MOST_SHADED else banded[banded["series"] == names[0]]
    tips = [marks.number_tip("s_m", "s (m)"), marks.number_tip("value", title)]
    layers = [
        *landmarks(arch, x),
        marks.shaded(banded, x, alt.Y("low:Q", title=title, scale=scale), names),
        marks.lines(curves, x, y, names, clip=True).encode(
            tooltip=marks.tooltips("series:N", tips[0], *marks.estimate_tips(curves, title))
        ),
        marks.points(measured[~wild], x, y, "series", marks.MEASURED, ["sensor:N", *tips]),
        *marks.limit_lines(getattr(project.settings.limits, key, None), title, unit_of(key)),
    ]
    sentences = {
        sign_of(key): True,
        "Shading is the 95% range.": len(banded),
        "The points are the readings of the cells, with no correction factor.": len(measured) and key == "pressure_kpa",
        f"The points are those of {names[0]}.": len(measured) and len(names) > 1 and not cut_wild,
        f"Partly or wholly off the chart: {listed(cut)}.": cut,
        f"Left out, and too far off to draw: {listed(list(measured['sensor'][wild]))}.": wild.any(),
    }
    table = pd.concat([curves, measured], ignore_index=True)[["series", "sensor", "s_m", "value", "low", "high"]]
    table = table.rename(columns={"value": key, "low": f"{key}_low", "high": f"{key}_high"})
    return Plot(
        name_of(key), marks.layered(layers), table, " ".join(words for words, true in sentences.items() if true)
    )


def against_fitted(result: Result, unit: str) -> Plot:
    """Each strain (`unit` is µε) or each movement (mm) against the value that the estimate gives for it."""
    table = _fits(result)
    table = table[table["quantity"].map(unit_of) == unit]
    ends = [table[["measured", "fitted"]].min(axis=None), table[["measured", "fitted"]].max(axis=None)]
    x, y = alt.X("fitted:Q", title=f"Fitted ({unit})"), alt.Y("measured:Q", title=f"Measured ({unit})")
    equal = alt.Chart(pd.DataFrame({"fitted": ends, "measured": ends})).mark_line(color=GREY, strokeWidth=1)
    layers = [equal.encode(x, y), _readings(table, x, y), _named(table, x, y)]
    title = f"{'Strains' if unit == 'µε' else 'Movements'}, measured against fitted"
    return Plot(title, marks.layered(layers), table, "On the line the two are equal.")


def misfits(project: Project, result: Result) -> Plot:
    table = _fits(result)
    x = along([project.band(result.outcome.band).arch])
    ticks = [sign * size for size in (0, 2, 5, 10, 20, 50, 100, 1000) for sign in (1, -1)][1:]
    scale, axis = alt.Scale(type="symlog", constant=2, padding=14), alt.Axis(values=sorted(ticks))
    y = alt.Y("misfit_sd:Q", title="Misfit (standard deviations)", scale=scale, axis=axis)
    usual = alt.Chart(pd.DataFrame({"misfit_sd": [-2], "upper": [2]})).mark_rect(color=GREY, opacity=0.15)
    layers = [
        usual.encode(y, alt.Y2("upper:Q")),
        _readings(table, x, y),
        _named(table, x, y),
    ]
    caption = "Measured minus fitted. Most good readings lie in the shaded strip."
    return Plot("Misfit of each reading", marks.layered(layers), table, caption)


_FIT_TIPS = (
    "sensor:N",
    marks.text_tip("what", "Quantity"),
    alt.Tooltip("measured:Q", title="Measured", format=".1f"),
    alt.Tooltip("fitted:Q", title="Fitted", format=".1f"),
    alt.Tooltip("misfit_sd:Q", title="Misfit (standard deviations)", format=".1f"),
)


def _fits(result: Result) -> pd.DataFrame:
    table = fits(result)
    return table.assign(state=np.where(table.pop("used"), "Measured", "Left out"))


def _readings(table: pd.DataFrame, x: alt.X, y: alt.Y) -> alt.Chart:
    worded = table.assign(what=table["quantity"].map(axis_title))
    return marks.points(worded, x, y, "state", marks.MEASURED, _FIT_TIPS)


def _named(table: pd.DataFrame, x: alt.X, y: alt.Y) -> alt.Chart:
    worst_first = table[table["state"] == "Left out"].sort_values("misfit_sd", key=abs, ascending=False)
    chart: alt.Chart = (
        alt.Chart(worst_first.drop_duplicates("sensor"))
        .mark_text(dy=-11, limit=90)
        .encode(x, y, text=alt.Text("sensor:N"))
    )
    return chart


def _curve(result: Result, key: str) -> pd.DataFrame:
    if not result.estimate or key not in result.estimate.curves:
        return pd.DataFrame(columns=["s_m", "value", "low", "high"], dtype=float)
    return pd.DataFrame({"s_m": result.estimate.s_m, **vars(result.estimate.curves[key])}, dtype=float)


def along(arches: Sequence[Arch]) -> alt.X:
    scale = alt.Scale(domain=[0, max(arch.geometry.length_m for arch in arches)], nice=False)
    title = f"{name_of('s_m')} from {origin_of(arches)} (m)"
    return alt.X("s_m:Q", title=title, scale=scale, axis=alt.Axis(tickCount=8, grid=False))


def landmarks(arch: Arch, x: alt.X) -> list[alt.Chart]:
    """The crown. A closed ring has no feet to show which way s runs, so its two sides are marked too."""
    places = {"Crown": arch.geometry.crown_s_m}
    if arch.geometry.bed_m > 0:
        places |= dict(zip(("Left side", "Right side"), arch.geometry.span_stations_m, strict=True))
    at = alt.Chart(pd.DataFrame({"s_m": places.values(), "place": places.keys()})).encode(x)
    return [
        at.mark_rule(color=GREY, strokeDash=[2, 3]),
        at.mark_text(color=GREY, y=0, dy=-7).encode(alt.Text("place:N")),
    ]
