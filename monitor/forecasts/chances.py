"""The chance that a planned lift reaches each limit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from monitor.alarms.checks import LEVELS, Check
from monitor.arch.records import Figure
from monitor.forecasts.kept import Forecast
from monitor.project.folder import Project
from monitor.project.plan import Lift
from monitor.project.registers import PREDICTED

BEARING = {"left_bearing_use": "left", "right_bearing_use": "right"}  # the name of each figure, and its foot
LIMITED = (*PREDICTED, *BEARING)
_SIGNED = ("crown_movement_mm", "span_change_mm")  # the others cannot be negative


@dataclass(frozen=True)
class Chance:
    quantity: str  # the figure's name
    check: Check
    figure: Figure

    def of(self, level: str) -> float | None:
        """The chance of reaching the warning or the alarm level, with either sign. None if that level is not set."""
        from monitor.arch.forecast import chance_above, chance_below

        if (limit := getattr(self.check, level)) is None:
            return None
        if self.figure.low is None:  # a planned level, which is certain
            return float(self.check.reached(self.figure.value) >= LEVELS.index(level))
        negative = chance_below(self.figure, -limit) if self.quantity in _SIGNED else 0.0
        return min(chance_above(self.figure, limit) + negative, 1.0)

    @property
    def likely_level(self) -> str:
        """The highest level that is more likely than not to be reached. Empty if there is none."""
        return next((level for level in ("alarm", "warning") if (self.of(level) or 0) > 0.5), "")

    @property
    def first_level(self) -> str:
        return "alarm" if self.check.warning is None else "warning"


def chances(project: Project, forecast: Forecast, lift: Lift) -> Iterator[Chance]:
    """One for each limit that is set and that a forecast can speak of."""
    limits = project.settings.limits_of(forecast.band)
    for name, figure in forecast.lifts[lift].items():
        key, subject = ("bearing_use", f"{BEARING[name]} foot") if name in BEARING else (name, "")
        if (check := Check.of(limits, key, forecast.band, subject)).limited:
            yield Chance(name, check, figure)
    if (check := Check.of(limits, "fill_difference_m")).limited:
        yield Chance(check.name, check, Figure(round(lift.fill_left_m - lift.fill_right_m, 6)))


def likely_limits(project: Project, forecasts: Sequence[Forecast]) -> tuple[Chance, ...]:
    """The limits that the next lift is more likely than not to reach, the gravest first."""
    likely = [one for one in next_chances(project, forecasts) if one.likely_level]
    return tuple(sorted(likely, key=lambda one: (one.likely_level != "alarm", -(one.of(one.likely_level) or 0))))


def next_chances(project: Project, forecasts: Sequence[Forecast]) -> list[Chance]:
    """Those of the next lift, for every band. A limit of the whole project is given once."""
    found = {one.check: one for forecast in forecasts for one in chances(project, forecast, forecast.next_lift)}
    return list(found.values())


def chance_in_words(chance: float) -> str:
    """No closer to certainty than the model can support."""
    return "under 5%" if chance < 0.05 else "over 95%" if chance > 0.95 else f"{chance:.0%}"
