"""An earth pressure cell on the shell."""

from monitor.arch.frame import Frame
from monitor.arch.instruments.kind import Along, Kind
from monitor.arrays import Floats


def _reads(frame: Frame, along: Along, s_m: Floats, _: Floats) -> Floats:
    return frame.at(s_m, along["pressure_kpa"])


PRESSURE = Kind(
    name="pressure",
    noun="pressure cell",
    title="Cell pressure",
    quantity="cell_pressure_kpa",
    unit="kPa",
    units={"kPa": 1.0, "kN/m2": 1.0, "Pa": 1e-3, "MPa": 1e3, "bar": 100.0, "psi": 6.894757, "psf": 0.04788026},
    positive="a push of the soil",
    reads=_reads,
    factor_sd=0.2,  # a cell is stiffer or softer than the soil round it, and often reads 15% or more off
    scatter=0.05,  # it feels a patch of soil smaller than the model's nodes are apart
    most=5000.0,  # 250 m of fill
    mishap="it may have lost contact with the fill, or rest on a stone, or have a wrong factor",
    curve="pressure_kpa",
    feels_shape=False,
)
