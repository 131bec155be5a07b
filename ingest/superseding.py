"""Which earlier imports a new reading of a file takes the place of."""

from collections.abc import Sequence

from monitor.changes.withdrawing import withdraw
from monitor.project.folder import Project
from monitor.store import imports
from monitor.store.database import Tx
from monitor.store.imports import Import


def chain_of(db: Tx, source: str, file: str, first_import: int) -> list[Import]:
    """The imports that between them read what a file now begins with."""
    entries = imports.find(db, source=source, file=file) if first_import else []
    return [entry for entry in entries if entry.id >= first_import]


def supersede(db: Tx, chain: Sequence[Import], who: str) -> list[str]:
    """Withdraw a file's imports, under earlier names too, before it is read with other settings. Returns notes."""
    stale = {entry.id: entry for entry in chain if entry.state == "imported"}
    for entry in list(stale.values()):
        stale |= {earlier.id: earlier for earlier in imports.repeated_by(db, entry)}
    for number in sorted(stale, reverse=True):
        withdraw(db, stale[number], who, "the file was read again with other settings")
    return [f"It replaces what was read with other settings, from import {min(stale)} on."] if stale else []


def settle_twins(db: Tx, project: Project, survey: Import) -> list[str]:
    """The same survey at another time: either the date in its name was corrected, or it is a stray copy."""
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
