"""The fields for a band's shape, in each of the ways that `[[bands]]` takes."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from dashboards.parts.markup import small
from dashboards.setup.form import Form, put, written
from dashboards.setup.grid import Column, grid, number_in
from monitor.project.shapes import Drawing

_SIZES = {"span_m": "Span (m)", "rise_m": "Rise (m)"}
_RADII = {"crown_radius_m": "Crown radius (m)", "corner_radius_m": "Corner radius (m)"}
_ARC = {"radius_m": Column("Radius (m)"), "sweep_deg": Column("Angle (°)"), "straight_m": Column("Or straight (m)")}
_SUPPORTS = {"unknown": "Not known", "pinned": "Pinned: they can turn", "fixed": "Fixed: they cannot turn"}


@dataclass(frozen=True)
class _Way:
    words: str
    closed: bool
    hint: str = ""
    needed: dict[str, str] = field(default_factory=dict)  # none, if the shape is a list of arcs
    optional: dict[str, str] = field(default_factory=dict)


_WAYS = {
    "semicircle": _Way("Semicircular arch", False, needed={"radius_m": "Radius (m)"}),
    "arch": _Way(
        "Arch, by span, rise and radii",
        False,
        "The span is the greatest width. For a single arc, give the same radius twice.",
        _SIZES | _RADII,
    ),
    "arcs": _Way(
        "Box or other arch, arc by arc",
        False,
        "One row for each arc or straight leg, from the left foot to the right foot. Each runs on from the one before.",
    ),
    "pipe": _Way("Round pipe", True, needed={"diameter_m": "Diameter (m)"}),
    "ellipse": _Way(
        "Ellipse",
        True,
        "One radius is enough. With none, the usual four-centre oval is drawn, which may differ from yours.",
        _SIZES,
        _RADII,
    ),
    "ring": _Way(
        "Pipe-arch or other closed ring, arc by arc",
        True,
        "One row for each arc, from the invert up the left side and round, 360° in all. So the first row and the last "
        "are each half of the bottom arc.",
    ),
}


def shape_fields(form: Form, band: dict[str, Any]) -> None:
    """Sets `supports` and the keys of the shape, and removes those of any other way."""
    name = form.choice("Kind of structure", {name: way.words for name, way in _WAYS.items()}, _way_of(band))
    if name is None:
        return
    way, values, sizes = _WAYS[name], dict[str, Any](), _sizes(band)
    with form.part(name):
        if way.needed:
            values |= form.numbers(sizes, way.needed, needed=True, live=True)
            values |= form.numbers(sizes, way.optional, live=True) if way.optional else {}
        else:
            values["arcs"] = _arcs(form, band.get("arcs", []) if name == _way_of(band) else [])
    small(f"Sizes are those of the centre line of the corrugation, and not the inside ones. {way.hint}")
    if name != _way_of(band) or any(value != sizes.get(key) for key, value in values.items()):
        put(band, dict.fromkeys(Drawing._fields) | values)
    known = band.get("supports", "unknown")
    supports = "closed" if way.closed else form.choice("The feet", _SUPPORTS, "unknown" if known == "closed" else known)
    put(band, {"supports": supports} if supports != known else {})


def _way_of(band: dict[str, Any]) -> str | None:
    closed = band.get("supports") == "closed"
    if band.get("arcs"):
        return "ring" if closed else "arcs"
    if "span_m" in band and "rise_m" in band:
        return "ellipse" if closed else "arch"
    if band.keys() & set(Drawing._fields):
        return "pipe" if closed else "semicircle"
    return None


def _sizes(band: dict[str, Any]) -> dict[str, Any]:
    """The band's sizes under the keys of the fields. project.toml also takes shorter ways to give a single arc."""
    way, radii = _way_of(band), [band[key] for key in ("radius_m", *_RADII, "rise_m") if key in band]
    if way == "pipe" and radii:
        return {"diameter_m": 2 * radii[0]}
    if way in ("arch", "semicircle"):
        return dict.fromkeys(_RADII if way == "arch" else ["radius_m"], radii[0]) | band
    return dict(band)


def _arcs(form: Form, arcs: list[dict[str, float]]) -> list[dict[str, Any]]:
    shown = [{key: written(arc.get(key)) for key in _ARC} for arc in arcs] or [{}] * 5
    with st.container(width=400):
        rows = grid(form, "Arcs", shown, _ARC)
    if not rows:
        form.empty.append("Arcs")
    found = []
    for number, row in enumerate(rows, 1):
        with form.noting():
            found.append(put({}, {key: number_in(row, key, rows, f"Arc {number}") for key in _ARC}))
    return found
