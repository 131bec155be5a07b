"""Influence lines of the buried band, for a line load on the surface of the fill.

A test load is small beside the fill and is taken off again, so the soil answers to it as an elastic one.
"""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from monitor.arch.earth import Fill, surface_m
from monitor.arch.frame import Arch
from monitor.arch.records import Soil
from monitor.arch.soil.banded import Assembly
from monitor.arch.soil.draws import MEMBERS
from monitor.arch.soil.ensemble import model_on
from monitor.arch.soil.mesh import Mesh, graded
from monitor.arch.soil.staged import CONTACT_KPA_M, StagedModel
from monitor.arrays import Floats, Ints, interpolation

NODES = 73  # of the shell: a wheel on thin cover bends it over a short stretch
QUANTITIES = ("moment_knm_m", "thrust_kn_m", "pressure_kpa", "shear_kpa", "ux_mm", "uy_mm", "rotation_rad")

# The soils are spread evenly between these ends, the modulus and the grip by their logarithms.
MODULUS_MPA = 10.0, 400.0  # under 5 m of fill: from loose silt to dense gravel that is being reloaded
EXPONENT = 0.0, 0.8  # of the modulus against depth
POISSON = 0.2, 0.42
GRIP_KPA_M = 300.0, 1e6  # of the soil on the shell: from sliding freely to bonded
PAVEMENT = 0.1, 30.0  # times the modulus, at the surface; a number below 1 is no pavement
PAVEMENT_M, LEAST_DEPTH_M = 0.4, 0.3  # its thickness, and the depth above which compaction sets the modulus
IN_THE_OPEN_M = 0.5  # the length of a ray that starts above the fill, and so holds no soil
NEARBY, LEAST_NEARBY = 2.5, 0.25  # standard deviations around the likely soils, and the least share of each range
# Multiples of irrational numbers fill a cube more evenly than random numbers do.
_EVENLY: Floats = np.asarray((np.arange(MEMBERS)[:, None] * np.sqrt([2, 3, 5, 7, 11]) + 0.5) % 1, float)


@dataclass(frozen=True, eq=False)
class Influence:
    """A response has a row for each of `QUANTITIES` at each node, and then one for each reaction."""

    model: StagedModel
    assembly: Assembly
    depth_m: Floats  # of each element
    surface: Ints  # the vertical equation of each point of the surface
    from_crown_m: Floats  # of those points, in order
    soils: Floats  # where each soil's modulus, grip, pavement, exponent and Poisson's ratio lie in their ranges, 0 to 1

    def around(self, likely: Ints) -> "Influence":
        """For as many new soils, which lie closer together, around these."""
        middle, half = self.soils[likely].mean(axis=0), (NEARBY * self.soils[likely].std(axis=0)).clip(LEAST_NEARBY)
        low, high = (middle - half).clip(0), (middle + half).clip(max=1)
        return replace(self, soils=low + (high - low) * _EVENLY)

    @property
    def s_m(self) -> Floats:
        return self.model.mesh.s_m

    @cached_property
    def of_surface(self) -> Floats:
        """For each soil, the response to 1 kN/m at each point of the surface."""
        forces = np.zeros((self.model.mesh.equations, len(self.surface)))
        forces[self.surface, np.arange(len(self.surface))] = -1
        return np.array([self._response(soil, forces) for soil in range(len(self.soils))])

    def of_shell(self, soil: int) -> Floats:
        """The response to 1 kPa of pressure at each node, and then of shear. The soil pushes back on it."""
        shell, nodes = self.model.shell, np.arange(NODES)[:, None]
        forces, share = np.zeros((self.model.mesh.equations, 2 * NODES)), shell.share_m[:, None]
        forces[self.model.ties[:, :2], nodes] = -share * shell.normal
        forces[self.model.ties[:, :2], NODES + nodes] = share * shell.tangent
        response = self._response(soil, forces)
        response[2 * NODES : 4 * NODES] += np.eye(2 * NODES)
        return response

    def _stiffness(self, soil: int) -> tuple[Floats, Floats, float]:
        """The shear and the plane-strain bulk modulus of each element in kPa, and the grip on the shell."""
        ends = [*np.log([MODULUS_MPA, GRIP_KPA_M, PAVEMENT]), EXPONENT, POISSON]
        *logs, exponent, poisson = (
            low + (high - low) * at for (low, high), at in zip(ends, self.soils[soil], strict=True)
        )
        modulus, grip, pavement = np.exp(logs)
        young = 1e3 * modulus * (self.depth_m.clip(LEAST_DEPTH_M) / 5) ** exponent * self.model.soils.patchiness[soil]
        shear = young * np.where(self.depth_m < PAVEMENT_M, max(pavement, 1), 1) / (2 + 2 * poisson)
        return shear, shear / (1 - 2 * poisson), grip

    def _response(self, soil: int, forces: Floats) -> Floats:
        model, shell = self.model, self.model.shell
        shear, bulk, grip = self._stiffness(soil)
        fixity = np.repeat(model.soils.foot_fixity_knm_rad[soil], len(shell.feet))
        moved = self.assembly.solve(np.r_[shear, bulk, np.full(NODES, grip), fixity], forces)
        own = moved[model.mesh.shell_dofs]  # by node, freedom and load
        ends = shell.stiffness() @ own[shell.ends].reshape(NODES - 1, 6, -1)
        moment = np.vstack([-ends[:, 2], ends[-1:, 5]]).round(9)  # so that a pin has none at all
        carried = np.concatenate([ends[:1, :2], (ends[:-1, :2] + ends[1:, :2]) / 2, ends[-1:, :2]])
        gap = moved[model.ties[:, 2:]] - own[:, :2]
        thrust, slip = ((part * shell.tangent[:, :, None]).sum(axis=1) for part in (carried, gap))
        loads = np.array([-CONTACT_KPA_M * (gap * shell.normal[:, :, None]).sum(axis=1), grip * slip])
        # The ground holds the soil at a foot, and the two ends of a ring share one load in no definite way.
        loads[:, [0, -1]] = loads[:, [1, -2]] if len(shell.feet) else loads[:, [0, -1]].mean(axis=1, keepdims=True)
        reactions = ends[0, :2], -ends[-1, 3:4], ends[-1, 4:5]
        return np.vstack([moment, thrust, *loads, 1e3 * own[:, 0], 1e3 * own[:, 1], own[:, 2], *reactions])


def rows_of(name: str) -> slice:
    """The rows of a response that hold this quantity."""
    return slice(QUANTITIES.index(name) * NODES, (QUANTITIES.index(name) + 1) * NODES)


def split(response: Floats, nodes_m: Floats, s_m: Floats) -> dict[str, Floats]:
    """Each quantity of a response at these places, and the reactions."""
    spread = interpolation(s_m, nodes_m)
    found = {name: spread @ response[rows_of(name)] for name in QUANTITIES}
    return found | {"reactions_kn_m": response[len(QUANTITIES) * NODES :]}


@lru_cache(maxsize=2)
def influence_of(arch: Arch, soil: Soil, fill: Fill) -> Influence:
    """For soils that are spread over all that is possible."""
    mesh, surface, x_m = _cut_at_the_surface(arch, fill)
    model = model_on(mesh, arch, soil)
    depth_m, from_crown_m = model.depth_m(fill), x_m - arch.geometry.xy(arch.geometry.crown_s_m)[0]
    assembly = model.assembly(model.quads.filled(depth_m))
    return Influence(model, assembly, depth_m.mean(axis=1), surface, from_crown_m, _EVENLY)


def _cut_at_the_surface(arch: Arch, fill: Fill) -> tuple[Mesh, Ints, Floats]:
    """The soil model's mesh with its rays ended at the surface, then the equation and the x of each point there.

    Where the steel is not yet covered, it is the surface itself.
    """
    mesh = arch.mesh(NODES)
    start, reach = mesh.points_m[:, 0], mesh.points_m[:, -1] - mesh.points_m[:, 0]
    deeper = (max(fill) + 1 - start[:, 1]) / (mesh.top_m - start[:, 1])  # where the fill reaches above the box
    reach *= np.where(np.isclose(mesh.points_m[:, -1, 1], mesh.top_m), deeper.clip(1), 1)[:, None]
    shares = np.linspace(0, 1, 2001) ** 2
    x, y = (start[:, None] + shares[:, None] * reach[:, None]).transpose(2, 0, 1)
    above = y > surface_m(arch.geometry, x, *fill)
    bare, cut, whole_m = above[:, 0], above.any(axis=1), np.linalg.norm(reach, axis=1)
    length_m = np.where(bare, IN_THE_OPEN_M, np.where(cut, shares[above.argmax(axis=1)], 1) * whole_m)
    along_m = graded(length_m, mesh.s_m[-1], mesh.points_m.shape[1] - 1)
    points = start[:, None] + along_m[:, :, None] * (reach / whole_m[:, None])[:, None]
    free = mesh.soil_dofs[cut, -1, 0]  # these no longer reach the side of the box
    on_top = cut & (~bare | (arch.geometry.normal(mesh.s_m)[1] > 0))
    equations, x_m = (
        np.where(bare, mesh.shell_dofs[:, 1], mesh.soil_dofs[:, -1, 1]),
        np.where(bare, start[:, 0], points[:, -1, 0]),
    )
    order = np.flatnonzero(on_top)[np.argsort(x_m[on_top])]
    return replace(mesh, points_m=points, held=np.setdiff1d(mesh.held, free)), equations[order], x_m[order]
