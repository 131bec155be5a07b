"""Everything that a user's program can rely on, as a set of lines. `python -m tests.offered` prints them."""

import enum
import inspect
import json
import tempfile
import typing
from pathlib import Path

import typer.main

import soilshell
from monitor.project.references import Monitoring
from monitor.project.registers import COLUMNS
from monitor.project.settings import Settings
from monitor.reference import KINDS, model_of
from monitor.validation import tables_in
from soilshell.cli import app
from tests.cases import ROOT
from tests.sites import Folder, run

LOGS = "changes", "imports", "bad-lines", "conflicts", "events", "alarm-history"
TABLES = [
    *(f"analyse --method {method}" for method in ("fused", "difference", "direct", "iterative")),
    *(f"log {what}" for what in LOGS),
    *(f"export {what}" for what in ("readings", "readings --flags", "surveys", "results")),
    *("analyse --figures", "suspects", "compare ties", "compare footings", "status", "alarms"),
]
API_TABLES = "import_files", "results", "figures", "notes", "suspects", "limits", "alarms", "phases", "surveys"


def choices(parameter):
    kind = parameter.type_descriptor.annotation
    if isinstance(kind, enum.EnumType):
        return [member.value for member in kind]
    return typing.get_args(kind) if typing.get_origin(kind) is typing.Literal else ()


def flags():
    main = typer.main.get_command(app)
    for name, command in {"": main, **main.commands}.items():
        yield f"command {name}".strip()
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        for one in command.params:
            is_argument = one in arguments
            for word in [f"argument {arguments.index(one) + 1}"] if is_argument else one.opts + one.secondary_opts:
                yield f"flag {name} {word}"
                yield from (f"choice {name} {word} {choice}" for choice in choices(one))
                if not one.required:
                    yield f"default {name} {word} = {getattr(one.default, 'value', one.default)}"


def python_names():
    yield from (f"python soilshell.{name}" for name in soilshell.__all__)
    members = {f"Project.{name}": one for name, one in vars(soilshell.Project).items() if inspect.isfunction(one)}
    members |= {"open_project": soilshell.open_project, "InputError": soilshell.InputError}
    for name, member in members.items():
        if "._" in name and not name.endswith("__"):
            continue
        yield f"python {name}"
        for index, one in enumerate(inspect.signature(member).parameters.values()):
            place = "by name" if one.kind is one.KEYWORD_ONLY else f"{one.kind.description} {index}"
            yield f"python {name}({one.name}, {place})"
            if one.default is not one.empty:
                yield f"python {name}({one.name} = {one.default!r})"
    yield from (f"python InputError.{name}" for name in vars(soilshell.InputError("", "")))


def keys(model, path):
    for key, field in model.model_fields.items():
        yield f"key {path}.{key}"
        if not field.is_required():
            yield f"optional key {path}.{key}"
        for inner in tables_in(field.annotation):
            yield from keys(inner, f"{path}.{key}")


def project_files():
    yield from keys(Settings, "project")
    yield from keys(Monitoring, "project.references")
    for kind in KINDS:
        yield from keys(model_of(kind).case, kind)
    for file, (required, optional) in COLUMNS.items():
        yield from (f"register {file} {column}" for column in required + optional)
        yield from (f"optional register {file} {column}" for column in optional)


def numbered(table, columns):
    """With their places, because a script may count columns. New ones go at the end."""
    return [f"column {table} {place} {column}" for place, column in enumerate(columns, 1)]


def columns(scratch):
    ring = Folder.ring(scratch / "ring")
    ring.phases(("baseline", 0, 6, 0, 0), ("lift", 10, 16, 7, 7))
    ring.log_strain(0, 16, lambda hour: -100 * (hour > 8) + hour % 1)
    surveys = [ring.survey(hour) for hour in (1, 12)]
    ring.ok("import")
    for words in TABLES:
        yield from numbered(words, ring.ok(*words.split(), "--format", "csv").out.splitlines()[0].split(","))
    for kind, file in (("logger", ring.path / "inbox" / "a.dat"), ("survey", surveys[0])):
        yield from numbered(f"inspect {kind}", run("inspect", file, "--format", "csv").out.splitlines()[0].split(","))
    with soilshell.open_project(ring.path) as project:
        for name in API_TABLES:
            yield from numbered(f"Project.{name}", getattr(project, name)())
        yield from numbered("Project.readings", project.readings("G1C", flags=True))


def reference_results():
    for kind in KINDS:
        found = json.loads(run("reference", ROOT / "examples" / "reference" / f"{kind}.toml", "--format", "json").out)
        for part, content in found.items():
            yield from (f"result {kind} {part} {key}" for key in (content if isinstance(content, dict) else ["*"]))


def offered(scratch):
    return list(dict.fromkeys([*flags(), *python_names(), *project_files(), *columns(scratch), *reference_results()]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        print("\n".join(offered(Path(folder))))
