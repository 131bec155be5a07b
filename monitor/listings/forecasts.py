"""Forecasts: their curves and figures, those that are kept, and how they did."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import pandas as pd

from monitor.analysis.results import outcomes
from monitor.arch.records import Figure
from monitor.forecasting import Answer
from monitor.forecasts import kept
from monitor.forecasts.chances import chances
from monitor.forecasts.kept import Forecast
from monitor.forecasts.record import Miss, placed_lifts
from monitor.listings.results import curves_of
from monitor.listings.table import table
from monitor.project.folder import Project
from monitor.project.plan import Lift
from monitor.site import Site

_FIGURES = "band phase quantity value low high s_m chance_warning chance_alarm fill_left_m fill_right_m based_on"
_NUMBERS = dict.fromkeys(("value", "low", "high", "s_m", "chance_warning", "chance_alarm"), float)


def curves(answer: Answer) -> pd.DataFrame:
    """The columns of `analyse`, and then what each forecast rests on."""
    estimates = [
        (made.forecast.band, lift.name, estimate)
        for made in answer.made
        for lift, estimate in zip(made.forecast.lifts, made.estimates, strict=True)
    ]
    frame, based_on = curves_of(estimates, "fused"), {one.forecast.band: one.forecast.based_on for one in answer.made}
    return frame.assign(based_on=frame["band"].map(based_on), stale=frame["band"].isin(answer.stale_bands))


def figures(project: Project, answer: Answer) -> pd.DataFrame:
    """The columns of `analyse --figures`, and then the chance of reaching each level that is set."""
    rows = [
        row
        for made in answer.made
        for lift, estimate in zip(made.forecast.lifts, made.estimates, strict=True)
        for row in _rows(project, made.forecast, lift, estimate.figures)
    ]
    frame = table(_FIGURES, rows).astype(_NUMBERS)
    return frame.assign(stale=frame["band"].isin(answer.stale_bands))


def _rows(project: Project, forecast: Forecast, lift: Lift, found: Mapping[str, Figure]) -> Iterator[tuple[Any, ...]]:
    limited = {chance.quantity: chance for chance in chances(project, forecast, lift)}
    for name, figure in {**found, **{name: chance.figure for name, chance in limited.items()}}.items():
        odds = [limited[name].of(level) if name in limited else None for level in ("warning", "alarm")]
        numbers = figure.value, figure.low, figure.high, figure.s_m, *(one and round(one, 4) for one in odds)
        yield forecast.band, lift.name, name, *numbers, *lift.fill, forecast.based_on


def kept_forecasts(site: Site) -> pd.DataFrame:
    """Every forecast as it was made, oldest first."""
    with site.database.reading() as db:
        found = kept.every(db)
    rows = [
        (one.made_us, one.afterwards, one.based_on, one.band, lift.name, *lift.fill, name, f.value, f.low, f.high)
        for one in found
        for lift, own in one.lifts.items()
        for name, f in own.items()
    ]
    columns = "made_us afterwards based_on band phase fill_left_m fill_right_m quantity value low high"
    return table(columns, rows, site.project.zone)


def track_record(site: Site, bands: Iterable[str]) -> pd.DataFrame:
    """Each measured lift beside the last forecast before it, and beside any that was made for its real levels."""
    project = site.project
    with site.database.reading() as db:
        lifts = [one for band in bands for one in placed_lifts(db, project, band, outcomes(db, project, band))]
    rows = [
        (
            *(one.band, placed.phase.name, miss.quantity, miss.measured.value),
            *(miss.forecast.value, miss.forecast.low, miss.forecast.high),
            *((_outcome(miss), miss.deviations) if placed.is_about(one) else ("other levels were placed", None)),
            *(*one.next_lift.fill, one.made_us, one.afterwards),
        )
        for placed in lifts
        for one in (placed.ahead, placed.afterwards)
        if one
        for miss in placed.misses(one)
    ]
    columns = "band phase quantity measured forecast low high outcome deviations fill_left_m fill_right_m"
    return table(f"{columns} made_us afterwards", rows, project.zone).astype({"deviations": float})


def _outcome(miss: Miss) -> str:
    return "far outside" if miss.is_departure else "inside" if miss.is_inside else "outside"
