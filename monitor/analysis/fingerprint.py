"""Telling whether the inputs of a stored value have changed."""

import hashlib

from monitor import __version__


def fingerprint(*inputs: object) -> str:
    """The inputs must show their whole value in `repr`, as lists, dataclasses and settings do and arrays do not."""
    return hashlib.sha256(repr((__version__, inputs)).encode()).hexdigest()[:32]
