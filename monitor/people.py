"""Who is at the keyboard, for the log."""

import getpass


def this_user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError, ImportError):  # an account with no name, as in some containers
        return "unnamed user"
