"""A doubt about the set-up, and reading back the ones that are stored."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from monitor.store import results
from monitor.store.database import Tx

KIND = "setup"  # of the rows in the table of derived values
Concern = Literal["gauges", "surveys", "limits", "structure"]


@dataclass(frozen=True)
class Finding:
    band: str  # empty if it concerns the whole project
    file: str  # the one to check
    sentence: str  # whole by itself: it names the file, the cause and the remedy
    concerns: Concern  # "structure" is the shape, the plate or the fill, on which every result rests
    sensors: tuple[str, ...] = ()  # those whose values are in doubt, where they can be named
    phases: tuple[str, ...] = ()  # in which they are in doubt; empty for all

    def holds_in(self, phase: str) -> bool:
        return not self.phases or phase in self.phases


def stored_findings(db: Tx) -> list[Finding]:
    """The findings as of the last analysis."""
    kept = results.cached(db, KIND)
    rows = [row for name in sorted(kept) for row in kept[name].content]
    return [finding_from(row) for row in rows]


def finding_from(row: Mapping[str, Any]) -> Finding:
    return Finding(**{**row, "sensors": tuple(row["sensors"]), "phases": tuple(row["phases"])})
