"""A limit is inside only while something vouches for it: a recent value, from sensors that can see it."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from monitor import clock
from monitor.alarms.checks import LEVELS, QUANTITIES, Check
from monitor.alarms.judge import Latest
from monitor.analysis.stored import Outcome
from monitor.arch.instruments import KINDS
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.store.alarms import Alarm
from monitor.verdict.doubts import Doubt
from monitor.verdict.sight import CROWN, GAUGES, INSTRUMENTS, SPAN, TARGETS, Sight
from monitor.verdict.sources import stale_after_us_for
from monitor.verdict.uses import LimitUse

# The groups that can see each limit, the best first. Of the first that the band has, all that it has must be working.
_THE_ESTIMATE = [[GAUGES], [TARGETS, INSTRUMENTS]]
_SEEN_BY = {
    "steel_stress_mpa": _THE_ESTIMATE,
    "section_use": _THE_ESTIMATE,
    "bearing_use": _THE_ESTIMATE,
    "strain_rate_microstrain_h": [[GAUGES]],
    "crown_movement_mm": [[CROWN], *_THE_ESTIMATE],
    "crown_rate_mm_day": [[CROWN]],
    "span_change_mm": [[SPAN], *_THE_ESTIMATE],
    **{kind.quantity: [[kind.quantity]] for kind in KINDS.values()},
}


@dataclass(frozen=True)
class Present:
    """What the limits are judged against now."""

    project: Project
    now_us: int
    phase: Phase | None
    outcomes: Mapping[str, Outcome]
    open_alarms: Sequence[Alarm]
    sights: Sequence[Sight]

    def use_of(self, latest: Latest) -> LimitUse:
        check = latest.check
        levels = [LEVELS.index(alarm.level) for alarm in self.open_alarms if alarm.key == check.key]
        level = max([*levels, 0 if latest.value is None else int(check.reached(latest.value))])
        if not check.limited:
            state = "no limit"
        else:
            state = LEVELS[level] if level or self._is_vouched_for(latest) else "unknown"
        figures = self.outcomes[check.band].figures if check.band in self.outcomes and not check.subject else {}
        figure = figures.get(check.name)
        low, high = (figure.low, figure.high) if figure and figure.value == latest.value else (None, None)
        sight, newest_us = self._sight_of(check), latest.newest_us
        if sight and sight.surveyed_us and newest_us:  # newer strains do not make a survey any newer
            newest_us = min(newest_us, sight.surveyed_us)
        return LimitUse(check, latest.value, latest.where, newest_us, state, low, high)

    def blind_spots(self, uses: Sequence[LimitUse]) -> Iterator[tuple[Sight, Doubt]]:
        """What is missing, for each limit that is unknown because its sensors do not see it."""
        sights = dict.fromkeys(self._sight_of(use.check) for use in uses if use.state == "unknown")
        for sight in sights:
            if sight and sight.valid_until_us < self.now_us:
                yield sight, Doubt(f"blind {sight.band} {sight.of}", sight.lack, sight.band)

    def unwatched(self, uses: Sequence[LimitUse]) -> Iterator[Doubt]:
        """Limits that are set, but that nothing in the project can be judged against."""
        limits = self.project.settings.limits.for_size(1, 1)  # only whether each is set matters here
        watched = {use.check.name for use in uses}
        for name in _SEEN_BY:
            if getattr(limits, name) and name not in watched:
                text = f"{QUANTITIES[name][0]} has a limit in project.toml, but no sensor or model that gives it."
                yield Doubt(f"unwatched {name}", text)

    def _is_vouched_for(self, latest: Latest) -> bool:
        check = latest.check
        if latest.newest_us is None or (self.phase and latest.newest_us < self.phase.start_us):
            return False
        if check.name in ("fill_difference_m", "source_silent_h"):  # entered, or told by the clock
            return True
        if sight := self._sight_of(check):
            return self.now_us <= sight.valid_until_us
        kinds = ("strain",) if check.name == "channel" else ("strain", "survey")
        recent_us = self.now_us - max(stale_after_us_for(self.project, kind) for kind in kinds)
        return check.name not in _SEEN_BY and recent_us <= latest.newest_us <= self.now_us + clock.DAY

    def _sight_of(self, check: Check) -> Sight | None:
        if check.name not in _SEEN_BY:
            own = (one for one in self.sights if not one.band and check.is_on(one.of))
            return max(own, key=lambda sight: len(sight.of), default=None)
        of_band = {sight.of: sight for sight in self.sights if sight.band == check.band}
        groups = ([of_band[what] for what in group if what in of_band] for group in _SEEN_BY[check.name])
        return min(next(filter(None, groups), []), key=lambda sight: sight.valid_until_us, default=None)
