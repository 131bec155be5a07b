"""One quantity of one band through the periods of its long phases, with its steady rate."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from dashboards.figures import marks
from dashboards.figures.quantities import axis_title, meaning_of, name_of, unit_of
from dashboards.figures.theme import BLUE, INK, RED, Plot
from monitor.listings.trends import FURTHEST_YEARS, YEAR_US
from monitor.project.folder import Project
from monitor.words import amount, estimate_in_words, range_in_words

Rate = Any  # a row of `listings.trends.rates`, as `itertuples` gives it
_FEW = 60  # periods, up to which each has a dot
_GAP = 3  # times the usual step between two results, beyond which the line is broken
_NEAR = 0.5  # of a limit, from which it is drawn. One that is further off would flatten the curve


def through_time(project: Project, band: str, key: str, found: pd.DataFrame, rate: Rate | None = None) -> Plot:
    """`found` is a listing of trends, of which this band's rows for `key` are drawn. There must be at least one."""
    own = found[(found["band"] == band) & (found["quantity"] == key)]
    title, when = axis_title(key), own["start"].dt.tz_localize(None).to_numpy().astype("datetime64[m]")
    drawn = own[["value", "low", "high", "model_fits"]].assign(
        clock=marks.wall_clock(own["time"]), when=np.char.replace(when.astype(str), "T", " ")
    )
    x, scale = marks.time_axis(project.settings.timezone), alt.Scale(zero=False)
    y, low = (alt.Y(f"{field}:Q", title=title, scale=scale) for field in ("value", "low"))
    tips = [marks.text_tip("when", "Period from"), *marks.estimate_tips(drawn, title)]
    base = alt.Chart(_broken_at_gaps(drawn))
    layers = [
        base.mark_area(color=BLUE, opacity=0.18, invalid="break-paths-filter-domains").encode(x, low, alt.Y2("high:Q")),
        base.mark_line(color=BLUE, strokeWidth=1.3, invalid="break-paths-filter-domains").encode(x, y),
        base.mark_circle(color=BLUE, size=25, opacity=int(len(drawn) <= _FEW)).encode(x, y, tooltip=tips),
        alt.Chart(drawn[-1:]).mark_circle(color=BLUE, size=70, opacity=1).encode(x, y, tooltip=tips),
    ]
    caption = [meaning_of(key, project.band(band).arch), "Shaded is the 95% range."]
    if not drawn["model_fits"].all():
        misfits = alt.Chart(drawn[~drawn["model_fits"]])
        layers.append(misfits.mark_point(color=RED, shape="cross", filled=True).encode(x, y, tooltip=tips))
        caption.append("At a red cross the model does not fit.")
    if rate is not None and rate.clear:
        layers.append(alt.Chart(_line(rate)).mark_line(color=INK, strokeDash=[5, 4], strokeWidth=1.3).encode(x, y))
        caption.append("The dashed line is the steady trend.")
    limit = getattr(project.settings.limits_of(band), key, None)
    if limit and (lowest := limit.warning or limit.alarm):
        signs = [sign for sign, edge in ((1, "high"), (-1, "low")) if (sign * drawn[edge]).max() >= _NEAR * lowest]
        layers += marks.limit_lines(limit, title, unit_of(key), signs) if signs else []
        if not signs:
            caption.append(f"The nearest limit, {amount(lowest, unit_of(key))}, is far off and is not drawn.")
    table = own[["band", "time", "value", "low", "high"]]
    table = table.rename(columns={"value": key, "low": f"{key}_low", "high": f"{key}_high"})
    said = "" if rate is None else rate_in_words(rate)
    return Plot(f"{title_of(key)} through time", marks.layered(layers), table, " ".join(filter(None, [said, *caption])))


def title_of(key: str) -> str:
    return f"Peak {name_of(key).lower()}" if key in ("steel_stress_mpa", "section_use") else name_of(key)


def _broken_at_gaps(drawn: pd.DataFrame) -> pd.DataFrame:
    """With an empty row in each long gap, across which no line is then drawn."""
    steps = drawn["clock"].diff()
    gaps = pd.DataFrame({"clock": (drawn["clock"] - steps / 2)[steps > _GAP * steps.median()]})
    return pd.concat([drawn.drop(columns="model_fits"), gaps]).sort_values("clock")


def _line(rate: Rate) -> pd.DataFrame:
    years = (rate.end - rate.start) / pd.Timedelta(microseconds=YEAR_US)
    values = [rate.steady_value - years * rate.rate_per_year, rate.steady_value]
    return pd.DataFrame({"clock": marks.wall_clock(pd.Series([rate.start, rate.end])), "value": values})


def rate_in_words(rate: Rate) -> str:
    """One or two sentences, without the name of the quantity."""
    unit = f"{unit_of(rate.quantity)} a year".strip()
    size, ends = estimate_in_words(rate.rate_per_year, rate.low, rate.high, unit), range_in_words(rate.low, rate.high)
    if not rate.clear:
        return f"No clear trend ({range_in_words(rate.low, rate.high, unit)})."
    words = f"It changes by {'+' if rate.rate_per_year > 0 else ''}{size} ({ends})."
    if not rate.level:
        return words
    level = f"the {rate.level} level of {amount(rate.limit, unit_of(rate.quantity))}"
    if pd.isna(rate.reached):
        return f"{words} At this rate it stays inside {level} for more than {FURTHEST_YEARS} years."
    earliest, likeliest, latest = (
        _date(one, rate) for one in (rate.reached_earliest, rate.reached, rate.reached_latest)
    )
    return f"{words} If this goes on, it reaches {level} in about {likeliest} (95% range {earliest} to {latest})."


def _date(time: pd.Timestamp, rate: Rate) -> str:
    """With the month only where the range is narrow enough to support one."""
    if pd.isna(time):
        return f"after {rate.end.year + FURTHEST_YEARS}"
    is_narrow = rate.reached_latest - rate.reached_earliest < pd.Timedelta(microseconds=3 * YEAR_US)
    return f"{time:%B %Y}" if is_narrow else f"{time:%Y}"
