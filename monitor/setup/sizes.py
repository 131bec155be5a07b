"""Sizes in project.toml that no buried arch has, most often because they are in another unit."""

import math
from collections.abc import Iterator, Sequence

from monitor.arch.stations import PAIR_M
from monitor.project.bands import Band
from monitor.project.profiles import Profile
from monitor.project.registers import Gauge
from monitor.project.settings import Settings
from monitor.project.shapes import Drawing
from monitor.setup.distances import FOOT_M
from monitor.setup.findings import Finding
from monitor.words import figure, listed

# Each bound lies well outside what is built, so that only a slip passes it.
SPANS_M = (0.2, 50.0)
MOST_SPAN_PER_DEPTH = 500.0  # of the corrugation
THICKNESSES_MM = (0.8, 25.0)
YIELD_STRENGTHS_MPA = (130.0, 1100.0)
MODULI_GPA = ((60.0, 80.0), (170.0, 230.0))  # of aluminium, and of steel
DENSITIES_T_M3 = (1.4, 2.5)  # of soil; as kN/m³ these would be lighter than nearly any lightweight fill
LEAST_FRICTION_DEG = 2.0
SURVEY_ACCURACIES_MM = (0.02, 50.0)
STRAIN_ACCURACIES_MICROSTRAIN = (0.02, 200.0)


def of_band(band: Band, gauges: Sequence[Gauge]) -> list[Finding]:
    """Doubts about a band's shape and plate. No result of the band means anything while one of them stands."""
    doubts = list(dict.fromkeys(doubt for plate in band.profiles for doubt in _of_plate(band, plate)))
    shape = _of_shape(band, [gauge.s_m for gauge in gauges], plate_is_sound=not doubts)
    return [Finding(band.name, "project.toml", sentence, "structure") for sentence in [*shape, *doubts]]


def _of_shape(band: Band, gauges_s_m: Sequence[float], *, plate_is_sound: bool) -> Iterator[str]:
    geometry, depth_mm = band.arch.geometry, band.profile.depth_mm
    keys = "radius_m" if band.arcs else listed([key for key in Drawing._fields if key in band.drawing.given])
    span, remedy = f"{band.name} has a span of {geometry.span_m:.5g} m", f"Give {keys} in project.toml in metres."
    if not SPANS_M[0] <= geometry.span_m <= SPANS_M[1]:
        unit = " Its radius seems to be in millimetres." if geometry.span_m >= 1000 else ""
        if 1 < geometry.span_m / SPANS_M[1] < 1 / FOOT_M:
            unit = " Its radius may be in feet."
        yield f"{span}, which no buried arch has.{unit} {remedy}"
    elif plate_is_sound and 1000 * geometry.span_m / depth_mm > MOST_SPAN_PER_DEPTH:
        yield f"{span}, too much for a corrugation {depth_mm:g} mm deep. {remedy} Give depth_mm in millimetres."
    elif _fill_the_band_if_feet(gauges_s_m, geometry.length_m):
        yield f"{span}, and its gauges all lie in its first third, as they would with a radius in feet. {remedy}"


def _fill_the_band_if_feet(s_m: Sequence[float], length_m: float) -> bool:
    """Whether the gauges would lie evenly about the crown, from side to side, on a band as many feet long."""
    if len(set(s_m)) < 3:
        return False
    first, last = min(s_m) / (FOOT_M * length_m), max(s_m) / (FOOT_M * length_m)
    return last <= 1 and first < 0.25 and abs(first + last - 1) < 0.05


def at_changes_of_section(band: Band, gauges: Sequence[Gauge]) -> Iterator[Finding]:
    """Gauges so near the end of a thicker plate or a rib that it is not known which section they are on."""
    for change_m in band.changes_of_section_m:
        if near := tuple(gauge.channel for gauge in gauges if abs(gauge.s_m - change_m) <= PAIR_M / 2):
            sentence = (
                f"The section of {band.name} changes at s = {change_m:g} m, so it is not clear which one lies under "
                f"{listed(near)}. Check `s_m` in gauges.csv and the band's sections in project.toml."
            )
            yield Finding(band.name, "gauges.csv", sentence, "gauges", near)


def _of_plate(band: Band, plate: Profile) -> Iterator[str]:
    def doubt(key: str, cause: str) -> str:
        return f"{key} of {band.name} in project.toml is {getattr(plate, key):g}, {cause}."

    if not THICKNESSES_MM[0] <= plate.thickness_mm <= THICKNESSES_MM[1]:
        yield doubt("thickness_mm", "which no corrugated plate has. Give the plate's sizes in millimetres")
    elif not 1.2 <= plate.pitch_mm / plate.depth_mm <= 10:
        yield doubt("pitch_mm", f"which does not suit a depth_mm of {plate.depth_mm:g}. Give both in millimetres")
    if not YIELD_STRENGTHS_MPA[0] <= plate.yield_strength_mpa <= YIELD_STRENGTHS_MPA[1]:
        yield doubt("yield_strength_mpa", "which no such plate has. Give it in MPa; 1 ksi is 6.9 MPa")
    if not any(low <= plate.youngs_modulus_gpa <= high for low, high in MODULI_GPA):
        yield doubt("youngs_modulus_gpa", "but steel has about 205 and aluminium 70. Give it in GPa")
    zigzag = math.sqrt(0.75 * plate.section.area_mm2_per_mm * plate.section.inertia_mm4_per_mm)
    if plate.plastic_modulus_mm3_per_mm and not 0.5 < plate.plastic_modulus_mm3_per_mm / zigzag < 2:
        yield doubt("plastic_modulus_mm3_per_mm", f"but this plate has about {figure(zigzag, 3)}. Check its unit")


def of_soil_and_accuracy(settings: Settings) -> Iterator[Finding]:
    soil, accuracy = settings.soil, settings.accuracy
    if soil and DENSITIES_T_M3[0] <= soil.unit_weight_kn_m3 <= DENSITIES_T_M3[1]:
        sentence = f"unit_weight_kn_m3 in project.toml is {soil.unit_weight_kn_m3:g}, which seems to be in t/m³."
        yield Finding("", "project.toml", f"{sentence} Give it in kN/m³, about ten times as much.", "structure")
    if soil and soil.friction_angle_deg < LEAST_FRICTION_DEG:
        sentence = f"friction_angle_deg in project.toml is {soil.friction_angle_deg:g}, which no backfill has."
        yield Finding("", "project.toml", f"{sentence} Give it in degrees.", "structure")
    if not SURVEY_ACCURACIES_MM[0] <= accuracy.survey_mm <= SURVEY_ACCURACIES_MM[1]:
        sentence = f"survey_mm in project.toml is {accuracy.survey_mm:g}, which is no survey's accuracy."
        yield Finding("", "project.toml", f"{sentence} Give it in millimetres.", "surveys")
    if not STRAIN_ACCURACIES_MICROSTRAIN[0] <= accuracy.strain_microstrain <= STRAIN_ACCURACIES_MICROSTRAIN[1]:
        sentence = f"strain_microstrain in project.toml is {accuracy.strain_microstrain:g}"
        yield Finding(
            "", "project.toml", f"{sentence}, which is no gauge's accuracy. Give it in microstrain.", "gauges"
        )
