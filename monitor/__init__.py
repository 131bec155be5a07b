"""From stored readings to results, alarms and notices. Internal: the public API is `soilshell`."""

__version__ = "0.1.0"
