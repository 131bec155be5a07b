"""How much of a limit is used, and whether that is known."""

from collections.abc import Iterable
from dataclasses import dataclass

from monitor.alarms.checks import LEVELS, Check
from monitor.arch.records import Figure

HOUSEKEEPING = ("source_silent_h", "suspect_sensors")  # limits on the monitoring, and not on the structure


@dataclass(frozen=True)
class LimitUse:
    check: Check
    value: float | None
    where: str
    newest_us: int | None
    state: str  # ok, warning, alarm, unknown, or "no limit". An unknown one with a value was inside when last seen
    low: float | None = None  # the 95% range of the phase's estimate
    high: float | None = None

    @classmethod
    def of_figure(cls, check: Check, figure: Figure) -> "LimitUse":
        """A figure of one phase's result, against its limit."""
        return cls(check, figure.value, "", None, state_of(check, figure.value), figure.low, figure.high)

    @property
    def use(self) -> float | None:
        """The share of the alarm level, or else of the warning level, that is used. None for a signed limit."""
        limit = self.check.alarm or self.check.warning
        return abs(self.value) / limit if self.value is not None and limit and self.check.when == "beyond" else None

    @property
    def value_in_words(self) -> str:
        return "no value" if self.value is None else self.check.value_in_words(self.value, self.low, self.high)

    @property
    def use_in_words(self) -> str:
        """The share in percent. A value just inside its level is not rounded up to 100%."""
        return "" if self.use is None else f"{min(self.use, 0.99) if self.use < 1 - 1e-9 else self.use:.0%}"

    @property
    def is_beyond(self) -> bool:
        return self.state in LEVELS[1:]

    @property
    def may_cross(self) -> bool:
        """Whether the value is inside the limits while an end of its 95% range is not."""
        edges = [edge for edge in (self.low, self.high) if edge is not None]
        return not self.is_beyond and any(self.check.reached(edge) for edge in edges)


def state_of(check: Check, value: float | None) -> str:
    if not check.limited:
        return "no limit"
    return "unknown" if value is None else LEVELS[int(check.reached(value))]


def by_urgency(uses: Iterable[LimitUse]) -> tuple[LimitUse, ...]:
    rank = {"alarm": 0, "warning": 1, "no limit": 3}
    return tuple(sorted(uses, key=lambda use: (rank.get(use.state, 2), -(use.use or 0))))
