"""A closed ring as a frame. It has no supports: its loads balance, and it slides, sinks and turns as a whole."""

from collections.abc import Sequence

import numpy as np

from monitor.arch.frame import FOOT_ACTIONS, Frame, Response
from monitor.arch.geometry import Geometry
from monitor.arch.section import Section
from monitor.arch.stretches import Stretch
from monitor.arrays import Floats, Ints

# The places, among a frame's six actions of the supports, that a ring uses. All three are lengths: it slides to the
# right, it rises, and it turns anticlockwise so that its crown moves that far round its middle.
AS_A_WHOLE = np.array([0, 1, 3])


class RingFrame(Frame):
    """The ring is cut at the invert, where the first node and the last lie, and joined again by H, V and M.

    Whatever part of a load does not balance is carried by the bed, as by a row of equal springs. Deformation is
    measured from the bed too.
    """

    def __init__(self, geometry: Geometry, section: Section, elements: int, stretches: Sequence[Stretch]) -> None:
        super().__init__(geometry, section, True, elements, stretches)
        half_m, zero, one = geometry.rise_m / 2, np.zeros(elements + 1), np.ones(elements + 1)
        self._turn_rad = np.array([0, 0, 1 / half_m])
        self._whole_x = np.column_stack([one, zero, 1 - self.y_m / half_m])
        self._whole_y = np.column_stack([zero, one, self.x_m / half_m])
        whole = np.vstack([self._whole_x, self._whole_y])
        springs = np.tile(self.share_m * (geometry.bed_m - self.y_m).clip(0), 2)[:, None] * whole
        self._bed_x, self._bed_y = np.split(springs @ np.linalg.inv(whole.T @ springs), 2)

    @property
    def floating(self) -> Ints:
        return AS_A_WHOLE

    def out_of_balance(self, pressure_kpa: Floats, shear_kpa: Floats) -> Floats:
        return self._resultants(*self.forces(pressure_kpa, shear_kpa))

    def as_carried(self, pressure_kpa: Floats, shear_kpa: Floats) -> tuple[Floats, Floats]:
        rest = self.out_of_balance(pressure_kpa, shear_kpa)
        px, py = (-bed @ rest / self.share_m[:, None] for bed in (self._bed_x, self._bed_y))
        nx, ny = self.nx[:, None], self.ny[:, None]
        pressure, shear = pressure_kpa - px * nx - py * ny, shear_kpa + px * ny - py * nx
        for load in (pressure, shear):
            load[[0, -1]] = load[[0, -1]].mean(axis=0)  # both are the invert
        return pressure, shear

    def _solve(self, fx: Floats, fy: Floats, curvature: Floats, stretch: Floats, feet: Floats) -> Response:
        rest = self._resultants(fx, fy)
        cut = np.zeros((FOOT_ACTIONS, fx.shape[1]))
        bent = super()._solve(fx - self._bed_x @ rest, fy - self._bed_y @ rest, curvature, stretch, cut)
        whole_mm = 1e3 * feet[AS_A_WHOLE] - self._bed_x.T @ bent.ux_mm - self._bed_y.T @ bent.uy_mm
        return Response(
            bent.moment_knm_m,
            bent.thrust_kn_m,
            bent.ux_mm + self._whole_x @ whole_mm,
            bent.uy_mm + self._whole_y @ whole_mm,
            bent.rotation_rad + self._turn_rad @ whole_mm / 1e3,
            np.zeros_like(bent.reactions_kn_m),
        )

    def _resultants(self, fx: Floats, fy: Floats) -> Floats:
        return np.asarray(self._whole_x.T @ fx + self._whole_y.T @ fy)
