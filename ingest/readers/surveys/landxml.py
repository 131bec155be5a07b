"""LandXML: the CgPoints, whose text is north, east and height."""

import math
from xml.etree.ElementTree import Element

from ingest.readers.options import metres_per, option
from ingest.readers.records import Point, ReadOptions, SurveyFile
from ingest.readers.surveys.shots import Survey
from ingest.readers.surveys.xml_file import elements, iso_time, number
from monitor.errors import InputError
from monitor.tables.text import TextFile

_UNITS = {"meter": "m", "centimeter": "cm", "millimeter": "mm", "foot": "ft", "ussurveyfoot": "us-ft"}


def read(file: TextFile, options: ReadOptions) -> SurveyFile:
    survey = Survey("LandXML", file.name, file.notes)
    found: dict[str, list[tuple[int, Element]]] = {"Units": [], "CgPoint": [], "TargetPoint": []}
    for line, element in elements(file, found):
        # A point with no text only refers to another, as a member of a group.
        if element.tag == "Units" or (element.text or "").strip():
            found[element.tag].append((line, element))
    units = next((system.attrib for _, element in found["Units"] for system in element), {})
    plan = _scale(units.get("linearUnit"), options, survey)
    height_unit = units.get("elevationUnit")
    rise = _scale(height_unit.replace("feet", "foot"), options, survey) if height_unit else plan
    if not math.isclose(rise, plan, rel_tol=1e-3):
        file.notes.append(f"As the file says, heights are in {height_unit}, unlike its other lengths.")
    for line, element in found["CgPoint"] or found["TargetPoint"]:
        name = element.get("name") or element.get("oID") or element.get("pntRef") or ""
        try:
            survey.add(_point(name.strip(), element, plan, rise), line, f"{name} {element.text}")
        except ValueError as error:
            survey.reject(line, f"{name} {element.text}", str(error))
    return survey.result()


def _scale(unit: str | None, options: ReadOptions, survey: Survey) -> float:
    known = _UNITS.get((unit or "").lower())
    if known is None and (unit or options.length_unit is None):
        cause = f"the length unit '{unit}' is not supported" if unit else "the file has no Units"
        raise InputError(survey.name, cause, "Export it in metres." if unit else f"Set {option('length_unit')}.")
    return metres_per(known, options, survey.notes)


def _point(name: str, element: Element, plan: float, rise: float) -> Point:
    numbers = [number(word) for word in (element.text or "").split()]
    if len(numbers) not in (2, 3):
        raise ValueError(f"point {name} has {len(numbers)} coordinates, not two or three")
    north, east, height = (*numbers, math.nan)[:3]
    return Point(
        name,
        east * plan,
        north * plan,
        None if math.isnan(height) else height * rise,
        iso_time(element.get("timeStamp")),
    )
