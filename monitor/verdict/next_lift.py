"""What may be said of the next lift. It stands beside the verdict, and never makes the verdict better."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from monitor.analysis.periods.reading import first_period
from monitor.analysis.results import outcomes_in
from monitor.analysis.stored import Outcome
from monitor.errors import InputError
from monitor.forecasts import kept
from monitor.forecasts.chances import Chance, likely_limits
from monitor.forecasts.kept import Forecast
from monitor.forecasts.record import Placed, placed_lifts
from monitor.project.folder import Project
from monitor.project.plan import Plan, plan_of
from monitor.store.database import Tx
from monitor.verdict.doubts import Doubt
from monitor.verdict.forecast_grounds import Grounds, grounds_of
from monitor.verdict.forecast_words import in_words, lacking_in_words, no_lift_in_words


@dataclass(frozen=True)
class NextLift:
    state: str  # warning, unknown, or info for a forecast that warns of nothing. Never ok
    sentence: str  # empty for a project with no band, or one in service
    likely: tuple[Chance, ...] = ()  # the limits that it is more likely than not to reach, the gravest first
    departures: Mapping[str, str] = field(default_factory=dict)  # by band, where the latest lift left its forecast
    grounds: tuple[Grounds, ...] = ()  # for each band
    plan: Plan | None = None  # None if it cannot be read
    is_due: bool = False  # whether a forecast is waiting to be worked out

    @property
    def warns(self) -> bool:
        return bool(self.likely or self.departures)

    @property
    def lines(self) -> tuple[str, ...]:
        return (*self.departures.values(), self.sentence) if self.sentence else ()


def next_lift(db: Tx, project: Project, outcomes: Mapping[str, Outcome], doubts: Sequence[Doubt]) -> NextLift:
    """From the kept forecasts. `outcomes` and `doubts` are those of the status."""
    if not project.settings.bands:
        return NextLift("info", "")
    grounds = tuple(grounds_of(db, project, band.name, outcomes, doubts) for band in project.settings.bands)
    departures, unjudged = {}, False
    for placed in _latest_placed(db, project, outcomes, grounds):
        if (fair := placed.fair_forecast(project)) is None:
            unjudged = True
        elif departure := _departure(placed, fair):
            departures[placed.start.band] = departure
    try:
        plan = plan_of(project)
    except InputError as error:
        return NextLift("unknown", f"No forecast of the next lift. {error}", (), departures, grounds, None, unjudged)
    if not plan.lifts:
        return NextLift("info", no_lift_in_words(plan), (), departures, grounds, plan, unjudged)
    able = [one.start for one in grounds if not one.reason_today]
    if plan.assumed and not able and not departures and any(outcome.period for outcome in outcomes.values()):
        return NextLift("info", "", (), departures, grounds, plan, unjudged)  # in service, and no lift is planned
    found = {start.band: kept.current(db, project, start, plan.lifts) for start in able}
    forecasts = [forecast for forecast in found.values() if forecast]
    lacking = {one.start.band: one.reason_today for one in grounds if one.reason_today}
    lacking |= {band: "It has not been worked out yet." for band in found if not found[band]}
    likely = likely_limits(project, forecasts)
    parts = [in_words(project, plan, forecasts)] if forecasts else []
    parts += lacking_in_words(lacking, len(grounds))
    state = "warning" if likely else "unknown" if lacking else "info"
    is_due = unjudged or len(forecasts) < len(able)
    return NextLift(state, " ".join(parts), likely, departures, grounds, plan, is_due)


def _latest_placed(
    db: Tx, project: Project, outcomes: Mapping[str, Outcome], grounds: Sequence[Grounds]
) -> Iterator[Placed]:
    begun = project.begun_phases()
    before = outcomes_in(db, project, begun[-2].name, newest=False) if len(begun) > 1 else {}
    # A forecast is of a lift, and not of the years after it.
    is_lift = len({(phase.fill_left_m, phase.fill_right_m) for phase in begun[-2:]}) > 1
    placed = {band: first_period(db, project, one) for band, one in outcomes.items() if is_lift or not one.period}
    for band in (one.start.band for one in grounds if not one.results_in_doubt):
        own = [found[band] for found in (before, placed) if band in found]
        yield from placed_lifts(db, project, band, own, latest_only=True)


def _departure(placed: Placed, forecast: Forecast) -> str:
    if not (far := [miss.words for miss in placed.misses(forecast) if miss.is_departure]):
        return ""
    return (
        f"{placed.start.band} has left its forecast in {placed.phase.name}, by more than chance explains: "
        f"{'; '.join(far)}. Find the cause before the next lift: check the fill levels, the compaction and the steel."
    )
