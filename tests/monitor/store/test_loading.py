"""The store against a plain dictionary that follows the same rules."""

import statistics
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st

from monitor.clock import DAY, EARLIEST, HOUR, LATEST, MINUTE
from monitor.site import Site
from monitor.store import readings
from monitor.store.loading import Loader
from monitor.store.withdrawal import withdraw_readings

TIMES = st.sampled_from([-25 * MINUTE, 0, 20 * MINUTE, 40 * MINUTE, HOUR, 7 * HOUR, DAY - 1, DAY, 900 * DAY])
BLOCK = st.dictionaries(TIMES, st.sampled_from([1.0, 2.5, -3.0, np.nan]), max_size=6)


def settled(in_use, imports):
    """A value stays while any import still holds it. Otherwise the earliest import that has one supplies it."""
    offers = defaultdict(list)
    for records in imports.values():
        for time, value in records.items():
            offers[time] += [value] * (not np.isnan(value))
    return {
        time: in_use[time] if in_use.get(time) in offer else offer[0] for time, offer in sorted(offers.items()) if offer
    }


def test_any_imports_and_withdrawals_leave_the_right_readings_and_summaries(ring, database):
    with Site(ring.path) as site:

        @given(st.lists(st.one_of(BLOCK, st.integers(1, 4)), max_size=8), st.integers(1, 6))
        @example([{0: 1.0}, {0: 2.5}, {0: 1.0}, 1], 1)
        @example([{0: 1.0}, {0: 2.5}, {0: -3.0}, {0: 2.5}, 1, 2], 1)
        @settings(max_examples=150, suppress_health_check=[HealthCheck.too_slow])
        def check(steps, block_size):
            with site.database.writing() as db:
                imports, in_use = {}, {}
                for number, step in enumerate(steps, 1):
                    if isinstance(step, dict):
                        imports[number] = step
                        tally = load(db, number, list(step.items()), block_size)
                        assert tally.new == len(settled(in_use, imports)) - len(in_use)
                        assert tally.new + tally.repeated + tally.conflicting == np.isfinite(list(step.values())).sum()
                    elif imports.pop(step, None) is not None:
                        withdraw_readings(db, step, "logger")
                    in_use = settled(in_use, imports)
                for channel in readings.all_channels(db):
                    compare(db, channel, in_use)
                db.connection.rollback()

        check()


@pytest.mark.parametrize("block_size", [130, 2500, 7001])
def test_a_long_record_is_stored_exactly_however_it_is_cut_into_blocks(ring, database, block_size):
    times = 2**53 + 1 + 7 * MINUTE * np.arange(7001)  # no float holds these
    record = dict(zip(times.tolist(), np.random.default_rng(0).normal(size=len(times)).tolist(), strict=True))
    with Site(ring.path) as site, site.database.writing() as db:
        assert load(db, 3, list(record.items()), block_size).new == len(record)
        (channel,) = readings.all_channels(db)
        compare(db, channel, record)
        withdraw_readings(db, 3, "logger")
        compare(db, readings.all_channels(db)[0], {})


def load(db, number, records, block_size):
    loader = Loader(db, number, "logger", {})
    for first in range(0, len(records), block_size):
        times, values = zip(*records[first : first + block_size], strict=True)
        loader.add(np.array(times), ["A"], np.array(values)[:, None])
    return loader.finish()


def compare(db, channel, expected):
    assert dict(zip(*readings.values(db, channel.id, EARLIEST, LATEST), strict=True)) == expected
    assert (channel.first_us, channel.last_us) == (min(expected, default=None), max(expected, default=None))
    medians = {}
    for span in (HOUR, DAY):
        groups = defaultdict(list)
        for time, value in expected.items():
            groups[time // span * span].append(value)
        found = readings.summary(db, channel.id, span, EARLIEST, LATEST)
        wanted = [(start, len(values), min(values), max(values)) for start, values in groups.items()]
        assert list(zip(found.time_us, found.count, found.low, found.high, strict=True)) == wanted
        if span == DAY:  # a day's median is that of its hours'
            groups = defaultdict(list)
            for start, median in medians.items():
                groups[start // DAY * DAY].append(median)
        medians = {start: statistics.median_low(values) for start, values in groups.items()}
        assert found.median.tolist() == list(medians.values())
