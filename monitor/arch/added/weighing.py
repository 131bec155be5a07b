"""Bayes' rule over every soil, vehicle, stand and size of load, for the positions of one test together.

The soil is the same in all positions. The vehicle and its size are likely to be, so a position in which the load stands
over the gauges helps with one in which it stands between them.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from monitor.arch.added.vehicles import SIZE_SD, SIZES_KN_M, Fleet
from monitor.arrays import Floats, Ints

DRAWS = 200  # from the posterior of each position
OTHER_LOAD = 0.1  # the chance that a position has another vehicle or size than the rest of the test
WRONGLY_DECLARED = 0.01  # the chance that the axles did not stand as declared
BORROWED = 0.6  # the power of the other positions' evidence: they share the same sensors' errors


@dataclass(frozen=True, eq=False)
class Evidence:
    """One position's readings, and the influence lines of its sensors, both scaled so that errors are independent."""

    readings: Floats
    influence: Floats  # by soil, reading and point of the surface
    usual: Fleet
    declared: Fleet | None

    @cached_property
    def _sums(self) -> dict[Fleet, tuple[Floats, Floats]]:
        """Each load's predicted readings times the real ones, and times themselves, by soil, vehicle and stand."""
        sums = {}
        for fleet in filter(None, (self.usual, self.declared)):
            predicted = self.influence @ fleet.shapes.reshape(len(fleet.shapes), -1)
            shape = (-1, *fleet.shapes.shape[1:])
            sums[fleet] = (self.readings @ predicted).reshape(shape), (predicted**2).sum(axis=1).reshape(shape)
        return sums

    def likelihoods(self, fleet: Fleet) -> tuple[Floats, float]:
        """By soil, vehicle, size and stand, with the stand's prior. The logarithm of their common factor is apart."""
        with_readings, with_itself = (part[:, :, None] for part in self._sums[fleet])
        size = fleet.scale * SIZES_KN_M[:, None]
        variance, rest = (SIZE_SD * size) ** 2, with_readings - size * with_itself
        narrowing = 1 + variance * with_itself
        exponent = (size * (with_readings + rest) + variance * rest**2 / narrowing) / 2 + fleet.log_prior
        largest = float(exponent.max())
        return np.exp((exponent - largest).clip(-200)) / np.sqrt(narrowing), largest

    def loads_kn_m(self, fleet: Fleet, chosen: tuple[Ints, ...], noise: Floats) -> Floats:
        """For these soils, vehicles, sizes and stands, the load on each point with its size refined by the readings."""
        soil, vehicle, size, stand = chosen
        with_readings, with_itself = (part[soil, vehicle, stand] for part in self._sums[fleet])
        prior = fleet.scale * SIZES_KN_M[size]
        variance = (SIZE_SD * prior) ** 2 / (1 + (SIZE_SD * prior) ** 2 * with_itself)
        total = prior + variance * (with_readings - prior * with_itself) + np.sqrt(variance) * noise
        return np.asarray(fleet.shapes[:, vehicle, stand] * total.clip(0))


@dataclass(frozen=True)
class Draws:
    """Equally likely accounts of one position."""

    soil: Ints
    load_kn_m: Floats  # by point of the surface and by draw
    as_declared: bool  # whether the declared axles, if any, are the likelier account


def weighed(positions: Sequence[Evidence], log_size_prior: Floats) -> list[Draws]:
    """Draws for each position. They are the same in every run."""
    vehicles = positions[0].usual.shapes.shape[1]
    prior = np.tile(np.exp(log_size_prior) / vehicles, (vehicles, 1))
    each_fleets = [_fleets(one) for one in positions]
    logs = [np.log(_given_the_test(fleets, prior)) for fleets in each_fleets]
    found = []
    for one, fleets, own in zip(positions, each_fleets, logs, strict=True):
        others = np.log(prior) + BORROWED * (sum(logs) - own)
        found.append(_drawn(one, fleets, np.exp(others - logsumexp(others)), prior))
    return found


def _fleets(position: Evidence) -> list[tuple[Fleet, Floats]]:
    """Each fleet's likelihoods times its own chance, on one scale."""
    chances = {position.usual: 1.0}
    if position.declared:
        chances = {position.declared: 1 - WRONGLY_DECLARED, position.usual: WRONGLY_DECLARED}
    found = {fleet: position.likelihoods(fleet) for fleet in chances}
    largest = max(factor for _, factor in found.values())
    return [(fleet, part * (chances[fleet] * np.exp(factor - largest))) for fleet, (part, factor) in found.items()]


def _given_the_test(fleets: Sequence[tuple[Fleet, Floats]], prior: Floats) -> Floats:
    """The likelihood of a position's readings for each soil, vehicle and size that the test as a whole may have."""
    same = sum(part.sum(axis=3) for _, part in fleets)
    return np.asarray((1 - OTHER_LOAD) * same + OTHER_LOAD * (same * prior).sum(axis=(1, 2), keepdims=True))


def _drawn(position: Evidence, fleets: Sequence[tuple[Fleet, Floats]], expected: Floats, prior: Floats) -> Draws:
    """Systematic sampling. `expected` is the chance of each soil, vehicle and size, from the other positions."""
    chance = (1 - OTHER_LOAD) * expected + OTHER_LOAD * expected.sum(axis=(1, 2), keepdims=True) * prior
    weights = {
        fleet: part * (chance.sum(axis=1, keepdims=True) if fleet is position.declared else chance)[..., None]
        for fleet, part in fleets
    }
    totals = np.array([part.sum() for part in weights.values()])
    counts = np.diff(np.rint(DRAWS * np.r_[0, totals.cumsum()] / totals.sum())).astype(int)
    random, soils, loads = np.random.RandomState(0), [], []
    for (fleet, part), count in zip(weights.items(), counts, strict=True):
        running = part.cumsum()
        chosen = np.unravel_index(
            running.searchsorted(running[-1] * (np.arange(count) + 0.5) / max(count, 1)), part.shape
        )
        soils.append(chosen[0])
        loads.append(position.loads_kn_m(fleet, chosen, random.standard_normal(count)))
    return Draws(np.concatenate(soils), np.hstack(loads), bool(2 * counts[0] >= DRAWS))
