"""Blocks to PDF. They reach Typst as JSON, so nothing that a user typed is ever read as markup."""

import json
import re
import threading
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import typst

from dashboards.report.blocks import Block

# Control characters, halves of surrogate pairs, and the marks that turn the text after them around.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
_ONE_AT_A_TIME = threading.Lock()  # the dashboard's users share the fonts


def to_pdf(page: Mapping[str, Any], blocks: Sequence[Block]) -> bytes:
    data = json.dumps(printable({**page, "blocks": blocks}), allow_nan=False)
    template = files(__package__).joinpath("report.typ").read_bytes()
    with _ONE_AT_A_TIME:
        return typst.compile(template, font_paths=_fonts(), sys_inputs={"report": data}, format="pdf")


@cache
def _fonts() -> typst.Fonts:
    """Typst's own Libertinus has Latin, Greek and Cyrillic. The machine's fonts serve for other scripts."""
    return typst.Fonts()


def printable(value: Any) -> Any:
    if isinstance(value, str):
        return _UNPRINTABLE.sub("?", value)
    if isinstance(value, Mapping):
        return {key: printable(item) for key, item in value.items()}
    return [printable(item) for item in value] if isinstance(value, list | tuple) else value
