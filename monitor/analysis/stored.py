"""A result, and its form in the database."""

import io
import math
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from typing import Any

import numpy as np

from monitor.analysis.zeros import Zero
from monitor.arch.records import Curve, Estimate, Figure, Fit, Indications, Movements, Observed, Strains, Suspect
from monitor.arrays import Floats
from monitor.store.database import Row

DEFAULT = {"method": "fused", "data": "both"}
NEWEST = {"method": "fused", "data": "newest period"}  # the key of a long phase's last period among the results
WHOLE = ("fingerprint", "summary", "details", "curves")
_MEASURED = {"strains": Strains, "movements": Movements, "instruments": Indications}  # the parts of `Observed`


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
    misfit_cause: str = ""  # a fault of the set-up that accounts for a misfit
    factors: Mapping[str, Figure] = field(default_factory=dict)  # by pressure cell: what it reads over the estimate
    period: tuple[int, int] | None = None  # its start and stop, if it is of one period of a long phase
    surveyed: bool = False  # whether such a period has a survey of its own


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


def summary_of(outcome: Outcome) -> Any:
    summary = vars(outcome) | {
        "figures": {name: astuple(figure) for name, figure in outcome.figures.items() if math.isfinite(figure.value)},
        "suspects": [astuple(suspect) for suspect in outcome.suspects],
        "factors": {name: astuple(factor) for name, factor in outcome.factors.items()},
    }
    return _plain(summary)


def columns_of(result: Result) -> dict[str, Any]:
    estimate, seen = result.estimate, result.observed
    details = {
        "observed": vars(seen) | {part: vars(getattr(seen, part)) for part in _MEASURED},
        "data_notes": result.data_notes,
        "fits": [list(vars(fit).values()) for fit in estimate.fits] if estimate else [],
        "curves": {name: curve.low is not None for name, curve in estimate.curves.items()} if estimate else {},
    }
    lines = (
        [line for c in estimate.curves.values() for line in vars(c).values() if line is not None] if estimate else []
    )
    curves = packed({"lines": np.array([estimate.s_m, *lines])} if estimate else {})
    return {"summary": summary_of(result.outcome), "details": _plain(details), "curves": curves}


def outcome_from(summary: Mapping[str, Any]) -> Outcome:
    parts = {
        "figures": {name: Figure(*figure) for name, figure in summary["figures"].items()},
        "notes": tuple(summary["notes"]),
        "suspects": tuple(Suspect(*suspect) for suspect in summary["suspects"]),
        "late_zeros": tuple(
            Zero(name, run, np.array(value, float).tolist(), *rest) for name, run, value, *rest in summary["late_zeros"]
        ),
        "factors": {name: Figure(*factor) for name, factor in summary.get("factors", {}).items()},
        "period": tuple(summary.get("period") or ()) or None,
    }
    return Outcome(**{**summary, **parts})


def result_from(row: Row) -> Result:
    """From the columns in `WHOLE`."""
    outcome, seen = outcome_from(row.summary), row.details["observed"]
    sensors = {part: record(**_arrays(seen[part])) for part, record in _MEASURED.items() if part in seen}
    observed, data_notes = Observed(**{**seen, **sensors}), tuple(row.details["data_notes"])
    if not outcome.solved:
        return Result(outcome, observed, None, data_notes)
    s_m, *rest = unpacked(row.curves)["lines"]
    lines = iter(rest)
    curves = {
        name: Curve(*(next(lines) for _ in range(1 + 2 * banded))) for name, banded in row.details["curves"].items()
    }
    fits = tuple(Fit(*(math.nan if part is None else part for part in fit)) for fit in row.details["fits"])  # type: ignore[arg-type]
    estimate = Estimate(
        s_m, curves, outcome.figures, fits, outcome.suspects, outcome.notes, outcome.model_fits, outcome.factors
    )
    return Result(outcome, observed, estimate, data_notes)


def _arrays(columns: Mapping[str, list[Any]]) -> dict[str, Any]:
    return {
        key: tuple(cells)
        if key in ("names", "kinds")
        else np.array(cells, bool if key in ("at_crest", "outside") else float)
        for key, cells in columns.items()
    }


def _plain(value: Any) -> Any:
    """Fit for JSON, which has no NaN and knows nothing of NumPy."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return {key: _plain(item) for key, item in value.items()} if isinstance(value, dict) else value
