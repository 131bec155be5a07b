"""What any backfilled arch may be expected to show, within very wide ranges, and how well readings agree with that.

The shell is elastic, so its strains and its movements must belong to one another. Of the soil this assumes little more
than that it pushes. It is kept apart from the estimate, which has to be sharp, where this has to be hard to surprise.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.arch import earth
from monitor.arch.earth import Fill
from monitor.arch.frame import FOOT_ACTIONS, Arch, Response
from monitor.arch.reaction import reaction
from monitor.arch.records import Accuracy, Observed, Soil
from monitor.arch.section import strain_at
from monitor.arch.stations import PAIR_M
from monitor.arrays import Floats

ELEMENTS = 60
# Round values for any granular fill. Each spread is one standard deviation.
SOIL_MODULUS_KPA = 10_000.0  # at a depth of 1 m, and on the soft side, so that the ranges hold a soft fill too
RING_GRIP = 0.1  # springs along the shell against those across it: with none, nothing would stop a pipe turning
COMPACTION_KPA = 4.0  # spread of the push beside a fresh lift
LIFT_SPREAD = 0.5  # of the whole load of one lift
LOCAL_SPREAD = 0.5  # of the load at one place, beside the rest
WAVE_LENGTHS = (0.04, 0.15)  # over which that load varies, as shares of the band's length
FOOT_TURN_RAD = 0.002  # of a fixed foot
FOOT_MOMENT_SHARE = 0.1  # of the plastic moment, at a foot that is not fixed
COMMON_DRIFT_MICROSTRAIN = 25.0  # of all gauges together, as with 10 degrees that are not corrected
SURVEY_SHIFT_MM = 2.0
MODEL_ERROR = 0.05  # of the typical reading: rough places, finite rotations, a data sheet's rounding
ACCURACY_MARGIN = 1.5  # times the stated accuracy
# A few sensors may be faulty under any explanation.
FAULT_SD = 4.0
MOST_FAULTY_SHARE = 0.12
# Damage, which is the rival of every explanation.
KINK_RAD = 0.02
FOOT_SLIP_TIMES = 6.0  # the usual movement of a foot
MOST_DAMAGES = 3
DAMAGE_COST = 3.0


@dataclass(frozen=True)
class Loads:
    """The mean and covariance of the soil's pressure at each node, then of its shear."""

    mean_kpa: Floats
    covariance: Floats

    @classmethod
    def none(cls) -> "Loads":
        size = 2 * (ELEMENTS + 1)
        return cls(np.zeros(size), np.zeros((size, size)))


@dataclass(frozen=True)
class Agreement:
    cost: float  # minus the logarithm of the readings' likelihood
    scatter: float  # root mean square of the residuals, in standard deviations


class Shell:
    """A band's response to each load of `Loads`, and then to each movement of its feet."""

    def __init__(self, arch: Arch) -> None:
        self.arch = arch
        self.frame = frame = arch.frames(ELEMENTS)[0]
        unit = np.eye(2 * len(frame.s_m))
        soil, feet = frame.under_soil(*np.split(unit, 2)), frame.foot_influence
        self.response = Response(*map(np.hstack, zip(vars(soil).values(), vars(feet).values(), strict=True)))
        nx, ny, ux, uy = frame.nx[:, None], frame.ny[:, None], self.response.ux_mm, self.response.uy_mm
        self.yielding_m = np.vstack([-ux * nx - uy * ny, ux * ny - uy * nx]) / 1e3  # along each load
        self.out_of_balance = np.pad(frame.out_of_balance(*np.split(unit, 2)), ((0, 0), (0, FOOT_ACTIONS)))
        kinks = KINK_RAD / frame.step_m * np.eye(len(frame.s_m))
        self.kinked = frame.under_strain(kinks, 0 * kinks)
        turn = FOOT_TURN_RAD if frame.fixed else FOOT_MOMENT_SHARE * arch.section.plastic_moment_knm_m
        self.foot_sd = np.array([arch.usual_settlement_m, arch.usual_settlement_m, turn] * 2)
        apart = np.subtract.outer(frame.s_m, frame.s_m) / arch.geometry.length_m
        self.correlation = np.mean([np.exp(-0.5 * (apart / length) ** 2) for length in WAVE_LENGTHS], axis=0)

    def after_lift(self, loads: Loads, soil: Soil, before: Fill, after: Fill) -> Loads:
        """Add one lift: earth pressure at rest, eased by springs wherever the shell is buried."""
        frame, geometry, nodes = self.frame, self.arch.geometry, len(self.frame.s_m)
        old_m, new_m = (earth.depth_m(geometry, frame.s_m, *fill).clip(0) for fill in (before, after))
        vertical = soil.unit_weight_kn_m3 * (new_m - old_m)
        at_rest = earth.at_rest_coefficient(soil)
        pressure = earth.pressure_on_wall_kpa(vertical, at_rest, frame.nx, frame.ny)
        mean = np.r_[pressure, 0.5 * (1 - at_rest) * vertical * frame.nx * frame.ny]  # half of the shear of full grip
        local = LOCAL_SPREAD * np.abs(vertical) + COMPACTION_KPA * ((new_m > 0) & (old_m < 1))
        covariance = np.kron(np.diag([1, 0.5]), np.outer(local, local) * self.correlation)
        covariance += LIFT_SPREAD**2 * np.outer(mean, mean)
        springs = SOIL_MODULUS_KPA * np.sqrt(np.minimum(old_m, new_m)) / (geometry.span_m / 2)
        grip = RING_GRIP if len(frame.floating) else 0.0
        pushed_back = np.r_[springs, grip * springs][:, None] * self.yielding_m
        eased = np.eye(2 * nodes)
        eased += reaction(pushed_back, 2 * nodes + frame.floating, self.out_of_balance)[: 2 * nodes, : 2 * nodes]
        return Loads(loads.mean_kpa + eased @ mean, loads.covariance + eased @ covariance @ eased.T)

    def strain_rows(self, seen: Observed) -> Floats:
        """What each gauge reads under each load and each movement of the feet."""
        gauges, response = seen.strains, self.response
        moment, thrust = (self.frame.at(gauges.s_m, rows) for rows in (response.moment_knm_m, response.thrust_kn_m))
        return strain_at(self.arch.section_at(gauges.s_m[:, None]), moment, thrust, *gauges.spots.as_columns())

    def expected_microstrain(self, loads: Loads, seen: Observed) -> float:
        """The size of strain that this fill is expected to give at the median gauge."""
        rows = self.strain_rows(seen)[:, : len(loads.mean_kpa)]
        return float(np.sqrt(np.median((rows @ loads.mean_kpa) ** 2 + np.sum(rows @ loads.covariance * rows, axis=1))))

    def agreement(self, loads: Loads, accuracy: Accuracy, seen: Observed, *, damaged: bool = False) -> Agreement:
        """If the shell may be `damaged`, a few kinks or large movements of the feet are allowed, each at a cost."""
        gauges, targets = seen.strains, seen.movements
        moved = [self.frame.at(targets.s_m, rows) for rows in (self.response.ux_mm, self.response.uy_mm)]
        rows = np.vstack([self.strain_rows(seen), *moved])
        of_soil, of_feet = rows[:, : len(loads.mean_kpa)], rows[:, len(loads.mean_kpa) :] * self.foot_sd
        mean = of_soil @ loads.mean_kpa
        covariance = of_soil @ loads.covariance @ of_soil.T + LIFT_SPREAD**2 * np.outer(mean, mean)
        covariance += of_feet @ of_feet.T + _errors(accuracy, seen)
        residual = np.r_[gauges.microstrain, targets.ux_mm, targets.uy_mm] - mean
        known = np.isfinite(residual)
        residual, covariance = residual[known], covariance[np.ix_(known, known)]
        if not damaged:
            return _with_faults_left_out(residual, covariance)
        damages = np.hstack([self._kinks(seen), FOOT_SLIP_TIMES * of_feet])[known]
        covariance, cost = _with_damage(residual, covariance, damages)
        found = _with_faults_left_out(residual, covariance)
        return Agreement(found.cost + cost, found.scatter)

    def _kinks(self, seen: Observed) -> Floats:
        """What each sensor reads under a kink at each node, and under yielding at each gauge's own station."""
        gauges, targets, frame = seen.strains, seen.movements, self.frame
        section = self.arch.section_at(gauges.s_m[:, None])
        moment, thrust = (frame.at(gauges.s_m, rows) for rows in (self.kinked.moment_knm_m, self.kinked.thrust_kn_m))
        moved = [frame.at(targets.s_m, rows) for rows in (self.kinked.ux_mm, self.kinked.uy_mm)]
        places = gauges.spots.as_columns()
        at_nodes = np.vstack([strain_at(section, moment, thrust, *places), *moved])
        local_knm_m = section.bending_stiffness_knm2_m * KINK_RAD / frame.step_m
        together = np.abs(np.subtract.outer(gauges.s_m, gauges.s_m)) <= PAIR_M
        local = strain_at(section, local_knm_m * together, 0, *places)
        return np.hstack([at_nodes, np.pad(local, ((0, 2 * len(targets.s_m)), (0, 0)))])


@lru_cache(maxsize=32)
def shell_of(arch: Arch) -> Shell:
    return Shell(arch)


@lru_cache(maxsize=128)
def loads_after(arch: Arch, soil: Soil, fills: tuple[Fill, ...]) -> Loads:
    """The change of load over these fill levels, of which the first is the baseline's."""
    if len(fills) < 2:
        return Loads.none()
    return shell_of(arch).after_lift(loads_after(arch, soil, fills[:-1]), soil, *fills[-2:])


def _errors(accuracy: Accuracy, seen: Observed) -> Floats:
    """The covariance of the measuring errors: of the strains, then of ux, then of uy."""
    gauges, targets = seen.strains, seen.movements
    factor_error = ACCURACY_MARGIN * accuracy.gauge_factor_percent / 100 * gauges.microstrain
    of_gauges = (ACCURACY_MARGIN * accuracy.strain_microstrain) ** 2 + gauges.zero_sd_microstrain**2 + factor_error**2
    of_gauges += (MODEL_ERROR * typical_size(gauges.microstrain)) ** 2
    of_targets = 2 * (ACCURACY_MARGIN * accuracy.survey_mm) ** 2 + targets.zero_sd_mm**2
    of_targets += (MODEL_ERROR * typical_size(np.hypot(np.nan_to_num(targets.ux_mm), targets.uy_mm))) ** 2
    kind = np.repeat([0, 1, 2], [len(of_gauges), len(of_targets), len(of_targets)])
    shared = np.where(kind == 0, COMMON_DRIFT_MICROSTRAIN, SURVEY_SHIFT_MM) ** 2 * np.equal.outer(kind, kind)
    return np.asarray(np.diag(np.r_[of_gauges, of_targets, of_targets]) + shared)


def typical_size(values: Floats) -> float:
    """The upper quartile of the sizes, which neither a few wild readings nor many near zero can move."""
    known = np.abs(values[np.isfinite(values)])
    return float(np.quantile(known, 0.75)) if len(known) else 0.0


def _with_damage(residual: Floats, covariance: Floats, damages: Floats) -> tuple[Floats, float]:
    """Widen the covariance by those columns of `damages` that explain the most, and give their cost."""
    cost = 0.0
    for _ in range(MOST_DAMAGES if len(residual) else 0):
        weighted = np.linalg.solve(covariance, damages)
        spread = 1 + np.sum(damages * weighted, axis=0)
        gain = ((residual @ weighted) ** 2 / spread - np.log(spread)) / 2
        if gain.max() <= DAMAGE_COST:
            break
        best = damages[:, gain.argmax()]
        covariance, cost = covariance + np.outer(best, best), cost + DAMAGE_COST
    return covariance, cost


def _with_faults_left_out(residual: Floats, covariance: Floats) -> Agreement:
    """Leave out, one by one, the readings that the others contradict most. Each costs as much as one at FAULT_SD."""
    if not len(residual):
        return Agreement(0.0, 0.0)
    precision, log_determinant = np.linalg.inv(covariance), np.linalg.slogdet(covariance)[1]
    kept = np.ones(len(residual), bool)
    for _ in range(round(MOST_FAULTY_SHARE * len(residual))):
        squared_sds = (precision @ residual) ** 2 / np.where(kept, np.diag(precision), np.inf)
        worst = int(squared_sds.argmax())
        if squared_sds[worst] < FAULT_SD**2:
            break
        precision = precision - np.outer(precision[worst], precision[worst]) / precision[worst, worst]
        kept[worst] = False
    squares = max(float(residual @ precision @ residual), 0.0)
    cost = (squares + log_determinant + FAULT_SD**2 * np.sum(~kept)) / 2
    return Agreement(float(cost), float(np.sqrt(squares / kept.sum())))
