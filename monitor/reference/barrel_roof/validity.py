"""What the beam method leaves out, and the inputs for which that matters."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from monitor.reference.barrel_roof.beam import elastic_support_moments
from monitor.reference.barrel_roof.case import RoofCase
from monitor.reference.barrel_roof.roof import Roof
from monitor.reference.barrel_roof.section import Part, Section
from monitor.reference.barrel_roof.transverse import longest_vault

NOTES = (
    "Results are for the section that sags most, or for the one that hogs most where their names begin with support.",
    "The roof is a cracked beam whose section keeps its shape. The forces are in equilibrium but need not be those of "
    "the elastic shell, so the concrete must be reinforced for the shear flow and the transverse moments as well.",
    "Deflection leaves out transverse bending, shear strain and the concrete between cracks. The buckling factor is "
    "a rough estimate from a whole cylinder; free edges and straight pieces are not checked for buckling.",
)
LEAST_RADII, LEAST_RADII_WITH_BEAMS = 5, 3
WARPING_PERCENT = 2.0
LEAST_BUCKLING_FACTOR = 3.0
REDISTRIBUTION = 0.3


def warnings_for(case: RoofCase, roof: Roof, summary: Mapping[str, float]) -> tuple[str, ...]:
    return (*_of_shape(case, roof.section), *_of_beam(case, roof), *_of_stresses(case, summary))


def _of_shape(case: RoofCase, section: Section) -> Iterator[str]:
    width_m, depth_m = np.ptp(section.points_m, axis=1)
    vault = longest_vault(section)
    if vault is not None and section.parts[vault].length_m > section.s_m[-1] / 3:
        radius_m = 1 / section.parts[vault].curvature_1_m
    else:
        radius_m = width_m / math.sqrt(2)  # of the quarter circle that is as wide
    ends = {"left": section.parts[0], "right": section.parts[-1]}
    stiffened = all(side == case.propped_edge or _is_edge_beam(part, depth_m) for side, part in ends.items())
    least = LEAST_RADII_WITH_BEAMS if stiffened else LEAST_RADII
    if (radii := min(case.spans_m) / radius_m) < least - 1e-9:
        yield (
            f"The shortest span is {radii:.3g} times the radius, but the beam method is for long shells: about {least} "
            f"radii or more {'with' if stiffened else 'without'} deep beams on the free edges. At 2 radii, beam theory "
            "can give under half the true force at a free edge. Check this roof by shell theory."
        )
    shell = max(section.parts, key=lambda part: part.length_m)
    if shell.thickness_m > depth_m / 5:
        yield "The shell is thicker than a fifth of the section's depth, so its faces carry more stress than is shown."


def _is_edge_beam(part: Part, section_depth_m: float) -> bool:
    upright = not part.curvature_1_m and abs(math.sin(part.slope_rad)) > 0.9
    return upright and part.length_m > section_depth_m / 5


def _of_beam(case: RoofCase, roof: Roof) -> Iterator[str]:
    elastic = elastic_support_moments(roof.beam.spans_m)
    if (np.abs(roof.beam.support_moments - elastic) > REDISTRIBUTION * np.abs(elastic)).any():
        yield (
            f"A chosen support moment is more than {REDISTRIBUTION:.0%} from the elastic one. The roof must crack "
            "widely and yield to reach that state."
        )
    if roof.beam.reactions.min() < 0:
        yield "The roof lifts off a support unless it is tied down there: see the table of supports."


def _of_stresses(case: RoofCase, summary: Mapping[str, float]) -> Iterator[str]:
    for prefix, where in (("", "In the span"), ("support_", "Over the support")):
        if (warping := summary.get(f"{prefix}warping_percent", 0)) > WARPING_PERCENT:
            cause = "this steel does not centre" if case.steel else "no economical layout of steel centres"
            yield (
                f"{where}, {cause} the shear flow on the load's line with a straight neutral axis, so the section "
                f"twists. Equilibrium closes through warping, which is {warping:.0f}% of the stress; the neutral "
                "axis given is a mean line."
            )
        if (stress := summary.get(f"{prefix}concrete_stress_mpa", 0)) > case.concrete_limit_mpa:
            yield f"{where}, the concrete's {stress:.1f} MPa is above the limit of {case.concrete_limit_mpa:g} MPa."
        if (stress := summary.get(f"{prefix}steel_stress_mpa", 0)) > 1.001 * case.steel_stress_mpa:
            yield f"{where}, the steel's {stress:.0f} MPa is above its working stress of {case.steel_stress_mpa:g} MPa."
    if (factor := summary.get("buckling_factor", math.inf)) < LEAST_BUCKLING_FACTOR:
        yield f"The shell may buckle at about {factor:.2g} times this load. Thicken it, or check its buckling closely."
