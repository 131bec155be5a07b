"""All that the program knows about one kind of instrument."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from monitor.arch.frame import Frame
from monitor.arrays import Floats

Along = Mapping[str, Floats]  # for each quantity, a row for each node of the frame and a column for each case


@dataclass(frozen=True, eq=False)
class Kind:
    name: str  # as in instruments.csv
    noun: str
    title: str  # of what it measures
    quantity: str  # its key under [accuracy] and [limits], and in the fits
    unit: str
    units: Mapping[str, float]  # how many of `unit` make each unit that a logger may write
    positive: str  # the sense of a positive value
    # What a perfect one reads, from the frame, its response, and the two places. A row for each instrument.
    reads: Callable[[Frame, Along, Floats, Floats], Floats]
    # One standard deviation each, as shares of the reading:
    factor_sd: float  # the same in every phase, and so learned
    scatter: float  # new in each phase: what the model of the band cannot follow
    most: float  # in `unit`; no standing structure gives more
    mishap: str  # what may be wrong with one whose fault has no pattern
    curve: str = ""  # the result along the band that it measures directly, and is drawn against
    has_two_ends: bool = False
    feels_shape: bool = True  # whether it shows how the steel deforms, so that it can vouch for a limit on the steel
