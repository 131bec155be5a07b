import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from monitor.arch.records import Axle
from monitor.changes.phase_edits import edit_phases
from monitor.errors import InputError
from monitor.project.folder import load_project
from monitor.project.loads import LoadPosition, axles_from, outside, without
from monitor.project.registers import Phase
from monitor.site import Site
from tests.sites import instant, stamp


def with_rows(ring, *rows, columns="unloaded,axles_kn,axles_from_crown_m"):
    """After the baseline and an open phase of service: each row's name, hours, and the rest as it is typed."""
    rows = [("baseline", 0, 6, "0,0"), ("service", 10, None, "8,8"), *rows]
    lines = [f"{name},{stamp(a)},{'' if b is None else stamp(b)},{rest}\n" for name, a, b, rest in rows]
    ring.write("phases.csv", f"phase,start,end,fill_left_m,fill_right_m,{columns}\n" + "".join(lines))
    return load_project(ring.path)


def test_positions_may_lie_inside_an_open_phase_and_are_no_phases(ring):
    project = with_rows(
        ring,
        ("zero", 49, 50, "8,8"),
        ("left", 50, 50.25, ",,zero,70 115,-4.2 0"),
        ("crown", 50.5, 50.75, "8,8,zero"),
        ("next-year", 9000, 9001, ",,service"),
    )
    assert [phase.name for phase in project.phases] == ["baseline", "service"]
    assert [(load.name, load.unloaded.name, load.phase.fill_left_m) for load in project.loads] == [
        ("left", "zero", 8),
        ("crown", "zero", 8),
        ("next-year", "service", 8),
    ]
    assert project.loads[0].axles == (Axle(70, -4.2), Axle(115, 0))
    assert project.loaded_spans == [(instant(50), instant(50.75) + 1), (instant(9000), instant(9001) + 1)]
    assert project.unused["phases.csv"] == []


@pytest.mark.parametrize("cell", ["yes", "0", "2025-06-02", "12 t of gravel", "service", "baseline"])
def test_a_column_of_notes_with_that_heading_is_reported_and_changes_no_phase(ring, cell):
    text = f"phase,start,end,fill_left_m,fill_right_m,Unloaded\nbaseline,{stamp(0)},{stamp(6)},0,0,\n"
    ring.write("phases.csv", f"{text}service,{stamp(10)},,8,8,{cell}\n")
    project = load_project(ring.path)
    assert ([phase.name for phase in project.phases], project.loads) == (["baseline", "service"], [])
    assert "not taken as a load test" in project.unused["phases.csv"][0]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([("a", 50, 51, "8,8,servise")], "line 4.*not the name of a phase.*Did you mean 'service'"),
        ([("a", 50, 51, ",,servise")], "line 4.*not the name of a phase.*Did you mean 'service'"),
        ([("a", 50, 52, "8,8,service"), ("b", 51, 53, "8,8,service")], "'a' has not ended when 'b' starts"),
        ([("a", 8, None, "8,8,service")], "'a' is still open when 'service' starts"),
        ([("a", 50, 51, ",,baseline")], "its fill is not that of 'baseline'"),
        ([("a", 50, 51, "8,8,service,70 115,0")], "axles_kn has 2 and axles_from_crown_m has 1"),
        ([("a", 50, 51, "8,8,service,11500,0")], "11500 kN is not plausible"),
        ([("a", 50, 51, "8,8,service,12 t,0")], "'12 t' is not a list of numbers"),
    ],
)
def test_a_position_that_cannot_be_right_is_refused_with_its_cause(ring, rows, expected):
    with pytest.raises(InputError, match=expected):
        with_rows(ring, *rows)


@pytest.mark.parametrize("places", ["-4.2 1.35", "-4,2; 1,35", "−4.2, 1.35", "-4.2 m | +1.35m"])
def test_axles_are_read_as_people_type_them(places):
    assert axles_from("70 kN 115", places, "here") == (Axle(70, -4.2), Axle(115, 1.35))


def test_forms_write_positions_and_follow_a_renamed_unloaded_phase(ring):
    service = with_rows(ring, columns="Note").phases[1]
    truck = LoadPosition(Phase("truck", instant(50), instant(51), 8, 8), service, (Axle(70, -4.2), Axle(115, 0)))
    with Site(ring.path) as site:
        edit_phases(site, {"truck": truck}, site.project, "Ann", "test")
        assert site.project.loads == [truck]
        edit_phases(site, {"service": Phase("in use", service.start_us, None, 8, 8)}, site.project, "Ann", "name")
        assert [(load.unloaded.name, load.axles) for load in site.project.loads] == [("in use", truck.axles)]
        with pytest.raises(InputError, match="Remove that position first"):
            edit_phases(site, {"in use": None}, site.project, "Ann", "slip")


@given(st.lists(st.integers(0, 40), unique=True, max_size=8).map(sorted), st.integers(0, 40), st.integers(0, 40))
def test_a_window_without_the_spans_holds_just_the_instants_outside_them(edges, start, stop):
    spans, times = list(zip(edges[::2], edges[1::2], strict=False)), np.arange(start, stop)
    expected = [time for time in times if not any(a <= time < b for a, b in spans)]
    assert [time for part in without((start, stop), spans) for time in range(*part)] == expected
    assert times[outside(times, spans)].tolist() == expected
