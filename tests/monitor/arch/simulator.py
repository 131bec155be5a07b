"""A staged finite-element analysis of backfilling, to try estimates on arches that are not among the five cases.

It shares no mechanics with the product: the shell is a chain of stiffness-method beams, tied by interface springs to
plane-strain triangles whose modulus grows with depth and varies from place to place.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.linalg import splu
from scipy.spatial import Delaunay

from monitor.arch.frame import Arch
from monitor.arch.records import Soil

BEAMS = 72
RIGID = 1e12
GRAVEL = Soil(20.0, 35.0)


@dataclass(frozen=True)
class Site:
    arch: Arch
    cover_m: float
    lifts: int = 12
    soil: Soil = GRAVEL
    modulus_mpa: float = 30.0  # at 5 m depth
    poisson: float = 0.3
    slip: bool = False
    compaction_kpa: float = 5.0
    right_lags_m: float = 0.0
    finite_rotations: bool = False
    foot_spring_knm_rad: float = 0.0  # where the supports are not fixed
    settlement: tuple = ()  # (phase, mm) pairs: the left foot goes down
    spread: tuple = ()  # (phase, mm) pairs: the right foot goes out
    truck: tuple = ()  # phase, kN/m, x as a share of the chord; gone by the next phase
    arching: float = 0.0  # the share of the cover's weight that the soil carries past the shell by itself
    hinge: tuple = ()  # phase, s as a share of the length, plastic turn in radians over two beams
    stiffer: tuple = ()  # first beam, last beam, and there the area, the inertia and the outward shift of the axis (mm)
    bed_m: float = 0.0  # the level of the fill at the baseline

    def model(self):
        return _Model(self)


@dataclass(frozen=True)
class Truth:
    fill_left_m: float
    fill_right_m: float
    curves: dict  # named as in an estimate, with s_m and plastic_curvature besides


@cache
def backfill(site):
    """The truth after each lift."""
    model = site.model()
    top = site.arch.geometry.rise_m + site.cover_m
    truths = []
    for phase, level in enumerate(np.linspace(site.bed_m, top, site.lifts + 1)[1:]):
        right = max(site.bed_m, level - site.right_lags_m) if level < site.arch.geometry.rise_m else level
        model.place(phase, level, right)
        truths.append(Truth(level, right, model.curves()))
    return truths


def _mesh(site, shell):
    """Rows of points on every lift's surface, finer near the shell. The shell's own points come first."""
    geometry = site.arch.geometry
    step, top = geometry.length_m / BEAMS, geometry.rise_m + site.cover_m
    reach = np.cumsum(2 * step * 1.5 ** np.arange(7))
    middle = np.linspace(shell[:, 0].min() - 2 * step, shell[:, 0].max() + 2 * step, int(geometry.span_m / step / 1.3))
    rows = site.lifts * int(np.ceil(top / site.lifts / step / 1.5))
    x, y = np.meshgrid(np.r_[middle[0] - reach, middle, middle[-1] + reach], np.linspace(0, top, rows + 1))
    outside = (geometry.locate(x, y)[1] > 0.4 * step) & ((x < 0) | (x > shell[-1, 0]) | (y > max(0, shell[-1, 1])))
    points = np.vstack([shell, np.column_stack([x[outside], y[outside]])])
    triangles = Delaunay(points).simplices
    return points, triangles[geometry.locate(*points[triangles].mean(axis=1).T)[1] > 0]


def _assemble(blocks, dofs, size):
    rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None, :])
    return coo_array((blocks.ravel(), (rows.ravel(), columns.ravel())), shape=(size, size)).tocsc()


def _rigidity(section, area, inertia, axis_mm):
    """Of a beam of unit length, against its lengthening and the turns of its ends."""
    axial, bending = section.youngs_modulus_gpa * 1e3 * area, section.youngs_modulus_gpa * 1e-3 * inertia
    to_axis = np.array([[1, axis_mm / 1e3, -axis_mm / 1e3], [0, 1, 0], [0, 0, 1]])
    return to_axis.T @ np.array([[axial, 0, 0], [0, 4 * bending, 2 * bending], [0, 2 * bending, 4 * bending]]) @ to_axis


class _Model:
    mesh = staticmethod(_mesh)

    def __init__(self, site):
        self.site, geometry, section = site, site.arch.geometry, site.arch.section
        self.s = np.linspace(0, geometry.length_m, BEAMS + 1)
        self.shell = np.column_stack(geometry.xy(self.s))
        self.normal = np.column_stack(geometry.normal(self.s))
        self.tangent = self.normal[:, ::-1] * [1, -1]
        self.share = np.gradient(self.s) * np.r_[0.5, np.ones(BEAMS - 1), 0.5]
        self.points, triangles = self.mesh(site, self.shell)
        self.first_soil = 3 * (BEAMS + 1)
        self.size = self.first_soil + 2 * len(self.points)
        self.beam_dofs = 3 * np.arange(BEAMS)[:, None] + np.arange(6)
        self.soil_dofs = self.first_soil + (2 * triangles[:, :, None] + np.arange(2)).reshape(-1, 6)
        nodes = np.arange(BEAMS + 1)[:, None]
        self.tie_dofs = np.hstack([3 * nodes + np.arange(2), self.first_soil + 2 * nodes + np.arange(2)])
        self.chords = np.diff(self.shell, axis=0)
        self.length = np.linalg.norm(self.chords, axis=1)
        rigidity = np.array([_rigidity(section, section.area_mm2_per_mm, section.inertia_mm4_per_mm, 0)] * BEAMS)
        if site.stiffer:
            rigidity[site.stiffer[0] : site.stiffer[1] + 1] = _rigidity(section, *site.stiffer[2:])
        self.rigidity = rigidity / self.length[:, None, None]
        self._prepare_soil(self.points[triangles])
        self.u, self.shell_load = np.zeros(self.size), np.zeros(self.size)
        self.contact, self.plastic = np.zeros((BEAMS + 1, 2)), np.zeros(BEAMS)
        self.placed = np.zeros(len(triangles), bool)
        self.truck = np.zeros(self.size)

    def _prepare_soil(self, corners):
        self.centres = corners.mean(axis=1)
        inverse = np.linalg.inv(np.concatenate([np.ones((len(corners), 3, 1)), corners], axis=2))
        self.area = 0.5 / np.abs(np.linalg.det(inverse))
        self.strain = np.zeros((len(corners), 3, 6))
        self.strain[:, 0, ::2] = self.strain[:, 2, 1::2] = inverse[:, 1]
        self.strain[:, 1, 1::2] = self.strain[:, 2, ::2] = inverse[:, 2]
        nu = self.site.poisson
        law = np.array([[1 - nu, nu, 0], [nu, 1 - nu, 0], [0, 0, 0.5 - nu]]) / (1 + nu) / (1 - 2 * nu)
        self.unit_soil = self.area[:, None, None] * self.strain.transpose(0, 2, 1) @ law @ self.strain
        waves = np.random.default_rng(self.site.lifts).normal(size=(3, 8))
        angles = self.centres @ waves[:2] * 8 / self.site.arch.geometry.span_m + 9 * waves[2]
        self.patchiness = np.exp(0.1 * np.sin(angles).sum(axis=1))

    def _beams(self, u):
        """Axial force and both end moments of each beam, and the matrix that turns them into nodal forces."""
        ends = u[self.beam_dofs]
        moved = ends[:, 3:5] - ends[:, :2]
        chords = self.chords + self.site.finite_rotations * moved
        length = np.linalg.norm(chords, axis=1, keepdims=True)
        along = chords / length
        across, none = along[:, ::-1] * [-1, 1] / length, np.zeros((BEAMS, 1))
        rows = [[-along, none, along, none], [across, none + 1, -across, none], [across, none, -across, none + 1]]
        matrix = np.stack([np.hstack(row) for row in rows], axis=1)
        strains = (matrix @ ends[:, :, None])[:, :, 0]
        if self.site.finite_rotations:
            turn = np.angle((chords @ [1, 1j]) / (self.chords @ [1, 1j]))
            strains = np.column_stack([length[:, 0] - self.length, ends[:, 2] - turn, ends[:, 5] - turn])
        strains -= np.outer(self.plastic * self.length / 2, [0, -1, 1])
        return (self.rigidity @ strains[:, :, None])[:, :, 0], matrix

    def _shell_forces(self, u):
        forces, matrix = self._beams(u)
        return np.bincount(self.beam_dofs.ravel(), (forces[:, None, :] @ matrix).ravel(), self.size)

    def _supports(self, phase):
        """Spring stiffness at each freedom, and the movement imposed on it in this phase."""
        springs, imposed, right = np.zeros(self.size), np.zeros(self.size), 3 * BEAMS
        springs[[0, 1, right, right + 1]] = RIGID
        springs[[2, right + 2]] = RIGID if self.site.arch.supports == "fixed" else self.site.foot_spring_knm_rad
        x, y = self.points.T
        soil = springs[self.first_soil :].reshape(-1, 2)
        soil[(y <= 1e-9) & (np.arange(len(y)) > BEAMS)] = RIGID
        soil[(x == x.min()) | (x == x.max()), 0] = RIGID
        imposed[1] = -dict(self.site.settlement).get(phase, 0) / 1e3
        imposed[right] = dict(self.site.spread).get(phase, 0) / 1e3
        return springs, imposed

    def _load(self, phase, new, level):
        site = self.site
        nodal = np.outer(self.area, [0, -site.soil.unit_weight_kn_m3 / 3] * 3)
        nodal[self.centres[:, 1] > site.arch.geometry.rise_m] *= 1 - site.arching
        if level < site.arch.geometry.rise_m:
            nodal += site.compaction_kpa * self.area[:, None] * self.strain[:, 0]
        load = np.bincount(self.soil_dofs[new].ravel(), nodal[new].ravel(), self.size) - self.truck
        self.truck = np.zeros(self.size)
        if site.truck and site.truck[0] == phase:
            nearest = np.linalg.norm(self.centres - [site.truck[2] * self.shell[-1, 0], level], axis=1)
            self.truck[self.soil_dofs[np.where(self.placed, nearest, np.inf).argmin(), 1::2]] = -site.truck[1] / 3
        return load + self.truck

    def place(self, phase, left, right):
        site = self.site
        on_left = self.centres[:, 0] < site.arch.geometry.xy(site.arch.geometry.crown_s_m)[0]
        depth = np.where(on_left, left, right) - self.centres[:, 1]
        new, self.placed = (depth > 0) & ~self.placed, depth > 0
        modulus = 1e3 * site.modulus_mpa * self.patchiness * np.sqrt(np.maximum(depth, 0.3) / 5)
        soil = _assemble(
            np.where(self.placed, modulus, 1e-3)[:, None, None] * self.unit_soil, self.soil_dofs, self.size
        )
        stiff = 100 * site.modulus_mpa / self.length[0] * 1e3
        tie = self.share[:, None, None] * (
            stiff * self.normal[:, :, None] * self.normal[:, None, :]
            + stiff * (1e-4 if site.slip else 1) * self.tangent[:, :, None] * self.tangent[:, None, :]
        )
        springs, imposed = self._supports(phase)
        ground = soil + _assemble(np.block([[tie, -tie], [-tie, tie]]), self.tie_dofs, self.size)
        ground += _assemble(springs[:, None, None], np.arange(self.size)[:, None], self.size)
        load = self._load(phase, new, left) + springs * imposed + self._shell_forces(self.u)
        if site.hinge and site.hinge[0] == phase:
            node = round(site.hinge[1] * BEAMS)
            self.plastic[node - 1 : node + 1] = site.hinge[2] / 2 / self.length[0]
        step = np.zeros(self.size)
        for _ in range(5 if site.finite_rotations else 1):
            matrix = self._beams(self.u + step)[1]
            shell = _assemble(matrix.transpose(0, 2, 1) @ self.rigidity @ matrix, self.beam_dofs, self.size)
            step += splu(ground + shell).solve(load - ground @ step - self._shell_forces(self.u + step))
        self.u += step
        gap = step[self.tie_dofs[:, 2:]] - step[self.tie_dofs[:, :2]]
        self.contact += (tie @ gap[:, :, None])[:, :, 0] / self.share[:, None]

    def curves(self):
        forces = self._beams(self.u)[0]
        middles = (self.s[:-1] + self.s[1:]) / 2
        longer, first_turn, last_turn = np.linalg.solve(self.rigidity, forces[:, :, None])[:, :, 0].T / self.length
        return {
            "axial_strain": np.interp(self.s, middles, longer),
            "curvature": np.interp(self.s, middles, last_turn - first_turn),
            "s_m": self.s,
            "moment_knm_m": np.r_[-forces[:, 1], forces[-1, 2]],
            "thrust_kn_m": np.interp(self.s, middles, -forces[:, 0]),
            "pressure_kpa": -(self.contact * self.normal).sum(axis=1),
            "shear_kpa": (self.contact * self.tangent).sum(axis=1),
            "ux_mm": 1e3 * self.u[: self.first_soil : 3],
            "uy_mm": 1e3 * self.u[1 : self.first_soil : 3],
            "rotation_rad": self.u[2 : self.first_soil : 3].copy(),
            "plastic_curvature": np.interp(self.s, middles, self.plastic),
        }
