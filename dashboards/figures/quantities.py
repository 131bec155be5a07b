"""What the quantities of a result are called on a page, and which way is positive."""

import math

from monitor.alarms.checks import QUANTITIES
from monitor.words import name_and_unit

_NAMES = {
    "pressure_kpa": "Soil pressure",
    "shear_kpa": "Soil shear",
    "pressure_from_moment_kpa": "Soil pressure, the moment's share",
    "pressure_from_thrust_kpa": "Soil pressure, the thrust's share",
    "radial_mm": "Radial movement",
    "ux_mm": "Sideways movement",
    "uy_mm": "Vertical movement",
    "s_m": "Along the arch from the left foot",
    "fill_m": "Fill height, mean of both sides",
}
_TOTAL = "A total, with the arch's own weight."
_SIGNS = {
    "moment_knm_m": "Positive puts the inside face in tension.",
    "thrust_kn_m": "Positive is compression.",
    "pressure_kpa": "Positive pushes on the shell.",
    "shear_kpa": "Positive drags the shell toward the right foot.",
    "radial_mm": "Positive is outward.",
    "ux_mm": "Positive is toward the right foot.",
    "uy_mm": "Positive is up.",
    "crown_movement_mm": "Positive is up.",
    "span_change_mm": "Positive is wider.",
    "steel_stress_mpa": _TOTAL,
    "section_use": _TOTAL,
    "arching_ratio": "Pressure on the crown over the weight of the fill above it.",
}


def name_of(key: str) -> str:
    return _NAMES.get(key) or (QUANTITIES[key][0] if key in QUANTITIES else name_and_unit(key)[0])


def unit_of(key: str) -> str:
    return QUANTITIES[key][1] if key in QUANTITIES else name_and_unit(key)[1]


def axis_title(key: str) -> str:
    return f"{name_of(key)} ({unit_of(key) or '–'})"


def band_in_words(low: float, high: float) -> str:
    """With no more digits than the band's width can bear."""
    decimals = min(max(math.ceil(0.5 - math.log10(high - low)), 0), 4) if high > low else 2
    return f"95% band {low:z.{decimals}f} to {high:z.{decimals}f}"


def sign_of(key: str) -> str:
    """A sentence, or nothing."""
    return _SIGNS.get(key, "")
