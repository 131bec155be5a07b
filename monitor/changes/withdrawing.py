"""Taking an import out of use, on the record."""

from collections.abc import Sequence

from monitor.changes.people import require_signature
from monitor.errors import InputError
from monitor.site import Site
from monitor.store import arrivals, imports, journal, results
from monitor.store.database import Tx
from monitor.store.withdrawal import withdraw_readings


def withdraw_imports(site: Site, numbers: Sequence[int], who: str, why: str) -> None:
    require_signature(who, why)
    with site.database.writing() as db:
        for number in sorted(set(numbers), reverse=True):
            if not (found := imports.find(db, id=number, state="imported")):
                raise InputError(f"import {number}", "no such import is in use", "See `soilshell log imports`.")
            withdraw(db, found[0], who, why)


def withdraw(db: Tx, entry: imports.Import, who: str, why: str) -> None:
    if entry.kind == "strain":
        withdraw_readings(db, entry.id, entry.source)
        arrivals.replace_all(db, entry.source, [])
    imports.mark_withdrawn(db, entry, f"Withdrawn by {who}: {why}")
    journal.log(db, who, f"Withdrew import {entry.id} of {entry.file}", why)
    results.note_change(db, entry.kind)
    if entry.first_us is not None and entry.last_us is not None:
        results.note_change(db, f"withdrawn {entry.kind}", entry.first_us, entry.last_us)
