"""The check that a sensor is tied to a quantity a model has, at a place on the structure."""

from collections.abc import Mapping

from monitor.errors import InputError
from monitor.reference.model import Probe
from monitor.validation import suggestion


def place_of(
    probe: Probe, quantities: Mapping[str, tuple[str, ...]], limits: Mapping[str, tuple[float, float]]
) -> list[float]:
    """The probe's coordinates, in the order that `quantities` names them."""
    if probe.quantity not in quantities:
        raise InputError(probe.quantity, "this model has no such quantity", suggestion(probe.quantity, quantities))
    keys = quantities[probe.quantity]
    if set(probe.at) != set(keys):
        raise InputError(probe.quantity, "its place is not given as it should be", f"Give {' and '.join(keys)}.")
    for key in keys:
        (least, most), slack = limits[key], 1e-9  # a limit may be a sum of inputs
        if not least - slack <= probe.at[key] <= most + slack:
            cause = f"{key} = {probe.at[key]:g} is off the structure"
            raise InputError(probe.quantity, cause, f"Keep it between {least:g} and {most:g}.")
    return [probe.at[key] for key in keys]
