import pandas as pd
import pytest

import soilshell
from tests.sites import at


def test_a_project_gives_data_frames_and_follows_edits(ring):
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 8, 8))
    ring.log_strain(0, 6, 0)
    ring.log_strain(12, 18, -100)
    ring.write("inbox/z.dat", "nonsense")
    with soilshell.open_project(ring.path) as project:
        receipts = project.import_files()
        assert list(zip(receipts["new"], receipts["error"].astype(bool), strict=True)) == [(240, False), (0, True)]
        readings = project.readings("G1C", start=at(12), end=at(13), flags=True)
        assert readings["time"].tolist() == [pd.Timestamp(at(hour), tz="UTC") for hour in (12, 12.5)]
        assert readings["microstrain"].tolist() == [-100, -100]
        thrust = project.results(method="difference")["thrust_kn_m"].median()
        ring.write("gauges.csv", (ring.path / "gauges.csv").read_text().replace(",1\n", ",2\n"))
        assert project.results(method="difference")["thrust_kn_m"].median() == pytest.approx(2 * thrust)
        assert "steel_stress_mpa" in project.figures()["quantity"].tolist()
        assert "No survey in this phase." in project.notes()["note"].tolist()
        with pytest.raises(soilshell.InputError, match="Did you mean 'fused'"):
            project.results(method="fuse")
