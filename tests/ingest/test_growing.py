"""Files that grow between imports, or during one."""

import numpy as np
import pytest

from ingest import importing
from tests.ingest.readers.samples import CATMAN, LVM, tdms
from tests.sites import stamp

WAVE = {"wf_start_time": np.datetime64("2025-06-02T01:00:00", "us"), "wf_increment": 60.0}


def log_of(ring):
    return [
        (row["state"], int(row["new"]), int(row["repeated"]))
        for row in ring.ok("log", "imports", "--format", "csv").rows
    ]


@pytest.mark.parametrize(
    ("start", "more", "counts"),
    [
        (tdms(("g", "A", [1.0, 2.0], WAVE)) + tdms(("g", "A", [3.0], {})), tdms(("g", "A", [4.0], {})), (3, 1)),
        (CATMAN.encode(), b"0,015\t3,750\t\t\t\n", (4, 1)),
        (LVM.encode(), b"3.000\t3.5\t12.25\n", (4, 2)),
        (b"Time,A\n2025-06-02 01:00,1.25\n2025-06-02 02:00,2.2", b"5\n", (1, 1)),
    ],
    ids=["tdms", "catman", "lvm", "table"],
)
def test_what_was_whole_when_the_read_began_is_imported(ring, monkeypatch, start, more, counts):
    path, read_file, pending = ring.path / "inbox" / "run.dat", importing.read_file, [more]
    path.write_bytes(start)

    def while_logging(*arguments):
        found = read_file(*arguments)
        with path.open("ab") as file:
            file.write(pending.pop() if pending else b"")
        return found

    monkeypatch.setattr(importing, "read_file", while_logging)
    ring.ok("import")
    ring.ok("import")
    assert log_of(ring) == [("imported", counts[1], 0), ("imported", counts[0], 0)]


def test_a_second_block_shows_that_the_first_was_one_gauges(ring):
    block = "Gauge: {}\nDate,Reading\n2025-06-02 01:00,{}\n"
    ring.write("inbox/hand.dat", block.format("S1", 1.5))
    ring.ok("import")
    ring.append("inbox/hand.dat", block.format("S2", 2.5))
    assert "too short to show" in ring.ok("import").err
    assert log_of(ring) == [("imported", 2, 0), ("withdrawn", 1, 0)]


def test_a_list_of_many_surveys_is_read_on_from_its_last(ring):
    def survey(hour, east=1000.5):
        return f"{stamp(hour)},A,{east},5000.5,101.25\n{stamp(hour)},B,1001.5,5000.5,102.25\n"

    ring.write("inbox/survey_all.csv", "Time,Point,E,N,H\n" + "".join(map(survey, range(5))))
    ring.ok("import")
    ring.append("inbox/survey_all.csv", survey(5))
    ring.ok("import")
    assert log_of(ring)[0] == ("imported", 2, 2)
    ring.append("inbox/survey_all.csv", survey(2, 1000.504))  # a repeat of an earlier survey
    ring.ok("import")
    eastings = [
        float(row["easting"]) for row in ring.ok("export", "surveys", "--format", "csv").rows if row["point"] == "A"
    ]
    assert eastings == pytest.approx([1000.5, 1000.5, 1000.502, 1000.5, 1000.5, 1000.5])


def test_levelling_is_stored_with_no_place_in_plan(ring):
    ring.write("inbox/survey_2025-06-02_0100.csv", "Point,Height\nTOP,106.002\n")
    assert "heights alone" in ring.ok("import").err
    (row,) = ring.ok("export", "surveys", "--format", "csv").rows
    assert (row["point"], row["easting"], row["northing"], row["height"]) == ("TOP", "", "", "106.002")


@pytest.mark.parametrize("segments", [1, 2])
def test_a_corrected_start_replaces_what_was_read_from_a_tdms_file(ring, segments):
    path = ring.path / "run.tdms"
    path.write_bytes(tdms(("g", "A", [1.0, 2.0], {"wf_increment": 60.0})) * segments)
    ring.ok("import", path, "--at", stamp(1))
    ring.ok("import", path, "--at", stamp(2))
    assert log_of(ring) == [("imported", 2 * segments, 0), ("withdrawn", 2 * segments, 0)]


def test_a_tdms_file_of_one_segment_is_read_on_when_it_gains_another(ring):
    path = ring.path / "inbox" / "run.dat"
    path.write_bytes(tdms(("g", "A", [1.0, 2.0], WAVE)))
    ring.ok("import", path)  # by name, so it is taken to be finished
    path.write_bytes(path.read_bytes() + tdms(("g", "A", [3.0], {})))
    ring.ok("import", path)
    assert log_of(ring) == [("imported", 1, 0), ("imported", 2, 0)]
