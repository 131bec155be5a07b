"""LandXML: the CgPoints and the TargetPoints of observations, whose text is north, east and height."""

import math
from xml.etree.ElementTree import Element

from ingest.readers.options import metres_per, option
from ingest.readers.records import Point, ReadOptions, SurveyFile
from ingest.readers.surveys.shots import Survey
from ingest.readers.surveys.xml_file import elements, iso_time, number
from monitor.errors import InputError
from monitor.tables.text import TextFile
from monitor.words import listed

_UNITS = {"meter": "m", "centimeter": "cm", "millimeter": "mm", "foot": "ft", "ussurveyfoot": "us-ft"}


def read(file: TextFile, options: ReadOptions) -> SurveyFile:
    survey = Survey("LandXML", file.name, file.notes)
    units: dict[str, str] = {}
    stored: list[tuple[int, Element]] = []
    sighted: list[tuple[int, Element]] = []
    for line, element in elements(file, ("Units", "CgPoint", "TargetPoint", "RawObservation", "ReducedObservation")):
        if element.tag == "Units":
            units = units or next((system.attrib for system in element), {})
        elif element.tag != "CgPoint":
            for target in element.iter("TargetPoint"):
                target.set("timeStamp", target.get("timeStamp") or element.get("timeStamp") or "")
                sighted.append((line, target))
        elif _has_coordinates(element):  # a point with none only refers to another, as a member of a group
            stored.append((line, element))
    plan = _scale(units.get("linearUnit"), options, survey)
    height_unit = units.get("elevationUnit")
    rise = _scale(height_unit.replace("feet", "foot"), options, survey) if height_unit else plan
    if not math.isclose(rise, plan, rel_tol=1e-3):
        file.notes.append(f"As the file says, heights are in {height_unit}, unlike its other lengths.")
    results = {_name(element) for _, element in stored}
    shots = [(line, one) for line, one in sighted if _has_coordinates(one) and _name(one) not in results]
    for line, element in sorted(stored + shots, key=lambda found: found[0]):
        name = _name(element)
        try:
            survey.add(
                _point(name, element, plan, rise), line, f"{name} {element.text}", polar=element.tag != "CgPoint"
            )
        except ValueError as error:
            survey.reject(line, f"{name} {element.text}", str(error))
    measured = dict.fromkeys(_name(one) for _, one in sighted if _has_coordinates(one))
    if both := [name for name in measured if name in results]:
        file.notes.append(f"Of points that are both a CgPoint and a TargetPoint, the CgPoint is used: {listed(both)}.")
    placed = {*results, *measured}
    if unreduced := [name for name in dict.fromkeys(_name(one) for _, one in sighted) if name not in placed]:
        file.notes.append(f"Points that were observed but have no coordinates were left out: {listed(unreduced)}.")
    return survey.result()


def _has_coordinates(element: Element) -> bool:
    return bool((element.text or "").strip())


def _name(element: Element) -> str:
    return (element.get("name") or element.get("oID") or element.get("pntRef") or "").strip()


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
