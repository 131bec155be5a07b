"""Sokkia SDR33 and the older SDR2x: records of fixed-width fields."""

import math
import re
from dataclasses import replace

from ingest.readers.names import add_note
from ingest.readers.options import metres_per
from ingest.readers.records import Point, ReadOptions, SurveyFile
from ingest.readers.surveys.shots import Survey, across_and_rise, polar_point, station_on
from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.text import TextFile

_DEGREES_PER = {"1": 1.0, "2": 0.9, "3": 360 / 6400, "4": 1.0}  # 4 shows quadrant bearings, but stores degrees
_UNITS = {"1": "m", "2": "feet", "3": "us-ft"}


def read(file: TextFile, options: ReadOptions) -> SurveyFile:
    limits.check_size(file.name, file.size, limits.WHOLE_FILE_BYTES)
    survey = Survey("Sokkia SDR", file.name, file.notes)
    lines = [(number, text.strip("\x02")) for number, text in file.lines()]
    cut = lines[-1][0] if file.is_unended() and len(lines[-1][1]) < 68 else None
    job: _Job | None = None
    for number, text in lines:
        try:
            if re.match("00..SDR", text):
                job = _Job(survey, options, text, f"{file.name}, line {number}")
            elif number == cut and text[:2] in ("08", "09") and len(text) < len(lines[-2][1].rstrip()):
                raise ValueError("the last line is cut short")
            elif job:
                job.take(number, text)
        except ValueError as error:
            survey.reject(number, text, str(error))
    return survey.result()


class _Job:
    def __init__(self, survey: Survey, options: ReadOptions, header: str, place: str) -> None:
        flags = header.rstrip(" \t,;")[-6:]
        if not re.fullmatch("[1-4][1-3]..[12].", flags):
            raise InputError(place, f"the unit flags '{flags}' are not known", "Download the job again as SDR33.")
        self.survey, self.given = survey, options.station
        self.name_width, self.number_width = (16, 16) if header[7:8] == "3" else (4, 10)
        self.degrees = _DEGREES_PER[flags[0]]
        self.metres = metres_per(_UNITS[flags[1]], options, survey.notes)
        self.east_first = flags[4] == "2"
        self.station, self.station_name = options.station, ""
        self.known: dict[str, Point] = {}
        self.target_height, self.scale, self.from_horizon = 0.0, 1.0, False

    def take(self, number: int, text: str) -> None:
        kind = text[:2]
        if kind == "01":
            self.from_horizon = text[50:51] == "2"
        elif kind == "02":
            self._set_up(number, text)
        elif kind == "03":
            self.target_height = (self._fields(text, 0, 1)[1][0] or 0) * self.metres
        elif kind == "06":
            self.scale = self._fields(text, 0, 1)[1][0] or 1.0
        elif kind == "07":
            _, (bearing, reading) = self._fields(text, 2, 2)
            if self.station and bearing is not None and reading is not None:
                self.station = replace(self.station, orientation_deg=(bearing - reading) * self.degrees)
        elif kind == "08":
            point = self._point(text)
            shots = self.survey.shots
            if shots and shots[-1].polar and shots[-1].point.name == point.name and shots[-1].line == number - 1:
                shots.pop()  # the instrument's own reduction of the shot above
            self._store(point, number, text)
        elif kind == "09":
            self._shot(number, text)

    def _store(self, point: Point, number: int, text: str) -> None:
        self.known[point.name] = point
        self.survey.add(point, number, text)

    def _set_up(self, number: int, text: str) -> None:
        first, self.station = not self.station_name, None
        point = self._point(text)
        self.station_name = point.name
        instrument = (self._fields(text, 1, 4)[1][3] or 0) * self.metres
        if station_on(point, instrument):
            self._store(point, number, text)
        if place := self.known.get(point.name):
            self.station = station_on(place, instrument)
        elif first and self.given:
            self.station = replace(self.given, instrument_height=self.given.instrument_height or instrument)

    def _shot(self, number: int, text: str) -> None:
        (origin, name), (slope, vertical, hz) = self._fields(text, 2, 3)
        self.station_name = self.station_name or origin
        if not slope or vertical is None or hz is None:
            add_note(self.survey.notes, "Shots with angles but no distance give no point.")
        elif text[2:4] == "MC":
            raise ValueError("this is a corrected (MC) observation; send the job as raw observations or positions")
        elif self.station is None or origin != self.station_name:
            self.survey.reject_stationless(number, text)
        else:
            zenith = 90 - vertical * self.degrees if self.from_horizon else vertical * self.degrees
            across, rise = across_and_rise(slope * self.metres, zenith)
            point = polar_point(name, self.station, hz * self.degrees, across * self.scale, rise - self.target_height)
            self.known.setdefault(name, point)
            self.survey.add(point, number, text, polar=True)

    def _point(self, text: str) -> Point:
        (name,), numbers = self._fields(text, 1, 3)
        first, second, height = (math.nan if number is None else number * self.metres for number in numbers)
        east, north = (first, second) if self.east_first else (second, first)
        return Point(name, east, north, None if math.isnan(height) else height)

    def _fields(self, text: str, names: int, numbers: int) -> tuple[list[str], list[float | None]]:
        """A record's leading names and the numbers after them; None for an empty number."""
        start = 4 + names * self.name_width
        cells = [text[start + at * self.number_width :][: self.number_width].strip() for at in range(numbers)]
        if fault := next((cell for cell in cells if not re.fullmatch(r"(?:[+-]?(?:\d+\.?\d*|\.\d+))?", cell)), None):
            raise ValueError(f"'{fault}' is not a number; the fields may be out of line")
        texts = [text[4 + at * self.name_width :][: self.name_width].strip() for at in range(names)]
        return texts, [float(cell) if cell else None for cell in cells]
