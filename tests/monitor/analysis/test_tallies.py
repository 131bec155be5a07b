from monitor.listings.health import health
from monitor.site import Site
from tests.sites import instant


def test_the_count_of_surveys_follows_new_late_conflicting_and_withdrawn_files(ring):
    def seen():
        with Site(ring.path) as site:
            rows = health(site).set_index("sensor").loc[["TOP", "L"]]
        return [(row.values, row.newest.value // 1000) for row in rows.itertuples()]

    for day in (0, 10, 30):
        ring.survey(24 * day, **({"L": None} if day else {}))
        ring.ok("import")
    assert seen() == [(3, instant(24 * 30)), (1, instant(0))]
    ring.survey(24 * 5)
    ring.ok("import")
    assert seen() == [(4, instant(24 * 30)), (2, instant(24 * 5))]
    again = ring.survey(24 * 5).read_text().replace("TOP,1006.0000", "TOP,1006.0100")
    ring.write("inbox/survey_2025-06-07_0000_again.csv", again)
    ring.ok("import")
    assert seen() == [(4, instant(24 * 30)), (2, instant(24 * 5))]
    assert [(row["sensor"], row["other_value"]) for row in ring.rows("log", "conflicts")] == [
        ("TOP easting", "1006.01")
    ]
    for number in (3, 4, 5):
        ring.ok("withdraw", number, "--why", "a test")
    assert seen() == [(2, instant(24 * 10)), (1, instant(0))]
