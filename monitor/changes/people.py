"""Who makes a change, for the log."""

import getpass

from monitor.errors import InputError


def this_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):  # an account with no name, as in some containers
        return "unnamed user"


def require_signature(who: str, why: str) -> None:
    if not who.strip() or not why.strip():
        raise InputError("the log", "it needs to know who made this change, and why", "Give a name and a reason.")
