"""Headings that name one part of a time, such as the year or the minute."""

import re
from collections.abc import Sequence

from monitor.tables.headings import key, split_unit

DATE_PARTS = ("date", "year", "month", "day", "day_of_year")
_SPELLINGS = {
    "year": "years?|yyyy|yy|yr|rok|jahr|annee|an[no]?o|jaar",
    "month": "months?|mon?|mth|miesiac|monat|mois|mese?|maand",
    "day_of_year": "(?:julian|jul|j|year|ordinal|decimal)(?:day|date)|julian|jd|day(?:of(?:the)?year|no|number)|doy|ddd"
    "|dzienroku|tagdesjahres|jourjulien|diajuliano",
    "day": "days?|dayofmonth|dd|dy|da|dzien|tag|jour|dia|giorno|dag",
    "hhmm": "(?:time)?(?:hhmm|(?:hours?|hr)(?:and)?min(?:ute)?s?)",
    "hhmmss": "(?:time)?hhmmss",
    "hour": "hours?|hrs?|hh|godz(?:ina)?|stunden?|std|heures?|horas?|ora|uur",
    "minute": "minut(?:e[sn]?|a|y|os?|i)?|mins?|mi|mn|nn|minuut",
    "second": "seconds?|secs?|ss|sekund(?:en?|a|y)?|sek|second[eio]s?|segundos?",
    "subsecond": "subsec(?:ond)?s?|frac(?:tion(?:al|of)?)?a?sec(?:ond)?s?",
    "millisecond": "(?:time)?(?:millis(?:ec(?:ond)?s?)?|msecs?|ms)|mill?isekund[a-z]*|millisecondes?|milisegundos?",
    "microsecond": "microsec(?:ond)?s?|[uμ]secs?",
    "nanosecond": "nanosec(?:ond)?s?|nsecs?",
}
_PATTERNS = {part: re.compile(f"(?:{words})(?:rtm|utc|gmt|local)?") for part, words in _SPELLINGS.items()}
# A short heading counts only straight after the part that comes before it: M is the month after a year.
_SHORT = {"year": {"m": "month", "mm": "month"}, "month": {"d": "day"}, "day": {"h": "hour"}}
_SHORT |= {"day_of_year": {"h": "hour"}, "hour": {"m": "minute", "mm": "minute"}, "minute": {"s": "second"}}


def parts_named(headings: Sequence[str]) -> dict[str, int]:
    """The first column whose heading names each part."""
    found: dict[str, int] = {}
    keys = [key(split_unit(heading)[0]) for heading in headings[:40]]
    before = ""
    for column, word in enumerate(keys):
        spelt = (word, key(headings[column]))
        part = next((part for part, pattern in _PATTERNS.items() if any(map(pattern.fullmatch, spelt))), "")
        if word == "y" and keys[column + 1 : column + 3] == ["m", "d"]:
            part = "year"
        before = part or _SHORT.get(before, {}).get(word, "")
        if before:
            found.setdefault(before, column)
    return found


def half_of_day(cell: str) -> str | None:
    """`a` for AM and `p` for PM, in their usual spellings."""
    word = key(cell)
    if word in ("am", "vorm", "上午", "午前"):
        return "a"
    return "p" if word in ("pm", "nachm", "下午", "午後") else None
