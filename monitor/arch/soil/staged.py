"""Placing fill around the shell, step by step, for several soils at once."""

from dataclasses import dataclass, replace

import numpy as np

from monitor.arch.earth import Fill, surface_m
from monitor.arch.frame import Arch
from monitor.arch.soil.banded import Assembly
from monitor.arch.soil.elements import Quads
from monitor.arch.soil.material import Soils
from monitor.arch.soil.mesh import Mesh
from monitor.arch.soil.shell import Shell
from monitor.arrays import Floats

CONTACT_KPA_M = 1e7  # normal stiffness of the interface: 100 kPa closes it by 0.01 mm
RIGID = 1e13  # stiffness of a support, in kN/m or kNm/rad per metre
JOINED = 1e11  # of a joint, in the same units; a stiffer one would drown the soil beside it in rounding
PASSES = 2  # of each step: one with the moduli at its start, one with those at its middle
NO_FILL = (-np.inf, -np.inf)


@dataclass(frozen=True, eq=False)
class Stage:
    """The state after some fill. Arrays are by soil, and then by element or by node of the shell."""

    fill: Fill
    stress_kpa: Floats  # σx, σy and τxy come first, before the soil
    moved: Floats  # ux and uy in metres, and the rotation
    pressure_kpa: Floats  # through the interface
    shear_kpa: Floats
    slip_m: Floats  # of the soil along the shell in the last step, which is the first guess for the next
    compaction_kn_m: Floats  # x and y forces that compaction has left on the shell
    second_order_kn_m: Floats  # x and y forces that stand for thrust on the bent shell


class StagedModel:
    def __init__(self, arch: Arch, mesh: Mesh, soils: Soils) -> None:
        self.geometry, self.mesh, self.soils = arch.geometry, mesh, soils
        self.shell, self.quads = Shell.of(arch, mesh), Quads.of(mesh)
        self.ties = np.hstack([mesh.shell_dofs[:, :2], mesh.soil_dofs[:, 0]])
        friction = soils.friction_rad
        self._at_rest = np.array([1 - np.sin(friction), np.ones_like(friction), 0 * friction])  # for a unit weight

    def bare(self) -> Stage:
        """The shell before any fill. Any ground under it is at rest under its own weight."""
        soils, nodes = len(self.soils.modulus_number), len(self.mesh.s_m)
        none, forces = np.zeros((soils, nodes)), np.zeros((soils, nodes, 2))
        depth_m = self.depth_m(NO_FILL)
        stress = (
            -self._at_rest * self.soils.unit_weight_kn_m3 * self.quads.mean(self.quads.filled(depth_m), depth_m.clip(0))
        )
        return Stage(NO_FILL, stress, np.zeros((soils, nodes, 3)), none, none, none, forces, forces)

    def place(self, before: Stage, fill: Fill, passes: int = PASSES) -> Stage:
        """Raise the fill to these levels in one step. Neither may be lower than it was."""
        quads, soils, shell, mesh = self.quads, self.soils, self.shell, self.mesh
        old_m, new_m = self.depth_m(before.fill), self.depth_m(fill)
        old, new = quads.filled(old_m), quads.filled(new_m)
        assembly, strain = self.assembly(new), quads.mean(new, quads.strain)
        weight = soils.unit_weight_kn_m3 * (
            quads.weight(new - old, mesh.equations) + self._surcharge(before.fill, fill)
        )
        compaction = soils.compaction_kpa[:, :, None] * (self._beside(fill) - self._beside(before.fill))
        # Fresh soil joins an element with no stress, which lowers the element's mean.
        start = before.stress_kpa * quads.mean(new, old / new.clip(1e-9))
        added = soils.unit_weight_kn_m3 * quads.mean(new, new_m.clip(0) - old_m.clip(0))
        after = replace(before, stress_kpa=start - self._at_rest * added)
        for _ in range(passes):
            shear, bulk = soils.moduli_kpa((start + after.stress_kpa) / 2)
            held, grip = soils.interface(after.pressure_kpa, before.shear_kpa, after.slip_m)
            second_order = soils.second_order[:, :, None] * shell.second_order_forces(after.moved)
            unbalanced = ((held - before.shear_kpa) * shell.share_m)[:, :, None] * shell.tangent
            forces = weight.copy()
            forces[:, self.ties[:, :2]] += compaction + second_order - before.second_order_kn_m + unbalanced
            forces[:, self.ties[:, 2:]] -= unbalanced
            factors = self._factors(shear, bulk, grip)
            step = np.array([assembly.solve(*each) for each in zip(factors, forces, strict=True)])
            gap = step[:, self.ties[:, 2:]] - step[:, self.ties[:, :2]]
            slip = (gap * shell.tangent).sum(axis=2)
            x, y, xy = (strain @ step.T[quads.dofs]).transpose(1, 2, 0)
            swelling, distortion = bulk * (x + y), shear * (x - y)
            after = Stage(
                fill,
                start + np.array([swelling + distortion, swelling - distortion, shear * xy]),
                before.moved + step[:, mesh.shell_dofs],
                before.pressure_kpa - CONTACT_KPA_M * (gap * shell.normal).sum(axis=2),
                held + grip * slip,
                slip,
                before.compaction_kn_m + compaction,
                second_order,
            )
        return after

    def loads_kpa(self, stage: Stage) -> tuple[Floats, Floats]:
        """The pressure and shear that would bend the unbent shell as it is bent in this stage."""
        others = (stage.compaction_kn_m + stage.second_order_kn_m) / self.shell.share_m[:, None]
        pressure = stage.pressure_kpa - (others * self.shell.normal).sum(axis=2)
        return pressure, stage.shear_kpa + (others * self.shell.tangent).sum(axis=2)

    def soil_stiffness_kpa_m(self, stage: Stage) -> Floats:
        """How the first soil resists the shell: the loss of pressure, then of shear, for movement along each load."""
        shell, nodes = self.shell, np.arange(len(self.mesh.s_m))
        shear, bulk = self.soils.moduli_kpa(stage.stress_kpa)
        grip = self.soils.interface(stage.pressure_kpa, 0 * stage.shear_kpa, stage.slip_m)[1]
        factors = self._factors(shear, bulk, grip)[0]
        springs = np.r_[np.full(len(nodes), CONTACT_KPA_M), grip[0]]
        springs[np.r_[shell.feet, len(nodes) + shell.feet]] = 0  # those only tie the feet to the ground
        directions = np.zeros((self.mesh.equations, len(springs)))
        directions[self.ties[:, 2:], nodes[:, None]] = -shell.normal
        directions[self.ties[:, 2:], len(nodes) + nodes[:, None]] = shell.tangent
        assembly = self.assembly(self.quads.filled(self.depth_m(stage.fill)), shell_held=True)
        followed = assembly.solve(factors, directions * springs * np.tile(shell.share_m, 2))
        rows = self.ties[:, 2:].ravel()
        return np.asarray(springs[:, None] * (np.eye(len(springs)) - directions[rows].T @ followed[rows]))

    def assembly(self, filled: Floats, *, shell_held: bool = False) -> Assembly:
        """The groups are in the order of `_factors`."""
        mesh, shell = self.mesh, self.shell
        held = np.r_[mesh.held, mesh.shell_dofs.ravel()] if shell_held else mesh.held
        ties = [np.hstack([-direction, direction]) for direction in (shell.tangent, shell.normal)]
        grip, contact = (shell.share_m[:, None, None] * tie[:, :, None] * tie[:, None] for tie in ties)
        groups = [(self.quads.dofs, matrices) for matrices in self.quads.stiffness(filled)]
        groups += [
            (self.ties, grip),
            (mesh.shell_dofs[shell.feet, 2:], np.ones((len(shell.feet), 1, 1))),
            (self.ties, CONTACT_KPA_M * contact),
            (mesh.shell_dofs[shell.ends].reshape(-1, 6), shell.stiffness()),
            (mesh.joined, np.tile(JOINED * np.array([[1.0, -1.0], [-1.0, 1.0]]), (len(mesh.joined), 1, 1))),
            (held[:, None], np.full((len(held), 1, 1), RIGID)),
        ]
        return Assembly(groups, mesh.equations)

    def _factors(self, shear: Floats, bulk: Floats, grip: Floats) -> Floats:
        fixity = np.repeat(self.soils.foot_fixity_knm_rad, len(self.shell.feet), axis=1)
        return np.hstack([shear, bulk, grip, fixity])

    def depth_m(self, fill: Fill) -> Floats:
        """Of each Gauss point."""
        return surface_m(self.geometry, self.quads.xy_m[..., 0], *fill) - self.quads.xy_m[..., 1]

    def _beside(self, fill: Fill) -> Floats:
        """Forces at the shell's nodes from a unit horizontal pressure on as much of it as is under the fill."""
        (x, y), ends = self.mesh.points_m[:, 0].T, self.shell.ends
        low, high = np.sort(y[ends], axis=1).T
        covered = surface_m(self.geometry, x[ends].mean(axis=1), *fill).clip(low, high) - low
        upper = covered**2 / 2 / (high - low).clip(1e-9)
        rising = y[ends[:, 1]] > y[ends[:, 0]]
        shares = np.where(rising, [covered - upper, upper], [-upper, upper - covered])
        return np.column_stack([np.bincount(ends.T.ravel(), shares.ravel()), np.zeros(len(x))])

    def _surcharge(self, before: Fill, after: Fill) -> Floats:
        """Nodal forces from a unit weight of the fill that is added above the top of the mesh."""
        x = self.mesh.points_m[:, -1, 0]
        old, new = (surface_m(self.geometry, x, *fill).clip(self.mesh.top_m) for fill in (before, after))
        forces = np.zeros(self.mesh.equations)
        forces[self.mesh.soil_dofs[:, -1, 1]] = (old - new) * np.gradient(np.pad(x, 1, "edge"))[1:-1]
        return forces
