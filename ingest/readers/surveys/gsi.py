"""Leica GSI-8 and GSI-16: stored coordinates, and polar shots reduced from their station."""

import math
import re
from dataclasses import replace
from datetime import datetime

from ingest.readers.names import add_note
from ingest.readers.options import metres_per
from ingest.readers.records import Point, ReadOptions, Station, SurveyFile
from ingest.readers.surveys.shots import Survey, across_and_rise, polar_point
from monitor.tables import limits
from monitor.tables.text import TextFile

# By a word's unit digit: the steps in one metre or foot, and which of the two it is.
_LENGTHS = {"0": (1e3, "m"), ".": (1e3, "m"), "1": (1e3, "feet"), "6": (1e4, "m"), "7": (1e4, "feet"), "8": (1e5, "m")}
_DEGREES_PER_STEP = {"2": 0.9e-5, "3": 1e-5, "5": 360 / 6400 * 1e-4}
_SET_UP_CODES = ("2", "21")  # code blocks that, by custom, name a station and give the instrument's height
_WORD = re.compile(r"(\d\d)([\d.]{4})([+-])(.*)")

Words = dict[str, re.Match[str]]


def read(file: TextFile, options: ReadOptions) -> SurveyFile:
    limits.check_size(file.name, file.size, limits.WHOLE_FILE_BYTES)
    job = _Job(Survey("Leica GSI", file.name, file.notes), options)
    lines = [(number, text.strip(" \t\x02\x03")) for number, text in file.lines()]
    before, last = ([word.lstrip("*")[:2] for word in text.split()] for _, text in [(0, ""), *lines][-2:])
    unended = file.is_unended() and len(last) < len(before) and last == before[: len(last)]
    for number, text in lines:
        try:
            if text and unended and number == lines[-1][0]:
                raise ValueError("the last line is cut short")
            if text:
                job.take(_words(text), number, text)
        except ValueError as error:
            job.survey.reject(number, text, str(error))
            if re.search(r"(?:^|\s)8[4-6]\.", text):
                job.station = None  # the shots that follow were not taken from the old one
    return job.survey.result()


def _words(text: str) -> Words:
    """A line's words by index. They are cut by width, since a name or a remark may hold blanks."""
    words, rest, width = {}, text.removeprefix("*"), 23 if text.startswith("*") else 15
    while rest:
        size = next(
            (size for size in (width, 38 - width) if len(rest) >= size and not rest[size : size + 1].strip()), 0
        )
        # The width of word 51 varies between instruments, and blanks at the end of a remark may have been trimmed.
        if not size and rest.startswith(("4", "5", "7")):
            size = len(rest) if len(rest) < width else len(rest.split()[0])
        if not (word := _WORD.fullmatch(rest[:size])):
            raise ValueError(f"'{rest.split()[0][:30]}' is not a whole GSI word")
        if word[1] in words and word[1] in ("11", "21", "81"):
            raise ValueError("two records run together")
        words[word[1]] = word
        rest = rest[size:].lstrip(" \t*")
    return words


def _text(word: re.Match[str]) -> str:
    return word[4].strip().lstrip("0") or "0"


def _steps(word: re.Match[str] | None) -> int | None:
    """A word's signed digits; None where it is absent or holds dashes."""
    if word is None or re.fullmatch(r"[0 ]*[-.]+", word[4]):
        return None
    if not re.fullmatch(r" *[0-9]+", word[4]):
        raise ValueError(f"'{word[0]}' does not hold a number")
    return int(word[3] + word[4].strip())


def _degrees(word: re.Match[str] | None) -> float | None:
    if word is None or (steps := _steps(word)) is None:
        return None
    unit = word[2][-1]
    if unit == "4":  # DDDMMSSs
        degrees, minutes, tenths = abs(steps) // 100_000, abs(steps) // 1000 % 100, abs(steps) % 1000
        if minutes < 60 and tenths <= 600:
            return math.copysign(degrees + minutes / 60 + tenths / 36_000, steps)
    elif unit in _DEGREES_PER_STEP:
        return steps * _DEGREES_PER_STEP[unit]
    raise ValueError(f"'{word[0]}' is not an angle in a known unit")


class _Job:
    """What holds from one line to the next: the station, the prism's height and the year."""

    def __init__(self, survey: Survey, options: ReadOptions) -> None:
        self.survey, self.options = survey, options
        self.station = options.station
        self.set_up: str | None = None
        self.target_height = 0.0
        self.year: int | None = None

    def take(self, words: Words, number: int, text: str) -> None:
        self._set_up(words)
        if "11" not in words:
            if words.keys() & {"21", "81"}:
                raise ValueError("the point has no name")
            return
        name, time = _text(words["11"]), self._time(words)
        east, north, height = (self._metres(words.get(index)) for index in ("81", "82", "83"))
        if east is not None and north is not None:
            self.survey.add(Point(name, east, north, height, time), number, text)
        elif (hz := _degrees(words.get("21"))) is not None and (sight := self._sight(words)):
            if self.station is None:
                self.survey.reject_stationless(number, text)
            else:
                point = polar_point(name, self.station, hz, *sight)
                self.survey.add(replace(point, time=time), number, text, polar=True)
        elif words.keys() & {"81", "82"} and "21" not in words:
            raise ValueError(f"point {name} lacks an easting or a northing")
        elif "21" in words and "84" not in words:
            add_note(self.survey.notes, "Shots with angles but no distance give no point.")

    def _sight(self, words: Words) -> tuple[float, float | None] | None:
        """The level distance to the point and its rise above the instrument's axis."""
        slope, across, zenith = self._metres(words.get("31")), self._metres(words.get("32")), _degrees(words.get("22"))
        if not slope and across and zenith and abs(sine := math.sin(math.radians(zenith))) > 0.01:
            slope = across / abs(sine)
        if slope and zenith is not None:
            across, rise = across_and_rise(slope, zenith)
            return across, rise - self.target_height
        return (across, None) if across else None

    def _set_up(self, words: Words) -> None:
        east, north, height, instrument = (self._metres(words.get(index)) for index in ("84", "85", "86", "88"))
        if (target := self._metres(words.get("87"))) is not None:
            self.target_height = target
        given = self.options.station
        if east is not None and north is not None:
            before = self.station.instrument_height if self.station else 0.0
            self.station = Station(east, north, math.nan if height is None else height, before)
            if given:
                add_note(self.survey.notes, "From where the file gives a station, that is used in place of the option.")
        elif "41" in words and "42" in words and _text(words["41"]) in _SET_UP_CODES:
            if self.set_up not in (None, _text(words["42"])):
                self.station = None
            self.set_up = _text(words["42"])
            instrument = int(words["43"][4]) / 1000 if "43" in words and words["43"][4].isdecimal() else None
        from_option = given and self.station is given and given.instrument_height
        if instrument is not None and self.station and not from_option:
            self.station = replace(self.station, instrument_height=instrument)

    def _metres(self, word: re.Match[str] | None) -> float | None:
        if word is None or (steps := _steps(word)) is None:
            return None
        if word[2][-1] not in _LENGTHS:
            raise ValueError(f"'{word[0]}' is not a length in a known unit")
        per_unit, unit = _LENGTHS[word[2][-1]]
        return steps / per_unit * metres_per(unit, self.options, self.survey.notes)

    def _time(self, words: Words) -> datetime | None:
        """Word 19 is MMDDhhmm. The year is in word 17 (DDMMYYYY) or 18 (YYss and milliseconds)."""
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
