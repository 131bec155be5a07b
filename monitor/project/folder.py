"""A whole project folder, checked across its files."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property
from pathlib import Path

from monitor import clock
from monitor.errors import InputError
from monitor.project import registers
from monitor.project.bands import Band
from monitor.project.limits import Limit
from monitor.project.references import Reference, reference_from
from monitor.project.registers import Gauge, Phase, Prediction, Target
from monitor.project.saving import replace_file
from monitor.project.settings import Settings, Source
from monitor.project.toml_file import read_toml
from monitor.validation import suggestion, validated

FILES = ("project.toml", *registers.COLUMNS)


@dataclass(frozen=True)
class Project:
    folder: Path
    files: Mapping[str, bytes]  # exactly what was read
    settings: Settings
    gauges: list[Gauge]
    targets: list[Target]
    phases: list[Phase]
    predictions: list[Prediction]
    references: list[Reference]

    @cached_property
    def zone(self) -> tzinfo:
        return self.settings.zone

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(sorted(self.files.items())).encode()).hexdigest()

    @property
    def simulated(self) -> bool:
        return self.settings.simulated or "simulated" in self.settings.name.lower()

    def band(self, name: str) -> Band:
        return self.settings.bands[_index("band", name, [band.name for band in self.settings.bands])]

    def phase(self, name: str) -> Phase:
        return self.phases[_index("phase", name, [phase.name for phase in self.phases])]

    def source(self, name: str) -> Source:
        return self.settings.sources[_index("source", name, [source.name for source in self.settings.sources])]

    def silence_limit(self, source: Source) -> Limit | None:
        return source.silent_h or self.settings.limits.source_silent_h

    def window(self, phase: Phase) -> tuple[int, int]:
        """The instants from which and before which a reading belongs to `phase`."""
        later = [other.start_us for other in self.phases if other.start_us > phase.start_us]
        return phase.start_us, min([phase.stop_us, *later])

    def begun_phases(self) -> list[Phase]:
        return [phase for phase in self.phases if phase.start_us <= clock.now()]

    def phase_at(self, time_us: int) -> Phase | None:
        return next((p for p in reversed(self.phases) if p.start_us <= time_us < p.stop_us), None)


def _index(what: str, name: str, names: list[str]) -> int:
    if name not in names:
        raise InputError(f"{what} '{name}'", f"the project has no such {what}", suggestion(name, names))
    return names.index(name)


def project_files(folder: Path) -> dict[str, bytes]:
    try:
        return {name: (folder / name).read_bytes() for name in FILES if (folder / name).exists()}
    except OSError as error:
        raise InputError(str(error.filename), f"cannot be read ({error.strerror})", "Check its permissions.") from None


def write_project_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Afterwards `folder` holds these project files and no others."""
    for name in FILES:
        if name in files:
            replace_file(folder / name, files[name])
        else:
            (folder / name).unlink(missing_ok=True)


def load_project(folder: Path, files_in: Path | None = None) -> Project:
    """The project in `folder`, or as it would be with the files that lie in `files_in`."""
    folder = folder.resolve()
    home = files_in or folder
    files = project_files(home)
    if "project.toml" not in files:
        remedy = "Run this in a project folder, give --project DIR, or start one with `soilshell init DIR`."
        raise InputError(str(folder), "there is no project.toml here", remedy)
    settings = validated(Settings, read_toml(home / "project.toml"), "project.toml")
    gauges, targets = registers.read_gauges(home, settings), registers.read_targets(home, settings)
    if both := {gauge.channel for gauge in gauges} & {target.point for target in targets}:
        raise InputError("targets.csv", f"'{min(both)}' is also a gauge's name", "Give each sensor its own name.")
    phases = registers.read_phases(home, settings)
    references = [
        reference_from(data, f"project.toml, references[{number}]", gauges, targets, phases)
        for number, data in enumerate(settings.references, 1)
    ]
    _check_names(settings, references)
    predictions = registers.read_predictions(home, settings)
    if project_files(home) != files:  # saved while it was being read
        return load_project(folder, files_in)
    return Project(folder, files, settings, gauges, targets, phases, predictions, references)


def _check_names(settings: Settings, references: list[Reference]) -> None:
    if len({reference.name for reference in references}) < len(references):
        raise InputError("project.toml, key references", "two have the same name", "Rename one.")
    footings = [reference.name for reference in references if reference.kind == "bearing-capacity"]
    sources = [source.name for source in settings.sources]
    uses = [
        (f"bands[{number}].{key}", getattr(band, key), "bearing-capacity case under [[references]]", footings)
        for number, band in enumerate(settings.bands, 1)
        for key in ("left_footing", "right_footing")
    ]
    uses += [("limits.channels", limit.source, "source", sources) for limit in settings.limits.channels]
    for key, name, what, known in uses:
        if name and name not in known:
            raise InputError(f"project.toml, key {key}", f"no {what} is named '{name}'", suggestion(name, known))
