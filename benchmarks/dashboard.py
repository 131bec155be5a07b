"""Pages over 100 million values, timed from a browser's request to the last element that the real server sends."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from benchmarks.made_up import imported
from benchmarks.rows import Row
from dashboards.serving.server import serving
from monitor.project.folder import load_project
from tests.browser import free_port

VIEWERS = 10
PAGES = (
    "",
    "phase",
    "phase?tab=Outline",
    "phase?tab=Compare",
    "phase?tab=Methods",
    "trends",
    "sensors",
    "sensors?period=Last+week+of+data",
    "sensors?period=Last+30+days+of+data",
    "sensors?tab=One+sensor",
    "sensors?tab=One+sensor&period=Last+30+days+of+data",
    "sensors?tab=Health",
    "data?tab=Imports",
    "alarms",
    "shell_footing",
    "bearing_capacity",
    "conical_tank",
    "barrel_roof",
)


def measure() -> list[Row]:
    (first, cold, warm), (_, small_cold, small_warm) = (page_times(imported(m * 1_000_000)[0]) for m in (100, 10))
    slowest, slowest_warm = (max(times, key=times.__getitem__) for times in (cold, warm))
    errors, longest = crowd(imported(100_000_000)[0])
    return [
        Row(
            "Dashboard, the first page after it starts",
            f"{first:.2f} s",
            f"{first / warm['']:.0f} times warm",
            "2 s",
            first < 2,
        ),
        Row(
            f"Slowest page over 100 million values, cold (/{slowest})",
            f"{cold[slowest]:.2f} s",
            f"{cold[slowest] / small_cold[slowest]:.1f} times that over 10 million",
            "2 s",
            cold[slowest] < 2,
        ),
        Row(
            f"The same, warm (/{slowest_warm})",
            f"{warm[slowest_warm]:.2f} s",
            f"{warm[slowest_warm] / small_warm[slowest_warm]:.1f} times that over 10 million",
            "0.5 s",
            warm[slowest_warm] < 0.5,
        ),
        Row(
            f"{VIEWERS} viewers open every page at once, from cold",
            f"{errors} errors",
            f"the longest wait is {longest:.1f} s",
            "no error",
            not errors,
        ),
    ]


def page_times(folder: Path) -> tuple[float, dict[str, float], dict[str, float]]:
    """The very first request, then each page when it is first asked for, and again by another viewer."""
    with serving(load_project(folder), "127.0.0.1", free_port()) as url:
        cold, warm = ({page: _open(url, page) for page in PAGES} for _ in range(2))
    if broken := [page for page, (_, sound) in [*cold.items(), *warm.items()] if not sound]:
        raise RuntimeError(f"These pages failed: {broken}")
    times = [{page: seconds for page, (seconds, _) in run.items()} for run in (cold, warm)]
    return times[0].pop(""), times[0], times[1]


def crowd(folder: Path) -> tuple[int, float]:
    """How many requests failed, and the longest. Each viewer starts on another page."""
    with serving(load_project(folder), "127.0.0.1", free_port()) as url, ThreadPoolExecutor(VIEWERS) as pool:
        tours = pool.map(lambda n: [_open(url, page) for page in PAGES[n:] + PAGES[:n]], range(VIEWERS))
        opened = [one for tour in tours for one in tour]
    return sum(not sound for _, sound in opened), max(seconds for seconds, _ in opened)


def _open(url: str, page: str) -> tuple[float, bool]:
    """A new session's wait, and whether its page came whole: with a titled chart or table, and no error."""
    request, titled, failed = BackMsg(), False, False
    request.rerun_script.page_name, _, request.rerun_script.query_string = page.partition("?")
    with connect(f"{url.replace('http', 'ws')}/_stcore/stream", proxy=None, max_size=None) as server:
        start = time.perf_counter()
        server.send(request.SerializeToString())
        while not (message := ForwardMsg.FromString(server.recv(120, decode=False))).HasField("script_finished"):
            element = message.delta.new_element
            titled |= '"ss-title"' in element.html.body
            failed |= element.HasField("exception") or "ss-note ss-alarm" in element.html.body
        return time.perf_counter() - start, titled and not failed
