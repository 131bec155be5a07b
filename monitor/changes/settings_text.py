"""A project's settings as text, item by item, in the form in which two versions of them are compared and logged."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from monitor.project.folder import Project
from monitor.project.registers import COLUMNS

Items = dict[str, dict[str, str]]  # by item, such as "gauge S01C", the text of each of its settings
NOT_SET = "not set"
_LISTS = {"bands": "band", "sources": "source", "recipients": "recipient", "references": "reference"}


def settings_text(project: Project) -> dict[str, Items]:
    """By file. phases.csv has a log of its own."""
    gauges: Items = {}
    for gauge in project.gauges:
        row = asdict(gauge) | {"position": gauge.position}
        row |= {"face": "outside" if gauge.outside else "inside", "factor": gauge.factor / gauge.batch_factor}
        gauges[f"gauge {gauge.channel}"] = _texts(row, but=("channel", "at_crest", "outside"))
    columns = [name for names in COLUMNS["instruments.csv"] for name in names if name != "channel"]
    instruments: Items = {}
    for one in project.instruments:
        row = asdict(one) | {"kind": one.kind_name}
        instruments[f"instrument {one.channel}"] = _texts({name: row[name] for name in columns})
    return {
        "project.toml": _of_project_toml(project.settings.model_dump()),
        "gauges.csv": gauges,
        "targets.csv": {f"point {one.point}": _texts(asdict(one), but=("point",)) for one in project.targets},
        "instruments.csv": instruments,
    }


def _of_project_toml(settings: dict[str, Any]) -> Items:
    items: Items = {}
    for limit in settings["limits"].pop("channels"):
        kind = [limit["channel"], limit["source"], limit["when"], "per hour" if limit["per_hour"] else None]
        levels = {"levels": _text({level: limit[level] for level in ("warning", "alarm")})}
        items[f"the limit on channel {' '.join(filter(None, kind))}"] = levels
    for key, one in _LISTS.items():
        for table in settings.pop(key):
            plate = {f"profile.{name}": value for name, value in (table.pop("profile", None) or {}).items()}
            items[f"{one} {table.get('name')}"] = _texts(table | plate, but=("name",))
    tables = {key: table for key, table in settings.items() if isinstance(table, dict) or key == "soil"}
    items |= {f"[{key}]": _texts(table) for key, table in tables.items() if table}
    return items | {"the project": _texts(settings, but=tuple(tables))}


def _texts(values: Mapping[str, Any], but: tuple[str, ...] = ()) -> dict[str, str]:
    return {name: _text(value) for name, value in values.items() if name not in but}


def _text(value: Any) -> str:
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {text}" for name, text in _texts(value).items() if text != NOT_SET) or NOT_SET
    if isinstance(value, list | tuple):
        return "; ".join(map(_text, value)) or NOT_SET
    if isinstance(value, float):
        return f"{value:.12g}" if math.isfinite(value) else NOT_SET
    if isinstance(value, bool):
        return str(value).lower()
    return NOT_SET if value in (None, "") else str(value)
