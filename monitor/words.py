"""Numbers, result keys and lists of names as a person reads them."""

import math
from collections.abc import Sequence

import numpy as np

# A key ends in its unit. Longer endings come first, since `kn_m` also ends in `m`.
UNITS = {
    "kn_m3": "kN/m³", "mn_m3": "MN/m³", "kn_m2": "kN/m²", "knm_m": "kNm/m", "kn_m": "kN/m", "cm2_m": "cm²/m",
    "mm_m": "mm/m", "knm": "kNm", "kn": "kN", "kpa": "kPa", "mpa": "MPa", "gpa": "GPa", "mm": "mm", "cm2": "cm²",
    "m4": "m⁴", "m3": "m³", "m2": "m²", "m": "m", "deg": "°", "percent": "%", "microstrain": "µε",
    "mrad": "mrad",
}  # fmt: skip


def name_and_unit(key: str) -> tuple[str, str]:
    """`max_hoop_kn_m` as ("Max hoop", "kN/m")."""
    ending = next((ending for ending in UNITS if key.endswith(f"_{ending}")), None)
    name = key if ending is None else key.removesuffix(f"_{ending}")
    return name if len(name) == 1 else name.replace("_", " ").capitalize(), UNITS.get(ending or "", "")


def figure(value: float, digits: int = 4) -> str:
    """Write a number with so many significant digits, and with every digit before the point."""
    if value != 0 and abs(value) < 1e-4:
        return f"{value:.1e}"
    if abs(value) >= 1000:
        return f"{value:.0f}"
    return np.format_float_positional(value + 0.0, precision=digits, fractional=False, trim="-")


def label(key: str) -> str:
    """`max_hoop_kn_m` as "Max hoop (kN/m)"."""
    name, unit = name_and_unit(key)
    return f"{name} ({unit})" if unit else name


def amount(value: float, unit: str) -> str:
    """A measured value, which bears fewer digits than a model's."""
    return f"{figure(0.0 if abs(value) < 1e-4 else value, 4 if abs(value) >= 100 else 3)} {unit}".strip()


def decimals_for(width: float) -> int:
    """The most decimals that a 95% range of this width supports. Its ends then differ by 3 to 31 in the last digit."""
    return min(max(math.ceil(0.5 - math.log10(width)), 0), 4) if 0 < width < math.inf else 2


def estimate_in_words(value: float, low: float | None, high: float | None, unit: str = "") -> str:
    """A value with no more digits than its 95% range supports."""
    if low is None or high is None:
        return amount(value, unit)
    return f"{value:z.{decimals_for(high - low)}f} {unit}".strip()


def ends_in_words(low: float, high: float, unit: str = "") -> str:
    """The ends of a 95% range, such as "98 to 112 MPa"."""
    return f"{estimate_in_words(low, low, high)} to {estimate_in_words(high, low, high, unit)}"


def range_in_words(low: float, high: float, unit: str = "") -> str:
    return f"95% range {ends_in_words(low, high, unit)}"


def listed(names: Sequence[str], most: int = 8, between: str = ", ") -> str:
    return between.join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
