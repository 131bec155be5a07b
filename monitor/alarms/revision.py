"""Why data that were judged before may now be judged otherwise."""

from collections.abc import Sequence
from dataclasses import dataclass

from monitor import clock
from monitor.changes.settings_log import FILE_CHANGED, LIMIT_CHANGED
from monitor.store.database import Row


@dataclass(frozen=True)
class Revision:
    changes: Sequence[Row] = ()  # from `results.pending_changes`
    all_again: bool = False  # the project files or the program have changed

    def cause(self, check_name: str) -> str:
        """Words to follow "because", or nothing if only new data have come."""
        kinds = [change.kind for change in self.changes]
        if self.changed_limit(check_name):
            return "its limit was changed"
        causes = [f"{kind.removeprefix(FILE_CHANGED)} was changed" for kind in kinds if kind.startswith(FILE_CHANGED)]
        if "event" in kinds:
            causes.append("a sensor event was recorded or cancelled")
        if self.withdrawn:
            causes.append("data were withdrawn")
        if not causes and self.all_again:
            return "its data were judged again by another release of soilshell"
        return " and ".join(dict.fromkeys(causes))

    def changed_limit(self, check_name: str) -> bool:
        return any(change.kind == LIMIT_CHANGED + check_name for change in self.changes)

    @property
    def new_from_us(self) -> int:
        """The time of the earliest new data."""
        starts = [change.first_us for change in self.changes if change.kind in ("strain", "survey")]
        return min((start for start in starts if start > clock.EARLIEST), default=clock.LATEST)

    @property
    def withdrawn(self) -> list[tuple[int, int]]:
        """The first and last time of each import that was withdrawn."""
        return [(one.first_us, one.last_us) for one in self.changes if one.kind.startswith("withdrawn ")]
