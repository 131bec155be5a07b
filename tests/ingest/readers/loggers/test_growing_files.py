import json
from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.readers.loggers import table as logger_table
from ingest.readers.records import Bookmark
from tests.ingest.readers.samples import LONG, TOA5, TOA5_HEADER, WIDE, Log


def stored(bookmark):
    return Bookmark(bookmark.offset, json.loads(json.dumps(bookmark.state)))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_at_any_byte_and_resumed_loses_and_repeats_nothing(tmp_path, encoding):
    data = (TOA5 + "restart\r\n").encode(encoding)
    for cut in range(len(TOA5_HEADER.encode(encoding)) - 12, len(data), 1 if encoding == "utf-8" else 3):
        first = Log(tmp_path, data[:cut], settled=False)
        rest = Log(tmp_path, data, stored(first.bookmark))
        assert first.values["AirT"] + rest.values["AirT"] == [11.25, -0.5, 10.75, 10.25]
        assert [*first.bad, *rest.bad] == [9]


@pytest.mark.parametrize(
    ("content", "settled", "last"),
    [
        (TOA5[:-3], True, 10.75),  # 10.2 of 10.25
        (TOA5[:-2], False, 10.75),
        (TOA5[:-2], True, 10.25),
        (WIDE[:-2], False, 10.75),
        (WIDE[:-1], False, 10.25),
        (WIDE[:-2], True, 10.2),
        (WIDE.replace("-0.5", "-0.50")[:-2], True, 10.75),
        (WIDE[:-10], True, 10.75),
    ],
    ids=range(8),
)
def test_a_last_line_with_no_line_end_is_taken_only_if_it_looks_whole(tmp_path, content, settled, last):
    log = Log(tmp_path, content, settled=settled)
    assert list(log.values.values())[-1][-1] == last
    assert ("half-written" in log.notes) == (last == 10.75)
    assert log.bookmark.offset == content.encode().rindex(b"\n") + 1


def test_a_long_table_resumes(tmp_path):
    assert Log(tmp_path, LONG + "2025-10-14 00:00,S3,7,ue\n", stored(Log(tmp_path, LONG).bookmark)).values == {
        "S3": [7]
    }


def test_a_date_that_reads_alike_either_way_does_not_fix_the_order(tmp_path):
    start = "Time,A\n05/05/2025 23:40,1\n05/05/2025 23:50,2\n"
    later = Log(tmp_path, start + "05/06/2025 00:00,3\n", stored(Log(tmp_path, start).bookmark))
    assert later.times["A"] == ["2025-05-06 00:00:00"]


@given(
    st.lists(
        st.floats(allow_nan=False, allow_infinity=False).map(repr) | st.from_regex(r"\A-?[0-9]{1,9}\.[0-9]{4,22}\Z"),
        min_size=5,
        max_size=9,
    ),
    st.sampled_from(['"2025-10-1', "", "\0\0\0x", '"2025-10-13 00:00:00",1,"a",2', '"2025-02-30 00:00:00",1,"a",2,3']),
    st.integers(0, 599),
)
def test_bulk_parsing_equals_float_and_finds_the_bad_line(tmp_path_factory, numbers, bad, at):
    times = [datetime(2025, 10, 13) + timedelta(seconds=row / 2) for row in range(600)]
    cells = [numbers[row % len(numbers)] for row in range(600)]
    lines = [f'"{time}",1,"a",{cell},"INF"\r\n' for time, cell in zip(times, cells, strict=True)]
    lines.insert(at, bad + "\r\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(logger_table, "BLOCK_VALUES", 2000)
        log = Log(tmp_path_factory.getbasetemp(), TOA5_HEADER + "".join(lines))
    assert log.values == {"Strain(1,1)": list(map(float, cells)), "AirT": [None] * 600}
    assert log.times["AirT"] == list(map(str, times))
    assert list(log.bad) == ([at + 5] if bad else [])
    assert len(log.blocks) > 1 and max(block.values.size for block in log.blocks) <= 2000


def test_bulk_parsing_of_seconds_since_the_start(tmp_path):
    log = Log(tmp_path, "Time (ms),A\n" + "".join(f"{row * 2.5},1.5\n" for row in range(2001)))
    assert log.times["A"][1::1999] == ["1970-01-01 00:00:00.002500", "1970-01-01 00:00:05"]
