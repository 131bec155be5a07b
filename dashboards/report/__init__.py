"""A phase's report as a PDF, made with no browser and no network."""

import re
import unicodedata

from dashboards.report import bands, basis, inputs, record, summary
from dashboards.report.typeset import to_pdf
from monitor import __version__, clock
from monitor.errors import InputError
from monitor.site import Site
from monitor.store import imports, journal
from monitor.verdict.now import status_of
from monitor.verdict.phase import begun_phase, phase_status

_MOST_NAME_CHARACTERS = 50  # at up to four bytes each, inside every file system's 255


def report_pdf(site: Site, phase: str | None) -> bytes:
    """`phase` None means the latest that has begun. Results that are behind the data are reported as such."""
    project, today = site.project, status_of(site)
    chosen = begun_phase(project, phase)
    with site.database.reading() as db:  # one snapshot, so that the hashes belong to the figures
        if not imports.find(db, 1, state="imported"):
            remedy = "Import logger or survey files, with `soilshell import` or on the Data page."
            raise InputError(project.settings.name, "nothing has been imported, so there is nothing to report", remedy)
        status = phase_status(db, project, chosen, today)
        used, refused = imports.feeding(db, status.stop_us), imports.find(db, state="refused")
        events = [event for event in journal.all_events(db, cancelled=False) if event.time_us < status.stop_us]
    written = clock.minute(today.now_us, project.zone)
    blocks = [
        *summary.blocks(project, status),
        *bands.blocks(project, status),
        *record.blocks(project, status, events),
        *basis.blocks(project, status),
        *inputs.blocks(project, used, refused),
    ]
    page = {
        "project": project.settings.name,
        "phase": chosen.name,
        "simulated": project.simulated,
        "made": f"Written {written} ({project.settings.timezone}) by soilshell {__version__}",
    }
    return to_pdf(page, blocks)


def file_name(site: Site, phase: str | None) -> str:
    """Such as report_lift-07_2025-10-21_0700.pdf, by the site's clock."""
    name = unicodedata.normalize("NFC", begun_phase(site.project, phase).name)
    name = re.sub(r"\W+", "-", name)[:_MOST_NAME_CHARACTERS].strip("-") or "phase"
    return f"report_{name}_{clock.local(clock.now(), site.project.zone):%Y-%m-%d_%H%M}.pdf"
