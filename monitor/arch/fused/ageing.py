"""What time may do to a buried shell and to its sensors while the fill stands still.

None of it has a mean: the readings alone show a trend. The sizes say how far each cause is believed, and so how the
ranges grow where the sensors cannot tell two causes apart. They are judgements, and were not fitted to any structure.
"""

import math
from dataclasses import replace

import numpy as np

from monitor.arch.fused.basis import CARRIED, FOOT_TURNS, LOADS, PRESSURE, SECOND_ORDER, Basis
from monitor.arch.fused.load_shapes import modes_of, pressure_and_shear
from monitor.arch.fused.modelled import buried
from monitor.arch.fused.prior import LONG, MEDIUM, Lift, foot_slides
from monitor.arch.fused.readings import Readings
from monitor.arch.fused.state import COMMON_DRIFT, COMMON_THERMAL, State
from monitor.arch.records import Ageing
from monitor.arrays import Floats

YEAR_DAYS = 365.25
# One standard deviation after a year, of causes that go on as the logarithm of time, as the creep of soil does:
GROWTH = 0.3  # of all that the fill has done: arching relaxes, and the whole load grows
BROAD, LOCAL = 0.15, 0.05  # of the pressure, over long stretches and over a few metres
BENDING = 0.02  # of the yield strength, as RMS stress in each of the softest shapes: the side fill gives way
BENDING_SHAPES = 5
CREEP_DAYS = 30.0  # after which creep has begun to slow down
# The same, of causes that wander as the root of time:
FOOT_MM = 10.0
FOOT_MRAD = 1.0  # of a fixed foot
GAUGE_DRIFT_MICROSTRAIN = 3.0  # of each gauge's zero, and of all together
TARGET_DRIFT_MM = 0.2  # of each target on its bracket, and of the reference points together
INSTRUMENT_DRIFT = 1.0  # times its stated accuracy
# Of the seasons, once they have had time to turn. Buried steel swings by some 10 °C either way:
SEASON_DAYS = 90.0
SEASON_MICROSTRAIN = 25.0  # of all gauges together, which respond with 1 to 3 microstrain to each degree
OWN_SEASON = 0.25  # of that, for each gauge alone
LEFT_BY_CORRECTION = 0.15  # of both, where the gauges are corrected for temperature
INSTRUMENT_SEASON = 2.0  # times its stated accuracy
TESTS = 10_000  # periods among which the chance of blaming a sound sensor is shared: the days of a service life


def aged(state: State, basis: Basis, lift: Lift, readings: Readings, ageing: Ageing) -> State:
    """The state with the doubt that the time since its readings adds."""
    creep = math.log1p(ageing.days / CREEP_DAYS) / math.log1p(YEAR_DAYS / CREEP_DAYS)
    wander, season = math.sqrt(ageing.days / YEAR_DAYS), min(ageing.days / SEASON_DAYS, 1.0)
    state = state.with_process_noise(np.hstack([creep * _creep(state, basis, lift), wander * _feet(basis, lift)]))
    weather = season * SEASON_MICROSTRAIN * (LEFT_BY_CORRECTION if ageing.corrected else 1.0)
    added = np.zeros(len(state.mean))
    added[COMMON_DRIFT] = (wander * GAUGE_DRIFT_MICROSTRAIN) ** 2 + weather**2
    added[COMMON_DRIFT + 1 : COMMON_THERMAL] = (wander * TARGET_DRIFT_MM) ** 2
    added[state.zero_columns(readings)] = np.select(
        [readings.is_gauge, readings.is_instrument],
        [
            (wander * GAUGE_DRIFT_MICROSTRAIN) ** 2 + (OWN_SEASON * weather) ** 2,
            ((wander * INSTRUMENT_DRIFT) ** 2 + (season * INSTRUMENT_SEASON) ** 2) * readings.sd**2,
        ],
        (wander * TARGET_DRIFT_MM) ** 2,
    )
    return replace(state, covariance=state.covariance + np.diag(added))


def _creep(state: State, basis: Basis, lift: Lift) -> Floats:
    """A column of carried actions for each way in which the soil's load may change."""
    whole, under = state.mean[:CARRIED].copy(), buried(basis, lift.history[-1])
    whole[SECOND_ORDER] = 0
    pressure_kpa = under * np.hypot(whole[PRESSURE], math.sqrt(np.mean(whole[PRESSURE] ** 2))) / math.sqrt(2)
    loads = np.hstack(
        [pressure_and_shear(BROAD * pressure_kpa, LONG), pressure_and_shear(LOCAL * pressure_kpa, MEDIUM)]
    )
    return np.column_stack([GROWTH * whole, lift.resisted[:CARRIED, LOADS] @ loads, _bending(basis, under)])


def _bending(basis: Basis, under: Floats) -> Floats:
    """The pressures that bend the shell most easily. The soil does not resist them: they are the soil giving way."""
    pressures, section = under[:, None] * modes_of(*LONG), basis.arch.section
    moments = basis.effects["moment_knm_m"][:, PRESSURE] @ pressures
    _, sizes, shapes = np.linalg.svd(moments / math.sqrt(len(moments)), full_matrices=False)
    moment_knm_m = BENDING * section.yield_strength_mpa * section.inertia_mm4_per_mm / section.fibre_mm / 1e3
    actions = np.zeros((CARRIED, BENDING_SHAPES))
    if under.mean() > 0.1:  # a shell that stands in the open has no soil to give way
        actions[PRESSURE] = under.mean() * moment_knm_m * pressures @ (shapes.T / sizes)[:, :BENDING_SHAPES]
    return actions


def _feet(basis: Basis, lift: Lift) -> Floats:
    """Each foot may move with the soil beside it, or through that soil."""
    slides = FOOT_MM * foot_slides(lift.resisted)
    return np.hstack([slides, FOOT_MRAD * np.eye(CARRIED)[:, FOOT_TURNS]]) if basis.frame.fixed else slides
