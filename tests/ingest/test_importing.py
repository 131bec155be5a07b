import hashlib
import os
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.sites import stamp, toa5_header, toa5_rows

A = ["A"]
pytestmark = pytest.mark.usefixtures("database")


def numbers(ring, channel="A"):
    return [value for _, value in ring.values(channel)]


def test_an_import_is_recorded_and_a_second_adds_nothing(ring):
    ring.log([(0, 1.5, 7), (1, None, 8)], channels=["A", "Unregistered"])
    ring.survey(1)
    ring.ok("import")
    log, exported = ring.rows("log", "imports"), ring.ok("export", "readings").out
    for file in (ring.path / "inbox").iterdir():
        os.utime(file, (1, 1))
    ring.ok("import")
    ring.ok("import", ring.path / "inbox" / "a.dat")
    assert (ring.rows("log", "imports"), ring.ok("export", "readings").out) == (log, exported)
    assert [(row["file"], row["new"]) for row in log] == [
        ("inbox/a.dat", "3"),
        ("inbox/survey_2025-06-02_0100.csv", "6"),
    ]
    assert log[0]["sha256"] == hashlib.sha256((ring.path / "inbox" / "a.dat").read_bytes()).hexdigest()
    assert exported.splitlines() == [
        "time,channel,value",
        "2025-06-02T00:00:00+00:00,A,1.5",
        "2025-06-02T00:00:00+00:00,Unregistered,7.0",
        "2025-06-02T01:00:00+00:00,Unregistered,8.0",
    ]


def test_a_growing_file_is_read_on_from_where_it_was_left(ring):
    ring.log([], channels=A)
    ring.ok("import")
    ring.log([(0, 1.0)])
    ring.append("inbox/a.dat", f'"{stamp(1)}",1,12')
    ring.ok("import")
    assert numbers(ring) == [1.0]
    ring.append("inbox/a.dat", "34.5\r\n")
    ring.ok("import")
    assert numbers(ring) == [1.0, 1234.5]
    assert {row["repeated"] for row in ring.rows("log", "imports")} == {"0"}


def test_a_file_that_is_overwritten_renamed_or_given_a_column_loses_and_doubles_nothing(ring):
    ring.log([(0, 1.0), (1, 2.0)], channels=A)
    ring.ok("import")
    ring.write("inbox/a.dat", toa5_header(A) + toa5_rows([(1, 2.0), (2, 3.0), (3, 4.0)]))
    ring.ok("import")
    ring.log([(4, 5.0)])
    (ring.path / "inbox" / "a.dat").rename(ring.path / "inbox" / "JUNE.DAT")
    ring.log([(5, 60.0, 6.0)], channels=["B", "A"])
    ring.ok("import")
    assert (numbers(ring), numbers(ring, "B")) == ([1.0, 2.0, 3.0, 4.0, 5.0, 6.0], [60.0])


def test_a_value_that_returns_changed_is_kept_as_a_conflict(ring):
    ring.log([(0, 1.0), (1, 2.0)], channels=A)
    ring.ok("import")
    ring.edit("inbox/a.dat", ",2.0", ",9.0")
    assert "1 conflicting" in ring.ok("import").err
    assert numbers(ring) == [1.0, 2.0]
    (conflict,) = ring.rows("log", "conflicts")
    assert (conflict["sensor"], conflict["value_in_use"], conflict["other_value"]) == ("A", "2.0", "9.0")
    ring.ok("withdraw", 1, "--why", "typed wrongly")
    assert numbers(ring) == [1.0, 9.0]


def test_a_clock_that_jumps_back_keeps_both_values_and_says_so(ring):
    ring.log([(0, 1.0), (1, 2.0), (2, 3.0), (1, 4.0), (2, 5.0), (3, 6.0)], channels=A)
    assert "runs backwards" in ring.ok("import").err
    assert numbers(ring) == [1.0, 2.0, 3.0, 6.0]
    assert sorted(row["other_value"] for row in ring.rows("log", "conflicts")) == ["4.0", "5.0"]


def test_a_bad_line_is_kept_aside_and_the_good_ones_go_in(ring):
    ring.log([(0, 1.0)], channels=A)
    ring.append("inbox/a.dat", "garbled\0line\r\n")
    ring.log([(1, 2.0)])
    assert "Line 6" in ring.ok("import").err
    assert numbers(ring) == [1.0, 2.0]
    assert [row["line"] for row in ring.rows("log", "bad-lines")] == ["6"]


def test_a_broken_file_stops_no_other_and_stores_nothing(ring):
    ring.log([(0, 1.0)], "z.dat", A)
    (ring.path / "inbox" / "a.dat").write_bytes(bytes(range(256)) * 4)
    for _ in range(2):
        done = ring.run("import")
        assert done.code == 1
        assert "a.dat" in done.err
    assert numbers(ring) == [1.0]
    assert [row["state"] for row in ring.rows("log", "imports")] == ["imported", "refused"]


def test_a_missing_folder_or_file_is_reported(ring):
    assert "nothing.dat" in ring.run("import", ring.path / "nothing.dat").err
    (ring.path / "inbox").rmdir()
    done = ring.run("import")
    assert done.code == 1
    assert "is not there" in done.err


@pytest.mark.parametrize("minutes", [20, 60])
@pytest.mark.parametrize("arrival", ["whole", "row by row", "two files"])
def test_the_change_to_winter_time_loses_and_doubles_nothing(ring, minutes, arrival):
    ring.settings('timezone = "Europe/Warsaw"')
    true = [datetime(2025, 10, 25, 23, tzinfo=UTC) + timedelta(minutes=minutes * n) for n in range(240 // minutes)]
    rows = [(f"{t.astimezone(ZoneInfo('Europe/Warsaw')):%Y-%m-%d %H:%M:%S}", float(n)) for n, t in enumerate(true)]
    for index, row in enumerate(rows):
        ring.log([row], "b.dat" if arrival == "two files" and index >= len(rows) // 2 else "a.dat", A)
        if arrival == "row by row":
            ring.ok("import")
    ring.ok("import")
    assert ring.values("A") == [(t.isoformat(), float(n)) for n, t in enumerate(true)]


def test_a_logger_that_ignores_summer_time_is_found_out(ring):
    ring.settings('timezone = "Europe/Warsaw"')
    ring.log([("2025-03-30 01:30:00", 1.0), ("2025-03-30 02:30:00", 2.0)], channels=A)
    assert "fixed timezone" in ring.run("import").err
    assert ring.rows("export", "readings") == []
    ring.edit("project.toml", "Europe/Warsaw", "+01:00")
    ring.ok("import")
    assert ring.values("A") == [("2025-03-30T00:30:00+00:00", 1.0), ("2025-03-30T01:30:00+00:00", 2.0)]


def test_correcting_a_sources_zone_moves_its_readings_instead_of_doubling_them(ring):
    ring.log([(5, 1.0)], channels=A)
    ring.ok("import")
    ring.log([(6, 2.0)])
    ring.ok("import")
    for zone, hours in (("+02:00", ["03", "04"]), ("UTC", ["05", "06"])):
        ring.write("project.toml", (ring.path / "project.toml").read_text().split("#")[0] + f'#\ntimezone = "{zone}"\n')
        ring.ok("import")
        assert [time[11:13] for time, _ in ring.values("A")] == hours


def test_a_withdrawn_import_stays_out_until_it_is_named_again(ring):
    ring.log([(0, 1.0)], channels=A)
    ring.ok("import")
    ring.ok("withdraw", "inbox/a.dat", "--why", "another site's file", "--who", "Ola")
    (ring.path / "inbox" / "a.dat").rename(ring.path / "inbox" / "b.dat")
    ring.ok("import")
    assert numbers(ring) == []
    assert ("Ola", "another site's file") in [(row["who"], row["why"]) for row in ring.rows("log")]
    ring.ok("import", ring.path / "inbox" / "b.dat")
    assert numbers(ring) == [1.0]


def test_relative_times_need_a_start(ring):
    file = ring.write("run.csv", "Time (s),A\n0,1.5\n30,2.5\n60,3.5\n")
    assert "--at" in ring.run("import", file).err
    ring.ok("import", file, "--at", "2025-06-02 08:00")
    assert ring.values("A")[1] == ("2025-06-02T08:00:30+00:00", 2.5)


def test_two_loggers_may_share_a_channel_name(ring):
    ring.settings('[[sources]]\nname = "second"\nkind = "strain"\nfiles = "inbox/*.two"')
    ring.log([(0, 12.0)], "a.dat", ["G1C"])
    ring.log([(0, 13.0)], "b.two", ["G1C"])
    assert "logger and second at once" in ring.ok("import").err
    assert {row["channel"]: row["value"] for row in ring.rows("export", "readings")} == {
        "logger/G1C": "12.0",
        "second/G1C": "13.0",
    }


def survey_times(ring):
    return sorted({row["time"][:16] for row in ring.rows("export", "surveys")})


def test_a_survey_takes_its_time_from_the_option_or_else_its_name(ring):
    file = ring.survey(1).rename(ring.path / "inbox" / "survey.csv")
    assert "--at or --phase" in ring.run("import").err
    ring.ok("import", file, "--phase", "baseline")
    ring.ok("import")
    assert survey_times(ring) == ["2025-06-02T00:00"]
    ring.ok("import", file, "--at", "2025-06-02 03:00")
    assert survey_times(ring) == ["2025-06-02T03:00"]
    ring.survey(9, TOP=(0, 0, 5)).replace(file)
    assert ring.run("import").code == 1, "a new survey under the old name must not inherit the old time"


def test_a_survey_with_only_a_date_follows_that_days_phase(ring):
    ring.survey(1).rename(ring.path / "inbox" / "survey_2025-06-03.csv")
    assert "lies in no phase" in ring.ok("import").err
    ring.phases(("baseline", 0, 30, 0, 0), ("lift", 41, 54, 1, 1))
    ring.ok("import")
    assert survey_times(ring) == ["2025-06-03T17:00"]
    ring.phases(("baseline", 0, 30, 0, 0), ("lift", 41, 60, 1, 1), ("next", 62, None, 2, 2))
    ring.survey(1, TOP=(0, 0, 1)).rename(ring.path / "inbox" / "survey_2025-06-04.csv")
    assert "both lift and next" in ring.run("import").err


def test_a_corrected_survey_takes_over_when_the_first_is_withdrawn(ring):
    ring.survey(1, TOP=(0, 0, 100))
    ring.ok("import")
    ring.survey(1)
    assert "1 conflicting" in ring.ok("import").err
    ring.ok("withdraw", 1, "--why", "wrong target height")
    heights = {row["point"]: float(row["height"]) for row in ring.rows("export", "surveys")}
    assert (len(heights), heights["TOP"]) == (6, 106.0)


def test_a_survey_caught_half_copied_is_replaced_by_the_whole_one(ring):
    file = ring.write("inbox/survey_2025-06-02_0100.csv", "Point,Easting,Northing,Height\nTOP,1006.0,5000.0,10")
    ring.ok("import")
    ring.append(file, "6.0\nL,1000.8,5000.0,103.0\n")
    ring.ok("import")
    assert {row["point"]: row["height"] for row in ring.rows("export", "surveys")} == {"L": "103.0", "TOP": "106.0"}


def test_a_growing_file_of_many_surveys_adds_only_the_new_ones(ring):
    ring.write("inbox/survey.csv", "Point,Easting,Northing,Height,Time\n")
    for hour in (1, 4, 7):
        ring.append("inbox/survey.csv", f"TOP,1006.0,5000.0,106.00{hour},{stamp(hour)}\n")
        ring.ok("import")
    ring.ok("withdraw", 2, "--why", "fog")
    assert survey_times(ring) == ["2025-06-02T01:00", "2025-06-02T07:00"]


def test_a_last_line_with_no_line_end_is_taken_once_and_on_the_record(ring):
    file = ring.write("inbox/a.dat", f"Time,A\n{stamp(0)},1.25\n{stamp(1)},2.5")
    ring.ok("import")
    assert numbers(ring) == [1.25], "the file is fresh, so 2.5 may be the start of 2.57"
    for age in (1, 2):
        os.utime(file, (age, age))
        ring.ok("import")
        ring.ok("import", file)
    assert numbers(ring) == [1.25, 2.5]
    ring.append(file, f"\n{stamp(2)},3.75\n")
    ring.ok("import")
    assert numbers(ring) == [1.25, 2.5, 3.75]
    assert [row["new"] for row in ring.rows("log", "imports")] == ["1", "1", "1"]


def test_a_long_table_crosses_the_change_to_winter_time_channel_by_channel(ring):
    ring.settings('timezone = "Europe/Warsaw"')
    stamps = ["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"]
    rows = [f"2025-10-26 {stamp},{name},{n}.5\n" for n, stamp in enumerate(stamps) for name in "AB"]
    ring.write("inbox/a.dat", "Time,Channel,Value\n" + "".join(rows))
    assert "backwards" not in ring.ok("import").err
    for name in "AB":
        assert [time[11:16] for time, _ in ring.values(name)] == ["23:30", "00:00", "00:30", "01:00", "01:30", "02:00"]


@pytest.mark.parametrize("grown", [False, True])
def test_a_corrected_zone_reaches_what_was_read_under_a_files_earlier_name(ring, grown):
    for hour in (5, 6):
        ring.log([(hour, float(hour))], channels=A)
        ring.ok("import")
    ring.log([(7, 7.0)] * grown)
    (ring.path / "inbox" / "a.dat").rename(ring.path / "inbox" / "june.dat")
    ring.ok("import")
    ring.settings('timezone = "+01:00"')
    ring.ok("import")
    assert [(int(time[11:13]), value) for time, value in ring.values("A")] == [(4, 5), (5, 6)] + [(6, 7)] * grown


def test_a_withdrawn_part_of_a_file_does_not_return_when_the_file_is_renamed(ring):
    for hour in (0, 1, 2):
        ring.log([(hour, float(hour))], channels=A)
        ring.ok("import")
    ring.ok("withdraw", 2, "--why", "test signal")
    (ring.path / "inbox" / "a.dat").rename(ring.path / "inbox" / "june.dat")
    assert "withdrawn before" in ring.ok("import").err
    assert numbers(ring) == [0.0, 2.0]


def test_correcting_the_date_in_a_surveys_name_moves_it(ring):
    file = ring.survey(1)
    ring.ok("import")
    file.rename(file.with_name("survey_2025-06-02_0400.csv"))
    ring.ok("import")
    assert survey_times(ring) == ["2025-06-02T04:00"]


def test_a_reissued_file_raises_a_warning_until_someone_has_looked(ring):
    for up_mm in (0, 35):
        ring.survey(1, TOP=(0, 0, up_mm))
        ring.ok("import")
    (alarm,) = ring.alarms("conflict")
    assert "soilshell withdraw" in alarm["message"]
    ring.ok("alarms", "--acknowledge", alarm["id"])
    ring.settings("# judged again")
    assert [row["state"] for row in ring.alarms("conflict")] == ["cleared"]


def test_the_repeated_hour_survives_one_file_for_each_record(ring):
    ring.settings('timezone = "Europe/Warsaw"')
    for number, clock in enumerate(["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"]):
        ring.log([(f"2025-10-26 {clock}:00", float(number))], f"{number}.dat", A)
    ring.ok("import")
    ring.log([("2025-10-26 02:00:00", 1.0)], "again.dat", A)
    ring.ok("import")
    assert (numbers(ring), ring.rows("log", "conflicts")) == ([0, 1, 2, 3, 4, 5], [])
