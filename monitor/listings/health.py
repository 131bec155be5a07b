"""Each sensor's health."""

from collections.abc import Container, Iterator, Mapping, Sequence

import numpy as np
import pandas as pd

from monitor import clock
from monitor.analysis import temperature
from monitor.analysis.results import outcomes_by_band
from monitor.analysis.tallies import tallies
from monitor.clock import EARLIEST, LATEST
from monitor.listings.cells import factor_in_words
from monitor.listings.table import table
from monitor.sensors.record import Sensors
from monitor.site import Site
from monitor.store import readings

Row = tuple[object, ...]  # of the listing


def health(site: Site) -> pd.DataFrame:
    """Gauges, instruments, targets, then other channels. `state` is ok, suspect, silent, no data or out of service."""
    project = site.project
    with site.database.reading() as db:
        sensors = Sensors(db, project)
        last = [o for found in outcomes_by_band(db, project).values() for o in [o for o in found if o.solved][-1:]]
        doubts = {suspect.sensor: suspect.reason for outcome in last for suspect in outcome.suspects}
        notes = {z.sensor: f"Zero estimated in {z.phase}." for outcome in last for z in outcome.late_zeros} | doubts
        for name, factor in (learned for outcome in last for learned in outcome.factors.items()):
            notes[name] = f"{notes.get(name, '')} {factor_in_words(factor)}".strip()
        gauges, others = _of_channels(sensors, doubts, notes)
        rows = [*gauges, *_of_targets(sensors, doubts, notes), *others]
    frame = table("sensor kind source band s_m state newest_us values completeness note", rows, project.zone)
    return frame.astype({"s_m": float, "completeness": float})


def _of_channels(sensors: Sensors, doubted: Container[str], notes: Mapping[str, str]) -> tuple[list[Row], list[Row]]:
    """The gauges and instruments, and the channels that are neither."""
    channels = [channel for named in sensors.channels.by_name.values() for channel in named]
    counts = readings.counts(sensors.db)
    newest = {c.source: max(o.last_us or EARLIEST for o in channels if o.source == c.source) for c in channels}
    expected = _expected_counts(sensors, channels, counts)

    def standing(name: str, own: Sequence[readings.Channel]) -> Row:
        count, last_us = sum(counts[c.id] for c in own), max((c.last_us or EARLIEST for c in own), default=EARLIEST)
        state = _state(last_us, max((newest[c.source] for c in own), default=EARLIEST), name in doubted)
        trouble = sensors.recent[name].trouble if name in sensors.logged else ""
        if trouble == "out of service":
            state = trouble
        elif trouble and state == "ok":  # as the verdict counts it
            state = "silent"
        return state, last_us if count else None, count, count / max(sum(expected[c.source] for c in own), count, 1)

    gauges: list[Row] = []
    nouns = {one.channel: one.kind.noun for one in sensors.project.instruments}
    for name, record in sensors.logged.items():
        own, gauge, note = record.series.channels, record.gauge, record.problem or notes.get(name, "")
        if record.fitted:
            note = f"{note} {record.fitted.in_words()}".strip()
        kind, source = nouns.get(name, "gauge"), own[-1].source if own else ""
        gauges.append((name, kind, source, gauge.band, gauge.s_m, *standing(name, own), note))
    others = [channel for channel in channels if channel.name not in sensors.logged]
    advice = {
        c.id: f"Not used. {temperature.ADVICE}"
        for c in temperature.unused_temperatures(sensors, list(sensors.gauges.values()))
    }
    return gauges, [(c.name, "channel", c.source, "", None, *standing("", [c]), advice.get(c.id, "")) for c in others]


def _of_targets(sensors: Sensors, doubted: Container[str], notes: Mapping[str, str]) -> Iterator[Row]:
    seen = tallies(sensors.db)
    registered = {sensors.surveys.registered(name): tally for name, tally in seen.items()}
    most = max((count for count, _ in seen.values()), default=1)
    newest_us = max((time_us for _, time_us in registered.values()), default=EARLIEST)
    for target in sensors.project.targets:
        count, last_us = registered.get(target.point, (0, EARLIEST))
        standing = _state(last_us, newest_us, target.point in doubted), last_us if count else None, count, count / most
        yield target.point, target.role, "", target.band, target.s_m, *standing, notes.get(target.point, "")


def _state(last_us: int, peers_us: int, doubted: bool) -> str:
    """Silent means behind its own source. Whether the source itself is stale is for the status to say."""
    if last_us == EARLIEST:
        return "no data"
    return "suspect" if doubted else "silent" if peers_us - last_us > 3 * clock.HOUR else "ok"


def _expected_counts(sensors: Sensors, channels: list[readings.Channel], counts: dict[int, int]) -> dict[str, float]:
    """What a channel of each source would hold had it never missed a reading, at the fullest one's recent interval."""
    expected = {}
    for source in {channel.source for channel in channels}:
        fullest = max((c for c in channels if c.source == source), key=lambda channel: counts[channel.id])
        time_us, _ = readings.values(sensors.db, fullest.id, EARLIEST, LATEST, -200)
        length_us = (fullest.last_us or 0) - (fullest.first_us or 0)
        expected[source] = length_us / float(np.median(np.diff(time_us))) + 1 if len(time_us) > 1 else 1.0
    return expected
