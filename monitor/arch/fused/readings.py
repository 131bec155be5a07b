"""A phase's measurements as one vector: every gauge, then ux of every target, then uy, then the instruments."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
from numpy.typing import ArrayLike

from monitor.arch.fused.basis import Basis, Effects
from monitor.arch.instruments import KINDS, Kind
from monitor.arch.records import Accuracy, Observed, Spots
from monitor.arch.section import strain_at
from monitor.arch.stations import paired
from monitor.arrays import Bools, Floats, Ints

WITH_COMMON_ERRORS = ("strain_microstrain", "ux_mm", "uy_mm")  # all sensors of each may shift together
QUANTITIES = (*WITH_COMMON_ERRORS, *(kind.quantity for kind in KINDS.values()))
# A change since the baseline has the baseline's error in it, the same in every phase, and an error of its own.
# For a logger the split is not known, so each part is given a little more than half the variance.
GAUGE_SHARE = 0.75
# No model is better than this, whatever the sensors claim. For an instrument it is a share of the most that it reads.
LEAST_MICROSTRAIN, LEAST_MM, LEAST_SHARE = 0.5, 0.05, 3e-5


@dataclass(frozen=True)
class Readings:
    sensors: tuple[str, ...]
    quantity: Ints  # index into QUANTITIES
    s_m: Floats
    spots: Spots  # of the rows that are gauges
    value: Floats
    sd: Floats  # of this phase's own error; the baseline's is as large
    zero_sd: Floats  # further doubt about the starting value
    thermal_sd: Floats  # of a fitted correction for temperature, with the sign of the warming
    partner: Ints  # the row of a target's other coordinate, else the row itself
    to_s_m: Floats  # the other end of an instrument that has two

    @property
    def is_gauge(self) -> Bools:
        return np.asarray(self.quantity == 0)

    @property
    def is_instrument(self) -> Bools:
        return np.asarray(self.quantity >= len(WITH_COMMON_ERRORS))

    @property
    def is_logged(self) -> Bools:
        """Gauges and instruments. Unlike a target, each has a factor and can freeze."""
        return self.is_gauge | self.is_instrument

    @cached_property
    def kinds(self) -> list[Kind | None]:
        """Of each row that is an instrument's."""
        by_quantity = {kind.quantity: kind for kind in KINDS.values()}
        return [by_quantity.get(QUANTITIES[quantity]) for quantity in self.quantity.tolist()]

    @cached_property
    def keys(self) -> list[str]:
        """What each row is remembered by. A gauge and a target may share a name."""
        return [f"{QUANTITIES[kind]} {name}" for kind, name in zip(self.quantity.tolist(), self.sensors, strict=True)]

    @cached_property
    def mates(self) -> Bools:
        """Whether each two rows are the gauges of one pair."""
        pairs = paired(self.s_m, self.spots.at_crest) & self.is_gauge[:, None] & self.is_gauge
        return pairs | pairs.T

    def under(self, basis: Basis, effects: Effects) -> Floats:
        """What a perfect instrument would read, for each column of the effects."""
        gauges = self.is_gauge
        moment, kink, thrust = (
            basis.frame.at(self.s_m[gauges], effects[name]) for name in ("moment_knm_m", "kink_knm_m", "thrust_kn_m")
        )
        section = basis.arch.section_at(self.s_m[gauges, None])
        strains = strain_at(section, moment + kink, thrust, *self.spots.of(gauges).as_columns())
        strains += effects["false_microstrain"][0]
        moves = [basis.frame.at(self.s_m[self.quantity == kind], effects[QUANTITIES[kind]]) for kind in (1, 2)]
        others = [
            kind.reads(basis.frame, effects, self.s_m[[row]], self.to_s_m[[row]])
            for row, kind in enumerate(self.kinds)
            if kind
        ]
        return np.vstack([strains, *moves, *others])


def readings_of(observed: Observed, accuracy: Accuracy) -> Readings:
    strains, moves, others = observed.strains, observed.movements, observed.instruments
    gauges, targets, kinds = len(strains.names), len(moves.names), [KINDS[name] for name in others.kinds]
    value = np.r_[strains.microstrain, moves.ux_mm, moves.uy_mm, others.value].astype(float)
    s_m = np.r_[strains.s_m, moves.s_m, moves.s_m, others.s_m].astype(float)
    known = np.isfinite(value) & np.isfinite(s_m)
    quantity = np.array(
        [0] * gauges + [1] * targets + [2] * targets + [QUANTITIES.index(k.quantity) for k in kinds], int
    )
    own = np.arange(len(value))
    partner = own + targets * (quantity == 1) - targets * (quantity == 2)
    of_targets = np.where(np.isfinite(moves.ux_mm), accuracy.survey_mm, accuracy.levelling_mm).clip(LEAST_MM)
    of_gauges = np.full(gauges, max(GAUGE_SHARE * accuracy.strain_microstrain, LEAST_MICROSTRAIN))
    of_others = [max(GAUGE_SHARE * getattr(accuracy, kind.quantity), LEAST_SHARE * kind.most) for kind in kinds]

    def for_gauges(values: ArrayLike) -> Floats:
        return np.asarray(np.r_[values, np.zeros(len(value) - gauges)][known], float)

    return Readings(
        tuple(compress((*strains.names, *moves.names, *moves.names, *others.names), known)),
        quantity[known],
        s_m[known],
        Spots(for_gauges(strains.at_crest) > 0, for_gauges(strains.outside) > 0, for_gauges(strains.rib_mm)),
        value[known],
        np.r_[of_gauges, of_targets, of_targets, of_others][known],
        np.r_[strains.zero_sd_microstrain, moves.zero_sd_mm, moves.zero_sd_mm, others.zero_sd].astype(float)[known],
        for_gauges([observed.thermal_sd_microstrain.get(name, 0.0) for name in strains.names]),
        (np.cumsum(known) - 1)[np.where(known[partner], partner, own)][known],
        np.r_[np.full(gauges + 2 * targets, np.nan), others.to_s_m][known],
    )
