"""Years of service of the test ring, simulated: its lifts come from the test simulator, and then time passes."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from monitor import clock
from monitor.arch.frame import Arch
from monitor.arch.geometry import Geometry
from monitor.arch.section import peak_stress_mpa, strain_at
from monitor.site import Site
from monitor.verdict.now import status_of
from tests.monitor.arch import simulator
from tests.monitor.arch.sites import DEEP, sample
from tests.sites import RADIUS_M, START, Folder, instant, toa5_header

LIFTS, YEAR = 5, 365.25
BEGINS = LIFTS + 1  # the day on which the open phase `service` begins
ARCH = Arch(Geometry.from_arcs([RADIUS_M], [180]), DEEP, "pinned")
SITE = simulator.Site(ARCH, cover_m=3, lifts=LIFTS)
TARGETS = {f"P{n}": share * ARCH.geometry.length_m for n, share in enumerate((0.04, 0.25, 0.5, 0.75, 0.96), 1)}
STATIONS_M = ARCH.geometry.length_m * np.array([0.04, 0.12, 0.25, 0.38, 0.5, 0.62, 0.75, 0.88, 0.96])
GAUGES = [f"G{n}{side}" for n in range(1, len(STATIONS_M) + 1) for side in "CV"]
CURVES = ("moment_knm_m", "thrust_kn_m", "ux_mm", "uy_mm")
THERMISTOR = "T1"


@dataclass(frozen=True)
class Life:
    """What happens in service. Each function takes the years since it began."""

    settlement_mm: object = np.zeros_like  # of the left foot
    through_soil: float = 0.2  # the share of it by which the foot leaves the soil behind. The rest is a tilt of both
    growth: object = np.zeros_like  # of all that the fill has done, as a share
    season: float = 0.0  # the share by which that swings through the year, as the soil gets wet and dries
    swing_c: float = 0.0  # of the steel's temperature through the year. The gauges respond to it
    drift_microstrain: float = 0.0  # how far each gauge's zero wanders in a year
    seed: int = 0


class Service(Folder):
    """The data of any day are always the same, whichever days are written with it."""

    @classmethod
    def begin(cls, path, life, monkeypatch, *, period_h=24, step_h=3, survey_days=7, thermistor=False, years=4):
        site = cls.ring(path)
        site.life, site.step_h, site.survey_days, site.day = life, step_h, survey_days, 0
        site.follow_the_clock(monkeypatch)
        site.settings(f"[trends]\nperiod_h = {period_h}")
        site.edit("project.toml", 'kind = "survey"', f'kind = "survey"\nsilent_h = {{ warning = {48 * survey_days} }}')
        site.write("targets.csv", "point,band,role\n" + "".join(f"{name},B1,target\n" for name in TARGETS))
        heat, places = f"{THERMISTOR},auto" if thermistor else ",", product(STATIONS_M, ("crest", "valley"))
        rows = [
            f"{name},B1,{s_m:.3f},{at},microstrain,{heat}\n" for name, (s_m, at) in zip(GAUGES, places, strict=True)
        ]
        site.write(
            "gauges.csv", "channel,band,s_m,position,unit,temperature_channel,microstrain_per_c\n" + "".join(rows)
        )
        site.phases(*site.lifts(), ("service", 24 * BEGINS, None, *site.lifts()[-1][3:]))
        noise, days = np.random.default_rng(life.seed), round(years * YEAR) + BEGINS
        site._factor, site._per_c = noise.normal(1, 0.03, len(GAUGES)), noise.normal(1.5, 0.5, len(GAUGES))
        site._wander = noise.normal(0, life.drift_microstrain / np.sqrt(YEAR), (days, len(GAUGES))).cumsum(axis=0)
        site._weather = np.convolve(noise.normal(0, 0.06, days + 29), 0.9 ** np.arange(30), "valid")
        return site

    def follow_the_clock(self, monkeypatch):
        monkeypatch.setattr(clock, "now", lambda: instant(24 * self.day))

    @staticmethod
    def lifts():
        levels = [0, *(round(truth.fill_left_m, 3) for truth in simulator.backfill(SITE))]
        return [(f"lift-{n}", 24 * n, 24 * n + 23.5, level, level) for n, level in enumerate(levels)]

    def truth(self, days, s_m):
        """Each curve, as days by places."""
        lifts, life = simulator.backfill(SITE), self.life
        settled = simulator.backfill(replace(SITE, settlement=((LIFTS - 1, 1.0),)))[-1]
        years, in_service = np.maximum(days - BEGINS, 0) / YEAR, days >= BEGINS
        scale = 1 + in_service * (life.growth(years) + life.season * self._season(days))
        (x, y), found = ARCH.geometry.xy(s_m), {}
        tilt = {"ux_mm": -y / (2 * RADIUS_M), "uy_mm": x / (2 * RADIUS_M) - 1}
        for name in CURVES:
            built = np.array([0 * s_m, *(sample(lift.curves, name, s_m) for lift in lifts)])
            of_a_mm = life.through_soil * (sample(settled.curves, name, s_m) - built[-1])
            of_a_mm += (1 - life.through_soil) * tilt.get(name, 0)
            found[name] = scale[:, None] * built[days.astype(int).clip(0, LIFTS)]
            found[name] += np.outer(in_service * life.settlement_mm(years), of_a_mm)
        return found

    def stress_mpa(self, day):
        """The true peak, but for the steel's own weight."""
        truth = self.truth(np.array([day]), np.linspace(0, ARCH.geometry.length_m, 73))
        return peak_stress_mpa(DEEP, truth["moment_knm_m"], truth["thrust_kn_m"]).max()

    def _season(self, days):
        """From -1 to 1: no pure sine, and no two years alike."""
        angle = 2 * np.pi * np.maximum(days - BEGINS, 0) / YEAR
        return 0.9 * np.sin(angle) + 0.2 * np.sin(2 * angle) + self._weather[days.astype(int)]

    def go_on(self, days, **options):
        """Let so many days pass, and write their data."""
        self.day += days
        self.write_days(self.day - days, self.day, **options)
        return self

    def write_days(self, first, stop, *, file="a.dat", logged=True, surveyed=True, spoil=None):
        """`spoil` gives an altered table of readings, whose index is the day."""
        if logged:
            table = self._readings(first, stop)
            if spoil:
                table = spoil(table)
            table.index = [f"{START + pd.Timedelta(hours=round(24 * day, 3)):%Y-%m-%d %H:%M:%S}" for day in table.index]
            table.insert(0, "record", np.arange(len(table)))
            if not (self.path / "inbox" / file).exists():
                self.write(f"inbox/{file}", toa5_header([*GAUGES, THERMISTOR]))
            self.append(f"inbox/{file}", table.round(2).to_csv(header=False, na_rep="NAN", lineterminator="\r\n"))
        days = [day for day in range(first, stop) if day < BEGINS or (day - BEGINS) % self.survey_days == 0]
        if surveyed and days:
            self._surveys(np.array(days) + 10 / 24, f"inbox/survey_{file[:-4]}.csv")

    def _readings(self, first, stop):
        count = 24 // self.step_h
        days = np.arange(first * count, stop * count) / count
        truth = self.truth(days, np.repeat(STATIONS_M, 2))
        strain = strain_at(DEEP, truth["moment_knm_m"], truth["thrust_kn_m"], np.arange(len(GAUGES)) % 2 == 0)
        daily_c = np.where(days < LIFTS - 1, 0.4, 0.05) * np.sin(2 * np.pi * days)  # less once it is buried
        celsius = 12 + self.life.swing_c * (self._season(days) + daily_c)
        noise = [self._noise(day, 0).normal(0, 2, (count, len(GAUGES) + 1)) for day in range(first, stop)]
        noise = np.vstack(noise)
        read = 1000 + self._factor * strain + np.outer(celsius, self._per_c) + self._wander[days.astype(int)]
        return pd.DataFrame(read + noise[:, 1:], days, GAUGES).assign(**{THERMISTOR: celsius + 0.02 * noise[:, 0]})

    def _surveys(self, days, file):
        s_m = np.array(list(TARGETS.values()))
        (x, y), truth = ARCH.geometry.xy(s_m), self.truth(days, s_m)
        lines = [] if (self.path / file).exists() else ["Time,Point,Easting,Northing,Height\n"]
        for day, ux, uy in zip(days, truth["ux_mm"], truth["uy_mm"], strict=True):
            noise = self._noise(int(day), 1)
            east, up = (np.array([ux, uy]) + noise.normal(0, 1, (2, len(s_m))) + noise.normal(0, 0.5, (2, 1))) / 1e3
            when = f"{START + pd.Timedelta(hours=round(24 * day)):%Y-%m-%d %H:%M}"
            rows = zip(TARGETS, 1000 + x + east, 100 + y + up, strict=True)
            lines += [f"{when},{name},{easting:.4f},5000.0000,{height:.4f}\n" for name, easting, height in rows]
        self.append(file, "".join(lines))

    def _noise(self, day, kind):
        return np.random.default_rng([self.life.seed, day, kind])

    def status(self):
        self.ok("import")
        with Site(self.path) as site:
            return status_of(site)

    def trend(self, quantity):
        """The rows of `soilshell trends` for one quantity, by the day of their data."""
        frame = pd.DataFrame(self.rows("trends", "--quantity", quantity))
        days = (pd.to_datetime(frame["time"], utc=True).dt.tz_localize(None) - START) / pd.Timedelta(days=1)
        return frame[["value", "low", "high"]].astype(float).set_axis(days)

    def rates(self):
        return {row["quantity"]: row for row in self.rows("trends", "--rates")}
