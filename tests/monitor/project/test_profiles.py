"""Profiles by name, sections that change along a band, ribs and straight legs."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboards.figures.band_words import computed_in_words, plate_in_words
from monitor.arch import corrugations
from monitor.arch.checks import station_checks
from monitor.arch.frame import frame_of
from monitor.arch.fused import fused
from monitor.arch.records import Accuracy, Movements, Observed, Soil, Strains
from monitor.arch.section import moment_from_pair, strain_at, thrust_from_pair
from monitor.arch.soil.staged import StagedModel
from monitor.project.bands import Band
from monitor.project.profiles import Profile
from tests.monitor.arch.test_soil import filled, one_soil

PLATE = {"name": "381x140x7", "yield_strength_mpa": 300, "area_mm2_per_mm": 10, "inertia_mm4_per_mm": 24000}
RIB = {"area_mm2": 3810, "inertia_mm4": 9.144e6, "height_mm": 147, "spacing_mm": 762, "composite": True}
HALF_CIRCLE = [{"radius_m": 5, "sweep_deg": 180}]
BOX = [
    {"straight_m": 2},
    {"radius_m": 1, "sweep_deg": 90},
    {"straight_m": 4},
    {"radius_m": 1, "sweep_deg": 90},
    {"straight_m": 2},
]


def band(*sections, **keys):
    return Band.model_validate(
        {"name": "B1", "supports": "pinned", "arcs": HALF_CIRCLE, "profile": PLATE, "sections": list(sections)} | keys
    )


def crown(**keys):
    return {"from_s_m": 5.2, "to_s_m": 10.5} | keys


def named(name):
    return Profile.model_validate({"name": name, "yield_strength_mpa": 235})


@pytest.mark.parametrize("name", ["152x51x4.78", "152.4 X 50.8 X 4.8 mm", "152×51×4,78"])
def test_a_tabulated_plate_has_the_values_of_the_table(name):
    """6 x 2 in, 0.188 in thick: 2.739 in²/ft and 0.108 in⁴/in."""
    plate = named(name)
    assert (plate.pitch_mm, plate.depth_mm) == (152.4, 50.8)
    assert plate.section.area_mm2_per_mm == pytest.approx(2.739 * 25.4 / 12, rel=1e-3)
    assert plate.section.inertia_mm4_per_mm == pytest.approx(0.108 * 25.4**3, rel=1e-3)
    assert "1770 mm⁴/mm (from the table)" in plate_in_words(plate)


def test_any_other_plate_is_computed_and_marked():
    plate = named("152x51x5")
    assert plate.section.inertia_mm4_per_mm == pytest.approx(np.interp(5, [4.78, 5.54], [1769.8, 2079.7]), rel=2e-3)
    assert plate_in_words(plate).count("(computed)") == 3
    assert computed_in_words(band(crown(profile="381x140x8"))) and not computed_in_words(band())


def test_each_plate_left_out_of_the_table_is_computed_within_two_percent(monkeypatch):
    for sizes, rows in dict(corrugations.TABLE).items():
        for row in rows[1:-1]:
            monkeypatch.setitem(corrugations.TABLE, sizes, tuple(other for other in rows if other != row))
            assert corrugations.plate_values(*sizes, row[0]) == pytest.approx((*row[1:], False), rel=0.02)


def test_the_formula_alone_is_within_four_percent_of_the_inertia_of_125_by_26():
    for thickness_mm, _, inertia in corrugations.TABLE[125, 26]:
        assert corrugations.corrugation_values(125, 26, thickness_mm)[1] == pytest.approx(inertia, rel=0.04)


def test_a_thicker_plate_keeps_the_steel_and_is_scaled_from_the_data_sheet():
    arch = band(crown(profile={"thickness_mm": 9})).arch
    section = arch.section_at([1.0, 8.0])
    assert (list(section.thickness_mm), list(section.yield_strength_mpa)) == ([7, 9], [300, 300])
    assert section.inertia_mm4_per_mm == pytest.approx([24000, 24000 * 9 / 7], rel=0.03)


def test_ribs_follow_the_theorem_of_parallel_axes():
    """Half as much steel again, with its centroid 147 mm away."""
    joined, loose = (band(crown(rib=RIB | {"composite": how})).arch.stretches[0].section for how in (True, False))
    assert (joined.area_mm2_per_mm, joined.axis_mm, joined.fibre_mm) == pytest.approx((15, 49, 171.5))
    assert joined.inertia_mm4_per_mm == pytest.approx(36000 + 10 * 49**2 + 5 * 98**2)
    assert (loose.area_mm2_per_mm, loose.axis_mm, loose.inertia_mm4_per_mm) == pytest.approx((10, 0, 36000))
    assert loose.weight_kpa == pytest.approx(joined.weight_kpa)


@given(st.floats(-900, 900), st.floats(-900, 900), st.sampled_from(["inside", "outside"]))
def test_a_pair_under_a_rib_gives_the_forces_that_the_stresses_add_up_to(crest, valley, face):
    section = band(crown(rib=RIB | {"face": face})).arch.stretches[0].section
    per_mm, rib_mm = (crest - valley) / 140, 147 if face == "outside" else -147
    plate, rib = (0.205 * (crest + per_mm * (z_mm - 66.5)) for z_mm in (0, rib_mm))
    thrust, moment = -(10 * plate + 5 * rib), -(0.205 * per_mm * 36000 + 5 * rib * rib_mm) / 1e3
    assert thrust_from_pair(section, crest, valley) == pytest.approx(thrust, abs=1e-6)
    assert moment_from_pair(section, crest, valley) == pytest.approx(moment, abs=1e-6)
    assert strain_at(section, moment, thrust, [True, False]) == pytest.approx([crest, valley], abs=1e-6)


def test_a_stiffer_crown_gives_the_reaction_of_virtual_work():
    """A two-hinged semicircle with a load at its crown: H = ∫M₀y/EI over ∫y²/EI."""
    stiffer = {"thickness_mm": 16, "inertia_mm4_per_mm": 60000}
    frame, load = frame_of(band(crown(profile=stiffer)).arch), np.zeros((145, 1))
    load[72] = -100
    angle = np.linspace(0, math.pi, 20001)
    y, free = 5 * np.sin(angle), 50 * 5 * (1 - np.abs(np.cos(angle)))
    soft = np.where((angle > 5.2 / 5) & (angle < 10.5 / 5), 1 / 60000, 1 / 24000)
    expected = np.sum(free * y * soft) / np.sum(y**2 * soft)
    assert abs(expected - 100 / math.pi) > 2
    assert frame.under_forces(0 * load, load).reactions_kn_m[0, 0] == pytest.approx(expected, rel=2e-3)


def test_the_frame_and_the_soil_models_shell_bend_alike_under_ribs():
    """One is solved by forces and the other by stiffness."""
    arch = band(crown(rib=RIB, from_s_m=0, to_s_m=15.7)).arch
    model, frame = (
        StagedModel(arch, arch.mesh(), one_soil(1e-3, unit_weight_kn_m3=0, compaction_kpa=10)),
        frame_of(arch),
    )
    sideways = (-10 * frame.nx * frame.share_m)[:, None]
    found = frame.under_forces(sideways, 0 * sideways)
    assert 1e3 * filled(model, [6]).moved[0, :, 1] == pytest.approx(found.uy_mm[::3, 0], abs=0.02)


def test_the_estimate_and_the_alarms_take_each_gauge_on_its_own_section():
    arch = band(crown(rib=RIB)).arch
    frame, s_m, at_crest = frame_of(arch), np.linspace(0.6, 15.1, 13).repeat(2), np.arange(26) % 2 == 0
    true = frame.under_soil(np.full((145, 1), 60.0), np.zeros((145, 1)))
    moment, thrust = (frame.at(s_m, values[:, 0]) for values in (true.moment_knm_m, true.thrust_kn_m))
    strains = strain_at(arch.section_at(s_m), moment, thrust, at_crest)
    assert strains[0] == pytest.approx(-300 / 2.05, abs=25) and abs(strains[12] - strains[13]) > 30
    gauges = Strains(tuple(map(str, range(26))), s_m, at_crest, strains, np.zeros(26))
    seen = Observed(6.5, 6.5, gauges, Movements((), *np.zeros((4, 0))))
    found, _ = fused(arch, Soil(20, 36), Accuracy(2, 1, 1), seen, None)
    assert not found.suspects
    assert np.interp(s_m, found.s_m, found.curves["thrust_kn_m"].value) == pytest.approx(thrust, rel=0.1)
    stress, _ = station_checks(arch, s_m[::2], strains[::2], strains[1::2])
    assert np.interp(s_m[::2], found.s_m, found.curves["steel_stress_mpa"].value) == pytest.approx(stress, abs=4)


def test_a_gauge_at_a_change_of_section_is_doubted(ring):
    s_m = float((ring.path / "gauges.csv").read_text().splitlines()[1].split(",")[2])
    ring.settings(f'[[bands.sections]]\nfrom_s_m = {s_m}\nto_s_m = 18.85\nprofile = "381x140x8"')
    assert "it is not clear which one lies under" in ring.run("status").out


def test_a_box_has_straight_legs_and_its_crown_in_the_middle():
    box = band(arcs=BOX).arch.geometry
    assert (box.span_m, box.rise_m, box.length_m) == pytest.approx((6, 3, 8 + math.pi), abs=1e-4)
    assert box.xy(box.crown_s_m) == pytest.approx((3, 3), abs=1e-4)
    assert np.array(box.locate([-0.1, 2], [1.5, 2.8])) == pytest.approx(
        np.array([[1.5, 3 + math.pi / 2], [0.1, -0.2]]), abs=1e-4
    )


def test_a_closed_box_has_a_flat_invert():
    corner = {"radius_m": 1, "sweep_deg": 90}
    arcs = [
        {"straight_m": 2},
        corner,
        {"straight_m": 1},
        corner,
        {"straight_m": 4},
        corner,
        {"straight_m": 1},
        corner,
        {"straight_m": 2},
    ]
    box = band(arcs=arcs, supports="closed").arch.geometry
    assert np.array(box.xy([*box.span_stations_m, box.crown_s_m])) == pytest.approx(
        np.array([[-3, 3, 0], [1.5, 1.5, 3]]), abs=1e-4
    )


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"profile": "152x51x5"}, "yield_strength_mpa"),
        ({"profile": PLATE | {"name": "MP200"}}, "pitch x depth x thickness"),
        ({"profile": PLATE | {"depth_mm": 140}}, "both name and depth_mm"),
        ({"sections": [crown()]}, "nothing is changed"),
        ({"sections": [crown(rib=RIB, to_s_m=17)]}, "15.708 m long"),
        ({"sections": [crown(rib=RIB, to_s_m=2)]}, "not beyond"),
        ({"sections": [crown(rib=RIB), crown(rib=RIB, from_s_m=9)]}, "overlap at s = 9"),
        ({"sections": [crown(rib=RIB | {"inertia_mm4": 914.4})]}, "Check the data sheet's units"),
        ({"arcs": [{"straight_m": 2, "radius_m": 1}]}, "straight_m alone"),
    ],
)
def test_steel_that_cannot_be_is_refused_with_the_cause(keys, words):
    with pytest.raises(ValueError, match=words):
        band(**keys)
