"""Tables as teams keep them by hand, and as less common loggers write them. Each must read right or say why not."""

from datetime import date, datetime, time, timedelta

import pytest

from ingest.readers import read_file
from ingest.readers.tidy import summarise
from monitor.errors import InputError
from tests.ingest.readers.samples import Log, saved, workbook

TIMES = ["2025-10-13 08:00:00", "2025-10-13 17:30:00", "2025-10-14 08:00:00", "2025-10-14 12:15:00"]
STAMPS = [datetime.fromisoformat(text) for text in TIMES]
VALUES = {"S1": [812.5, 813.5, 814.5, 815.5], "S2": [-700.25, -701.25, -702.25, -703.25]}
ROWS = list(zip(STAMPS, *VALUES.values(), strict=True))


def spelt(header, line, once=""):
    """`once` is written only where the day changes, in place of {day}."""
    lines = [
        line.replace("{day}", once if index % 2 == 0 else "").format(*row, minus=-row[2]) + "\n"
        for index, row in enumerate(ROWS)
    ]
    return header + "\n" + "".join(lines)


def block(name, header="Date,Reading\n"):
    return header + "".join(f"{when},{value}\n" for when, value in zip(TIMES, VALUES[name], strict=True))


def under_titles(title, header="", top="Time,S1,S2\n"):
    days = [f"{title.format(ROWS[at][0])}\n{header}" for at in (0, 2)]
    lines = [f"{when:%H:%M},{one},{two}\n" for when, one, two in ROWS]
    return top + days[0] + "".join(lines[:2]) + days[1] + "".join(lines[2:])


def across(between=",", first="Gauge"):
    rows = [
        [first, *(f"{when:%d.%m.%Y %H:%M}" for when in STAMPS)],
        *([name, *map(str, v)] for name, v in VALUES.items()),
    ]
    return "".join(between.join(row) + "\n" for row in rows)


FORMS = {
    "am and pm in a column": spelt("Date,Time,AM/PM,S1,S2", "{0:%m/%d/%Y},{0:%I:%M},{0:%p},{1},{2}"),
    "am and pm with no heading": spelt("Date,Time,,S1,S2", "{0:%m/%d/%Y},{0:%I:%M:%S},{0:%p},{1},{2}"),
    "am and pm beside a stamp": spelt("Timestamp;S1;S2;Half", "{0:%Y-%m-%d %I:%M};{1};{2};{0:%p}").replace(
        "PM", "p. m."
    ),
    "am and pm between blanks": spelt("Date Time S1 S2", "{0:%m/%d/%Y} {0:%I:%M:%S} {0:%p} {1} {2}"),
    "am and pm under one heading": spelt("Time S1 S2", "{0:%m/%d/%Y} {0:%I:%M:%S} {0:%p} {1} {2}"),
    "date, hour, minute and half": spelt("Date,Hour,Min,A/P,S1,S2", "{0:%F},{0:%I},{0:%M},{0:%p},{1},{2}").replace(
        "M,", ","
    ),
    "german parts": spelt("Tag;Monat;Jahr;Stunde;Minuten;S1;S2", "{0:%d;%m;%Y;%H;%M};{1};{2}"),
    "polish parts": spelt("Rok;Miesiąc;Dzień;Godzina;Minuta;Sekunda;S1;S2", "{0:%Y;%m;%d;%H;%M;%S};{1};{2}"),
    "letters for parts": spelt("YY MM DD hh mm ss S1 S2", "{0:%y %m %d %H %M %S} {1} {2}"),
    "a month's name": spelt("Year,Month,Day,Time,S1,S2", "{0:%Y,%b,%d,%H:%M},{1},{2}"),
    "day of year and hhmm": spelt("Year,DOY,Time,S1,S2", "{0:%Y,%j},{0.hour}{0:%M},{1},{2}"),
    "campbell's real time": spelt("ID,Year_RTM,Day_RTM,Hour_Minute_RTM,S1,S2", "a,{0:%Y,%j,%H%M},{1},{2}"),
    "seconds before the hhmm": spelt("Year,Julian Day,Seconds,Hour/Minute,S1,S2", "{0:%Y.0,%j},0,{0:%H%M},{1},{2}"),
    "day of year in the stamp": spelt("Time,S1,S2", "{0:%Y-%j %H:%M},{1},{2}"),
    "hhmm beside a date": spelt("Date,Time,S1,S2", "{0:%F},{0.hour}{0:%M},{1},{2}"),
    "hhmmss beside a date": spelt("Date,Time,S1,S2", "{0:%Y%m%d,%H%M%S},{1},{2}"),
    "hhmm after a date": spelt("Date,S1,S2", "{0:%d%b%Y  %H%M},{1},{2}"),
    "the date once": spelt("Date,Time,S1,S2", "{day},{0:%H:%M},{1},{2}", "{0:%d.%m.%Y}"),
    "ditto marks": spelt("Date;Time;S1;S2", "{day};{0:%H:%M};{1};{2}", "{0:%F}").replace("\n;", "\n〃;"),
    "the date once in one column": spelt("Time,S1,S2", "{day}{0:%H:%M},{1},{2}", "{0:%F} "),
    "the date once, in parts": spelt("Year,Month,Day,Time,S1,S2", "{day},{0:%d,%H:%M},{1},{2}", "{0:%Y,%m}").replace(
        "\n,", "\n,,"
    ),
    "dates on rows of their own": under_titles("{:%d.%m.%Y},,"),
    "dates in titles": under_titles("Readings of {:%A %d %B %Y}"),
    "a dated block a day": under_titles("Date: {:%d/%m/%Y}", "Time,S1,S2\n", ""),
    "the time once for each round": spelt("Date,Time,Gauge,Reading", "{0:%F,%H:%M},S1,{1}\n,,S2,{2}"),
    "the gauge once": "Gauge,Time,Value\n"
    + "".join(name + block(name, "").replace("2025", ",2025") for name in VALUES),
    "an installed date first": spelt("Installed,Date,S1,S2", "2025-09-01 10:00,{0},{1},{2}"),
    "a german installed date": spelt("Einbaudatum;Messdatum;S1;S2", "01.09.2025;{0:%d.%m.%Y %H:%M};{1};{2}"),
    "a day and a stamp": spelt("Date,Logged,S1,S2", "{0:%F},{0},{1},{2}"),
    "brackets": spelt("Time,S1,S2", "{0},{1},({minus})"),
    "a minus behind": spelt("Time;S1;S2", "{0};{1};{minus}-").replace(".", ","),
    "a tare under the names": spelt("Time,S1,S2\nTare,1.5,2.5\nUnits,µε,µε", "{0},{1},{2}"),
    "a zero above the names": spelt("Zero,1.5,2.5\n,S1,S2", "{0},{1},{2}"),
    "many rows of facts": spelt(
        "Time,S1,S2\nSerial,2101,2102\nLocation,crown,haunch\nFactor,0.98,0.97\nZero,1.5,2.5\nRange,3000,3000\nUnit,ue,ue",
        "{0},{1},{2}",
    ),
    "names above a quantity": spelt(",S1,S2\nTime,Strain,Strain", "{0},{1},{2}"),
    "names under a quantity": spelt("Time,Strain,Strain\n,S1,S2", "{0},{1},{2}"),
    "stacked under gauge lines": f"Gauge: S1\n{block('S1')}\nGauge: S2\n{block('S2')}",
    "stacked under keys": f"Sensor,S1\nUnits,ue\n{block('S1')}\nSensor,S2\nUnits,ue\n{block('S2')}",
    "stacked under several keys": f"Gauge,S1,Serial,7\n{block('S1')}Gauge,S2,Serial,8\n{block('S2')}",
    "stacked under bare names": f"Arch 3\n\nS1\n{block('S1')}S2\n{block('S2')}",
    "stacked under one header": f"Date,Strain\nS1,\n{block('S1', '')}S2,\n{block('S2', '')}",
    "stacked with their own headings": block("S1", "Date,S1\n") + block("S2", ",S2\n"),
    "stacked by lift": spelt("Lift 1\nTime,S1,S2", "{0},{1},{2}").replace(
        "\n2025-10-14 08", "\nLift 2\nTime,S1,S2\n2025-10-14 08"
    ),
    "dates across": across(),
    "dates across, with a title": "Arch 3\n\n" + across(";", "").replace(".5", ",5").replace(".25", ",25"),
    "dates across, over times": workbook(
        a=[
            ["No", "Gauge", "Factor", date(2025, 10, 13), "", date(2025, 10, 14), ""],
            ["", "", "", *(when.time() for when in STAMPS)],
            *([number, name, 0.98, *values] for number, (name, values) in enumerate(VALUES.items(), 1)),
        ]
    ),
    "merged dates in a workbook": workbook(
        a=[["Date", "Time", "S1", "S2"], *([t.date() if t.hour == 8 else "", t.time(), a, b] for t, a, b in ROWS)]
    ),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_each_layout_gives_the_same_readings(tmp_path, content):
    log = Log(tmp_path, content)
    assert (log.values, log.times) == (VALUES, dict.fromkeys(VALUES, TIMES))
    assert all(cause.startswith(("'Lift", "'Units")) for cause in log.bad.values())


@pytest.mark.parametrize(
    ("content", "last"),
    [
        ("Date,Time,ms,A\n2025-10-13,08:00:01,0,1\n2025-10-13,08:00:01,250,2\n", "08:00:01.250000"),
        ("Timestamp,Milliseconds,A\n2025-10-13 08:00:01,0,1\n2025-10-13 08:00:01,5,2\n", "08:00:01.005000"),
        ("Date,Time,Seconds,A\n2025-10-13,08:00,0,1\n2025-10-13,08:00,30.5,2\n", "08:00:30.500000"),
        ("Date,Time,A\n2025-10-13,8 AM,1\n2025-10-13,5 PM,2\n", "17:00:00"),
        ("Date,Time,AM/PM,A\n2025-10-12,11:50,PM,1\n2025-10-13,12:10,AM,2\n", "00:10:00"),
        ("Year,Decimal day,A\n2025,286.25,1\n2025,286.75,2\n", "18:00:00"),
        ("Year,Day,hhmm,A\n2025,285,2345,1\n2025,285,2400,2\n", "00:00:00"),
        ("Date,Time,A\n2025-10-12,23:00,1\n,01:00,2\n", "01:00:00"),
        ("Date: 2025-10-12\nTime,A\n23:50,1\n00:00,2\n", "00:00:00"),
        ("Time,A\n2025-10-12 23:40,1\n2025-10-12 23:50,1\n2025-10-12 00:00,2\n", "00:00:00"),
    ],
    ids=range(10),
)
def test_each_part_of_a_time_counts(tmp_path, content, last):
    log = Log(tmp_path, content)
    assert (list(log.times), log.times["A"][-1]) == (["A"], f"2025-10-13 {last}")


def test_a_minimum_and_a_running_count_of_seconds_are_no_parts_of_the_time(tmp_path):
    log = Log(tmp_path, "Time,Seconds,Min,Max\n2025-10-13 08:00,0,5,9\n2025-10-13 09:00,3600,6,8\n")
    assert (list(log.values), log.times["Min"][1]) == (["Seconds", "Min", "Max"], "2025-10-13 09:00:00")


@pytest.mark.parametrize(
    ("hours", "days"),
    [
        ("13 23:40,13 23:50,13 00:00,14 00:10", [13, 13, 14, 14]),
        ("14 00:10,13 00:00,13 23:50", [14, 14, 13]),  # the newest first
        ("13 12:00,13 00:00,13 00:10", [13, 13, 13]),  # a clock that was reset
        ("14 00:00,13 12:00,13 00:00", [14, 13, 13]),
    ],
)
def test_midnight_is_moved_only_where_its_neighbours_say_so(tmp_path, hours, days):
    log = Log(tmp_path, "Time,A\n" + "".join(f"2025-10-{when},1\n" for when in hours.split(",")))
    assert [int(when[8:10]) for when in log.times["A"]] == days


@pytest.mark.parametrize(
    ("above", "heading", "cell", "hours"),
    [
        ("Timezone:,UTC+2\n", "", "", [2, 2]),
        ("# All times are in GMT\n", "", "", [0, 0]),
        ("Zeitzone: MEZ\n", "", "", [1, 1]),
        ("UTC offset,-5\n", "", "", [-5, -5]),
        ("Time zone = Europe/Warsaw\n", "", "", [2, 1]),
        ("", ",Zone", ",CEST", [2, 2]),
        ("", ",UTC offset", ",5.5", [5.5, 5.5]),
        ("", ",tz", ",America/New_York", [-4, -4]),
        ("", ",Any", ",+03:00", [3, 3]),
        ("", ",Offset", ",-0330", [-3.5, -3.5]),
    ],
)
def test_a_zone_in_the_preamble_or_a_column_is_used(tmp_path, above, heading, cell, hours):
    log = Log(tmp_path, f"{above}Time,A{heading}\n2025-10-25 12:00,1{cell}\n2025-10-26 12:00,2{cell}\n")
    assert (log.values, (log.blocks[0].utc_offsets_s / 3600).tolist()) == ({"A": [1, 2]}, hours)


@pytest.mark.parametrize(
    ("heading", "hours"),
    [("Time (UTC)", 0), ("Time (UTC+2)", 2), ("Timestamp [GMT-05:00]", -5), ("time_utc", 0), ("Zeit (MESZ)", 2)],
)
def test_a_zone_in_a_heading_is_used(tmp_path, heading, hours):
    assert Log(tmp_path, f"{heading},A\n2025-10-25 12:00,1\n").blocks[0].utc_offsets_s.tolist() == [3600 * hours]


def test_two_columns_may_name_a_sensor_between_them(tmp_path):
    sensors = [(7, 1, 812), (7, 2, 700), (8, 1, 613), (8, 2, 501)]
    rows = [f"2025-10-13 0{h}:00:0{n},{a},{b},{v}.{h}\n" for h in range(3) for n, (a, b, v) in enumerate(sensors)]
    assert list(Log(tmp_path, "Time,Logger,Channel,Reading\n" + "".join(rows)).values) == ["7 1", "7 2", "8 1", "8 2"]
    lettered = "".join(rows).replace(",7,", ",west,").replace(",8,", ",east,")
    assert len(Log(tmp_path, "Time,Band,Channel,Reading\n" + lettered).values) == 4


def test_a_stated_region_is_followed_through_the_repeated_hour(tmp_path):
    clocks = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"]
    log = Log(tmp_path, "Timezone: Europe/Warsaw\nTime,A\n" + "".join(f"2025-10-26 {clock},1\n" for clock in clocks))
    assert log.blocks[0].utc_offsets_s.tolist() == [7200] * 3 + [3600] * 3


@pytest.mark.parametrize(
    "line", ["Time zone: (UTC+01:00) Warsaw", "Timezone: CST", "Exported 2025-10-27 10:00 UTC", "Zone: 3", "Sensor: S1"]
)
def test_a_line_that_is_not_used_is_named(tmp_path, line):
    log = Log(tmp_path, f"{line}\nTime,A\n2025-10-25 12:00,1\n")
    assert log.blocks[0].utc_offsets_s is None
    assert line in log.notes


@pytest.mark.parametrize(
    "dates",
    [
        [datetime(2025, 11, 10, 8), datetime(2025, 12, 10, 8), "13/10/2025 08:00"],
        [datetime(2025, 11, 10, 8), datetime(2025, 12, 10, 8), "10/13/2025 08:00"],
        [datetime(2025, 10, 11, 8), datetime(2025, 10, 12, 8), "13/10/2025 08:00"],  # nothing was swapped
        ["10/11/2025 08:00", "10/12/2025 08:00", "13/10/2025 08:00"],  # and then saved as text
        [45971 + 1 / 3, 46001 + 1 / 3, "13.10.2025 08:00"],
    ],
)
def test_dates_that_a_spreadsheet_half_converted(tmp_path, dates):
    book = workbook(a=[["Date", "A"], *([when, 1.5] for when in dates)])
    text = "Date,A\n" + "".join(f"{when},1.5\n" for when in dates)
    for content in (book, text):
        assert Log(tmp_path, content).times["A"] == [f"2025-10-{day} 08:00:00" for day in (11, 12, 13)]


def test_dates_that_were_all_swapped_show_it_at_midnight(tmp_path):
    hours = [datetime(2025, 1, 10, hour) for hour in range(20, 24)] + [datetime(2025, 2, 10, 0)]
    log = Log(tmp_path, workbook(a=[["Date", "A"], *([when, 1.5] for when in hours)]))
    assert log.times["A"][3:] == ["2025-10-01 23:00:00", "2025-10-02 00:00:00"]


def in_turn(heading, ids, more=""):
    rows = [
        (hour, 3 * at, name, level)
        for hour in range(3)
        for at, (name, level) in enumerate(zip(ids, (812, 700), strict=True))
    ]
    lines = [f"2025-10-13 0{hour}:00:0{second},{name},{level + hour}.5{more}\n" for hour, second, name, level in rows]
    return f"Time,{heading}\n" + "".join(lines)


@pytest.mark.parametrize(
    ("heading", "ids", "more"),
    [
        ("S/N,Hz", ("2101234", "2101235"), ""),
        ("Seriennummer,Frequenz", ("11", "12"), ""),
        ("Node,Strain,Temp", ("1", "2"), ",11.5"),
        ("Kanał,Odczyt", ("1", "2"), ""),
        ("Anturi,Lukema", ("7", "8"), ""),
        ("Anturi,Lukema,Lämpö", ("laki", "kylki"), ",11.5"),
    ],
)
def test_sensors_are_told_apart_under_any_heading(tmp_path, heading, ids, more):
    values = list(Log(tmp_path, in_turn(heading, ids, more)).values.items())
    firsts = [values[0], values[len(values) // 2]]
    assert [(name.split()[0], read) for name, read in firsts] == [
        (ids[0], [812.5, 813.5, 814.5]),
        (ids[1], [700.5, 701.5, 702.5]),
    ]


def test_whole_readings_that_recur_are_no_names(tmp_path):
    rows = "".join(f"2025-10-13 0{hour}:00,{10 + hour % 2 * 10},{5.5 + hour % 2 * 50}\n" for hour in range(8))
    assert list(Log(tmp_path, "Time,Load,S1\n" + rows).values) == ["Load", "S1"]
    status = "".join(f"2025-10-13 0{hour}:00,{hour // 6},81{hour}.5\n" for hour in range(8))
    assert list(Log(tmp_path, "Time,Code,Strain\n" + status).values) == ["Code", "Strain"]


def test_units_come_from_a_column_or_the_preamble(tmp_path):
    long = "Time,Sensor,Value,Unit\n2025-10-13 08:00,S1,1.5,ue\n2025-10-13 08:00,T1,9.5,°C\n"
    assert Log(tmp_path, long).file.units == {"S1": "ue", "T1": "°C"}
    assert list(Log(tmp_path, long.replace("T1", "S1")).values) == ["S1 ue", "S1 °C"]
    assert Log(tmp_path, "Units: µε\nTime,S1\n2025-10-13 08:00,1.5\n").file.units == {"S1": "µε"}


def test_a_merged_heading_names_each_column_under_it(tmp_path):
    log = Log(tmp_path, "Time,S1,,S2,\n,Strain,Temp,Strain,Temp\n2025-10-13 08:00,1,2,3,4\n")
    assert log.values == {"S1 Strain": [1], "S1 Temp": [2], "S2 Strain": [3], "S2 Temp": [4]}


@pytest.mark.parametrize(
    ("rows", "bad"),
    [
        ("2025-10-13,08:00,1\n,16:00,2\n2025-1O-14,08:00,3\n,16:00,4\n", [4, 5]),  # not the 13th's
        ("2025-10-13,08:00,1\n,16:00,2\n,08:00,3\n,16:00,4\n", [4, 5]),
        ("2025-10-11,08:00,1\n2025-10-12,08:00,2\n,08:05,3\n2025-10-14,08:00,4\n2025-10-15,08:00,4\n", [4]),
        ("2025-10-13,08:00,812.5\n2025-10-13,09:00,(813.5)\n", [3]),
    ],
)
def test_a_line_in_doubt_is_set_aside(tmp_path, rows, bad):
    assert list(Log(tmp_path, "Date,Time,A\n" + rows).bad) == bad


@pytest.mark.parametrize(
    ("times", "names"),
    [
        ("RING1,2025,286,1730,15", ["RING1 Reading 1", "RING1 Temperature 1"]),
        ("2025,10,13,1730,15", ["Reading 1", "Temperature 1"]),
        ("7,2025,10,13,17,30,15", ["7 Reading 1", "7 Temperature 1"]),
    ],
)
def test_geokon_lc2_arrays(tmp_path, times, names):
    log = Log(tmp_path, f"{times},3.05,14.25,8123.456,---,1\n", order="PENZ")
    assert (log.file.format, [log.values[name] for name in names]) == ("Geokon LC-2", [[8123.456], [None]])
    assert log.times[names[0]] == ["2025-10-13 17:30:15"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("101,286,1000,812.34,700.51\n101,286,1100,813.34,701.51\n", "mixed-array"),
        ("101,2025,286,1000,812.34\n102,2025,286,1100,12.9,3\n", "mixed-array"),
        ("2025,10,13,10,0,812.3\n2025,10,13,10,15,813.3\n", "times in parts, but it has no header"),
        ("1760392800,812.5,700.5\n1760392860,813.5,701.5\n", "Unix time, but it has no header"),
        ("08:00,812.5,700.5\n09:00,813.5,701.5\n", "times of day, but no date"),
        ("Scan,S1,S2\n1,812.5,700.5\n2,813.5,701.5\n", "Scan, S1, S2 name neither a time nor north"),
        ("DOY,hhmm,A\n286,1000,1.5\n", "no column holds the year"),
        ("Date,AM/PM,A\n2025-10-13,AM,1\n2025-10-13,PM,2\n", "no column gives the hour"),
        ("Date,Time,A\n2025-10-13,8.30,1\n2025-10-13,16.45,2\n", "'8.30' is not a time of day"),
        ("Alku,Loppu,A\n2025-10-01,2025-10-13,1\n2025-10-01,2025-10-14,2\n", "'Alku' and 'Loppu'"),
        ("Date,A\n2025-04-10,1\n13/07/2025,2\n", "swapped day and month"),
        ("Time,A\n" + "".join(f"2025-10-13 0{n // 2}:00,{800 - n % 2 * 99}.{n}\n" for n in range(6)), "from 2 sensors"),
        (
            "S1,1,2025-10-13 08:00,812.5\nS1,2,2025-10-13 08:03,700.5\nS2,1,2025-10-14 08:00,1.5\n",
            "no header",
        ),
        (across().replace("S2", "S1"), "do not each name a different sensor"),
        ("--JB,NMarch\nOC,OP1,N 2000.0,E 1000.0,EL100.0\n", "RW5"),
        ("For R4|KR 100    |Y     1000.000 m   |X     2000.000 m   |\n", "Zeiss R4"),
        ("   0002                  P1        X     1000.000 Y      2000.000 Z   100.000 \n", "Zeiss REC 500"),
        ("11,Ea,0000,?,1.500,0,20.000,90.0000,45.3000,1E\n", "Sokkia SET"),
    ],
    ids=range(18),
)
def test_a_refusal_names_the_true_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        Log(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        ("Time,A\n" + "".join(f"2025-10-13 0{n}:00,{800 - n % 3 * 99}.{n}\n" for n in range(9)), "go round 3 levels"),
        ("Time,0.5,1.5\n2025-10-13 08:00,1,2\n", "named by a number or a date: 0.5, 1.5"),
        ("Time,A\n2025-10-13 08:00,1\n2025-10-13 11:00,2\n2025-10-13 05:00,3\n", "afternoon times with no PM"),
        ("Time,A\n2025-10-13 08:00,1\n2000-01-01 00:00,2\n2000-01-01 01:00,3\n", "was the clock reset"),
        ("Time,A\n2025-10-13 08:00,1\n2025-10-13 08:00,2\n", "1 records repeat the time"),
        ("Time,S1,S2\n2025-10-13 08:00,1.5,2.5*\n2025-10-13 08:00,1.6,2.6*\n", "text are not channels: S2"),
        ("Time,S1\nTare,1.5\n2025-10-13 08:00,2.5\n", "'Tare 1.5' on line 2 is not a record"),
    ],
    ids=range(7),
)
def test_what_is_hard_to_believe_is_read_and_pointed_out(tmp_path, content, remark):
    assert remark in " ".join(summarise(read_file(saved(tmp_path, content))).remarks)


def test_a_sound_table_gets_no_remark(tmp_path):
    newest_first = "Arch 3\nTime,A\n" + "".join(f"2025-10-13 {time(hour)},{hour}.5\n" for hour in range(23, -1, -1))
    assert summarise(read_file(saved(tmp_path, newest_first))).remarks == []


@pytest.mark.parametrize("mark", ["ditto", "〃"])
@pytest.mark.parametrize(("rows", "first_mark"), [(60, 0), (3000, 0), (3000, 2700)])
def test_a_ditto_mark_is_the_sensor_above_however_long_the_table_is(tmp_path, mark, rows, first_mark):
    lines, expected = ["Sensor,Time,Value"], {}
    for row in range(rows):
        sensor, when = f"S{row // 5 % 3}", STAMPS[0] + timedelta(minutes=row)
        lines.append(f"{mark if row % 5 and row >= first_mark else sensor},{when},{row + 0.5}")
        expected.setdefault(sensor, []).append(row + 0.5)
    assert Log(tmp_path, "\n".join(lines) + "\n").values == expected
