import json
import os
import zipfile

import pytest

from tests.sites import Folder, stamp

RECORDS = [("export", "readings"), ("export", "surveys"), ("export", "results"), ("alarms",)]
RECORDS += [("log", name) for name in ("imports", "events", "conflicts", "alarm-history")]


def everything(folder):
    return [folder.rows(*words) for words in RECORDS]


@pytest.fixture
def site(ring):
    ring.settings("[limits]\nsteel_stress_mpa = { warning = 25 }")
    ring.phases(("baseline", 0, 6, 0, 0), ("one", 12, 18, 8, 8))
    ring.log_strain(0, 6, 0)
    ring.log_strain(12, 18, -100)
    ring.log_strain(17, 17.5, -101)
    ring.survey(1)
    ring.survey(13, TOP=(0, 0, -1))
    return ring


def fill(site):
    site.ok("import")
    site.ok("event", "rezeroed", "G1C", "--at", stamp(15), "--why", "żółć")
    site.ok("alarms", "--acknowledge", 1, "--note", "seen")


def test_a_project_moves_to_postgresql_and_back_whole(site, tmp_path, postgres_url, monkeypatch):
    fill(site)
    before = everything(site)
    assert all(before)
    site.ok("backup", tmp_path / "a.zip")
    monkeypatch.setenv("SOILSHELL_DATABASE_URL", postgres_url)
    other = Folder.ring(tmp_path / "other")
    other.edit("project.toml", "Test ring", "Already there")
    other.log_strain(0, 1, 7)
    other.ok("import")
    site.ok("restore", tmp_path / "a.zip")
    site.ok("import")
    assert everything(site) == before
    assert [value for _, value in other.values("G1C")] == [1007, 1007]
    site.ok("backup", tmp_path / "b.zip")
    monkeypatch.delenv("SOILSHELL_DATABASE_URL")
    back = Folder(tmp_path / "back")
    back.ok("restore", tmp_path / "b.zip")
    back.ok("import")
    assert everything(back) == before


def test_a_restore_overwrites_only_when_asked_and_keeps_what_it_replaces(site, database, tmp_path):
    fill(site)
    before = everything(site)
    site.ok("backup", tmp_path / "a.zip")
    site.log_strain(20, 21, -100)
    site.ok("import")
    later = everything(site)
    assert "already holds" in site.run("restore", tmp_path / "a.zip").err
    site.settings("# edited")
    assert "differs" in site.run("restore", tmp_path / "a.zip").err
    assert everything(site) == later
    site.ok("restore", tmp_path / "a.zip", "--overwrite")
    assert everything(site) == before
    site.ok("restore", next((site.path / "backups").iterdir()), "--overwrite")
    assert everything(site) == later


def test_a_backup_holds_the_uploads_and_a_restore_loses_none(site, tmp_path):
    (site.path / "uploads" / "0a1b").mkdir(parents=True)
    upload = site.write("uploads/0a1b/żółć 1.csv", "as uploaded")
    os.utime(upload, (0, 0))  # before any date that a zip file can hold
    site.ok("backup", tmp_path / "a.zip")
    Folder(tmp_path / "new").ok("restore", tmp_path / "a.zip")
    assert (tmp_path / "new" / "uploads" / "0a1b" / upload.name).read_text() == "as uploaded"
    upload.write_text("edited")
    later = site.write("uploads/later.csv", "later")
    assert "differs" in site.run("restore", tmp_path / "a.zip").err
    site.ok("restore", tmp_path / "a.zip", "--overwrite")
    assert (upload.read_text(), later.read_text()) == ("as uploaded", "later")
    with zipfile.ZipFile(next((site.path / "backups").iterdir())) as saved:
        assert saved.read("uploads/0a1b/żółć 1.csv") == b"edited"


def test_a_backup_does_not_replace_another_kind_of_file(site):
    assert "not a backup" in site.run("backup", site.path / "gauges.csv").err
    assert (site.path / "gauges.csv").read_text().startswith("channel")


@pytest.mark.parametrize("fault", ["cut short", "newer", "stray entry"])
def test_a_damaged_or_newer_backup_is_refused_and_a_stray_entry_ignored(site, tmp_path, fault):
    good, odd = tmp_path / "a.zip", tmp_path / "odd.zip"
    site.ok("backup", good)
    with zipfile.ZipFile(good) as source, zipfile.ZipFile(odd, "w") as target:
        manifest = json.loads(source.read("backup.json")) | ({"revision": "9999"} if fault == "newer" else {})
        for name in source.namelist():
            target.writestr(name, json.dumps(manifest) if name == "backup.json" else source.read(name))
        for stray in ("../stray.txt", "uploads/../../stray.txt", "other/stray.txt"):
            target.writestr(stray, "x")
    if fault == "cut short":
        odd.write_bytes(good.read_bytes()[:-200])
    done = Folder(tmp_path / "new").run("restore", odd)
    assert {"cut short": "damaged", "newer": "newer soilshell", "stray entry": "Restored"}[fault] in done.err
    assert (tmp_path / "new" / "project.toml").exists() == (fault == "stray entry")
    assert not list(tmp_path.rglob("stray.txt"))
