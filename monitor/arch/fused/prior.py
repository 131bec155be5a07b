"""What one change of fill is expected to do, before any reading is looked at.

The soil model gives the mean, and the spread that comes from not knowing the soil. No model is exact, so the real load
may depart from all of its soils in the ways listed here. Lengths are shares of the band and loads are shares of what
the lift adds, so nothing here belongs to one size of arch.
"""

import math
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import pairwise

import numpy as np

from monitor.arch.earth import Fill, depth_m
from monitor.arch.fused.basis import CARRIED, FOOT_SLIDES, FOOT_TURNS, LOADS, PRESSURE, SHEAR, Basis
from monitor.arch.fused.load_shapes import (
    antisymmetric,
    as_pressure,
    as_shear,
    carried_by_thrust,
    modes_of,
    pressure_and_shear,
    symmetric,
)
from monitor.arch.fused.modelled import Modelled, buried, modelled
from monitor.arch.records import Soil
from monitor.arch.soil.draws import MEMBERS
from monitor.arch.soil.ensemble import FillHistory, steps_to
from monitor.arrays import Floats

# Correlation lengths, as shares of the band, and how many modes describe each. SHORT is about the nodes' spacing.
LONG, PATCHY, MEDIUM, SHORT = (0.2, 12), (0.08, 14), (0.05, 30), (0.015, 48)

# One standard deviation of each departure, from how far the model lies from other finite-element analyses. They need
# only be right to a factor of two or so, since the readings rescale those that are new in each lift.
OTHER_SOIL = 0.2  # of the spread among the soils: one lift is not compacted quite as the others are
THICKNESS = 0.07  # of the lift's whole effect: its levels are known to a few centimetres
ARCHING = 0.25  # of the whole effect of cover: at Ostróda the crown took a third of the overburden, far below any model
BROAD = 0.08  # of the added load, over long stretches: the soil arches more or less than modelled
LOCAL = 0.12  # of the added load, over a few metres: compaction is uneven
ROUGH = 0.08  # of the added load, from node to node: each lift leaves a ridge of pressure
MEMBRANE = 0.07  # of the added thrust: loads that the shell carries without bending, as when friction differs
SIDE_FILLING = 4.0  # times that, until the crown is covered: the grip of lightly loaded fill is least known
COMPACTION_KPA = 1.5  # on the stretch that the lift buries, where the compactor works
REACTION = 0.3  # of the soil's reaction to an event
LOPSIDED = 0.25  # a departure that differs from side to side, against one that both sides share
IN_THE_OPEN_KPA = 0.01  # on steel above the fill: a light wind
FOOT_MM = 0.1  # a footing's creep in one phase; more than that is an event
FOOT_THROUGH_SOIL = 0.1  # of that: the soil beside a footing mostly moves with it
FOOT_MOMENT = 0.4  # of the modelled change of moment at a foot whose support is unknown
SOILS_MARGIN = 1.3  # on the spread among the soils, which a small ensemble understates

# The added load that those are shares of is the lift's weight over a node and the modelled change there, and:
OWN_WEIGHT = 0.7  # of the lift's weight: the shell is partly upright
SHARED = 0.3  # of the most that is added anywhere: fill on one side changes the pressure on the other
CREEP = 0.03  # of the whole overburden: pressure shifts even while the fill stands still
LEAST_KPA = 0.5  # wherever there is fill: rain, and people at work
LEVEL_M = 0.15  # how far the fill may reach above its recorded level
THIN_FILL = 0.1  # of the rise: less fill than this has little grip on the shell

_PERSISTENT_MODES = 10
PERSISTENT_CAUSES = MEMBERS + 2 * _PERSISTENT_MODES + _PERSISTENT_MODES // 2 + 3


@dataclass(frozen=True)
class Lift:
    """Columns are changes of the carried actions, with the soil's reaction to them included."""

    history: FillHistory  # up to the end of the lift
    mean: Floats
    persistent: Floats  # for one standard deviation of each cause that acts in every lift; the soils come first
    departures: tuple[Floats, ...]  # for one standard deviation of independent causes, in groups that share a scale
    resisted: Floats  # turns any action into itself plus the soil's reaction
    uncovered: Floats  # the share of each node's load that goes because its fill was dug away

    def then(self, later: "Lift") -> "Lift":
        departures = tuple(first + second for first, second in zip(self.departures, later.departures, strict=True))
        mean, persistent = self.mean + later.mean, self.persistent + later.persistent
        return Lift(later.history, mean, persistent, departures, later.resisted, later.uncovered)


@lru_cache(maxsize=4)  # every period of a long phase asks for the same
def lift_prior(basis: Basis, soil: Soil, history: FillHistory, fill: Fill, baseline: Fill) -> Lift:
    """The prior of the change from the end of this history to new levels.

    A thick lift is built in steps, since the shell bends most while there is least soil to hold it.
    """
    states = [modelled(basis, soil, each) for each in (history, *steps_to(basis.arch.geometry, history, fill))]
    # Where the baseline's own fill is dug away, the change since the baseline is not zero.
    loaded = np.maximum(buried(basis, fill), buried(basis, baseline))
    uncovered = 1 - np.minimum((loaded + 1e-9) / (buried(basis, history[-1]) + 1e-9), 1)
    return reduce(Lift.then, (_step(basis, soil, first, second, uncovered) for first, second in pairwise(states)))


def reaction_departures(reaction_kpa: Floats, modes: tuple[float, int]) -> Floats:
    """Ways in which the soil may be stiffer or softer, from place to place, than in a guess at its reaction."""
    shapes = REACTION * modes_of(*modes)
    return np.hstack([as_pressure(reaction_kpa[PRESSURE, None] * shapes), as_shear(reaction_kpa[SHEAR, None] * shapes)])


def foot_slides(resisted: Floats) -> Floats:
    """A foot that moves 1 mm, mostly with the soil beside it and partly through that soil."""
    return np.hstack([FOOT_THROUGH_SOIL * resisted[:CARRIED, FOOT_SLIDES], np.eye(CARRIED)[:, FOOT_SLIDES]])


def _step(basis: Basis, soil: Soil, before: Modelled, after: Modelled, uncovered: Floats) -> Lift:
    resisted, change = after.resisted, after.actions - before.actions
    with_reaction = resisted[:CARRIED, LOADS]
    # The filter takes all the load off uncovered nodes, so the model must not take its share off again.
    change -= with_reaction @ (np.tile(uncovered, 2)[:, None] * change[LOADS])
    mean = change.mean(axis=1)
    soils = (change - mean[:, None]) / math.sqrt(change.shape[1] - 1)
    load_kpa, thrust_kn_m, covering = _sizes(basis, soil, before.fill, after.fill, change, uncovered)
    fresh = COMPACTION_KPA * (buried(basis, after.fill) - buried(basis, before.fill)).clip(0)
    membrane = carried_by_thrust(basis, MEMBRANE * thrust_kn_m[:, None] * modes_of(*PATCHY))
    persistent = [
        pressure_and_shear(BROAD * load_kpa, (LONG[0], _PERSISTENT_MODES), LOPSIDED),
        membrane[:, :_PERSISTENT_MODES:2],
        as_pressure(fresh[:, None]),
        as_shear((fresh * basis.frame.nx[::2])[:, None]),
    ]
    broad, local = BROAD * load_kpa[:, None] * modes_of(*LONG), LOCAL * load_kpa[:, None] * modes_of(*MEDIUM)
    loads = [
        symmetric(broad),
        symmetric(local),
        LOPSIDED * np.hstack([antisymmetric(broad), antisymmetric(local)]),
        pressure_and_shear(ROUGH * load_kpa, SHORT),
        pressure_and_shear(fresh, MEDIUM),
        membrane * LOPSIDED ** (np.arange(PATCHY[1]) % 2),
        as_pressure(IN_THE_OPEN_KPA * modes_of(*LONG)),
    ]
    foot_moment = FOOT_MOMENT * np.sqrt(np.mean(change[FOOT_TURNS] ** 2))
    departures = (
        np.column_stack([OTHER_SOIL * soils, THICKNESS * mean]),
        *(with_reaction @ group for group in loads),
        FOOT_MM * foot_slides(resisted),
        foot_moment * resisted[:CARRIED, FOOT_TURNS] @ np.array([[1, LOPSIDED], [1, -LOPSIDED]]),
    )
    lasting = np.hstack(
        [SOILS_MARGIN * soils, ARCHING * covering * mean[:, None], with_reaction @ np.hstack(persistent)]
    )
    return Lift(after.history, mean, lasting, departures, resisted, uncovered)


def _sizes(
    basis: Basis, soil: Soil, before: Fill, after: Fill, change: Floats, uncovered: Floats
) -> tuple[Floats, Floats, float]:
    """What departures are shares of: the added load in kPa and thrust in kN/m, and the share of it that is cover."""
    geometry, under = basis.arch.geometry, buried(basis, after, LEVEL_M)
    old_m, new_m = (depth_m(geometry, basis.s_m, *fill).clip(0) for fill in (before, after))
    added = soil.unit_weight_kn_m3 * np.abs(new_m - old_m) * (1 - uncovered)
    loads = [
        OWN_WEIGHT * added,
        np.sqrt((change[PRESSURE] ** 2).mean(axis=1)) * under,
        (LEAST_KPA + SHARED * added.max()) * under,
        CREEP * soil.unit_weight_kn_m3 * new_m,
    ]
    thrust = np.sqrt(((basis.effects["thrust_kn_m"][:, :CARRIED] @ change) ** 2).mean(axis=1)).max()
    covering = added.min() / (added.max() + 1e-9)  # 0 while the sides are filled, and 1 for a lift over the crown
    beside = SIDE_FILLING * np.tanh(new_m / (THIN_FILL * geometry.rise_m))
    return np.linalg.norm(loads, axis=0), thrust * (covering + (1 - covering) * beside), covering
