"""Keeping the results of load tests in step with the data. A test is redone only if its own inputs have changed."""

from collections.abc import Sequence
from dataclasses import replace

from monitor import clock
from monitor.analysis import stored
from monitor.analysis.estimating import one_blas_thread
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.loads import values
from monitor.analysis.loads.before import Before, before_load
from monitor.analysis.loads.differences import between, difference
from monitor.analysis.loads.estimating import Results, results_of_test
from monitor.analysis.loads.reading import ADDED, LOADED, REMAINED
from monitor.analysis.phase_values import PhaseValues
from monitor.project.bands import Band
from monitor.project.loads import LoadTest
from monitor.sensors.record import Sensors
from monitor.site import Progress
from monitor.store import results

_KEY = {"method": results.OF_LOAD_TESTS}


def update_load_tests(sensors: Sensors, start: int, progress: Progress) -> int:
    """Follow the data that changed from `start` on. Returns from when the limits must be judged again."""
    db, project, judged_from = sensors.db, sensors.project, start
    if start == clock.EARLIEST:
        _drop_the_needless(sensors)
    for test in project.load_tests if project.settings.bands else ():
        last_us = max(test.stop_us, *(load.unloaded.start_us for load in test.positions))
        if start > last_us + values.OLDEST_SURVEY_US:
            continue
        pairs = [(values.under_load(sensors, load), values.unloaded_for(sensors, load)) for load in test.positions]
        after = values.after_test(sensors, test)
        for band in project.settings.bands:
            befores = [before_load(sensors, band, load) for load in test.positions]
            sensed = [one for one in project.logged if one.band == band.name], project.targets
            settings = band.model_dump(), project.settings.soil, project.settings.accuracy, project.zone, sensed
            mark = fingerprint(settings, test, pairs, after, [before.fingerprint for before in befores])
            kept = results.stored(db, ["fingerprint"], band=band.name, data=ADDED, **_KEY)
            if any(load.name not in kept or kept[load.name].fingerprint != mark for load in test.positions):
                progress(f"Analysing the load test of {band.name}", 0)
                _store(sensors, band, test, _redone(sensors, band, test, befores, pairs, after), mark)
                judged_from = min(judged_from, test.start_us)
    return judged_from


def _drop_the_needless(sensors: Sensors) -> None:
    bands, names = [band.name for band in sensors.project.settings.bands], [one.name for one in sensors.project.loads]
    results.drop_results_except(sensors.db, bands, names, of_load_tests=True)


def _redone(
    sensors: Sensors,
    band: Band,
    test: LoadTest,
    befores: Sequence[Before],
    pairs: Sequence[tuple[PhaseValues, PhaseValues]],
    after: PhaseValues | None,
) -> Results:
    from monitor.arch.added.summary import as_at_the_baseline

    project, known, states, left_out = sensors.project, {}, [], []
    for before in befores:
        if before.fingerprint not in known:
            with one_blas_thread():
                known[before.fingerprint] = before.result()
        result = known[before.fingerprint]
        states.append(result.estimate if result else as_at_the_baseline(band.arch))
        left_out.append(result.outcome.suspects if result else ())
    differences = [difference(project, band, *pair, suspects) for pair, suspects in zip(pairs, left_out, strict=True)]
    remaining = None
    if after and test.positions[0].unloaded.start_us < test.start_us:
        remaining = difference(project, band, after, pairs[0][1], left_out[0])
        if remaining.first_us is not None and remaining.last_us is not None:
            note = f"The data after the test are those {between(project, remaining.first_us, remaining.last_us)}."
            if not after.phase.name:
                note += " They lie in no phase, so it is only assumed that the load had left."
            remaining = replace(remaining, notes=(note, *remaining.notes))
    return results_of_test(project, band, test, differences, states, remaining)


def _store(sensors: Sensors, band: Band, test: LoadTest, found: Results, mark: str) -> None:
    db, key = sensors.db, {"band": band.name, **_KEY}
    for load in test.positions:
        results.drop_result(db, data=REMAINED, phase=load.name, **key)
    for data, some in ((ADDED, found.added), (LOADED, found.loaded), (REMAINED, [found.remained])):
        for result in filter(None, some):
            columns = stored.columns_of(result)
            results.store(db, data=data, phase=result.outcome.phase, fingerprint=mark, memory=b"", **key, **columns)
