"""Who is looking, and whether they may change anything."""

import streamlit as st

from dashboards.serving.sign_in import Visitor, needs_sign_in, visitor_with
from monitor.errors import InputError
from monitor.project.folder import Project
from monitor.project.settings import Access
from monitor.project.toml_file import read_toml
from monitor.validation import validated


def still_admitted(project: Project) -> bool:
    """For a part of a page that refreshes by itself, and so does not pass `admit` again."""
    try:
        return current_visitor(project) is not None
    except InputError:
        return False


def editor_name(project: Project, typed_name: str) -> str:
    """The name for the log. Call it before every change: a page may have been drawn under other rights."""
    visitor = current_visitor(project)
    if visitor is not None and visitor.name and _lists_in_file(project) is None:
        cause = "it cannot be read, so nobody is known to be an editor and nothing was changed"
        raise InputError("project.toml", cause, "Correct the file.")
    if visitor is None or not visitor.may_edit:
        remedy = "Ask to be listed under [access] editors in project.toml."
        raise InputError("Access", "only an editor may change the project, so nothing was changed", remedy)
    if not (name := visitor.name or " ".join(typed_name.split())):
        raise InputError("Your name", "it is empty, and every change is logged under a name", "Type your name.")
    return name


def current_visitor(project: Project) -> Visitor | None:
    lists = _lists_in_file(project) or project.settings.access
    if not needs_sign_in(lists):
        return Visitor("", may_edit=True)
    return visitor_with(st.user.to_dict(), lists) if signed_in() else None


def _lists_in_file(project: Project) -> Access | None:
    """`project` may be a last good copy that still lists someone who has been taken off. None if they are broken."""
    try:
        return validated(Access, read_toml(project.folder / "project.toml").get("access", {}), "project.toml")
    except InputError:
        return None


def signed_in() -> bool:
    return st.user.get("is_logged_in") is True
