"""A plate with stiffening ribs, as one section. The ribs are of the plate's own steel."""

from dataclasses import dataclass, replace

from monitor.arch.section import Section


@dataclass(frozen=True)
class Ribs:
    """Area and inertia are those of one rib over the ribs' spacing."""

    area_mm2_per_mm: float
    inertia_mm4_per_mm: float  # about the rib's own centroid
    height_mm: float
    centroid_mm: float  # from the side that lies on the plate
    outside: bool
    composite: bool  # whether the bolts stop the rib from sliding on the plate


def with_ribs(plate: Section, ribs: Ribs) -> Section:
    """Composite ribs bend with the plate about one axis. Others bend about their own, and take no thrust."""
    own_fibre_mm = max(ribs.centroid_mm, ribs.height_mm - ribs.centroid_mm)
    side = 1.0 if ribs.outside else -1.0
    inertia = plate.inertia_mm4_per_mm + ribs.inertia_mm4_per_mm
    # A lower bound: the rib counts only as far as its first yield.
    plastic = plate.z_mm3_per_mm + ribs.inertia_mm4_per_mm / own_fibre_mm
    if not ribs.composite:
        return replace(
            plate,
            inertia_mm4_per_mm=inertia,
            plastic_modulus_mm3_per_mm=plastic,
            rib_fibre_mm=own_fibre_mm,
            loose_area_mm2_per_mm=ribs.area_mm2_per_mm,
            rib_side=side,
            rib_seat_mm=-side * ribs.centroid_mm,
        )
    area, apart_mm = plate.area_mm2_per_mm + ribs.area_mm2_per_mm, plate.fibre_mm + ribs.centroid_mm
    shift_mm = apart_mm * ribs.area_mm2_per_mm / area
    joined = replace(
        plate,
        area_mm2_per_mm=area,
        inertia_mm4_per_mm=inertia + plate.area_mm2_per_mm * shift_mm * apart_mm,
        axis_mm=side * shift_mm,
        rib_fibre_mm=plate.fibre_mm + ribs.height_mm - shift_mm,
        rib_side=side,
        rib_seat_mm=side * (plate.fibre_mm - shift_mm),
    )
    first_yield = joined.inertia_mm4_per_mm / joined.fibre_mm
    return replace(joined, plastic_modulus_mm3_per_mm=max(float(plastic), float(first_yield)))
