"""What a phase's results give to the verdict: reasons for doubt, cautions and notes."""

from collections.abc import Iterator, Mapping, Sequence

from monitor import clock
from monitor.alarms.judge import LOOK_FOR_YIELDING
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.stored import Outcome
from monitor.project.folder import Project
from monitor.project.registers import Phase
from monitor.setup.findings import stored_findings
from monitor.store import periods
from monitor.store.database import Tx
from monitor.verdict.doubts import GRACE_US, Doubt
from monitor.verdict.uses import HOUSEKEEPING, LimitUse
from monitor.words import ends_in_words, listed

BEHIND = "New data or settings are not in these results yet."
_TOTALS = ("steel_stress_mpa", "section_use", "bearing_use")  # the other limits are on changes since the baseline
BROKEN = "The project files are broken, so the last good ones are in use."
NO_VALUE = "no value"  # the kind of doubt that lists the unknown limits


def doubts(
    project: Project, values: PhaseValues, outcomes: Mapping[str, Outcome], uses: Sequence[LimitUse]
) -> Iterator[Doubt]:
    """Why a phase cannot be called inside its limits."""
    phase, waited_us = values.phase, values.phase.start_us + GRACE_US
    if phase is not project.phases[0]:
        bands = [band.name for band in project.settings.bands]
        if unsolved := [band for band in bands if band not in outcomes or not outcomes[band].solved]:
            yield Doubt("no result", f"No result for {', '.join(unsolved)} in {phase.name}.", "", waited_us)
        if project.gauges and not any(gauge.channel in values.levels for gauge in project.gauges):
            yield Doubt("no strain", f"No gauge gave a usable reading in {phase.name}.", "", waited_us)
    for band, outcome in outcomes.items():
        if what := leaves_out_most(project, outcome):
            yield Doubt(f"left out {band}", f"Most {what} of {band} are left out in {phase.name}.", band)
    yield from of_limits(project, uses, clock.LATEST if phase is project.phases[0] else waited_us)


def leaves_out_most(project: Project, outcome: Outcome) -> str:
    """The word for the band's main sensors if most of them are left out, or else nothing."""
    what, names = "gauges", {gauge.channel for gauge in project.gauges if gauge.band == outcome.band}
    if not names:
        what, names = "instruments", {one.channel for one in project.instruments if one.band == outcome.band}
    return what if 2 * len(names & {suspect.sensor for suspect in outcome.suspects}) > len(names) else ""


def of_limits(project: Project, uses: Sequence[LimitUse], tell_us: int) -> Iterator[Doubt]:
    yield from _late_baselines(project, uses)
    if not any(use.check.limited and use.check.name not in (*HOUSEKEEPING, "fill_difference_m") for use in uses):
        text = "No limit is set on the structure. Add them under [limits] in project.toml."
        yield Doubt("no limit", text, "", tell_us)
    if unknown := list(dict.fromkeys(use.check.title for use in uses if use.state == "unknown")):
        yield Doubt(NO_VALUE, f"No up-to-date value for {listed(unknown, 3, '; ')}.", _band_of(uses), tell_us)


def _late_baselines(project: Project, uses: Sequence[LimitUse]) -> Iterator[Doubt]:
    """A limit on a total cannot be judged where much of the fill was placed before the sensors' zero."""
    baseline = project.phases[0]
    fill_m = max(baseline.fill_left_m, baseline.fill_right_m)
    for band in project.settings.bands:
        limited = any(use.check.limited and use.check.name in _TOTALS and use.check.band == band.name for use in uses)
        if limited and project.has_late_baseline(band):
            text = (
                f"The first phase, {baseline.name}, already has {fill_m:g} m of fill. The stress "
                f"that this gave to {band.name} was not measured, so the total is not known. Enter the earlier phases; "
                "or, if nothing was read then, set limits on the change at single gauges instead."
            )
            yield Doubt(f"late baseline {band.name}", text, band.name)


def of_set_up(db: Tx, phase: Phase | None) -> Iterator[Doubt]:
    """What is wrong with the set-up, as far as it bears on this phase."""
    for finding in stored_findings(db):
        if phase is None or finding.holds_in(phase.name):
            yield Doubt(f"set-up {finding.band} {finding.file} {finding.concerns}", finding.sentence, finding.band)


def backlog_in_words(db: Tx) -> list[str]:
    """A sentence if earlier periods have no estimate yet, and so have not been held against the limits."""
    count = sum(periods.count_due(db).values())
    text = (
        f"Earlier periods with no estimate yet: {count}. Only their single readings and surveys have been checked "
        "against the limits. Automatic import works them out, and so does `soilshell trends`."
    )
    return [text] if count else []


def _band_of(uses: Sequence[LimitUse]) -> str:
    """The one band whose limits are unknown, if it is one."""
    bands = {use.check.band for use in uses if use.state == "unknown"}
    return bands.pop() if len(bands) == 1 else ""


def cautions(outcomes: Mapping[str, Outcome], uses: Sequence[LimitUse]) -> Iterator[str]:
    for use in uses:
        if use.may_cross and use.low is not None and use.high is not None:
            ends = ends_in_words(use.low, use.high, use.check.unit)
            yield f"{use.check.title} may be beyond a limit: its 95% range is {ends}."
    for band, outcome in outcomes.items():
        if not outcome.model_fits:
            advice = "The set-up may explain it." if outcome.misfit_cause else LOOK_FOR_YIELDING
            yield f"The model of {band} does not fit the readings. {advice}"
        if outcome.suspects:
            yield f"{band} leaves out {', '.join(suspect.sensor for suspect in outcome.suspects)}."


def notes(outcomes: Mapping[str, Outcome]) -> tuple[str, ...]:
    """The results' notes. One that several bands share is given once."""
    bands_of: dict[str, list[str]] = {}
    for band, outcome in outcomes.items():
        for note in outcome.notes:
            bands_of.setdefault(note, []).append(band)
    return tuple(f"{', '.join(bands)}: {note}" for note, bands in bands_of.items())
