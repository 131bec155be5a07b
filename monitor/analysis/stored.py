"""A result, and its form in the database."""

import io
import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

import numpy as np

from monitor.analysis.zeros import Zero
from monitor.arch.records import Curve, Estimate, Figure, Fit, Movements, Observed, Strains, Suspect
from monitor.arrays import Floats
from monitor.store.database import Row

WHOLE = ("fingerprint", "summary", "details", "curves")


@dataclass(frozen=True)
class Outcome:
    """The short of a result, which is quick to load for every phase."""

    band: str
    phase: str
    solved: bool
    first_us: int | None  # of the readings and surveys behind it
    last_us: int | None
    figures: Mapping[str, Figure]
    notes: tuple[str, ...]
    suspects: tuple[Suspect, ...]
    model_fits: bool
    late_zeros: tuple[Zero, ...]


@dataclass(frozen=True)
class Result:
    outcome: Outcome
    observed: Observed
    estimate: Estimate | None  # None if the phase has too little; the outcome's notes say what it lacks
    data_notes: tuple[str, ...]  # those of the notes that hold whatever the method


def packed(arrays: Mapping[str, Floats]) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def unpacked(blob: bytes) -> dict[str, Floats]:
    with np.load(io.BytesIO(blob), allow_pickle=False) as arrays:
        return dict(arrays)


def columns_of(result: Result) -> dict[str, Any]:
    outcome, estimate, seen = result.outcome, result.estimate, result.observed
    summary = vars(outcome) | {
        "figures": {name: astuple(figure) for name, figure in outcome.figures.items() if math.isfinite(figure.value)},
        "suspects": [astuple(suspect) for suspect in outcome.suspects],
    }
    details = {
        "observed": vars(seen) | {"strains": vars(seen.strains), "movements": vars(seen.movements)},
        "data_notes": result.data_notes,
        "fits": [list(vars(fit).values()) for fit in estimate.fits] if estimate else [],
        "curves": {name: curve.low is not None for name, curve in estimate.curves.items()} if estimate else {},
    }
    lines = (
        [line for c in estimate.curves.values() for line in vars(c).values() if line is not None] if estimate else []
    )
    curves = packed({"lines": np.array([estimate.s_m, *lines])} if estimate else {})
    return {"summary": _plain(summary), "details": _plain(details), "curves": curves}


def outcome_from(summary: Mapping[str, Any]) -> Outcome:
    parts = {
        "figures": {name: Figure(*figure) for name, figure in summary["figures"].items()},
        "notes": tuple(summary["notes"]),
        "suspects": tuple(Suspect(*suspect) for suspect in summary["suspects"]),
        "late_zeros": tuple(Zero(*zero) for zero in summary["late_zeros"]),
    }
    return Outcome(**{**summary, **parts})


def result_from(row: Row) -> Result:
    """From the columns in `WHOLE`."""
    outcome, seen = outcome_from(row.summary), row.details["observed"]
    sensors = {"strains": Strains(**_arrays(seen["strains"])), "movements": Movements(**_arrays(seen["movements"]))}
    observed, data_notes = Observed(**{**seen, **sensors}), tuple(row.details["data_notes"])
    if not outcome.solved:
        return Result(outcome, observed, None, data_notes)
    s_m, *rest = unpacked(row.curves)["lines"]
    lines = iter(rest)
    curves = {
        name: Curve(*(next(lines) for _ in range(1 + 2 * banded))) for name, banded in row.details["curves"].items()
    }
    fits = tuple(Fit(*(math.nan if part is None else part for part in fit)) for fit in row.details["fits"])  # type: ignore[arg-type]
    estimate = Estimate(s_m, curves, outcome.figures, fits, outcome.suspects, outcome.notes, outcome.model_fits)
    return Result(outcome, observed, estimate, data_notes)


def _arrays(columns: Mapping[str, list[Any]]) -> dict[str, Any]:
    arrays = {
        key: np.array(cells, bool if key == "at_crest" else float) for key, cells in columns.items() if key != "names"
    }
    return {"names": tuple(columns["names"]), **arrays}


def _plain(value: Any) -> Any:
    """Fit for JSON, which has no NaN and knows nothing of NumPy."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return {key: _plain(item) for key, item in value.items()} if isinstance(value, dict) else value
