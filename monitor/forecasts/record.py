"""How each forecast did once its lift was measured, and whether the structure has left the forecast range."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from monitor.alarms.checks import QUANTITIES
from monitor.analysis.stored import Outcome
from monitor.arch.records import Z_95, Figure
from monitor.forecasts import kept
from monitor.forecasts.kept import Forecast, Start
from monitor.project.folder import Project
from monitor.project.plan import Lift
from monitor.project.registers import Phase
from monitor.store import forecasts
from monitor.store.database import Tx
from monitor.words import ends_in_words, estimate_in_words

WATCHED = ("crown_movement_mm", "span_change_mm", "steel_stress_mpa")
# Standard deviations, or about twice the reach of the 95% range. With normal errors 1 figure in 16,000 goes further,
# which leaves room for the heavier tails of a model's errors. docs/forecast.md has the measured rate.
DEPARTURE = 4.0


@dataclass(frozen=True)
class Miss:
    """One forecast figure beside what was then measured."""

    quantity: str
    forecast: Figure
    measured: Figure

    @property
    def deviations(self) -> float:
        """Measured minus forecast, in standard deviations of both together."""
        gap = self.measured.value - self.forecast.value
        spread = math.hypot(_deviation(self.forecast, upward=gap > 0), _deviation(self.measured, upward=gap < 0))
        return gap / spread if spread else 0.0

    @property
    def is_departure(self) -> bool:
        return abs(self.deviations) > DEPARTURE

    @property
    def is_inside(self) -> bool:
        return (self.forecast.low or 0.0) <= self.measured.value <= (self.forecast.high or 0.0)

    @property
    def words(self) -> str:
        title, unit = QUANTITIES[self.quantity]
        ends = ends_in_words(self.forecast.low or 0.0, self.forecast.high or 0.0, unit)
        measured = estimate_in_words(self.measured.value, self.measured.low, self.measured.high, unit)
        return f"{title.lower()} is {measured}, against a 95% range of {ends}"


def _deviation(figure: Figure, *, upward: bool) -> float:
    edge = figure.high if upward else figure.low
    return 0.0 if edge is None else abs(edge - figure.value) / Z_95


@dataclass(frozen=True)
class Placed:
    """A lift that has been measured, with the forecasts that were made from the phase before it."""

    start: Start
    phase: Phase
    outcome: Outcome
    ahead: Forecast | None  # the last that was made before the lift
    afterwards: Forecast | None

    @property
    def lift(self) -> Lift:
        return Lift(self.phase.name, self.phase.fill_left_m, self.phase.fill_right_m)

    def is_about(self, forecast: Forecast) -> bool:
        """Whether the forecast is for the levels that were really placed."""
        return forecast.next_lift.is_at(self.lift.fill)

    def fair_forecast(self, project: Project) -> Forecast | None:
        """The one to judge the structure by: a miss must not come from other levels, or from corrected settings."""
        made = [one for one in (self.ahead, self.afterwards) if one]
        return next((one for one in made if self.is_about(one) and one.holds_for(project, self.start)), None)

    def misses(self, forecast: Forecast) -> list[Miss]:
        expected, measured = forecast.lifts[forecast.next_lift], self.outcome.figures
        return [Miss(name, expected[name], measured[name]) for name in WATCHED if name in expected and name in measured]


def placed_lifts(
    db: Tx, project: Project, band: str, outcomes: Sequence[Outcome], *, latest_only: bool = False
) -> Iterator[Placed]:
    """The measured lifts since the band's first forecast, in order."""
    followed, begun = forecasts.phases_followed(db, band), project.begun_phases()
    by_phase, since_first = {outcome.phase: outcome for outcome in outcomes if outcome.solved}, "" in followed
    for before, phase in pairwise(begun):
        since_first = since_first or before.name in followed
        if since_first and phase.name in by_phase and (phase is begun[-1] or not latest_only):
            ahead, afterwards = (kept.newest(db, band, before.name, afterwards=late) for late in (False, True))
            if ahead is None and before is begun[0]:
                ahead = kept.newest(db, band, "")
            yield Placed(Start(band, before, by_phase.get(before.name)), phase, by_phase[phase.name], ahead, afterwards)
