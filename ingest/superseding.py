"""Which earlier imports a new reading of a file takes the place of."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from monitor.changes.withdrawing import withdraw
from monitor.project.folder import Project
from monitor.store import imports
from monitor.store.database import Tx
from monitor.store.imports import Import

OTHER_SETTINGS = "with other settings"


@dataclass(frozen=True)
class Chain:
    """The imports that between them read what a file now begins with. A growing file has thousands."""

    db: Tx
    source: str
    file: str
    first_import: int  # 0 if there is none
    _held: dict[int, bool] = field(default_factory=dict)

    def entries(self) -> list[Import]:
        """Newest first."""
        entries = imports.find(self.db, source=self.source, file=self.file) if self.first_import else []
        return [entry for entry in entries if entry.id >= self.first_import]

    def holds(self, import_id: int) -> bool:
        if import_id not in self._held:
            later = 0 < self.first_import <= import_id
            self._held[import_id] = later and bool(
                imports.find(self.db, id=import_id, source=self.source, file=self.file)
            )
        return self._held[import_id]


def supersede(db: Tx, chain: Sequence[Import], who: str, how: str = OTHER_SETTINGS) -> list[str]:
    """Withdraw a file's imports, under earlier names too, before it is read again. Returns notes.

    `how` says how it was read before.
    """
    stale = {entry.id: entry for entry in chain if entry.state == "imported"}
    for entry in list(stale.values()):
        stale |= {earlier.id: earlier for earlier in imports.repeated_by(db, entry)}
    why = "the file was read again " + (how if how == OTHER_SETTINGS else f"and replaces what was read {how}")
    for number in sorted(stale, reverse=True):
        withdraw(db, stale[number], who, why)
    return [f"It replaces what was read {how}, from import {min(stale)} on."] if stale else []


def check_twins(db: Tx, project: Project, survey: Import) -> list[str]:
    """Find the same survey at another time: withdraw it if its file was renamed, or else warn of a stray copy."""
    notes = []
    for twin in imports.find(db, sha256=survey.sha256, source=survey.source, state="imported"):
        if twin.file == survey.file:
            continue
        if (project.folder / twin.file).exists():
            notes.append(f"It is the same, byte for byte, as {twin.file}. Check that it is not a copy.")
        else:
            withdraw(db, twin, survey.who, f"the file was renamed to {survey.file}")
            notes.append(f"It was {twin.file} before, whose import is now withdrawn.")
    return notes
