"""Pages over 100 million values and over ten years, from a request to the last element that the server sends."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.in_service import in_service
from benchmarks.made_up import imported
from benchmarks.rows import Row
from dashboards.serving.server import serving
from monitor.project.folder import load_project
from monitor.site import Site
from tests.browser import free_port

VIEWERS, MOST_WAIT_S = 10, 6
DRAWINGS = ("vega_lite_chart", "dataframe")
MAY_BE_A_NOTE = ("load_tests", "forecast")  # no record here has a load test, and old readings give no forecast
PAGES = (
    "",
    "phase",
    "phase?tab=Outline",
    "phase?tab=Compare",
    "phase?tab=Methods",
    "phase?tab=Numbers",
    "load_tests",
    "trends",
    "trends?tab=Against+time",
    "forecast",
    "sensors",
    "sensors?period=Last+week+of+data",
    "sensors?period=Last+30+days+of+data",
    "sensors?tab=One+sensor",
    "sensors?tab=One+sensor&period=Last+30+days+of+data",
    "sensors?tab=One+sensor&sensor=P09",
    "sensors?tab=Drawing",
    "sensors?tab=Health",
    "sensors?tab=Surveys",
    "plots?left=sensor:S09C&left=sensor:S09V&right=prism:P09:uy_mm&right=period:B1:crown_movement_mm",
    "plots?tab=One+against+another&y=sensor:S09C&x=raw:AirTC",
    "data?tab=Phases",
    "data?tab=Imports",
    "alarms",
    "setup?step=Gauges",
    "shell_footing",
    "bearing_capacity",
    "conical_tank",
    "barrel_roof",
)


def measure() -> list[Row]:
    return [*many_values(), *ten_years()]


def many_values() -> list[Row]:
    (cold, warm), (small_cold, small_warm) = (page_times(imported(m * 1_000_000)[0]) for m in (100, 10))
    slowest, slowest_warm = (max(times, key=times.__getitem__) for times in (cold, warm))
    return [
        Row(
            f"Slowest page over 100 million values, cold ({_name(slowest)})",
            f"{cold[slowest]:.2f} s",
            f"{cold[slowest] / small_cold[slowest]:.1f} times that over 10 million",
            "2 s",
            cold[slowest] < 2,
        ),
        Row(
            f"The same, warm ({_name(slowest_warm)})",
            f"{warm[slowest_warm]:.2f} s",
            f"{warm[slowest_warm] / small_warm[slowest_warm]:.1f} times that over 10 million",
            "0.5 s",
            warm[slowest_warm] < 0.5,
        ),
        crowd(imported(100_000_000)[0], "100 million values", cold[slowest]),
    ]


def ten_years() -> list[Row]:
    folder = in_service(10)
    (cold, _), (one_year, _) = page_times(folder), page_times(in_service(1))
    slowest = max(cold, key=cold.__getitem__)
    pages = {"Overview, the first page after the start,": "", f"Slowest page ({_name(slowest)})": slowest}
    rows = [
        Row(
            f"{words} over ten years of hourly data, cold",
            f"{cold[page]:.2f} s",
            f"{cold[page] / one_year[page]:.1f} times that over one year",
            "2 s",
            cold[page] < 2,
        )
        for words, page in pages.items()
    ]
    return [*rows, crowd(folder, "ten years", cold[slowest])]


def page_times(folder: Path) -> tuple[dict[str, float], dict[str, float]]:
    """Each page with nothing kept from any other, as after an import, and then again for another viewer."""
    cold, warm = {}, {}
    with serving(load_project(folder), "127.0.0.1", free_port()) as url, Site(folder) as site:
        for page in PAGES:
            with site.database.writing() as db:
                db.touch()
            (cold[page], sound), (warm[page], sound_again) = _open(url, page), _open(url, page)
            if not (sound and sound_again):
                raise RuntimeError(f"This page failed: /{page}")
    return cold, warm


def crowd(folder: Path, record: str, alone_s: float) -> Row:
    """On a server that has just started, each viewer begins on another page and goes through all without a pause."""
    with serving(load_project(folder), "127.0.0.1", free_port()) as url, ThreadPoolExecutor(VIEWERS) as pool:
        tours = pool.map(lambda n: [_open(url, page) for page in PAGES[n:] + PAGES[:n]], range(VIEWERS))
        opened = [one for tour in tours for one in tour]
    errors, longest = sum(not sound for _, sound in opened), max(seconds for seconds, _ in opened)
    return Row(
        f"{VIEWERS} viewers open every page over {record}, from cold: the longest wait",
        f"{longest:.1f} s, {errors} errors",
        f"{longest / alone_s:.1f} times the slowest cold page for one viewer",
        f"{MOST_WAIT_S} s, no error",
        longest < MOST_WAIT_S and not errors,
    )


def _name(page: str) -> str:
    return f"/{page.partition('&')[0]}"


def _open(url: str, page: str) -> tuple[float, bool]:
    """A new session's wait, and whether its page came whole: with a chart, table or log, and no error."""
    request, drawn, failed = BackMsg(), False, False
    request.rerun_script.page_name, _, request.rerun_script.query_string = page.partition("?")
    with connect(f"{url.replace('http', 'ws')}/_stcore/stream", proxy=None, max_size=None) as server:
        start = time.perf_counter()
        server.send(request.SerializeToString())
        while not (message := ForwardMsg.FromString(server.recv(120, decode=False))).HasField("script_finished"):
            element = message.delta.new_element
            html = element.html.body
            drawn |= element.WhichOneof("type") in DRAWINGS or "<table" in html or '"ss-log"' in html
            drawn |= page in MAY_BE_A_NOTE and 'class="ss-note' in html
            failed |= element.HasField("exception") or "ss-note ss-alarm" in html or "The link names" in html
        return time.perf_counter() - start, drawn and not failed
