import numpy as np
import pytest

from monitor.errors import InputError
from tests.ingest.readers.samples import CATMAN, LVM, Log, lvm, lvm_segment, tdms

WAVE = {"wf_start_time": np.datetime64("2025-10-13T15:30:00", "us"), "wf_increment": 0.5, "unit_string": "ue"}


def clocks(log, channel):
    return [time[11:].removesuffix("000") for time in log.times[channel]]


def test_catman_times_each_channel_by_its_own_column_from_t0(tmp_path):
    log = Log(tmp_path, CATMAN.encode("cp1252"))
    assert log.values == {"DMS Stütze CH=1": [1.25, None, -2.5], "Luft CH=2": [14.01, 14.02]}
    assert log.times["Luft CH=2"] == ["2025-10-03 11:30:30", "2025-10-03 11:30:31"]
    assert clocks(log, "DMS Stütze CH=1") == ["11:30:30", "11:30:30.005", "11:30:30.010"]  # written as 0, 0.01, 0.01
    assert log.file.units == {"DMS Stütze CH=1": "µm/m", "Luft CH=2": "°C"}


def test_catman_from_an_american_pc_has_no_start_without_the_date_order(tmp_path):
    american = CATMAN.replace("03.10.", "10/3/").replace("04.10.", "10/4/").replace(",", ".")
    unsettled = Log(tmp_path, american)
    assert unsettled.file.relative and "--date-order" in unsettled.notes
    assert Log(tmp_path, american, date_order="mdy").times["Luft CH=2"][0] == "2025-10-03 11:30:30"


def test_catman_with_no_start_is_relative_and_a_cut_line_is_left(tmp_path):
    log = Log(tmp_path, CATMAN.replace("T0 =", "x") + "0,02\t3,")
    assert log.file.relative
    assert len(log.values["DMS Stütze CH=1"]) == 3
    assert "Line 20 has no line end" in log.notes


def test_lvm_with_one_x_column(tmp_path):
    log = Log(tmp_path, LVM.rstrip())
    assert (log.values, log.file.units["Hoop"]) == ({"Hoop": [1.5, 2.5], "Air": [11.25, 11.75]}, "ue")
    assert log.times["Air"] == ["2025-10-13 17:00:00.250000", "2025-10-13 17:00:01.750000"]


def test_lvm_with_no_x_column_and_decimal_commas(tmp_path):
    log = Log(tmp_path, lvm("No", lvm_segment("\t1,500\t2\n\t2,500\n", time="17:00:00,5"), mark=","))
    assert log.values == {"Hoop": [1.5, 2.5], "Air": [2, None]}
    assert clocks(log, "Hoop") == ["17:00:00.500", "17:00:02.500"]


def test_lvm_with_an_x_column_for_each_channel(tmp_path):
    log = Log(
        tmp_path,
        lvm("Multi", lvm_segment("0\t1\t0\t5\n1\t2\t10\t6\n2\t3\t\t\n", "17:00:00", names="X_Value\tA\tX_Value\tB")),
    )
    assert log.values == {"A": [1, 2, 3], "B": [5, 6]}
    assert clocks(log, "B") == ["17:00:00", "17:00:10"]


@pytest.mark.parametrize(("time", "x"), [("17:01:00", "0"), ("17:01:00", "60"), ("17:00:00", "60")])
def test_lvm_segments_follow_on_whether_x_or_the_start_advances(tmp_path, time, x):
    special = "***Start_Special***\nPacket_Notes\n***End_Special***\n"
    log = Log(tmp_path, lvm("One", lvm_segment("0\t1\t2\n", "17:00:00"), special, lvm_segment(f"{x}\t3\t4\n", time, x)))
    assert (log.values["Air"], clocks(log, "Air"), log.bad) == ([2, 4], ["17:00:00", "17:01:00"], {})


def test_lvm_with_no_clock_set_is_relative_and_a_spectrum_is_refused(tmp_path):
    assert Log(tmp_path, LVM.replace("2025/10/13", "1904/01/01")).file.relative
    with pytest.raises(InputError, match="against Frequency"):
        Log(tmp_path, LVM.replace("X0", "X_Dimension\tFrequency\tFrequency\nX0"))


def test_tdms_waveforms_are_scaled_and_in_utc(tmp_path):
    scale = {
        "NI_Number_Of_Scales": 1,
        "NI_Scale[0]_Scale_Type": "Linear",
        "NI_Scale[0]_Linear_Slope": 2.0,
        "NI_Scale[0]_Linear_Y_Intercept": 10.0,
    }
    log = Log(tmp_path, tdms(("g", "A", [1, 2], WAVE | scale), ("h", "A", [5.0], WAVE), ("h", "Serial", [7, 8, 9], {})))
    assert log.values == {"g/A": [12, 14], "h/A": [5]}
    assert (clocks(log, "g/A"), log.blocks[0].utc_offsets_s.tolist()) == (["15:30:00", "15:30:00.500"], [0, 0])
    assert "left out: Serial" in log.notes


def test_tdms_times_may_be_a_channel_or_relative(tmp_path):
    stamps = np.array(["2025-10-13T15:30", "2025-10-13T15:45"], "datetime64[us]")
    assert clocks(Log(tmp_path, tdms(("g", "A", [1, 2], {}), ("g", "When", stamps, {}))), "A") == [
        "15:30:00",
        "15:45:00",
    ]
    log = Log(tmp_path, tdms(("g", "A", [1, 2], WAVE | {"wf_start_time": np.datetime64("1904-01-01", "us")})))
    assert (log.file.relative, log.times["A"][1]) == (True, "1970-01-01 00:00:00.500000")


def test_tdms_with_an_unfinished_segment_gives_its_whole_values(tmp_path):
    log = Log(tmp_path, tdms(("g", "A", [1.0, 2.0, 3.0], WAVE))[:-3])
    assert log.values == {"A": [1, 2]}
    assert log.notes


def later(minutes, **more):
    return WAVE | {"wf_start_time": WAVE["wf_start_time"] + np.timedelta64(minutes, "m")} | more


@pytest.mark.parametrize(
    ("second", "times"),
    [
        (later(10), ["15:40:00", "15:40:00.500"]),
        (later(0), ["15:30:01", "15:30:01.500"]),  # the same start again is no new start
        ({}, ["15:30:01", "15:30:01.500"]),
        ({"wf_start_offset": 60.0}, ["15:31:00", "15:31:00.500"]),
        ({"wf_increment": 2.0}, ["15:30:01", "15:30:03"]),
    ],
)
def test_tdms_segments_keep_their_own_starts_and_steps(tmp_path, second, times):
    first = tdms(("g", "A", [1.0, 2.0], WAVE | {"wf_start_offset": 0.0}))
    assert clocks(Log(tmp_path, first + tdms(("g", "A", [3.0, 4.0], second))), "A") == [
        "15:30:00",
        "15:30:00.500",
        *times,
    ]


def test_tdms_values_that_cannot_be_scaled_are_never_given(tmp_path):
    odd = WAVE | {"NI_Number_Of_Scales": 1, "NI_Scale[0]_Scale_Type": "Reciprocal"}
    log = Log(
        tmp_path,
        tdms(("g", "A", [2.0], odd), ("g", "B", [3.0], WAVE), ("g", "C", [4.0], odd | {"NI_Scaling_Status": "scaled"})),
    )
    assert log.values == {"B": [3], "C": [4]}
    assert "A (its Reciprocal scale cannot be applied)" in log.notes
    linear = odd | {"NI_Scale[0]_Scale_Type": "Linear", "NI_Scale[0]_Linear_Y_Intercept": 0.0}
    with pytest.raises(InputError, match=r"unscaled: A \(its scale changes"):
        Log(
            tmp_path,
            b"".join(tdms(("g", "A", [1.0], linear | {"NI_Scale[0]_Linear_Slope": slope})) for slope in (1.0, 2.0)),
        )


def minutes(*numbers):
    return WAVE["wf_start_time"] + np.array(numbers, "timedelta64[m]")


GROWING = {
    "catman": (CATMAN + "0,015\t3,750\t\t\t\n").encode(),
    "lvm": lvm(
        "One", lvm_segment("0.0\t1.50\t2.25\n1.0\t2.50\t3.25\n"), lvm_segment("0.0\t3.50\t4.25\n", "17:05:00")
    ).encode(),
    "tdms": tdms(("g", "A", [1.0, 2.0], WAVE), ("g", "B", [5.0, 6.0], WAVE))
    + tdms(("g", "A", [3.0], later(5)), ("g", "B", [7.0], later(5))),
    "tdms with a channel of times": b"".join(
        tdms(("g", "T", minutes(n, n + 1), {}), ("g", "A", [n, n + 0.5], {})) for n in (0, 2)
    ),
}


@pytest.mark.parametrize("data", GROWING.values(), ids=GROWING)
def test_a_sampled_file_cut_anywhere_and_read_on_gives_each_value_once(tmp_path, data):
    whole, resumed = Log(tmp_path, data), 0
    for cut in range(len(data) // 2, len(data), 3):
        try:
            first = Log(tmp_path, data, size=cut, settled=False)
        except InputError:  # the first header is not yet whole
            assert not resumed
            continue
        rest = Log(tmp_path, data, first.bookmark)
        resumed += any(first.values.values())
        for name, values in whole.values.items():
            pairs = [
                (t, v)
                for log in (first, rest)
                for t, v in zip(log.times.get(name, ()), log.values.get(name, ()), strict=True)
            ]
            assert list(dict.fromkeys(pairs)) == list(zip(whole.times[name], values, strict=True)), cut
            assert len(pairs) <= len(values) + 1  # only a last line with no line end is read twice
    assert resumed > 3
