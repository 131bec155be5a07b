"""One estimate from gauges and surveys together, phase after phase, with 95% ranges. Method: docs/methods.md."""

from monitor.arch.fused.estimate import fused

__all__ = ["fused"]
