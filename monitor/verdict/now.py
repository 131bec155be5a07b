"""How the project stands now. Whatever is missing, old or not yet judged counts as unknown, never as safe."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from monitor import clock
from monitor.alarms.judge import latest_values
from monitor.analysis.phase_values import stored_values
from monitor.analysis.results import is_behind, outcomes_in
from monitor.analysis.stored import Outcome
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.setup.missing import missing_steps
from monitor.site import Site
from monitor.store import alarms
from monitor.store.alarms import Alarm
from monitor.store.database import Tx
from monitor.verdict import inflow, lag, recipients, results
from monitor.verdict.doubts import Doubt, quiet
from monitor.verdict.evidence import stored_evidence
from monitor.verdict.next_lift import NextLift, next_lift
from monitor.verdict.past_alarms import alarms_during, time_of
from monitor.verdict.sight import CROWN, SPAN, TARGETS
from monitor.verdict.sources import SourceAge, age_of, stale_sources, worker_state
from monitor.verdict.standing import Standing, verdict_from
from monitor.verdict.uses import LimitUse, by_urgency
from monitor.verdict.vouching import Present
from monitor.words import listed


@dataclass(frozen=True)
class Status(Standing):
    doubts: tuple[Doubt, ...]  # one for each of the reasons
    now_us: int
    phase: Phase | None  # the latest that has begun
    outcomes: Mapping[str, Outcome]  # of that phase, by band
    open_alarms: tuple[Alarm, ...]
    sources: tuple[SourceAge, ...]
    waiting_surveys_us: tuple[int, ...]
    worker_seen_us: int | None
    worker_alive: bool
    next_lift: NextLift

    @property
    def headline(self) -> str:
        if self.verdict == "ok" and self.next_lift.departures:
            return "Inside the limits, but the structure has left its forecast"
        if self.colour == "ok" and self.next_lift.likely:
            return "Inside the limits now, with a forecast warning"
        return super().headline

    @property
    def colour(self) -> str:
        """A structure that does not behave as forecast is not shown in green."""
        return "unknown" if self.verdict == "ok" and self.next_lift.departures else super().colour

    @property
    def may_lack_a_lift(self) -> bool:
        """Whether there are data that no entered phase explains."""
        return bool(self.waiting_surveys_us) or any(doubt.is_lag for doubt in self.doubts)

    @property
    def stale_sources(self) -> tuple[str, ...]:
        return tuple(source.name for source in self.sources if source.stale)


def status_of(site: Site) -> Status:
    with site.database.reading() as db:
        return status_in(db, site.project, site.broken)


def status_in(db: Tx, project: Project, broken: InputError | None = None) -> Status:
    """The status as this transaction sees it. `broken` is what is wrong with the project files, if anything."""
    now, phase, evidence = clock.now(), next(reversed(project.begun_phases()), None), stored_evidence(db)
    outcomes = outcomes_in(db, project, phase.name) if phase else {}
    open_alarms = sorted(alarms.find(db, cleared_us=None), key=lambda alarm: alarm.level != "alarm")
    present = Present(project, now, phase, outcomes, open_alarms, evidence.sights)
    every_use = map(present.use_of, latest_values(db, project))
    uses = by_urgency(use for use in every_use if use.is_beyond or not use.check.is_secondary)
    sources = tuple(age_of(db, project, source, now) for source in project.settings.sources)
    waiting_us = lag.waiting_surveys(db, project)

    doubts = [quiet(f"{results.BROKEN} {broken}")] if broken else []
    if is_behind(db, project):
        doubts.append(quiet(results.BEHIND))
    doubts += [*stale_sources(db, project, sources, now), *inflow.refused_files(db, project), *evidence.doubts]
    doubts += lag.of_load_tests(project, now)
    doubts += [*results.of_set_up(db, phase), *_doubts_in_phase(db, present, uses, sources)]
    uses = tuple(_in_doubt(use, doubts) for use in uses)
    cautions = [*results.cautions(outcomes, uses), *evidence.cautions, *_cleared_alarms(db, project, phase)]
    if waiting_us:
        cautions.append(lag.waiting_in_words(project, waiting_us))
    cautions += results.backlog_in_words(db)
    if not any(outcome.solved for outcome in outcomes.values()):
        cautions += missing_steps(db, project)
    cautions += recipients.cautions(db, project)
    reasons = tuple(dict.fromkeys(doubt.text for doubt in doubts))
    worker_seen_us, worker_alive = worker_state(db)
    return Status(
        verdict=verdict_from([alarm.level for alarm in open_alarms] + [use.state for use in uses], doubts),
        reasons=reasons,
        doubts=tuple(doubts),
        cautions=tuple(text for text in dict.fromkeys(cautions) if text not in reasons),
        notes=results.notes(outcomes),
        uses=uses,
        simulated=project.simulated,
        now_us=now,
        phase=phase,
        outcomes=outcomes,
        open_alarms=tuple(open_alarms),
        sources=sources,
        waiting_surveys_us=waiting_us,
        worker_seen_us=worker_seen_us,
        worker_alive=worker_alive,
        next_lift=next_lift(db, project, outcomes, doubts),
    )


def _doubts_in_phase(
    db: Tx, present: Present, uses: Sequence[LimitUse], sources: Sequence[SourceAge]
) -> Iterator[Doubt]:
    project, phase = present.project, present.phase
    if phase is None:
        yield quiet("No phase has begun.")
        return
    stale_kinds = {source.kind for source in sources} - {source.kind for source in sources if not source.stale}
    blind = list(present.blind_spots(uses))
    if phase is project.phases[0]:
        yield quiet("Only the baseline has been entered.")
    else:
        yield from present.unwatched(uses)
        for sight, doubt in blind:
            if ("survey" if sight.of in (CROWN, SPAN, TARGETS) else "strain") not in stale_kinds:  # which says it all
                yield doubt
    for doubt in results.doubts(project, stored_values(db, [phase])[0], present.outcomes, uses):
        is_explained = doubt.kind == results.NO_VALUE and (blind or stale_kinds)
        yield replace(doubt, tell_from_us=clock.LATEST) if is_explained else doubt


def _in_doubt(use: LimitUse, doubts: Sequence[Doubt]) -> LimitUse:
    """A limit is not known to hold while there is any doubt about its band, or about the whole project."""
    if use.state == "ok" and any(doubt.band in ("", use.check.band) for doubt in doubts):
        return replace(use, state="unknown")
    return use


def _cleared_alarms(db: Tx, project: Project, phase: Phase | None) -> Iterator[str]:
    """A limit that was reached in the latest phase's time still bears on the next lift."""
    found = alarms_during(db, time_of(project, phase)[0], clock.LATEST) if phase else []
    over = [
        f"no. {then.alarm.id} ({then.title}) {'was ended by an edit' if then.alarm.ended_by_edit else 'has cleared'}"
        for then in found
        if then.counts_against and not then.level
    ]
    if over:
        yield f"A limit was reached in this phase's time: {listed(over, 3)}."
