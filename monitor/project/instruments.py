"""instruments.csv: pressure cells, tiltmeters and tapes."""

import math
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from monitor.arch.instruments import KINDS, Kind
from monitor.errors import InputError
from monitor.project.registers import COLUMNS, Gauge, RegisterRow, logged_as, rows_of
from monitor.project.settings import Settings
from monitor.tables.register import read_register

FILE = "instruments.csv"
_SHORTEST_M = 0.1
_OTHER_SPELLINGS = {"°": "deg", "degree": "deg", "degrees": "deg", "inch": "in", "inches": "in", "n/mm2": "mpa"}


@dataclass(frozen=True)
class Instrument(Gauge):
    """It is logged, calibrated and zeroed as a gauge is. Where a gauge has microstrain, it has its kind's unit."""

    kind_name: str = ""
    to_s_m: float = math.nan

    @property
    def kind(self) -> Kind:
        return KINDS[self.kind_name]


def read_instruments(path: Path, settings: Settings) -> tuple[list[Instrument], list[str]]:
    """The instruments, or else a sentence that says why a file of this name is not used."""
    if not path.exists():
        return [], []
    try:
        return [instrument_from(row, settings) for row in rows_of(path, settings, "channel")], []
    except InputError as error:
        if path.name != FILE or _is_ours(path, settings):  # a workbook's faults are judged when the file is chosen
            raise
        own_list = "If the file is a list of your own, rename it."
        return [], [f"{FILE} is not used. {error.place}: {error.cause}. {error.remedy} {own_list}"]


def _is_ours(path: Path, settings: Settings) -> bool:
    """Whether it has the needed columns and a row of a known kind. Any other file must not lock a project."""
    try:
        register = read_register(path, COLUMNS[FILE][0], **settings.registers.model_dump())
    except InputError:
        return False
    return any(kind.casefold() in KINDS for kind in register.text("kind"))


def size_of_unit(kind: Kind, unit: str) -> float | None:
    """How many of the kind's own unit make one of this unit. None if it is no unit of that quantity."""
    text = unicodedata.normalize("NFKC", unit).casefold().replace("μ", "u").replace(" ", "").replace("^", "")
    return {name.casefold(): size for name, size in kind.units.items()}.get(_OTHER_SPELLINGS.get(text, text))


def instrument_from(row: RegisterRow, settings: Settings) -> Instrument:
    kind, unit = KINDS[row.one_of("kind", list(KINDS))], row.needed("unit")
    bands = {band.name: band for band in settings.bands}
    band = bands[row.one_of("band", list(bands))]
    s_m, to_s_m = row.s_m(band), math.nan
    if kind.has_two_ends:
        to_s_m = row.s_m(band, "to_s_m")
        ends = zip(*band.arch.geometry.xy([s_m, to_s_m]), strict=True)
        if math.dist(*ends) < _SHORTEST_M:
            raise InputError(row.place, "s_m and to_s_m are the same point", f"Give both ends of the {kind.noun}.")
    elif row.cells["to_s_m"] is not None:
        raise InputError(row.place, f"a {kind.noun} has only one place", "Leave to_s_m empty, or correct the kind.")
    if unit.casefold() in ("strain", "microstrain"):
        raise InputError(row.place, f"a {kind.noun} does not read {unit}", "List strain gauges in gauges.csv.")
    factor = row.either("factor", size_of_unit(kind, unit))
    if not factor:
        remedy = f"Give the {kind.unit} for one unit of the reading, from the calibration sheet."
        raise InputError(row.place, f"readings in '{unit}' need a factor that is not zero", remedy)
    return Instrument(
        channel=row.cells["channel"],
        unit="hz" if unit.casefold() == "hz" else unit,
        factor=factor,
        band=band.name,
        s_m=s_m,
        kind_name=kind.name,
        to_s_m=to_s_m,
        **logged_as(row, settings),
    )
