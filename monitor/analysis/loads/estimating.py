"""The results of one load test on one band. The estimator is imported only when there is a test."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from monitor.analysis.estimating import conditions_of, one_blas_thread, with_estimate
from monitor.analysis.loads.differences import Difference
from monitor.analysis.stored import Outcome, Result
from monitor.arch.records import Estimate
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.project.loads import LoadTest
from monitor.words import listed

if TYPE_CHECKING:
    from monitor.arch.added.summary import Added

NOT_AS_DECLARED = (
    "The readings do not fit the declared axles, so the result rests on the readings alone. Check the places: they are "
    "measured from the crown, with a minus sign on the left."
)
NO_TOTAL = "The unloaded phase has no result, so the total under the load is not known."
LATE_BASELINE = "The stress from the fill that was there at the baseline was not measured, and is in no total."
TOTAL = "This is the state under a test load. `soilshell analyse --added` gives what the load adds."


@dataclass(frozen=True)
class Results:
    added: list[Result]  # by position: loaded minus unloaded
    loaded: list[Result]  # and the whole state under the load
    remained: Result | None


def results_of_test(
    project: Project,
    band: Band,
    test: LoadTest,
    differences: Sequence[Difference],
    befores: Sequence[Estimate | None],
    after: Difference | None = None,
) -> Results:
    from monitor.arch.added.estimate import Position, added_by
    from monitor.arch.added.summary import alone, with_before

    positions = {
        load.name: Position(one.observed, load.axles)
        for load, one in zip(test.positions, differences, strict=True)
        if one.observed.sensors
    }
    found, remaining, lack = dict[str, "Added"](), None, ""
    try:
        with one_blas_thread():
            if positions:
                seen_after = after.observed if after and after.observed.sensors else None
                each, remaining = added_by(*conditions_of(project, band), test.fill, [*positions.values()], seen_after)
                found = dict(zip(positions, each, strict=True))
    except (ArithmeticError, ValueError) as error:  # one absurd test must not stop the phases, or the alarms
        lack = f"No result: the calculation failed on these readings ({error})."
    added, loaded = [], []
    late = (LATE_BASELINE,) if project.has_late_baseline(band) else ()
    for load, one, before in zip(test.positions, differences, befores, strict=True):
        own = found.get(load.name)
        notes = (*one.notes, *_remarks(own), *late) if own else (*one.notes, lack)
        added.append(_result(band, load.name, one, notes, alone(own, before) if own else None))
        total = with_before(own, before) if own and before else None
        loaded.append(_result(band, load.name, one, (TOTAL, *late) if total else (NO_TOTAL,) if own else notes, total))
    if not after or not remaining:
        return Results(added, loaded, None)
    return Results(added, loaded, _result(band, test.name, after, after.notes, alone(remaining, befores[0])))


def _remarks(added: Added) -> Iterator[str]:
    if not added.as_declared:
        yield NOT_AS_DECLARED
    if odd := [name for name, outlying in zip(added.readings.sensors, added.outlying, strict=True) if outlying]:
        yield (
            f"Far from what the other sensors imply, and so given less weight: {listed(list(dict.fromkeys(odd)))}. "
            "Look at the sensor, and at the steel beside it."
        )
    if not added.readings.is_gauge.any():
        yield "There are no strain readings, so the moments and thrusts are rough."


def _result(band: Band, name: str, seen: Difference, notes: Sequence[str], estimate: Estimate | None) -> Result:
    notes = tuple(filter(None, notes))
    outcome = Outcome(band.name, name, False, seen.first_us, seen.last_us, {}, notes, (), True, ())
    return Result(with_estimate(outcome, estimate, "") if estimate else outcome, seen.observed, estimate, seen.notes)
