"""What is wrong with a sensor that the rest contradict, whether it has recovered, and when not to blame it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.arch.fused.readings import Readings
from monitor.arch.fused.state import SensorHistory
from monitor.arch.records import Suspect
from monitor.arrays import Bools, Floats

REVERSED, SWAPPED, FROZEN, KNOCKED, BLUNDER = "reversed", "swapped", "frozen", "knocked", "blunder"
AGREES = 3.0  # standard deviations, within which two values count as the same
CLEAR = 9.0  # standard deviations, beyond which a gauge is wrong even where the model does not fit
BENEFIT_OF_DOUBT = 1.5  # log-odds a phase, so that a gauge where nothing happens gathers no suspicion
MOST_LOG_ODDS = 8.0  # short of the cost of rejecting a gauge, so that its past alone never does it
FACTOR_SLACK = 0.03  # one standard deviation of a strain that is compared with another gauge's
NEIGHBOURS = 1 / 15  # of the band's length, either side
MANY = 0.15  # of the gauges, or of the targets, but never fewer than
FEWEST_THAT_ARE_MANY = 4  # sensors; three unrelated faults do happen in one job
CLUSTER = 3  # neighbours; two may be chance
# No arch that still stands is off by this much, so such readings are faults however many they are.
WILD_MICROSTRAIN = 50_000
WILD_MOVEMENT = 0.02  # of the band's length


def frozen_log_odds(readings: Readings, past: Sequence[SensorHistory]) -> Floats:
    """The odds gathered that each gauge is frozen, as far as they survive its latest reading."""
    frozen_odds = np.array([row.frozen_odds for row in past])
    return np.asarray((frozen_odds + 1 - _change_score(readings, past)).clip(0, frozen_odds))


def _change_score(readings: Readings, past: Sequence[SensorHistory]) -> Floats:
    """Half the squared change of each reading, in standard deviations of a gauge that stands still."""
    return np.asarray(((readings.value - [row.value for row in past]) / readings.sd) ** 2 / 4)


@dataclass(frozen=True)
class Comparison:
    """Each reading against what the others imply, and against its own past."""

    readings: Readings
    past: Sequence[SensorHistory]
    residual: Floats
    sd: Floats

    @property
    def implied(self) -> Floats:
        return self.readings.value - self.residual

    def frozen_odds(self) -> Floats:
        """The log-odds that each gauge is frozen, summed over the phases: it lags too slowly to show in one."""
        surprise = (self.residual / self.sd) ** 2 / 2 + np.log(self.sd / self.readings.sd / np.sqrt(2))
        odds = (
            [row.frozen_odds for row in self.past]
            + surprise
            - _change_score(self.readings, self.past)
            - BENEFIT_OF_DOUBT
        )
        return np.asarray(odds.clip(0, MOST_LOG_ODDS) * self.readings.is_logged)

    def recovered(self) -> Bools:
        """Sensors that agree with the rest again, and no longer read what their fault would make them read."""
        value, implied = self.readings.value, self.implied
        agrees = np.abs(self.residual) < AGREES * self.sd
        for row, past in enumerate(self.past):
            if past.fault in (REVERSED, SWAPPED, FROZEN, KNOCKED):
                other = implied[self.readings.mates[row]].sum()
                faulty = {REVERSED: -implied[row], SWAPPED: other, FROZEN: past.value}
                off = value[row] - faulty.get(past.fault, implied[row] + past.residual)
                agrees[row] &= abs(off) > AGREES * self.sd[row]
        return np.asarray(agrees & agrees[self.readings.partner])

    def fault(self, row: int) -> str:
        """Classify a rejected reading by its pattern. A knock has no pattern, so it is what remains."""
        past, value, implied = self.past[row], self.readings.value[row], self.implied[row]
        if not self.readings.is_logged[row]:
            return BLUNDER
        noise, mates = AGREES * np.sqrt(2) * self.readings.sd[row], self.readings.mates[row]
        was_implied, change = past.value - past.residual, abs(value - past.value)
        # A reversed gauge is caught only once it is strained enough, and by then the estimate has leaned its way.
        slack = (1 if past.fault else 3) * AGREES * np.hypot(self.sd[row], FACTOR_SLACK * was_implied)
        if mates.any() and self._swapped(row, int(mates.argmax())):
            return SWAPPED
        always_opposite = abs(past.value + was_implied) < slack
        if past.fault == REVERSED and self._reads(row, -implied, leeway=2):
            return REVERSED
        if always_opposite and past.fault != FROZEN and self._reads(row, -implied) and value * implied < 0:
            return REVERSED
        frozen = change < noise and (
            past.fault == FROZEN
            or (past.frozen_odds > 0 and not past.fault)
            or abs(implied - was_implied) > max(noise, 3 * change)
        )
        return FROZEN if frozen or (abs(value) < noise / 2 and not past.fault) else KNOCKED

    def clustered(self, left_out: Bools, length_m: float, misfit_places_m: Sequence[float]) -> Bools:
        """Readings that are too many, or too close together or to a troubled place, to be chance faults."""
        readings = self.readings
        unmarked = np.array([bool(out) and self.fault(row) in (KNOCKED, BLUNDER) for row, out in enumerate(left_out)])
        sound_so_far = np.array([not past.fault for past in self.past])
        new = unmarked & sound_so_far
        one_each = readings.partner >= np.arange(len(left_out))
        near = np.abs(readings.s_m[:, None] - readings.s_m) <= NEIGHBOURS * length_m
        # Yield spreads, so gauges that were blamed one at a time count toward a cluster.
        cores = unmarked & (near[:, unmarked & one_each].sum(axis=1) >= CLUSTER)
        cores |= [bool(out) and bool((unmarked & self.readings.mates[row]).any()) for row, out in enumerate(unmarked)]
        clustered = unmarked & near[:, cores].any(axis=1)
        near_misfit = (np.abs(readings.s_m[:, None] - np.array(misfit_places_m)) <= 2 * NEIGHBOURS * length_m).any(
            axis=1
        )
        # There, a reading may bear the mark of a fault by chance.
        clustered |= left_out & sound_so_far & (near_misfit | near[:, cores].any(axis=1)) & readings.is_gauge
        for kind in readings.is_gauge, readings.is_instrument, ~readings.is_logged:
            if (new & kind & one_each).sum() >= max(FEWEST_THAT_ARE_MANY, MANY * (kind & one_each).sum()):
                clustered |= new & kind
        if clustered.any() or len(misfit_places_m):  # a model that does not fit is a poor judge of close cases anywhere
            clustered |= left_out & sound_so_far & readings.is_gauge & (np.abs(self.residual) < CLEAR * self.sd)
        most = np.where(readings.is_gauge, WILD_MICROSTRAIN, WILD_MOVEMENT * length_m * 1e3)
        most[readings.is_instrument] = [kind.most for kind in readings.kinds if kind]
        wild = np.abs(self.residual) > most
        return np.asarray(clustered & ~wild & ~wild[readings.partner])

    def suspects(self, left_out: Bools, fitted: Floats) -> tuple[Suspect, ...]:
        """`fitted` is what a perfect sensor would read. Unlike `implied`, it has no learned factor in it."""
        rows = np.flatnonzero(left_out & (self.readings.partner >= np.arange(len(left_out))))
        return tuple(Suspect(self.readings.sensors[row], self._reason(int(row), fitted[row])) for row in rows)

    def _reason(self, row: int, fitted: float) -> str:
        fault = self.fault(row)
        if fault == BLUNDER:
            off = np.linalg.norm(self.residual[list({row, int(self.readings.partner[row])})])
            return (
                f"It is {off:.0f} mm from where the other readings put it: a gross error, in this survey or the "
                "baseline, or a target that was disturbed."
            )
        kind, read = self.readings.kinds[row], self.readings.value[row]
        if kind and fault == KNOCKED and abs(read + fitted) < AGREES * kind.factor_sd * min(abs(read), abs(fitted)):
            fault = REVERSED
        cause = {
            REVERSED: "its sign is reversed, in the wiring or the factor",
            SWAPPED: "it and the other gauge of its pair are swapped",
            FROZEN: "it is frozen or not responding",
            KNOCKED: kind.mishap if kind else "it may have been knocked, or be drifting, or have a wrong factor",
        }[fault]
        if kind:
            read, others = (round(value, 1) + 0.0 for value in (read, fitted))
            return f"It reads {read:g} {kind.unit} where the other readings imply {others:g}: {cause}."
        value, implied = round(self.readings.value[row]), round(self.implied[row])
        return f"It reads {value} microstrain where the other readings imply {implied}: {cause}."

    def _swapped(self, row: int, mate: int) -> bool:
        known = self.past[row].fault == SWAPPED
        both_wrong = known or not self._reads(mate, self.implied[mate])
        leeway = 2 if known else 1
        return (
            both_wrong and self._reads(row, self.implied[mate], leeway) and self._reads(mate, self.implied[row], leeway)
        )

    def _reads(self, row: int, strain: float, leeway: float = 1) -> bool:
        sd = np.hypot(self.sd[row], FACTOR_SLACK * strain)
        return bool(abs(self.readings.value[row] - strain) < leeway * AGREES * sd)
