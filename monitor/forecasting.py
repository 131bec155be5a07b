"""The forecast's steps in order: grounds -> plan -> forecast -> keeping it -> notices.

They run apart from `monitor.refresh`, and work under no lock. Only storing the few figures takes the write lock.
"""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from monitor import clock
from monitor.analysis.results import outcomes
from monitor.errors import InputError
from monitor.forecasts import kept
from monitor.forecasts.kept import Forecast, Start
from monitor.forecasts.making import Made, make
from monitor.forecasts.record import placed_lifts
from monitor.notices.forecasts import queue_forecasts
from monitor.project.folder import Project
from monitor.project.plan import Lift, Plan, plan_of
from monitor.site import Progress, Site, quietly
from monitor.store.database import Tx
from monitor.store.failures import Busy
from monitor.verdict.forecast_grounds import Grounds
from monitor.verdict.forecast_words import in_words, lacking_in_words, no_lift_in_words
from monitor.verdict.now import status_in

_WAIT_S = 2.0  # for an import to end, before a forecast is left unkept
log = logging.getLogger("soilshell")


@dataclass(frozen=True)
class Answer:
    """A forecast that somebody asked for."""

    made: Sequence[Made]  # for each band that has one
    stale_bands: Sequence[str]  # whose forecast speaks for the time of its data only
    lines: Sequence[str]  # what the reader must know, as sentences


def forecast(site: Site, other_plan: Plan | None = None, progress: Progress = quietly) -> Answer:
    """Forecast the project's plan and keep that, or else try another plan. Raises InputError if no band has one.

    Old data do not stop it, since a finished job may be studied. The answer then says how old they are.
    """
    project = site.project
    if not project.settings.bands:
        raise InputError("project.toml", "there is no band to forecast", "Describe the arch under [[bands]].")
    plan = other_plan or plan_of(project)
    with site.database.reading() as db:
        grounds = status_in(db, project, site.broken).next_lift.grounds
        able = [one for one in grounds if plan.lifts and not one.reason]
        made = [make(db, project, one.start, plan.lifts, progress) for one in able]
        late = [] if other_plan else list(_for_placed_lifts(db, project, grounds, progress))
    forecasts = [one.forecast for one in made]
    is_kept = bool(other_plan) or _keep(site, [*late, *forecasts])
    with site.database.reading() as db:
        lines = list(status_in(db, project, site.broken).next_lift.departures.values())
    if not plan.lifts and not plan.assumed:
        return Answer([], [], [*lines, no_lift_in_words(plan)])
    reasons = {one.start.band: one.reason for one in grounds if one.reason}
    lacking = lacking_in_words(reasons, len(grounds)) if plan.lifts else [no_lift_in_words(plan)]
    if not made:
        raise InputError("Forecast", " ".join([*lacking, *lines]))
    stale = [one for one in able if one.staleness]
    lines += [*dict.fromkeys(as_of(project, one) for one in stale), in_words(project, plan, forecasts), *lacking]
    if not is_kept:
        lines.append("Another process is importing, so this forecast was not kept.")
    return Answer(made, [one.start.band for one in stale], lines)


def of_band(site: Site, start: Start, lifts: Sequence[Lift], progress: Progress = quietly) -> Forecast:
    """The kept forecast of these lifts, or else one that is made now and is not kept."""
    with site.database.reading() as db:
        return kept.current(db, site.project, start, lifts) or make(db, site.project, start, lifts, progress).forecast


def as_of(project: Project, grounds: Grounds) -> str:
    """The warning that goes with a forecast from stale data."""
    outcome = grounds.start.outcome
    until = f", at {clock.minute(outcome.last_us, project.zone)}" if outcome and outcome.last_us else ""
    return (
        f"STALE DATA. {grounds.staleness} This is the forecast as it stood after {grounds.start.follows}{until}. "
        "Do not decide on a lift from it today."
    )


def update_forecasts(site: Site, progress: Progress = quietly) -> bool:
    """Work out and keep what the status is waiting for. Returns whether anything was kept."""
    project = site.project
    if not project.settings.bands:
        return False
    with site.database.reading() as db:
        standing = status_in(db, project, site.broken).next_lift
        if not standing.is_due:
            return False
        found = list(_for_placed_lifts(db, project, standing.grounds, progress))
        lifts = standing.plan.lifts if standing.plan else ()
        for start in (one.start for one in standing.grounds if lifts and not one.reason_today):
            if not kept.current(db, project, start, lifts):
                found.append(make(db, project, start, lifts, progress).forecast)
    return _keep(site, found)


def try_to_update(site: Site, progress: Progress = quietly) -> bool:
    """As `update_forecasts`, beside other work that a failed forecast must not stop."""
    try:
        return update_forecasts(site, progress)
    except InputError as error:
        log.warning("No forecast: %s", error)
        return False


def _for_placed_lifts(db: Tx, project: Project, grounds: Sequence[Grounds], progress: Progress) -> Iterator[Forecast]:
    """A forecast from the phase before, for each measured lift that has none for the levels that were placed."""
    for start in (one.start for one in grounds if not one.results_in_doubt):
        for placed in placed_lifts(db, project, start.band, outcomes(db, project, start.band)):
            if placed.phase == start.phase:
                is_needed = placed.fair_forecast(project) is None
            else:
                is_needed = not any(one and placed.is_about(one) for one in (placed.ahead, placed.afterwards))
            if is_needed:
                yield replace(make(db, project, placed.start, [placed.lift], progress).forecast, afterwards=True)


def _keep(site: Site, forecasts: Sequence[Forecast]) -> bool:
    if not forecasts:
        return False
    try:
        with site.database.writing(_WAIT_S) as db:
            for one in forecasts:
                kept.keep(db, one)
            queue_forecasts(db, site.project, partial(status_in, db, site.project, site.broken))
    except Busy:
        return False
    return True
