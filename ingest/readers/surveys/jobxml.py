"""Trimble JobXML: the reduced grid coordinates, which are in metres whatever the job displays."""

import math
from collections import Counter
from xml.etree.ElementTree import Element

from ingest.readers.records import Point, ReadOptions, SurveyFile
from ingest.readers.surveys.shots import Survey
from ingest.readers.surveys.xml_file import elements, iso_time, number
from monitor.tables.text import TextFile
from monitor.words import listed


def read(file: TextFile, options: ReadOptions) -> SurveyFile:
    survey = Survey("Trimble JobXML", file.name, file.notes)
    reduced: list[tuple[int, Element]] = []
    recorded: list[tuple[int, Element]] = []
    for line, element in elements(file, ("Reductions/Point", "FieldBook/PointRecord")):
        if (element.findtext("Deleted") or "").strip().lower() != "true":
            (reduced if element.tag == "Point" else recorded).append((line, element))
    stamps = {record.get("ID"): record.get("TimeStamp") for _, record in recorded}
    gridless = []
    for line, element in reduced or recorded:
        name = (element.findtext("Name") or "").strip()
        grid = next((child for child in element if child.tag in ("Grid", "ComputedGrid")), None)
        if grid is None:
            gridless.append(name)
            continue
        time = iso_time(stamps.get(element.get("ID") or element.findtext("ID")))
        try:
            east, north, height = (number(grid.findtext(tag)) for tag in ("East", "North", "Elevation"))
            point = Point(name, east, north, None if math.isnan(height) else height, time)
            survey.add(point, line, name, polar=not reduced and grid.tag == "ComputedGrid")
        except ValueError as error:
            survey.reject(line, name, str(error))
    if gridless:
        file.notes.append(f"Points with no grid coordinates were left out: {listed(gridless)}.")
    shots = Counter(record.findtext("Name") or "" for _, record in recorded)
    if reduced and (repeated := [name for name, count in shots.items() if count > 1]):
        file.notes.append(f"Of points recorded more than once, only the job's own result is used: {listed(repeated)}.")
    return survey.result()
