"""What goes into an estimate of one band in one phase, and what comes out. Signs: docs/methods.md."""

from collections.abc import Mapping
from dataclasses import dataclass

from monitor.arrays import Bools, Floats

MAIN_CURVES = ("moment_knm_m", "thrust_kn_m", "pressure_kpa", "shear_kpa")  # every method gives these
Z_95 = 1.96  # standard deviations either side of a 95% band's middle


@dataclass(frozen=True)
class Soil:
    unit_weight_kn_m3: float
    friction_angle_deg: float


@dataclass(frozen=True)
class Accuracy:
    """One standard deviation of each kind of measurement."""

    strain_microstrain: float  # of a gauge's change since the baseline
    gauge_factor_percent: float
    survey_mm: float  # of each coordinate in each survey


@dataclass(frozen=True)
class Strains:
    """Change since the baseline at each gauge that has a value in the phase. Tension is positive."""

    names: tuple[str, ...]
    s_m: Floats
    at_crest: Bools
    microstrain: Floats
    zero_sd_microstrain: Floats  # zero, unless the gauge's starting value had to be estimated


@dataclass(frozen=True)
class Movements:
    """Movement since the baseline of each surveyed target: x toward the right foot, y up. NaN is not measured."""

    names: tuple[str, ...]
    s_m: Floats
    ux_mm: Floats
    uy_mm: Floats
    zero_sd_mm: Floats  # zero, unless the target's starting place had to be estimated


@dataclass(frozen=True)
class Observed:
    """One phase of one band. Fill levels are above the left foot."""

    fill_left_m: float
    fill_right_m: float
    strains: Strains
    movements: Movements
    baseline_fill_left_m: float = 0.0
    baseline_fill_right_m: float = 0.0


@dataclass(frozen=True)
class Curve:
    """A quantity along the band, with its 95% band where the method gives one. NaN is not known."""

    value: Floats
    low: Floats | None = None
    high: Floats | None = None


@dataclass(frozen=True)
class Figure:
    """One number, with its 95% band and its place on the band where it has them."""

    value: float
    low: float | None = None
    high: float | None = None
    s_m: float | None = None


@dataclass(frozen=True)
class Fit:
    """A measurement beside the value that the estimate gives for it."""

    sensor: str
    quantity: str  # strain_microstrain, ux_mm or uy_mm
    s_m: float
    measured: float
    fitted: float
    sd: float
    used: bool


@dataclass(frozen=True)
class Suspect:
    sensor: str
    reason: str


@dataclass(frozen=True)
class Estimate:
    """Changes since the baseline. Keys of `curves` and `figures` end in their unit, as `moment_knm_m` does."""

    s_m: Floats
    curves: Mapping[str, Curve]
    figures: Mapping[str, Figure]
    fits: tuple[Fit, ...] = ()
    suspects: tuple[Suspect, ...] = ()
    notes: tuple[str, ...] = ()  # what the phase lacks, and what the reader should doubt, as sentences
    model_fits: bool = True


class TooLittleData(Exception):
    """The method can give nothing for this phase. The message says what is lacking."""
