"""Known readings, written in random mixes of layouts, come back the same or are refused, and never changed."""

import io
import json
import os
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import product

import xlsxwriter
from hypothesis import Phase, event, given, settings
from hypothesis import strategies as st

from ingest.readers import read_file
from ingest.readers.records import Bookmark, ReadAgain, ReadOptions
from monitor.errors import InputError
from tests.ingest.readers.samples import saved

QUICK = Phase.generate, Phase.shrink  # LAYOUT_EXAMPLES=2000 tries more
DATES = [
    (["Date"], ["{:%Y-%m-%d}"]),
    (["Datum"], ["{:%d.%m.%Y}"]),
    (["Read on"], ["{:%m/%d/%Y}"]),
    (["Date"], ["{:%d%b%Y}"]),
    (["Year", "Month", "Day"], ["{0.year}", "{0.month}", "{0.day}"]),
    (["Dzień", "Miesiąc", "Rok"], ["{:%d}", "{:%m}", "{:%y}"]),
    (["Year", "Julian Day"], ["{:%Y}", "{:%j}"]),
]
CLOCKS = [
    (["Time"], ["{:%H:%M:%S}"]),
    (["Time"], ["{:%I:%M:%S %p}"]),
    (["Uhrzeit", "AM/PM"], ["{:%I:%M:%S}", "{:%p}"]),
    (["Time", "Seconds"], ["{:%H:%M}", "{0.second}"]),
    (["Hour", "Minutes", "Sec"], ["{0.hour}", "{0.minute}", "{0.second}"]),
    (["Hour/Minute", "Seconds"], ["{0.hour}{0:%M}", "{0.second}"]),
]
SENSORS = [("Gauge", ["S01C", "S01V", "S02C"]), ("Serial Number", ["2101234", "2101235", "2101301"])]


@dataclass(frozen=True)
class Style:
    date: tuple
    clock: tuple
    sensors: tuple
    shape: str
    container: str
    negative: str
    zone: str
    joined: bool
    date_once: bool
    old_midnight: bool
    installed: bool
    tare: bool
    milliseconds: bool


STYLES = st.builds(
    Style,
    *map(st.sampled_from, (DATES, CLOCKS, SENSORS, ["wide", "long", "sorted", "stacked", "across"])),
    *map(st.sampled_from, ([",", ";", "\t", "xlsx"], ["-{}", "({})", "{}-"], ["", "preamble", "column"])),
    *[st.booleans()] * 6,
)
SERIES = st.builds(
    lambda first, step, count: [datetime(2025, 10, 1) + timedelta(hours=first) + n * step for n in range(count)],
    st.integers(0, 24 * 40),
    st.sampled_from([timedelta(seconds=20), timedelta(minutes=30), timedelta(hours=4), timedelta(hours=24)]),
    st.integers(3, 14),
)


def value_of(sensor, record):
    return (812.5, -310.25, 1204.75)[sensor] + record


def time_cells(style, times):
    """The headings, and the cells for each time."""
    headings, rows, last = [*style.date[0], *style.clock[0]], [], None
    for index, when in enumerate(times):
        steady = index > 1 and when - times[index - 1] < timedelta(days=1) and times[index - 1] > times[index - 2]
        old = style.old_midnight and steady and f"{when:%T}" == "00:00:00" and times[index - 1] < when
        day = [form.format(when - timedelta(days=1) if old else when) for form in style.date[1]]
        cells = [
            *([""] * len(day) if style.date_once and day == last else day),
            *(f.format(when) for f in style.clock[1]),
        ]
        rows.append(cells)
        last = day
    if style.joined and len(style.date[0]) == 1 and ":" in style.clock[1][0].partition("%")[2]:
        headings, rows = headings[:1] + headings[2:], [[f"{day} {clock}".strip(), *rest] for day, clock, *rest in rows]
    for wanted, heading, cell in ((style.milliseconds, "ms", "250"), (style.zone == "column", "TZ", "UTC+2")):
        if wanted:
            headings, rows = [*headings, heading], [[*row, cell] for row in rows]
    if style.installed:
        headings, rows = ["Installed", *headings], [["2025-09-15", *row] for row in rows]
    return headings, rows


def rows_of(style, times):
    heading, names = style.sensors

    def number(sensor, record):
        value = value_of(sensor, record)
        text = str(value) if value > 0 else style.negative.format(-value)
        return text.replace(".", ",") if style.container == ";" else text

    records, sensors = range(len(times)), range(len(names))
    headings, cells = time_cells(style, times)
    rows = [["Ring one"], *([["Timezone:", "UTC+2"]] if style.zone == "preamble" else [])]
    if style.shape == "across":
        dates = [
            f"{style.date[1][0].format(when) if len(style.date[1]) == 1 else when.date()} {when:%T}" for when in times
        ]
        return [*rows, [heading, *dates], *([names[s], *(number(s, r) for r in records)] for s in sensors)]
    if style.shape == "wide":
        tare = [["Tare", *[""] * (len(headings) - 1), "1", "2", "3"]] if style.tare else []
        return [*rows, headings + names, *tare, *(cells[r] + [number(s, r) for s in sensors] for r in records)]
    if style.shape == "stacked":
        for s in sensors:
            rows += [[f"{heading}: {names[s]}"], [*headings, "Reading"], *([*cells[r], number(s, r)] for r in records)]
        return rows
    pairs = product(records, sensors) if style.shape == "long" else ((r, s) for s in sensors for r in records)
    return [*rows, [*headings, heading, "Frequency"], *([*cells[r], names[s], number(s, r)] for r, s in pairs)]


def file_of(style, times):
    rows = rows_of(style, times)
    if style.container != "xlsx":
        return "".join(style.container.join(row) + "\n" for row in rows).encode()
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True, "strings_to_numbers": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return stream.getvalue()


def readings_of(style, times):
    plain = style.shape == "across"
    extra = timedelta(milliseconds=250 if style.milliseconds and not plain else 0)
    offset = 7200 if style.zone == "preamble" or (style.zone and not plain) else None
    names = style.sensors[1]
    return {(when + extra, offset, names[s], value_of(s, r)) for r, when in enumerate(times) for s in range(len(names))}


def read(path, bookmark=None):
    """The readings, the count of bad lines, and where to go on from."""
    readings, bad = set(), 0
    for block in read_file(path, ReadOptions(), bookmark).blocks:
        offsets = [None] * len(block.times) if block.utc_offsets_s is None else block.utc_offsets_s.tolist()
        for when, offset, values in zip(block.times.tolist(), offsets, block.values.tolist(), strict=True):
            readings |= {(when, offset, *pair) for pair in zip(block.channels, values, strict=True)}
        bad, bookmark = bad + len(block.bad_lines), block.bookmark
    return readings, bad, bookmark and Bookmark(bookmark.offset, json.loads(json.dumps(bookmark.state)))


@settings(phases=QUICK, max_examples=int(os.environ.get("LAYOUT_EXAMPLES", 100)))
@given(STYLES, SERIES)
def test_any_mix_of_layouts_gives_the_same_readings_or_a_refusal(tmp_path_factory, style, times):
    try:
        readings, bad, _ = read(saved(tmp_path_factory.getbasetemp(), file_of(style, times)))
    except InputError as error:
        event("refused")
        assert "could be dmy or mdy" in error.cause  # nothing else in these files is in doubt
        return
    assert (readings, bad) == (readings_of(style, times), 0)


@settings(phases=QUICK, max_examples=int(os.environ.get("LAYOUT_EXAMPLES", 50)))
@given(STYLES, SERIES, st.floats(0.2, 0.95))
def test_a_file_that_is_read_as_it_grows_reads_as_the_whole_does(tmp_path_factory, style, times, share):
    style = replace(style, container=style.container.replace("xlsx", ","), shape=style.shape.replace("across", "wide"))
    folder, lines = tmp_path_factory.getbasetemp(), file_of(style, times).splitlines(keepends=True)
    try:
        whole = read(saved(folder, b"".join(lines)))[0]
        first, _, bookmark = read(saved(folder, b"".join(lines[: round(share * len(lines))])))
        rest = read(saved(folder, b"".join(lines)), bookmark)[0]
    except (InputError, ReadAgain) as stop:  # an import then waits for more, or reads the file whole
        event(type(stop).__name__)
        return
    assert first | rest == whole
