"""A load test on the test ring in service, simulated."""

import copy
import io
import shutil

import numpy as np
import pandas as pd

from monitor.arch.section import strain_at
from tests.monitor.arch.sites import DEEP, sample
from tests.monitor.arch.trucks import five_positions, under_truck
from tests.service import BEGINS, GAUGES, SITE, STATIONS_M, Life, Service
from tests.sites import stamp

TEST_DAY = BEGINS + 9
START_H, STANDS_H, PAUSE_H = 24 * TEST_DAY + 8.1, 1 / 6, 1 / 12  # ten minutes a position, and five to drive on
NAMES = [f"truck-{number}" for number in range(1, 6)]
REMAINS = 0.15  # of what the truck did on the crown


class Tested(Service):
    """The truck stands in five positions on one morning of an open phase, while the logger reads each minute."""

    __test__ = False

    @classmethod
    def with_truck(cls, path, monkeypatch, kn_m=200.0, remains=REMAINS):
        site = cls.begin(path, Life(), monkeypatch)
        site.axles = five_positions(SITE, kn_m or 1.0)
        site.truths = [under_truck(SITE, axles) for axles in site.axles]
        site.strains = [bool(kn_m) * site._strain_of(truth) for truth in site.truths]
        site.remains = remains * site.strains[2]
        site.go_on(TEST_DAY + 1, spoil=site._keep_what_remained)
        site._write_test()
        return site

    def _strain_of(self, truth):
        forces = (sample(truth.curves, name, np.repeat(STATIONS_M, 2)) for name in ("moment_knm_m", "thrust_kn_m"))
        return self._factor * strain_at(DEEP, *forces, np.arange(len(GAUGES)) % 2 == 0)

    def _keep_what_remained(self, table):
        table.loc[table.index > START_H / 24, GAUGES] += self.remains
        self._usual = table[GAUGES].iloc[-16:-8].mean().to_numpy()
        return table

    def _write_test(self):
        """The logger's one file gets the readings of that morning, in their place."""
        minutes, lines = np.arange(-35, 5 * 15 + 30) + 0.5, []
        noise = np.random.default_rng(1).normal(0, 2, (len(minutes), len(GAUGES)))
        for minute, error in zip(minutes, noise, strict=True):
            position = int(minute // 15)
            added = self.strains[position] if 0 <= minute < 70 else self.remains * (minute > 0)
            if 0 <= minute < 70 and minute % 15 > 10:  # on its way to the next position
                added = (added + self.strains[position + 1]) / 2
            values = ",".join(f"{value:.2f}" for value in self._usual + added + error)
            lines.append(f"{stamp(START_H + minute / 60)},0,{values},12\r\n")
        old = (self.path / "inbox/a.dat").read_bytes().decode().splitlines(True)
        kept = [line for line in old[4:] if not lines[0][:19] <= line[:19] <= lines[-1][:19]]
        self.write("inbox/a.dat", "".join(old[:4] + sorted(kept + lines)))

    def declare(self, *, axles=False):
        """Enter the positions in phases.csv."""
        head, *rows = (self.path / "phases.csv").read_text().splitlines()
        rows = [f"{row},,," for row in rows]
        for number, (name, own) in enumerate(zip(NAMES, self.axles, strict=True)):
            start = START_H + number * (STANDS_H + PAUSE_H)
            loads, places = " ".join(f"{4 * kn_m:.0f}" for _, kn_m in own), " ".join(f"{x:.2f}" for x, _ in own)
            rows.append(f"{name},{stamp(start)},{stamp(start + STANDS_H)},,,service,{loads * axles},{places * axles}")
        self.write("phases.csv", "\n".join([f"{head},unloaded,axles_kn,axles_from_crown_m", *rows]) + "\n")
        return self

    def frame(self, *words):
        return pd.read_csv(io.StringIO(self.ok(*words, "--format", "csv").out))

    def copy_to(self, path, monkeypatch):
        site = copy.copy(self)
        site.path = shutil.copytree(self.path, path)
        site.follow_the_clock(monkeypatch)
        return site
