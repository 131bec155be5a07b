"""A band's forecast as it was made, its form in the database, and whether it still holds."""

from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass

from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.stored import Outcome
from monitor.arch.records import Figure
from monitor.project.folder import Project
from monitor.project.plan import Lift
from monitor.project.registers import PREDICTED, Phase
from monitor.store import forecasts
from monitor.store.database import Row, Tx

Figures = Mapping[str, Figure]
# While a phase is open its result moves a little with every reading. A forecast is made again once a figure has moved
# by this share of the half-width of its 95% range, which is about one standard deviation.
_DRIFT = 0.5


@dataclass(frozen=True)
class Start:
    """What a band's forecast starts from."""

    band: str
    phase: Phase | None  # the last before the planned lifts
    outcome: Outcome | None  # of that phase

    @property
    def follows(self) -> str:
        return self.phase.name if self.phase else ""

    @property
    def figures(self) -> Figures:
        found = self.outcome.figures if self.outcome else {}
        return {name: found[name] for name in PREDICTED if name in found}

    def settings(self, project: Project) -> str:
        """A fingerprint of all that a forecast rests on, apart from the readings."""
        band, settings = project.band(self.band), project.settings
        so_far = project.phases[: project.phases.index(self.phase) + 1] if self.phase else []
        fills = [(phase.fill_left_m, phase.fill_right_m) for phase in so_far]
        footings = settings.references if band.left_footing or band.right_footing else ()
        return fingerprint(band.model_dump(), settings.soil, settings.accuracy, fills, footings)


@dataclass(frozen=True)
class Forecast:
    band: str
    follows: str  # the last phase before the planned lifts; empty if there was none
    made_us: int
    settings: str  # as `Start.settings` gave it
    start: Figures  # the result of that phase; empty at the design stage
    lifts: Mapping[Lift, Figures]  # in order, with the figures that limits are set on
    afterwards: bool = False  # made for the levels of a lift that was already placed, but from none of its readings

    @property
    def at_design_stage(self) -> bool:
        return not self.start

    @property
    def next_lift(self) -> Lift:
        return next(iter(self.lifts))

    @property
    def based_on(self) -> str:
        return "design stage, no readings" if self.at_design_stage else f"readings up to {self.follows}"

    def holds_for(self, project: Project, start: Start) -> bool:
        """Whether the settings, and the result that it started from, are still as they were."""
        now = start.figures
        if self.settings != start.settings(project) or now.keys() != self.start.keys():
            return False
        return all(_is_close(self.start[name], now[name]) for name in now)


def _is_close(then: Figure, now: Figure) -> bool:
    slack = _DRIFT * ((now.high or 0.0) - (now.low or 0.0)) / 2
    return all(abs((one or 0.0) - (other or 0.0)) <= slack for one, other in zip(_ends(then), _ends(now), strict=True))


def _ends(figure: Figure) -> tuple[float | None, ...]:
    return figure.value, figure.low, figure.high


def newest(db: Tx, band: str, follows: str, *, afterwards: bool = False) -> Forecast | None:
    row = forecasts.newest(db, band, follows, afterwards=afterwards)
    return _from_row(row) if row else None


def current(db: Tx, project: Project, start: Start, lifts: Sequence[Lift]) -> Forecast | None:
    """The kept forecast of these lifts, if one still holds."""
    found = newest(db, start.band, start.follows)
    return found if found and list(found.lifts) == list(lifts) and found.holds_for(project, start) else None


def every(db: Tx) -> list[Forecast]:
    return [_from_row(row) for row in forecasts.every(db)]


def keep(db: Tx, forecast: Forecast) -> None:
    """Store a forecast, unless it only repeats the one before."""
    before = newest(db, forecast.band, forecast.follows, afterwards=forecast.afterwards)
    if before and _inputs(before) == _inputs(forecast):
        return
    lifts = [[*astuple(lift), _plain(figures)] for lift, figures in forecast.lifts.items()]
    forecasts.add(db, **vars(forecast) | {"start": _plain(forecast.start), "lifts": lifts})


def _inputs(forecast: Forecast) -> tuple[object, ...]:
    return forecast.settings, forecast.start, list(forecast.lifts)


def _plain(figures: Figures) -> dict[str, tuple[float | None, ...]]:
    return {name: astuple(figure) for name, figure in figures.items()}


def _from_row(row: Row) -> Forecast:
    start = {name: Figure(*figure) for name, figure in row.start.items()}
    lifts = {Lift(*lift): {name: Figure(*one) for name, one in figures.items()} for *lift, figures in row.lifts}
    return Forecast(row.band, row.follows, row.made_us, row.settings, start, lifts, row.afterwards)
