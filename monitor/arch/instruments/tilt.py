"""A tiltmeter, which reads how the shell turns in the plane of the band."""

import math

from monitor.arch.frame import Frame
from monitor.arch.instruments.kind import Along, Kind
from monitor.arrays import Floats

_MRAD_PER_DEG = 1e3 * math.pi / 180


def _reads(frame: Frame, along: Along, s_m: Floats, _: Floats) -> Floats:
    return 1e3 * frame.at(s_m, along["rotation_rad"])


TILT = Kind(
    name="tilt",
    noun="tiltmeter",
    title="Tilt",
    quantity="tilt_mrad",
    unit="mrad",
    units={
        "mrad": 1.0,
        "mm/m": 1.0,
        "urad": 1e-3,
        "rad": 1e3,
        "deg": _MRAD_PER_DEG,
        "arcmin": _MRAD_PER_DEG / 60,
        "arcsec": _MRAD_PER_DEG / 3600,
    },
    positive="anticlockwise, seen with the left foot on the left",
    reads=_reads,
    factor_sd=0.02,  # it is mounted a little out of the band's plane, or beside its stated place
    scatter=0.02,  # the plate under its bracket turns a little more or less than the band
    most=300.0,
    mishap="it may have been knocked, or be drifting, or have a wrong factor",
)
