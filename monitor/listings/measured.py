"""A phase's measurements in the quantities that are drawn along a band, and beside their fitted values."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from monitor.analysis.stored import Result
from monitor.arch.checks import station_checks
from monitor.arch.frame import Arch
from monitor.arch.instruments import KINDS
from monitor.arch.records import Indications, Movements, Strains
from monitor.arch.section import fibres_at, moment_from_pair, on_inside_face, thrust_from_pair
from monitor.arch.stations import paired
from monitor.listings.table import table

_Point = tuple[str, tuple[str, ...], float, float]  # quantity, the sensors behind it, s and the value


def measured_points(arch: Arch, result: Result) -> pd.DataFrame:
    """What each gauge pair, target and pressure cell gives on its own. `used` is false if the estimate left it out."""
    left_out = {suspect.sensor for suspect in result.outcome.suspects}
    points = [*_of_pairs(arch, result.observed.strains), *_of_targets(arch, result.observed.movements)]
    points += _of_instruments(result.observed.instruments)
    rows = [
        (quantity, " and ".join(names), s_m, value, left_out.isdisjoint(names))
        for quantity, names, s_m, value in points
        if np.isfinite(value)
    ]
    return table("quantity sensor s_m value used", rows).astype({"s_m": float, "value": float, "used": bool})


def fits(result: Result) -> pd.DataFrame:
    """Each reading beside its fitted value. `misfit_sd` is measured less fitted, in standard deviations."""
    rows = [tuple(vars(fit).values()) for fit in result.estimate.fits] if result.estimate else []
    frame = table("sensor quantity s_m measured fitted sd used", rows)
    frame = frame.astype({**dict.fromkeys(("s_m", "measured", "fitted", "sd"), float), "used": bool})
    return frame.assign(misfit_sd=(frame["measured"] - frame["fitted"]) / frame["sd"])


def _of_pairs(arch: Arch, strains: Strains) -> Iterator[_Point]:
    crests, valleys = np.nonzero(paired(strains.s_m, strains.at_crest))
    s_m, fibres = strains.s_m[crests], fibres_at(arch.section_at(strains.s_m), *strains.spots)
    section, halves = arch.section_at(s_m), (fibres.of(crests), fibres.of(valleys))
    pair = on_inside_face(section, strains.microstrain[crests], strains.microstrain[valleys], *halves)
    stress, use = station_checks(arch, s_m, *pair)
    quantities = {
        "moment_knm_m": moment_from_pair(section, *pair),
        "thrust_kn_m": thrust_from_pair(section, *pair),
        "steel_stress_mpa": stress,
        "section_use": use,
    }
    for quantity, values in quantities.items():
        for crest, valley, value in zip(crests, valleys, values, strict=True):
            yield quantity, (strains.names[crest], strains.names[valley]), strains.s_m[crest], value


def _of_targets(arch: Arch, moved: Movements) -> Iterator[_Point]:
    nx, ny = arch.geometry.normal(moved.s_m)
    quantities = {"ux_mm": moved.ux_mm, "uy_mm": moved.uy_mm, "radial_mm": moved.ux_mm * nx + moved.uy_mm * ny}
    for quantity, values in quantities.items():
        for name, s_m, value in zip(moved.names, moved.s_m, values, strict=True):
            yield quantity, (name,), s_m, value


def _of_instruments(read: Indications) -> Iterator[_Point]:
    for name, kind, s_m, value in zip(read.names, read.kinds, read.s_m, read.value, strict=True):
        if curve := KINDS[kind].curve:
            yield curve, (name,), s_m, value
