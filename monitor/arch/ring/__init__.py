"""The closed ring as a kind of structure: pipes, pipe-arches and ellipses. Method: docs/methods.md."""

from monitor.arch.ring.shape import RingGeometry
from monitor.arch.ring.structure import Ring

__all__ = ["Ring", "RingGeometry"]
