"""The words of a Leica GSI line, and the names, lengths and angles that they hold."""

import math
import re

# By a word's unit digit: the steps in one metre or foot, and which of the two it is.
_LENGTHS = {"0": (1e3, "m"), ".": (1e3, "m"), "1": (1e3, "feet"), "6": (1e4, "m"), "7": (1e4, "feet"), "8": (1e5, "m")}
_DEGREES_PER_STEP = {"2": 0.9e-5, "3": 1e-5, "5": 360 / 6400 * 1e-4}
_WORD = re.compile(r"(\d\d)([\d.]{4})([+-])(.*)")

Words = dict[str, re.Match[str]]


def words_of(text: str) -> Words:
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
        # A digital level's words have three digits: 331 is a staff reading, and has nothing to do with 33.
        index = word[1] + word[2][0] if word[1] in ("33", "39", "57") and word[2][0].isdigit() else word[1]
        if index in words and index in ("11", "21", "81"):
            raise ValueError("two records run together")
        words[index] = word
        rest = rest[size:].lstrip(" \t*")
    return words


def text_of(word: re.Match[str]) -> str:
    return word[4].strip().lstrip("0") or "0"


def _steps(word: re.Match[str] | None) -> int | None:
    """A word's signed digits; None where it is absent or holds dashes."""
    if word is None or re.fullmatch(r"[0 ]*[-.]+", word[4]):
        return None
    if not re.fullmatch(r" *[0-9]+", word[4]):
        raise ValueError(f"'{word[0]}' does not hold a number")
    return int(word[3] + word[4].strip())


def degrees_of(word: re.Match[str] | None) -> float | None:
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


def length_of(word: re.Match[str] | None) -> tuple[float, str] | None:
    """A length and its unit, `m` or `feet`."""
    if word is None or (steps := _steps(word)) is None:
        return None
    if word[2][-1] not in _LENGTHS:
        raise ValueError(f"'{word[0]}' is not a length in a known unit")
    per_unit, unit = _LENGTHS[word[2][-1]]
    return steps / per_unit, unit
