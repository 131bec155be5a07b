"""Corrugations: those in a published table, and the area and inertia of any other.

The table is that of the standard steel corrugations in CANDE-2025, turned into millimetres.
"""

import math
import re
from typing import NamedTuple

import numpy as np

from monitor.arrays import Floats

NOMINAL_MM = 0.55  # a name rounds the pitch and the depth to whole millimetres
SAME_THICKNESS_MM = 0.051  # and the thickness to a tenth
# A bend's inside radius over the pitch, against the depth over the pitch. Shallow waves are rolled with wider bends.
DEPTHS, BENDS = (0.2, 1 / 3), (0.29, 0.18)

# By pitch and depth: the thickness, the area in mm²/mm and the inertia in mm⁴/mm of each plate.
TABLE = {
    (38.1, 6.35): (
        (1.02, 0.965, 4.1),
        (1.32, 1.288, 5.6),
        (1.63, 1.61, 7.2),
        (2.01, 2.012, 9.3),
        (2.77, 2.817, 14.1),
        (3.51, 3.625, 19.8),
        (4.27, 4.44, 26.9),
    ),
    (67.73, 12.7): (
        (1.02, 0.986, 18.4),
        (1.32, 1.311, 24.6),
        (1.63, 1.641, 31.0),
        (2.01, 2.05, 39.2),
        (2.77, 2.87, 56.0),
        (3.51, 3.691, 74.2),
        (4.27, 4.516, 93.9),
    ),
    (76.2, 25.4): (
        (1.02, 1.13, 84.4),
        (1.32, 1.506, 112.9),
        (1.63, 1.885, 141.9),
        (2.01, 2.357, 178.3),
        (2.77, 3.302, 253.3),
        (3.51, 4.249, 330.7),
        (4.27, 5.202, 411.2),
    ),
    (125.0, 26.0): (
        (1.63, 1.681, 145.0),
        (2.77, 2.941, 256.5),
        (3.51, 3.785, 333.0),
        (4.27, 4.628, 411.2),
    ),
    (152.4, 50.8): (
        (2.79, 3.294, 989.9),
        (3.56, 4.239, 1280.8),
        (4.32, 5.184, 1575.8),
        (4.78, 5.799, 1769.8),
        (5.54, 6.772, 2079.7),
        (6.32, 7.727, 2395.1),
        (7.11, 8.72, 2717.5),
        (8.08, 9.888, 3113.5),
        (9.65, 11.882, 3801.8),
    ),
}


class PlateValues(NamedTuple):
    area_mm2_per_mm: float
    inertia_mm4_per_mm: float
    tabulated: bool  # or else computed


def sizes_named(name: str) -> tuple[float, float, float]:
    """Pitch, depth and thickness from a name such as 152x51x5. A tabulated corrugation has its exact sizes."""
    parts = re.split(r"\s*[x×*]\s*", name.strip().lower().removesuffix("mm").strip().replace(",", "."))
    if len(parts) != 3 or not all(re.fullmatch(r"[0-9]+(\.[0-9]+)?", part) for part in parts):
        raise ValueError(f"'{name}' is not a profile's name. Write pitch x depth x thickness in mm, like 152x51x5")
    pitch_mm, depth_mm, thickness_mm = map(float, parts)
    return *(_in_table(pitch_mm, depth_mm) or (pitch_mm, depth_mm)), thickness_mm


def plate_values(
    pitch_mm: float, depth_mm: float, thickness_mm: float, bend_radius_mm: float | None = None
) -> PlateValues:
    """From the table where it has the plate. Another thickness of its corrugations is scaled from the nearest two."""
    computed = corrugation_values(pitch_mm, depth_mm, thickness_mm, bend_radius_mm)
    if bend_radius_mm or not (sizes := _in_table(pitch_mm, depth_mm)):
        return PlateValues(*computed, tabulated=False)
    for tabulated_mm, area, inertia in TABLE[sizes]:
        if abs(tabulated_mm - thickness_mm) <= SAME_THICKNESS_MM:
            return PlateValues(area, inertia, tabulated=True)
    rows = np.array(TABLE[sizes])
    ratios = rows[:, 1:] / [corrugation_values(*sizes, each_mm) for each_mm in rows[:, 0]]
    scales = [np.interp(thickness_mm, rows[:, 0], column) for column in ratios.T]
    area, inertia = np.multiply(corrugation_values(*sizes, thickness_mm), scales).tolist()
    return PlateValues(area, inertia, tabulated=False)


def corrugation_values(
    pitch_mm: float, depth_mm: float, thickness_mm: float, bend_radius_mm: float | None = None
) -> tuple[float, float]:
    """Area in mm²/mm and inertia in mm⁴/mm of a corrugation of arcs and tangents. The bend radius is the inside one."""
    radius, centre, angle, straight = _quarter_wave(pitch_mm, depth_mm, thickness_mm, bend_radius_mm)
    sine, cosine, own = math.sin(angle), math.cos(angle), thickness_mm**2 / 12
    arc = radius * (centre**2 * angle + 2 * centre * radius * sine + (radius**2 + own) * (angle + sine * cosine) / 2)
    web = straight * ((straight * sine) ** 2 / 3 + own * cosine**2)
    per_width = 4 * thickness_mm / pitch_mm
    return per_width * (radius * angle + straight), per_width * (arc + web)


def corrugation_faces(
    pitch_mm: float, depth_mm: float, thickness_mm: float, bend_radius_mm: float | None = None
) -> tuple[Floats, Floats]:
    """The outside face and the inside face of one wave, from crest to crest, as rows of x and y in mm."""
    radius, centre, angle, _ = _quarter_wave(pitch_mm, depth_mm, thickness_mm, bend_radius_mm)
    turns = np.linspace(0, angle, 12)

    def face(outward_mm: float) -> Floats:
        crest, valley = (
            np.column_stack([bend * np.sin(turns), centre + bend * np.cos(turns)])
            for bend in (radius + outward_mm, radius - outward_mm)
        )
        half = np.vstack([crest, [pitch_mm / 2, 0] - valley[::-1]])
        return np.vstack([half, half[::-1] * [-1, 1] + [pitch_mm, 0]])

    return face(thickness_mm / 2), face(-thickness_mm / 2)


def _quarter_wave(
    pitch_mm: float, depth_mm: float, thickness_mm: float, bend_radius_mm: float | None
) -> tuple[float, float, float, float]:
    """An arc from the crest, then a straight down to the neutral axis.

    Returns the arc's radius, the height of its centre and its angle, and the length of the straight.
    """
    if not all(0 < value < math.inf for value in (pitch_mm, depth_mm, thickness_mm)) or (bend_radius_mm or 0) < 0:
        raise ValueError("The pitch, depth, thickness and bend radius of a corrugation must be above zero.")
    if bend_radius_mm is None:
        bend_radius_mm = pitch_mm * float(np.interp(depth_mm / pitch_mm, DEPTHS, BENDS))
    radius = bend_radius_mm + thickness_mm / 2
    centre = depth_mm / 2 - radius
    reach = math.hypot(pitch_mm / 4, centre)
    if reach < radius:
        raise ValueError(f"Bends of this radius do not fit a corrugation of {pitch_mm:g} x {depth_mm:g} mm.")
    straight = math.sqrt(reach**2 - radius**2)
    return radius, centre, math.atan2(centre, pitch_mm / 4) + math.atan2(radius, straight), straight


def _in_table(pitch_mm: float, depth_mm: float) -> tuple[float, float] | None:
    return next((s for s in TABLE if max(abs(s[0] - pitch_mm), abs(s[1] - depth_mm)) <= NOMINAL_MM), None)
