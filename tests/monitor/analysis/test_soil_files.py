import pytest

from monitor.analysis.results import results_of
from monitor.arch.fused.modelled import modelled
from monitor.arch.soil import ensemble
from monitor.arch.soil.staged import StagedModel
from monitor.site import Site

PHASES = ("baseline", 0, 6, 0, 0), ("one", 12, 18, 1, 1), ("two", 24, 30, 2, 2), ("three", 36, 42, 3, 3)


@pytest.mark.parametrize("damaged", [False, True])
def test_another_process_places_only_the_new_lift_and_a_damaged_file_costs_only_time(ring, monkeypatch, damaged):
    ring.phases(*PHASES[:3])
    for _, start, stop, level, _ in PHASES:
        ring.log_strain(start, stop, -level)
    ring.ok("import")
    for path in ring.path.glob(".soilshell/soil/*/*") if damaged else ():
        path.write_bytes(path.read_bytes()[:5000])
    placed, place = [], StagedModel.place
    monkeypatch.setattr(StagedModel, "place", lambda *given: placed.append(given[2][0]) or place(*given))
    monkeypatch.setattr(ensemble, "_kept", type(ensemble._kept)())
    modelled.cache_clear()
    ring.phases(*PHASES)
    carried_on = ring.result("three").outcome.figures
    assert placed == ([0, 1, 2, 3] if damaged else [3])
    assert len(list(ring.path.glob(".soilshell/soil/*/*"))) == 2

    monkeypatch.setattr(ensemble, "_kept", type(ensemble._kept)())
    modelled.cache_clear()
    with Site(ring.path) as site:  # there is no survey, so this is the same estimate, solved from the first lift
        assert results_of(site, "B1", data="strain")["three"].outcome.figures == carried_on
