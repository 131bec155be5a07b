"""What goes into an estimate of one band in one phase, and what comes out. Signs: docs/methods.md."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from monitor.arrays import Bools, Floats

MAIN_CURVES = ("moment_knm_m", "thrust_kn_m", "pressure_kpa", "shear_kpa")  # every method gives these
Z_95 = 1.96  # standard deviations either side of a 95% range's middle


@dataclass(frozen=True)
class Soil:
    unit_weight_kn_m3: float
    friction_angle_deg: float
    soil_class: str | None = None  # a key of `SOIL_CLASSES`


@dataclass(frozen=True)
class Accuracy:
    """One standard deviation of each kind of measurement."""

    strain_microstrain: float  # of a gauge's change since the baseline
    gauge_factor_percent: float
    survey_mm: float  # of each coordinate in each survey
    levelling_mm: float = 1.0  # of each height in each round of levelling
    # Of an instrument's change since the baseline, by the `quantity` of its kind:
    cell_pressure_kpa: float = 2.0
    tilt_mrad: float = 0.2
    distance_mm: float = 0.5


class Spots(NamedTuple):
    """Where in the section each gauge lies, in the order that `section.fibres_at` takes."""

    at_crest: Bools
    outside: Bools
    rib_mm: Floats

    def of(self, gauges: Bools) -> "Spots":
        return Spots(self.at_crest[gauges], self.outside[gauges], self.rib_mm[gauges])

    def as_columns(self) -> "Spots":
        return Spots(self.at_crest[:, None], self.outside[:, None], self.rib_mm[:, None])


@dataclass(frozen=True)
class Strains:
    """Change since the baseline at each gauge that has a value in the phase. Tension is positive."""

    names: tuple[str, ...]
    s_m: Floats
    at_crest: Bools  # or on a rib outside the plate: the outer half of a pair
    microstrain: Floats
    zero_sd_microstrain: Floats  # zero, unless the gauge's starting value had to be estimated
    outside: Bools = field(default_factory=lambda: np.zeros(0, bool))  # the face; left out, all are on the inside
    rib_mm: Floats = field(default_factory=lambda: np.zeros(0))  # from the plate; NaN or left out, if not on a rib

    def __post_init__(self) -> None:
        if not len(self.outside):
            object.__setattr__(self, "outside", np.zeros(len(self.names), bool))
        if not len(self.rib_mm):
            object.__setattr__(self, "rib_mm", np.full(len(self.names), np.nan))

    @property
    def spots(self) -> Spots:
        return Spots(self.at_crest, self.outside, self.rib_mm)


@dataclass(frozen=True)
class Movements:
    """Movement since the baseline of each surveyed target: x toward the right foot, y up. NaN is not measured."""

    names: tuple[str, ...]
    s_m: Floats
    ux_mm: Floats
    uy_mm: Floats
    zero_sd_mm: Floats  # zero, unless the target's starting place had to be estimated


@dataclass(frozen=True)
class Indications:
    """Change since the baseline at each pressure cell, tiltmeter or tape, in the unit of its kind."""

    names: tuple[str, ...] = ()
    kinds: tuple[str, ...] = ()  # keys of `instruments.KINDS`
    s_m: Floats = field(default_factory=lambda: np.zeros(0))
    to_s_m: Floats = field(default_factory=lambda: np.zeros(0))  # NaN for a kind that has one end
    value: Floats = field(default_factory=lambda: np.zeros(0))  # NaN for one that reads but has no zero yet
    zero_sd: Floats = field(default_factory=lambda: np.zeros(0))


@dataclass(frozen=True)
class Observed:
    """One phase of one band. Fill levels are above the left foot."""

    fill_left_m: float
    fill_right_m: float
    strains: Strains
    movements: Movements
    baseline_fill_left_m: float = 0.0
    baseline_fill_right_m: float = 0.0
    # By gauge, for those whose correction for temperature is fitted: its error, with the sign of the warming.
    thermal_sd_microstrain: Mapping[str, float] = field(default_factory=dict)
    instruments: Indications = field(default_factory=Indications)

    @property
    def sensors(self) -> tuple[str, ...]:
        """Those that have a value."""
        instruments = compress(self.instruments.names, np.isfinite(self.instruments.value))
        return (*self.strains.names, *self.movements.names, *instruments)

    def without(self, sensors: Collection[str]) -> "Observed":
        groups = {}
        for group in ("strains", "movements", "instruments"):
            measured = getattr(self, group)
            keep = np.array([name not in sensors for name in measured.names], bool)
            columns = (tuple(compress(c, keep)) if isinstance(c, tuple) else c[keep] for c in vars(measured).values())
            groups[group] = type(measured)(*columns)
        return replace(self, **groups)


@dataclass(frozen=True)
class Ageing:
    """For a period of a long phase: the time in which the structure and its sensors may have changed."""

    days: float  # since the readings that the estimate's memory rests on
    corrected: bool  # whether the gauges are corrected for temperature


@dataclass(frozen=True)
class Axle:
    """Of a test load."""

    load_kn: float
    from_crown_m: float  # horizontally, positive toward the right


@dataclass(frozen=True)
class Curve:
    """A quantity along the band, with its 95% range where the method gives one. NaN is not known."""

    value: Floats
    low: Floats | None = None
    high: Floats | None = None


@dataclass(frozen=True)
class Figure:
    """One number, with its 95% range and its place on the band where it has them."""

    value: float
    low: float | None = None
    high: float | None = None
    s_m: float | None = None


@dataclass(frozen=True)
class Fit:
    """A measurement beside the value that the estimate gives for it."""

    sensor: str
    quantity: str  # strain_microstrain, ux_mm, uy_mm, or that of a kind of instrument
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
    factors: Mapping[str, Figure] = field(default_factory=dict)  # by pressure cell: what it reads over the estimate
    # What each instrument would read that was offered without a value, because it has no zero yet:
    expected: Mapping[str, Figure] = field(default_factory=dict)


class TooLittleData(Exception):
    """The method can give nothing for this phase. The message says what is lacking."""
