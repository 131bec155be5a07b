"""The whole product, from files to results, against the finite-element truth of five simulated arches."""

import pandas as pd
import pytest

from tests.cases import CASES, NAMES
from tests.scoring import opened, scores

SOUND = [name for name in NAMES if name != "faulty-sensors"]


def within(found, **most):
    assert {name: found[name] for name in most if not found[name] <= most[name]} == {}
    assert found.get("pressure inside", 100) >= 90


@pytest.mark.parametrize("case", SOUND)
def test_the_fused_estimate_with_all_data_and_with_surveys_alone(case, tmp_path):
    with opened(case, tmp_path / case) as project:
        within(scores(case, project), pressure=5, moment=2, thrust=5, **{"pressure half-width": 30})
        within(scores(case, project, data="survey"), moment=15, **{"pressure half-width": 130})
        assert project.suspects()["sensor"].nunique() <= 1
        assert not project.import_files()["new"].any()


@pytest.mark.parametrize("case", SOUND)
def test_the_fused_estimate_with_five_pairs(case, tmp_path):
    with opened(case, tmp_path / case, five_pairs=True) as project:
        within(scores(case, project), pressure=12, moment=10, thrust=8, **{"pressure half-width": 50})


def test_planted_faults_are_named_from_their_first_phase_and_do_no_harm(tmp_path):
    planted = pd.read_csv(CASES / "faulty-sensors" / "faults.csv", index_col="sensor")["phase"]
    with opened("faulty-sensors", tmp_path / "faulty") as project:
        within(scores("faulty-sensors", project), pressure=6, moment=3, thrust=6)
        first = project.suspects().groupby("sensor")["phase"].first()
    assert set(first.index) == set(planted.index)
    assert first[planted.dropna().index].to_dict() == planted.dropna().to_dict()


def test_the_papers_methods_on_the_wide_arch(tmp_path):
    with opened("wide-arch", tmp_path / "wide") as project:
        within(scores("wide-arch", project, method="difference"), moment=3, pressure=20)
        assert project.results(method="iterative")["pressure_kpa"].min() >= 0
        assert scores("wide-arch", project, method="direct")["pressure"] > 20, (
            "the paper finds it useless, and so do we"
        )
