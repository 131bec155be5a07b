"""Readings and surveyed points as stored, and readings with their strain and quality flags."""

from collections.abc import Iterator, Sequence
from datetime import UTC

import numpy as np
import pandas as pd

from monitor.analysis.phase_values import stored_values
from monitor.analysis.results import latest_zeros, outcomes_by_band
from monitor.arrays import Floats, Ints
from monitor.clock import EARLIEST, LATEST
from monitor.errors import InputError
from monitor.listings.table import table, zoned
from monitor.sensors import quality
from monitor.sensors.channels import Series, Stretch
from monitor.sensors.record import Sensors
from monitor.site import Site
from monitor.store import surveys as stored_surveys
from monitor.store.readings import Channel
from monitor.validation import suggestion

_PIECE = 500_000  # values at a time, so that an export of any size fits in memory
_LEAST_NOISE = 1e-3  # of a channel's level, where no accuracy is stated for it


def surveys(site: Site) -> pd.DataFrame:
    with site.database.reading() as db:
        rows = [(s.point, s.time_us, *s.grid_m) for s in stored_surveys.sightings(db)]
    return table("point time_us easting northing height", rows, UTC)


class Interpreter:
    """Gives raw values their strain since the baseline and their flags."""

    def __init__(self, sensors: Sensors) -> None:
        db, project = sensors.db, sensors.project
        self._sensors, baseline = sensors, stored_values(db, project.phases[:1])
        self.zeros = latest_zeros(project, baseline[0], outcomes_by_band(db, project)) if baseline else {}
        self.kinds = {one.channel: one.kind for one in project.instruments}

    def strain(self, channel: Channel, time_us: Ints, values: Floats) -> tuple[Floats, Ints]:
        """Microstrain or an instrument's value, NaN where there is none, and the flags that each reading earns."""
        record = self._sensors.logged.get(channel.name)
        if record is None or channel.id not in [own.id for own in record.series.channels]:
            codes = self._sensors.channels.series(channel.name, channel.source).fault_codes
            return np.full(len(values), np.nan), quality.invalid(values, codes)
        strain, zeros = record.strain(time_us, values), self.zeros.get(record.gauge.band)
        if zeros is None:
            return strain.microstrain, strain.flags
        return zeros.since_baseline(channel.name, strain.microstrain, strain.run), strain.flags

    def flagged(self, channel: Channel, time_us: Ints, values: Floats) -> tuple[Floats, Ints]:
        """`strain`, with spikes and flat lines flagged too."""
        strain, flags = self.strain(channel, time_us, values)
        good = flags == quality.GOOD
        if good.any() and np.isfinite(strain[good]).all():
            key = self.kinds[channel.name].quantity if channel.name in self.kinds else "strain_microstrain"
            noise = getattr(self._sensors.project.settings.accuracy, key) / 2
            return strain, quality.with_patterns(flags, time_us, strain, noise)
        noise = _LEAST_NOISE * float(np.median(np.abs(values[good]))) if good.any() else 0.0
        return strain, quality.with_patterns(flags, time_us, values, noise)


def readings(
    site: Site, names: Sequence[str] = (), start: int = EARLIEST, stop: int = LATEST, *, flags: bool = False
) -> Iterator[pd.DataFrame]:
    """Raw readings in pieces, by time and channel. With `flags`, times follow any recorded clock correction."""
    with site.database.reading() as db:
        sensors = Sensors(db, site.project)
        by_name, interpreter = sensors.channels.by_name, Interpreter(sensors) if flags else None
        for name in set(names) - set(by_name):
            raise InputError(f"channel '{name}'", "nothing is stored under this name", suggestion(name, by_name))
        chosen = {
            name if len(by_name[name]) == 1 else f"{channel.source}/{name}": channel
            for name in names or by_name
            for channel in by_name[name]
        }
        series = {
            label: sensors.channels.series(c.name, c.source)
            if flags
            else Series(db, [(c, [Stretch(EARLIEST, LATEST, 0)])], ())
            for label, c in sorted(chosen.items())
        }
        yield _piece({}, start, stop, interpreter)
        most = max(_PIECE // max(len(series), 1), 100)
        while start < stop:
            found = {label: (one, *one.raw(start, stop, most)) for label, one in series.items()}
            end = min([stop, *(int(times[-1]) + 1 for _, times, _ in found.values() if len(times) == most)])
            yield _piece(found, start, end, interpreter)
            start = end


def _piece(
    found: dict[str, tuple[Series, Ints, Floats]], start: int, stop: int, interpreter: Interpreter | None
) -> pd.DataFrame:
    columns: dict[str, list[np.ndarray]] = {
        "time": [np.empty(0, np.int64)],
        "channel": [np.empty(0, object)],
        "value": [np.empty(0)],
    }
    columns |= {"flag": [np.empty(0, object)], "microstrain": [np.empty(0)]} if interpreter else {}
    for label, (series, time_us, values) in found.items():
        if interpreter:  # with neighbours, so that a flag does not depend on where a piece ends
            parts = (
                series.raw(EARLIEST, start, -quality.FLAT_READINGS),
                (time_us, values),
                series.raw(int(time_us[-1]) + 1 if len(time_us) else LATEST, LATEST, quality.FLAT_READINGS),
            )
            time_us, values = (np.concatenate(column) for column in zip(*parts, strict=True))
        keep = (time_us >= start) & (time_us < stop)
        row = {"time": time_us, "channel": np.full(len(keep), label, object), "value": values}
        if interpreter and keep.any():
            strain, flags = interpreter.flagged(series.channels[0], time_us, values)
            if series.channels[-1].name in interpreter.kinds:  # its value is no strain
                strain = np.full(len(strain), np.nan)
            row |= {"flag": np.array(quality.FLAGS, object)[flags], "microstrain": strain.round(3)}
        for name, column in row.items():
            columns[name].append(column[keep])
    whole = {name: np.concatenate(parts) for name, parts in columns.items()}
    order = np.argsort(whole["time"], kind="stable")
    frame = pd.DataFrame({name: column[order] for name, column in whole.items()})
    return frame.assign(time=zoned(frame["time"], UTC)).astype({"channel": "str"})
