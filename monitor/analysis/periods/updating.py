"""Keeping the periods in step with the data. What the verdict needs is estimated at once, and a backlog later."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from functools import cache, partial
from typing import Any

from monitor import clock
from monitor.analysis import stored
from monitor.analysis.estimating import one_blas_thread
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.periods import anchors as anchoring
from monitor.analysis.periods.calendar import Calendar
from monitor.analysis.periods.estimating import Estimator
from monitor.analysis.periods.links import Links
from monitor.analysis.periods.values import Corrections, period_values, plain
from monitor.analysis.phase_values import SLACK_US, PhaseValues
from monitor.analysis.stored import DEFAULT, NEWEST, Result
from monitor.analysis.zeros import Zeros
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.sensors.record import Sensors
from monitor.site import Progress
from monitor.store import periods, results

AT_ONCE = 40  # periods of all bands, about a second's work. Of a longer backlog only the newest are estimated at once:
NEWEST_OF_A_BAND = 4
_STORED_AT_A_TIME = 200


def update_periods(sensors: Sensors, values: Sequence[PhaseValues], start: int, progress: Progress) -> int:
    """Follow the data that changed from `start` on. Returns from when the limits must be judged again."""
    db, project = sensors.db, sensors.project
    anchors = anchoring.anchors_of(sensors, values)
    carried = [record.pieces for record in sensors.logged.values()]  # they rest on the readings after each event
    mark, kept = fingerprint(anchors, carried), results.cached(db, anchoring.KIND).get("")
    reread = max(start - SLACK_US, clock.EARLIEST) if kept and kept.fingerprint == mark else clock.EARLIEST
    if reread == clock.EARLIEST:
        periods.drop_except(db, [band.name for band in project.settings.bands], anchors)
        results.cache(db, anchoring.KIND, "", list(anchors.items()), mark)
    corrections = cache(partial(Corrections, sensors))
    for name, anchor in anchors.items() if project.settings.bands and reread < clock.LATEST - SLACK_US else ():
        phase = project.phase(name)
        if reread < project.window(phase)[1]:
            progress(f"Averaging the periods of {name}", 0)
            _read_phase(sensors, values[0], phase, project.phase(anchor), corrections(project.phase(anchor)), reread)
    start = min(start, _estimate_urgent(sensors, anchors, progress))
    if not periods.count_due(db):
        start = min(start, periods.first_unjudged(db))
    periods.mark_judged(db, start)
    return start


def _read_phase(
    sensors: Sensors, baseline: PhaseValues, phase: Phase, anchor: Phase, corrections: Corrections, start: int
) -> None:
    """Read the phase's periods again from `start` on, or from its last period if that is earlier."""
    bands, (begins, ends) = sensors.project.settings.bands, sensors.project.window(phase)
    last = [
        row for band in bands for row in periods.between(sensors.db, band.name, [], begins, min(start + 1, ends), -1)
    ]
    start = max((row.start_us for row in last), default=begins) if start > begins else begins
    ledgers = [_Ledger(sensors, band, baseline, anchor, phase, start) for band in bands]
    for span, values in period_values(sensors, phase, start, corrections):
        for ledger in ledgers:
            ledger.enter(*span, values)
    for ledger in ledgers:
        ledger.close()


class _Ledger:
    """One band's periods in one phase, as they are read again. One whose inputs have changed becomes due."""

    def __init__(
        self, sensors: Sensors, band: Band, baseline: PhaseValues, anchor: Phase, phase: Phase, start: int
    ) -> None:
        db, project = sensors.db, sensors.project
        self._sensors, self._band, self._phase = sensors, band.name, phase
        row = results.stored(db, ["fingerprint", "summary"], band=band.name, phase=anchor.name, **DEFAULT).get(
            anchor.name
        )
        self._zeros = zeros = Zeros(project, band, baseline, stored.outcome_from(row.summary).late_zeros if row else ())
        settings = band.model_dump(), project.settings.soil, project.settings.accuracy, zeros.logged, zeros.targets
        fills = [(one.fill_left_m, one.fill_right_m) for one in (phase, baseline.phase)]
        self._unloaded = fills[0] == fills[1]
        of_anchor = row.fingerprint if row else baseline
        self._settings = fingerprint(settings, of_anchor, phase.name, fills, project.settings.trends)
        since = project.phases[project.phases.index(anchor) + 1].start_us
        before = periods.between(db, band.name, ["inputs"], since, start, -1)
        self._links = Links.read(before[0].inputs) if before else Links()
        # Rows of this phase may lie outside it, if its times were edited.
        window = (start, project.window(phase)[1]) if start > phase.start_us else (clock.EARLIEST, clock.LATEST)
        rows = [*periods.between(db, band.name, ["fingerprint"], *window, phase=phase.name)]
        rows += periods.between(db, band.name, ["fingerprint"], start, project.window(phase)[1])
        self._unseen, self._due = {row.start_us: row.fingerprint for row in rows}, list[dict[str, Any]]()
        self._own = {one.channel for one in zeros.logged}
        sources = {name: {c.source for c in record.series.channels} for name, record in sensors.logged.items()}
        shared = {source for name in self._own for source in sources[name]}
        self._peers = {name for name in sources if sources[name] & shared} - self._own
        self._targets = {target.point for target in zeros.targets}

    def enter(self, start_us: int, stop_us: int, every: PhaseValues) -> None:
        levels = {name: level for name, level in every.levels.items() if name in self._own}
        if not levels and (peers := sorted(self._peers & every.levels.keys())):
            levels = {peers[0]: every.levels[peers[0]]}  # it shows that the band's logger has read on without the band
        positions = {name: position for name, position in every.positions.items() if name in self._targets}
        if not levels and not positions:
            return
        inputs = plain(replace(every, levels=levels, positions=positions))
        link = start_us, fingerprint(inputs, start_us, stop_us)
        own = replace(every, positions=positions)
        self._links = self._links.after(link, own, self._zeros, unloaded=self._unloaded)
        mark = fingerprint(self._settings, link, self._links)
        if self._unseen.pop(start_us, "") != mark:
            place = {"start_us": start_us, "stop_us": stop_us, "phase": self._phase.name}
            self._due.append({**place, "fingerprint": mark, "inputs": inputs | asdict(self._links)})
        if len(self._due) >= _STORED_AT_A_TIME:
            self._store()

    def close(self) -> None:
        periods.drop(self._sensors.db, self._band, list(self._unseen))
        self._store()

    def _store(self) -> None:
        periods.drop(self._sensors.db, self._band, [row["start_us"] for row in self._due])
        periods.add_due(self._sensors.db, self._band, self._due)
        self._due = []


def _estimate_urgent(sensors: Sensors, anchors: Mapping[str, str], progress: Progress) -> int:
    """Estimate the newest periods, and the first and the last of each phase. Returns the start of the newest."""
    db, project, start = sensors.db, sensors.project, clock.LATEST
    is_short = sum(periods.count_due(db).values()) <= AT_ONCE
    for band in project.settings.bands:
        kept, lasts = results.stored(db, ["fingerprint"], band=band.name, **NEWEST), {}
        rows = partial(periods.between, db, band.name, ["phase", "fingerprint", "state"])
        newest = rows(state=periods.DUE) if is_short else rows(most=-NEWEST_OF_A_BAND)
        wanted = [row for row in newest if row.state == periods.DUE]
        start = min([start, *(row.start_us for row in wanted)])
        for name in anchors:
            window = project.window(project.phase(name))
            wanted += [row for row in rows(*window, 1) if row.state == periods.DUE]
            for last in rows(*window, -1):
                lasts[name] = last.start_us
                if name not in kept or kept[name].fingerprint != last.fingerprint:
                    wanted.append(last)
        for name in kept.keys() - lasts.keys():
            results.drop_result(db, band=band.name, phase=name, **NEWEST)
        for row, result in estimates(sensors, band, anchors, wanted, progress):
            periods.keep_result(db, band.name, row.start_us, row.fingerprint, stored.summary_of(result.outcome))
            if lasts.get(row.phase) == row.start_us:
                place, columns = {"band": band.name, "phase": row.phase}, stored.columns_of(_dated(project, result))
                results.store(db, **place, **NEWEST, fingerprint=row.fingerprint, memory=b"", **columns)
    return start


def _dated(project: Project, result: Result) -> Result:
    """With a note that says which period stands for the phase."""
    assert result.outcome.period, "only a period is dated"
    when = Calendar.of(project).in_words(*result.outcome.period)
    note = f"This is the result of the phase's newest period, {when}, and not its average."
    return replace(result, outcome=replace(result.outcome, notes=(note, *result.outcome.notes)))


def estimates(
    sensors: Sensors, band: Band, anchors: Mapping[str, str], rows: Sequence[Any], progress: Progress
) -> Iterator[tuple[Any, Result]]:
    """Each of these periods with its result, in order of time. A row has `start_us` and `phase`."""
    estimator, distinct = cache(partial(Estimator, sensors, band)), {row.start_us: row for row in rows}
    for done, start_us in enumerate(sorted(distinct)):
        progress(f"Analysing the periods of {band.name}", done / len(distinct))
        with one_blas_thread():
            result = estimator(anchors[distinct[start_us].phase]).result(start_us)
        yield distinct[start_us], result
