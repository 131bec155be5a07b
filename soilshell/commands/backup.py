"""`soilshell backup` and `restore`."""

from pathlib import Path
from typing import Annotated

import typer

from soilshell.commands.opening import ProjectOption, Who, folder_of, name_for
from soilshell.commands.output import progress_bar, tell


def backup(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="The backup to write, such as site.zip.")],
    project: ProjectOption = None,
) -> None:
    """Save the project files, the uploads and the project's whole record. The worker may keep running."""
    from monitor.project.plan import plan_file
    from monitor.site import Site
    from monitor.store.backups import write_backup

    with Site(folder_of(context, project), unattended=True) as site, progress_bar() as progress:
        files = {**site.project.files, **plan_file(site.project.folder)}
        write_backup(file, files, site.database.engine, site.database.key, progress, site.project.folder)
    if site.broken:
        tell(f"Warning: {site.broken} The backup holds the last good project files.")
    tell(f"Wrote {file}")


def restore(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(help="A file from `soilshell backup`.")],
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace what is there, after backing it up.")] = False,
    who: Who = None,
    project: ProjectOption = None,
) -> None:
    """Restore a backup into the project folder, and into PostgreSQL if SOILSHELL_DATABASE_URL is set."""
    from monitor.changes import restoring

    folder = folder_of(context, project)
    with progress_bar() as progress:
        set_aside = restoring.restore(file, folder, name_for(who), overwrite=overwrite, progress=progress)
    if set_aside:
        tell(f"The damaged database was set aside in {set_aside}")
    tell(f"Restored {file} into {folder.resolve()}")
