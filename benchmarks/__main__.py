"""Runs the benchmarks that are named, or all of them, and prints a Markdown table. Exits 1 if a target is missed."""

import compileall
import importlib
import os
import pkgutil
import platform
import sys
from pathlib import Path

import benchmarks

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
for package in ("soilshell", "dashboards", "ingest", "monitor"):  # as pip does for an ordinary install
    compileall.compile_dir(Path(__file__).parents[1] / package, quiet=1)
print(f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}\n")
print("| Work | Measured | Beside | Target | Met |\n|---|---|---|---|---|")
missed = False
for name in sys.argv[1:] or [found.name for found in pkgutil.iter_modules(benchmarks.__path__) if found.name[0] != "_"]:
    file, _, part = name.partition(".")  # such as dashboard.ten_years
    module = importlib.import_module(f"benchmarks.{file}")
    for row in getattr(module, part)() if part else getattr(module, "measure", list)():
        missed |= not row.met
        print(
            f"| {row.work} | {row.measured} | {row.baseline} | {row.target} | {'yes' if row.met else 'NO'} |",
            flush=True,
        )
sys.exit(missed)
