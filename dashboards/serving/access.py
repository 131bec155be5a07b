"""The dashboard's door: who is looking, and whether they may change anything."""

from typing import NoReturn

import streamlit as st

from dashboards.parts.markup import note
from dashboards.serving.sign_in import Visitor, needs_sign_in, verified_email, visitor_with
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.settings import Access
from monitor.project.toml_file import read_toml
from monitor.validation import validated

__all__ = ["Visitor", "admit", "editor_name", "still_admitted"]


def admit(project: Project) -> Visitor:
    """Call at the top of every run. For anyone who may not look it shows sign-in or a refusal, and stops the script."""
    try:
        visitor = _visitor(project)
    except InputError as error:
        st.title("The dashboard is closed")
        note("alarm", str(error))
        st.stop()
    if visitor is None:
        _turn_away()
    if visitor.name:
        with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
            st.text(f"{visitor.name}, {'editor' if visitor.may_edit else 'viewer'}")
            st.button("Sign out", on_click=st.logout, type="tertiary", icon=":material/logout:")
    return visitor


def still_admitted(project: Project) -> bool:
    """For a part of a page that refreshes by itself, and so does not pass `admit` again."""
    try:
        return _visitor(project) is not None
    except InputError:
        return False


def editor_name(project: Project, typed_name: str) -> str:
    """The name for the log. Call it before every change: a page may have been drawn under other rights."""
    visitor = _visitor(project)
    if visitor is not None and visitor.name and _lists_in_file(project) is None:
        cause = "it cannot be read, so nobody is known to be an editor and nothing was changed"
        raise InputError("project.toml", cause, "Correct the file.")
    if visitor is None or not visitor.may_edit:
        remedy = "Ask to be listed under [access] editors in project.toml."
        raise InputError("Access", "only an editor may change the project, so nothing was changed", remedy)
    if not (name := visitor.name or " ".join(typed_name.split())):
        raise InputError("Your name", "it is empty, and every change is logged under a name", "Type your name.")
    return name


def _visitor(project: Project) -> Visitor | None:
    lists = _lists_in_file(project) or project.settings.access
    if not needs_sign_in(lists):
        return Visitor("", may_edit=True)
    return visitor_with(st.user.to_dict(), lists) if _signed_in() else None


def _lists_in_file(project: Project) -> Access | None:
    """`project` may be a last good copy that still lists someone who has been taken off. None if they are broken."""
    try:
        return validated(Access, read_toml(project.folder / "project.toml").get("access", {}), "project.toml")
    except InputError:
        return None


def _signed_in() -> bool:
    return st.user.get("is_logged_in") is True


def _turn_away() -> NoReturn:
    """Nothing of the project is shown here, not even its name."""
    st.title("soilshell")
    if not _signed_in():
        st.write("Sign in to see this project.")
        st.button("Sign in", on_click=st.login, type="primary")
        st.stop()
    claims = st.user.to_dict()
    if email := verified_email(claims):
        note("warning", f"No access: {email} is not listed as a viewer or an editor. Ask the project's owner.")
    else:
        note(
            "warning",
            "No access: your provider has not verified your e-mail address. Verify it there, or ask the project's "
            f"owner to list your account's id, {claims.get('sub')}.",
        )
    st.button("Sign out", on_click=st.logout)
    st.stop()
