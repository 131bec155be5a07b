"""The fields for a band's plate, and for the stretches where it is thicker or has ribs."""

from typing import Any

import streamlit as st

from dashboards.parts.markup import note, small
from dashboards.setup.form import WIDTH_PX, Form, put
from monitor.arch.corrugations import sizes_named

_SIZES = {"pitch_mm": "Pitch (mm)", "depth_mm": "Depth (mm)", "thickness_mm": "Thickness (mm)"}
_STEEL = {"yield_strength_mpa": "Yield strength (MPa)"}
_DATA_SHEET = {"area_mm2_per_mm": "Area (mm²/mm)", "inertia_mm4_per_mm": "Inertia (mm⁴/mm)"}
_RARE = {
    "youngs_modulus_gpa": "Young's modulus (GPa)",
    "plastic_modulus_mm3_per_mm": "Plastic modulus (mm³/mm)",
    "bend_radius_mm": "Bend radius (mm)",
}
_STRETCH = {"from_s_m": "From (m)", "to_s_m": "To (m)"}
_RIB = {
    "area_mm2": "Area of one rib (mm²)",
    "inertia_mm4": "Its inertia (mm⁴)",
    "height_mm": "Its height (mm)",
    "spacing_mm": "Spacing (mm)",
}
_COMPOSITE = {True: "The bolts stop the ribs from sliding", False: "The ribs can slide on the plate"}
_RIB_FACES = {"outside": "Outside", "inside": "Inside"}


def plate_fields(form: Form, band: dict[str, Any]) -> None:
    known = band.get("profile", {})
    typed = form.numbers(_spelt_out(known), _SIZES | _STEEL, needed=True, live=True)
    typed |= form.numbers(known, _DATA_SHEET, live=True, placeholder="from the data sheet")
    with st.expander("More about the plate"):
        typed |= form.numbers(known, _RARE)
        small("Young's modulus is 205 GPa unless you give another. The other two are estimated.")
    band["profile"], before = _changed(known, typed), _spelt_out(known)
    is_another_plate = any(typed[key] != before.get(key) for key in _SIZES)
    if is_another_plate and any(key in before and typed[key] == before[key] for key in _DATA_SHEET):
        note("warning", "The area or the inertia is still that of the earlier plate. Change them, or empty them.")


def section_fields(form: Form, band: dict[str, Any]) -> None:
    known = band.get("sections", [])
    with st.expander("Stretches with another plate, or with ribs", expanded=bool(known)):
        label = "Number of such stretches"
        count = st.number_input(label, 0, 50, len(known), key=form.key(label), width=WIDTH_PX, disabled=form.locked)
        sections = []
        for index in range(count):
            with form.part(f"stretch {index}"), st.container(border=True):
                sections.append(_section(form, known[index] if index < len(known) else {}))
    put(band, {"sections": sections})


def _section(form: Form, section: dict[str, Any]) -> dict[str, Any]:
    put(section, form.numbers(section, _STRETCH, needed=True, live=True))
    small("Along the steel from the left foot, or from the invert of a ring.")
    plate, rib = section.get("profile"), section.get("rib")
    if form.tick("It has another plate", bool(plate)):
        typed = form.numbers(_spelt_out(plate or {}), _SIZES | _STEEL, placeholder="as the band")
        typed |= form.numbers(_spelt_out(plate or {}), _DATA_SHEET, placeholder="from the data sheet")
        put(section, {"profile": _changed(plate or {}, typed)})
    else:
        section.pop("profile", None)
    if not form.tick("It has ribs", bool(rib)):
        return put(section, {"rib": None})
    rib = put(rib or {}, form.numbers(rib or {}, _RIB, needed=True))
    put(rib, form.numbers(rib, {"centroid_mm": "Centroid from the plate (mm)"}, placeholder="half the height"))
    put(rib, {"composite": form.choice("Joint with the plate", _COMPOSITE, rib.get("composite"))})
    if (face := form.choice("Face of the ribs", _RIB_FACES, rib.get("face", "outside"))) != rib.get("face", "outside"):
        rib["face"] = face
    return put(section, {"rib": rib})


def _spelt_out(profile: str | dict[str, Any]) -> dict[str, Any]:
    """With the three sizes in place of a name such as 152x51x5."""
    keys = {"name": profile} if isinstance(profile, str) else dict(profile)
    return keys | dict(zip(_SIZES, sizes_named(keys.pop("name")), strict=True)) if "name" in keys else keys


def _changed(profile: str | dict[str, Any], typed: dict[str, float | None]) -> Any:
    """The profile with what was typed. It keeps its name while its sizes are those of the name."""
    before = _spelt_out(profile)
    after = put(dict(before), typed)
    if after == before:
        return profile
    if isinstance(profile, dict) and all(after.get(key) == before.get(key) for key in _SIZES):
        return put(dict(profile), {key: value for key, value in typed.items() if key not in _SIZES})
    return after
