"""A band's shape and steel in words, with the source of each value of its sections."""

from collections.abc import Iterator

from monitor.arch.geometry import STRAIGHT_RADIUS_M
from monitor.project.bands import Band
from monitor.project.profiles import Profile
from monitor.words import figure


def shape_in_words(band: Band) -> str:
    geometry = band.arch.geometry
    radii = dict.fromkeys(f"{radius:.3f}" for radius in geometry.radii_m if radius < STRAIGHT_RADIUS_M / 2)
    legs = " and straight legs" if any(arc.straight_m for arc in band.arcs) else ""
    sizes = f"span {geometry.span_m:.2f} m, rise {geometry.rise_m:.2f} m"
    held = "a closed ring" if band.supports == "closed" else f"supports {band.supports}"
    return f"{sizes}, {held}, {'radii' if len(radii) > 1 else 'radius'} {', '.join(radii)} m{legs}."


def plate_in_words(profile: Profile, usual: Profile | None = None) -> str:
    def value(name: str, key: str, used: float, unit: str) -> str:
        source = profile.source_of(key)
        return f"{name}\u00a0=\u00a0{figure(used)} {unit}" + (f" ({source})" if source else "")

    section = profile.section_beside(usual) if usual else profile.section
    values = (
        value("A", "area_mm2_per_mm", float(section.area_mm2_per_mm), "mm²/mm"),
        value("I", "inertia_mm4_per_mm", float(section.inertia_mm4_per_mm), "mm⁴/mm"),
        value("Z", "plastic_modulus_mm3_per_mm", float(section.z_mm3_per_mm), "mm³/mm"),
    )
    return (
        f"Profile {profile.pitch_mm:g} × {profile.depth_mm:g} × {profile.thickness_mm:g} mm, {', '.join(values)}, "
        f"E = {profile.youngs_modulus_gpa:g} GPa, Fy = {profile.yield_strength_mpa:g} MPa."
    )


def sections_in_words(band: Band) -> Iterator[str]:
    for other in band.sections:
        yield f"From s = {other.from_s_m:g} to {other.to_s_m:g} m:"
        if other.profile:
            yield plate_in_words(other.profile, band.profile)
        if rib := other.rib:
            section = other.section(band.profile)
            yield (
                f"Ribs {rib.height_mm:g} mm high on the {rib.face}, every {rib.spacing_mm:g} mm, "
                f"{'composite' if rib.composite else 'not composite'}; with them A = "
                f"{figure(float(section.area_mm2_per_mm))} mm²/mm and I = {figure(float(section.inertia_mm4_per_mm))} "
                "mm⁴/mm (computed)."
            )


def computed_in_words(band: Band) -> str:
    """A sentence if a plate's area or inertia is neither entered nor tabulated, or else nothing."""
    sources = {plate.source_of(key) for plate in band.profiles for key in ("area_mm2_per_mm", "inertia_mm4_per_mm")}
    if "computed" not in sources:
        return ""
    return "The plate's area or inertia is computed, and forces are off by as much as they are. Use its data sheet."
