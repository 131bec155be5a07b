"""Whether a gauge can lie on a stiffening rib where the register puts it."""

from monitor.errors import InputError
from monitor.project.bands import Band
from monitor.project.profiles import Rib

_LEAST_LEVER = 0.1  # of a sliding rib's height, from its centroid: nearer than this, a gauge reads little but its noise
_HOW = "Give rib_mm: the distance in mm from the rib's side that lies on the plate to the gauge"


def rib_under(band: Band, s_m: float, rib_mm: float | None, place: str) -> Rib:
    """The rib at this place of the band, for a gauge that is `rib_mm` from the plate."""
    if not (rib := band.rib_at(s_m)):
        remedy = "Correct s_m, or add the rib to the band's sections in project.toml."
        raise InputError(place, f"the gauge is on a rib, but band {band.name} has none at s = {s_m:g} m", remedy)
    if rib_mm is None:
        raise InputError(place, "it is not said where on the rib the gauge is", f"{_HOW}, 0 to {rib.height_mm:g}.")
    if not 0 <= rib_mm <= rib.height_mm:
        raise InputError(place, f"rib_mm {rib_mm:g} is off the rib, which is {rib.height_mm:g} mm high", f"{_HOW}.")
    if 0 < rib_mm < 1:
        raise InputError(place, f"rib_mm {rib_mm:g} seems to be in metres", f"{_HOW}.")
    if not rib.composite and abs(rib_mm - rib.ribs.centroid_mm) < _LEAST_LEVER * rib.height_mm:
        cause = f"rib_mm {rib_mm:g} is at the neutral axis of a rib that is not composite, where there is no strain"
        raise InputError(place, cause, "Check rib_mm and the rib's `composite`, or leave the gauge out.")
    return rib
