"""What the quantities of a result are called on a page, and which way is positive."""

from monitor.alarms.checks import QUANTITIES
from monitor.arch.frame import Arch
from monitor.words import name_and_unit

_NAMES = {
    "pressure_kpa": "Soil pressure",
    "shear_kpa": "Soil shear",
    "pressure_from_moment_kpa": "Soil pressure, the moment's share",
    "pressure_from_thrust_kpa": "Soil pressure, the thrust's share",
    "radial_mm": "Radial movement",
    "ux_mm": "Sideways movement",
    "uy_mm": "Vertical movement",
    "east_mm": "Movement east",
    "north_mm": "Movement north",
    "height_mm": "Change of height",
    "strain_microstrain": "Strain",
    "fill_left_m": "Fill on the left",
    "fill_right_m": "Fill on the right",
    "crown_moment_knm_m": "Moment at the crown",
    "crown_thrust_kn_m": "Thrust at the crown",
    "crown_pressure_kpa": "Soil pressure at the crown",
    "peak_pressure_kpa": "Peak soil pressure",
    "rate_per_year": "Change in a year",
    "seasonal_amplitude": "Seasonal swing, up or down",
    "s_m": "Along the band",
    "settlement_mm": "Settlement of the invert",
    "slide_mm": "Slide to the right",
    "turn_mrad": "Turn, anticlockwise",
    "largest_pressure_kpa": "Largest soil pressure",
    "load_stress_mpa": "Stress from the load",
    "load_kn_m": "Load at the band",
    "load_from_crown_m": "Centre of the load, from the crown",
    "fill_m": "Fill height, mean of both sides",
}
_TOTAL = "A total, with the steel's own weight."
_SIGNS = {
    "moment_knm_m": "Positive puts the inside face in tension.",
    "thrust_kn_m": "Positive is compression.",
    "pressure_kpa": "Positive pushes on the shell.",
    "shear_kpa": "Positive drags the shell toward increasing s.",
    "strain_microstrain": "Positive is tension.",
    "radial_mm": "Positive is outward.",
    "ux_mm": "Positive is to the right.",
    "uy_mm": "Positive is up.",
    "crown_movement_mm": "Positive is up.",
    **dict.fromkeys(("settlement_mm", "left_settlement_mm", "right_settlement_mm"), "Positive is down."),
    "peak_moment_knm_m": "The largest along the band, of either sign.",
    "span_change_mm": "Positive is wider.",
    "steel_stress_mpa": _TOTAL,
    "section_use": _TOTAL,
    "load_stress_mpa": "In the outermost fibre, from the added moment and thrust alone.",
    "arching_ratio": "Pressure on the crown over the weight of the fill above it.",
}


def name_of(key: str) -> str:
    return _NAMES.get(key) or (QUANTITIES[key][0] if key in QUANTITIES else name_and_unit(key)[0])


def unit_of(key: str) -> str:
    return QUANTITIES[key][1] if key in QUANTITIES else name_and_unit(key)[1]


def axis_title(key: str) -> str:
    return f"{name_of(key)} ({unit_of(key)})" if unit_of(key) else name_of(key)


def sign_of(key: str) -> str:
    """A sentence, or nothing."""
    return _SIGNS.get(key) or _SIGNS.get(key.removeprefix("crown_").removeprefix("peak_"), "")


def meaning_of(key: str, arch: Arch) -> str:
    """`sign_of`, and what the quantity means for this kind of structure where that needs saying."""
    return f"{sign_of(key)} {arch.terms.crown if key == 'crown_movement_mm' else ''}".strip()
