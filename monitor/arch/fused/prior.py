"""What one change of fill is expected to do, before any reading is looked at.

The soil is taken as geostatic stress acting through springs, so that a shell that moves into it meets more pressure.
That is only a first guess, and every part of it is given a wide spread. Lengths are shares of the band and loads are
shares of the added overburden, so nothing here belongs to one size of arch.
"""

import math
from dataclasses import dataclass
from functools import cache, reduce
from itertools import pairwise

import numpy as np

from monitor.arch.earth import at_rest_coefficient, depth_m, pressure_on_wall_kpa
from monitor.arch.fused.basis import ACTIONS, CARRIED, FOOT_SLIDES, FOOT_TURNS, LOADS, NODES, PRESSURE, SHEAR, Basis
from monitor.arch.records import Soil
from monitor.arrays import Floats

Fill = tuple[float, float]  # left and right level

# Springs: the soil's modulus at 5 m depth, over half the span. Under thin cover there is little to push against.
MODULUS_KPA = 60e3
SHEAR_SPRING = 0.2
THIN_COVER = 0.1  # of the span

# Correlation lengths, as shares of the band, and how many of their modes are kept.
LONG, PATCHY, MEDIUM, SHORT = (0.2, 12), (0.1, 14), (0.05, 30), (0.015, 48)

# One standard deviation of each kind of departure from the first guess. The readings rescale each of them.
BROAD = 0.3
LOCAL = 0.15
ROUGH = 0.12
MEMBRANE = 0.15
REACTION = 0.3
NEAR_FEET = 1.0
LOPSIDED = 0.35  # against the symmetric part
SHEARING = 0.7  # against the pressure
COMPACTION_KPA = 2.0
CREEP = 0.05  # of the whole overburden, as though it were added in this phase
SHARED = 0.5  # of the most that is added anywhere: fill on one side changes the pressure on the other
LEAST_KPA = 0.5
LEVEL_M = 0.15  # how far the fill may reach above its recorded level
IN_THE_OPEN_KPA = 0.01
FOOT_MM = 0.15
FOOT_MOMENT = 1 / 400  # of the added overburden times the band's length squared

# Departures that repeat from lift to lift, and so are learned.
HABIT = 0.2
STIFFNESS = 0.3  # of the springs' reaction
FOOT_HABIT = 1.0
HABIT_MODES = 10
HABITS = 2 * HABIT_MODES + 10
DRAG = 0.5  # of the added overburden, as shear on a vertical wall at the crown's height
SLIP = 0.7  # of all the shear: a shell may shed it or be bonded, and hardly bend differently for it


@dataclass(frozen=True)
class Lift:
    """Columns are changes of the carried actions, with the soil's reaction to them included."""

    mean: Floats
    habits: Floats  # for one standard deviation of each habit
    departures: tuple[Floats, ...]  # for one standard deviation of independent causes, in groups that share a scale
    resisted: Floats  # turns any action into itself plus the soil's reaction
    uncovered: Floats  # the share of each node's load that goes because its fill was dug away

    def then(self, later: "Lift") -> "Lift":
        departures = tuple(first + second for first, second in zip(self.departures, later.departures, strict=True))
        return Lift(self.mean + later.mean, self.habits + later.habits, departures, later.resisted, later.uncovered)


def lift_prior(basis: Basis, soil: Soil, before: Fill, after: Fill, baseline: Fill) -> Lift:
    """A big change of fill is built in steps, since the shell bends most while there is least soil to hold it."""
    change = max(abs(after[0] - before[0]), abs(after[1] - before[1]))
    steps = min(max(math.ceil(4 * change / basis.arch.geometry.rise_m), 1), 8)
    depths = [_depth(basis, (left, right)) for left, right in np.linspace(before, after, steps + 1)]
    # Where the baseline's own fill is dug away, the change since the baseline is not zero.
    loaded = np.maximum(_buried(basis, depths[-1]), _buried(basis, _depth(basis, baseline)))
    uncovered = 1 - np.minimum((loaded + 1e-9) / (_buried(basis, depths[0]) + 1e-9), 1)
    return reduce(Lift.then, (_step(basis, soil, first, second, uncovered) for first, second in pairwise(depths)))


def reaction_departures(reaction_kpa: Floats, modes: tuple[float, int] = PATCHY) -> Floats:
    """Ways in which the soil may be stiffer or softer, from place to place, than in a guess at its reaction."""
    shapes = REACTION * _modes(*modes)
    return np.hstack([_pressure(reaction_kpa[PRESSURE, None] * shapes), _shear(reaction_kpa[SHEAR, None] * shapes)])


def _step(basis: Basis, soil: Soil, before_m: Floats, after_m: Floats, uncovered: Floats) -> Lift:
    geometry = basis.arch.geometry
    nx, ny = geometry.normal(basis.s_m)
    depth = (before_m.clip(0) + after_m.clip(0)) / 2 * (1 - uncovered)
    added = soil.unit_weight_kn_m3 * (after_m.clip(0) - before_m.clip(0)) * (1 - uncovered)
    fresh = (_buried(basis, after_m) - _buried(basis, before_m)).clip(0)
    resisted = _resistance(basis, depth)
    settle = resisted[:CARRIED, LOADS]
    k0 = at_rest_coefficient(soil)
    geostatic = np.r_[pressure_on_wall_kpa(added, k0, nx, ny), added * (1 - k0) * nx * ny]
    reaction = (settle @ geostatic)[LOADS] - geostatic
    # The fill settles as it is loaded and hangs on the sides of the stiffer shell.
    drag = DRAG * added * nx * (geometry.xy(basis.s_m)[1].clip(0) / geometry.rise_m).clip(0, 1) ** 0.5
    membrane = _membrane(basis, MEMBRANE * added[np.abs(added).argmin()] * geometry.span_m / 2 * _modes(*LONG))
    hung = np.cumsum(drag + geostatic[SHEAR]) * basis.s_m[1]
    hung -= np.interp(geometry.crown_s_m, basis.s_m, hung)
    elsewhere = (LEAST_KPA + SHARED * np.abs(added).max()) * _buried(basis, after_m + LEVEL_M)
    size = np.linalg.norm([added, elsewhere, CREEP * soil.unit_weight_kn_m3 * depth], axis=0)
    habits = [
        _both(HABIT * added, (0.15, HABIT_MODES), LOPSIDED),
        _pressure(np.column_stack([STIFFNESS * reaction[PRESSURE], 0.3 * added * nx**2, COMPACTION_KPA * fresh])),
        _shear(np.column_stack([STIFFNESS * reaction[SHEAR], 0.5 * geostatic[SHEAR], 0.5 * drag])),
        _membrane(basis, SLIP * hung[:, None]),
        2 * membrane[:, :1],
        _near_feet(basis, added * FOOT_HABIT) @ np.array([[1, 0], [1, 0], [0, 1], [0, -1]]),
    ]
    loads = _load_departures(basis, size, reaction, fresh)
    mean = settle @ (geostatic + np.r_[0 * drag, drag])
    departures = (*(settle @ group for group in [*loads, membrane]), *_foot_departures(basis, resisted, size.max()))
    return Lift(mean, settle @ np.hstack(habits), departures, resisted, uncovered)


def _load_departures(basis: Basis, size_kpa: Floats, reaction_kpa: Floats, fresh: Floats) -> list[Floats]:
    broad, local = size_kpa[:, None] * BROAD * _modes(*LONG), size_kpa[:, None] * LOCAL * _modes(*MEDIUM)
    # Modes are even and odd about the middle in turn. A symmetric load has even pressure and odd shear.
    return [
        _pressure(broad[:, ::2]),
        _shear(SHEARING * broad[:, 1::2]),
        LOPSIDED * np.hstack([_pressure(broad[:, 1::2]), _shear(SHEARING * broad[:, ::2])]),
        _pressure(local[:, ::2]),
        _shear(SHEARING * local[:, 1::2]),
        LOPSIDED * np.hstack([_pressure(local[:, 1::2]), _shear(SHEARING * local[:, ::2])]),
        _both(ROUGH * np.hypot(size_kpa, reaction_kpa[PRESSURE]), SHORT),
        reaction_departures(reaction_kpa),
        _both(COMPACTION_KPA * fresh, MEDIUM),
        _near_feet(basis, NEAR_FEET * size_kpa),
        _pressure(IN_THE_OPEN_KPA * _modes(*LONG)),
    ]


def _near_feet(basis: Basis, size_kpa: Floats) -> Floats:
    """A footing shields the shell just above it, or loads it, in ways that the rest of the band does not share."""
    shapes = size_kpa[:, None] * np.exp(-30 * np.column_stack([basis.s_m, basis.s_m[::-1]]) / basis.s_m[-1])
    return np.hstack([_pressure(shapes), _shear(shapes)])


def foot_slides(resisted: Floats) -> Floats:
    """A foot that moves 1 mm, through the soil or with it."""
    return np.hstack([resisted[:CARRIED, FOOT_SLIDES], np.eye(CARRIED)[:, FOOT_SLIDES]]) / math.sqrt(2)


def _foot_departures(basis: Basis, resisted: Floats, added_kpa: float) -> list[Floats]:
    moment = FOOT_MOMENT * added_kpa * basis.s_m[-1] ** 2 if basis.arch.supports == "unknown" else 0.0
    together_and_apart = np.array([[1, LOPSIDED], [1, -LOPSIDED]])
    return [FOOT_MM * foot_slides(resisted), moment * resisted[:CARRIED, FOOT_TURNS] @ together_and_apart]


def _membrane(basis: Basis, thrust_kn_m: Floats) -> Floats:
    """Loads that the shell carries by these thrusts alone: p = T/R, which jumps where the radius does, and t = T'."""
    s, half = basis.s_m, basis.s_m[1] / 2
    curvature = basis.arch.geometry.mean_curvature((s - half).clip(0), (s + half).clip(0, s[-1]))
    return np.vstack([thrust_kn_m * curvature[:, None], np.gradient(thrust_kn_m, s, axis=0)])


def _resistance(basis: Basis, depth: Floats) -> Floats:
    span, ny = basis.arch.geometry.span_m, basis.frame.ny[::2]
    normal = MODULUS_KPA * np.sqrt(depth / 5) / (span / 2) * depth / (depth + THIN_COVER * span * ny**2 + 1e-9)
    pushed_back = np.r_[normal, SHEAR_SPRING * normal][:, None] * basis.yielding_m
    resisted = np.eye(ACTIONS)
    resisted[LOADS] -= np.linalg.solve(np.eye(2 * NODES) + pushed_back[:, LOADS], pushed_back)
    return resisted


def _depth(basis: Basis, fill: Fill) -> Floats:
    return depth_m(basis.arch.geometry, basis.s_m, *fill)


def _buried(basis: Basis, depth: Floats) -> Floats:
    """The share of each node's stretch of the band that is under the fill."""
    climb_m = basis.s_m[1] * np.maximum(np.abs(basis.frame.nx[::2]), 0.05)
    share: Floats = (depth / climb_m + 0.5).clip(0, 1)
    share[[0, -1]] = (2 * share[[0, -1]] - 1).clip(0)
    return share


@cache
def _modes(length: float, count: int) -> Floats:
    """The leading modes of a Matérn 3/2 process of unit variance along the band."""
    place = np.linspace(0, 1, NODES)
    apart = math.sqrt(3) * np.abs(place[:, None] - place) / length
    variances, shapes = np.linalg.eigh((1 + apart) * np.exp(-apart))
    # An eigenvector's sign is arbitrary, and habits stored on one machine must mean the same on another.
    return np.asarray(shapes * np.sign(shapes[0]) * np.sqrt(variances.clip(0)))[:, ::-1][:, :count]


def _both(size_kpa: Floats, modes: tuple[float, int], lopsided: float = 1.0) -> Floats:
    shapes = size_kpa[:, None] * _modes(*modes)
    odd = np.arange(shapes.shape[1]) % 2
    return np.hstack([_pressure(shapes * lopsided**odd), _shear(SHEARING * shapes * lopsided ** (1 - odd))])


def _pressure(shapes: Floats) -> Floats:
    return np.vstack([shapes, np.zeros_like(shapes)])


def _shear(shapes: Floats) -> Floats:
    return np.vstack([np.zeros_like(shapes), shapes])
