from datetime import UTC, datetime

import pytest

from monitor.errors import InputError
from monitor.tables.register import read_register
from tests.ingest.readers.samples import saved, workbook

COLUMNS = ("phase", "start", "fill_m")
CLEAN = "phase,start,fill_m\nPrzęsło,2025-10-13 17:00,0.5\n007,2025-10-14 00:00,1204.25\n"
STARTS = [datetime(2025, 10, 13, 17), datetime(2025, 10, 14)]
SEMICOLONS = CLEAN.replace(",", ";")


def read(folder, content, optional=("end",), **options):
    return read_register(saved(folder, content, "phases.csv"), COLUMNS, optional, **options)


def with_dates(first, second):
    return SEMICOLONS.replace("2025-10-13 17:00", first).replace("2025-10-14 00:00", second)


FORMS = {
    "utf-8 mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "windows-1250": CLEAN.encode("cp1250"),
    "accents apart": CLEAN.replace("ę", "e\u0328"),
    "semicolons": SEMICOLONS,
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": SEMICOLONS.replace(".", ","),
    "quoted decimal commas": CLEAN.replace("0.5", '"0,5"').replace("1204.25", '"1204,25"'),
    "thousands commas": CLEAN.replace("1204.25", '"1,204.25"'),
    "thousands points": SEMICOLONS.replace("0.5", "0,5").replace("1204.25", "1.204,25"),
    "thousands spaces": SEMICOLONS.replace("0.5", "0,5").replace("1204.25", "1\u00a0204,25"),
    "unit typed": CLEAN.replace("0.5", "0.5 m"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "header spelt freely": CLEAN.replace("phase,start,fill_m", " Phase , START,Fill (m)"),
    "empty rows": CLEAN.replace("\n", "\n,,\n  \n"),
    "titles": "sep=,\nArch 3; lifts\nPrinted,2025-11-01\n\n" + CLEAN,
    "row of units": CLEAN.replace("fill_m\n", "fill_m\n,,m\n"),
    "row of totals": CLEAN + "Total,,1204.75\n",
    "day numbers": with_dates("45943.708333", "45944"),
    "24:00": with_dates("2025-10-13T17:00:00", "2025-10-13 24:00:00"),
    "day first": with_dates("13.10.2025 17:00", "14.10.2025"),
    "month first": with_dates("10/13/2025 5:00 PM", "10/14/2025 12:00 AM"),
    "short years": with_dates("13/10/25 17:00", "14/10/25 0:00"),
    "month names": with_dates("13-Oct-2025 17:00", "October 14th, 2025"),
    "polish month": with_dates("13 października 2025 17:00", "14 paź 2025"),
    "workbook": workbook(lifts=[["Lifts"], [], COLUMNS, ["Przęsło", STARTS[0], 0.5], ["007", STARTS[1], "1204,25"]]),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_every_way_of_saving_reads_like_the_clean_file(tmp_path, content):
    register = read(tmp_path, content)
    assert register.text("phase") == ["Przęsło", "007"]
    assert register.times("start") == STARTS
    assert register.numbers("fill_m") == [0.5, 1204.25]
    assert (register.text("end"), register.times("end"), register.numbers("end")) == (["", ""], [None] * 2, [None] * 2)


def test_notes_are_kept_and_may_span_lines(tmp_path):
    register = read(tmp_path, 'Who,FILL_M,phase,start\n"Ann\nand Bo",1,a,\n6" pipe,2,b,\n"x",3,c,\n')
    assert register.columns == ["Who", "fill_m", "phase", "start"]
    assert register.text("Who") == ["Ann\nand Bo", '6" pipe', "x"]
    assert register.lines == [2, 4, 5]
    assert register.place(1) == "phases.csv, line 4"


def test_a_header_alone_is_an_empty_register(tmp_path):
    assert read(tmp_path, "phase,start,fill_m").numbers("fill_m") == []


def test_day_and_month_are_settled_from_all_time_columns(tmp_path):
    register = read(tmp_path, "phase,start,end,fill_m\na,01/02/2025,13/02/2025 10:00Z,0\n")
    assert register.times("start") == [datetime(2025, 2, 1)]
    assert register.times("end") == [datetime(2025, 2, 13, 10, tzinfo=UTC)]


def test_options_settle_what_the_file_cannot(tmp_path):
    register = read(
        tmp_path,
        'phase,start,fill_m\nż,01/02/2025,"1,234"\n'.encode("cp852"),
        date_order="mdy",
        decimal=",",
        encoding="cp852",
    )
    assert (register.text("phase"), register.times("start")) == (["ż"], [datetime(2025, 1, 2)])
    assert register.numbers("fill_m") == [1.234]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "the file is empty"),
        ("phase,start\n", "line 1: the column 'fill_m' is missing"),
        ("phase,strat,fill_m\n", "unknown column 'strat'. Did you mean 'start'"),
        ("phase,start,fill_mm\n", "Did you mean 'fill_m'"),
        ("phase,start,fill_m,ends\n", "Did you mean 'end'"),
        ("phase,start,fill_m,Phase\n", "'phase' is there twice"),
        ("phase,start,fill_m\n,,mm\na,,1\n", "line 2, column fill_m: the unit is 'mm'"),
        ("phase,start,fill_m\na,,0,5\n", "line 2: the line has 4 cells"),
        ("phase,start,fill_m\na,,about 1\n", "line 2, column fill_m: 'about 1' cannot be read"),
        ("phase,start,fill_m\na,,1e999\n", "'1e999' cannot be read"),
        ("phase,start,fill_m\na,,1_0\n", "'1_0' cannot be read"),
        ('phase,start,fill_m\na,,"1,234"\n', "line 2, column fill_m: '1,234' could have.*Set decimal"),
        ("phase;start;fill_m\na;;0,5\nb;;1.942\n", "line 3, column fill_m: '1.942'.*one decimal mark"),
        ("phase,start,fill_m\na,01/02/2025,1\nb,01/03/2025,1\n", "line 2, column start.*dmy or mdy.*date_order"),
        ("phase,start,fill_m\na,13/02/2025,1\nb,02/14/2025,1\n", "not all in one order"),
        ("phase,start,fill_m\na,2025-02-30,1\n", "line 2, column start: '2025-02-30' is not a date"),
        ("phase,start,fill_m\n金抄芥达,,1\n".encode("gbk"), "code page is not clear.*encoding"),
    ],
)
def test_a_fault_is_refused_with_its_place_and_remedy(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        register = read(tmp_path, content)
        register.numbers("fill_m"), register.times("start")
