"""What one gauge read in one phase."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from monitor.sensors.thermal import Slope


class Thermal(NamedTuple):
    """The temperature of a gauge whose `microstrain_per_c` is `auto`."""

    band: str  # gauges of one band are taken to have similar slopes
    celsius: float
    slope: Slope | None  # from this phase alone; once the level is corrected, the one that it was corrected with


class Level(NamedTuple):
    """A gauge in a phase, or an instrument, whose values are then in the unit of its kind."""

    microstrain: float  # from the gauge's own zero
    run: int
    samples: int
    first_us: int
    last_us: int
    changing: float  # the share of its recent readings that differ from the one before
    drift_microstrain: float  # from the first third of the phase to the last
    thermal: Thermal | None = None
    thermal_sd_microstrain: float = 0.0  # of the fitted correction; its sign is that of the warming


def level_from(stored: Sequence[Any]) -> Level:
    level = Level(*stored)
    if not level.thermal:
        return level
    band, celsius, slope = level.thermal
    return level._replace(thermal=Thermal(band, celsius, Slope(*slope) if slope else None))
