"""A note in the project's folder of where its record is kept, by which a lost record is told from a new project."""

import json
import os
import threading
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path

_NOTE = Path(".soilshell", "record.json")


@dataclass(frozen=True)
class Whereabouts:
    database: str  # in words, with no secret and no path that a move of the folder would change
    key: str
    holds_a_record: bool


def read(folder: Path) -> Whereabouts | None:
    try:
        return Whereabouts(**json.loads((folder / _NOTE).read_bytes()))
    except (OSError, ValueError, TypeError):
        return None


def write(folder: Path, found: Whereabouts) -> None:
    """A folder that cannot be written to goes without, so that it can still be looked at."""
    if read(folder) == found:
        return
    draft = (folder / _NOTE).with_suffix(f".{os.getpid()}-{threading.get_ident()}.tmp")
    with suppress(OSError):
        draft.parent.mkdir(exist_ok=True)
        draft.write_text(json.dumps(asdict(found)), "utf-8")
        draft.replace(folder / _NOTE)
