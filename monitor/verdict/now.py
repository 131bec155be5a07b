"""Where the project stands now. Whatever is missing, old or unjudged counts as unknown, never as safe."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from monitor import clock
from monitor.alarms.checks import LEVELS, SUSPECT, Check
from monitor.alarms.judge import Latest, last_heard, latest_values
from monitor.analysis.results import every_outcome
from monitor.analysis.stored import Outcome
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.project.settings import Source
from monitor.refresh import is_behind
from monitor.site import Site
from monitor.store import alarms
from monitor.store.alarms import Alarm
from monitor.store.database import Tx
from monitor.words import amount, listed

STALE_H = {"strain": 24.0, "survey": 72.0}  # where no limit on silence says otherwise
WORKER_SILENCE_S = 180.0
BEHIND = "New data or settings are not in these results yet."
BROKEN = "The project files are broken, so the last good ones are in use."
HEADLINES = {
    "alarm": "An alarm is open",
    "warning": "A warning is open",
    "unknown": "Not known to be inside the limits",
    "ok": "Inside the limits",
}


@dataclass(frozen=True)
class LimitUse:
    check: Check
    value: float | None
    where: str
    newest_us: int | None
    state: str  # ok, warning, alarm, unknown, or "no limit"
    low: float | None = None  # the 95% band of the phase's estimate
    high: float | None = None

    @property
    def use(self) -> float | None:
        """The share of the alarm level, or else of the warning level, that is used. None for a signed limit."""
        limit = self.check.alarm or self.check.warning
        return abs(self.value) / limit if self.value is not None and limit and self.check.when == "beyond" else None

    @property
    def may_cross(self) -> bool:
        """Whether it counts as inside the limits only by the middle of its band."""
        edges = [edge for edge in (self.low, self.high) if edge is not None]
        return self.state == "ok" and any(self.check.reached(edge) for edge in edges)


@dataclass(frozen=True)
class SourceAge:
    name: str
    kind: str
    newest_us: int | None
    stale: bool


@dataclass(frozen=True)
class Status:
    now_us: int
    verdict: str  # a key of HEADLINES
    reasons: tuple[str, ...]  # why it cannot be called safe, besides the open alarms
    cautions: tuple[str, ...]  # what else to know before deciding
    phase: Phase | None  # the latest that has begun
    outcomes: Mapping[str, Outcome]  # of that phase, by band
    uses: tuple[LimitUse, ...]  # the worst first
    open_alarms: tuple[Alarm, ...]
    sources: tuple[SourceAge, ...]
    worker_seen_us: int | None
    worker_alive: bool

    @property
    def headline(self) -> str:
        return HEADLINES[self.verdict]

    @property
    def governing(self) -> LimitUse | None:
        """The structure's own limit that is most used."""
        own = (use for use in self.uses if use.check.name not in ("source_silent_h", "suspect_sensors"))
        return next((use for use in own if use.use is not None), None)


def worker_state(db: Tx, silence_s: float = WORKER_SILENCE_S) -> tuple[int | None, bool]:
    """When a worker was last heard, and whether one is alive."""
    beats = alarms.heartbeats(db)
    alive = any(not beat.stopped and clock.now() - beat.seen_us <= silence_s * clock.SECOND for beat in beats)
    return (beats[0].seen_us if beats else None), alive


def worker_in_words(seen_us: int | None, alive: bool) -> str:
    if seen_us is None:
        return "not running, so nothing is imported or sent by itself"
    return f"{'alive' if alive else 'NOT RUNNING'}, last heard {clock.age(clock.now() - seen_us)} ago"


def status_of(site: Site) -> Status:
    project, now = site.project, clock.now()
    phase = next(reversed(project.begun_phases()), None)
    with site.database.reading() as db:
        found = every_outcome(db, project)
        latest = {outcome.band: outcome for outcome in found if phase and outcome.phase == phase.name}
        open_alarms = sorted(alarms.find(db, cleared_us=None), key=lambda alarm: alarm.level != "alarm")
        recent_us = now - max((_stale_us(project, source) for source in project.settings.sources), default=now)
        uses = [_use(value, open_alarms, phase, latest, recent_us) for value in latest_values(db, project)]
        sources = tuple(_age(db, project, source, now) for source in project.settings.sources)
        behind, waiting, worker = is_behind(db, project), alarms.waiting_notices(db), worker_state(db)
    uses = by_urgency([use for use in uses if use.check.subject != SUSPECT or use.state in LEVELS[1:]])
    reasons = [f"{BROKEN} {site.broken}"] * bool(site.broken)
    reasons += [BEHIND] * behind
    reasons += [_staleness(source, now) for source in sources if source.stale]
    reasons += unknowns(project, phase, latest, uses)
    cautions = band_cautions(uses) + left_out(latest)
    cautions += list({f"A notice to {n.recipient} is not delivered yet: {n.error}.": 0 for n in waiting if n.error})
    levels = [alarm.level for alarm in open_alarms] + [use.state for use in uses]
    return Status(
        now,
        verdict(levels, reasons),
        tuple(reasons),
        tuple(cautions),
        phase,
        latest,
        tuple(uses),
        tuple(open_alarms),
        sources,
        *worker,
    )


def verdict(levels: Sequence[str], reasons: Sequence[str]) -> str:
    return next((level for level in ("alarm", "warning") if level in levels), "unknown" if reasons else "ok")


def by_urgency(uses: Sequence[LimitUse]) -> list[LimitUse]:
    rank = {"alarm": 0, "warning": 1, "no limit": 3}
    return sorted(uses, key=lambda use: (rank.get(use.state, 2), -(use.use or 0)))


def unknowns(
    project: Project, phase: Phase | None, latest: Mapping[str, Outcome], uses: Sequence[LimitUse]
) -> list[str]:
    """Why a phase cannot be called inside its limits."""
    if phase is None:
        return ["No phase has begun."]
    reasons = ["Only the baseline has been entered."] * (phase is project.phases[0])
    unsolved = [band for band, outcome in latest.items() if not outcome.solved]
    reasons += [f"No result for {', '.join(unsolved)} in {phase.name}."] * bool(unsolved)
    for band, outcome in latest.items():
        gauges = {gauge.channel for gauge in project.gauges if gauge.band == band}
        if 2 * len(gauges & {suspect.sensor for suspect in outcome.suspects}) > len(gauges):
            reasons.append(f"Most gauges of {band} are left out in {phase.name}.")
    housekeeping = ("source_silent_h", "suspect_sensors", "fill_difference_m")
    if not any(use.check.limited and use.check.name not in housekeeping for use in uses):
        reasons.append("No limit is set on the structure. Add them under [limits] in project.toml.")
    blind = [use.check.title for use in uses if use.state == "unknown"]
    return reasons + [f"No up-to-date value for {listed(blind, 3, '; ')}."] * bool(blind)


def left_out(outcomes: Mapping[str, Outcome]) -> list[str]:
    named = {band: [suspect.sensor for suspect in outcome.suspects] for band, outcome in outcomes.items()}
    return [f"{band} leaves out {', '.join(sensors)}." for band, sensors in named.items() if sensors]


def band_cautions(uses: Sequence[LimitUse]) -> list[str]:
    return [
        f"{use.check.title} may be beyond a limit: "
        f"its 95% band is {amount(use.low, '')} to {amount(use.high, use.check.unit)}."
        for use in uses
        if use.may_cross and use.low is not None and use.high is not None
    ]


def _use(
    latest: Latest, open_alarms: Sequence[Alarm], phase: Phase | None, found: Mapping[str, Outcome], recent_us: int
) -> LimitUse:
    check = latest.check
    ringing = [LEVELS.index(a.level) for a in open_alarms if (a.name, a.band, a.subject) == check.key]
    level = max([*ringing, 0 if latest.value is None else int(check.reached(latest.value))])
    # The fill stays as it was entered, but a measurement grows old.
    since_us = max(
        phase.start_us if phase else clock.DAWN, recent_us if check.name != "fill_difference_m" else clock.DAWN
    )
    old = latest.newest_us is None or latest.newest_us < since_us
    state = "no limit" if not check.limited else "unknown" if old and not level else LEVELS[level]
    figure = found[check.band].figures.get(check.name) if check.band in found and not check.subject else None
    band = (figure.low, figure.high) if figure and figure.value == latest.value else (None, None)
    return LimitUse(check, latest.value, latest.where, latest.newest_us, state, *band)


def _stale_us(project: Project, source: Source) -> int:
    limit = project.silence_limit(source)
    return round(((limit and (limit.warning or limit.alarm)) or STALE_H[source.kind]) * clock.HOUR)


def _age(db: Tx, project: Project, source: Source, now: int) -> SourceAge:
    heard = last_heard(db, source.name)
    return SourceAge(source.name, source.kind, heard, heard is None or now - heard > _stale_us(project, source))


def _staleness(source: SourceAge, now: int) -> str:
    if source.newest_us is None:
        return f"Nothing has come from {source.name}."
    return f"The newest data from {source.name} are {clock.age(now - source.newest_us)} old."
