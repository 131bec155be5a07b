import csv
import io
from datetime import datetime

import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from monitor.errors import InputError
from monitor.tables import writing
from monitor.tables.writing import csv_text, write_table

FRAME = pd.DataFrame(
    {
        "=name": ["=A1", "-1.5", "a,b", None],
        "value": [-0.1, None, 1e-7, 2.0],
        "local": pd.to_datetime(["2025-10-13 17:30:00.00", "2025-10-13 17:30:00.25", None, None]),
        "utc": pd.to_datetime(["2025-10-13 15:30", None, None, None], utc=True),
    }
)


def test_csv_keeps_formulas_as_text_and_numbers_as_numbers():
    assert csv_text(FRAME) == (
        "'=name,value,local,utc\n"
        "'=A1,-0.1,2025-10-13T17:30:00,2025-10-13T15:30:00+00:00\n"
        "-1.5,,2025-10-13T17:30:00.250000,\n"
        '"a,b",1e-07,,\n'
        ",2.0,,\n"
    )


@given(st.lists(st.floats(allow_nan=False) | st.floats(-2e9, 2e9) | st.floats(-2e-4, 2e-4), min_size=1))
@example([1e-4, 9.99e-5, 999_999_999.5, 1e9 + 0.5, 1e16, -0.0, 100.0, 0.1 + 0.2])
def test_floats_are_spelt_as_python_spells_them(values):
    assert csv_text(pd.DataFrame({"a": values}), header=False).split() == [repr(value) for value in values]


@given(st.lists(st.tuples(st.text(), st.floats(allow_nan=False)), min_size=1))
def test_any_text_stays_in_its_cell_and_floats_read_back(rows):
    read = list(csv.reader(io.StringIO(csv_text(pd.DataFrame(rows, columns=["a", "b"]), header=False), newline="")))
    assert [float(row[1]) for row in read] == [value for _, value in rows]
    assert not any(row[0].lstrip().startswith(("=", "@")) for row in read)


def test_a_workbook_keeps_text_and_goes_on_to_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "SHEET_ROWS", 4)
    write_table([FRAME[:2], FRAME[2:]], tmp_path / "out.xlsx")
    with CalamineWorkbook.from_path(tmp_path / "out.xlsx") as book:
        first, second = (book.get_sheet_by_index(index).to_python() for index in (0, 1))
    assert first[:2] == [list(FRAME), ["=A1", -0.1, datetime(2025, 10, 13, 17, 30), "2025-10-13T15:30:00+00:00"]]
    assert second == [list(FRAME), ["", 2.0, "", ""]]


def test_a_failed_export_leaves_the_old_file(tmp_path):
    def frames():
        yield FRAME
        raise InputError("query", "failed")

    write_table([FRAME[:1], FRAME[1:]], tmp_path / "out.csv")
    with pytest.raises(InputError, match="failed"):
        write_table(frames(), tmp_path / "out.csv")
    assert [path.read_text() for path in tmp_path.iterdir()] == [csv_text(FRAME)]


@pytest.mark.parametrize(("name", "cause"), [("out.txt", "only as"), ("absent/out.xlsx", "cannot be written")])
def test_a_path_that_cannot_be_written_is_refused(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_table([FRAME], tmp_path / name)
