"""Adding an import's readings: what is new goes in, what repeats is counted, and what differs is set aside."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import sqlalchemy as sa

from monitor.arrays import Bools, Floats, Ints
from monitor.clock import DAY, EARLIEST, HOUR, LATEST
from monitor.store import bulk, readings, results, summarise, tables
from monitor.store.database import Tx, insert_numbered, storable_text
from monitor.store.readings import Summary

_ASIDE = sa.select(*tables.set_aside.c["time_us", "value"]).where(
    readings.within(tables.set_aside), tables.set_aside.c.withdrawn == sa.bindparam("withdrawn")
)


@dataclass
class Tally:
    new: int = 0
    repeated: int = 0
    conflicting: int = 0
    first_us: int | None = None  # of the new values
    last_us: int | None = None

    def add_new(self, count: int, first_us: int, last_us: int) -> None:
        self.new += count
        self.first_us = first_us if self.first_us is None else min(self.first_us, first_us)
        self.last_us = last_us if self.last_us is None else max(self.last_us, last_us)


@dataclass
class _Open:
    """A channel during an import."""

    id: int
    first_us: int = LATEST
    last_us: int = EARLIEST
    stale: dict[int, set[int]] = field(default_factory=dict)  # by span: the periods to summarise afresh at the end


class Loader:
    def __init__(self, db: Tx, import_id: int, source: str, units: Mapping[str, str], *, afresh: bool = True) -> None:
        """Unless the import is made `afresh`, values that were once withdrawn stay out, whichever file brings them."""
        self.db, self.import_id, self.source, self.units = db, import_id, source, units
        self.tally, self.kept_out = Tally(), 0
        any_aside = sa.exists().where(tables.set_aside.c.channel_id == tables.channels.c.id)
        guarded = sa.select(tables.channels.c.id).where(db.mine(tables.channels, source=source), any_aside)
        self._guarded = set() if afresh else set(db.connection.scalars(guarded))
        self.channels = {
            c.name: _Open(c.id) if c.first_us is None or c.last_us is None else _Open(c.id, c.first_us, c.last_us)
            for c in readings.all_channels(db)
            if c.source == source
        }

    def add(self, time_us: Ints, names: Sequence[str], values: Floats) -> None:
        """Store an array of records by channels, in any order of time. Of two values for one time the first is used."""
        if not len(time_us):
            return
        if (np.diff(time_us) < 0).any():
            order = np.argsort(time_us, kind="stable")
            time_us, values = time_us[order], values[order]
        new: list[bulk.Part] = []
        summaries: list[bulk.Part] = []
        for name, column in zip(names, values.T, strict=True):
            channel, read = self._channel(name), np.isfinite(column)
            times, column = self._sift(channel, *((time_us, column) if read.all() else (time_us[read], column[read])))
            if len(times) and channel.id in self._guarded:
                unwanted = self._is_aside(channel, times, column, withdrawn=True)
                self.kept_out += int(unwanted.sum())
                times, column = times[~unwanted], column[~unwanted]
            if len(times):
                summaries += self._summaries(channel, times, column)
                self.tally.add_new(len(times), int(times[0]), int(times[-1]))
                new.append(self._rows(channel, time_us=times, value=column))
        bulk.insert(self.db.connection, tables.readings, new)
        bulk.insert(self.db.connection, tables.summaries, summaries)

    def newest_us(self, name: str) -> int:
        return self._channel(name).last_us

    def holds(self, time_us: int, names: Sequence[str], record: Floats) -> bool:
        """Whether this very record is stored."""
        stored = (readings.values(self.db, self._channel(name).id, time_us, time_us + 1)[1] for name in names)
        return all(np.isnan(value) or found.tolist() == [value] for found, value in zip(stored, record, strict=True))

    def finish(self) -> Tally:
        touched = [channel for channel in self.channels.values() if channel.stale]
        hours, days = ({c.id: np.fromiter(c.stale[span_us], np.int64) for c in touched} for span_us in (HOUR, DAY))
        summarise.redo(self.db, hours, days)
        self._renew_units()
        return self.tally

    def _renew_units(self) -> None:
        """A channel has the unit that was read last, so that a changed or corrected header is noticed."""
        stated = {storable_text(name): storable_text(unit) for name, unit in self.units.items() if unit}
        for channel in readings.all_channels(self.db):
            if channel.source == self.source and stated.get(channel.name, channel.unit) != channel.unit:
                change = tables.channels.update().where(tables.channels.c.id == channel.id)
                self.db.connection.execute(change.values(unit=stated[channel.name]))
                results.note_change(self.db, "unit", LATEST, LATEST)

    def _channel(self, name: str) -> _Open:
        stored, unit = storable_text(name), storable_text(self.units.get(name, ""))
        if stored not in self.channels:
            row = {"project_id": self.db.project_id, "source": self.source, "name": stored, "unit": unit}
            self.channels[stored] = _Open(insert_numbered(self.db.connection, tables.channels, row))
        return self.channels[stored]

    def _sift(self, channel: _Open, times: Ints, values: Floats) -> tuple[Ints, Floats]:
        """The values for times that have none yet. The rest are accounted for."""
        if not len(times):
            return times, values
        leads = np.r_[True, times[1:] != times[:-1]]
        in_use = values if leads.all() else values[leads][np.cumsum(leads) - 1]
        new = leads
        if times[0] <= channel.last_us and times[-1] >= channel.first_us:
            known_times, known = self._stored(channel, times)
            if len(known):
                at = np.minimum(np.searchsorted(known_times, times), len(known) - 1)
                stored = known_times[at] == times
                in_use, new = np.where(stored, known[at], in_use), leads & ~stored
                self._note_repeats(channel, known_times, np.unique(at[stored & (values == in_use)]))
        if new.all():
            return times, values
        differs: Bools = values != in_use
        self.tally.repeated += int((~new & ~differs).sum())
        if differs.any():
            self._set_aside(channel, times[differs], values[differs])
        return times[new], values[new]

    def _stored(self, channel: _Open, times: Ints) -> tuple[Ints, Floats]:
        """What is stored near these times. A stray date among them must not fetch the years between."""
        windows = [(max(a, times[0]), min(b, times[-1] + 1)) for a, b in summarise.runs(times // DAY * DAY, DAY, 400)]
        parts = [readings.values(self.db, channel.id, *window) for window in windows]
        return np.concatenate([part[0] for part in parts]), np.concatenate([part[1] for part in parts])

    def _note_repeats(self, channel: _Open, known_times: Ints, again: Ints) -> None:
        if len(again):
            ends = np.flatnonzero((np.diff(again) > 1) | (np.diff(known_times[again]) > DAY))
            first, last = known_times[again[np.r_[0, ends + 1]]], known_times[again[np.r_[ends, -1]]]
            bulk.insert(self.db.connection, tables.repeats, [self._rows(channel, first_us=first, last_us=last)])

    def _is_aside(self, channel: _Open, times: Ints, values: Floats, *, withdrawn: bool) -> Bools:
        window = {"channel": channel.id, "start": int(times[0]), "stop": int(times[-1]) + 1}
        before = bulk.fetch(self.db.connection, _ASIDE, withdrawn=withdrawn, **window)
        return np.isin(times + 1j * values, before["time_us"] + 1j * before["value"])

    def _set_aside(self, channel: _Open, times: Ints, values: Floats) -> None:
        known = self._is_aside(channel, times, values, withdrawn=False)
        self.tally.repeated += int(known.sum())
        self.tally.conflicting += int((~known).sum())
        # A conflict that comes again is kept again, so that it outlives the withdrawal of either import.
        rows = self._rows(channel, time_us=times, value=values, withdrawn=False)
        bulk.insert(self.db.connection, tables.set_aside, [rows])

    def _summaries(self, channel: _Open, times: Ints, values: Floats) -> list[bulk.Part]:
        """Summarise the hours and days that these values have to themselves. The others are redone at the end."""
        hours, parts = summarise.of_values(times, values, HOUR), []
        for span_us, periods in ((HOUR, hours), (DAY, summarise.condensed(hours, DAY))):
            shared = (periods.time_us + span_us > channel.first_us) & (periods.time_us <= channel.last_us)
            channel.stale.setdefault(span_us, set()).update(periods.time_us[shared].tolist())
            own = Summary(*(column[~shared] for column in vars(periods).values()))
            parts.append(summarise.rows(channel.id, span_us, own))
        channel.first_us, channel.last_us = min(channel.first_us, int(times[0])), max(channel.last_us, int(times[-1]))
        return parts

    def _rows(self, channel: _Open, **columns: Ints | Floats | bool) -> bulk.Part:
        return {"channel_id": channel.id, "import_id": self.import_id, **columns}
