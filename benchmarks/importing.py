"""`soilshell import` beside pandas on SQLite, and beside a bare COPY on PostgreSQL."""

import os
import sys
import time
import uuid

from benchmarks.made_up import SOILSHELL, imported, long_record, scratch, timed
from benchmarks.rows import Row

MILLION = 1_000_000
WITH_PANDAS = """
import sys
import pandas as pd
import sqlalchemy as sa

wide = pd.read_csv(sys.argv[1], skiprows=[0, 2, 3], na_values="NAN", parse_dates=["TIMESTAMP"]).drop(columns="RECORD")
rows = wide.melt("TIMESTAMP", var_name="channel").rename(columns={"TIMESTAMP": "time"})
with sa.create_engine(f"sqlite:///{sys.argv[2]}").begin() as connection:
    rows[:0].to_sql("readings", connection, index=False)
    connection.exec_driver_sql("CREATE UNIQUE INDEX one_each ON readings (channel, time)")
    rows.to_sql("readings", connection, index=False, if_exists="append", chunksize=100_000)
"""


def measure() -> list[Row]:
    rows = []
    for millions, times in ((3, 5), (10, 8)):
        folder, first = imported(millions * MILLION)
        theirs = timed(sys.executable, "-c", WITH_PANDAS, folder / "inbox" / "long.dat", scratch("pandas.db"))
        # Ours is short, and so the more easily disturbed.
        again = [timed(*SOILSHELL, "import", "--project", long_record(millions * MILLION)) for _ in range(2)]
        _, ours, _ = sorted([first, *again], key=lambda run: run.seconds)
        ratio = theirs.seconds / ours.seconds
        beside = f"pandas {theirs.seconds:.1f} s: {ratio:.1f} times as fast"
        rows.append(
            Row(
                f"Import {millions} million values, SQLite (median of 3)",
                f"{ours.seconds:.1f} s",
                beside,
                f"{times} times",
                ratio >= times,
            )
        )
    size = sum(file.stat().st_size for file in folder.glob("soilshell.db*")) / (10 * MILLION)
    text = (folder / "inbox" / "long.dat").stat().st_size / (10 * MILLION)
    rows.append(
        Row("Disk, SQLite", f"{size:.1f} bytes a value", f"the logger's file, {text:.1f}", "35 bytes", size <= 35)
    )
    large = imported(100 * MILLION)[1]
    growth = large.seconds / ours.seconds
    beside = f"{growth:.1f} times the time of 10 million"
    rows.append(
        Row("Import 100 million values, SQLite", f"{large.seconds:.0f} s", beside, "10 times, within 10%", growth <= 11)
    )
    beside, flat = f"{ours.peak_mb:.0f} MB at 10 million", large.peak_mb <= 1.05 * ours.peak_mb
    target = "under 500 MB, and at most 5% more"
    rows.append(
        Row("Memory at 100 million values", f"{large.peak_mb:.0f} MB", beside, target, flat and large.peak_mb < 500)
    )
    return [*rows, _on_postgresql()]


def _on_postgresql() -> Row:
    work, target = "Import 10 million values, PostgreSQL", "within 2 times"
    if not (server := os.environ.get("SOILSHELL_TEST_DATABASE_URL")):
        return Row(work, "not measured", "SOILSHELL_TEST_DATABASE_URL is not set", target, False)
    import psycopg
    import sqlalchemy as sa

    name, dump = f"soilshell_bench_{uuid.uuid4().hex}", scratch("rows.copy")
    url = sa.make_url(server).set(database=name).render_as_string(hide_password=False)
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        try:
            ours = timed(*SOILSHELL, "import", "--project", long_record(10 * MILLION), SOILSHELL_DATABASE_URL=url)
            with psycopg.connect(url, autocommit=True) as connection, connection.cursor() as cursor:
                with dump.open("wb") as file, cursor.copy("COPY readings TO STDOUT (FORMAT BINARY)") as copy:
                    file.writelines(copy)
                cursor.execute("TRUNCATE readings")
                cursor.execute("CHECKPOINT")
                start = time.perf_counter()
                with dump.open("rb") as file, cursor.copy("COPY readings FROM STDIN (FORMAT BINARY)") as copy:
                    while piece := file.read(1 << 20):
                        copy.write(piece)
                bare_s = time.perf_counter() - start
        finally:
            admin.execute(f"DROP DATABASE {name} WITH (FORCE)")
    ratio = ours.seconds / bare_s
    return Row(
        work, f"{ours.seconds:.1f} s", f"a bare binary COPY, {bare_s:.1f} s: {ratio:.2f} times", target, ratio <= 2
    )
