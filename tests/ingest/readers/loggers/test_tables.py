from datetime import datetime, time

import pytest

from monitor.errors import InputError
from tests.ingest.readers.samples import LONG, TOA5, TOA5_HEADER, WIDE, Log, workbook

VALUES = {"S1": [1204.5, 1207.25, 1210.75, -1211.25], "S2": [11.25, -0.5, 10.75, 10.25]}
TIMES = ["2025-10-13 22:00:00", "2025-10-13 23:00:00", "2025-10-14 00:00:00", "2025-10-14 01:00:00"]
STAMPS = [datetime.fromisoformat(text) for text in TIMES]
ROWS = list(zip(STAMPS, *VALUES.values(), strict=True))


def spelt(header, line):
    return header + "\n" + "".join(line.format(*row) + "\n" for row in ROWS)


FORMS = {
    "utf-16 with tabs": WIDE.replace(",", "\t").encode("utf-16"),
    "decimal commas": WIDE.replace(",", ";").replace(".", ","),
    "thousands": spelt("Time,S1,S2", '{},"{:,}",{}'),
    "cr": WIDE.replace("\n", "\r"),
    "blanks": WIDE.replace(",", "   "),
    "titles and units": "Arch 3\nDate,2025-11-01\nInterval,60\n\n" + WIDE.replace("S2\n", "S2\n-,µε,°C\n"),
    "key lines and trailing commas": '"Node ID",12\n"Model",LS-G6\n'
    + spelt('"Date-and-time","S1","S2",', '"{}",{},{},'),
    "time last": spelt("S1,S2,Timestamp", "{1},{2},{0}"),
    "time with any heading": spelt("Site log\nWhen,S1,S2", "{},{},{}"),
    "date and time apart": spelt("Record,Data,Godzina,S1,S2", "1,{0:%d.%m.%Y},{0:%H:%M},{1},{2}"),
    "in parts": spelt("Year,Month,Day,Hour,Minute,S1,S2", "{0.year},{0.month},{0.day},{0.hour},0,{1},{2}"),
    "twelve hours": spelt('"#","Date Time",S1,S2', "1,{:%m/%d/%y %I:%M:%S %p},{},{}"),
    "day numbers": "Date,S1,S2\n45943.91667,1204.5,11.25\n45943.95833,1207.25,-0.5\n"
    "45944,1210.75,10.75\n45944.04167,-1211.25,10.25\n",
    "long": spelt("time,channel,value", "{0},S1,{1}\n{0},S2,{2}"),
    "long with any headings": spelt("Zeit;Messstelle;Dehnung", "{0};S1;{1}\n{0};S2;{2}"),
    "workbook": workbook(cover=[["Arch", "3"]], data=[["Strain"], ["Time", "S1", "S2"], *ROWS]),
    "workbook, date and time apart": workbook(
        a=[["Date", "Time", "S1", "S2"], *[[t.date(), time(t.hour), a, b] for t, a, b in ROWS]]
    ),
    "each line saved as one cell": spelt('"Time,""S1"",""S2"""', '"{},{},{}"'),
    "time stamp and time of day": spelt("Timestamp,Time,S1,S2", "{0:%Y-%m-%d},{0:%H:%M},{1},{2}"),
    "toaci1": '"TOACI1","Arch","Hourly"\n' + spelt('"TMSTAMP","RECNBR","S1","S2"', '"{}",1,{},{}'),
    "toa5 from a spreadsheet": "\ufeffTOA5\tArch\t\t\n"
    + spelt("TIMESTAMP\tRECORD\tS1\tS2\nTS\tRN\t\t\n\t\tSmp\tSmp", "{:%d/%m/%Y %H:%M}\t1\t{}\t{}").rstrip(),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_every_form_of_table_gives_the_same_readings(tmp_path, content):
    log = Log(tmp_path, content)
    assert (log.values, log.times["S2"], log.bad) == (VALUES, TIMES, {})


def test_toa5(tmp_path):
    log = Log(tmp_path, TOA5)
    assert log.values == {"Strain(1,1)": [1204.5, None, 1210, -1211.25], "AirT": [11.25, -0.5, 10.75, 10.25]}
    assert log.times["AirT"][1:3] == ["2025-10-13 23:30:00.500000", "2025-10-14 00:00:00"]
    assert (log.file.format, log.file.units) == ("Campbell TOA5", {"Strain(1,1)": "µε", "AirT": "°C"})
    assert "text are not channels: Site" in log.notes


@pytest.mark.parametrize("header", [TOA5_HEADER, "Time,S1\n"])
def test_a_header_alone_gives_an_empty_block_with_a_bookmark(tmp_path, header):
    log = Log(tmp_path, header)
    assert [len(block.times) for block in log.blocks] == [0]
    assert log.bookmark.offset == len(header.encode())


def test_bad_lines_are_reported_and_the_rest_is_read(tmp_path):
    log = Log(
        tmp_path, WIDE + "2025-10-14 02:00:00,12\nrestart\n2025-10-14 03:00:00,1,2,3\n2025-10-14 04:00:00,x,7999\n"
    )
    assert list(log.bad) == [6, 7, 8, 9]
    assert "'x' in S1 is not a number" in log.bad[9]
    assert log.values == {"S1": [*VALUES["S1"], None], "S2": [*VALUES["S2"], 7999]}
    assert "7999, which may be a fault code, is kept as read: 1 in S2" in log.notes


def test_loggers_that_drop_empty_cells_or_write_words(tmp_path):
    log = Log(
        tmp_path, "Date-and-time,A,B\n2025-10-13 22:00,1\n2025-10-13 23:00,OverRange,2\n2025-10-13 23:30,3,NotYetSet\n"
    )
    assert (log.values, log.bad) == ({"A": [1, None, 3], "B": [None, 2, None]}, {})


@pytest.mark.parametrize("first", [WIDE, TOA5])
def test_a_new_header_within_a_file_changes_the_columns(tmp_path, first):
    again = "Time,S2,S3\n" if first is WIDE else '"TOA5","Arch"\n"TIMESTAMP","S2","S3"\n"TS","",""\n"","Smp","Smp"\n'
    log = Log(tmp_path, first + again + "2025-10-15 00:00:00,1,2\n")
    assert (log.values["S2"][-1], log.values["S3"], log.bad) == (1, [2], {})
    assert Log(tmp_path, first + again + "2025-10-15 00:00:00,1,2\n2025-10-15 01:00:00,3,4\n", log.bookmark).values == {
        "S2": [3],
        "S3": [4],
    }


def test_a_long_table_keeps_each_channels_own_times_and_further_columns(tmp_path):
    assert Log(tmp_path, LONG).times["S2"] == ["2025-10-13 22:00:00", "2025-10-13 23:00:05"]
    log = Log(tmp_path, "Time,Sensor ID,Reading,Temp\n2025-10-13 22:00,101,1.5,9\n2025-10-13 22:01,102,2.5,8\n")
    assert log.values == {"101": [1.5], "101 Temp": [9], "102": [2.5], "102 Temp": [8]}


def test_repeated_names_stay_apart(tmp_path):
    assert Log(tmp_path, "Time,T,T\n2025-10-13 22:00,1,2\n").values == {"T": [1], "T #2": [2]}


@pytest.mark.parametrize(
    ("content", "offset_s"),
    [
        ("Time,A\n2025-10-13T22:00+02:00,1\n", 7200),
        ('"Date Time, GMT-05:00",A\n2025-10-13 22:00,1\n', -18000),
        ("timestamp,A\n1760392800,1\n", 0),
    ],
)
def test_a_stated_zone_is_passed_on(tmp_path, content, offset_s):
    log = Log(tmp_path, content)
    assert (log.times["A"], log.blocks[0].utc_offsets_s.tolist()) == ([TIMES[0]], [offset_s])


@pytest.mark.parametrize(
    "content", ["Time (s),A\n0,1\n90,2\n", "t [min];A\n0;1\n1,5;2\n", "Elapsed,A\n00:00:00,1\n00:01:30,2\n"]
)
def test_times_with_no_start_are_relative(tmp_path, content):
    log = Log(tmp_path, content)
    assert (log.file.relative, log.times["A"][1]) == (True, "1970-01-01 00:01:30")


def test_the_date_order_and_decimal_mark_may_show_only_late_in_a_file(tmp_path):
    log = Log(
        tmp_path, "Time;A\n" + "01/02/2025 10:00;1\n" * 9000 + "01/13/2025 10:00;0,5\n" + "01/14/2025 10:00;1\n" * 900
    )
    assert (log.times["A"][0], log.values["A"][9000], log.bad) == ("2025-01-02 10:00:00", 0.5, {})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Time,A\n01/02/2025 10:00,1\n", "could be dmy or mdy.*--date-order"),
        ("Time\tA\n2025-10-13 22:00\t1,234\n", "decimal mark or a thousands separator.*--decimal"),
        ("Time;A\n2025-10-13 22:00;987\n2025-10-13 23:00;1.002\n", "--decimal"),
        ("Time,A\n17:30:00,1\n", "'17:30:00' is not a date and time"),
        ("Time,A\n45943,1\n45944,2\n", "what '45943' counts is not clear"),
        ("Time,A\n2025-10-13 22:00,1,5\n", "line 2: no record can be read"),
        ("Time,A,Time,B\n2025-10-13 22:00,1,2025-10-13 22:30,2\n", "columns 1 and 3 both hold times"),
        ('"TOA5","Arch"\n"RECORD","A"\n"RN",""\n"","Smp"\n1,2\n', "no column holds the time"),
        ("Date,Time,A\n2025-10-13,1790,1\n", "'1790' is not a time of day"),
        ("A,B\n1,2\n", "no table of readings or points"),
        (
            workbook(a=[["Time", "A", "B"], *ROWS], b=[["Time", "C", "D"], *ROWS]),
            "2 sheets hold tables: 'a', 'b'.*--sheet",
        ),
    ],
    ids=range(11),
)
def test_what_is_ambiguous_is_refused_with_the_remedy(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        Log(tmp_path, content)


def test_a_sheet_is_chosen_by_name(tmp_path):
    book = workbook(a=[["Time", "A", "B"], *ROWS], Second=[["Time", "S1", "S2"], *ROWS])
    assert Log(tmp_path, book, sheet="second").values == VALUES


def test_a_daily_record_does_not_take_the_time_of_its_maximum(tmp_path):
    log = Log(tmp_path, "Date,A_TMx,A_Max\n2025-10-14,2025-10-13 17:15:00,5\n")
    assert log.times == {"A_Max": ["2025-10-14 00:00:00"]}


def test_gauges_read_in_turn_do_not_become_one_channel(tmp_path):
    rows = "".join(f"2025-10-13 10:00:0{second},S{second % 2},{second}\n" for second in range(4))
    assert Log(tmp_path, "Time,Messstelle,Dehnung\n" + rows).values == {"S0": [0, 2], "S1": [1, 3]}
    assert Log(tmp_path, "Time,Phase,Strain\n" + rows).values == {"Strain": [0, 1, 2, 3]}
