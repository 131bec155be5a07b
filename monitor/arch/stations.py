"""Moments at the measuring stations, straight from gauge pairs or from a survey (Machelski 2022, eq. 1-2 and 27)."""

from dataclasses import dataclass

import numpy as np

from monitor.arch.frame import Arch
from monitor.arch.geometry import SAME_STATION_M
from monitor.arch.records import Accuracy, Movements, Observed, Strains, TooLittleData
from monitor.arch.section import Fibres, fibres_at, moment_from_pair, on_inside_face, thrust_from_pair
from monitor.arch.stretches import stiffness_between
from monitor.arrays import Bools, Floats

FEWEST_STATIONS = 3
PAIR_M = 0.15  # along the band, between the two gauges of a pair at most


@dataclass(frozen=True)
class Stations:
    s_m: Floats  # rising
    moment_knm_m: Floats
    moment_sd_knm_m: Floats
    thrust_kn_m: Floats  # NaN from a survey
    note: str


def paired(s_m: Floats, at_crest: Bools) -> Bools:
    """Whether each gauge, by row, is the crest of a pair whose valley is each gauge, by column."""
    return (np.abs(s_m[:, None] - s_m) <= PAIR_M) & at_crest[:, None] & ~at_crest


def measured_stations(arch: Arch, accuracy: Accuracy, observed: Observed) -> Stations:
    """From gauge pairs where there are enough, else from the survey."""
    pairs = _from_pairs(arch, accuracy, observed.strains)
    if len(pairs.s_m) >= FEWEST_STATIONS:
        return pairs
    targets = _from_survey(arch, accuracy, observed.movements)
    if len(targets.s_m) >= FEWEST_STATIONS:
        return targets
    raise TooLittleData(
        f"This method needs {FEWEST_STATIONS} whole gauge pairs or {FEWEST_STATIONS} surveyed targets, "
        f"and the phase has {len(pairs.s_m)} and {len(targets.s_m)}."
    )


def moment_from_survey(arch: Arch, s_m: Floats, ux_mm: Floats, uy_mm: Floats) -> Floats:
    """Moment at all points but the first and last, from how the chords between them turn. Cases may be columns.

    On one arc this is eq. 27, M = EI (r'' + r/R²). Unlike eq. 27, it also holds where the radius changes.
    """
    dx, dy = (np.diff(values) for values in arch.geometry.xy(s_m))
    turn = (dx * np.diff(uy_mm.T) - dy * np.diff(ux_mm.T)) / (dx**2 + dy**2) / 1e3
    middles_m = (s_m[1:] + s_m[:-1]) / 2
    bending = stiffness_between(arch.section, arch.stretches, middles_m[:-1], middles_m[1:]).bending_knm2_m
    return np.asarray(bending * np.diff(turn) / np.diff(middles_m)).T


def _from_pairs(arch: Arch, accuracy: Accuracy, strains: Strains) -> Stations:
    s_m, members = _grouped(strains.s_m, PAIR_M)
    known = np.isfinite(strains.microstrain)
    crests, valleys = members * (strains.at_crest & known), members * (~strains.at_crest & known)
    whole = crests.any(axis=1) & valleys.any(axis=1)
    crests, valleys = _averaging(crests[whole]), _averaging(valleys[whole])
    strain = np.nan_to_num(strains.microstrain)
    variance = (
        accuracy.strain_microstrain**2
        + strains.zero_sd_microstrain**2
        + (strain * accuracy.gauge_factor_percent / 100) ** 2
    )
    section, fibres = arch.section_at(s_m[whole]), fibres_at(arch.section_at(strains.s_m), *strains.spots)
    halves = [Fibres(half @ fibres.outward_mm, half @ fibres.axial_share) for half in (crests, valleys)]
    pair = on_inside_face(section, crests @ strain, valleys @ strain, *halves)
    per_microstrain = moment_from_pair(section, *on_inside_face(section, crests.T, valleys.T, *halves))
    return Stations(
        s_m[whole],
        moment_from_pair(section, *pair),
        np.sqrt(variance @ per_microstrain**2),
        thrust_from_pair(section, *pair),
        f"Moments are from {whole.sum()} gauge pairs.",
    )


def _from_survey(arch: Arch, accuracy: Accuracy, movements: Movements) -> Stations:
    """Moments at the targets. A foot with no target is taken to stand still, so its neighbour has a moment too."""
    known = np.isfinite(movements.ux_mm) & np.isfinite(movements.uy_mm)
    length = arch.geometry.length_m
    s_m, members = _grouped(movements.s_m[known].clip(0, length), SAME_STATION_M)
    s_m, station = arch.geometry.with_ends(s_m)
    mean = np.vstack([_averaging(members), np.zeros(known.sum())])[station]
    variance = 2 * accuracy.survey_mm**2 + movements.zero_sd_mm[known] ** 2
    from_x, from_y = moment_from_survey(arch, s_m, mean, 0 * mean), moment_from_survey(arch, s_m, 0 * mean, mean)
    return Stations(
        s_m[1:-1],
        from_x @ movements.ux_mm[known] + from_y @ movements.uy_mm[known],
        np.sqrt((from_x**2 + from_y**2) @ variance),
        np.full(len(s_m[1:-1]), np.nan),
        f"Moments are from {known.sum()} surveyed targets, and a millimetre of survey error puts waves in them.",
    )


def _grouped(s_m: Floats, within_m: float) -> tuple[Floats, Floats]:
    """The distinct stations in order, and for each a row that marks its sensors with 1."""
    order = np.argsort(s_m)
    station = np.empty(len(s_m), int)
    station[order] = np.cumsum(np.diff(s_m[order], prepend=-np.inf) > within_m) - 1
    members = (np.unique(station)[:, None] == station).astype(float)
    return _averaging(members) @ s_m, members


def _averaging(members: Floats) -> Floats:
    return np.asarray(members / np.maximum(members.sum(axis=1, keepdims=True), 1))
