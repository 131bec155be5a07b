"""What a release offered is still there. Each file in data/released was listed by its release, and is never edited."""

from tests.cases import ROOT
from tests.offered import offered


def test_no_released_command_flag_column_key_or_python_name_is_lost(tmp_path):
    today = set(offered(tmp_path))
    releases = sorted((ROOT / "tests" / "data" / "released").glob("*.txt"))
    assert releases
    for release in releases:
        assert [line for line in release.read_text("utf-8").splitlines() if line not in today] == [], release.stem
