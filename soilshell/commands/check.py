"""`soilshell check`."""

from contextlib import suppress

import typer

from monitor.errors import InputError
from soilshell.commands.opening import ProjectOption, folder_of, opened
from soilshell.commands.output import Format, FormatOption, emit, printable


def check(context: typer.Context, format: FormatOption = Format.table, project: ProjectOption = None) -> None:
    """List all that is wrong, missing or doubtful in the project. Exits 1 if there is any such thing."""
    import pandas as pd

    from ingest.checkup import KINDS, Problem, problems_in
    from monitor.opening import has_a_record

    folder = folder_of(context, project)
    if has_a_record(folder):
        with suppress(InputError), opened(context, project):  # the analysis finds the slips that readings show
            pass
    problems = problems_in(folder)
    to_correct = [problem for problem in problems if problem.kind != "advice"]
    if format is not Format.table:
        emit([pd.DataFrame(problems, columns=list(Problem._fields))], format)
    else:
        parts = [] if to_correct else ["Nothing is wrong or missing."]
        for kind, heading in KINDS.items():
            if lines := [f"  - {problem.text}" for problem in problems if problem.kind == kind]:
                parts.append("\n".join([f"{heading} ({len(lines)})", *lines]))
        print(printable("\n\n".join(parts)))
    raise typer.Exit(int(bool(to_correct)))
