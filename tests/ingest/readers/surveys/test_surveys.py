import math
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ingest.readers.records import Station
from monitor.errors import InputError
from tests.ingest.readers.samples import GSI, JOBXML, LANDXML, POINTS, POINTS_READ, SDR, places, sdr, survey, workbook

FEET = ((31228.5, 52304.2), (31251.4, 52315.8))
ORIGIN = Station(0, 0, 0)


def listed(line, header=""):
    return header + "".join(line.format(*point) + "\n" for point in POINTS_READ)


LISTS = {
    "header": (POINTS, {}),
    "north first": (listed("{0};{2};{1};{3};PRISM", "Site A\n\nPoint ID;Northing [m];Easting [m];Elev.;Code\n"), {}),
    "a counter before the name": (listed("1,{},{},{},{}", "No,Name,E,N,H\n"), {}),
    "blanks and decimal commas": (listed("{}  {}  {}  {}").replace(".", ","), {"order": "PENZ"}),
    "blanks and a header": (listed("{}  {}  {}  {} a b", "Point ID  East [m]  North [m]  Height [m]  Code\n"), {}),
    "order": (listed("{0},{2},{1},{3},PRISM"), {"order": "PNEZD"}),
    "x north by order": (listed("{0},{2},{1},{3}", "Nr,X,Y,H\n"), {"order": "PNEZ"}),
    "x north by the feet": (listed("{0},{2},{1},{3}", "Nr,X,Y,H\n"), {"near": FEET}),
    "east first by the feet": (listed("{},{},{},{}"), {"near": FEET}),
    "workbook": (workbook(a=[["Point", "E", "N", "Z"], *POINTS_READ]), {}),
}


@pytest.mark.parametrize(("content", "options"), LISTS.values(), ids=LISTS)
def test_every_form_of_point_list_gives_the_same_points(tmp_path, content, options):
    found = survey(tmp_path, content, **options)
    assert (places(found), found.bad_lines) == (POINTS_READ, ())
    assert ("near" in options) == any("only that puts the points at the arch" in note for note in found.notes)


@pytest.mark.parametrize(
    ("heading", "unit", "metres"),
    [
        ("E", None, 1e6),
        ("E", "ft", 304800),
        ("E", "us-ft", 304800.6096),
        ("E (ft)", "us-ft", 304800.6096),
        ("E_mm", None, 1000),
        ("E (m)", "ft", 1e6),
    ],
)
def test_the_length_unit(tmp_path, heading, unit, metres):
    assert places(survey(tmp_path, f"Point,{heading},N\nA,1000000,0\n", length_unit=unit)) == [("A", metres, 0, None)]


def test_many_surveys_in_one_list_keep_their_times(tmp_path):
    found = survey(tmp_path, "0 1.5 2.5 3.5 13.10.2025 17:30\n0 1.51 2.5 3.5 13.10.2025 17:39\n", order="PENZT")
    assert [(point.easting, point.time.minute) for point in found.points] == [(1.5, 30), (1.51, 39)]
    assert not found.whole_days
    assert survey(tmp_path, "Date,Point,E,N\n2025-10-13,A,1,2\n").whole_days


def test_repeats_are_averaged_and_a_blunder_is_set_aside(tmp_path):
    found = survey(tmp_path, "Point,E,N,H\nA,1.000,2,3\nA,1.004,2,\nA,9,2,3\nB,0,0,0\nB,5,5,5\nC,1,x,1\n")
    assert places(found) == [("A", 1.002, 2, 3)]
    assert (found.points[0].shots, found.points[0].spread_mm) == (2, pytest.approx(2))
    assert [bad.number for bad in found.bad_lines] == [4, 5, 6, 7]
    assert [point.easting for point in found.listed] == [1, 1.004, 9, 0, 5]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (listed("{},{},{},{}"), {}, "which column is north.*--order"),
        (listed("{},{},{},{}", "Point,X,Y,Z\n"), {}, "X may be north or east"),
        ("A,1.5,0.1,2\nB,12.5,0.1,6\n", {"near": ((0, 0), (25, 0))}, "which column is north"),
        (listed("{},{},{},{}"), {"order": "PNEZ", "near": FEET}, "north and east swapped"),
        (POINTS, {"order": "PXYZ"}, "cannot be 'PXYZ'"),
        (POINTS + POINTS, {}, "several surveys"),
        ("Epoch,Point,E,N\n1,A,1,2\n2,A,1.01,2\n", {}, "several surveys"),
        ("Survey 1\nA,1,2\nSurvey 2\nA,1.01,2\n", {"order": "PEN"}, "several surveys"),
        (POINTS.replace(".", ","), {}, "split at their decimal commas"),
        ("Point,Lat,Lon\nA,53.7,19.9\n", {"order": "PNE"}, "latitudes"),
        (GSI, {"kind": "strain"}, "this is a survey file"),
        (GSI.splitlines()[1], {}, "no coordinates for their station.*--station"),
        (LANDXML.replace("Units", "Other"), {}, "no Units.*--length-unit"),
        (LANDXML[:-30], {}, "XML is broken"),
        (LANDXML.replace("<LandXML", '<!DOCTYPE a [<!ENTITY b "c">]><LandXML'), {}, "entities"),
    ],
    ids=range(15),
)
def test_what_is_ambiguous_is_refused_with_the_remedy(tmp_path, content, options, message):
    with pytest.raises(InputError, match=message):
        survey(tmp_path, content, **options)


@pytest.mark.parametrize("content", [GSI, GSI.replace("\r\n", "\r\r"), GSI.rstrip()])
def test_gsi_reduces_shots_from_the_files_station(tmp_path, content):
    assert places(survey(tmp_path, content)) == [("P1", 1010, 2000, 101), ("P2", 1001.2345, -2005.4321, 101.2345)]


@pytest.mark.parametrize("hz", ["2+03333333", "3+03000000", "4+02959600", "5+05333333"])
def test_gsi_angle_units(tmp_path, hz):
    found = survey(tmp_path, f"110001+00000001 21.32{hz} 22.323+09000000 31..07+00100000\n", station=ORIGIN)
    assert places(found) == [("1", 1.524, 2.6396, 0)]  # ten feet at 30°


@given(st.integers(0, 19_999_999), st.integers(1_000_000, 19_000_000), st.integers(1000, 99_999))
def test_gsi_two_faces_cancel_a_collimation_error(tmp_path_factory, hz, zenith, slope):
    faces = ((hz + 300, zenith), (hz + 20_000_000 - 300, 40_000_000 - zenith))
    text = "".join(f"110001+000000P1 21.322+{h:08} 22.322+{z:08} 31..00+{slope:08}\n" for h, z in faces)
    found = survey(tmp_path_factory.getbasetemp(), text, station=Station(10, 20, 30, 1.5, 90))
    (point,) = found.listed
    bearing, tilt = math.pi * (hz / 2e7 + 0.5), math.pi * zenith / 2e7
    across = slope / 1000 * math.sin(tilt)
    expected = (10 + across * math.sin(bearing), 20 + across * math.cos(bearing), 31.5 + slope / 1000 * math.cos(tilt))
    assert (point.easting, point.northing, point.height) == pytest.approx(expected, abs=1e-6)
    assert (point.shots, point.spread_mm) == (2, pytest.approx(across * 1000 * math.pi * 300 / 2e7))


def test_gsi_dashes_times_and_damaged_words(tmp_path):
    good = "110001+00000100 17....+13102025 19....+10131730 81..00+00001000 82..00+00002000 83..00+000-----"
    good += " 71....+A B     \n"
    found = survey(tmp_path, good + "110002+00000101 81..00+00001000 82..00+000020\n")
    assert (places(found), found.points[0].time) == ([("100", 1, 2, None)], datetime(2025, 10, 13, 17, 30))
    assert [bad.number for bad in found.bad_lines] == [2]


def test_gsi_a_given_station_serves_only_the_first_set_up(tmp_path):
    set_up = "410001+00000021 42....+000000S{0} 43....+00001500\n"
    set_up += "110002+000000P{0} 21.322+00000000 22.322+10000000 31..00+00010000\n"
    found = survey(tmp_path, set_up.format(1) + set_up.format(2), station=ORIGIN)
    assert (places(found), [bad.number for bad in found.bad_lines]) == ([("P1", 0, 10, 1.5)], [4])


def test_sdr_obeys_its_flags(tmp_path):
    assert places(survey(tmp_path, SDR)) == [("0031", 937.274, 509.97, 20.053), ("P2", 2.5, -1.5, None)]
    assert places(survey(tmp_path, sdr(("08KI", ["A"], [10, 20, 30]), flags="121121"))) == [("A", 3.048, 6.096, 9.144)]


def test_sdr_shots_are_turned_to_the_backsight_and_give_way_to_stored_points(tmp_path):
    job = sdr(
        ("02TP", ["S"], [200, 100, 10, 1.5]),
        ("07TP", ["S", "B"], [150, 50]),
        ("03NM", [], [0.5]),
        ("09F1", ["S", "P"], [10, 100, 0]),
        ("09F2", ["S", "P"], [10, 300, 200]),
        ("09F1", ["S", "Q"], [10, 100, 0]),
        ("08TP", ["Q"], [1, 2, 3]),
        flags="211111",
    )
    assert places(survey(tmp_path, job)) == [("S", 100, 200, 10), ("P", 110, 200, 11), ("Q", 2, 1, 3)]


@pytest.mark.parametrize(
    "content",
    [
        LANDXML,
        LANDXML.encode("utf-16"),
        "\n" + LANDXML.replace("\n", ""),
        LANDXML.replace("UTF-8", "windows-1250").encode("cp1250"),
    ],
    ids=range(4),
)
def test_landxml_is_north_first(tmp_path, content):
    found = survey(tmp_path, content)
    assert places(found) == [("Stütze", 1000.25, 2000.5, 100), ("P2", 1001, 2001, None)]
    assert found.points[0].time == datetime(2025, 10, 13, 17, 30)


def test_landxml_units(tmp_path):
    feet = LANDXML.replace('Metric linearUnit="meter"', 'Imperial linearUnit="USSurveyFoot"')
    assert survey(tmp_path, feet).points[0].height == pytest.approx(30.480061)
    mixed = feet.replace("linearUnit", 'elevationUnit="meter" linearUnit')
    assert places(survey(tmp_path, mixed))[0] == ("Stütze", 304.8768, 609.7536, 100)


@pytest.mark.parametrize("content", [JOBXML, JOBXML.replace("Reductions", "Other")], ids=["reduced", "field book"])
def test_jobxml_leaves_out_deleted_points(tmp_path, content):
    found = survey(tmp_path, content)
    assert (places(found), found.points[0].time) == ([("P1", 1000.25, 2000.5, None)], datetime(2025, 10, 13, 17, 30))


def test_commas_in_a_description_are_not_taken_for_decimal_commas(tmp_path):
    assert places(survey(tmp_path, "1,100,200,10,pin,set,2020\n", order="PENZD")) == [("1", 100, 200, 10)]
