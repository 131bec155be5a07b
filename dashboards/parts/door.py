"""What a person sees before any page: sign-in, a refusal, or their own name."""

from typing import NoReturn

import streamlit as st

from dashboards.parts.markup import note
from dashboards.serving.access import current_visitor, signed_in
from dashboards.serving.sign_in import Visitor, verified_email
from monitor.errors import InputError
from monitor.project.folder import Project


def admit(project: Project) -> Visitor:
    """Find who is looking.

    Call at the top of every run. For anyone who may not look it shows sign-in or a refusal, and stops the script.
    """
    try:
        visitor = current_visitor(project)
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


def _turn_away() -> NoReturn:
    """Show sign-in or a refusal, with nothing of the project, not even its name."""
    st.title("soilshell")
    if not signed_in():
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
