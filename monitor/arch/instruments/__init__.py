"""The kinds of instrument that join the estimate beside gauges and targets: one file a kind."""

from monitor.arch.instruments.distance import DISTANCE
from monitor.arch.instruments.kind import Kind
from monitor.arch.instruments.pressure import PRESSURE
from monitor.arch.instruments.tilt import TILT

KINDS = {kind.name: kind for kind in (PRESSURE, TILT, DISTANCE)}

__all__ = ["KINDS", "Kind"]
