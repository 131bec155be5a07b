"""Charts as they come out of the renderer that the report uses: spikes, time axes and the sensors on a drawing."""

import re
from xml.etree import ElementTree

import altair as alt
import numpy as np
import pandas as pd
import pytest
import vl_convert

from dashboards.figures import arch, marks, timeline
from dashboards.figures.theme import Plot
from monitor.arch.instruments import KINDS
from monitor.project.folder import load_project


def rendered(plot, width):
    rows = {name: alt.to_values(table)["values"] for name, table in plot.spec["datasets"].items()}
    return ElementTree.fromstring(vl_convert.vegalite_to_svg(plot.spec | {"datasets": rows, "width": width}))


def texts(svg):
    return [" ".join(one.itertext()) for one in svg.findall(".//{*}text") if one.get("opacity") != "0"]


def hourly(values, low, high, flag=""):
    time = pd.date_range("2025-06-02", periods=len(values), freq="h", tz="UTC")
    return pd.DataFrame({"series": "A", "time": time, "value": values, "low": low, "high": high, "flag": flag})


def test_a_flagged_spike_leaves_the_line_and_stands_at_its_own_time():
    values = np.array([10.0, 12, 500, 16, 18])
    line, spikes = timeline.lines_and_spikes(hourly(values, values, values, ["", "", "spike", "", ""]))
    assert list(line["value"]) == list(line["high"]) == [10, 12, 16, 18]
    assert spikes[["value", "peak"]].to_numpy().tolist() == [[14, 500]]
    assert pd.Timestamp(spikes["clock"].item(), unit="ms") == pd.Timestamp("2025-06-02 02:00")


def test_one_period_s_peak_leaves_the_shading_but_a_long_swing_and_a_range_stay():
    reach = np.array([2.0, 2, 2, 300, 2, 2, 2, 50, 50, 50, 50, 50])
    rows = hourly(np.zeros(12), -np.ones(12), reach)
    line, spikes = timeline.lines_and_spikes(rows)
    assert list(line["high"]) == [2] * 7 + [50] * 5
    assert list(spikes["peak"]) == [300]
    assert list(timeline.lines_and_spikes(rows, has_extremes=False)[0]["high"]) == list(reach)


@pytest.mark.parametrize(
    ("first", "last", "label"),
    [
        ("2021-02-10", "2031-02-10", r"1 Jan 20\d\d"),
        ("2025-02-10", "2025-11-20", r"1 \w{3} 2025"),  # no new year's day is on this axis
        ("2025-06-02 14:10", "2025-06-02 14:11", r"14:1[01](:\d\d)?( 2 Jun 2025)?"),
    ],
)
def test_every_time_axis_says_its_year(first, last, label):
    data = pd.DataFrame({"clock": marks.wall_clock(pd.Series(pd.to_datetime([first, last], utc=True)))})
    chart = marks.layered([alt.Chart(data).mark_point().encode(marks.time_axis("UTC"))])
    *labels, title = texts(rendered(Plot("", chart, data), 600))
    assert title == "Time (UTC)"
    assert len(set(labels)) == len(labels) > 2
    assert all(re.fullmatch(label, one) for one in labels)
    assert re.search(r"20\d\d$", labels[0])


def test_thousands_have_no_comma():
    data = pd.DataFrame({"value": [0, 3000]})
    labels = texts(rendered(Plot("", marks.layered([alt.Chart(data).mark_point().encode(x="value:Q")]), data), 300))
    assert "3000" in labels


def test_an_open_phase_s_strip_goes_on_under_a_load_test(ring):
    rows = ["baseline,2025-06-01,2025-06-02,0,0,", "open,2025-06-02,,7,7,", "truck,2025-06-04,2025-06-05,7,7,open"]
    ring.write("phases.csv", "\n".join(["phase,start,end,fill_left_m,fill_right_m,unloaded", *rows]))
    day_ms, first = 86_400_000, pd.Timestamp("2025-06-01").timestamp() * 1000
    strips = timeline.behind(load_project(ring.path), marks.time_axis("UTC"), (first, first + 9 * day_ms))[0].data
    assert ((strips[["clock", "end"]] - first) / day_ms).round(6).to_numpy().tolist() == [[0, 1], [1, 9], [3, 4]]


def test_sensors_have_their_names_and_a_marker_for_each_kind_and_a_faulty_one_keeps_its_name_in_a_crowd(ring):
    kinds = ["gauge", "target", "levelling point", *(kind.noun for kind in KINDS.values())]
    rows = [(f"N{n}", kind, 1.0 + 2 * n, 17.0 if kind == "tape" else np.nan, "ok") for n, kind in enumerate(kinds)]
    rows += [(name, "gauge", 14.0, np.nan, "ok") for name in ("S9C", "S9V")]
    rows += [("Near", "gauge", 14.45, np.nan, "suspect")]
    sensors = pd.DataFrame(rows, columns=["sensor", "kind", "s_m", "to_s_m", "state"]).assign(band="B1", note="")
    plot = arch.layout(load_project(ring.path).band("B1"), sensors)
    wide, narrow = rendered(plot, 900), rendered(plot, 250)
    assert {*sensors["sensor"][: len(kinds)], "S9C/V", "Near", *kinds} <= set(texts(wide))
    markers = [one for one in wide.findall(".//{*}path") if "Kind: " in one.get("aria-label", "")]
    shapes = {(re.search("Kind: ([^;]*)", one.get("aria-label"))[1], one.get("d")) for one in markers}
    assert len(shapes) == len({outline for _, outline in shapes}) == len(kinds)
    assert {"Near", "S9C/V"} & set(texts(narrow)) == {"Near"}
