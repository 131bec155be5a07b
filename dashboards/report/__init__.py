"""The report of a phase, a period or a load test as a PDF, made with no browser and no network."""

import re
import unicodedata
from collections.abc import Sequence

from dashboards.report import bands, basis, inputs, load_test, measurements, over_time, record, summary
from dashboards.report.blocks import Block
from dashboards.report.logo import logo_of
from dashboards.report.periods import Period
from dashboards.report.typeset import to_pdf
from monitor import __version__, clock
from monitor.errors import InputError
from monitor.listings.loads import tested
from monitor.project.folder import Project
from monitor.project.loads import LoadTest
from monitor.sensors.record import Sensors
from monitor.site import Site
from monitor.store import imports
from monitor.store.database import Tx
from monitor.verdict.now import status_of
from monitor.verdict.phase import begun_phase, phase_status
from monitor.verdict.stretch import load_test_status, period_status

_MOST_NAME_CHARACTERS = 50  # at up to four bytes each, inside every file system's 255


def report_pdf(site: Site, phase: str | None) -> bytes:
    """The report of a phase, or with None of the latest. It says so if the results are behind the data."""
    project, today = site.project, status_of(site)
    chosen = begun_phase(project, phase)
    with site.database.reading() as db:  # one snapshot, so that the hashes belong to the numbers
        _require_data(db, project)
        status = phase_status(db, project, chosen, today)
        measured = list(measurements.of_phase(Sensors(db, project), status))
        history, appendix = list(record.of_phase(db, project, status)), list(inputs.blocks(db, project, status.stop_us))
    front = [*summary.of_phase(project, status), *bands.blocks(project, status)]
    return _typeset(project, chosen.name, [*front, *measured, *history, *basis.of_phase(project, status), *appendix])


def period_pdf(site: Site, period: Period) -> bytes:
    project = site.project
    with site.database.reading() as db:
        _require_data(db, project)
        status, sensors = period_status(db, project, period.start_us, period.stop_us), Sensors(db, project)
        ends, measured = over_time.results_at_ends(sensors, status), list(measurements.of_period(sensors, status))
        history = list(record.of_stretch(db, project, status))
        appendix = list(inputs.blocks(db, project, status.stop_us))
    front = [*summary.of_period(project, status, period), *over_time.blocks(site, status, ends)]
    return _typeset(project, period.title, [*front, *measured, *history, *basis.of_period(project), *appendix])


def load_test_pdf(site: Site, test: LoadTest) -> bytes:
    project = site.project
    if test.start_us > clock.now():
        raise InputError(f"load test '{test.name}'", "it has not begun, so there is nothing to report", "Wait for it.")
    found = [tested(site, band.name, test) for band in project.settings.bands]
    with site.database.reading() as db:
        _require_data(db, project)
        status = load_test_status(db, project, test)
        measured = [block for one in found for block in measurements.of_load_test(Sensors(db, project), one)]
        history = list(record.of_stretch(db, project, status))
        appendix = list(inputs.blocks(db, project, load_test.data_until_us(test, found)))
    front = [*summary.of_load_test(project, status, test), *load_test.blocks(project, test, found)]
    title = f"Load test of {clock.local(test.start_us, project.zone):%Y-%m-%d}"
    return _typeset(project, title, [*front, *measured, *history, *basis.of_load_test(project), *appendix])


def file_name(project: Project, subject: str) -> str:
    """Such as report_lift-07_2025-10-21_0700.pdf, by the site's clock."""
    name = re.sub(r"\W+", "-", unicodedata.normalize("NFC", subject))[:_MOST_NAME_CHARACTERS].strip("-") or "phase"
    return f"report_{name}_{clock.local(clock.now(), project.zone):%Y-%m-%d_%H%M}.pdf"


def _require_data(db: Tx, project: Project) -> None:
    if not imports.find(db, 1, state="imported"):
        remedy = "Import logger or survey files, with `soilshell import` or on the Data page."
        raise InputError(project.settings.name, "nothing has been imported, so there is nothing to report", remedy)


def _typeset(project: Project, subject: str, blocks: Sequence[Block]) -> bytes:
    written, job = clock.minute(clock.now(), project.zone), project.settings.report.job_number
    page = {
        "project": project.settings.name,
        "subject": subject,
        "job": "" if job is None else f"Job {job}",
        **logo_of(project),
        "simulated": project.simulated,
        "made": f"Written {written} ({project.settings.timezone}) by soilshell {__version__}",
    }
    return to_pdf(page, blocks)
