"""The appendix: the input files with their hashes, in a page or two however many imports there were."""

import hashlib
from collections.abc import Iterator, Sequence
from pathlib import Path

from dashboards.report.blocks import Block, Cell, brief, digest, heading, note, table
from monitor.project.folder import Project
from monitor.store import imports
from monitor.store.database import Tx
from monitor.store.imports import Import

MOST_ROWS = 40  # for each source
MOST_REFUSED = 10
_BLOCK_BYTES = 2**20
Run = list[Import]  # one file's imports, each of which begins where the one before it ended


def blocks(db: Tx, project: Project, stop_us: int) -> Iterator[Block]:
    """For a report that rests on the data from before this time."""
    return of_imports(project, imports.feeding(db, stop_us), imports.find(db, state="refused"))


def of_imports(project: Project, used: Sequence[Import], refused: Sequence[Import]) -> Iterator[Block]:
    yield heading("Appendix: input files and their hashes", new_page=True)
    yield note(
        "A hash shows that a file has not been changed. It covers the given number of bytes from the start of the "
        "file, which may have grown since. A combined hash is the SHA-256 of the imports' own hashes, one on each "
        "line in order of import, as “soilshell log imports” lists them.",
        leading=True,
    )
    rows: list[tuple[Cell, ...]] = [
        (name, "project", f"{len(content):,}", digest(hashlib.sha256(content).hexdigest()))
        for name, content in project.files.items()
    ]
    for source, runs in _runs_by_source(used).items():
        if earlier := runs[:-MOST_ROWS]:
            parts = sorted((entry for run in earlier for entry in run), key=lambda entry: entry.id)
            name = f"{len(earlier)} earlier files, {earlier[0][0].file} to {earlier[-1][0].file}"
            rows.append((name, source, _size(parts), _combined(parts)))
        rows += [(run[0].file, source, _size(run), _hash(project, run)) for run in runs[-MOST_ROWS:]]
    yield table({"File": 31, "Source": 8.5, "Bytes": -10.5, "SHA-256": 52}, rows)
    yield from _not_used(used, refused)


def _runs_by_source(used: Sequence[Import]) -> dict[str, list[Run]]:
    runs: dict[str, list[Run]] = {}
    latest: dict[tuple[str, str], Run] = {}
    for entry in used:
        run = latest.get((entry.source, entry.file))
        if run is None or not entry.first_byte:
            run = latest[entry.source, entry.file] = []
            runs.setdefault(entry.source, []).append(run)
        run.append(entry)
    return runs


def _size(parts: Sequence[Import]) -> str:
    return f"{sum(entry.end_byte - entry.first_byte for entry in parts):,}"


def _hash(project: Project, run: Run) -> Cell:
    if len(run) == 1 and not run[0].first_byte:
        return digest(run[0].sha256)
    if whole := _hash_as_one(project.folder / run[0].file, run):
        return digest(whole, f"Read in {len(run):,} parts, {_numbers(run)}.")
    return _combined(run)


def _hash_as_one(path: Path, run: Run) -> str | None:
    """The hash of the file up to the last part, if the parts leave no gap and the file still holds every one."""
    whole = hashlib.sha256()
    try:
        with path.open("rb") as file:
            for entry in run:
                part, start = hashlib.sha256(), file.tell()
                while block := file.read(max(min(entry.end_byte - file.tell(), _BLOCK_BYTES), 0)):
                    part.update(block)
                    whole.update(block)
                if (start, part.hexdigest()) != (entry.first_byte, entry.sha256):
                    return None
    except OSError:
        return None
    return whole.hexdigest()


def _combined(parts: Sequence[Import]) -> Cell:
    lines = "".join(f"{entry.sha256}\n" for entry in parts)
    return digest(hashlib.sha256(lines.encode()).hexdigest(), f"Combined from {len(parts):,} parts, {_numbers(parts)}.")


def _numbers(parts: Sequence[Import]) -> str:
    return f"among imports {parts[0].id} to {parts[-1].id}"


def _not_used(used: Sequence[Import], refused: Sequence[Import]) -> Iterator[Block]:
    lines, conflicts = sum(entry.refused for entry in used), sum(entry.conflicting for entry in used)
    if lines:
        yield note(f"Lines of these files that could not be read: {lines:,}. See “soilshell log bad-lines”.")
    if conflicts:
        yield note(
            f"Values that differ from stored ones, and were not used: {conflicts:,}. See “soilshell log conflicts”."
        )
    if refused:
        yield heading("Refused imports, newest first", 2)
        yield table({"Import": 1, "Why": 11}, [(str(e.id), brief(e.message)) for e in refused[:MOST_REFUSED]])
    if len(refused) > MOST_REFUSED:
        yield note(f"{len(refused) - MOST_REFUSED} earlier refusals are listed by “soilshell log imports”.")
