"""Every fault of a project's files at once. Loading a project stops at the first."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from pathlib import Path
from typing import Any

from monitor.errors import InputError
from monitor.project import folder as loading
from monitor.project.folder import Project, blank_project, choose_register, load_project, project_files
from monitor.project.references import reference_from
from monitor.project.register_faults import check_register, line_of
from monitor.project.settings import Settings
from monitor.project.settings_faults import FILE, check_settings
from monitor.words import listed

_MOST_LINES = 12


@dataclass(frozen=True)
class FilesCheck:
    faults: list[InputError]
    project: Project | None  # its sound parts. None if project.toml is too broken to check anything else
    stand_ins: frozenset[str] = frozenset()  # as in SettingsCheck


def check_files(folder: Path) -> FilesCheck:
    try:
        return FilesCheck([], load_project(folder))
    except InputError as error:
        first = error
    if not (folder / FILE).is_file():
        return FilesCheck([first], None)
    checked = check_settings(folder / FILE)
    faults, settings = list(checked.faults), checked.settings
    if settings is None:
        return FilesCheck(faults, None)
    try:
        files = project_files(folder)
    except InputError:
        return FilesCheck([*faults, first], None)
    rows: dict[str, list[Any]] = {}
    for name in loading.READERS:
        path, rows[name], found = _of_register(folder, name, settings)
        faults += found
        files = {file: content for file, content in files.items() if file == path.name or Path(file).stem != path.stem}
    project = replace(
        blank_project(folder),
        files=files,
        settings=settings,
        gauges=rows["gauges.csv"],
        targets=rows["targets.csv"],
        instruments=rows["instruments.csv"],
        phases=sorted(rows["phases.csv"], key=lambda phase: phase.start_us),
    )
    references, of_references = _references(project, has_all_sensors=faults == checked.faults)
    faults += [*_shared_names(project), *of_references]
    # The first fault is missing only if it is of a kind that is not sought above.
    faults += [] if any(_file_of(fault) == _file_of(first) for fault in faults) else [first]
    return FilesCheck(_grouped(faults), replace(project, references=references), checked.stand_ins)


def _of_register(folder: Path, name: str, settings: Settings) -> tuple[Path, list[Any], list[InputError]]:
    """The register's file, its sound rows and its faults. It has none if loading would accept it."""
    path = (folder / name).with_suffix(".xlsx")
    try:
        path = choose_register(folder, folder / name, settings).path
        read: Any = loading.READERS[name](path, settings)
    except InputError as error:
        rows, faults = check_register(path, settings)
        return path, rows, faults or [error]
    return path, read[0] if isinstance(read, tuple) else read, []


def _shared_names(project: Project) -> Iterator[InputError]:
    names = {
        project.file_of("gauges.csv"): {one.channel for one in project.gauges},
        project.file_of("targets.csv"): {one.point for one in project.targets},
        project.file_of("instruments.csv"): {one.channel for one in project.instruments},
    }
    for earlier, later in combinations(names, 2):
        for name in sorted(names[earlier] & names[later]):
            yield InputError(later, f"'{name}' is also in {earlier}", "Give each sensor its own name.")


def _references(project: Project, *, has_all_sensors: bool) -> tuple[list[Any], list[InputError]]:
    """The sound ones and the faults. A tie to a sensor whose row is faulty is no further fault."""
    references, faults = [], []
    for number, data in enumerate(project.settings.references, 1):
        case = data if has_all_sensors else {key: value for key, value in data.items() if key != "ties"}
        try:
            place = f"{FILE}, references[{number}]"
            references.append(reference_from(case, place, project.gauges, project.targets, project.phases))
        except InputError as error:
            faults.append(error)
    return references, faults or list(loading.faults_of_names(project.settings, references))


def _file_of(fault: InputError) -> str:
    return fault.place.partition(",")[0]


def _grouped(faults: Sequence[InputError]) -> list[InputError]:
    """One fault for all the lines of a file that have the same."""
    lines: dict[tuple[str, str, str], list[str]] = {}
    for fault in faults:
        place = re.sub(r", line \d+", ", line {}", fault.place, count=1)
        lines.setdefault((place, fault.cause, fault.remedy), []).append(str(line_of(fault)))
    grouped = []
    for (place, cause, remedy), numbers in lines.items():
        numbers = list(dict.fromkeys(numbers))
        words = f"lines {listed(numbers, _MOST_LINES)}" if len(numbers) > 1 else f"line {numbers[0]}"
        grouped.append(InputError(place.replace("line {}", words), cause, remedy))
    return grouped
