"""Which station the polar shots of a GSI file were taken from.

A shot from an unknown station is set aside. It is never reduced from the station before.
"""

import math
from dataclasses import replace

from ingest.readers.names import add_note
from ingest.readers.records import Point, Station
from ingest.readers.surveys.shots import station_on

_SAME_DISTANCE_M = 0.05  # a backsight's measured distance agrees with the known one within this
_ORIENTED_DEG = 0.05  # a backsight that reads within this of its bearing shows that the circle was set on site


class Stations:
    def __init__(self, given: Station | None, notes: list[str]) -> None:
        self.current, self.notes = given, notes
        self.known: dict[str, Point] = {}  # stored or measured so far
        self._given, self._name = given, ""
        self._set_ups: dict[str, Station] = {}
        self._shots = 0  # since the last set-up
        self._stated_height: float | None = None  # the instrument's, as last written in this set-up
        self._to_orient = False

    def at_coordinates(self, name: str, place: Point, instrument_m: float | None) -> None:
        """A set-up whose line gives the station's place, or dashes for it."""
        before = self.current.instrument_height if self.current else 0.0
        if instrument_m is None and before and self._shots:
            add_note(self.notes, "A station with no instrument height keeps that of the station before.")
        if self._given:
            add_note(self.notes, "From where the file gives a station, that is used in place of the option.")
        self._start(name, station_on(place, before if instrument_m is None else instrument_m), instrument_m)

    def on_point(self, name: str, instrument_m: float | None) -> None:
        """A set-up that only names the station."""
        if name == self._name or (not self._name and not self._shots and self.current and name not in self.known):
            self._start(name, self.current, None)
        elif name in self._set_ups and self._set_ups[name] is self._given:
            self._start(name, self._given, None)
        elif name in self._set_ups or name in self.known:
            first = self._given if not self._name and not self._shots else None
            self._start(name, first or self._set_ups.get(name) or station_on(self.known[name], 0.0), None)
            self._to_orient = first is None
        else:
            self._start(name, None, None)
        self.set_instrument_height(instrument_m)

    def set_instrument_height(self, metres: float | None) -> None:
        """The height that was given with the option comes before the file's, for that station."""
        from_option = self._given and self.current is self._given and self._given.instrument_height
        if metres is not None:
            self._stated_height = metres
            if self.current and not from_option:
                self.current = replace(self.current, instrument_height=metres)

    def see_instrument_height(self, metres: float | None) -> None:
        """Take the height on a line with no station's name. A tripod's height changes only when it is set up again."""
        if metres is not None and self._shots and self._stated_height not in (None, metres):
            if self.current:
                add_note(
                    self.notes, "The instrument's height changes with no station named, so the station is not known."
                )
            self._start("?", None, metres)
        self.set_instrument_height(metres)

    def lose(self) -> None:
        """A set-up that cannot be read: the shots that follow were not taken from the old station."""
        self._start("?", None, None)

    def for_shot(self, name: str, hz_deg: float, across_m: float | None) -> Station | None:
        """The station of the next shot. Set up by name, it is turned to its first shot if that is a known point."""
        self._shots += 1
        if self._to_orient and self.current:
            self._to_orient = False
            turn = self._turn_to(self.known.get(name), hz_deg, across_m)
            if turn is None:
                add_note(self.notes, f"Station {self._name} has no backsight, so its readings are taken as bearings.")
            elif abs(turn) > _ORIENTED_DEG:
                self.current = replace(self.current, orientation_deg=turn)
                add_note(self.notes, f"The shots from {self._name} were turned to the backsight {name}.")
        return self.current

    def _turn_to(self, point: Point | None, hz_deg: float, across_m: float | None) -> float | None:
        target = station_on(point, 0.0) if point else None
        if target is None or self.current is None:
            return None
        east, north = target.easting - self.current.easting, target.northing - self.current.northing
        if across_m is not None and abs(math.hypot(east, north) - abs(across_m)) > _SAME_DISTANCE_M:
            return None
        second_face = 180 if across_m is not None and across_m < 0 else 0
        return (math.degrees(math.atan2(east, north)) - hz_deg - second_face + 180) % 360 - 180

    def _start(self, name: str, station: Station | None, instrument_m: float | None) -> None:
        self.current, self._name, self._shots = station, name, 0
        self._stated_height, self._to_orient = instrument_m, False
        if station and name:
            self._set_ups[name] = station
