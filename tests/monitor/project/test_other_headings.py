import math

import pytest

from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.setup.checking import of_settings
from tests.sites import instant

ARCS = "arcs = [{ radius_m = 6.0, sweep_deg = 180 }]"


@pytest.mark.parametrize(
    "header",
    [
        "Sensor ID,Serial No.,Ring,Distance (m),Location,Units,Gauge Factor,Batch Factor",
        "Logger channel,Sensor,Section,Arc length [m],Crest/Valley,Reading unit,Gage factor (µε/digit),batch_factor",
        "Channel,S/N,Model,Position (m),Position,Unit,Calibration factor,Batch factor",
        "Name,Serial,band,s (m),position,unit,GF,batch_factor",
    ],
)
def test_a_vendors_sheet_reads_like_our_own(ring, header):
    ring.write("gauges.csv", f"Acme Instruments\n\n{header}\nS1,1804,B1,3.14,Crest,Digits,4.062,0.95\n")
    project = load_project(ring.path)
    (gauge,) = project.gauges
    assert (gauge.channel, gauge.band, gauge.s_m, gauge.at_crest, gauge.unit) == ("S1", "B1", 3.14, True, "digits")
    assert gauge.factor == pytest.approx(3.8589)
    assert of_settings(project) == []


@pytest.mark.parametrize("first", ["channel", "Sensor"])
def test_the_gauge_factor_of_a_foil_gauge_never_multiplies_its_microstrain(ring, first):
    ring.write("gauges.csv", f"{first},band,s_m,position,unit,Gauge factor\nS1,B1,3.14,crest,µm/m,2.09\n")
    project = load_project(ring.path)
    assert project.gauges[0].factor == 1
    (finding,) = of_settings(project)
    assert "'Gauge factor'" in finding.sentence


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("Sensor,Gauge,s_m,position,unit,factor", "both 'Sensor' and 'Gauge' could be the column channel"),
        ("Sensor,Make,Distance (mm),position,unit,factor", "needs 's_m', but there is no such column"),
        ("Sensor,Make,s_m,position,unit,Gauge factor (µε/Hz²)", "needs 'factor', but there is no such column"),
        ("Cable,Make,s_m,position,unit,factor", "'channel' is missing.*It has Cable, Make"),
    ],
)
def test_a_heading_that_could_mean_something_else_is_not_guessed(ring, header, message):
    ring.write("gauges.csv", f"{header}\nS1,x,3,crest,digits,4\n")
    with pytest.raises(InputError, match=message):
        load_project(ring.path)


def test_a_column_of_ones_own_keeps_its_meaning_in_a_register_that_is_whole(ring):
    ring.write("targets.csv", "point,band,role,Distance\nTOP,B1,target,41.5\n")
    assert load_project(ring.path).targets[0].s_m is None


def test_a_surveyors_list_and_a_site_diary_are_understood(ring):
    ring.write("targets.csv", "Point ID,Type,Ring\nTOP,Monitoring,B1\nR1,Control,\n")
    ring.write("phases.csv", "Stage,From,To,Left fill (m),Right fill (m)\nzero,2025-06-02 00:00,,0.1,0.2\n")
    project = load_project(ring.path)
    assert [(one.point, one.role, one.band) for one in project.targets] == [
        ("TOP", "target", "B1"),
        ("R1", "reference", ""),
    ]
    assert [(one.name, one.start_us, one.fill_right_m) for one in project.phases] == [("zero", instant(0), 0.2)]
    assert "phases.csv: Read the column 'Stage' as phase." in ring.ok("import").err


@pytest.mark.parametrize(
    "shape",
    ["radius_m = 6", "crown_radius_m = 6", "span_m = 12\nrise_m = 6", "span_m = 12\nrise_m = 6\ncrown_radius_m = 6"],
)
def test_a_semicircle_needs_one_radius(ring, shape):
    ring.edit("project.toml", ARCS, shape)
    geometry = load_project(ring.path).band("B1").arch.geometry
    assert (geometry.length_m, geometry.span_m, geometry.rise_m) == pytest.approx((6 * math.pi, 12, 6))


def test_a_flatter_arch_of_one_radius_needs_its_span_and_rise(ring):
    ring.write("gauges.csv", "channel,unit\n")
    ring.edit("project.toml", ARCS, "span_m = 12\nrise_m = 4\nradius_m = 6.5")
    assert load_project(ring.path).band("B1").arch.geometry.length_m == pytest.approx(13 * math.asin(6 / 6.5))
    ring.edit("project.toml", "radius_m = 6.5", "crown_radius_m = 8")
    with pytest.raises(InputError, match=r"span of 13\.856 m, not 12 m.*two radii"):
        load_project(ring.path)
    ring.edit("project.toml", "crown_radius_m = 8", "")
    with pytest.raises(InputError, match="radius_m alone for a semicircle"):
        load_project(ring.path)
