"""The rows of the table of gauges: those that are saved, those that a logger offers, and their cells in gauges.csv."""

import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from dashboards.setup.form import written
from dashboards.setup.grid import Row, number_in
from dashboards.setup.sensor_rows import SAVED_AS, Cells, band_of, s_of, saved_place
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.gauge_sheets import BATCH_FACTOR, heading_of
from monitor.project.registers import RAW_UNITS, Gauge, open_register
from monitor.project.rib_gauges import rib_under
from monitor.setup.units import unit_named

UNITS = ("microstrain", "strain", *RAW_UNITS)
NOTE = "Note: "  # begins the heading of a column that is kept for the record only
_SCALED = {"millistrain": "1000", "percent": "10000"}  # units that a factor turns into microstrain
_POSITION = re.compile(r"crest|valley|(?<=[\d_ -])[cv]$|^[cv](?=[\d_ -])|(?<=\d)[cv](?=[_ -])", re.IGNORECASE)


class Offered(NamedTuple):
    name: str
    unit: str  # as the logger's header gives it


def saved_rows(project: Project) -> list[Row]:
    if not project.gauges:
        return []
    with tempfile.TemporaryDirectory() as scratch:  # the file in the folder may have been edited since it was read
        path = Path(scratch, project.file_of("gauges.csv"))
        path.write_bytes(project.files[path.name])
        register = open_register(path, project.settings)
    batches = register.numbers_among_text(heading_of(register, BATCH_FACTOR))
    return [_saved(project, gauge, batch) for gauge, batch in zip(project.gauges, batches, strict=True)]


def _saved(project: Project, gauge: Gauge, batch_factor: float | None) -> Row:
    slope = "auto" if gauge.microstrain_per_c is None else written(gauge.microstrain_per_c)
    return {
        SAVED_AS: gauge.channel,
        "channel": gauge.channel,
        **saved_place(project, gauge.band, gauge.s_m),
        "position": gauge.position,
        "rib_mm": written(gauge.rib_mm),
        "face": "outside" if gauge.outside else "inside",
        "unit": gauge.unit,
        "factor": written(gauge.factor / gauge.batch_factor),
        "batch_factor": written(batch_factor),
        "source": gauge.source,
        "min_reading": written(gauge.min_reading),
        "max_reading": written(gauge.max_reading),
        "temperature_channel": gauge.temperature_channel,
        "temperature_unit": gauge.temperature_unit if gauge.temperature_channel else "",
        "microstrain_per_c": slope if gauge.temperature_channel else "",
    }


def offered_rows(channels: Sequence[Offered]) -> list[Row]:
    """A row for each channel that may be a strain gauge. Those whose names make a pair come together."""
    rows = [{"channel": one.name, "face": "inside", **cells} for one in channels if (cells := unit_cells(one.unit))]
    stems = [stem_of(row["channel"]) for row in rows]
    for row, (stem, position) in zip(rows, stems, strict=True):
        if stems.count((stem, "crest")) == stems.count((stem, "valley")) == 1:
            row["position"] = position
    order = [stem for stem, _ in stems]
    return sorted(rows, key=lambda row: order.index(stem_of(row["channel"])[0]))


def unit_cells(header: str) -> Row:
    """The unit, and the factor if the header decides it. Empty if the header is of something other than strain."""
    unit = unit_named(header)
    if unit in _SCALED:
        return {"unit": "microstrain", "factor": _SCALED[unit]}
    return {"unit": unit} if unit in (*UNITS, "") else {}


def stem_of(channel: str) -> tuple[str, str]:
    """The name without the part that says crest or valley, as in S01C or V3, and what that part says."""
    if not (found := _POSITION.search(channel)):
        return channel, ""
    return _POSITION.sub("*", channel, count=1), "crest" if found[0][0] in "cC" else "valley"


def is_left_out(row: Row) -> bool:
    """Whether it is a channel that was offered and has not been placed."""
    return not (row.get(SAVED_AS) or row["s_m"])


def spread(rows: Sequence[Row], first_m: float, last_m: float, origin: str) -> list[Row]:
    """The rows, with the pairs that have no distance yet spaced evenly, in the order of the table."""
    free = [row for row in rows if is_left_out(row) and row["position"]]
    stems = [stem_of(row["channel"])[0] for row in free]
    pairs = [stem for stem in dict.fromkeys(stems) if stems.count(stem) == 2]
    if len(pairs) < 2:
        remedy = "Pairs are known by their names, such as S1C and S1V. Type or paste other distances into the table."
        raise InputError("The table", "it has fewer than two pairs without a distance", remedy)
    step_m = (last_m - first_m) / (len(pairs) - 1)
    places = {
        row["channel"]: {"s_m": written(round(first_m + step_m * pairs.index(stem), 4)), "origin": origin}
        for row, stem in zip(free, stems, strict=True)
        if stem in pairs
    }
    return [row | places.get(row["channel"], {}) for row in rows]


def cells_of(project: Project, row: Row, rows: Sequence[Row]) -> Cells:
    """The row as gauges.csv holds it."""
    place = row["channel"]
    cells: Cells = {key: row[key] or None for key in ("channel", "unit", "source", "temperature_channel")}
    cells |= {key: number_in(row, key, rows, place) for key in ("factor", "batch_factor", "min_reading", "max_reading")}
    is_auto = row["microstrain_per_c"].lower() == "auto"
    cells["microstrain_per_c"] = "auto" if is_auto else number_in(row, "microstrain_per_c", rows, place)
    cells["temperature_unit"] = row["temperature_unit"] or None
    cells |= {key: _as_text(text) for key, text in row.items() if key.startswith(NOTE) and text}
    if not row["unit"]:
        raise InputError(place, "it has no unit", "Choose the unit in which the logger writes it.")
    if not cells["factor"] and (row["unit"] in RAW_UNITS or row["factor"]):
        raise InputError(place, "it needs a factor", "Give the microstrain for one digit, from the calibration sheet.")
    if row.get(SAVED_AS) and not (row["band"] or row["s_m"] or row["position"]):
        return cells  # it is only tied to a reference model
    if not row["position"]:
        raise InputError(place, "it has no position", "Choose crest or valley, or rib for a gauge on a rib.")
    band = band_of(project, row, place)
    s_m, face, rib_mm = s_of(band, row, rows, place), row["face"], None
    if row["position"] == "rib":
        rib_mm = number_in(row, "rib_mm", rows, place)
        face = rib_under(band, s_m, rib_mm, place).face
    on_band: Cells = {"band": band.name, "s_m": s_m, "position": row["position"], "rib_mm": rib_mm}
    return cells | on_band | {"face": "outside" if face == "outside" else None}


def _as_text(note: str) -> str:
    """With the mark by which a spreadsheet knows that a cell is no formula."""
    return f"'{note}" if note[0] in "=+-@" else note
