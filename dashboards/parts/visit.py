"""One run of a page: the project as it stands, what is kept between runs, and the one way to change anything."""

import copy
import gc
import os
import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, Concatenate, NoReturn, ParamSpec, TypeVar, cast

import streamlit as st

from dashboards.serving.access import editor_name
from dashboards.serving.sign_in import Visitor
from monitor.errors import InputError
from monitor.notices.delivery import deliver_in_background
from monitor.notices.wording import line_for
from monitor.project.folder import Project
from monitor.refresh import refresh, refresh_if_behind
from monitor.site import Site
from monitor.store.failures import Busy
from monitor.verdict.now import Status, status_of

FOLDER_VARIABLE = "SOILSHELL_PROJECT"
LOOKING_WAIT_S, CHANGING_WAIT_S = 0.3, 20.0  # for an import in another process to finish
NOTICES_WAIT_S = 3.0
_MOST_KEPT = 200
Arguments = ParamSpec("Arguments")
Made = TypeVar("Made")


@dataclass(frozen=True)
class Visit:
    site: Site
    visitor: Visitor
    stamp: tuple[str, int, str]  # changes whenever anything on show does
    up_to_date: bool  # false while another process holds data that are not in the results yet

    @property
    def project(self) -> Project:
        return self.site.project

    @cached_property
    def status(self) -> Status:
        """The verdict now. It is never kept between runs, because time alone makes data stale."""
        return status_of(self.site)


@st.cache_resource(show_spinner=False, on_release=lambda shared: shared[0].close())
def _shared_site(folder: str) -> tuple[Site, threading.Lock]:
    gc.freeze()  # or each full collection of garbage would go through all the libraries
    return Site(Path(folder), unattended=True), threading.Lock()


def project_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE, "."))


def open_site() -> Site:
    """A copy that shares the connections, so that another viewer's run cannot swap the project in mid-page."""
    site, lock = _shared_site(str(project_folder()))
    with lock:
        site.reload()
        return copy.copy(site)


def begin(site: Site, visitor: Visitor) -> Visit:
    with st.spinner("Bringing the results up to date"):
        up_to_date = refresh_if_behind(site, wait_s=LOOKING_WAIT_S)
    with site.database.reading() as db:
        stamp = str(site.project.folder), db.project().version, site.project.digest
    st.session_state["visit"] = visit = Visit(site, visitor, stamp, up_to_date)
    return visit


def current() -> Visit:
    return cast(Visit, st.session_state["visit"])


@st.cache_resource(show_spinner=False, max_entries=_MOST_KEPT)
def stored(key: str, _make: Callable[[], Any]) -> Any:
    """Make a value once for each key, for all viewers."""
    return _make()


def kept(make: Callable[Concatenate[Visit, Arguments], Made]) -> Callable[Concatenate[Visit, Arguments], Made]:
    """Shares what `make` gives among all viewers until the data or the settings change. Nobody may alter it."""

    @wraps(make)
    def from_store(visit: Visit, /, *given: Arguments.args, **named: Arguments.kwargs) -> Made:
        key = make.__code__.co_filename, make.__name__, visit.stamp, given, named.items()
        return cast(Made, stored(repr(key), lambda: make(visit, *given, **named)))

    return from_store


def change(visit: Visit, typed_name: str, work: Callable[[str], str]) -> NoReturn:
    """Make a change and refresh. `work` is given the name for the log, and returns a sentence on what it did.

    An InputError from the check or from `work` is the caller's to show. Otherwise the page is drawn afresh.
    """
    said = [("ok", work(editor_name(visit.project, typed_name)))]
    try:
        with st.spinner("Bringing the results up to date"):
            news = refresh(visit.site, wait_s=CHANGING_WAIT_S)
            failures = deliver_in_background(visit.site, NOTICES_WAIT_S)
        rung = [item for item in news if item.what in ("raised", "escalated")]
        said += [(item.alarm.level, line_for(item, visit.project)) for item in rung]
        said += [("warning", failure) for failure in failures]
    except Busy:
        said.append(("unknown", "An import is running. The results will follow when it ends."))
    except InputError as error:
        said.append(("alarm", f"The results could not be brought up to date. {error}"))
    st.session_state.update(said=said, typed_name=typed_name, changes=st.session_state.get("changes", 0) + 1)
    st.rerun()
