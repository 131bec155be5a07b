"""Every fault of project.toml at once, and the settings that are left when each faulty part is put aside."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from monitor.errors import InputError
from monitor.project.bands import ANY_PLATE, Band
from monitor.project.settings import Settings
from monitor.project.shapes import Drawing
from monitor.project.toml_file import parse_toml
from monitor.tables.text import read_text
from monitor.validation import faults_in

FILE = "project.toml"
_MOST_BAD_LINES = 30
_LEAST = {"name": "A project", "timezone": "UTC", "soil": {"unit_weight_kn_m3": 20, "friction_angle_deg": 35}}
_ANY_SHAPE = {"radius_m": 1000}  # so long that no sensor is off it


@dataclass(frozen=True)
class SettingsCheck:
    faults: list[InputError]
    settings: Settings | None = None  # None if the file is too broken to check the others against
    stand_ins: frozenset[str] = frozenset()  # "band B1" or "source logger", where values in `settings` are made up


def check_settings(path: Path) -> SettingsCheck:
    try:
        data, faults, skipped = _parsed(read_text(path))
    except InputError as error:
        return SettingsCheck([error])
    if data is None:
        return SettingsCheck(faults)
    of_keys = faults_in(Settings, data, FILE)
    if not of_keys:
        return SettingsCheck(faults, Settings.model_validate(data))
    of_keys += _behind_other_faults(data)
    # A line that could not be read leaves its key missing, which is no further fault.
    faults += [one for one in of_keys if not skipped & set(re.findall(r"\w+", f"{one.place} {one.cause}"))]
    return replace(_sound_part(data), faults=list({str(one): one for one in faults}.values()))


def _parsed(text: str) -> tuple[dict[str, Any] | None, list[InputError], set[str]]:
    """What the file holds once each bad line is mended or skipped, their faults, and the keys that were skipped."""
    lines, faults, skipped = text.split("\n"), dict[int, InputError](), set[str]()
    while len(faults) <= _MOST_BAD_LINES:
        try:
            return parse_toml("\n".join(lines), FILE), list(faults.values()), skipped
        except InputError as error:
            index = min(int(found[0]) if (found := re.search(r"\d+$", error.place)) else 1, len(lines)) - 1
            line, is_new = lines[index], index not in faults
            faults.setdefault(index, error)
        if not line.strip() or line.lstrip().startswith("[") or "=" not in line:
            break  # it is not known which table the next lines belong to
        if is_new and _mended(line) != line:
            lines[index] = _mended(line)
        elif line.count("[") != line.count("]"):
            break
        else:
            lines[index] = ""
            skipped.add(line.partition("=")[0].strip())
    return None, list(faults.values()), skipped


def _mended(line: str) -> str:
    line = re.sub(r"(?<=\d),(?=\d)", ".", re.sub("[“”„‘’]", '"', line)).replace("\\", "/")
    return re.sub(r"^([\w\s]+=\s*)(?!true|false)([^\W\d][^\"#]*?)\s*(#.*)?$", r'\1"\2"', line)


def _tables(data: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    found = data.get(key)
    return [table if isinstance(table, dict) else {} for table in found] if isinstance(found, list) else []


def _behind_other_faults(data: Mapping[str, Any]) -> Iterator[InputError]:
    """A rule about a whole table is tried only when its keys are sound. So it is tried again without the bad ones."""
    if _tables(data, "bands") and "soil" not in data:
        yield InputError(FILE, "[soil] is missing. Add it, with unit_weight_kn_m3 and friction_angle_deg")
    for key in ("bands", "sources", "recipients"):
        names = [table.get("name") for table in _tables(data, key)]
        for name in dict.fromkeys(str(name) for name in names if name and names.count(name) > 1):
            yield InputError(f"{FILE}, key {key}", f"two are named '{name}'. Rename one")
    for number, band in enumerate(_tables(data, "bands"), 1):
        has_no_misspelling = band.keys() <= Band.model_fields.keys()
        for fault in faults_in(Band, band | {"name": "B", "profile": ANY_PLATE, "sections": []}, ""):
            if has_no_misspelling and not fault.place:
                yield InputError(f"{FILE}, key bands[{number}]", fault.cause, fault.remedy)


def _sound_part(data: Mapping[str, Any]) -> SettingsCheck:
    def is_sound(key: str, value: Any) -> bool:
        return not faults_in(Settings, {**_LEAST, key: value}, "")

    sound, stand_ins = _LEAST | {key: value for key, value in data.items() if is_sound(key, value)}, set()
    if isinstance(limits := data.get("limits"), dict):
        sound["limits"] = {key: limit for key, limit in limits.items() if is_sound("limits", {key: limit})}
    for key, stand_in in (("bands", _stand_in_band), ("sources", _stand_in_source), ("recipients", None)):
        tables = {}
        for table in _tables(data, key):
            name = str(table.get("name", "")).strip()[:200]
            if is_sound(key, [table]):
                tables[name] = table
            elif stand_in and name:
                tables[name] = stand_in(table) | {"name": name}
                stand_ins.add(f"{key[:-1]} {name}")
        sound[key] = list(tables.values())
    return SettingsCheck([], Settings.model_validate(sound), frozenset(stand_ins))


def _stand_in_source(source: Mapping[str, Any]) -> dict[str, Any]:
    return {"kind": "survey" if source.get("kind") == "survey" else "strain", "files": "*"}


def _stand_in_band(band: Mapping[str, Any]) -> dict[str, Any]:
    """With the band's own shape if that is sound, and with a place on the grid if the band tries to have one."""
    shape = {key: band[key] for key in ("supports", *Drawing._fields) if key in band}
    table = {"name": "B", "profile": ANY_PLATE} | shape
    if faults_in(Band, table, ""):
        table = {"name": "B", "profile": ANY_PLATE} | _ANY_SHAPE
    arch = Band.model_validate(table).arch
    if any(re.match("left|right", key) for key in band):
        x, y = arch.geometry.xy(arch.geometry.grid_stations_m)
        for end, side in enumerate(("left", "right")):
            table[f"{side}_{arch.terms.grid_point}"] = {"easting": x[end], "northing": 0, "height": y[end]}
    return table
