"""What people put in: files, phases and sensor events, and the record of each."""

from functools import partial

from dashboards.entry.event_forms import event_form, take_back_form
from dashboards.entry.phase_forms import phase_forms
from dashboards.entry.upload_form import upload_form
from dashboards.parts import next_steps, page
from dashboards.parts.visit import Visit
from dashboards.parts.widgets import log, table
from monitor.changes.events import cancel_event
from monitor.changes.withdrawing import withdraw_imports
from monitor.listings import records

IMPORT = (
    "No. {id}, {state}, {imported}, by {who}",
    "{file}: {new} new, {repeated} repeated, {conflicting} conflicting, {refused} lines refused.",
    "{message}",
)


def imports_tab(visit: Visit) -> None:
    site, found = visit.site, records.imports(visit.site)
    log("Imports, newest first", found, IMPORT, "Nothing has been imported.")
    in_use = dict(found.query("state == 'imported'")[["id", "file"]].to_numpy())
    take_back_form(visit, "Withdraw", "import", in_use, lambda n, who, why: withdraw_imports(site, [n], who, why))
    log("Lines that could not be read", records.bad_lines(site), ["{file}, line {line}: {cause}", "{text}"])
    table("Readings that came again with another value", records.conflicts(site))


def events_tab(visit: Visit) -> None:
    event_form(visit)
    found = records.events(visit.site)
    log("Sensor events, newest first", found, ["No. {id}, {state}, by {who}", "{what}", "{why}"])
    in_force = dict(found.query("state == 'in force'")[["id", "what"]].to_numpy())
    take_back_form(visit, "Cancel", "event", in_force, partial(cancel_event, visit.site))


visit = page.open_page("Data")
next_steps.surveys_without_a_phase(visit)
match page.tabs("Upload", "Phases", "Events", "Imports", "Changes"):
    case "Upload":
        upload_form(visit)
    case "Phases":
        phase_forms(visit)
        table("Phases, newest first", records.phases(visit.project)[::-1], "None yet. Start with the baseline.")
    case "Events":
        events_tab(visit)
    case "Imports":
        imports_tab(visit)
    case "Changes":
        log("Who changed what, newest first", records.changes(visit.site), ["{time}, {who}", "{what}", "{why}"])
