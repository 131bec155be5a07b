"""The shell as straight beams between the mesh's nodes. Movements are ux and uy in metres, and a rotation."""

from dataclasses import dataclass

import numpy as np

from monitor.arch.frame import Arch
from monitor.arch.soil.mesh import Mesh
from monitor.arch.stretches import stiffness_between
from monitor.arrays import Floats, Ints

MOST_TURN_RAD = 0.1  # second-order forces stop growing here: beyond it the shell is buckling, which is not modelled


@dataclass(frozen=True, eq=False)
class Shell:
    ends: Ints  # the two nodes of each beam
    length_m: Floats
    along: Floats  # unit vector of each beam
    axial_kn_m: Floats  # EA of each beam
    bending_knm2_m: Floats  # EI of each beam
    axis_m: Floats  # of each beam's neutral axis, outward from its nodes
    normal: Floats  # outward, at each node
    tangent: Floats  # toward increasing s, at each node
    share_m: Floats  # the length of shell that each node stands for
    feet: Ints  # the nodes that stand on footings

    @classmethod
    def of(cls, arch: Arch, mesh: Mesh) -> "Shell":
        nodes = np.arange(len(mesh.s_m))
        ends = np.column_stack([nodes[:-1], nodes[1:]])
        chords = np.diff(mesh.points_m[ends, 0], axis=1)[:, 0]
        length, normal = np.linalg.norm(chords, axis=1), np.column_stack(arch.geometry.normal(mesh.s_m))
        stiffness = stiffness_between(arch.section, arch.stretches, mesh.s_m[:-1], mesh.s_m[1:])
        share = np.bincount(ends.ravel(), np.repeat(length / 2, 2)).astype(float)
        tangent = normal[:, ::-1] * [1, -1]
        return cls(ends, length, chords / length[:, None], *stiffness, normal, tangent, share, mesh.feet)

    def stiffness(self) -> Floats:
        """Each beam's 6 x 6 matrix."""
        zero, one = np.zeros((len(self.ends), 1)), np.ones((len(self.ends), 1))
        turn = self._across / self.length_m[:, None]
        stretch = np.hstack([-self.along, self.axis_m[:, None], self.along, -self.axis_m[:, None]])
        first, second = np.hstack([turn, one, -turn, zero]), np.hstack([turn, zero, -turn, one])
        modes = np.stack([stretch, first + second, first - second], axis=1)
        rigidity = np.column_stack([self.axial_kn_m, 3 * self.bending_knm2_m, self.bending_knm2_m])
        return np.asarray(np.einsum("bk,bki,bkj->bij", rigidity / self.length_m[:, None], modes, modes))

    def second_order_forces(self, moved: Floats) -> Floats:
        """Forces at the nodes from the thrust of beams that have turned. Arrays are by soil, node and direction."""
        relative = moved[:, self.ends[:, 1], :2] - moved[:, self.ends[:, 0], :2]
        bent = moved[:, self.ends[:, 1], 2] - moved[:, self.ends[:, 0], 2]
        thrust = -self.axial_kn_m * ((relative * self.along).sum(axis=2) - self.axis_m * bent) / self.length_m
        turn = ((relative * self._across).sum(axis=2) / self.length_m).clip(-MOST_TURN_RAD, MOST_TURN_RAD)
        sideways, forces = (thrust * turn)[:, :, None] * self._across, np.zeros_like(moved[:, :, :2])
        forces[:, self.ends[:, 1]] += sideways
        forces[:, self.ends[:, 0]] -= sideways
        forces[:, self.feet] = 0
        return forces

    @property
    def _across(self) -> Floats:
        return np.asarray(self.along[:, ::-1] * [-1, 1])
