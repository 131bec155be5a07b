"""Johansen's roof in Copenhagen, worked step by step from the inputs that Martínez and Echeverría (2019) print.

The paper's units are kept: t is a tonne-force. The section is an arc A-B' from the pillars to the top, then a closed
cell of two arcs, B'-C and B''-D, joined by a wall C-D, with a canopy D-E. Lengths that Johansen scaled from his
drawing (the lever arms, the neutral axis and the force polygon) are inputs here.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from monitor.reference.barrel_roof.beam import Beam, elastic_support_moments
from monitor.reference.barrel_roof.formulas import (
    arc_moment,
    arc_moment_series,
    axial_buckling_stress,
    buckling_use,
    membrane_reaction,
    radial_buckling_pressure,
)

RADIUS_M, THICKNESS_M, EDGE_SLOPE_RAD = 9.28, 0.12, math.radians(48.62)
SPANS_M = np.array([24.0, 12.0])
LOAD_KG_M2, OWN_WEIGHT_KG_M2, TOTAL_LOAD_T_M, BEAM_LOAD_T_M = 440.0, 340.0, 9.80, 7.40
STEEL_KG_CM2, MODULAR_RATIO, STEEL_MODULUS_KG_CM2 = 1200.0, 15.0, 2.1e6
CHOSEN_MOMENT_TM, COMPRESSION_T, SPAN_ARM_M, SUPPORT_ARM_M = 370.0, 193.0, 1.90, 1.80
CONCRETE_KG_CM2 = STEEL_KG_CM2 / MODULAR_RATIO * 0.43 / 0.80


@dataclass(frozen=True)
class Step:
    name: str
    working: str
    computed: float
    printed: float | None  # None where the paper gives no figure
    unit: str


def copenhagen_steps() -> dict[str, list[Step]]:
    """The steps, under the heading of each stage."""
    return {
        "Loads": list(_loads()),
        "Bending along the roof": list(_bending()),
        "Shear flow round the closed cell": list(_shear()),
        "Transverse moments": list(_transverse()),
        "Buckling estimate": list(_buckling()),
    }


def _loads() -> Iterator[Step]:
    reaction = membrane_reaction(LOAD_KG_M2 / 1e3, RADIUS_M, EDGE_SLOPE_RAD)
    across, up = reaction * math.cos(EDGE_SLOPE_RAD), reaction * math.sin(EDGE_SLOPE_RAD)
    yield Step("Pillar reaction", "Eq. 1: 0.44 × 9.28 × cos 48.62°", reaction, 2.70, "t/m")
    yield Step(
        "Load on the beam",
        "9.80 t/m minus the reaction. The two do not give the printed value, which the later steps take as given",
        math.hypot(TOTAL_LOAD_T_M - up, across),
        BEAM_LOAD_T_M,
        "t/m",
    )


def _bending() -> Iterator[Step]:
    elastic = -elastic_support_moments(SPANS_M)[1] * BEAM_LOAD_T_M
    span = Beam(SPANS_M, np.array([0, -CHOSEN_MOMENT_TM / BEAM_LOAD_T_M, 0])).span_moments[0] * BEAM_LOAD_T_M
    yield Step("Elastic support moment", "Eq. 2, spans of 24 and 12 m: 3/32 × 7.40 × 24²", elastic, 400, "tm")
    yield Step("Span moment", "With the support moment chosen as 370 tm", span, 365, "tm")
    yield Step("Concrete stress", "1200 / 15 × 0.43 / 0.80", CONCRETE_KG_CM2, 43, "kg/cm²")
    yield Step("Resisting moment", "Eq. 3: 193 t × 1.90 m", COMPRESSION_T * SPAN_ARM_M, 367, "tm")
    steel = 1e3 * COMPRESSION_T / STEEL_KG_CM2
    yield Step("Steel in the span", "Eq. 4: 193 t over the steel's 1200 kg/cm², not the concrete's", steel, None, "cm²")
    yield Step("Tension over the support", "Eq. 6: 370 tm / 1.80 m", CHOSEN_MOMENT_TM / SUPPORT_ARM_M, 205, "t")


def _shear() -> Iterator[Step]:
    open_arc = 0.097  # of the shear force, per metre: the share of the tension that the steel at A takes, over 1.90 m
    cell = 1 / SPAN_ARM_M - open_arc
    upper, lower = 0.64 / 2.5, 0.59 / 3.0  # sides of the force polygon over the arcs' chords
    yield Step("Flow in the cell", "Eq. 5: 1 / 1.90 minus the 0.097 of arc A-B'", cell, 0.430, "Q/m")
    for name, working, flow, printed in (
        ("A-B'", "Eq. 7: 0.097 × 7.40", open_arc, 0.72),
        ("B'-C", "The cell's flow split as 0.64/2.5 to 0.59/3.0, × 7.40", cell * upper / (upper + lower), 1.80),
        ("B''-D", "The rest of the cell's flow × 7.40", cell * lower / (upper + lower), 1.38),
    ):
        yield Step(f"Shear gradient in {name}", working, flow * BEAM_LOAD_T_M, printed, "t/m²")


def _transverse() -> Iterator[Step]:
    phi, reaction = np.array(0.5), membrane_reaction(LOAD_KG_M2, RADIUS_M, EDGE_SLOPE_RAD)
    printed = round(float(815 * (1 + 2.5 * phi + 0.5 * phi**2) * phi**3), 1)
    for number, formula in ((12, arc_moment), (13, arc_moment_series)):
        moment = float(formula(phi, RADIUS_M, EDGE_SLOPE_RAD, LOAD_KG_M2, 1.63 * LOAD_KG_M2, reaction, 0))
        working = "At φ = 0.5 with t/p = 1.63; printed as 815 (1 + 2.5φ + 0.5φ²) φ³"
        yield Step(f"Arc A-B' by eq. {number}", working, moment, printed, "kgm/m")
    upper = float(arc_moment(np.array(0.185), 14.06, 0.472, LOAD_KG_M2, 1800, 0, 0))
    lower = float(arc_moment(np.array(0.33), RADIUS_M, 0.775, OWN_WEIGHT_KG_M2, 1380, 0, 0))
    wall = (1800 - OWN_WEIGHT_KG_M2) * 2.5 - LOAD_KG_M2 * 3
    yield Step("Upper arc at B'", "Eq. 12: r = 14.06 m, α = 0.472, φ = 0.185, p = 440", upper, -1020, "kgm/m")
    yield Step("Lower arc at B''", "Eq. 12: r = 9.28 m, α = 0.775, φ = 0.33, p = 340", lower, -636, "kgm/m")
    yield Step("Wall and canopy", "(1800 - 340) × 2.5 - 440 × 3", wall, 2330, "kgm/m")
    yield Step("Whole cell at B'B''", "The sum of the last three", upper + lower + wall, 680, "kgm/m")


def _buckling() -> Iterator[Step]:
    shell = STEEL_MODULUS_KG_CM2 / MODULAR_RATIO, THICKNESS_M, RADIUS_M
    axial, radial = axial_buckling_stress(*shell), radial_buckling_pressure(*shell, SPANS_M[0])
    use = buckling_use(CONCRETE_KG_CM2, LOAD_KG_M2 / 1e4, *shell, SPANS_M[0])
    yield Step("Axial buckling stress", "0.2 E h / r, with E taken as 140,000 kg/cm²", axial, None, "kg/cm²")
    yield Step("Radial buckling load", "A whole cylinder, 24 m between walls", 1e4 * radial, None, "kg/m²")
    yield Step("Buckling factor", "Under 43 kg/cm² and 440 kg/m² together", 1 / use, None, "")
