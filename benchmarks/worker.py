"""A running worker's turn over every source: with ten rows added to a long file, and with nothing changed."""

import statistics
import time

from benchmarks.made_up import demo_levels, imported, records_for, write_records
from benchmarks.rows import Row
from ingest.worker import Worker
from monitor.site import Site


def measure() -> list[Row]:
    rows = []
    for millions in (10, 100):
        folder, whole = imported(millions * 1_000_000)
        with Site(folder, unattended=True) as site:
            worker, busy = Worker(site), []
            _turn(worker)
            for first in range(records_for(millions * 1_000_000), records_for(millions * 1_000_000) + 50, 10):
                write_records(folder / "inbox" / "long.dat", first, 10, demo_levels())
                busy.append(_turn(worker))
            idle = statistics.median(_turn(worker) for _ in range(21))
        beside = f"the whole import takes {whole.seconds / max(busy):.0f} times as long"
        rows.append(
            Row(
                f"Worker, 10 rows after {millions} million values (slowest of 5)",
                f"{max(busy):.2f} s",
                beside,
                "1 s",
                max(busy) < 1,
            )
        )
    beside = f"1/{max(busy) / idle:.0f} of a turn with new rows"
    return [*rows, Row("Worker, nothing changed (median)", f"{1000 * idle:.0f} ms", beside, "50 ms", idle < 0.05)]


def _turn(worker: Worker) -> float:
    start = time.perf_counter()
    worker.run_sources(worker.site.project.settings.sources)
    return time.perf_counter() - start
