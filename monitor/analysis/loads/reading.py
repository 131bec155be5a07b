"""The stored results of load tests."""

from monitor.analysis import stored
from monitor.analysis.stored import Outcome, Result
from monitor.project.folder import Project
from monitor.store import results
from monitor.store.database import Tx

# The values of `data` among the results. What remained is kept under the name of the test's first position.
ADDED, LOADED, REMAINED = "added", "loaded", "remained"


def load_results(db: Tx, band: str, data: str, names: list[str]) -> dict[str, Result]:
    """By position, for those that have one."""
    key = {"band": band, "method": results.OF_LOAD_TESTS, "data": data}
    rows = {name: row for one in names for name, row in results.stored(db, stored.WHOLE, phase=one, **key).items()}
    return {name: stored.result_from(row) for name, row in rows.items()}


def load_outcomes(db: Tx, project: Project, band: str, data: str) -> list[Outcome]:
    """Of every position, in order of time."""
    rows = results.stored(db, ["summary"], band=band, method=results.OF_LOAD_TESTS, data=data) if project.loads else {}
    return [stored.outcome_from(rows[load.name].summary) for load in project.loads if load.name in rows]
