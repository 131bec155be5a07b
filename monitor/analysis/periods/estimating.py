"""The estimate of one period, from its stored values. It only reads, so it needs no lock."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from monitor import clock
from monitor.analysis import observations, stored
from monitor.analysis.estimating import Memory, conditions_of, estimated
from monitor.analysis.gaps import DEAD, Gaps, gaps_in
from monitor.analysis.periods.calendar import Calendar
from monitor.analysis.periods.links import TARGETS, Links, families_of
from monitor.analysis.periods.values import values_from
from monitor.analysis.phase_values import PhaseValues, stored_values
from monitor.analysis.soil_files import load_soil, soil_folder
from monitor.analysis.stored import DEFAULT, Outcome, Result
from monitor.analysis.updating import main_result
from monitor.analysis.zeros import Zero, Zeros
from monitor.arch.records import Ageing, Estimate, Figure
from monitor.project.bands import Band
from monitor.sensors.record import Sensors
from monitor.store import periods, results
from monitor.store.database import Row

CURVES = ("moment_knm_m", "thrust_kn_m", "pressure_kpa")  # each is followed at the crown and at its peak
_MISSED_READINGS = 3  # after which a sensor that is read seldom is taken as dead


class _Start(NamedTuple):
    """What a period's estimate starts from."""

    memory: Memory
    time_us: int
    estimates: Mapping[int, Estimate]  # of the earlier periods in it, by their start


class Estimator:
    """For one band's periods that share an anchor."""

    def __init__(self, sensors: Sensors, band: Band, anchor: str) -> None:
        db, project = sensors.db, sensors.project
        self._sensors, self._band, self._given = sensors, band, conditions_of(project, band)
        so_far = stored_values(db, project.phases[: project.phases.index(project.phase(anchor)) + 1])
        self._baseline, self._anchor = so_far[0], so_far[-1]
        row = results.stored(db, ["summary", "memory"], band=band.name, phase=anchor, **DEFAULT).get(anchor)
        self._memory = stored.unpacked(row.memory) if row else {}
        self._measured_zeros = Zeros(project, band, self._baseline)
        self._anchors_zeros = stored.outcome_from(row.summary).late_zeros if row else ()
        self._corrected = all(gauge.temperature_channel for gauge in project.gauges if gauge.band == band.name)
        self._late_zeros: dict[int, Sequence[Zero]] = {}
        self._start: tuple[Mapping[str, int], _Start] = {}, _Start(self._memory, _middle_us(self._anchor), {})
        load_soil(soil_folder(project, band.name), self._given)

    def result(self, start_us: int) -> Result:
        row = self._row(start_us)
        values, links = self._values(row), Links.read(row.inputs)
        zeros, borrowed = self._zeros(links.last_zeroing(start_us)), links.borrowed(start_us)
        memory, since_us, earlier = self._after(borrowed)
        gaps, ageing = self._gaps(zeros, values), self._ageing(since_us, values)
        result, _ = main_result(self._given, zeros, values, self._baseline, gaps, memory, ageing)
        outcome = replace(result.outcome, period=(row.start_us, row.stop_us), surveyed=bool(values.positions))
        if result.estimate:
            outcome = replace(outcome, figures={**outcome.figures, **self._of_curves(result.estimate)})
            outcome = self._with_borrowed(outcome, zeros, borrowed, earlier)
        return replace(result, outcome=_of_a_period(outcome))

    def _row(self, start_us: int) -> Row:
        columns = "stop_us", "phase", "summary", "inputs"
        return periods.between(self._sensors.db, self._band.name, columns, start_us, most=1)[0]

    def _values(self, row: Row) -> PhaseValues:
        return values_from(self._sensors.project.phase(row.phase), row.inputs)

    def _zeros(self, start_us: int | None) -> Zeros:
        """As the period with this start left them, or else as the anchor did."""
        if start_us is not None and start_us not in self._late_zeros:
            summary = self._row(start_us).summary
            outcome = stored.outcome_from(summary) if summary else self.result(start_us).outcome
            self._late_zeros[start_us] = outcome.late_zeros
        late = self._anchors_zeros if start_us is None else self._late_zeros[start_us]
        return self._measured_zeros.with_late(late)

    def _after(self, borrowed: Mapping[str, int]) -> _Start:
        """The filter once the periods that are borrowed from have followed the anchor."""
        if borrowed != self._start[0]:  # neighbouring periods ask for the same
            start = _Start(self._memory, _middle_us(self._anchor), {})
            for start_us in sorted(set(borrowed.values())):
                start = self._step(start, start_us, {family for family in borrowed if borrowed[family] == start_us})
            self._start = borrowed, start
        return self._start[1]

    def _step(self, before: _Start, start_us: int, wanted: Collection[str]) -> _Start:
        """On by one earlier period, for the sake of the `wanted` families of sensors."""
        row = self._row(start_us)
        values, zeros = self._values(row), self._zeros(Links.read(row.inputs).last_zeroing(start_us))
        suspects, ageing = self._gaps(zeros, values).suspects, self._ageing(before.time_us, values)
        seen = observations.observed(zeros, values, self._baseline, suspects)
        estimate, _, memory = estimated("fused", self._given, seen, before.memory, ageing)
        if estimate and not estimate.model_fits:  # the cause may have lain in the other sensors, and have passed
            suspects = [*suspects, *estimate.suspects]
            others = [name for name, family in families_of(zeros).items() if family not in wanted]
            seen = seen.without([*others, *(suspect.sensor for suspect in suspects)])
            estimate, _, memory = estimated("fused", self._given, seen, before.memory, ageing)
        if not estimate:
            return before
        estimate = replace(estimate, suspects=(*suspects, *estimate.suspects))
        return _Start(memory, _middle_us(values), {**before.estimates, start_us: estimate})

    def _ageing(self, since_us: int, values: PhaseValues) -> Ageing:
        return Ageing(max(_middle_us(values) - since_us, 0) / clock.DAY, self._corrected)

    def _gaps(self, zeros: Zeros, values: PhaseValues) -> Gaps:
        """A sensor that is read less often than once in a period is not dead for having no reading in one."""
        gaps = gaps_in(self._sensors, zeros, values, self._anchor, self._baseline)
        stop = max((level.last_us for level in values.levels.values()), default=0) + 1
        suspects = [s for s in gaps.suspects if not s.reason.startswith(DEAD) or self._is_overdue(s.sensor, stop)]
        return replace(gaps, suspects=suspects)

    def _is_overdue(self, name: str, stop: int) -> bool:
        time_us = self._sensors.logged[name].last_usable(stop, _MISSED_READINGS + 1).time_us
        return len(time_us) < 2 or stop - time_us[-1] > _MISSED_READINGS * np.diff(time_us).max()

    def _of_curves(self, estimate: Estimate) -> dict[str, Figure]:
        """Each curve at the crown, and at its peak. The peak of the moment is its largest size, of either sign."""
        figures, crown_s_m = {}, self._band.arch.geometry.crown_s_m
        for name in CURVES:
            value, low, high = lines = np.array(list(vars(estimate.curves[name]).values()))
            at_crown = [float(np.interp(crown_s_m, estimate.s_m, line)) for line in lines]
            if name == "moment_knm_m":
                value, low, high = np.abs(value), np.maximum(low, -high).clip(0), np.maximum(high, -low)
            figures[f"crown_{name}"] = Figure(*at_crown)
            figures[f"peak_{name}"] = Figure(value.max(), low.max(), high.max(), estimate.s_m[value.argmax()])
        return figures

    def _with_borrowed(
        self, outcome: Outcome, zeros: Zeros, borrowed: Mapping[str, int], earlier: Mapping[int, Estimate]
    ) -> Outcome:
        """What an earlier period found in the sensors that this one lacks still holds, and the notes say its date."""
        from monitor.arch.fused.notes import NO_SURVEY

        notes, suspects, families = list(outcome.notes), list(outcome.suspects), families_of(zeros)
        calendar, fits = Calendar.of(self._sensors.project), outcome.model_fits
        for family, start in ((family, start) for family, start in borrowed.items() if start in earlier):
            when = calendar.in_words(start, self._row(start).stop_us)
            named = {suspect.sensor for suspect in suspects}
            suspects += [
                s for s in earlier[start].suspects if families.get(s.sensor) == family and s.sensor not in named
            ]
            if family == TARGETS:
                notes = [note for note in notes if not note.startswith((NO_SURVEY, observations.NOT_SURVEYED))]
            last = "survey" if family == TARGETS else f"{family} readings"
            notes.append(f"It uses the last {last}, of {when}. The ranges allow for the time since then.")
            if fits and not earlier[start].model_fits:
                notes, fits = (
                    [f"The model did not fit the readings of {when}, on which this result rests.", *notes],
                    False,
                )
        return replace(outcome, notes=tuple(notes), suspects=tuple(suspects), model_fits=fits)


def _middle_us(values: PhaseValues) -> int:
    times = [time_us for one in values.levels.values() for time_us in (one.first_us, one.last_us)]
    times += [time_us for one in values.positions.values() for time_us in (one.first_us, one.last_us)]
    return (min(times) + max(times)) // 2 if times else values.phase.start_us


def _of_a_period(outcome: Outcome) -> Outcome:
    """With the words that were written for a phase changed to fit a period."""

    def reworded(text: str) -> str:
        return text.replace("this phase", "this period").replace("next phase", "next period")

    suspects = tuple(replace(suspect, reason=reworded(suspect.reason)) for suspect in outcome.suspects)
    return replace(outcome, notes=tuple(map(reworded, outcome.notes)), suspects=suspects)
