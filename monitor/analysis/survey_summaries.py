"""The median place of each point over several rounds or days."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from monitor.arrays import array_from_text, array_text
from monitor.sensors.targets import Round, median_position

# Of some rounds: each point's easting, northing, height, run, and first and last time; then their notes, how often
# each reference point had moved, and their number.
Summary = dict[str, Any]
# The same for several summaries that are not yet joined: each point has an array, with a row for each.
Stack = dict[str, Any]
_COLUMNS = 6
_NOTES = 3  # the last so many are kept


def of_round(one: Round) -> Summary:
    positions = {name: [*place.tolist(), one.run[name], one.time_us, one.time_us] for name, place in one.grid_m.items()}
    notes = [one.note] if one.note else []
    return {"positions": positions, "notes": notes, "moved": dict.fromkeys(one.moved_references, 1), "rounds": 1}


def stacked(parts: Sequence[Summary]) -> Stack:
    rest = _gathered(parts)
    return rest | {"positions": {name: np.array(rows, float) for name, rows in rest["positions"].items()}}


def joined(stacks: Sequence[Stack]) -> Summary:
    """One summary for all, which are in order of time. Only a point's last run counts."""
    whole, positions = _gathered(stacks), {}
    for name, arrays in whole["positions"].items():
        every = np.concatenate(arrays)
        last_run = every[every[:, 3] == every[-1, 3]]
        measured = [None if math.isnan(metres) else metres for metres in median_position(last_run[:, :3]).tolist()]
        positions[name] = [*measured, int(every[-1, 3]), int(last_run[0, 4]), int(every[-1, 5])]
    return whole | {"positions": positions}


def _gathered(parts: Sequence[dict[str, Any]]) -> dict[str, Any]:
    seen: dict[str, list[Any]] = {}
    moved: Counter[str] = Counter()
    for part in parts:
        moved.update(part["moved"])
        for name, position in part["positions"].items():
            seen.setdefault(name, []).append(position)
    notes = [note for part in parts for note in part["notes"]][-_NOTES:]
    return {"positions": seen, "notes": notes, "moved": dict(moved), "rounds": sum(one["rounds"] for one in parts)}


def packed(stack: Stack) -> dict[str, Any]:
    return stack | {"positions": {name: array_text(rows) for name, rows in stack["positions"].items()}}


def unpacked(content: dict[str, Any]) -> Stack:
    return content | {
        "positions": {name: array_from_text(text, _COLUMNS) for name, text in content["positions"].items()}
    }
