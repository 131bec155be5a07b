"""Load tests in phases.csv: the rows whose `unloaded` names the phase to compare them with.

Such a row is one position of a temporary load. It is no step of the construction, so it is kept apart from the phases,
and may lie inside one. A register may use the heading for something else: that is reported, never refused.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from monitor import clock
from monitor.arch.records import Axle
from monitor.arrays import Bools, Ints
from monitor.errors import InputError
from monitor.project.gauge_sheets import heading_of
from monitor.project.registers import Phase, RegisterRow, in_order, open_register, phase_from, rows_of
from monitor.project.settings import Settings
from monitor.tables.register import Register
from monitor.validation import suggestion

UNLOADED, AXLE_LOADS, AXLE_PLACES = LOAD_COLUMNS = "unloaded", "axles_kn", "axles_from_crown_m"
LONGEST_PAUSE_US = 2 * clock.HOUR  # between two positions of one test; in a shorter pause the load may be moving
_BETWEEN_TESTS_US = 3 * clock.DAY  # a position that follows later than this begins another test
_SAME_FILL_M = 0.15  # levels are noted only roughly
_HEAVIEST_AXLE_KN = 5000.0  # a number above this is in kg or N
_FILLS = "fill_left_m", "fill_right_m"
_NOTHING = ("", "-", "–")

Span = tuple[int, int]  # the instants from which and before which
_Doubt = tuple[str, str]  # why a row is no load position, and the remedy


@dataclass(frozen=True)
class LoadPosition:
    """A temporary load that stands still, such as a truck."""

    phase: Phase
    unloaded: Phase
    axles: tuple[Axle, ...] = ()

    @property
    def name(self) -> str:
        return self.phase.name


@dataclass(frozen=True)
class LoadTest:
    """Positions that follow each other on the same fill. It is known by the name of the first."""

    positions: tuple[LoadPosition, ...]

    @property
    def name(self) -> str:
        return self.positions[0].name

    @property
    def start_us(self) -> int:
        return self.positions[0].phase.start_us

    @property
    def stop_us(self) -> int:
        return self.positions[-1].phase.stop_us

    @property
    def fill(self) -> tuple[float, float]:
        return self.positions[0].phase.fill_left_m, self.positions[0].phase.fill_right_m

    def has_the_fill_of(self, phase: Phase) -> bool:
        return same_fill(self.positions[0].phase, phase)


def same_fill(one: Phase, other: Phase) -> bool:
    return max(abs(one.fill_left_m - other.fill_left_m), abs(one.fill_right_m - other.fill_right_m)) <= _SAME_FILL_M


def load_tests_of(positions: Sequence[LoadPosition]) -> list[LoadTest]:
    tests: list[LoadTest] = []
    for load in positions:
        goes_on = tests and load.phase.start_us - tests[-1].stop_us <= _BETWEEN_TESTS_US
        earlier = tests.pop().positions if goes_on and tests[-1].has_the_fill_of(load.phase) else ()
        tests.append(LoadTest((*earlier, load)))
    return tests


def read_phases_and_loads(path: Path, settings: Settings) -> tuple[list[Phase], list[LoadPosition], list[str]]:
    """The phases and the load positions, each in order of time, and a sentence if `unloaded` cannot be used."""
    rows = {row.cells["phase"]: row for row in rows_of(path, settings, "phase")}
    if not rows:
        return [], [], []
    register = open_register(path, settings)
    named, loads, places = (dict(zip(rows, _cells(register, column), strict=True)) for column in LOAD_COLUMNS)
    doubts = {name: _unusable(other, list(rows)) for name, other in named.items() if other and named.get(other) != ""}
    for name in doubts:
        if settings.bands and rows[name].cells["fill_left_m"] is None:
            raise InputError(rows[name].place, *doubts[name])
    found = {name: phase_from(_with_fills(row, rows.get(named[name])), settings) for name, row in rows.items()}
    for name in (name for name, other in named.items() if other and name not in doubts):
        if doubt := _not_a_load(found[name], found[named[name]], list(found.values()), settings):
            doubts[name] = doubt
    positions = [
        LoadPosition(found[name], found[other], axles_from(loads[name], places[name], rows[name].place))
        for name, other in named.items()
        if other and name not in doubts
    ]
    placed = {phase: rows[name].place for name, phase in found.items()}
    sentences = [
        f"{rows[name].place}: {cause}, so '{name}' is not taken as a load test. {remedy} If the column is only a note, "
        f"rename it 'Note: {UNLOADED}'."
        for name, (cause, remedy) in doubts.items()
    ]
    phases = _phases_among(placed, positions, doubts, settings)
    return phases, sorted(positions, key=lambda position: position.phase.start_us), sentences[:1]


def _phases_among(
    placed: Mapping[Phase, str], positions: Sequence[LoadPosition], doubts: Mapping[str, _Doubt], settings: Settings
) -> list[Phase]:
    """The rows that are phases. A row of a load test may lie inside a phase, and must end before any later row."""
    loaded, compared = {load.phase for load in positions}, {load.unloaded for load in positions}
    ordinary = [phase for phase in placed if phase not in loaded]
    ordinary = [phase for phase in ordinary if phase not in compared or not _is_a_zero_reading(phase, ordinary)]
    for phase in (phase for phase in ordinary if phase.name in doubts):
        if any(_lies_inside(phase, other) for other in ordinary):  # so it was meant as a load position
            raise InputError(placed[phase], *doubts[phase.name])
    phases = in_order([(phase, placed[phase]) for phase in ordinary], settings)
    apart = [(phase, place) for phase, place in placed.items() if phase not in phases]
    in_order(apart, settings)
    for phase, place in apart:
        in_order([(phase, place), *((later, "") for later in phases if later.start_us > phase.start_us)], settings)
    return phases


def _not_a_load(phase: Phase, unloaded: Phase, every: Sequence[Phase], settings: Settings) -> _Doubt | None:
    if not settings.bands:
        return "the project has no band", "A load test needs an arch or a ring."
    if not any(other.start_us < phase.start_us for other in every):
        return "no phase starts before it", "Enter a phase without the load first."
    if not all(same_fill(one, unloaded) for one in every if one is phase or _lies_inside(phase, one)):
        return f"its fill is not that of '{unloaded.name}'", "Compare it with a phase that has the same fill."
    return None


def _cells(register: Register, column: str) -> list[str]:
    return ["" if cell in _NOTHING else cell for cell in register.text(heading_of(register, column))]


def _unusable(cell: str, names: Sequence[str]) -> _Doubt:
    """The cause and the remedy for a cell of `unloaded` that names no unloaded phase."""
    if cell in names:
        return f"'{cell}' in the column {UNLOADED} is marked as loaded itself", "Name a phase without the test load."
    hint = suggestion(cell, names)
    remedy = hint if hint.startswith("Did") else "Give the name of the phase without the test load."
    return f"'{cell[:80]}' in the column {UNLOADED} is not the name of a phase", remedy


def _with_fills(row: RegisterRow, unloaded: RegisterRow | None) -> RegisterRow:
    """A load position may leave its fill levels empty, since they are those of its unloaded phase."""
    if unloaded is None:
        return row
    return replace(row, cells=row.cells | {fill: row.either(fill, unloaded.cells[fill]) for fill in _FILLS})


def _lies_inside(phase: Phase, other: Phase) -> bool:
    return other.start_us < phase.start_us and phase.stop_us <= other.stop_us


def _is_a_zero_reading(phase: Phase, phases: Sequence[Phase]) -> bool:
    """Whether an unloaded phase is only some minutes of a longer phase, which goes on after it."""
    return phase.end_us is not None and any(_lies_inside(phase, other) and same_fill(phase, other) for other in phases)


def axles_from(loads: str, places: str, place: str) -> tuple[Axle, ...]:
    """From two lists as people type them, such as `70 115 115` and `-4.2 0 1.35`."""
    loads_kn, places_m = _numbers(loads, place, AXLE_LOADS, "kN"), _numbers(places, place, AXLE_PLACES, "m")
    if len(loads_kn) != len(places_m):
        cause = f"{AXLE_LOADS} has {len(loads_kn)} and {AXLE_PLACES} has {len(places_m)} numbers"
        raise InputError(place, cause, "Give one load and one place for each axle, or leave both empty.")
    if wrong := [load for load in loads_kn if not 0 <= load <= _HEAVIEST_AXLE_KN]:
        raise InputError(place, f"an axle load of {wrong[0]:g} kN is not plausible", "Give kN: one tonne is 9.81 kN.")
    if wrong := [from_crown for from_crown in places_m if abs(from_crown) > 100]:
        remedy = "Give metres from the crown, horizontally, with a minus sign on the left."
        raise InputError(place, f"an axle {wrong[0]:g} m from the crown is not plausible", remedy)
    return tuple(map(Axle, loads_kn, places_m))


def _numbers(text: str, place: str, column: str, unit: str) -> list[float]:
    """A comma between two digits is a decimal mark. Any other comma parts two numbers, as a space does."""
    bare = re.sub(rf"(?i)(?<=[\d\s]){unit}\b", " ", text).replace("−", "-")
    try:
        numbers = [float(part.replace(",", ".")) for part in re.split(r"[\s;|]+|,(?!\d)", bare) if part]
    except ValueError:
        numbers = [math.nan]
    if not all(map(math.isfinite, numbers)):
        remedy = "Put a space between the numbers, as in 70 115 115 or -4.2 0 1.35."
        raise InputError(f"{place}, column {column}", f"'{text[:80]}' is not a list of numbers", remedy)
    return numbers


def loaded_spans(positions: Sequence[LoadPosition], phases: Sequence[Phase]) -> list[Span]:
    """When a test load may be on the structure: the positions, and the short pauses in which no phase begins."""
    starts = {phase.start_us for phase in [*phases, *(position.unloaded for position in positions)]}
    spans: list[Span] = []
    for phase in (position.phase for position in positions):
        start, stop = phase.start_us, phase.end_us if phase.end_us and phase.end_us in starts else phase.stop_us
        if spans and start - spans[-1][1] <= LONGEST_PAUSE_US and not any(spans[-1][1] <= s < start for s in starts):
            start = spans.pop()[0]
        spans.append((start, stop))
    return spans


def outside(time_us: Ints, spans: Sequence[Span], length_us: int = 1) -> Bools:
    """Whether each instant, or the period of this length that it begins, lies clear of every span."""
    clear = np.ones(len(time_us), bool)
    for start, stop in spans:
        clear &= (time_us + length_us <= start) | (time_us >= stop)
    return clear


def without(window: Span, spans: Sequence[Span]) -> list[Span]:
    """The parts of a window that lie clear of the spans, which are in order of time."""
    edges = [window[0], *(edge for span in spans for edge in span), window[1]]
    parts = [(max(start, window[0]), min(stop, window[1])) for start, stop in zip(edges[::2], edges[1::2], strict=True)]
    return [(start, stop) for start, stop in parts if start < stop]
