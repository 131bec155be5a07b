"""The measurements themselves: tables of the gauges, the other instruments and the targets."""

from collections.abc import Collection, Iterator, Sequence
from typing import Any

import pandas as pd

from dashboards.figures.quantities import name_of, unit_of
from dashboards.report.blocks import NO_VALUE, Block, heading, note, paragraph, table
from dashboards.report.numbers import fixed
from monitor.alarms.judge import baseline_of
from monitor.analysis.loads import values as load_values
from monitor.analysis.periods.values import newest_values
from monitor.analysis.phase_values import PhaseValues, stored_values
from monitor.analysis.results import latest_zeros
from monitor.analysis.zeros import Zeros
from monitor.listings import loads
from monitor.listings.loads import Tested
from monitor.listings.sensor_tables import logged_table, target_table
from monitor.sensors.record import Sensors
from monitor.verdict.phase import PhaseStatus
from monitor.verdict.stretch import StretchStatus

READINGS = (
    "Readings are averages, in the logger's own unit. The change is their difference times the factor. For Hz it is "
    "the difference of Hz² / 1000. A remark names any other correction, such as that for temperature in µε/°C."
)
TARGETS = (
    "Coordinates are on the site grid, after any correction for a moved prism or a shifted survey. Movements are in "
    "the band's plane: sideways is to the right, vertical is up, and radial is outward."
)
_MOST_POSITIONS = 6  # side by side
_DECIMALS = {"µε": 0, "kPa": 1, "mm": 1, "mrad": 2}  # of a change
_UNITS = {"microstrain": "µε", "hz": "Hz"}


def of_phase(sensors: Sensors, status: PhaseStatus) -> Iterator[Block]:
    project = sensors.project
    values = stored_values(sensors.db, project.phases[: project.phases.index(status.phase) + 1])
    now = newest_values(sensors, values[-1:])[0]
    history = {band: [result.outcome for result in found.values()] for band, found in status.results.items()}
    left_out = {suspect.sensor for outcome in status.outcomes.values() for suspect in outcome.suspects}
    yield heading(f"Measurements in {status.phase.name}", new_page=True)
    if now.levels != values[-1].levels:
        yield paragraph("The phase is long, so these are the newest readings and the newest survey, not its averages.")
    for zeros in latest_zeros(project, values[0], history).values():
        yield from _of_band(sensors, zeros, values[0], now, left_out, in_a_period=False)


def of_period(sensors: Sensors, status: StretchStatus) -> Iterator[Block]:
    project, window = sensors.project, (status.start_us, status.stop_us)
    baseline = baseline_of(stored_values(sensors.db, project.phases[:1]))
    window = max(window[0], baseline.phase.start_us), window[1]
    first, last = (load_values.nearest(sensors, baseline.phase, window, backward=way) for way in (False, True))
    left_out = {suspect.sensor for found in status.outcomes.values() for one in found for suspect in one.suspects}
    yield heading("Measurements at the start and the end of the period")
    yield paragraph("Each sensor's first hours of readings are beside its last, and the first survey beside the last.")
    for zeros in latest_zeros(project, baseline, status.outcomes).values():
        yield from _of_band(sensors, zeros, first, last, left_out, in_a_period=True)


def _of_band(
    sensors: Sensors, zeros: Zeros, then: PhaseValues, now: PhaseValues, left_out: Collection[str], *, in_a_period: bool
) -> Iterator[Block]:
    of_band, logged = f" of {zeros.band.name}" if zeros.band else "", logged_table(sensors, zeros, then, now)
    is_gauge = logged["kind"] == "gauge"
    for noun, rows in (("Gauges", logged[is_gauge]), ("Other instruments", logged[~is_gauge])):
        if len(rows):
            yield heading(noun + of_band, 2)
            if noun == "Gauges" or not is_gauge.any():
                yield note(READINGS, leading=True)
            yield _logged(rows, left_out, in_a_period=in_a_period)
    if zeros.targets:
        yield heading(f"Targets{of_band}", 2)
        targets = target_table(sensors, zeros, then, now)
        if targets["surveyed"].isna().all():
            yield paragraph("There is no survey in this time.")
        else:
            yield note(f"{_surveyed(targets)} {TARGETS}", leading=True)
            yield _targets(targets, left_out, in_a_period=in_a_period)


def _logged(frame: pd.DataFrame, left_out: Collection[str], *, in_a_period: bool) -> Block:
    columns = {"Sensor": 11, "s (m)": -7, "Place": 17, "Unit": 7, "Factor": -9}
    if in_a_period:
        columns |= {"First": -10, "Last": -10, "Change": -11, "Since the baseline": -11, "Remark": 15}
    else:
        columns |= {"Baseline": -11, "Reading": -11, "Change": -11, "Remark": 22}
    rows = []
    for row in _records(frame):
        changes = [row["change"], row["since_baseline"]] if in_a_period else [row["since_baseline"]]
        readings = [fixed(row[name], row["decimals"]) for name in ("then", "reading")]
        rows.append(
            (
                *_described(row),
                *readings,
                *(_change(one, row["change_unit"]) for one in changes),
                _remark(row, left_out),
            )
        )
    return table(columns, rows, dense=True)


def _described(row: dict[str, Any]) -> tuple[str, ...]:
    return (
        row["sensor"],
        fixed(row["s_m"], 2),
        row["place"],
        _UNITS.get(row["unit"], row["unit"]),
        f"{row['factor']:.6g}",
    )


def _targets(frame: pd.DataFrame, left_out: Collection[str], *, in_a_period: bool) -> Block:
    columns = {"Target": 10, "s (m)": -7, "Easting (m)": -13, "Northing (m)": -14, "Height (m)": -11}
    moves = {"Sideways (mm)": "ux_mm", "Vertical (mm)": "uy_mm", "Radial (mm)": "radial_mm"}
    if in_a_period:
        moves = {"Sideways in the period (mm)": "ux_change", "Vertical in the period (mm)": "uy_change"}
        moves |= {"Sideways since the baseline (mm)": "ux_mm", "Vertical since the baseline (mm)": "uy_mm"}
    rows = [
        (
            *(
                row["sensor"],
                fixed(row["s_m"], 2),
                *(fixed(row[axis], 4) for axis in ("easting", "northing", "height")),
            ),
            *(*(fixed(row[name], 1) for name in moves.values()), _remark(row, left_out)),
        )
        for row in _records(frame)
    ]
    return table(columns | dict.fromkeys(moves, -11) | {"Remark": 15}, rows, dense=True)


def _surveyed(targets: pd.DataFrame) -> str:
    first, last = (f"{moment:%Y-%m-%d %H:%M}" for moment in targets["surveyed"].agg(["min", "max"]))
    return f"Last surveyed {first}." if first == last else f"Last surveyed between {first} and {last}."


def of_load_test(sensors: Sensors, tested: Tested) -> Iterator[Block]:
    """The unloaded readings with their factors, and then each sensor's change in each position."""
    band, measured = sensors.project.band(tested.band), loads.measured(tested)
    if measured.empty:
        return
    unloaded = load_values.unloaded_for(sensors, tested.test.positions[0])
    logged = logged_table(sensors, Zeros(sensors.project, band, unloaded), unloaded, unloaded)
    about = {row["sensor"]: (*_described(row)[2:], fixed(row["reading"], row["decimals"])) for row in _records(logged)}
    yield heading(f"Measurements of {band.name}: loaded minus unloaded")
    yield note(
        "The unloaded reading is an average in the logger's own unit. Each change is a difference of readings times "
        "the factor, or a movement of a target: sideways is to the right, and vertical is up.",
        leading=True,
    )
    names = list(dict.fromkeys(measured["phase"]))
    for first in range(0, len(names), _MOST_POSITIONS):
        yield _changes(measured, about, names[first : first + _MOST_POSITIONS])


def _changes(measured: pd.DataFrame, about: dict[str, tuple[str, ...]], names: Sequence[str]) -> Block:
    rows = []
    for (sensor, quantity), own in measured.groupby(["sensor", "quantity"], sort=False):
        by_position, unit = dict(zip(own["phase"], own["measured"], strict=True)), unit_of(str(quantity))
        described = about.get(str(sensor)) or (name_of(str(quantity)).split()[0].lower(), "", "", "")
        changes = [_change(by_position.get(name), unit) for name in names]
        rows.append((str(sensor), fixed(own["s_m"].iloc[0], 2), *described, *changes))
    columns = [("Sensor", 10.0), ("s (m)", -7.0), ("Place", 11.0), ("Unit", 6.0), ("Factor", -8.0), ("Unloaded", -11.0)]
    return table([*columns, *((name or "Remained", -11.0) for name in names)], rows, dense=True)


def _records(frame: pd.DataFrame) -> list[dict[str, Any]]:
    return [{str(name): cell for name, cell in row.items()} for row in frame.to_dict("records")]


def _change(value: float | None, unit: str) -> str:
    text = fixed(value, _DECIMALS.get(unit, 1))
    return text if text == NO_VALUE else f"{text} {unit}"


def _remark(row: dict[str, Any], left_out: Collection[str]) -> str:
    return f"Left out. {row['remark']}".strip() if row["sensor"] in left_out else str(row["remark"])
