"""Running every check of the set-up, and keeping what they find. Nothing is ever corrected: people are told."""

from collections.abc import Sequence
from dataclasses import asdict, replace

from monitor import clock
from monitor.analysis import misfit_causes
from monitor.analysis.estimating import one_blas_thread
from monitor.analysis.fingerprint import fingerprint
from monitor.analysis.phase_values import PhaseValues
from monitor.analysis.results import DEFAULT, outcomes
from monitor.project.bands import Band
from monitor.project.folder import Project
from monitor.project.registers import Gauge
from monitor.sensors.record import Sensors
from monitor.setup import readings, sizes
from monitor.setup.arching import impossible_arching
from monitor.setup.columns import unused_columns
from monitor.setup.copies import copied_surveys, start_of_recent_surveys
from monitor.setup.findings import KIND, Finding, finding_from
from monitor.setup.instruments import instrument_clashes
from monitor.setup.limits import unreachable_limits
from monitor.setup.placing import misplaced_targets
from monitor.setup.units import unit_clashes
from monitor.store import results
from monitor.store.database import Row, Tx

# The names of the stored rows, which are read back in this order.
_SETTINGS, _UNITS, _SURVEYS, _OF_BAND = "1 settings", "2 units", "3 surveys", "4 band {}"
_NOT_ALL = "Even with that corrected the model does not fit, so look for yielding or an unexpected load too."


def of_settings(project: Project) -> list[Finding]:
    """What the project's files alone show to be doubtful. This needs no database."""
    of_bands = [found for band in project.settings.bands for found in sizes.of_band(band, _gauges_of(project, band))]
    return [
        *of_bands,
        *(
            found
            for band in project.settings.bands
            for found in sizes.at_changes_of_section(band, _gauges_of(project, band))
        ),
        *sizes.of_soil_and_accuracy(project.settings),
        *unreachable_limits(project),
        *unused_columns(project),
        *(Finding("", file, text, "gauges") for file, sentences in project.unused.items() for text in sentences),
    ]


def update_findings(sensors: Sensors, values: Sequence[PhaseValues], changes: Sequence[Row]) -> None:
    """Redo the checks whose inputs have changed. The results must be up to date, and `changes` are what led to them."""
    db, project = sensors.db, sensors.project
    kept, settings = results.cached(db, KIND), fingerprint(project.digest)

    def is_stale(name: str, mark: str) -> bool:
        return name not in kept or kept[name].fingerprint != mark

    if is_stale(_SETTINGS, settings):
        _keep(db, project, _SETTINGS, of_settings(project), settings)
    if is_stale(_SURVEYS, settings) or any(change.kind != "strain" for change in changes):
        _keep(db, project, _SURVEYS, _of_surveys(sensors, values), settings)
    headers, temperatures = _header_units(sensors)
    in_service = [one for one in project.instruments if sensors.logged[one.channel].pieces[-1].in_service]
    _keep(
        db,
        project,
        _UNITS,
        unit_clashes(project.gauges, headers, temperatures) + instrument_clashes(in_service, headers),
        "",
    )
    kept = results.cached(db, KIND)
    of_sensors = [finding_from(row) for name in (_UNITS, _SURVEYS) for row in kept[name].content]
    for band in project.settings.bands:
        own = {g.channel for g in project.logged if g.band == band.name}
        own |= {t.point for t in project.targets if t.band == band.name}
        known = [finding for finding in of_sensors if own.intersection(finding.sensors)]
        marks = results.stored(db, ["fingerprint"], band=band.name, **DEFAULT)
        inputs = sorted(row.fingerprint for row in marks.values())
        name, mark = _OF_BAND.format(band.name), fingerprint(settings, known, inputs)
        if is_stale(name, mark):
            with one_blas_thread():
                found, cause = _of_readings(db, project, band, known)
            _keep(db, project, name, found, mark)
            misfit_causes.keep(db, band.name, cause)
    names = [band.name for band in project.settings.bands]
    results.drop_cached_except(db, KIND, [_SETTINGS, _UNITS, _SURVEYS, *map(_OF_BAND.format, names)])
    results.drop_cached_except(db, readings.EVIDENCE, names)


def _keep(db: Tx, project: Project, name: str, findings: Sequence[Finding], mark: str) -> None:
    results.cache(db, KIND, name, [asdict(one) | {"sentence": project.worded(one.sentence)} for one in findings], mark)


def _gauges_of(project: Project, band: Band) -> list[Gauge]:
    return [gauge for gauge in project.gauges if gauge.band == band.name]


def _of_surveys(sensors: Sensors, values: Sequence[PhaseValues]) -> list[Finding]:
    start, project = start_of_recent_surveys(sensors.db), sensors.project
    found, recent = copied_surveys(sensors, start), sensors.surveys.rounds(start, clock.LATEST)
    for band in project.settings.bands:
        if not sizes.of_band(band, _gauges_of(project, band)):
            targets = [target for target in project.targets if target.band == band.name]
            found += misplaced_targets(band, targets, values, recent)
    return found


def _header_units(sensors: Sensors) -> tuple[dict[str, str], dict[str, str]]:
    """By sensor, the unit of its own channel and of its thermometer's, in the source that wrote last."""
    strains, temperatures = {}, {}
    for name, record in sensors.logged.items():
        if record.series.channels and record.pieces[-1].in_service:
            own = max(record.series.channels, key=lambda channel: channel.last_us or 0)
            heat = sensors.channels.by_name.get(record.gauge.temperature_channel, [])
            heat = [channel for channel in heat if channel.source == own.source] or heat
            strains[name], temperatures[name] = own.unit, heat[-1].unit if heat else ""
    return strains, temperatures


def _of_readings(db: Tx, project: Project, band: Band, known: Sequence[Finding]) -> tuple[list[Finding], str]:
    """What a band's readings add to the `known` findings, and the cause of its misfit if the set-up accounts for it."""
    if impossible := sizes.of_band(band, _gauges_of(project, band)):
        return [], impossible[0].sentence
    explanations = readings.explanations_that_fit(db, project, band, known)
    slips = [readings.finding_of(band, explanations)] if explanations else []
    solved = [outcome for outcome in outcomes(db, project, band.name) if outcome.solved]
    if not solved:
        return slips, ""
    latest = solved[-1]
    causes = [*slips, *(finding for finding in known if finding.holds_in(latest.phase))]
    if not causes:
        return impossible_arching(latest), ""
    if latest.model_fits:  # an earlier misfit is put down only to a slip that was tried on its phase
        return slips, slips[0].sentence if slips else ""
    seen = readings.result_of(db, band, latest.phase).observed
    if readings.fits_once_corrected(project, band, seen, explanations, readings.sensors_of(known, latest.phase)):
        return slips, causes[0].sentence
    return [replace(slip, sentence=f"{slip.sentence} {_NOT_ALL}") for slip in slips], ""
