"""Working out a band's forecast. It only reads, so that no import or alarm waits for it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor import clock
from monitor.analysis.comparisons import bearing_use
from monitor.analysis.forecasting import forecast_in
from monitor.arch.records import Estimate, Figure
from monitor.errors import InputError
from monitor.forecasts.chances import BEARING, LIMITED
from monitor.forecasts.kept import Figures, Forecast, Start
from monitor.project.folder import Project
from monitor.project.plan import Lift
from monitor.site import Progress
from monitor.store.database import Tx


@dataclass(frozen=True)
class Made:
    forecast: Forecast  # what is kept of it
    estimates: Sequence[Estimate]  # every curve and figure, for each lift


def make(db: Tx, project: Project, start: Start, lifts: Sequence[Lift], progress: Progress) -> Made:
    failure = InputError(f"band {start.band}", "the soil model gives no answer for these lifts", "Check their levels.")
    try:
        fills = [lift.fill for lift in lifts]
        found = forecast_in(db, project, start.band, fills, after=start.follows or None, progress=progress).lifts
    except (ArithmeticError, np.linalg.LinAlgError):
        raise failure from None
    if not all(math.isfinite(figure.value) for estimate in found for figure in estimate.figures.values()):
        raise failure
    estimates = [
        replace(estimate, figures={**estimate.figures, **_bearing(project, start.band, lift, estimate.figures)})
        for lift, estimate in zip(lifts, found, strict=True)
    ]
    limited = {
        lift: {name: estimate.figures[name] for name in LIMITED if name in estimate.figures}
        for lift, estimate in zip(lifts, estimates, strict=True)
    }
    return Made(
        Forecast(start.band, start.follows, clock.now(), start.settings(project), start.figures, limited), estimates
    )


def _bearing(project: Project, band: str, lift: Lift, figures: Figures) -> dict[str, Figure]:
    """Each footing's use. Its range spans the corners of the ranges of both reactions, and so errs on the wide side."""
    references, found = {reference.name: reference for reference in project.references}, {}
    for name, foot in BEARING.items():
        if footing := getattr(project.band(band), f"{foot}_footing"):
            from monitor.reference.bearing_capacity import inclined_capacity_kn_m

            case = references[footing].case_in(lift.name)
            down, out = (figures[f"{foot}_{way}_reaction_kn_m"] for way in ("vertical", "horizontal"))
            loads = [(down.value, out.value)]
            loads += [(v or 0.0, h or 0.0) for v in (down.low, down.high) for h in (out.low, out.value, out.high)]
            uses = [bearing_use(v, inclined_capacity_kn_m(case, v, h)) for v, h in loads]
            found[name] = Figure(uses[0], min(uses), max(uses))
    return found
