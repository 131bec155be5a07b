"""What people put in: files, phases and sensor events, and the record of each."""

from functools import partial

from dashboards import page
from dashboards.entry.event_forms import event_form, take_back_form
from dashboards.entry.phase_forms import phase_forms
from dashboards.entry.upload_form import upload_form
from dashboards.markup import note
from dashboards.visit import Visit
from dashboards.widgets import table
from monitor.listings import records
from monitor.sensors.events import cancel_event, withdraw_imports

IMPORT_COLUMNS = ["id", "imported", "state", "file", "new", "repeated", "conflicting", "refused", "message", "who"]


def imports_tab(visit: Visit) -> None:
    site, found = visit.site, records.imports(visit.site)
    for entry in found.drop_duplicates("file").query("state == 'refused'").head(3).to_dict("records"):
        note("warning", f"Refused: {entry['message']}")
    table("Imports, newest first", found[[*IMPORT_COLUMNS, "source", "format", "sha256"]], "Nothing has been imported.")
    in_use = found[found["state"] == "imported"].set_index("id")["file"].to_dict()
    take_back_form(visit, "Withdraw", "import", in_use, lambda n, who, why: withdraw_imports(site, [n], who, why))
    table("Lines that were kept aside", records.bad_lines(site))
    table("Readings that came again with another value", records.conflicts(site))


def events_tab(visit: Visit) -> None:
    event_form(visit)
    found = records.events(visit.site)
    table("Sensor events, newest first", found[["id", "what", "state", "who", "why", "time"]])
    in_force = found[found["state"] == "in force"].set_index("id")["what"].to_dict()
    take_back_form(visit, "Cancel", "event", in_force, partial(cancel_event, visit.site))


visit = page.open_page("Data")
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
        table("Who changed what, newest first", records.changes(visit.site), "Nothing has been changed.")
