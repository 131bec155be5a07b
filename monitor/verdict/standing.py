"""The verdict, and the one rule that gives it."""

from collections.abc import Collection
from dataclasses import dataclass

from monitor.verdict.uses import HOUSEKEEPING, LimitUse

HEADLINES = {
    "alarm": "An alarm is open",
    "warning": "A warning is open",
    "unknown": "Not known to be inside the limits",
    "ok": "Inside the limits",
}


def verdict_from(levels: Collection[str], reasons: Collection[object] = ()) -> str:
    """The highest level that is reached; or else unknown if there is any reason to doubt; or else ok."""
    for level in ("alarm", "warning"):
        if level in levels:
            return level
    return "unknown" if reasons else "ok"


@dataclass(frozen=True)
class Standing:
    """What every screen, report and notice presents. None of them decides anything of its own."""

    verdict: str  # a key of HEADLINES
    reasons: tuple[str, ...]  # why it cannot be called inside the limits, apart from alarms
    cautions: tuple[str, ...]  # what else to know before deciding
    notes: tuple[str, ...]  # on the phase's results
    uses: tuple[LimitUse, ...]  # the worst first
    simulated: bool

    @property
    def headline(self) -> str:
        words = HEADLINES[self.verdict]
        if self.verdict != "ok":
            return words
        if self.colour != "ok":
            return f"{words} by the best estimate only"
        if self.cautions:
            return f"{words}, with cautions"
        return f"{words}, on simulated data" if self.simulated else words

    @property
    def colour(self) -> str:
        """The verdict, except that a 95% range which reaches a limit is not shown in green."""
        return "unknown" if self.verdict == "ok" and any(use.may_cross for use in self.uses) else self.verdict

    @property
    def governing(self) -> LimitUse | None:
        """The structure's own limit that is most used."""
        return next((use for use in self.uses if use.use is not None and use.check.name not in HOUSEKEEPING), None)
