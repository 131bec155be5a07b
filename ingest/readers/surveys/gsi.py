"""Leica GSI-8 and GSI-16: stored coordinates, polar shots reduced from their station, and a digital level's heights."""

import math
import re
from dataclasses import replace
from datetime import datetime

from ingest.readers.names import add_note
from ingest.readers.options import metres_per
from ingest.readers.records import Point, ReadOptions, SurveyFile
from ingest.readers.surveys.gsi_stations import Stations
from ingest.readers.surveys.gsi_words import Words, degrees_of, length_of, text_of, words_of
from ingest.readers.surveys.shots import Survey, across_and_rise, polar_point
from monitor.tables import limits
from monitor.tables.text import TextFile
from monitor.words import listed

# Code blocks that, by custom, name a station in word 42 and give the instrument's height in word 43.
_SET_UP_CODE = re.compile("(?i)2|21|ST[AN]?|STAT(?:ION)?|STAZ(?:IONE)?|STANDPKT|SETUP|OCC")
_MEASURED = {"21", "22", "31", "32", "33"}
_STAFF_READINGS = {"330", "331", "332", "333", "334", "335", "336"}


def read(file: TextFile, options: ReadOptions) -> SurveyFile:
    limits.check_size(file.name, file.size, limits.WHOLE_FILE_BYTES)
    lines = [(number, text.strip(" \t\x02\x03")) for number, text in file.lines()]
    levelling = not any(re.search(r"(?:^|\s)(?:2[12]|8[1245])[\d.]{4}[+-]", text) for _, text in lines)
    job = _Job(Survey("Leica GSI, levelling" if levelling else "Leica GSI", file.name, file.notes), options, levelling)
    before, last = ([word.lstrip("*")[:2] for word in text.split()] for _, text in [(0, ""), *lines][-2:])
    unended = file.is_unended() and len(last) < len(before) and last == before[: len(last)]
    for number, text in lines:
        try:
            if text and unended and number == lines[-1][0]:
                raise ValueError("the last line is cut short")
            if text:
                job.take(words_of(text), number, text)
        except ValueError as error:
            job.survey.reject(number, text, str(error))
            if re.search(r"(?:^|\s)8[4-6]\.", text) or (re.search(r"\s88\.", text) and not re.search(r"\s21\.", text)):
                job.stations.lose()
    if unreduced := [name for name in job.staff_points if name not in job.stations.known]:
        file.notes.append(f"Points with a staff reading but no height were left out: {listed(unreduced)}.")
    return job.survey.result()


class _Job:
    """What holds from one line to the next: the station, the prism's height and the year."""

    def __init__(self, survey: Survey, options: ReadOptions, levelling: bool) -> None:
        self.survey, self.options, self.levelling = survey, options, levelling
        self.stations = Stations(options.station, survey.notes)
        self.staff_points: dict[str, None] = {}
        self.target_height = 0.0
        self.year: int | None = None

    def take(self, words: Words, number: int, text: str) -> None:
        name = text_of(words["11"]) if "11" in words else ""
        east, north, height = (self._metres(words, index) for index in ("81", "82", "83"))
        if not name:
            self._time(words)  # a line of its own may give the year
            self._set_up(words, name)
            if words.keys() & {"21", "81"}:
                raise ValueError("the point has no name")
            return
        stored = Point(name, east, north, height, self._time(words))
        if self.levelling:
            self._take_level(words, stored, number, text)
            return
        placed = east is not None and north is not None
        if placed and not words.keys() & _MEASURED:
            self.stations.known[name] = stored
        self._set_up(words, name)
        if placed and self._has_failed(words, stored):
            self.survey.reject(number, text, f"the shot to {name} has no distance, so its coordinates mean nothing")
        elif placed:
            self.stations.known.setdefault(name, stored)
            self.survey.add(stored, number, text)
        elif (hz := degrees_of(words.get("21"))) is not None and (sight := self._sight(words)):
            if station := self.stations.for_shot(name, hz, sight[0]):
                point = polar_point(name, station, hz, *sight)
                self.stations.known.setdefault(name, point)
                self.survey.add(replace(point, time=stored.time), number, text, polar=True)
            else:
                self.survey.reject_stationless(number, text)
        elif words.keys() & {"81", "82"} and "21" not in words:
            raise ValueError(f"point {name} lacks an easting or a northing")
        elif hz is not None and "84" not in words:
            self.stations.for_shot(name, hz, None)  # a backsight needs no distance
            add_note(self.survey.notes, "Shots with angles but no distance give no point.")
        elif height is not None:
            raise ValueError(f"point {name} has a height, but no easting or northing")

    def _take_level(self, words: Words, point: Point, number: int, text: str) -> None:
        """The level's own height of a point is word 83. Staff readings are not reduced."""
        if point.height is not None:
            self.stations.known[point.name] = point
            self.survey.add(point, number, text, polar=True)
        elif words.keys() & _STAFF_READINGS:
            self.staff_points[point.name] = None

    def _has_failed(self, words: Words, point: Point) -> bool:
        """Whether a shot got no distance, so that the instrument wrote zeros or its own place for the coordinates."""
        if not words.keys() & _MEASURED or self._metres(words, "31") or self._metres(words, "32"):
            return False
        station, plan = self.stations.current, (point.easting, point.northing)
        return plan == (0, 0) or (station is not None and plan == (station.easting, station.northing))

    def _sight(self, words: Words) -> tuple[float, float | None] | None:
        """The level distance to the point and its rise above the instrument's axis."""
        slope, across, zenith = self._metres(words, "31"), self._metres(words, "32"), degrees_of(words.get("22"))
        if not slope and across and zenith and abs(sine := math.sin(math.radians(zenith))) > 0.01:
            slope = across / abs(sine)
        if slope and zenith is not None:
            across, rise = across_and_rise(slope, zenith)
            return across, rise - self.target_height
        if (difference := self._metres(words, "33")) is None:
            return (across, None) if across else None
        # Word 33 is from the station's mark to the point's: the instrument has allowed for both heights.
        rise = difference - (self.stations.current.instrument_height if self.stations.current else 0.0)
        if not across and slope and slope > abs(rise + self.target_height):
            across = math.sqrt(slope**2 - (rise + self.target_height) ** 2)
        return (across, rise) if across else None

    def _set_up(self, words: Words, name: str) -> None:
        """Follow each way in which a line can mark a station."""
        east, north, height, instrument = (self._metres(words, index) for index in ("84", "85", "86", "88"))
        if (target := self._metres(words, "87")) is not None:
            self.target_height = target
        is_shot = bool(words.keys() & {"22", "31", "32", "33"})
        station = text_of(words["16"]) if "16" in words else "" if is_shot else name
        if east is not None and north is not None:
            self.stations.at_coordinates(station, Point(station, east, north, height), instrument)
        elif "41" in words and "42" in words and _SET_UP_CODE.fullmatch(text_of(words["41"])):
            self.stations.on_point(text_of(words["42"]), _coded_height(words))
        elif station and words.keys() & {"16", "25", "84", "85", "86", "88"}:
            self.stations.on_point(station, instrument)
        else:
            self.stations.see_instrument_height(instrument)

    def _metres(self, words: Words, index: str) -> float | None:
        length = length_of(words.get(index))
        return None if length is None else length[0] * metres_per(length[1], self.options, self.survey.notes)

    def _time(self, words: Words) -> datetime | None:
        """A line's time. Word 19 is MMDDhhmm, and the year is in word 17 (DDMMYYYY) or 18 (YYss and milliseconds)."""
        digits = {index: words[index][4][-8:] for index in ("17", "18", "19") if index in words}
        digits = {index: text for index, text in digits.items() if text.isdecimal()}
        if "17" in digits or "18" in digits:
            self.year = int(digits["17"][4:]) if "17" in digits else 2000 + int(digits["18"][:2])
        if "19" not in digits:
            return None
        month, day, hour, minute = (int(digits["19"][at : at + 2]) for at in (0, 2, 4, 6))
        try:
            return datetime(self.year or 0, month, day, hour, minute, int(digits.get("18", "0000")[2:4]))
        except ValueError:
            add_note(self.survey.notes, "Times in the file that have no year, or are no dates, are not used.")
            return None


def _coded_height(words: Words) -> float | None:
    """The instrument's height in a code block: millimetres, or metres as typed with a decimal point."""
    typed = words["43"][4].strip() if "43" in words else ""
    if typed.isdecimal():
        return int(typed) / 1000
    return float(typed) if re.fullmatch(r"[0-9]+\.[0-9]+", typed) else None
