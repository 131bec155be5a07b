"""The check that a sensor is tied to a place on the structure."""

from collections.abc import Mapping

from monitor.errors import InputError
from monitor.reference.model import Probe

_SLACK = 1e-9  # a limit may be a sum of inputs


def place_of(probe: Probe, limits: Mapping[str, tuple[float, float]]) -> list[float]:
    """The probe's coordinates, in the order of `limits`."""
    for key, (least, most) in limits.items():
        if not least - _SLACK <= probe.at[key] <= most + _SLACK:
            cause = f"{key} = {probe.at[key]:g} is off the structure"
            raise InputError(probe.quantity, cause, f"Keep it between {least:g} and {most:g}.")
    return [probe.at[key] for key in limits]
