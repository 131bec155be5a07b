"""Results through time, and their rates. Both only read what is stored."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import numpy as np
import pandas as pd

from monitor import clock
from monitor.alarms.checks import LEVELS, Check
from monitor.analysis.periods.anchors import stored_anchors
from monitor.analysis.periods.calendar import Calendar
from monitor.arch.records import Z_95
from monitor.arch.trend import FEWEST_RESULTS, Trend, trend_of
from monitor.listings.table import instants, table
from monitor.project.folder import Project
from monitor.project.registers import PREDICTED
from monitor.site import Site
from monitor.store import periods
from monitor.verdict.results import backlog_in_words

COLUMNS = ("band", "time", "quantity", "value", "low", "high")  # of the command; the listing has more
YEAR_US = round(365.25 * clock.DAY)
RATE_YEARS = 3  # the newest so many give a rate, since creep slows down and a settlement may begin late
FURTHEST_YEARS = 100  # a limit that is further off is given no date
_FEWEST_SURVEYS = 4  # for the rate of a movement to come from the surveyed periods alone
_NEWEST = 50  # periods, among which one will have a result
_MOVEMENTS = ("_mm", "_mrad")
_RATES = (
    "band quantity start_us end_us periods value rate_per_year low high seasonal_amplitude clear "
    "level limit reached_us reached_earliest_us reached_latest_us steady_value note"
)
NO_PERIODS = "No phase is long enough to have periods. `soilshell analyse --figures` gives the result of each phase."
NO_RATES = f"A rate needs at least {FEWEST_RESULTS} periods with a result."
UNDER_A_YEAR = "The record is shorter than a year, so the range allows for a season that is not known yet."


def trends(
    site: Site,
    band: str | None = None,
    start_us: int = clock.EARLIEST,
    stop_us: int = clock.LATEST,
    quantities: Collection[str] = (),
) -> pd.DataFrame:
    """A row for each quantity of each period that begins in the window. `time` is the middle of the period's data."""
    project, found = site.project, []
    with site.database.reading() as db:
        for one in _bands(site, band):
            rows = periods.between(db, one, ["summary"], start_us, stop_us)
            found += [row.summary for row in rows if row.summary and row.summary["solved"]]
    figures = [
        (index, name, *figure[:3])
        for index, summary in enumerate(found)
        for name, figure in summary["figures"].items()
        if not quantities or name in quantities
    ]
    frame = table("period quantity value low high", figures).astype(dict.fromkeys(("value", "low", "high"), float))
    rows_of_periods = [
        (s["band"], _middle_us(s), s["phase"], *s["period"], s["surveyed"], s["model_fits"]) for s in found
    ]
    own = table("band time_us phase start_us end_us surveyed model_fits", rows_of_periods, project.zone)
    own = own.take(frame["period"].to_numpy(int)).reset_index(drop=True)
    numbers = frame[["value", "low", "high"]].round(6) + 0.0
    return pd.concat([own[["band", "time"]], frame[["quantity"]], numbers, own.drop(columns=["band", "time"])], axis=1)


def _middle_us(summary: dict[str, Any]) -> int:
    return int(summary["first_us"] + summary["last_us"]) // 2 // clock.MINUTE * clock.MINUTE


def long_phases(site: Site) -> list[str]:
    """Those that have periods."""
    with site.database.reading() as db:
        return list(stored_anchors(db))


def backlog(site: Site) -> list[str]:
    """A sentence while earlier periods have no estimate yet."""
    with site.database.reading() as db:
        return backlog_in_words(db)


def quantities(site: Site, band: str | None = None) -> list[str]:
    """The names of those that the newest periods have."""
    with site.database.reading() as db:
        rows = [row for one in _bands(site, band) for row in periods.between(db, one, ["summary"], most=-_NEWEST)]
    return list(dict.fromkeys(name for row in rows for name in row.summary.get("figures", ())))


def doubts(
    site: Site, band: str | None = None, start_us: int = clock.EARLIEST, stop_us: int = clock.LATEST
) -> list[str]:
    """Sentences on the periods that have no result, that the model does not fit, or that leave a sensor out."""
    with site.database.reading() as db:
        found = {one: periods.between(db, one, ["summary"], start_us, stop_us) for one in _bands(site, band)}
    return [
        text for one in found for text in _doubts(site.project, one, [row.summary for row in found[one] if row.summary])
    ]


def _bands(site: Site, band: str | None) -> list[str]:
    return [one.name for one in ([site.project.band(band)] if band is not None else site.project.settings.bands)]


def _doubts(project: Project, band: str, summaries: Sequence[dict[str, Any]]) -> Iterator[str]:
    spans: dict[str, list[list[int]]] = defaultdict(list)
    for summary in summaries:
        troubles = [f"{sensor} is left out" for sensor, _ in summary["suspects"]] if summary["solved"] else []
        if not summary["solved"]:
            troubles.append("there is no result")
        if not summary["model_fits"]:
            troubles.append("the model does not fit")
        for trouble in troubles:
            spans[trouble].append(summary["period"])
    for trouble, found in spans.items():
        when = Calendar.of(project).in_words(found[0][0], found[-1][1])
        yield f"{band}: {trouble} in {len(found)} of {len(summaries)} periods ({when})."


def rates(
    site: Site, band: str | None = None, stop_us: int = clock.LATEST, quantities: Collection[str] = ()
) -> pd.DataFrame:
    """A row for each quantity of each band, as it was known at `stop_us`.

    `value` is the newest, and `steady_value` is that without its season.
    """
    project, rows = site.project, list[tuple[Any, ...]]()
    for one in _bands(site, band):
        found = trends(site, one, _start_of_rates(site, one, stop_us), stop_us, quantities)
        for quantity, series in found.groupby("quantity", sort=False):
            rows += _rate(project, one, str(quantity), series)
    numbers = ("value", "rate_per_year", "low", "high", "seasonal_amplitude", "limit", "steady_value")
    frame = table(_RATES, rows, project.zone).astype(dict.fromkeys(numbers, float) | {"clear": bool})
    return frame.assign(**{name: frame[name].round(6) + 0.0 for name in numbers})


def _start_of_rates(site: Site, band: str, stop_us: int) -> int:
    """A rate never reaches back across a change of fill."""
    with site.database.reading() as db:
        anchors = stored_anchors(db)
        for last in periods.between(db, band, ["phase"], stop=stop_us, most=-1):
            same = [p for p in site.project.phases if p.name in anchors and anchors[p.name] == anchors.get(last.phase)]
            return max([int(last.start_us) - RATE_YEARS * YEAR_US, *(phase.start_us for phase in same[:1])])
    return clock.LATEST


def _rate(project: Project, band: str, quantity: str, series: pd.DataFrame) -> Iterator[tuple[Any, ...]]:
    newest = float(series["value"].iloc[-1])
    if quantity.endswith(_MOVEMENTS) and series["surveyed"].sum() >= _FEWEST_SURVEYS:
        series = series[series["surveyed"]]  # between surveys a settlement only repeats the last one
    time_us = instants(series["time"])
    value, high = series["value"].to_numpy(), series["high"].to_numpy()
    if (high == value).all():  # such as the moment at a pinned foot
        return
    if trend := trend_of((time_us - time_us[-1]) / YEAR_US, value, (high - value) / Z_95):
        level, limit = _next_limit(project, band, quantity, newest, trend)
        years = trend.years_until(limit) if level else (np.inf,) * 3
        earliest, likeliest, latest = (
            int(time_us[-1] + far * YEAR_US) // clock.DAY * clock.DAY if far < FURTHEST_YEARS else None for far in years
        )
        season = (trend.season[1] - trend.season[0]) / 2 if trend.season else None
        yield (
            *(band, quantity, int(time_us[0]), int(time_us[-1]), len(series), newest),
            *(trend.rate, trend.low, trend.high, season, trend.is_clear),
            *(
                level,
                limit if level else None,
                likeliest,
                earliest,
                latest,
                trend.level,
                "" if trend.season else UNDER_A_YEAR,
            ),
        )


def _next_limit(project: Project, band: str, quantity: str, newest: float, trend: Trend) -> tuple[str, float]:
    """The name and the signed value of the next level that a clear trend moves toward."""
    if quantity in PREDICTED and trend.is_clear and (trend.rate > 0 or quantity.endswith(_MOVEMENTS)):
        check, sign = Check.of(project.settings.limits_of(band), quantity), float(np.sign(trend.rate))
        for level, limit in zip(LEVELS[1:], (check.warning, check.alarm), strict=True):
            if limit is not None and sign * newest < limit:
                return level, sign * limit
    return "", 0.0
