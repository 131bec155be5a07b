"""`soilshell init` and `demo`: new project folders."""

import shutil
from pathlib import Path
from typing import Annotated, Literal

import typer

from monitor.errors import InputError
from soilshell.commands.importing import import_sources
from soilshell.commands.opening import name_for, refresh_and_notify
from soilshell.commands.output import tell
from soilshell.commands.running import Port, run_service

_PACKAGE = Path(__file__).parent.parent


def init(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write it in.")]) -> None:
    """Write a commented project to start from."""
    files = sorted(path for path in (_PACKAGE / "template").iterdir() if path.suffix in (".toml", ".csv"))
    if taken := [file.name for file in files if (folder / file.name).exists()]:
        raise InputError(str(folder / taken[0]), "this already exists", "Choose a new folder.")
    (folder / "inbox").mkdir(parents=True, exist_ok=True)
    for file in files:
        shutil.copyfile(file, folder / file.name)
    tell(f"Wrote a project in {folder}. Edit its files, put field files in inbox/, and run `soilshell check`.")


def demo(
    context: typer.Context,
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Where to make it. The live demo's default is soilshell-live-demo.")
    ] = Path("soilshell-demo"),
    example: Annotated[
        Literal["arch", "pipe", "tank", "live"],
        typer.Option(help="A buried arch, a closed pipe, the filling of a tank, or the arch at work today."),
    ] = "arch",
    serve: Annotated[bool, typer.Option(help="Whether to go on and serve the dashboard.")] = True,
    port: Port = 8501,
) -> None:
    """Make a project of simulated data, import and analyse it, and serve its dashboard."""
    from monitor.site import Site
    from soilshell.demo import live

    if example == "live" and (given := context.get_parameter_source("folder")) and given.name == "DEFAULT":
        folder = Path("soilshell-live-demo")  # so that it and the plain demo can lie side by side
    if example != "live":
        _copy_example(_PACKAGE / "demo" / example, folder)
    elif earlier := live.make(folder):
        tell(f"The demo starts again. Its earlier run is kept in {earlier}.")
    with Site(folder) as site:
        if import_sources(site, name_for(None)):
            raise typer.Exit(1)
        refresh_and_notify(site)
    tell(f"The demo is in {folder}. Its data are simulated: nothing in it was measured on a real structure.")
    if serve:
        run_service(folder, port)


def _copy_example(example: Path, folder: Path) -> None:
    """A demo that is already there is kept as it is, with whatever was tried on it."""
    from monitor.project.toml_file import read_toml

    settings = folder / "project.toml"
    if settings.exists() and read_toml(settings).get("name") == read_toml(example / "project.toml")["name"]:
        return
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(str(folder), "this holds something other than this demo", "Name a new or empty folder.")
    for file in sorted(example.rglob("*"), key=lambda path: path.name == "project.toml"):
        if file.is_file():
            (copy := folder / file.relative_to(example)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(file, copy)
            copy.chmod(0o644)
