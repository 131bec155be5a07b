"""A case file's keys turned into a model and its inputs, and cases and results turned back into text."""

import json
from collections.abc import Mapping
from typing import Any

import tomli_w

from monitor.errors import InputError
from monitor.reference import KINDS, model_of
from monitor.reference.model import Model, Solution
from monitor.validation import Table, suggestion, validated


def case_from(data: Mapping[str, Any], place: str) -> tuple[Model[Any], Any]:
    """The model that `kind` names, and the other keys as its case."""
    if "kind" not in data:
        raise InputError(f"{place}, key kind", "this key is missing", f"Add one of: {', '.join(KINDS)}.")
    kind = data["kind"]
    if kind not in KINDS:
        raise InputError(f"{place}, key kind", f"there is no model {repr(kind)[:80]}", suggestion(str(kind), KINDS))
    model = model_of(kind)
    return model, validated(model.case, {key: value for key, value in data.items() if key != "kind"}, place)


def case_toml(kind: str, case: Table) -> str:
    """A case file that reads back as `case`. Defaults are written out, so that the file shows what was assumed."""
    keys = case.model_dump(mode="json", exclude_none=True)
    return tomli_w.dumps({"kind": kind} | {key: value for key, value in keys.items() if value != []})


def solution_json(solution: Solution) -> str:
    """One object: the summary's keys, then `warnings` and `notes`."""
    record = {**solution.summary, "warnings": solution.warnings, "notes": solution.notes}
    return json.dumps(record, indent=2, allow_nan=False, default=float)
