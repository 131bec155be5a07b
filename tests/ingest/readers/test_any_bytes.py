import io
import os
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.readers import read_file
from ingest.readers.tidy import summarise
from monitor.errors import InputError
from monitor.tables import limits
from monitor.tables.register import read_register
from tests.ingest.readers.samples import TEXTS, WIDE, Log, saved, tdms, workbook

SAMPLES = {name: text.encode() for name, text in TEXTS.items()}
SAMPLES["run.tdms"] = tdms(("g", "A", [1.0, 2.0], {"wf_increment": 0.5}))
SAMPLES["book.xlsx"] = workbook(a=[["Point", "E", "N"], ["A", 1, 2]])
DAMAGE = st.tuples(
    st.floats(0, 1),
    st.integers(0, 30),
    st.binary(max_size=4) | st.sampled_from([b"\n", b'"', b",", b"\t", b"1e999", b"9" * 30, b"-", "²٣".encode()]),
)


def read_or_refuse(path):
    """Any exception but an InputError fails the test."""
    try:
        register = read_register(path, ["point"], ["time"])
        assert len(register.times("time")) == len(register.numbers("point"))
    except InputError as error:
        assert path.name in error.place
    try:
        assert summarise(read_file(path)).headline
    except InputError as error:
        assert path.name in error.place


@given(st.binary(max_size=300) | st.text(max_size=300).map(str.encode))
def test_any_bytes_give_a_table_or_a_refusal(tmp_path_factory, data):
    read_or_refuse(saved(tmp_path_factory.getbasetemp(), data))


@pytest.mark.parametrize("name", SAMPLES)
@given(st.lists(DAMAGE, min_size=1, max_size=4))
def test_any_damage_to_a_file_gives_a_table_or_a_refusal(tmp_path_factory, name, damages):
    data = SAMPLES[name]
    for share, length, inserted in damages:
        at = int(share * len(data))
        data = data[:at] + inserted + data[at + length :]
    read_or_refuse(saved(tmp_path_factory.getbasetemp(), data))


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b'"TOB1","Arch"\r\n\x00\x01', "TOB1.*TOA5"),
        (b'"TOB3","Arch"\r\n\x00\x01', "TOB3"),
        ("CO,Nikon RAW data format V2.00\nSS,1,1.3,10.0,12.3456,90.0000\n", "Nikon RAW.*point list"),
        ("GTS-700 v3.0\nJOB     arch\nUNITS   M,D\n", "Topcon"),
        ("\x02_'ARCH_(1_)1.500_+P1_ ?+00012345m0901234+1234567d", "Topcon"),
        ("JB,NMarch,DT10-13-2025\nMO,AD0,UN1\n", "RW5"),
        ('<?xml version="1.0"?><kml/>', "only LandXML and JobXML"),
        (bytes(range(256)), "binary file"),
        (b"PK\x03\x04 broken", "not a workbook"),
        (" \r\n", "empty"),
    ],
    ids=range(10),
)
def test_a_format_that_is_not_read_is_named(tmp_path, content, name):
    with pytest.raises(InputError, match=name):
        read_file(saved(tmp_path, content))


def wide(columns):
    return (
        "Time" + "".join(f",S{at}" for at in range(columns)) + "\n" + ("2025-10-13 17:30" + ",1.5" * columns + "\n") * 3
    )


def test_two_thousand_columns_are_read_and_ten_thousand_refused(tmp_path):
    assert Log(tmp_path, wide(2000)).values["S1999"] == [1.5] * 3
    with pytest.raises(InputError, match="over the limit of 10,000"):
        Log(tmp_path, wide(10_000))


def rewritten(old, new):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(SAMPLES["book.xlsx"])) as book,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy,
    ):
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(old, new))
    return stream.getvalue()


def test_a_workbook_that_would_fill_the_memory_is_refused_unopened(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="1,000,000 rows by 26 columns"):
        read_file(saved(tmp_path, rewritten(b'r="C2"', b'r="Z1000000"')))
    monkeypatch.setattr(limits, "UNPACKED_BYTES", limits.MB)
    with pytest.raises(InputError, match="unpacked workbook is over the limit"):
        read_file(saved(tmp_path, rewritten(b"<sheetData>", b"<sheetData>" + b" " * limits.MB)))


@pytest.mark.skipif(not os.access("/dev/fd", os.R_OK), reason="open files cannot be listed here")
@pytest.mark.parametrize("content", [WIDE, SAMPLES["run.tdms"]], ids=["table", "tdms"])
def test_closing_the_blocks_leaves_no_file_open(tmp_path, content):
    Log(tmp_path, content)
    before = len(os.listdir("/dev/fd"))  # noqa: PTH208
    blocks = read_file(saved(tmp_path, content)).blocks
    next(blocks)
    blocks.close()
    assert len(os.listdir("/dev/fd")) == before  # noqa: PTH208
