"""A whole project folder, checked across its files."""

import hashlib
import tempfile
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass
from datetime import tzinfo
from functools import cached_property, partial
from pathlib import Path

from monitor import clock
from monitor.errors import InputError
from monitor.project import registers
from monitor.project.bands import Band
from monitor.project.gauge_sheets import with_faces_and_batches
from monitor.project.instruments import Instrument, read_instruments
from monitor.project.limits import Limit
from monitor.project.loads import LoadPosition, LoadTest, Span, load_tests_of, loaded_spans, read_phases_and_loads
from monitor.project.references import Reference, reference_from
from monitor.project.register_files import Choice, choose, was_relied_on, workbook_of
from monitor.project.registers import Gauge, Phase, Prediction, Target
from monitor.project.saving import replace_file
from monitor.project.settings import Settings, Source
from monitor.project.toml_file import read_toml
from monitor.validation import suggestion, validated

FILES = ("project.toml", *registers.COLUMNS, *map(workbook_of, registers.COLUMNS))


@dataclass(frozen=True)
class Project:
    folder: Path
    files: Mapping[str, bytes]  # exactly what was read
    settings: Settings
    gauges: list[Gauge]
    targets: list[Target]
    phases: list[Phase]  # in order of time: the first is the baseline
    predictions: list[Prediction]
    references: list[Reference]
    instruments: list[Instrument]
    unused: Mapping[str, list[str]]  # by file, sentences on what it holds that looks like a setting but is not used
    loads: list[LoadPosition]  # of load tests, in order of time. They are not among the phases
    passed_over: Mapping[str, bytes]  # the workbooks that are named like a register, but are not read as one

    @property
    def on_disk(self) -> dict[str, bytes]:
        return {**self.files, **self.passed_over}

    def file_of(self, register: str) -> str:
        """The file that holds a register: for "gauges.csv" that, or "gauges.xlsx"."""
        return workbook_of(register) if workbook_of(register) in self.files else register

    def worded(self, text: str) -> str:
        """The text with each register under the name of its file."""
        for register in registers.COLUMNS:
            text = text.replace(register, self.file_of(register))
        return text

    @cached_property
    def every_phase(self) -> list[Phase]:
        """Every row of phases.csv in order of time, with those of load tests."""
        of_tests = [phase for load in self.loads for phase in (load.unloaded, load.phase)]
        return sorted(dict.fromkeys([*self.phases, *of_tests]), key=lambda phase: phase.start_us)

    @cached_property
    def load_tests(self) -> list[LoadTest]:
        return load_tests_of(self.loads)

    @cached_property
    def loaded_spans(self) -> list[Span]:
        """When a test load may be on the structure. Readings of these times belong to no phase."""
        return loaded_spans(self.loads, self.phases)

    @cached_property
    def logged(self) -> list[Gauge]:
        """Every sensor that a logger reads."""
        return [*self.gauges, *self.instruments]

    @cached_property
    def zone(self) -> tzinfo:
        return self.settings.zone

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(sorted(self.on_disk.items())).encode()).hexdigest()

    @property
    def simulated(self) -> bool:
        return self.settings.simulated or "simulated" in self.settings.name.lower()

    def band(self, name: str) -> Band:
        return self.settings.bands[_index("band", name, [band.name for band in self.settings.bands])]

    def phase(self, name: str) -> Phase:
        if any(phase.name == name and phase not in self.phases for phase in self.every_phase):
            raise InputError(f"phase '{name}'", "it belongs to a load test", "Give a phase without the test load.")
        return self.phases[_index("phase", name, [phase.name for phase in self.phases])]

    def row(self, name: str) -> Phase:
        """A phase, or a row of a load test."""
        return self.every_phase[_index("phase", name, [phase.name for phase in self.every_phase])]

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

    def has_late_baseline(self, band: Band) -> bool:
        """Whether much of the fill was placed before the sensors' zero."""
        baseline = self.phases[0]
        return max(baseline.fill_left_m, baseline.fill_right_m) > band.arch.geometry.rise_m / 2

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


def write_project_files(folder: Path, files: Mapping[str, bytes], keep: Collection[str] = ()) -> None:
    """Afterwards `folder` holds these project files, and no others except those to `keep`."""
    for name in FILES:
        if name in files:
            replace_file(folder / name, files[name])
        elif name not in keep:
            (folder / name).unlink(missing_ok=True)


def load_project(folder: Path, files_in: Path | None = None, *, strict: bool = False) -> Project:
    """The project in `folder`, or as it would be with the files that lie in `files_in`.

    If `strict`, a workbook with a fault is refused even where the project could do without it.
    """
    folder = folder.resolve()
    home = files_in or folder
    on_disk = project_files(home)
    if "project.toml" not in on_disk:
        remedy = "Run this in a project folder, or give --project DIR. "
        remedy += "Start one with `soilshell serve` or `soilshell init DIR`."
        raise InputError(str(folder), "there is no project.toml here", remedy)
    settings = validated(Settings, read_toml(home / "project.toml"), "project.toml")
    chosen = {name: choose_register(folder, home / name, settings, strict=strict) for name in READERS}
    paths = {name: choice.path for name, choice in chosen.items()}
    gauges = registers.read_gauges(paths["gauges.csv"], settings)
    targets = registers.read_targets(paths["targets.csv"], settings)
    if both := {gauge.channel for gauge in gauges} & {target.point for target in targets}:
        cause = f"'{min(both)}' is also a gauge's name"
        raise InputError(paths["targets.csv"].name, cause, "Give each sensor its own name.")
    gauges, of_gauges = with_faces_and_batches(gauges, paths["gauges.csv"], settings)
    instruments, of_instruments = read_instruments(paths["instruments.csv"], settings)
    if both := {one.channel for one in instruments} & {*(g.channel for g in gauges), *(t.point for t in targets)}:
        cause = f"'{min(both)}' is also the name of a gauge or a point"
        raise InputError(paths["instruments.csv"].name, cause, "Give each sensor its own name.")
    phases, loads, of_phases = read_phases_and_loads(paths["phases.csv"], settings)
    references = [
        reference_from(data, f"project.toml, references[{number}]", gauges, targets, phases)
        for number, data in enumerate(settings.references, 1)
    ]
    for fault in faults_of_names(settings, references):
        raise fault
    predictions = registers.read_predictions(paths["predictions.csv"], settings)
    if project_files(home) != on_disk:  # saved while it was being read
        return load_project(folder, files_in, strict=strict)
    unused = {"gauges.csv": of_gauges, "instruments.csv": of_instruments, "phases.csv": of_phases}
    unused |= {workbook_of(name): [choice.doubt] for name, choice in chosen.items() if choice.doubt}
    others = {workbook_of(name) for name, path in paths.items() if path.name == name}
    files = {name: content for name, content in on_disk.items() if name not in others}
    passed_over = {name: content for name, content in on_disk.items() if name in others}
    return Project(
        folder,
        files,
        settings,
        gauges,
        targets,
        phases,
        predictions,
        references,
        instruments,
        unused,
        loads,
        passed_over,
    )


def blank_project(folder: Path) -> Project:
    """A project with nothing in it, for a folder that has none yet. It lists nobody under [access]."""
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "project.toml").write_bytes(b'name = "New project"\ntimezone = "UTC"\n')
        return load_project(folder, Path(scratch))


def choose_register(folder: Path, path: Path, settings: Settings, *, strict: bool = False) -> Choice:
    """The file to read for the register whose .csv file would be at `path`."""
    opened = partial(registers.open_register, settings=settings)
    read = READERS[path.name]
    return choose(
        path, opened, lambda file: read(file, settings), lambda book: strict or was_relied_on(folder, book, opened)
    )


def _whole_gauges(path: Path, settings: Settings) -> list[Gauge]:
    return with_faces_and_batches(registers.read_gauges(path, settings), path, settings)[0]


READERS: dict[str, Callable[[Path, Settings], object]] = {
    "gauges.csv": _whole_gauges,
    "targets.csv": registers.read_targets,
    "instruments.csv": read_instruments,
    "phases.csv": read_phases_and_loads,
    "predictions.csv": registers.read_predictions,
}


def faults_of_names(settings: Settings, references: list[Reference]) -> Iterator[InputError]:
    if len({reference.name for reference in references}) < len(references):
        yield InputError("project.toml, key references", "two have the same name", "Rename one.")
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
            yield InputError(f"project.toml, key {key}", f"no {what} is named '{name}'", suggestion(name, known))
