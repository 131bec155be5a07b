"""gauges.csv, targets.csv, phases.csv and predictions.csv, row by row."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import pairwise
from pathlib import Path
from typing import Any

from monitor import clock
from monitor.errors import InputError
from monitor.project.bands import Band
from monitor.project.settings import Settings
from monitor.tables.register import Register, read_register
from monitor.validation import suggestion

PREDICTED = ("crown_movement_mm", "span_change_mm", "steel_stress_mpa", "section_use")
COLUMNS = {  # required, then optional
    "gauges.csv": (
        ("channel", "unit"),
        (
            *("band", "s_m", "position", "factor", "source", "min_reading", "max_reading", "fault_codes"),
            *("temperature_channel", "temperature_unit", "microstrain_per_c"),
        ),
    ),
    "targets.csv": (("point", "role"), ("band", "s_m")),
    "phases.csv": (("phase", "start", "end"), ("fill_left_m", "fill_right_m")),
    "predictions.csv": (("fill_m",), ("band", *PREDICTED)),
}
_NUMBERS = {"s_m", "factor", "min_reading", "max_reading", "microstrain_per_c", "fill_left_m", "fill_right_m"}
_NUMBERS |= {"fill_m", *PREDICTED}
_UNITS = {"µε": "microstrain", "με": "microstrain", "ue": "microstrain", "°c": "c", "ohms": "ohm", "digit": "digits"}


@dataclass(frozen=True)
class Gauge:
    channel: str
    unit: str
    factor: float = 1.0
    band: str = ""  # empty for a gauge that is only tied to a reference model
    s_m: float = math.nan
    at_crest: bool = False
    source: str = ""
    min_reading: float = -math.inf
    max_reading: float = math.inf
    fault_codes: tuple[float, ...] = ()
    temperature_channel: str = ""
    temperature_unit: str = "c"
    microstrain_per_c: float = 0.0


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
        return clock.DOOM if self.end_us is None else self.end_us + 1


@dataclass(frozen=True)
class Prediction:
    band: str  # empty for every band
    fill_m: float
    quantity: str
    value: float


@dataclass(frozen=True)
class _Row:
    place: str
    cells: dict[str, Any]

    def needed(self, column: str) -> Any:
        if self.cells[column] in ("", None):
            raise InputError(self.place, f"'{column}' is empty", "Fill it in.")
        return self.cells[column]

    def either(self, column: str, default: Any) -> Any:
        return default if self.cells[column] in ("", None) else self.cells[column]

    def one_of(self, column: str, choices: Sequence[str]) -> str:
        text = self.needed(column)
        found = [c for c in choices if c.casefold() == _UNITS.get(text.lower(), text).casefold()]
        if text not in choices and len(found) != 1:
            raise InputError(self.place, f"{column} '{text}' is not known", suggestion(text, choices))
        return str(text if text in choices else found[0])

    def band(self, settings: Settings) -> Band | None:
        bands = {band.name: band for band in settings.bands}
        return bands[self.one_of("band", list(bands))] if self.cells["band"] else None

    def s_m(self, band: Band) -> float:
        s_m, length_m = self.needed("s_m"), band.arch.geometry.length_m
        if not 0 <= s_m <= length_m + 0.001:
            remedy = f"Give the distance along the arch from the left foot, 0 to {length_m:.3f} m."
            raise InputError(self.place, f"s_m {s_m:g} is off band {band.name}", remedy)
        return float(min(s_m, length_m))


def open_register(path: Path, settings: Settings) -> Register:
    return read_register(path, *COLUMNS[path.name], **settings.registers.model_dump())


def _rows(path: Path, settings: Settings, unique: str = "") -> Iterator[_Row]:
    """The rows of a register, which has none if its file is absent."""
    if not path.exists():
        return
    register = open_register(path, settings)
    readers = dict.fromkeys(_NUMBERS, register.numbers) | dict.fromkeys(("start", "end"), register.times)
    columns = {name: readers.get(name, register.text)(name) for names in COLUMNS[path.name] for name in names}
    seen: dict[str, int] = {}
    for index, line in enumerate(register.lines):
        row = _Row(register.place(index), {name: column[index] for name, column in columns.items()})
        if unique and (first := seen.setdefault(row.needed(unique), line)) != line:
            raise InputError(row.place, f"{unique} '{row.cells[unique]}' is also on line {first}", "Keep one.")
        yield row


def read_gauges(folder: Path, settings: Settings) -> list[Gauge]:
    return [_gauge(row, settings) for row in _rows(folder / "gauges.csv", settings, "channel")]


def _gauge(row: _Row, settings: Settings) -> Gauge:
    unit = row.one_of("unit", ("microstrain", "strain", "digits", "hz"))
    factor = row.needed("factor") if unit in ("digits", "hz") else row.either("factor", 1.0)
    if factor == 0:
        raise InputError(row.place, "the factor is zero", "Give the gauge's calibration factor.")
    low, high = row.either("min_reading", -math.inf), row.either("max_reading", math.inf)
    if low >= high:
        raise InputError(row.place, "min_reading is not below max_reading", "Swap them.")
    try:
        codes = tuple(float(code) for code in re.split(r"[\s;|]+", row.cells["fault_codes"]) if code)
    except ValueError:
        raise InputError(row.place, "fault_codes is not a list of numbers", "Write it like -7999 7999.") from None
    band, sources = row.band(settings), [source.name for source in settings.sources]
    if not band and (row.cells["s_m"] is not None or row.cells["position"]):
        row.needed("band")
    heat = row.needed("temperature_channel") if row.cells["microstrain_per_c"] else row.cells["temperature_channel"]
    return Gauge(
        channel=row.cells["channel"],
        unit=unit,
        factor=factor,
        band=band.name if band else "",
        s_m=row.s_m(band) if band else math.nan,
        at_crest=bool(band) and row.one_of("position", ("crest", "valley")) == "crest",
        source=row.one_of("source", sources) if row.cells["source"] else "",
        min_reading=low,
        max_reading=high,
        fault_codes=codes,
        temperature_channel=heat,
        temperature_unit=row.one_of("temperature_unit", ("c", "ohm")) if row.cells["temperature_unit"] else "c",
        microstrain_per_c=row.needed("microstrain_per_c") if heat else 0.0,
    )


def read_targets(folder: Path, settings: Settings) -> list[Target]:
    targets = []
    for row in _rows(folder / "targets.csv", settings, "point"):
        role = row.one_of("role", ("target", "reference"))
        band = row.band(settings) if role == "target" else None
        if band and not band.left_foot:
            remedy = "Add left_foot and right_foot to that band in project.toml."
            raise InputError(row.place, f"band {band.name} has a target but no place on the site grid", remedy)
        s_m = row.s_m(band) if band and row.cells["s_m"] is not None else None
        targets.append(Target(row.cells["point"], role, band.name if band else "", s_m))
    return targets


def read_phases(folder: Path, settings: Settings) -> list[Phase]:
    """In order of time: the first is the baseline."""
    placed = [(_phase(row, settings), row.place) for row in _rows(folder / "phases.csv", settings, "phase")]
    placed.sort(key=lambda pair: pair[0].start_us)
    for (earlier, place), (later, _) in pairwise(placed):
        if earlier.end_us is None or earlier.end_us > later.start_us:
            state = "is still open" if earlier.end_us is None else "has not ended"
            remedy = f"End it by {clock.written(later.start_us, settings.zone)}."
            raise InputError(place, f"phase '{earlier.name}' {state} when '{later.name}' starts", remedy)
    return [phase for phase, _ in placed]


def _phase(row: _Row, settings: Settings) -> Phase:
    start = _instant(row.needed("start"), settings.zone, row.place)
    end = _instant(row.cells["end"], settings.zone, row.place) if row.cells["end"] else None
    if end is not None and end <= start:
        raise InputError(row.place, "the phase does not end after it starts", "Correct its start or its end.")
    fills = [row.needed(c) if settings.bands else row.either(c, 0.0) for c in ("fill_left_m", "fill_right_m")]
    if not all(-10 <= fill <= 80 for fill in fills):
        remedy = "Give metres above the arch's feet, not a height on the site grid."
        raise InputError(row.place, f"a fill level of {max(fills, key=abs):g} m is not plausible", remedy)
    return Phase(row.cells["phase"], start, end, *fills)


def _instant(moment: datetime, zone: tzinfo, place: str) -> int:
    if not 1971 <= moment.year <= 2200:
        raise InputError(place, f"the year {moment.year} is not plausible", "Correct the date.")
    return clock.instant(moment, zone, place)


def read_predictions(folder: Path, settings: Settings) -> list[Prediction]:
    return [
        Prediction(band.name if (band := row.band(settings)) else "", row.needed("fill_m"), quantity, value)
        for row in _rows(folder / "predictions.csv", settings)
        for quantity in PREDICTED
        if (value := row.cells[quantity]) is not None
    ]
