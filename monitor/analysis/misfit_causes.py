"""A fault of the set-up that accounts for a band's misfit, named in place of the estimate's own guesses.

It is applied on the way out, so that stored results never depend on it. No figure changes, and the misfit stays one.
"""

from dataclasses import replace

from monitor.analysis.stored import Outcome, Result
from monitor.store import results
from monitor.store.database import Tx

_KIND = "misfit cause"
_MISFIT = "The model does not fit"  # how an estimate's notes on a misfit begin


def keep(db: Tx, band: str, cause: str) -> None:
    """An empty cause means that the set-up does not account for it."""
    results.cache(db, _KIND, band, cause)


def cause_for(db: Tx, band: str) -> str:
    kept = results.cached(db, _KIND)
    return str(kept[band].content) if band in kept else ""


def outcome_with(outcome: Outcome, cause: str) -> Outcome:
    if outcome.model_fits or not cause:
        return outcome
    others = (note for note in outcome.notes if not note.startswith(_MISFIT))
    return replace(outcome, notes=(f"{_MISFIT}, and the set-up seems to be why. {cause}", *others), misfit_cause=cause)


def result_with(result: Result, cause: str) -> Result:
    outcome = outcome_with(result.outcome, cause)
    return replace(result, outcome=outcome, estimate=result.estimate and replace(result.estimate, notes=outcome.notes))
