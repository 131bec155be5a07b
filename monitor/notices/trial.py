"""A test notice, sent at once and never repeated."""

from collections.abc import Sequence

from monitor.notices.sending import Sending
from monitor.project.limits import Recipient
from monitor.site import Site
from monitor.store import journal
from monitor.store.notices import Notice


def try_recipients(project_name: str, recipients: Sequence[Recipient]) -> list[str]:
    """For each recipient, why the test was not sent. Empty where it was."""
    body = f"This is a test. Notices from the project {project_name} will reach you this way."
    sendings = [Sending(one.url_env, Notice("test", f"Test notice - {project_name}", body)) for one in recipients]
    for sending in sendings:
        sending.wait()
    return [sending.error for sending in sendings]


def try_on_the_record(site: Site, recipient: Recipient, who: str) -> str:
    (problem,) = try_recipients(site.project.settings.name, [recipient])
    with site.database.writing() as db:
        journal.log(db, who, f"Test notice to {recipient.name}: {f'not sent, since {problem}' if problem else 'sent'}")
    return problem
