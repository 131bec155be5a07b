"""The buttons that download a report. A report is made only when its button is pressed."""

from collections.abc import Callable
from datetime import date

import streamlit as st

from dashboards.parts.markup import note, small
from dashboards.parts.visit import Visit
from dashboards.report import file_name, load_test_pdf, period_pdf, report_pdf
from dashboards.report.periods import Period, days_period, month_period, months_of
from monitor import clock
from monitor.errors import InputError
from monitor.project.loads import LoadTest
from monitor.project.registers import Phase

_OTHER_DAYS = "Other days"


def phase_report(visit: Visit, phase: Phase) -> None:
    if phase.start_us > visit.status.now_us:
        small("This phase has not begun, so it has no report yet.")
        return
    _button(visit, phase.name, lambda: report_pdf(visit.site, phase.name))


def load_test_report(visit: Visit, test: LoadTest) -> None:
    if test.start_us <= visit.status.now_us:
        _button(visit, f"load-test-{test.name}", lambda: load_test_pdf(visit.site, test))


def period_report(visit: Visit) -> None:
    """A month, or any days."""
    with st.popover("Report for a period", icon=":material/download:"):
        if period := _chosen_period(visit):
            _button(visit, period.title, lambda: period_pdf(visit.site, period))


def _chosen_period(visit: Visit) -> Period | None:
    project = visit.project
    newest_us = max((source.newest_us for source in visit.status.sources if source.newest_us), default=clock.now())
    chosen = st.selectbox("Month", [*months_of(project, newest_us), _OTHER_DAYS])
    try:
        if chosen != _OTHER_DAYS:
            return month_period(project, chosen)
        newest = clock.local(min(newest_us, clock.now()), project.zone).date()
        first, last = (
            st.date_input(label, usual, date(1971, 1, 1), date(2200, 1, 1), format="YYYY-MM-DD")
            for label, usual in (("First day", newest.replace(day=1)), ("Last day", newest))
        )
        return days_period(project, first, last) if first and last else None
    except InputError as error:
        note("warning", str(error))
        return None


def _button(visit: Visit, subject: str, make: Callable[[], bytes]) -> None:
    name, icon = file_name(visit.project, subject), ":material/download:"
    st.download_button("Download the report (PDF)", make, name, "application/pdf", on_click="ignore", icon=icon)
