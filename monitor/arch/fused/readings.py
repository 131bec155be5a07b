"""A phase's measurements as one vector: every gauge, then ux of every target, then uy."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from monitor.arch.fused.basis import Basis, Effects
from monitor.arch.records import Accuracy, Observed
from monitor.arch.section import strain_at
from monitor.arch.stations import paired
from monitor.arrays import Bools, Floats, Ints

QUANTITIES = ("strain_microstrain", "ux_mm", "uy_mm")
# A change since the baseline has the baseline's error in it, the same in every phase, and an error of its own.
# For a gauge the split is not known, so each part is given a little more than half the variance.
GAUGE_SHARE = 0.75
LEAST_SD = (0.5, 0.05, 0.05)  # no model is better than this, whatever the instruments claim


@dataclass(frozen=True)
class Readings:
    sensors: tuple[str, ...]
    quantity: Ints  # index into QUANTITIES
    s_m: Floats
    at_crest: Bools
    value: Floats
    sd: Floats  # of this phase's own error; the baseline's is as large
    zero_sd: Floats  # further doubt about the starting value
    partner: Ints  # the row of a target's other coordinate, else the row itself

    @property
    def is_gauge(self) -> Bools:
        return np.asarray(self.quantity == 0)

    @cached_property
    def keys(self) -> list[str]:
        """What each row is remembered by. A gauge and a target may share a name."""
        return [f"{QUANTITIES[kind]} {name}" for kind, name in zip(self.quantity.tolist(), self.sensors, strict=True)]

    @cached_property
    def mates(self) -> Bools:
        """Whether each two rows are the gauges of one pair."""
        pairs = paired(self.s_m, self.at_crest) & self.is_gauge[:, None] & self.is_gauge
        return pairs | pairs.T

    def under(self, basis: Basis, effects: Effects) -> Floats:
        """What a perfect instrument would read, for each column of the effects."""
        gauges = self.is_gauge
        moment, kink, thrust = (
            basis.frame.at(self.s_m[gauges], effects[name]) for name in ("moment_knm_m", "kink_knm_m", "thrust_kn_m")
        )
        strains = strain_at(basis.arch.section, moment + kink, thrust, self.at_crest[gauges, None])
        moves = [basis.frame.at(self.s_m[self.quantity == kind], effects[QUANTITIES[kind]]) for kind in (1, 2)]
        return np.vstack([strains, *moves])


def readings_of(observed: Observed, accuracy: Accuracy) -> Readings:
    strains, moves = observed.strains, observed.movements
    gauges, targets = len(strains.names), len(moves.names)
    value = np.r_[strains.microstrain, moves.ux_mm, moves.uy_mm].astype(float)
    s_m = np.r_[strains.s_m, moves.s_m, moves.s_m].astype(float)
    known = np.isfinite(value) & np.isfinite(s_m)
    quantity = np.repeat([0, 1, 2], [gauges, targets, targets])
    own = np.arange(len(value))
    partner = own + np.array([0, targets, -targets])[quantity]
    sd = np.maximum([GAUGE_SHARE * accuracy.strain_microstrain, accuracy.survey_mm, accuracy.survey_mm], LEAST_SD)
    return Readings(
        tuple(name for name, kept in zip((*strains.names, *moves.names, *moves.names), known, strict=True) if kept),
        quantity[known],
        s_m[known],
        np.r_[strains.at_crest, np.zeros(2 * targets)].astype(bool)[known],
        value[known],
        sd[quantity[known]],
        np.r_[strains.zero_sd_microstrain, moves.zero_sd_mm, moves.zero_sd_mm].astype(float)[known],
        (np.cumsum(known) - 1)[np.where(known[partner], partner, own)][known],
    )
