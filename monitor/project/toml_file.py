"""A TOML file as any editor saves it."""

import re
import tempfile
import tomllib
from pathlib import Path
from typing import Any

from monitor.errors import InputError
from monitor.tables.text import read_text


def read_toml(path: Path) -> dict[str, Any]:
    return parse_toml(read_text(path), path.name)


def toml_text(content: bytes) -> str:
    """The text of a file that has been read before, in whichever encoding it was saved."""
    with tempfile.TemporaryDirectory() as scratch:
        (path := Path(scratch, "project.toml")).write_bytes(content)
        return read_text(path)


def parse_toml(text: str, name: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(name, "its lists are nested too deeply", "Correct the file.") from None
    except ValueError as error:
        found = re.search(r"(.*) \(at line (\d+), column \d+\)", str(error), re.DOTALL)
        lines = text.rstrip("\n").split("\n")
        cause, number = (found[1], int(found[2])) if found else (str(error), len(lines))
        line = re.sub(r"://.*", "://...", lines[min(number, len(lines)) - 1].strip())  # an address may hold a secret
        raise InputError(f"{name}, line {number}", f"{cause}: {line[:80]}", _remedy(line)) from None


def _remedy(line: str) -> str:
    if re.search("[“”„‘’]", line):
        return 'Use straight quotes (").'
    if "\\" in line:
        return "Write a Windows path with forward slashes, or between single quotes."
    if re.search(r"\d,\d", line):
        return "Write decimals with a point."
    return 'Write key = value, each key once, with text in "quotes".'
