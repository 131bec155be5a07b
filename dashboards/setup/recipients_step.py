"""Who is told of alarms, with a test. An address holds a password, so no form takes it."""

import re
import unicodedata

import streamlit as st

from dashboards.entry.forms import sign_and_submit
from dashboards.parts.markup import note, small, tag
from dashboards.parts.markup import put as put_html
from dashboards.parts.widgets import title
from dashboards.setup.form import WIDTH_PX, Form
from monitor.changes.project_edits import Edit
from monitor.errors import InputError
from monitor.notices.addresses import addresses_in
from monitor.notices.trial import try_on_the_record
from monitor.project.limits import Recipient
from monitor.validation import faults_in

_LEVELS = {"warning": "Warnings and alarms", "alarm": "Alarms only"}
_VARIABLE = "Variable that holds the address"
_EXAMPLE = "mailtos://user:password@mail.example.com?from=monitor@example.com&to=engineer@example.com"


def recipients_step(form: Form) -> None:
    table = form.item("recipients", "recipient")
    saved = Recipient.model_validate(table) if table else None
    if form.offer_removal("recipients", table, "recipient"):
        return
    with st.container(horizontal=True):
        table["name"] = form.text("Name of the recipient", table.get("name"), needed=True, width=2 * WIDTH_PX + 16)
        if (level := form.choice("Is told of", _LEVELS, table.get("level", "warning"))) != table.get(
            "level", "warning"
        ):
            table["level"] = level
        usual = _variable_for(table["name"], len(form.settings["recipients"]))
        typed = form.text(_VARIABLE, table.get("url_env"), placeholder=usual, width=2 * WIDTH_PX + 16)
    table["url_env"] = typed or usual
    if table["name"] and (faults := faults_in(Recipient, table, "")):
        form.faults += [InputError(_VARIABLE, fault.cause, fault.remedy) for fault in faults]
    elif table["name"]:
        _say_how_to_set(table["url_env"])
    form.save("Save the recipient", lambda: Edit(form.settings))
    if saved:
        _test(form, saved)


def _variable_for(name: str, number: int) -> str:
    letters = unicodedata.normalize("NFKD", name.upper().replace("Ł", "L")).encode("ascii", "ignore").decode()
    return f"NOTICES_{'_'.join(re.findall('[A-Z0-9]+', letters))[:40] or number}"


def _say_how_to_set(variable: str) -> None:
    if not (problem := addresses_in(variable)[1]):
        note("ok", f"{variable} holds an address.")
        return
    note(
        "warning",
        f"Notices cannot be sent yet: {problem}. An address holds a password, so it is kept out of the project's "
        "files. Once the recipient is saved:",
        [
            "Stop soilshell with Ctrl-C in its window.",
            "In that window, type the line below with your own e-mail server, or with the address that Teams shows "
            "for a webhook. The manual's page on notices has other services.",
            "Start soilshell serve again in that window, and send a test from this page. The line lasts until the "
            "window is closed. The manual's page on running it for real shows how to keep it.",
        ],
    )
    for system, line in (
        ("Windows PowerShell", f"$env:{variable} = '{_EXAMPLE}'"),
        ("macOS and Linux", f"export {variable}='{_EXAMPLE}'"),
    ):
        put_html(tag("div", "small", system), tag("div", "code", line))


def _test(form: Form, recipient: Recipient) -> None:
    title("Test")
    small(f"This sends a notice to {recipient.name} as saved. Ask whether it arrived.")

    def work(who: str, _: str) -> str:
        if problem := try_on_the_record(form.visit.site, recipient, who):
            raise InputError(recipient.name, f"the test was not sent: {problem}")
        return f"The test was sent to {recipient.name}."

    with st.form("test", border=False, enter_to_submit=False):
        sign_and_submit(form.visit, "Send a test", work, why="")
