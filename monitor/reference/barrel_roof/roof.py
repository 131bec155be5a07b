"""One case taken through the method: section, beam moments, and the cracked states in a span and over a support."""

from dataclasses import dataclass

import numpy as np

from monitor.errors import InputError
from monitor.reference.barrel_roof.beam import Beam, elastic_support_moments
from monitor.reference.barrel_roof.case import RoofCase
from monitor.reference.barrel_roof.cracked import Basis, Cracked, Steel, basis_of, cracked_state
from monitor.reference.barrel_roof.section import Section, section_of
from monitor.reference.barrel_roof.sizing import sized

LEAST_LOAD_KN_M = 1e-6


@dataclass(frozen=True)
class Zone:
    """The most stressed section that sags ("span") or hogs ("support")."""

    name: str
    moment_m2: float  # its size, for a unit load
    state: Cracked


@dataclass(frozen=True)
class Roof:
    basis: Basis
    beam: Beam
    zones: tuple[Zone, ...]  # the span first

    @property
    def section(self) -> Section:
        return self.basis.section


def roof_of(case: RoofCase) -> Roof:
    section = section_of(case)
    if section.load_kn_m < LEAST_LOAD_KN_M:
        raise InputError("key load_kpa", "the roof carries no load, so it has no neutral axis", "Give a load above 0.")
    basis, beam = basis_of(section), _beam(case, section.load_kn_m)
    peaks = {"span": float(beam.span_moments.max())}
    if (hogging := float(beam.support_moments.min())) < -1e-4 * peaks["span"]:
        peaks["support"] = hogging
    zones = tuple(Zone(name, abs(moment), _state(case, basis, moment)) for name, moment in peaks.items())
    return Roof(basis, beam, zones)


def _beam(case: RoofCase, load_kn_m: float) -> Beam:
    spans_m = np.array(case.spans_m)
    if not case.support_moments_knm:
        return Beam(spans_m, elastic_support_moments(spans_m))
    beam = Beam(spans_m, -np.pad(case.support_moments_knm, 1) / load_kn_m)
    if beam.span_moments.max() < 1e-3 * spans_m.max() ** 2:
        elastic = ", ".join(f"{-moment * load_kn_m:.4g}" for moment in elastic_support_moments(spans_m)[1:-1])
        raise InputError(
            "key support_moments_knm",
            "these moments are so large that no span sags",
            f"Choose values near the elastic ones: {elastic}.",
        )
    return beam


def _state(case: RoofCase, basis: Basis, moment_m2: float) -> Cracked:
    if case.steel:
        places = [basis.section.on_section(bars.s_m, f"key steel[{n}].s_m") for n, bars in enumerate(case.steel, 1)]
        steel = Steel(np.array(places), np.array([bars.area_cm2 for bars in case.steel]) / 1e4)
        state = cracked_state(basis, steel, case.modular_ratio, 1 if moment_m2 > 0 else -1)
    else:
        state = sized(basis, moment_m2, 1e3 * case.steel_stress_mpa, case.modular_ratio)
    if not state.stands:
        raise InputError(
            "key steel",
            f"once the concrete cracks, {'this steel cannot' if case.steel else 'no steel that was tried can'} "
            f"balance the load {'in the span' if moment_m2 > 0 else 'over the support'}",
            "Give steel at more places: at both edges, and at the crown if there are several spans.",
        )
    return state
