"""Whether what was read looks like readings: times in order, names that are names, one sensor to a channel."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ingest.readers.names import add_note
from monitor.arrays import Floats, Ints
from monitor.clock import DAY, HOUR
from monitor.errors import InputError
from monitor.tables.numbers import is_number
from monitor.tables.stamps import read_stamp
from monitor.words import listed

_MOST_SENSORS = 32


@dataclass
class TimeOrder:
    """Counts the records whose time goes back or comes again, for each set of channels that are timed together."""

    last_us: dict[str, int] = field(default_factory=dict)
    forward: int = 0
    back: int = 0
    again: int = 0
    half_days: int = 0  # steps back that a 12-hour clock would make
    hours: int = 0  # and those that a change to winter time would
    first_back_us: int | None = None

    def see(self, channel: str, times_us: Ints) -> None:
        times = np.r_[self.last_us[channel], times_us] if channel in self.last_us else times_us
        steps = np.diff(times)
        backs = np.flatnonzero(steps < 0)
        self.forward += int((steps > 0).sum())
        self.back += len(backs)
        self.again += int((steps == 0).sum())
        before, after = times[backs], times[backs + 1]
        on_the_dial = (before // DAY == after // DAY) & (before % DAY < 13 * HOUR) & (after % DAY >= HOUR)
        self.half_days += int((on_the_dial & (before - after > 2 * HOUR)).sum())
        self.hours += int(((before % DAY < 4 * HOUR) & (before - after <= HOUR)).sum())
        if len(backs) and self.first_back_us is None:
            self.first_back_us = int(before[0])
        self.last_us[channel] = int(times_us[-1])

    @property
    def runs_backwards(self) -> bool:
        """Whether time goes back, other than in a table that has its newest record first."""
        return self.back > 0 and (self.forward > 0 or self.back == 1)

    def question(self) -> str:
        if self.half_days == self.back:
            return "was the clock reset, or are these afternoon times with no PM?"
        return "was the clock reset?"

    def notes(self) -> list[str]:
        """What to say of a file's times as written."""
        notes = []
        first = np.datetime64(self.first_back_us or 0, "us").astype("datetime64[s]")
        if self.runs_backwards and self.hours == self.back:
            notes.append(f"Its time goes back after {first}, as it does at a change to winter time.")
        elif self.runs_backwards:
            notes.append(
                f"Its time runs backwards at {self.back} of its records, first after {first}: {self.question()}"
            )
        if self.again:
            notes.append(f"{self.again} records repeat the time of the one before. An import uses the first of each.")
        return notes


def note_odd_names(names: Iterable[str], notes: list[str]) -> None:
    """Point out names that look like readings or dates, since the true names may be in another row or column."""
    if odd := [name for name in names if not name.isdigit() and (is_number(name) or read_stamp(name))]:
        add_note(notes, f"Some channels are named by a number or a date: {listed(odd, 3)}. Check the header.")


def check_one_sensor_each(series: Mapping[str, tuple[Sequence[int], Floats]], place: str, notes: list[str]) -> None:
    """Point out a channel that goes round several sensors. Refuse it if they share their times, as one would be lost.

    `series` has the first times and values of each channel.
    """
    for name, (times_us, values) in series.items():
        if count := _sensors_in_turn(values):
            cause = f"the readings of {name} go round {count} levels, as if from {count} sensors"
            remedy = "Add a column headed Sensor that names the sensor of each row."
            if len(set(times_us)) <= len(times_us) // count + 1:
                raise InputError(place, f"{cause} at the same times", remedy)
            add_note(notes, f"T{cause[1:]}. If they are: a{remedy[1:]}")
            return


def _sensors_in_turn(values: Floats) -> int:
    """After how many readings a series that jumps comes back to where it was; 0 if it does not."""
    if len(values) < 4 or not np.isfinite(values).all():
        return 0
    steps = np.abs(np.diff(values))
    jump = np.median(steps)
    # A wave comes back too, but never in one step across its whole range. Nor is a last digit that flickers a jump.
    if steps.max() < 0.6 * np.ptp(values) or jump < max(0.002 * np.abs(values).max(), 2):
        return 0
    for count in range(2, min(len(values) // 2, _MOST_SENSORS) + 1):
        if np.quantile(np.abs(values[count:] - values[:-count]), 0.8) < 0.05 * jump:
            return count
    return 0
