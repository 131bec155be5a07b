"""The soil model's newest states, kept as files so that the next process need not place the earlier lifts again.

They only save time. A file that is missing, damaged or made for other inputs is passed over.
"""

import hashlib
import os
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from monitor.analysis.estimating import Conditions, Memory
from monitor.analysis.fingerprint import fingerprint
from monitor.project.folder import Project


def soil_folder(project: Project, band: str) -> Path:
    return project.folder / ".soilshell" / "soil" / hashlib.sha256(band.encode()).hexdigest()[:16]


def load_soil(folder: Path, given: Conditions) -> None:
    from monitor.arch.soil.ensemble import restore

    arch, soil, _ = given
    for path in folder.glob("*.npz"):
        with (
            suppress(OSError, ValueError, KeyError, EOFError, zipfile.BadZipFile),
            path.open("rb") as file,
            np.load(file, allow_pickle=False) as arrays,
        ):
            history = tuple((left, right) for left, right in arrays["history"].tolist())
            if path.stem == fingerprint(arch, soil, history):
                restore(arch, soil, history, arrays)


def save_soil(folder: Path, given: Conditions, memories: Sequence[Memory]) -> None:
    """Keep the states behind these phases' memories, and delete the band's others."""
    from monitor.arch.fused.state import unpacked
    from monitor.arch.soil.ensemble import as_arrays

    arch, soil, _ = given
    histories = [unpacked(memory).fills for memory in memories if memory]
    wanted = {folder / f"{fingerprint(arch, soil, history)}.npz": history for history in histories}
    with suppress(OSError):
        for path, history in wanted.items():
            if not path.exists():
                folder.mkdir(parents=True, exist_ok=True)
                with (part := path.with_suffix(f".{os.getpid()}")).open("wb") as file:
                    np.savez(file, allow_pickle=False, history=np.array(history), **as_arrays(arch, soil, history))
                part.replace(path)
        for path in set(folder.glob("*")) - set(wanted):
            path.unlink()
