"""Writes the logger file of the tank demo from membrane theory, with none of soilshell's own code.

The plate under gauge H3 is made 20% thinner than drawn, so that the demo has a difference to find.
"""

from pathlib import Path

import numpy as np
import pandas as pd

BASE_M, WATER_KN_M3, MODULUS_KPA, POISSON = 4.0, 9.81, 205e6, 0.3
GAUGES = {"H1": (1.0, 0.012), "H2": (2.5, 0.012), "H3": (4.5, 0.0096), "H4": (6.5, 0.012), "M1": (1.0, 0.012)}

times = pd.date_range("2025-09-08 18:00", "2025-09-13 06:00", freq="30min")
hours = np.arange(len(times)) / 2
depth_m = np.interp(hours, [12, 22, 36, 46, 60, 70, 84, 94], [0, 3, 3, 5, 5, 7, 7, 9])
noise, columns = np.random.default_rng(7), {}
for name, (height_m, thickness_m) in GAUGES.items():
    head_m, radius_m = np.maximum(depth_m - height_m, 0), BASE_M + height_m  # the wall leans at 45 degrees
    hoop = WATER_KN_M3 * head_m * radius_m * np.sqrt(2)
    over_the_wall_kn = WATER_KN_M3 * np.pi * (radius_m * head_m**2 + head_m**3 / 3)
    meridional = -over_the_wall_kn * np.sqrt(2) / (2 * np.pi * radius_m)
    along, across = (hoop, meridional) if name[0] == "H" else (meridional, hoop)
    microstrain = 1e6 * (along - POISSON * across) / (MODULUS_KPA * thickness_m)
    columns[name] = noise.uniform(2000, 3000) + microstrain * noise.normal(1, 0.02) + noise.normal(0, 2, len(times))
inbox = Path(__file__).parent.parent / "soilshell" / "demo" / "tank" / "inbox"
pd.DataFrame(columns, times).round(1).to_csv(inbox / "tank_strain.csv", index_label="Time", lineterminator="\n")
