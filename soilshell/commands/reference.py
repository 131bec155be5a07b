"""`soilshell reference`: solve a reference model from a case file."""

from pathlib import Path
from typing import Annotated

import typer

from soilshell.commands.output import Format, FormatOption, emit, tell


def reference(
    case_file: Annotated[Path, typer.Argument(help="A TOML file: `kind`, and that model's keys.")],
    format: FormatOption = Format.table,
    table: Annotated[
        str | None, typer.Option(metavar="NAME", help="Write this table of the solution in place of its summary.")
    ] = None,
) -> None:
    """Solve a shell footing, a bearing capacity, a conical tank or a barrel roof. Needs no project."""
    import pandas as pd

    from monitor.errors import InputError
    from monitor.project.toml_file import read_toml
    from monitor.reference.cases import case_from, solution_json
    from monitor.validation import suggestion
    from monitor.words import figure

    model, case = case_from(read_toml(case_file), str(case_file))
    solution = model.solve(case)
    if table is not None:
        if table not in solution.tables:
            raise InputError("--table", f"this case has no table '{table}'", suggestion(table, solution.tables))
        emit([pd.DataFrame(dict(solution.tables[table]))], format)
    elif format is Format.json:
        print(solution_json(solution))
    else:
        values = [figure(value) if format is Format.table else value for value in solution.summary.values()]
        emit([pd.DataFrame({"quantity": list(solution.summary), "value": values})], format)
    for warning in solution.warnings:
        tell(f"Warning: {warning}")
    if table is None and format is not Format.json:
        for note in solution.notes:
            tell(f"Note: {note}")
        tell(f"Tables for --table: {', '.join(solution.tables)}.")
