"""Telling whether the inputs of a stored value have changed."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def _program() -> str:
    """The code counts as an input, so that a corrected formula corrects stored results whatever the version says."""
    digest = hashlib.sha256()
    for file in sorted(Path(__file__).parent.parent.rglob("*.py"), key=Path.as_posix):
        digest.update(file.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def fingerprint(*inputs: object) -> str:
    """The inputs must show their whole value in `repr`, as lists, dataclasses and settings do and arrays do not."""
    return hashlib.sha256(repr((_program(), inputs)).encode()).hexdigest()[:32]
