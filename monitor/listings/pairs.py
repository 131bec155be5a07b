"""Two series of `plottable.through_time` matched in time, to draw one against the other."""

import numpy as np
import pandas as pd

from monitor.arrays import Floats
from monitor.clock import HOUR
from monitor.listings.table import instants

FINE = 100_000  # rows of each series to ask for: ten years of hours
MOST_APART = HOUR


def paired(x: pd.DataFrame, y: pd.DataFrame, most: int = 2000) -> pd.DataFrame:
    """`time`, `x`, `y` and `count`. Beyond `most` rows, each is the mean of `count` pairs that follow one another.

    The series whose rows last longer, or else are fewer, gives the times. Spikes are left out.
    """
    x, y = (rows[rows["value"].notna() & (rows["flag"] != "spike")] for rows in (x, y))
    x_leads = _coarseness(x) >= _coarseness(y)
    leader, other = (x, y) if x_leads else (y, x)
    own, matched = leader["value"].to_numpy(), _during(leader, other)
    pairs = pd.DataFrame({"time": leader["time"], "x": own if x_leads else matched, "y": matched if x_leads else own})
    pairs = pairs.dropna().reset_index(drop=True)
    if len(pairs) <= most:
        return pairs.assign(count=1)
    time_us = instants(pairs["time"])
    periods = pairs.groupby((time_us - time_us[0]) // (np.ptp(time_us) // most + 1))
    return periods.mean().assign(count=periods.size()).reset_index(drop=True)


def _coarseness(rows: pd.DataFrame) -> tuple[float, int]:
    return float((rows["until_us"] - rows["since_us"]).mean()) if len(rows) else 0.0, -len(rows)


def _during(leader: pd.DataFrame, other: pd.DataFrame) -> Floats:
    """For each row of `leader`, the median of `other` while it lasts, or else the nearest row, if that is near."""
    if other.empty:
        return np.full(len(leader), np.nan)
    time_us, values, at_us = instants(other["time"]), other["value"].to_numpy(), instants(leader["time"])
    after = np.searchsorted(time_us, at_us).clip(max=len(time_us) - 1)
    before = (after - 1).clip(min=0)
    nearest = np.where(np.abs(time_us[before] - at_us) <= np.abs(time_us[after] - at_us), before, after)
    # Half an interval, so that a reading that is missing is not replaced by the one beside it.
    near_us = min(np.median(np.diff(time_us)) / 2, MOST_APART) if len(time_us) > 1 else MOST_APART
    found = np.where(np.abs(time_us[nearest] - at_us) <= near_us, values[nearest], np.nan)
    first, end = np.searchsorted(time_us, leader["since_us"]), np.searchsorted(time_us, leader["until_us"], "right")
    for row in np.flatnonzero((end > first) & (leader["until_us"] > leader["since_us"])):
        found[row] = np.median(values[first[row] : end[row]])
    return found
