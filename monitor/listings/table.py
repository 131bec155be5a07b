"""Building a listing from rows."""

from collections.abc import Iterable, Sequence
from datetime import tzinfo
from typing import Any

import pandas as pd

from monitor.arrays import Ints


def zoned(time_us: Any, zone: tzinfo) -> "pd.Series[pd.Timestamp]":
    whole = pd.Series(time_us, dtype="Int64").fillna(-(2**63)).to_numpy("int64")  # the least integer is NaT
    return pd.Series(pd.DatetimeIndex(whole.view("datetime64[us]"), tz="UTC").tz_convert(zone))


def instants(times: "pd.Series[pd.Timestamp]") -> Ints:
    """The reverse of `zoned`."""
    return times.dt.tz_convert(None).to_numpy("datetime64[us]").view("int64")


def table(columns: str, rows: Iterable[Sequence[Any]], zone: tzinfo | None = None) -> pd.DataFrame:
    """A DataFrame of these rows.

    `columns` is a list of names split by spaces. One that ends in `_us` loses that, and becomes times in `zone`.
    """
    names, rows = columns.split(), [tuple(row) for row in rows]
    frame = pd.DataFrame(rows, columns=names)
    for index, name in enumerate(names):
        if name.endswith("_us") and zone:
            frame[name] = zoned([row[index] for row in rows], zone)
    return frame.rename(columns=lambda name: name.removesuffix("_us"))
