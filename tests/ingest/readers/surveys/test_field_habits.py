"""Stations, failed shots, headings, heights and dates as instruments and surveyors really write them."""

from datetime import UTC, date, datetime, time

import pytest

from ingest.readers.records import Station
from monitor.errors import InputError
from tests.ingest.readers.samples import places, survey, workbook

FIRST = "110001+000000S1 84..10+01000000 85..10+02000000 86..10+00100000 88..10+00001500\n"
NORTH_20 = "110002+000000P1 21.102+00000000 22.102+10000000 31..00+00020000\n"
EAST_10 = "110004+000000P2 21.102+10000000 22.102+10000000 31..00+00010000\n"
P1 = ("P1", 1000, 2020, 101.5)
SET_UPS = [
    "110003+000000{} 88..10+00001600\n",
    "410003+00000002 42....+000000{} 43....+00001600\n",
    "410003+00000STN 42....+000000{} 43....+0001.600\n",
    "110003+00000017 16....+000000{} 88..10+00001600\n",
    "110003+000000{} 25.342+00000000 88..10+00001600\n",
]


@pytest.mark.parametrize(
    "set_up",
    [
        *(line.format("S2") for line in SET_UPS),
        "110003+000000S2 84..10+000----- 85..10+000----- 86..10+000-----\n",
        "110003+000000S2 84..10+0100\n",
    ],
)
def test_gsi_shots_from_an_unknown_station_are_not_reduced_from_the_one_before(tmp_path, set_up):
    found = survey(tmp_path, FIRST + NORTH_20 + set_up + EAST_10)
    assert (places(found), found.bad_lines[-1].cause) == ([P1], "this polar shot has no station")


def test_gsi_a_new_instrument_height_on_a_shot_means_a_new_station(tmp_path):
    shots = NORTH_20.replace("\n", " 88..10+00001500\n") + EAST_10.replace("\n", " 88..10+00001600\n")
    assert places(survey(tmp_path, shots, station=Station(1000, 2000, 100))) == [P1]


@pytest.mark.parametrize("set_up", SET_UPS)
def test_gsi_a_station_on_a_point_that_was_measured(tmp_path, set_up):
    found = survey(tmp_path, FIRST + NORTH_20 + set_up.format("P1") + EAST_10)
    assert places(found) == [P1, ("P2", 1010, 2020, 103.1)]


def test_gsi_a_station_written_as_a_point_is_turned_to_its_backsight(tmp_path):
    job = "110001+000000B1 81..10+01000000 82..10+01980000 83..10+00100000\n"  # due south of the station
    job += "110002+000000S1 81..10+01000000 82..10+02000000 83..10+00100000 88..10+00001500\n"
    job += "110003+000000B1 21.102+00000000 22.102+10000000\n"
    assert places(survey(tmp_path, job + EAST_10))[-1] == ("P2", 990, 2000, 101.5)


def test_gsi_the_given_station_holds_when_it_is_set_up_again(tmp_path):
    job = SET_UPS[0].format("S1") + NORTH_20 + SET_UPS[0].format("S2") + NORTH_20 + SET_UPS[0].format("S1") + EAST_10
    assert places(survey(tmp_path, job, station=Station(1000, 2000, 100)))[-1] == ("P2", 1010, 2000, 101.6)


@pytest.mark.parametrize("distance", ["32..10+00004000", "31..00+00005000"])
def test_gsi_word_33_is_from_mark_to_mark(tmp_path, distance):
    found = survey(tmp_path, f"{FIRST}110002+000000P1 21.102+00000000 {distance} 33..10+00004000 87..10+00000500\n")
    assert places(found) == [("P1", 1000, 2004, 104)]  # 3 m up from the axis to the prism


def test_gsi_a_failed_shot_may_repeat_the_stations_place(tmp_path):
    failed = "110002+000000P1 21.102+00000000 31..00+00000000 81..00+01000000 82..00+02000000 83..00+00101500\n"
    assert places(survey(tmp_path, FIRST + failed + NORTH_20)) == [P1]


def test_a_digital_levels_heights(tmp_path):
    job = (
        "410001+?......1\n110002+000000R1 83..58+10000000\n110003+000000R1 32...8+02000000 331.08+00150000\n"
        "110004+000000P1 32...8+02000000 332.08+00100000\n"
        "110005+000000P1 573..8+00000000 574..8+04000000 83..08+10050000\n"
        "110006+000000P2 32...8+01000000 333.08+00120000\n"
    )
    found = survey(tmp_path, job)
    assert [(p.name, p.easting, p.northing, p.height) for p in found.points] == [
        ("R1", None, None, 100),
        ("P1", None, None, 100.5),
    ]
    assert "no height were left out: P2" in found.notes[0]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Point,Height\nP1,103.25\nP2,104.5\n", {}),
        ("Levelling\nBenchmark;BS;FS;RL (mm)\nP1;1,5;;103250\nP2;;0,25;104500\n", {}),
        ("Date,Point,Elevation\n2025-10-13,P1,103.25\n,P2,104.5\n", {}),
        ("P1 103.25\nP2 104.5\n", {"order": "PZ"}),
    ],
)
def test_a_list_of_heights_alone(tmp_path, content, options):
    found = survey(tmp_path, content, **options)
    assert [(p.name, p.easting, p.northing, p.height) for p in found.points] == [
        ("P1", None, None, 103.25),
        ("P2", None, None, 104.5),
    ]


@pytest.mark.parametrize(
    ("header", "more"),
    [
        ("Point,Target Easting,Target Northing,Target Height,Station Height", "100.5"),
        ("Point,Easting MGA56,Northing MGA56,RL AHD,Height", "0.1"),
        ("Name,measured_e_m,measured_n_m,measured_h_m,design_h_m", "102.0"),
        ("PointID,PrismEasting,PrismNorthing,PrismElevation,Delta Easting", "0.002"),
        ("Point,E,N,Height,Target height", "1.3"),
        ("Point,E,N,Z,Height", "1.3"),
        ("Point,E,N,Height,Elevation", "0.0"),
        ("Point,E,N,Height,Ellipsoidal height", "134.2"),
        ("Punkt,Rechtswert,Hochwert,Höhe NHN,Reflektorhöhe", "1.3"),
    ],
)
def test_the_points_own_columns_are_found_and_the_others_are_named(tmp_path, header, more):
    found = survey(tmp_path, f"{header}\nP1,1000,2020,101.5,{more}\n")
    assert places(found) == [P1]
    assert f"not used: {header.split(',')[-1]}." in " ".join(found.notes)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Point,E,N,Elevation,Z\nP1,1000,2020,101.5,134.2\n", "'Elevation' and 'Z' could each be the height"),
        ("Point,E,N,Elevation,Height\nP1,1000,2020,101.5,134.2\n", "could each be the height"),
        ("Point,E,N,Korkeus,Height\nP1,1000.5,2020.5,101.5,0.1\n", "looks like a prism's height"),
        ("Point,Itä,Pohjoinen,Height\nP1,1000.5,2020.5,101.5\n", "no headings name north and east"),
        ("P1,103.25\nP2,104.5\n", "no table of readings or points"),
    ],
)
def test_a_height_in_doubt_is_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        survey(tmp_path, content)


@pytest.mark.parametrize("code", ["-99999", "-999.000", "9999.999", "-9999.99", "1e30", "0.000"])
@pytest.mark.parametrize("unit", ["m", "ft"])
def test_a_code_for_no_height(tmp_path, code, unit):
    found = survey(tmp_path, f"Point,E,N,H\nP1,1000,2020,101.5\nP2,1001,2021,{code}\n", length_unit=unit)
    assert found.points[1].height is None
    assert "read as no height: P2" in found.notes[0]


def test_zeros_are_a_failed_shot_only_far_from_the_site(tmp_path):
    assert places(survey(tmp_path, "Point,E,N,H\nP1,0,0,0\nP1,1000,2020,101.5\n")) == [P1]
    assert places(survey(tmp_path, "Point,E,N,H\nS,0,0,0\nP1,10,20,1.5\n"))[0] == ("S", 0, 0, 0)


@pytest.mark.parametrize(
    "content",
    [
        "Date,Time,Point,E,N\n13.10.2025,17:30,A,1,2\n,,B,3,4\n14.10.2025,08:00,A,1.01,2\n,,B,3,4\n",
        "Date,Time,,Point,E,N\n10/13/2025,5:30,PM,A,1,2\n,5:30,PM,B,3,4\n10/14/2025,8:00,AM,A,1.01,2\n,8:00,AM,B,3,4\n",
        "Date,Time,Point,E,N\n2025-10-13,17:30,A,1,2\n2025-10-13,,B,3,4\n2025-10-14,08:00,A,1.01,2\n2025-10-14,,B,3,4\n",
        "Point,E,N\nSurvey of 13.10.2025 17:30\nA,1,2\nB,3,4\nSurvey of 14.10.2025 08:00\nA,1.01,2\nB,3,4\n",
        "Date: 2025-10-13\nPoint,E,N,Time\nA,1,2,17:30\nB,3,4,17:30\n"
        "Date: 2025-10-14\nPoint,E,N,Time\nA,1.01,2,8:00\nB,3,4,8:00\n",
        "Point,Installed,Surveyed,E,N\nA,2025-09-01,2025-10-13 17:30,1,2\nB,2025-09-02,2025-10-13 17:30,3,4\n"
        "A,2025-09-01,2025-10-14 08:00,1.01,2\nB,2025-09-02,2025-10-14 08:00,3,4\n",
        workbook(
            a=[
                ["Date", "Time", "Point", "E", "N"],
                *([date(2025, 10, 13), time(17, 30), "A", 1, 2], ["", "", "B", 3, 4]),
                *([date(2025, 10, 14), time(8), "A", 1.01, 2], ["", "", "B", 3, 4]),
            ]
        ),
    ],
    ids=range(7),
)
def test_a_surveys_time_may_be_written_once(tmp_path, content):
    found = survey(tmp_path, content)
    first, second = datetime(2025, 10, 13, 17, 30), datetime(2025, 10, 14, 8)
    assert [(point.name, point.time) for point in found.points] == [
        ("A", first),
        ("B", first),
        ("A", second),
        ("B", second),
    ]
    assert found.bad_lines == ()


def test_a_second_round_with_no_time_is_not_averaged_with_the_first(tmp_path):
    found = survey(tmp_path, "Time,Point,E,N\n2025-10-13 17:30,A,1,2\n,B,3,4\n,A,1.01,2\n,B,3.01,4\n")
    assert ([point.easting for point in found.points], [bad.number for bad in found.bad_lines]) == ([1, 3], [4, 5])


def test_the_preamble_gives_the_unit_the_zone_and_the_time(tmp_path):
    found = survey(
        tmp_path, "Units: mm\nTime zone: UTC\nDate: 2025-10-13 17:30\nPoint,E,N,H\nP1,1000000,2020000,101500\n"
    )
    assert (places(found), found.heading_time) == ([P1], datetime(2025, 10, 13, 17, 30, tzinfo=UTC))


def test_landxml_observations_add_to_the_stored_points(tmp_path):
    shot = '<RawObservation timeStamp="2025-10-13T17:3{}:00"><TargetPoint name="{}">{}</TargetPoint></RawObservation>'
    shots = [(0, "P1", "2020.002 1000 101.5"), (1, "P1", "2019.998 1000 101.5"), (2, "R1", "1 1 1"), (3, "P9", "")]
    found = survey(
        tmp_path,
        '<LandXML><Units><Metric linearUnit="meter"/></Units><CgPoint name="R1">2000 1000 100</CgPoint>'
        + "".join(shot.format(*one) for one in shots)
        + "</LandXML>",
    )
    assert (places(found), found.points[1].time.minute) == ([("R1", 1000, 2000, 100), P1], 30)
    assert "the CgPoint is used: R1" in found.notes[0] and "left out: P9" in found.notes[1]
