"""The registers of gauges, targets, phases and predictions, row by row."""

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime, tzinfo
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from monitor import clock
from monitor.arch.records import Spots
from monitor.errors import InputError
from monitor.project.bands import Band
from monitor.project.other_headings import OTHER_HEADINGS, OTHER_WORDS
from monitor.project.register_files import register_of
from monitor.project.rib_gauges import rib_under
from monitor.project.settings import Settings
from monitor.tables.register import Register, read_register
from monitor.validation import suggestion

PREDICTED = ("crown_movement_mm", "span_change_mm", "steel_stress_mpa", "section_use")
COLUMNS = {  # required, then optional
    "gauges.csv": (
        ("channel", "unit"),
        (
            *("band", "s_m", "position", "factor", "source", "min_reading", "max_reading", "fault_codes"),
            *("temperature_channel", "temperature_unit", "microstrain_per_c", "rib_mm"),
        ),
    ),
    "targets.csv": (("point", "role"), ("band", "s_m")),
    "phases.csv": (("phase", "start", "end"), ("fill_left_m", "fill_right_m")),
    "predictions.csv": (("fill_m",), ("band", *PREDICTED)),
    "instruments.csv": (
        ("channel", "band", "kind", "s_m", "unit"),
        ("to_s_m", "factor", "source", "min_reading", "max_reading", "fault_codes"),
    ),
}
NUMBERS = {"s_m", "factor", "min_reading", "max_reading", "microstrain_per_c", "fill_left_m", "fill_right_m"}
NUMBERS |= {"fill_m", "to_s_m", *PREDICTED}
TIMES = ("start", "end")
RAW_UNITS = ("digits", "hz")  # of a vibrating wire, whose readings mean nothing without a factor
POSITIONS = ("crest", "valley", "rib")
_AUTO = "auto"


@dataclass(frozen=True)
class Gauge:
    channel: str
    unit: str
    factor: float = 1.0
    band: str = ""  # empty for a gauge that is only tied to a reference model
    s_m: float = math.nan
    at_crest: bool = False  # or on a rib outside the plate: the outer half of a pair
    source: str = ""
    min_reading: float = -math.inf
    max_reading: float = math.inf
    fault_codes: tuple[float, ...] = ()
    temperature_channel: str = ""
    temperature_unit: str = "c"
    microstrain_per_c: float | None = 0.0  # None for `auto`, which fits it
    outside: bool = False  # the face of the plate
    batch_factor: float = 1.0  # `factor` already has it in it
    rib_mm: float = math.nan  # for a gauge on a rib: how far it is from the rib's side that lies on the plate

    @property
    def position(self) -> str:
        """As gauges.csv names it."""
        if not self.band:
            return ""
        if math.isfinite(self.rib_mm):
            return "rib"
        return "crest" if self.at_crest else "valley"


def spots_of(gauges: Sequence[Gauge]) -> Spots:
    at_crest, outside = [gauge.at_crest for gauge in gauges], [gauge.outside for gauge in gauges]
    return Spots(np.array(at_crest, bool), np.array(outside, bool), np.array([gauge.rib_mm for gauge in gauges], float))


@dataclass(frozen=True)
class Target:
    point: str
    role: str
    band: str = ""
    s_m: float | None = None


@dataclass(frozen=True)
class Phase:
    name: str
    start_us: int
    end_us: int | None  # None while it is open
    fill_left_m: float
    fill_right_m: float

    @property
    def stop_us(self) -> int:
        """The first instant after the phase. Its end itself belongs to it, unless the next phase starts there."""
        return clock.LATEST if self.end_us is None else self.end_us + 1


@dataclass(frozen=True)
class Prediction:
    band: str  # empty for every band
    fill_m: float
    quantity: str
    value: float


@dataclass(frozen=True)
class RegisterRow:
    place: str
    cells: dict[str, Any]
    absent: frozenset[str] = frozenset()  # the columns that the file does not have

    def needed(self, column: str) -> Any:
        if self.cells[column] in ("", None):
            if column in self.absent:
                raise InputError(self.place, f"this row needs '{column}', but there is no such column", "Add it.")
            raise InputError(self.place, f"'{column}' is empty", "Fill it in.")
        return self.cells[column]

    def either(self, column: str, default: Any) -> Any:
        return default if self.cells[column] in ("", None) else self.cells[column]

    def one_of(self, column: str, choices: Sequence[str]) -> str:
        text = self.needed(column)
        found = [c for c in choices if c.casefold() == OTHER_WORDS.get(text.lower(), text).casefold()]
        if text not in choices and len(found) != 1:
            raise InputError(self.place, f"{column} '{text}' is not known", suggestion(text, choices))
        return str(text if text in choices else found[0])

    def band(self, settings: Settings) -> Band | None:
        bands = {band.name: band for band in settings.bands}
        is_placed_gauge = "position" in self.cells and (self.cells["position"] or self.cells["s_m"] is not None)
        if "band" in self.absent and len(bands) == 1 and is_placed_gauge:
            return settings.bands[0]  # a vendor's sheet for one ring does not name it
        return bands[self.one_of("band", list(bands))] if self.cells["band"] else None

    def s_m(self, band: Band, column: str = "s_m") -> float:
        s_m, length_m = self.needed(column), band.arch.geometry.length_m
        if not 0 <= s_m <= length_m + 0.001:
            remedy = f"Give the distance along the band from {band.arch.terms.origin}, 0 to {length_m:.3f} m."
            if s_m < 0:
                remedy += " It is not measured from the crown, or horizontally."
            raise InputError(self.place, f"{column} {s_m:g} is off band {band.name}", remedy)
        return float(min(s_m, length_m))


def open_register(path: Path, settings: Settings) -> Register:
    """Under our own headings if they are enough, or else under the usual other ones."""
    name = register_of(path.name)
    read = partial(read_register, path, *COLUMNS[name], **settings.registers.model_dump())
    with suppress(InputError):
        if not _lacks_a_column(register := read(), settings):
            return register
    return read(other_headings=OTHER_HEADINGS.get(name))


def _lacks_a_column(register: Register, settings: Settings) -> bool:
    """Whether the rows need an optional column that the file does not have."""
    needed = set()
    if "position" in register.known and any(any(register.text(column)) for column in ("band", "s_m", "position")):
        needed |= {"band", "s_m", "position"}
    if any(is_raw_unit(unit) for unit in register.text("unit")):
        needed.add("factor")
    if settings.bands and register.lines:
        needed |= {"fill_left_m", "fill_right_m"}
    return bool(needed.intersection(register.known).difference(register.columns))


def is_raw_unit(unit: str) -> bool:
    return OTHER_WORDS.get(unit.lower(), unit.lower()) in RAW_UNITS


def rows_of(path: Path, settings: Settings, unique: str = "") -> Iterator[RegisterRow]:
    """The rows of a register, which has none if its file is absent."""
    if path.exists():
        yield from rows_in(open_register(path, settings), unique)


def rows_in(register: Register, unique: str = "") -> Iterator[RegisterRow]:
    readers: dict[str, Callable[[str], list[Any]]]
    readers = dict.fromkeys(NUMBERS, register.numbers) | dict.fromkeys(TIMES, register.times)
    readers["microstrain_per_c"] = partial(_numbers_or_auto, register)
    readers["rib_mm"] = partial(_numbers_on_ribs, register)
    columns = {name: readers.get(name, register.text)(name) for name in register.known}
    if register.has_other_heading("factor"):  # a foil gauge's "Gauge factor" of about 2 is already in its microstrain
        pairs = zip(columns["factor"], columns["unit"], strict=True)
        columns["factor"] = [factor if is_raw_unit(unit) else None for factor, unit in pairs]
    absent = frozenset(register.known).difference(register.columns)
    seen: dict[str, int] = {}
    for index, line in enumerate(register.lines):
        row = RegisterRow(register.place(index), {name: column[index] for name, column in columns.items()}, absent)
        if unique and (first := seen.setdefault(row.needed(unique), line)) != line:
            raise InputError(row.place, f"{unique} '{row.cells[unique]}' is also on line {first}", "Keep one.")
        yield row


def _numbers_or_auto(register: Register, column: str) -> list[Any]:
    cells = register.text(column)
    others = ["" if cell.casefold() == _AUTO else cell for cell in cells]
    try:
        numbers = replace(register, cells=register.cells | {column: others}).numbers(column)
    except InputError as error:
        raise InputError(error.place, error.cause, f"{error.remedy} Or write {_AUTO}, to have it fitted.") from None
    return [_AUTO if cell.casefold() == _AUTO else number for cell, number in zip(cells, numbers, strict=True)]


def _numbers_on_ribs(register: Register, column: str) -> list[Any]:
    """Other rows are not read, since a register with no gauge on a rib may use this heading for a note."""
    rows = zip(register.text(column), register.text("position"), strict=True)
    cells = [cell if position.casefold() == "rib" else "" for cell, position in rows]
    return replace(register, cells=register.cells | {column: cells}).numbers(column)


def read_gauges(path: Path, settings: Settings) -> list[Gauge]:
    return [gauge_from(row, settings) for row in rows_of(path, settings, "channel")]


def gauge_from(row: RegisterRow, settings: Settings) -> Gauge:
    unit = row.one_of("unit", ("microstrain", "strain", *RAW_UNITS))
    factor = row.needed("factor") if unit in RAW_UNITS else row.either("factor", 1.0)
    if factor == 0:
        raise InputError(row.place, "the factor is zero", "Give the gauge's calibration factor.")
    band = row.band(settings)
    if not band and (row.cells["s_m"] is not None or row.cells["position"]):
        row.needed("band")
    heat = row.needed("temperature_channel") if row.cells["microstrain_per_c"] else row.cells["temperature_channel"]
    slope = row.needed("microstrain_per_c") if heat else 0.0
    return Gauge(
        channel=row.cells["channel"],
        unit=unit,
        factor=factor,
        band=band.name if band else "",
        **(_placed(row, band) if band else {}),
        **logged_as(row, settings),
        temperature_channel=heat,
        temperature_unit=row.one_of("temperature_unit", ("c", "ohm")) if row.cells["temperature_unit"] else "c",
        microstrain_per_c=None if slope == _AUTO else slope,
    )


def _placed(row: RegisterRow, band: Band) -> dict[str, Any]:
    s_m, position = row.s_m(band), row.one_of("position", POSITIONS)
    if position != "rib":
        return {"s_m": s_m, "at_crest": position == "crest"}
    outside = rib_under(band, s_m, row.cells["rib_mm"], row.place).face == "outside"
    return {"s_m": s_m, "at_crest": outside, "outside": outside, "rib_mm": row.cells["rib_mm"]}


def logged_as(row: RegisterRow, settings: Settings) -> dict[str, Any]:
    """The columns that gauges and instruments share: where the readings come from, and which of them are valid."""
    low, high = row.either("min_reading", -math.inf), row.either("max_reading", math.inf)
    if low >= high:
        raise InputError(row.place, "min_reading is not below max_reading", "Swap them.")
    try:
        codes = tuple(float(code) for code in re.split(r"[\s;|]+", row.cells["fault_codes"]) if code)
    except ValueError:
        raise InputError(row.place, "fault_codes is not a list of numbers", "Write it like -7999 7999.") from None
    source = row.one_of("source", [source.name for source in settings.sources]) if row.cells["source"] else ""
    return {"source": source, "min_reading": low, "max_reading": high, "fault_codes": codes}


def read_targets(path: Path, settings: Settings) -> list[Target]:
    return [target_from(row, settings) for row in rows_of(path, settings, "point")]


def target_from(row: RegisterRow, settings: Settings) -> Target:
    role = row.one_of("role", ("target", "reference"))
    band = row.band(settings) if role == "target" else None
    s_m = row.s_m(band) if band and row.cells["s_m"] is not None else None
    if band and not band.on_grid:
        remedy = f"Add {band.grid_keys} to that band in project.toml."
        raise InputError(row.place, f"band {band.name} has a target but no place on the site grid", remedy)
    return Target(row.cells["point"], role, band.name if band else "", s_m)


def in_order(placed: Sequence[tuple[Phase, str]], settings: Settings) -> list[Phase]:
    """Phases, each given with its place in the file, in order of time. Two that overlap are refused."""
    placed = sorted(placed, key=lambda pair: pair[0].start_us)
    for (earlier, place), (later, _) in pairwise(placed):
        if earlier.end_us is None or earlier.end_us > later.start_us:
            state = "is still open" if earlier.end_us is None else "has not ended"
            remedy = f"End it by {clock.written(later.start_us, settings.zone)}."
            raise InputError(place, f"phase '{earlier.name}' {state} when '{later.name}' starts", remedy)
    return [phase for phase, _ in placed]


def phase_from(row: RegisterRow, settings: Settings) -> Phase:
    start = _instant(row.needed("start"), settings.zone, row.place)
    end = _instant(row.cells["end"], settings.zone, row.place) if row.cells["end"] else None
    if end is not None and end <= start:
        raise InputError(row.place, "the phase does not end after it starts", "Correct its start or its end.")
    fills = [row.needed(c) if settings.bands else row.either(c, 0.0) for c in ("fill_left_m", "fill_right_m")]
    if not all(-10 <= fill <= 80 for fill in fills):
        remedy = f"Give metres above {settings.datum or 'the base'}, not a height on the site grid."
        raise InputError(row.place, f"a fill level of {max(fills, key=abs):g} m is not plausible", remedy)
    return Phase(row.cells["phase"], start, end, *fills)


def _instant(moment: datetime, zone: tzinfo, place: str) -> int:
    if not 1971 <= moment.year <= 2200:
        raise InputError(place, f"the year {moment.year} is not plausible", "Correct the date.")
    return clock.instant(moment, zone, place)


def read_predictions(path: Path, settings: Settings) -> list[Prediction]:
    return [one for row in rows_of(path, settings) for one in predictions_from(row, settings)]


def predictions_from(row: RegisterRow, settings: Settings) -> list[Prediction]:
    return [
        Prediction(band.name if (band := row.band(settings)) else "", row.needed("fill_m"), quantity, value)
        for quantity in PREDICTED
        if (value := row.cells[quantity]) is not None
    ]
