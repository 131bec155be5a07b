"""Bilinear plane-strain elements that are partly filled. Strains are εx, εy and γxy, with tension positive."""

from dataclasses import dataclass

import numpy as np

from monitor.arch.soil.mesh import Mesh
from monitor.arrays import Floats, Ints

_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
_DISTORTION = np.array([[1, -1, 0], [-1, 1, 0], [0, 0, 1]])  # stress for a unit shear modulus, at constant area
_EMPTY = 1e-9  # the share of its stiffness that an element has before it is filled, so that the matrix is regular


@dataclass(frozen=True, eq=False)
class Quads:
    """Arrays are by element, then by its 2 x 2 Gauss points."""

    dofs: Ints
    xy_m: Floats
    area_m2: Floats
    height_m: Floats  # of the quarter of the element that a Gauss point stands for
    shapes: Floats  # the share of each Gauss point's weight that each corner takes
    strain: Floats  # from the element's eight movements
    distortion: Floats  # stiffness matrix for a unit shear modulus

    @classmethod
    def of(cls, mesh: Mesh) -> "Quads":
        corners = mesh.points_m.reshape(-1, 2)[mesh.quads]
        along = 1 + _CORNERS[:, None] / np.sqrt(3) * _CORNERS  # by Gauss point, corner and direction
        shapes, slopes = along.prod(axis=2) / 4, (_CORNERS * along[:, :, ::-1]).transpose(0, 2, 1) / 4
        jacobian = slopes @ corners[:, None]
        gradient, area = np.linalg.solve(jacobian, slopes[None]), np.linalg.det(jacobian)
        strain = np.zeros((*area.shape, 3, 8))
        strain[..., 0, ::2] = strain[..., 2, 1::2] = gradient[..., 0, :]
        strain[..., 1, 1::2] = strain[..., 2, ::2] = gradient[..., 1, :]
        distortion = area[..., None, None] * (strain.swapaxes(2, 3) @ _DISTORTION @ strain)
        dofs = mesh.soil_dofs.reshape(-1, 2)[mesh.quads].reshape(-1, 8)
        return cls(dofs, shapes @ corners, area, np.linalg.norm(jacobian[..., 1], axis=2), shapes, strain, distortion)

    def filled(self, depth_m: Floats) -> Floats:
        """The share of each Gauss point's area that lies under the fill, given the point's depth."""
        return np.asarray((depth_m / self.height_m + 0.5).clip(0, 1))

    def mean(self, filled: Floats, values: Floats) -> Floats:
        """The mean of values at the Gauss points, over the filled part of each element."""
        weights = (filled + _EMPTY) * self.area_m2
        return np.asarray(np.einsum("eg,eg...->e...", weights / weights.sum(axis=1, keepdims=True), values))

    def stiffness(self, filled: Floats) -> tuple[Floats, Floats]:
        """Each element's matrix for a unit shear modulus, and for a unit plane-strain bulk modulus.

        The change of area is taken as uniform over an element, so that soil near failure does not lock.
        """
        swelling = self.mean(filled, self.strain)[:, :2].sum(axis=1)
        area = ((filled + _EMPTY) * self.area_m2).sum(axis=1)
        shear = np.einsum("eg,egij->eij", filled + _EMPTY, self.distortion)
        return shear, area[:, None, None] * swelling[:, :, None] * swelling[:, None]

    def weight(self, share: Floats, equations: int) -> Floats:
        """Nodal forces from a unit weight on this share of each Gauss point's area."""
        on_corners = (share * self.area_m2) @ self.shapes
        return -np.bincount(self.dofs[:, 1::2].ravel(), on_corners.ravel(), equations).astype(float)
