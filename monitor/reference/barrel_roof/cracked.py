"""The stresses in a cracked section with given steel.

The concrete carries no tension, and the open section no torque but by its shear flow. A beam moment m (per unit load)
then needs longitudinal forces f with Σ f·(1, y, z, ω) = m·(0, Py, Pz, torque): the couple lies in the plane of the
load, and the shear flow has its resultant on the load's line. Stress is a mix of the same four shapes. Without the
fourth the neutral axis is straight, as Johansen has it; with it the section also twists and warps (Vlasov).
"""

from dataclasses import dataclass

import numpy as np

from monitor.arrays import Floats
from monitor.errors import InputError
from monitor.reference.barrel_roof.section import Section

# A trace of tensile stiffness, relative to the steel's, keeps the equations solvable whatever cracks.
TRACE = 1e-7


@dataclass(frozen=True)
class Basis:
    """The section's shapes made orthonormal over its area, in order, and the load in their terms."""

    section: Section
    shapes: Floats
    load: Floats
    to_plain: Floats  # turns a mix of these into one of 1, y, z and ω


@dataclass(frozen=True)
class Steel:
    s_m: Floats
    area_m2: Floats


@dataclass(frozen=True)
class Cracked:
    """The state under a beam moment of 1 m² or -1 m². Every stress and force grows in proportion to the moment."""

    sign: int
    steel: Steel
    mix: Floats  # of the basis
    stress_kpa: Floats  # at each node, as if the concrete there had not cracked; tension is positive
    steel_stress_kpa: Floats
    concrete_kn: Floats  # at each node
    forces_kn: Floats  # at each node, of concrete and steel
    stands: bool  # these balance the load with no help from concrete in tension

    @property
    def twist(self) -> float:
        """The share of warping in the stresses, signed."""
        return float(self.mix[3:].sum() / np.linalg.norm(self.mix))

    @property
    def tension_kn(self) -> float:
        return float(np.maximum(self.steel_stress_kpa, 0) @ self.steel.area_m2)


def basis_of(section: Section) -> Basis:
    root = np.sqrt(section.area_m2)
    shapes, mixes = np.linalg.qr((section.shapes * root).T)
    size_m = section.s_m[-1]
    spread = np.abs(np.diag(mixes)) / np.linalg.norm(root) / size_m ** np.array([0, 1, 1, 2])
    if spread[1:3].min() < 1e-3:
        raise InputError("key pieces", "the section is flat, so it cannot act as a deep beam", "Fold or curve it.")
    kept = 4 if spread[3] > 1e-6 else 3  # plates that all meet in one line do not warp
    to_plain = np.zeros((4, kept))
    to_plain[:kept] = np.linalg.inv(mixes[:kept, :kept])
    load = to_plain.T @ section.load
    if abs(mixes[:kept, 3] @ load - section.load[3]) > 1e-4 * section.load_kn_m * size_m:
        raise InputError(
            "key pieces",
            "the plates all meet in one line and the load misses it, so no shear flow can stop the section turning",
            "Add an edge beam or a third plate.",
        )
    return Basis(section, shapes[:, :kept].T / root, load, to_plain)


def cracked_state(basis: Basis, steel: Steel, modular_ratio: float, sign: int, start: Floats | None = None) -> Cracked:
    """Newton's method on the strain energy, which is convex: there is one answer, and halved steps reach it."""
    shapes, area_m2, load = basis.shapes, basis.section.area_m2, sign * basis.load
    shares = basis.section.shares(steel.s_m)
    at_steel = shapes @ shares.T
    steel_stiffness = modular_ratio * (at_steel * steel.area_m2) @ at_steel.T
    trace = TRACE * min(1.0, modular_ratio * steel.area_m2.sum() / area_m2.sum())

    def stiffness(mix: Floats) -> Floats:
        return steel_stiffness + (shapes * area_m2 * np.where(mix @ shapes < 0, 1.0, trace)) @ shapes.T

    def energy(mix: Floats) -> float:
        return float(mix @ stiffness(mix) @ mix / 2 - mix @ load)

    mix = load if start is None else start
    for _ in range(60):
        step = np.linalg.lstsq(stiffness(mix), load, rcond=1e-15)[0] - mix
        if np.array_equal((mix + step) @ shapes < 0, mix @ shapes < 0):
            mix = mix + step
            break
        before = energy(mix)
        halvings = next((count for count in range(40) if energy(mix + step / 2**count) < before), None)
        if halvings is None:
            break
        mix = mix + step / 2**halvings
    stress, steel_stress = mix @ shapes, modular_ratio * mix @ at_steel
    concrete = np.minimum(stress, 0) * area_m2
    forces = concrete + (steel_stress * steel.area_m2) @ shares
    return Cracked(sign, steel, mix, stress, steel_stress, concrete, forces, _balances(basis.section, sign * forces))


def _balances(section: Section, forces_kn: Floats) -> bool:
    left_over = (section.shapes @ forces_kn - section.load) * section.s_m[-1] ** np.array([1, 0, 0, -1])
    return bool(np.abs(left_over).max() < 1e-3 * section.load_kn_m)
